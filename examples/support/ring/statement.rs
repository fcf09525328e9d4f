//! What prover and verifier both know.

use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ec::{AdditiveGroup, CurveGroup};
use ark_ff::{BigInteger, Field, PrimeField};
use sha2::{Digest, Sha256};

use super::layout::{Layout, ROWS};
use crate::signing::NamedCurve;
use crate::signing::key::is_on_curve;

pub const MAX_KEYS: usize = 1 << 16;

/// The fields are public so that tests can set up what no honest statement holds.
pub struct Statement<C: NamedCurve> {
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

impl<C: NamedCurve> Statement<C> {
    /// The verifier must hash the message itself: whoever chooses `digest` can forge, as in ECDSA.
    pub fn new(keys: Vec<Affine<C>>, digest: [u8; 32], context: &[u8]) -> Result<Self, String> {
        if keys.is_empty() || keys.len() > MAX_KEYS {
            return Err(format!("there are {} keys; give from 1 to {MAX_KEYS}", keys.len()));
        } else if let Some(index) = keys.iter().position(|key| !is_on_curve::<C>(key.x, key.y)) {
            return Err(format!("key {} is not a point of {}", index + 1, C::NAME));
        }
        let coordinates = keys.iter().flat_map(|key| [key.x, key.y]);
        let key_bytes: Vec<u8> = coordinates.flat_map(|c| c.into_bigint().to_bytes_be()).collect();
        let mut hasher = Sha256::new();
        for part in [&b"ecfft-lde ring 1"[..], C::NAME.as_bytes(), &key_bytes, &digest, context] {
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
