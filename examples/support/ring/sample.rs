//! Rings and signatures for demonstrations. Anyone can derive their secrets.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ff::PrimeField;
use num_bigint::BigUint;
use sha2::{Digest, Sha256};

use crate::signing::NamedCurve;
use crate::signing::signature::Pair;

pub fn digest(message: &str) -> [u8; 32] {
    Sha256::digest(message).into()
}

pub fn scalar<C: NamedCurve>(label: &str) -> C::ScalarField {
    C::ScalarField::from_be_bytes_mod_order(&digest(label))
}

/// The secret of key `position` of every [`keys`].
pub fn secret<C: NamedCurve>(position: usize) -> C::ScalarField {
    scalar::<C>("secret") * C::ScalarField::from(position as u64 + 1)
}

pub fn keys<C: NamedCurve>(count: usize) -> Vec<Affine<C>> {
    let first = C::GENERATOR * secret::<C>(0);
    let multiples = std::iter::successors(Some(first), |&key| Some(key + first));
    Projective::normalize_batch(&multiples.take(count).collect::<Vec<_>>())
}

pub fn sign<C: NamedCurve>(
    secret: C::ScalarField,
    nonce: C::ScalarField,
    digest: &[u8; 32],
) -> Pair {
    let x: BigUint = (C::GENERATOR * nonce).into_affine().x.into();
    let r = C::ScalarField::from(x);
    [r.into(), ((C::ScalarField::from_be_bytes_mod_order(digest) + r * secret) / nonce).into()]
}

/// A ring of `count` keys, a digest, and its signature under the middle key.
pub fn case<C: NamedCurve>(count: usize) -> (Vec<Affine<C>>, [u8; 32], Pair) {
    let digest = digest("one of us signed this");
    (keys(count), digest, sign::<C>(secret::<C>(count / 2), scalar::<C>("nonce"), &digest))
}
