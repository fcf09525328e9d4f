//! What only the prover knows.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Affine;
use ark_ff::{Field, PrimeField};
use num_bigint::BigUint;

use super::instance::Instance;
use super::layout::ROWS;
use crate::curve::{NamedCurve, reduced};
use crate::error::Error;
use crate::signature::{Pair, scalar};

/// Values with `e·G + r·key + t·nonce = O`. A signature `(r, s)` with the point `R` has them:
/// `t = s` and `−R` if `s` is odd, or else `t = N − s` and `R`.
pub struct Witness<C: NamedCurve> {
    pub key: Affine<C>,
    /// The key's place in the list.
    pub position: usize,
    pub nonce: Affine<C>,
    pub r: BigUint,
    /// See [`signs_of`].
    pub signs: BigUint,
}

/// The group's order, `N`.
pub fn order<C: NamedCurve>() -> BigUint {
    C::ScalarField::MODULUS.into()
}

/// The bits that spell an odd `t`, if each 1 counts as +1 and each 0 as −1.
pub fn signs_of(t: &BigUint) -> BigUint {
    (BigUint::from(1u8) << (ROWS - 1)) + (t >> 1)
}

impl<C: NamedCurve> Witness<C> {
    /// Recovers the keys under which the signature is valid, and looks for one in the list.
    pub fn new(instance: &Instance<C>, [r, s]: &Pair) -> Result<Self, Error> {
        let r_inverse = scalar::<C::ScalarField>('r', r)?.inverse().expect("r is not 0");
        let s_scalar = scalar::<C::ScalarField>('s', s)?;
        let digest = C::ScalarField::from_be_bytes_mod_order(&instance.digest);
        let offset = C::GENERATOR * (digest * r_inverse);

        let signer_with = |x: &BigUint| {
            let point = Affine::<C>::get_point_from_x_unchecked(reduced(x)?, false)?;
            let multiple = point * (s_scalar * r_inverse);
            [(point, multiple), (-point, -multiple)].into_iter().find_map(|(point, multiple)| {
                let key = (multiple - offset).into_affine();
                Some((point, instance.keys.iter().position(|&listed| listed == key)?))
            })
        };
        if let Some((point, position)) = signer_with(r) {
            let (t, nonce) = if s.bit(0) { (s.clone(), -point) } else { (order::<C>() - s, point) };
            Ok(Self {
                key: instance.keys[position],
                position,
                nonce,
                r: r.clone(),
                signs: signs_of(&t),
            })
        } else if signer_with(&(r + order::<C>())).is_some() {
            Err(Error::Inexpressible("its point's x is not below the group order"))
        } else {
            Err(Error::SignerNotListed(C::CURVE))
        }
    }
}
