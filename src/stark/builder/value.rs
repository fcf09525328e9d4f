//! Numbers as a user has them, before the field is known.

use core::fmt;

use ark_ff::{Fp, FpConfig, PrimeField};
use num_bigint::BigUint;
use smallvec::SmallVec;

use crate::field::{Cells, Field, Scalar, integer_of};

/// A constant, a cell of a trace, or a public input. It converts from Rust's integers, `bool`,
/// [`BigUint`] and ark's prime field elements.
///
/// `−n` stands for `p − n`. Nothing else is reduced: an integer as large as the prime, or an ark
/// element of another field, is an error where it is used.
#[derive(Clone)]
pub struct Value {
    /// Lowest first.
    magnitude: SmallVec<[u64; 4]>,
    is_negative: bool,
    /// That of the ark type that it came from.
    modulus: Option<&'static [u64]>,
}

impl Value {
    fn new(magnitude: &[u64], is_negative: bool) -> Self {
        let len = magnitude.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
        Self { magnitude: SmallVec::from_slice(&magnitude[..len]), is_negative, modulus: None }
    }

    /// Writes the element's integer in as many words as `modulus` has, or says why there is none
    /// and writes nothing.
    pub(super) fn write(&self, modulus: &[u64], words: &mut [u64]) -> Result<(), String> {
        let padded = (0..modulus.len()).map(|index| self.magnitude.get(index).unwrap_or(&0));
        if self.modulus.is_some_and(|own| own != modulus) {
            return Err(format!("{self} is an element of another field; use the AIR's own"));
        } else if self.magnitude.len() > modulus.len()
            || padded.clone().rev().ge(modulus.iter().rev())
        {
            return Err(format!("{self} is as large as the prime; reduce it"));
        }
        let mut borrow = false;
        for ((word, &own), &modulus) in words.iter_mut().zip(padded).zip(modulus) {
            (*word, borrow) =
                if self.is_negative { modulus.borrowing_sub(own, borrow) } else { (own, false) };
        }
        Ok(())
    }

    /// `field` stores plain integers.
    pub(super) fn to_scalar(&self, field: &Field) -> Result<Scalar, String> {
        let modulus = field.characteristic().to_u64_digits();
        let mut words = vec![0; modulus.len()];
        self.write(&modulus, &mut words).map(|()| Cells::new(field, &words).get(0))
    }
}

macro_rules! from_integer {
    ($($unsigned:ty),*; $($signed:ty),*) => {
        $(impl From<$unsigned> for Value {
            fn from(value: $unsigned) -> Self {
                Self::new(&[value as u64], false)
            }
        })*
        $(impl From<$signed> for Value {
            fn from(value: $signed) -> Self {
                Self::new(&[value.unsigned_abs() as u64], value < 0)
            }
        })*
    };
}

from_integer!(bool, u8, u16, u32, u64, usize; i8, i16, i32, i64, isize);

impl From<u128> for Value {
    fn from(value: u128) -> Self {
        Self::new(&[value as u64, (value >> 64) as u64], false)
    }
}

impl From<&BigUint> for Value {
    fn from(value: &BigUint) -> Self {
        Self { magnitude: value.iter_u64_digits().collect(), is_negative: false, modulus: None }
    }
}

impl From<BigUint> for Value {
    fn from(value: BigUint) -> Self {
        Self::from(&value)
    }
}

impl<P: FpConfig<N>, const N: usize> From<Fp<P, N>> for Value {
    fn from(element: Fp<P, N>) -> Self {
        let modulus = Some(<Fp<P, N> as ark_ff::Field>::characteristic());
        Self { modulus, ..Self::new(element.into_bigint().as_ref(), false) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_negative { "-" } else { "" }, integer_of(&self.magnitude))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
