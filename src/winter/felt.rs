//! The newtype that makes an ark field a winterfell field, with its conversions and operators.

use core::fmt;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ark_ff::{Fp, FpConfig, PrimeField, SmallFp, SmallFpConfig};
use bytemuck::{TransparentWrapper, TransparentWrapperAlloc};

/// An element of an ark prime field, as a winterfell `StarkField`.
///
/// It reports the field's true two-adicity, so whatever in winterfell needs roots of unity still
/// panics over a field that has none. It supports no extension: use `FieldExtension::None`.
/// It serializes as its canonical integer, little-endian, in `size_of::<F>()` bytes. winterfell's
/// `DefaultRandomCoin` cannot draw elements of more than 32 bytes.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::winter::Felt;
/// use winterfell::math::{FieldElement, StarkField};
///
/// let column = Felt::from_ark_vec(vec![Fq::from(2), Fq::from(3)]); // no copy
/// assert_eq!((column[0].inv() * column[0]).into_ark(), Fq::from(1));
/// assert_eq!(Felt::<Fq>::TWO_ADICITY, 1);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, TransparentWrapper)]
#[repr(transparent)]
pub struct Felt<F>(pub(crate) F);

impl<F: PrimeField> Felt<F> {
    /// Wraps an ark element.
    pub const fn new(element: F) -> Self {
        Self(element)
    }

    /// The ark element.
    pub const fn into_ark(self) -> F {
        self.0
    }

    /// Views ark's elements as winterfell's, at no cost.
    pub fn from_ark_slice(elements: &[F]) -> &[Self] {
        Self::wrap_slice(elements)
    }

    /// Views winterfell's elements as ark's, at no cost.
    pub fn as_ark_slice(elements: &[Self]) -> &[F] {
        Self::peel_slice(elements)
    }

    /// Converts a column in place, at no cost.
    pub fn from_ark_vec(elements: Vec<F>) -> Vec<Self> {
        Self::wrap_vec(elements)
    }

    /// Converts a column back in place, at no cost.
    pub fn into_ark_vec(elements: Vec<Self>) -> Vec<F> {
        Self::peel_vec(elements)
    }
}

impl<F: PrimeField> fmt::Display for Felt<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl<F: PrimeField> fmt::Debug for Felt<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! operator {
    ($name:ident $method:ident, $assign:ident $assign_method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<F: PrimeField> $name for Felt<F> {
            type Output = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($body)
            }
        }

        impl<F: PrimeField> $assign for Felt<F> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $assign_method(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, |a, b| a + b);
operator!(Sub sub, SubAssign sub_assign, |a, b| a - b);
operator!(Mul mul, MulAssign mul_assign, |a, b| a * b);
// winterfell defines the inverse of 0 as 0.
operator!(Div div, DivAssign div_assign, |a, b| b.inverse().map_or(F::ZERO, |inverse| a.mul(inverse)));

impl<F: PrimeField> Neg for Felt<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! from_small_integer {
    ($($integer:ty),*) => {$(
        impl<F: PrimeField> From<$integer> for Felt<F> {
            fn from(value: $integer) -> Self {
                Self(value.into())
            }
        }
    )*};
}

from_small_integer!(u8, u16, u32);

// `From<F>` for every `F` would overlap with the integers' conversions.
impl<P: FpConfig<N>, const N: usize> From<Fp<P, N>> for Felt<Fp<P, N>> {
    fn from(element: Fp<P, N>) -> Self {
        Self(element)
    }
}

impl<P: SmallFpConfig> From<SmallFp<P>> for Felt<SmallFp<P>> {
    fn from(element: SmallFp<P>) -> Self {
        Self(element)
    }
}
