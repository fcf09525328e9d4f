//! Rings and signatures for demonstrations. Anyone can derive their secrets.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::{Affine, Projective, SWCurveConfig};
use ark_ff::{BigInteger, PrimeField};
use num_bigint::BigUint;
use sha2::{Digest, Sha256};

pub type Secp256k1 = ark_secp256k1::Config;
pub type P256 = ark_secp256r1::Config;

/// `r` and `s`.
type Pair = [BigUint; 2];

/// A curve over a prime field.
pub trait PrimeCurve: SWCurveConfig<BaseField: PrimeField> {}

impl<C: SWCurveConfig<BaseField: PrimeField>> PrimeCurve for C {}

pub fn digest(message: &str) -> [u8; 32] {
    Sha256::digest(message).into()
}

pub fn scalar<C: PrimeCurve>(label: &str) -> C::ScalarField {
    C::ScalarField::from_be_bytes_mod_order(&digest(label))
}

/// The secret of key `position` of every [`keys`].
pub fn secret<C: PrimeCurve>(position: usize) -> C::ScalarField {
    scalar::<C>("secret") * C::ScalarField::from(position as u64 + 1)
}

pub fn keys<C: PrimeCurve>(count: usize) -> Vec<Affine<C>> {
    let first = C::GENERATOR * secret::<C>(0);
    let multiples = std::iter::successors(Some(first), |&key| Some(key + first));
    Projective::normalize_batch(&multiples.take(count).collect::<Vec<_>>())
}

pub fn sign<C: PrimeCurve>(
    secret: C::ScalarField,
    nonce: C::ScalarField,
    digest: &[u8; 32],
) -> Pair {
    let x: BigUint = (C::GENERATOR * nonce).into_affine().x.into();
    let r = C::ScalarField::from(x);
    [r.into(), ((C::ScalarField::from_be_bytes_mod_order(digest) + r * secret) / nonce).into()]
}

/// A ring of `count` keys, a digest, and its signature under the middle key.
pub fn case<C: PrimeCurve>(count: usize) -> (Vec<Affine<C>>, [u8; 32], Pair) {
    let digest = digest("one of us signed this");
    (keys(count), digest, sign::<C>(secret::<C>(count / 2), scalar::<C>("nonce"), &digest))
}

/// A [`case`] in bytes, all big-endian.
pub struct EncodedCase {
    /// Each key's `x` and `y`.
    pub keys: Vec<[[u8; 32]; 2]>,
    pub digest: [u8; 32],
    /// `r` and `s`.
    pub signature: [[u8; 32]; 2],
}

pub fn encoded_case<C: PrimeCurve>(count: usize) -> EncodedCase {
    let (keys, digest, signature) = case::<C>(count);
    let bytes =
        |x: C::BaseField| x.into_bigint().to_bytes_be().try_into().expect("it has 256 bits");
    let keys = keys.iter().map(|key| [key.x, key.y].map(bytes)).collect();
    EncodedCase { keys, digest, signature: signature.map(|number| bytes(number.into())) }
}
