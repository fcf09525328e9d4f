//! Lanes in plain Rust, for any processor.

use core::hint::select_unpredictable;

use super::{Lanes, NarrowLanes, WideLanes};

/// Four words of 32 bits, which the compiler can put in any 128-bit vector.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::word) struct Quad([u32; 4]);

impl Quad {
    #[inline(always)]
    fn each(self, other: Self, operation: impl Fn(u32, u32) -> u32) -> Self {
        let (Self(a), Self(b)) = (self, other);
        Self([
            operation(a[0], b[0]),
            operation(a[1], b[1]),
            operation(a[2], b[2]),
            operation(a[3], b[3]),
        ])
    }
}

impl Lanes for Quad {
    const WORD: usize = 4;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word as u32; 4])
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.each(other, u32::wrapping_add)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.each(other, u32::wrapping_sub)
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        self.each(other, u32::wrapping_mul)
    }

    #[inline(always)]
    fn unless_negative(self, more: Self) -> Self {
        self.each(more, |value, more| select_unpredictable((value as i32) < 0, more, value))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (Self(a), Self(b)) = (self, other);
        [Self([a[0], b[0], a[1], b[1]]), Self([a[2], b[2], a[3], b[3]])]
    }
}

impl NarrowLanes for Quad {
    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        self.each(other, |a, b| a.carrying_mul(b, 0).1)
    }
}

/// One word of 64 bits, on the processor's full multiplier.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::word) struct Single<const IS_STAND_IN: bool = false>(u64);

/// For tests: it builds products from halves, as the vectors do.
#[cfg(test)]
pub(in crate::kernel::word) type StandIn = Single<true>;

impl<const IS_STAND_IN: bool> Lanes for Single<IS_STAND_IN> {
    const WORD: usize = 8;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(word)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        Self(self.0.wrapping_mul(other.0))
    }

    #[inline(always)]
    fn unless_negative(self, more: Self) -> Self {
        let result = select_unpredictable((self.0 as i64) < 0, more.0, self.0);
        assert!(!IS_STAND_IN || result == self.0.min(more.0));
        Self(result)
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self, other]
    }
}

impl<const IS_STAND_IN: bool> WideLanes for Single<IS_STAND_IN> {
    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        Self(self.low_half().0 * other.low_half().0)
    }

    #[inline(always)]
    fn low_half(self) -> Self {
        Self(self.0 & u64::from(u32::MAX))
    }

    #[inline(always)]
    fn high_half(self) -> Self {
        Self(self.0 >> 32)
    }

    #[inline(always)]
    fn raised(self) -> Self {
        Self(self.0 << 32)
    }

    #[inline(always)]
    fn sub_or_wrap(self, other: Self, modulus: Self) -> Self {
        let (difference, borrows) = self.0.overflowing_sub(other.0);
        Self(select_unpredictable(borrows, difference.wrapping_add(modulus.0), difference))
    }

    #[inline(always)]
    fn mul_wide(self, other: Self) -> [Self; 3] {
        let (low, high) = self.0.carrying_mul(other.0, 0);
        if IS_STAND_IN {
            super::wide_by_halves(self, other)
        } else {
            [Self(low), Self(low >> 32), Self(high)]
        }
    }

    #[inline(always)]
    fn rough_mul_high(self, other: Self) -> Self {
        if IS_STAND_IN { super::high_by_halves(self, other) } else { self.mul_wide(other)[2] }
    }
}
