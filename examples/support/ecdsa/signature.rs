//! Signatures, and the verifier's own share of checking them: ranges, the curve's equation, and
//! the arithmetic modulo the group order `n`. It multiplies no point.

use ark_ff::{Field, PrimeField, Zero};
use ark_secp256k1::{Fq, Fr};
use num_bigint::BigUint;

use crate::signing::reduced;

/// Five integers of up to 256 bits, as yet unchecked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub public_x: BigUint,
    pub public_y: BigUint,
    pub digest: BigUint,
    pub r: BigUint,
    pub s: BigUint,
}

/// What is left for the proof: `x(u1·G + u2·key)` is one of `abscissas`.
#[derive(Clone)]
pub struct Claim {
    pub key: [Fq; 2],
    /// `u1` and `u2`, each as its high and low half.
    pub scalars: [[u128; 2]; 2],
    /// `r`, and `r + n` if that is below `p`, or else `r` again.
    pub abscissas: [Fq; 2],
}

pub fn halves(integer: &BigUint) -> [u128; 2] {
    let word = |index| u128::from(integer.iter_u64_digits().nth(index).unwrap_or(0));
    [word(3) << 64 | word(2), word(1) << 64 | word(0)]
}

impl Signature {
    pub fn numbers(&self) -> [&BigUint; 5] {
        [&self.public_x, &self.public_y, &self.digest, &self.r, &self.s]
    }

    pub fn claim(&self) -> Result<Claim, &'static str> {
        let key = reduced::<Fq>(&self.public_x).zip(reduced::<Fq>(&self.public_y));
        let (x, y) = key
            .filter(|&(x, y)| y.square() == x.square() * x + Fq::from(7))
            .ok_or("the public key is not a point of secp256k1")?;
        let r = reduced::<Fr>(&self.r)
            .filter(|r| !r.is_zero())
            .ok_or("r is not between 1 and n - 1")?;
        let inverse = reduced::<Fr>(&self.s)
            .and_then(|s| s.inverse())
            .ok_or("s is not between 1 and n - 1")?;
        if self.digest.bits() > 256 {
            return Err("the digest has more than 256 bits");
        }
        let low = Fq::from(self.r.clone());
        Ok(Claim {
            key: [x, y],
            scalars: [Fr::from(self.digest.clone()), r]
                .map(|value| halves(&(value * inverse).into())),
            abscissas: [low, reduced(&(&self.r + BigUint::from(Fr::MODULUS))).unwrap_or(low)],
        })
    }
}
