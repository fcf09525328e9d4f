//! The integer type of winterfell's exponents.

use core::ops::{BitAnd, Shl, Shr, ShrAssign};

use ark_ff::BigInteger;

/// An ark integer, with the operators that winterfell asks of a field's `PositiveInteger`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Uint<B>(pub(super) B);

impl<B: BigInteger> Uint<B> {
    /// Wraps ark's integer.
    pub const fn new(integer: B) -> Self {
        Self(integer)
    }

    /// ark's integer.
    pub fn into_inner(self) -> B {
        self.0
    }
}

impl<B: BigInteger> From<u32> for Uint<B> {
    fn from(value: u32) -> Self {
        Self(value.into())
    }
}

impl<B: BigInteger> From<u64> for Uint<B> {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl<B: BigInteger> Shl<u32> for Uint<B> {
    type Output = Self;

    fn shl(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }
}

impl<B: BigInteger> Shr<u32> for Uint<B> {
    type Output = Self;

    fn shr(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }
}

impl<B: BigInteger> ShrAssign for Uint<B> {
    fn shr_assign(&mut self, bits: Self) {
        self.0 >>= if bits.0.num_bits() > 32 { u32::MAX } else { bits.0.as_ref()[0] as u32 };
    }
}

impl<B: BigInteger> BitAnd for Uint<B> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
