//! A field type that the library has never seen, made to mislead code that guesses.

use std::fmt;
use std::ops::*;

use winter_utils::*;
use winterfell::math::fields::f64::BaseElement as Inner;
use winterfell::math::{FieldElement, StarkField};

const P: u64 = Inner::MODULUS;

/// The integers modulo `P`, stored big-endian. It calls that canonical, so BLAKE3 gets those bytes.
/// Its root of unity is the inverse of the usual one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Stranger<const WRITES_BIG_ENDIAN: bool>([u8; 8]);

impl<const BE: bool> Stranger<BE> {
    const fn of(inner: Inner) -> Self {
        Self(inner.as_int().to_be_bytes())
    }

    fn inner(self) -> Inner {
        Inner::new(self.as_int())
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl<const BE: bool> $name for Stranger<BE> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::of(self.inner().$method(other.inner()))
            }
        }

        impl<const BE: bool> $assign for Stranger<BE> {
            fn $assign_method(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

operators!(
    Add add AddAssign add_assign, Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign, Div div DivAssign div_assign
);

macro_rules! conversions {
    ($($small:ty),*; $($refused:ty),*) => {
        $(impl<const BE: bool> From<$small> for Stranger<BE> {
            fn from(value: $small) -> Self {
                Self::of(value.into())
            }
        })*
        $(impl<const BE: bool> TryFrom<$refused> for Stranger<BE> {
            type Error = ();

            fn try_from(_: $refused) -> Result<Self, ()> {
                Err(())
            }
        })*
    };
}

conversions!(u8, u16, u32; u64, u128, &[u8]);

impl<const BE: bool> Neg for Stranger<BE> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl<const BE: bool> fmt::Display for Stranger<BE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner().fmt(f)
    }
}

impl<const BE: bool> AsBytes for Stranger<BE> {
    fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl<const BE: bool> Randomizable for Stranger<BE> {
    const VALUE_SIZE: usize = 8;

    fn from_random_bytes(bytes: &[u8]) -> Option<Self> {
        Inner::from_random_bytes(bytes).map(Self::of)
    }
}

impl<const BE: bool> Serializable for Stranger<BE> {
    fn write_into<W: ByteWriter>(&self, target: &mut W) {
        let bytes = if BE { self.0 } else { self.as_int().to_le_bytes() };
        target.write_u8(bytes[0]);
        target.write_bytes(&bytes[1..]);
    }
}

impl<const BE: bool> Deserializable for Stranger<BE> {
    fn read_from<R: ByteReader>(source: &mut R) -> Result<Self, DeserializationError> {
        let value = source.read_u64()?;
        Ok(Self::of(Inner::new(if BE { value.swap_bytes() } else { value })))
    }
}

impl<const BE: bool> FieldElement for Stranger<BE> {
    type PositiveInteger = u64;
    type BaseField = Self;

    const EXTENSION_DEGREE: usize = 1;
    const ELEMENT_BYTES: usize = 8;
    const IS_CANONICAL: bool = true;
    const ZERO: Self = Self::of(Inner::ZERO);
    const ONE: Self = Self::of(Inner::ONE);

    fn inv(self) -> Self {
        Self::of(self.inner().inv())
    }

    fn conjugate(&self) -> Self {
        *self
    }

    fn base_element(&self, _: usize) -> Self {
        *self
    }

    fn slice_as_base_elements(elements: &[Self]) -> &[Self] {
        elements
    }

    fn slice_from_base_elements(elements: &[Self]) -> &[Self] {
        elements
    }

    fn elements_as_bytes(elements: &[Self]) -> &[u8] {
        // SAFETY: an element is eight bytes and nothing else.
        unsafe { std::slice::from_raw_parts(elements.as_ptr().cast(), size_of_val(elements)) }
    }

    unsafe fn bytes_as_elements(_: &[u8]) -> Result<&[Self], DeserializationError> {
        Err(DeserializationError::UnexpectedEOF)
    }
}

impl<const BE: bool> StarkField for Stranger<BE> {
    const MODULUS: u64 = P;
    const MODULUS_BITS: u32 = 64;
    const GENERATOR: Self = Self::of(Inner::GENERATOR);
    const TWO_ADICITY: u32 = 32;
    const TWO_ADIC_ROOT_OF_UNITY: Self = Self::of(Inner::TWO_ADIC_ROOT_OF_UNITY);

    fn get_modulus_le_bytes() -> Vec<u8> {
        P.to_le_bytes().to_vec()
    }

    fn as_int(&self) -> u64 {
        u64::from_be_bytes(self.0)
    }

    fn get_root_of_unity(log_order: u32) -> Self {
        Self::of(Inner::get_root_of_unity(log_order).inv())
    }
}
