//! A statement on one curve, with the values that the circuit derives from it.

use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ec::{AdditiveGroup, CurveGroup};
use ark_ff::{BigInteger, Field, PrimeField};
use sha2::{Digest, Sha256};

use super::layout::{Layout, ROWS};
use crate::curve::{NamedCurve, is_on_curve};
use crate::error::{Error, Place};
use crate::key::PublicKey;

/// The most keys that a ring may have.
pub const MAX_KEYS: usize = 1 << 16;

pub fn check_count(count: usize) -> Result<(), Error> {
    if (1..=MAX_KEYS).contains(&count) {
        Ok(())
    } else {
        Err(Error::KeyCount { count, most: MAX_KEYS })
    }
}

pub struct Instance<C: NamedCurve> {
    pub keys: Vec<Affine<C>>,
    /// The message's hash, `e`.
    pub digest: [u8; 32],
    /// The hash of the curve, the keys, the digest and the context.
    pub hash: [u8; 32],
    /// The sum starts at a point `H` that comes from `hash`, so no partial sum is foreseeable.
    pub start: Affine<C>,
    /// `2^256·H − e·G`.
    pub finish: Affine<C>,
}

impl<C: NamedCurve> Instance<C> {
    pub fn from_keys(keys: &[PublicKey], digest: [u8; 32], context: &[u8]) -> Result<Self, Error> {
        let point = |(number, key): (usize, &PublicKey)| {
            key.point().map_err(|cause| cause.at(Place::Key(number)))
        };
        Self::new((1..).zip(keys).map(point).collect::<Result<_, _>>()?, digest, context)
    }

    pub fn new(keys: Vec<Affine<C>>, digest: [u8; 32], context: &[u8]) -> Result<Self, Error> {
        check_count(keys.len())?;
        if let Some(index) = keys.iter().position(|key| !is_on_curve::<C>(key.x, key.y)) {
            return Err(Error::OffCurve(C::CURVE).at(Place::Key(index + 1)));
        }
        let coordinates = keys.iter().flat_map(|key| [key.x, key.y]);
        let key_bytes: Vec<u8> = coordinates.flat_map(|c| c.into_bigint().to_bytes_be()).collect();
        let mut hasher = Sha256::new();
        for part in
            [&b"ecfft-lde ring 1"[..], C::CURVE.name().as_bytes(), &key_bytes, &digest, context]
        {
            hasher.update((part.len() as u64).to_be_bytes());
            hasher.update(part);
        }
        let hash: [u8; 32] = hasher.finalize().into();

        let mut x = C::BaseField::from_be_bytes_mod_order(&hash);
        let start = loop {
            match Affine::<C>::get_point_from_x_unchecked(x, false) {
                Some(point) => break point,
                None => x += C::BaseField::ONE,
            }
        };
        let finish = (0..ROWS).fold(Projective::from(start), |sum, row| {
            let bit = digest[row / 8] >> (7 - row % 8) & 1;
            if bit == 1 { sum.double() - C::GENERATOR } else { sum.double() }
        });
        Ok(Self { keys, digest, hash, start, finish: finish.into_affine() })
    }

    pub fn layout(&self) -> Layout {
        Layout::new(self.keys.len())
    }
}
