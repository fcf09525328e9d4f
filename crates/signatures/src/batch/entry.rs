//! A batch's entries, and the verifier's own share of checking them: ranges, the curve's equation,
//! and the arithmetic modulo the group order `n`. The verifier multiplies no point.

use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{Field, PrimeField};
use ark_secp256k1::{Affine, Fq, Fr};
use num_bigint::BigUint;

use crate::curve::{Curve, Secp256k1, is_on_curve, reduced};
use crate::error::Error;
use crate::key::PublicKey;
use crate::signature::{Pair, Signature, scalar};

/// A key on secp256k1, a message's digest, and a signature that is said to be valid for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub(super) public_x: BigUint,
    pub(super) public_y: BigUint,
    pub(super) digest: BigUint,
    pub(super) r: BigUint,
    pub(super) s: BigUint,
}

/// What is left for the proof: `x(u1·G + u2·key)` is one of `abscissas`.
#[derive(Clone)]
pub(super) struct Claim {
    pub key: [Fq; 2],
    /// `u1` and `u2`, each as its high and low half.
    pub scalars: [[u128; 2]; 2],
    /// `r`, and `r + n` if that is below `p`, or else `r` again.
    pub abscissas: [Fq; 2],
}

pub(super) fn halves(integer: &BigUint) -> [u128; 2] {
    let word = |index| u128::from(integer.iter_u64_digits().nth(index).unwrap_or(0));
    [word(3) << 64 | word(2), word(1) << 64 | word(0)]
}

impl Entry {
    /// Checks the curve and the ranges, but not that the signature is valid.
    ///
    /// The verifier must hash the message itself. Whoever may choose `digest` can make up a
    /// signature under any key, as in plain ECDSA.
    ///
    /// # Errors
    /// [`Error::WrongCurve`] or [`Error::OutOfRange`].
    pub fn new(key: &PublicKey, digest: [u8; 32], signature: &Signature) -> Result<Self, Error> {
        let key = key.point::<Secp256k1>()?;
        let with = |[r, s]: &Pair| Self {
            public_x: key.x.into(),
            public_y: key.y.into(),
            digest: BigUint::from_bytes_be(&digest),
            r: r.clone(),
            s: s.clone(),
        };
        let entry = with(signature.reading(|pair| with(pair).is_valid()));
        scalar::<Fr>('r', &entry.r)?;
        scalar::<Fr>('s', &entry.s)?;
        Ok(entry)
    }

    /// Verifies the signature directly.
    fn is_valid(&self) -> bool {
        self.claim().is_ok_and(|Claim { key: [x, y], scalars, abscissas }| {
            let [u1, u2] = scalars.map(|[high, low]| Fr::from((BigUint::from(high) << 128) + low));
            let sum = Affine::generator() * u1 + Affine::new_unchecked(x, y) * u2;
            sum.into_affine().x().is_some_and(|x| abscissas.contains(&x))
        })
    }

    pub(super) fn numbers(&self) -> [&BigUint; 5] {
        [&self.public_x, &self.public_y, &self.digest, &self.r, &self.s]
    }

    /// The proof's soundness rests on these checks, so they do not count on `new`.
    pub(super) fn claim(&self) -> Result<Claim, Error> {
        let key = reduced::<Fq>(&self.public_x).zip(reduced::<Fq>(&self.public_y));
        let (x, y) = key
            .filter(|&(x, y)| is_on_curve::<Secp256k1>(x, y))
            .ok_or(Error::OffCurve(Curve::Secp256k1))?;
        let r = scalar::<Fr>('r', &self.r)?;
        let inverse = scalar::<Fr>('s', &self.s)?.inverse().expect("s is not 0");
        let low = Fq::from(self.r.clone());
        Ok(Claim {
            key: [x, y],
            scalars: [Fr::from(self.digest.clone()), r]
                .map(|value| halves(&(value * inverse).into())),
            abscissas: [low, reduced(&(&self.r + BigUint::from(Fr::MODULUS))).unwrap_or(low)],
        })
    }
}
