//! A scalar stand-in for the IFMA lanes, so that their kernel is tested on any machine. Unlike the
//! hardware it panics when a signed limb overflows.

use super::lanes::Lanes;
use super::words;
use crate::kernel::arithmetic::Addresses;

#[derive(Clone, Copy)]
pub(super) struct Emulated([i64; 8]);

impl Emulated {
    #[inline(never)]
    fn zip(self, other: Self, operation: fn(i64, i64) -> Option<i64>) -> Self {
        Self(core::array::from_fn(|i| operation(self.0[i], other.0[i]).expect("a limb overflowed")))
    }
}

fn product_52(a: i64, b: i64) -> i128 {
    i128::from(a & ((1 << 52) - 1)) * i128::from(b & ((1 << 52) - 1))
}

impl Lanes for Emulated {
    type Packed = Self;

    const COUNT: usize = 8;
    const LIMB_BITS: u32 = 52;
    const SPLITS_PRODUCTS: bool = true;

    #[inline(never)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn splat(value: u64) -> Self {
        Self([value as i64; 8])
    }

    fn pack(self) -> Self {
        self
    }

    fn unpack(packed: &Self) -> Self {
        *packed
    }

    fn lane(packed: &Self, index: usize) -> u64 {
        packed.0[index] as u64
    }

    fn add(self, other: Self) -> Self {
        self.zip(other, i64::checked_add)
    }

    fn sub(self, other: Self) -> Self {
        self.zip(other, i64::checked_sub)
    }

    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| Some(a & b))
    }

    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| Some(a | b))
    }

    fn shl(self, bits: u32) -> Self {
        self.zip(Self::splat(bits.into()), |a, bits| Some(a << bits))
    }

    fn shr(self, bits: u32) -> Self {
        self.zip(Self::splat(bits.into()), |a, bits| Some((a as u64 >> bits) as i64))
    }

    fn shr_signed(self, bits: u32) -> Self {
        self.zip(Self::splat(bits.into()), |a, bits| Some(a >> bits))
    }

    fn any_negative(self) -> bool {
        self.0.iter().any(|lane| lane.is_negative())
    }

    #[inline(never)]
    fn mul_low(self, a: Self, b: Self) -> Self {
        self.add(a.zip(b, |a, b| Some((product_52(a, b) % (1 << 52)) as i64)))
    }

    #[inline(never)]
    fn mul_high(self, a: Self, b: Self) -> Self {
        self.add(a.zip(b, |a, b| Some((product_52(a, b) >> 52) as i64)))
    }

    fn mul_signed(self, other: Self) -> Self {
        self.zip(other, i64::checked_mul)
    }

    unsafe fn gather<const BYTES: usize, const N: usize>(from: &Addresses) -> [Self; N] {
        // SAFETY: the caller's contract.
        let elements = from.map(|address| unsafe { words::read::<BYTES, N>(address) });
        core::array::from_fn(|i| Self(elements.map(|element| element[i] as i64)))
    }

    unsafe fn scatter<const BYTES: usize, const N: usize>(to: &Addresses, words: [Self; N]) {
        for (lane, &address) in to.iter().enumerate() {
            // SAFETY: the caller's contract.
            unsafe { words::write::<BYTES, N>(address, words.map(|word| Self::lane(&word, lane))) }
        }
    }
}
