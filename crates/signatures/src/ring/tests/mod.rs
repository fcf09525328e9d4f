mod cheats;
mod honest;

use std::collections::BTreeSet;

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Affine;
use ark_ff::{BigInteger, Field, PrimeField};
use ecfft_lde::stark::{self, Air, ColMatrix, Felt};
use num_bigint::BigUint;

use super::air::{RingAir, Rule};
use super::instance::Instance;
use super::layout::ROWS;
use crate::curve::{NamedCurve, reduced};

type Trace<C> = ColMatrix<Felt<<C as ark_ec::CurveConfig>::BaseField>>;

/// Runs a test on both curves.
macro_rules! on_both_curves {
    ($($name:ident,)*) => {
        mod on_both_curves {$(
            #[test]
            fn $name() {
                super::$name::<crate::curve::Secp256k1>();
                super::$name::<crate::curve::P256>();
            }
        )*}
    };
}
use on_both_curves;

fn public_key<C: NamedCurve>(secret: C::ScalarField) -> Affine<C> {
    (C::GENERATOR * secret).into_affine()
}

fn as_digest<C: NamedCurve>(e: C::ScalarField) -> [u8; 32] {
    e.into_bigint().to_bytes_be().try_into().unwrap()
}

/// The first point whose x is `from` or more, and that x.
fn point_from<C: NamedCurve>(from: BigUint) -> (Affine<C>, BigUint) {
    let lift = |x: BigUint| Some((Affine::get_point_from_x_unchecked(reduced(&x)?, false)?, x));
    (0u32..).find_map(|step| lift(&from + step)).unwrap()
}

/// The key with `e·G + r·key + t·nonce = O`.
fn key_for<C: NamedCurve>(e: u64, r: &BigUint, t: &BigUint, nonce: Affine<C>) -> Affine<C> {
    let [r, t] = [r, t].map(|integer| C::ScalarField::from(integer.clone()));
    let rest = C::GENERATOR * C::ScalarField::from(e) + nonce * t;
    (rest * -r.inverse().unwrap()).into_affine()
}

/// The rules that a trace breaks, found row by row. The STARK's own check must agree.
fn broken_rules<C: NamedCurve>(instance: &Instance<C>, trace: &Trace<C>) -> Vec<Rule> {
    let air = RingAir::new(instance);
    let periodic = air.get_periodic_column_values();
    let cells = |row: usize| trace.columns().map(|column| column[row % ROWS]).collect::<Vec<_>>();
    let mut broken = BTreeSet::new();
    for row in 0..ROWS {
        let periodic: Vec<_> = periodic.iter().map(|column| column[row % column.len()]).collect();
        let constraints = air.constraints(&cells(row), &cells(row + 1), &periodic).into_iter();
        broken.extend(
            constraints.filter(|(_, value)| *value != Felt::from(0u32)).map(|(rule, _)| rule),
        );
    }
    assert!(broken.is_empty() || stark::check_trace(&air, trace).is_err());
    broken.into_iter().collect()
}
