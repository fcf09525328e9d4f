//! A scalar stand-in for the vector lanes, so that their kernels are tested on any machine. Unlike
//! the hardware it panics when a signed limb overflows.

use super::{Floats, Ifma, Integers, Lanes};
use crate::kernel::arithmetic::LaneCells;

const COUNT: usize = 4;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::backend::vector) struct Emulated([i64; COUNT]);

/// Defines operations lane by lane, out of line. `None` is an overflow.
macro_rules! lane_by_lane {
    ($(fn $name:ident($($other:ident),*) = |$($lane:ident),*| $result:expr;)*) => {$(
        #[inline(never)]
        fn $name(mut self, $($other: Self),*) -> Self {
            for i in 0..COUNT {
                let [$($lane),*] = [self.0[i], $($other.0[i]),*];
                self.0[i] = Option::expect($result, "a limb overflowed");
            }
            self
        }
    )*};
}

fn product(a: i64, b: i64) -> i128 {
    i128::from(a & ((1 << 52) - 1)) * i128::from(b & ((1 << 52) - 1))
}

fn double(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

fn finite(value: f64) -> Option<i64> {
    value.is_finite().then_some(value.to_bits() as i64)
}

impl Emulated {
    /// # Safety
    /// As for [`Lanes::read_two`].
    #[inline(never)]
    unsafe fn read(from: &LaneCells, row: usize, word: usize) -> Self {
        // SAFETY: the caller's contract.
        Self(core::array::from_fn(|lane| unsafe {
            from.at(row, lane).cast::<i64>().add(word).read_unaligned()
        }))
    }

    /// # Safety
    /// As for [`Lanes::write_two`].
    #[inline(never)]
    unsafe fn write(to: &LaneCells, row: usize, first: usize, words: &[Self]) {
        for (word, lanes) in (first..).zip(words) {
            for (lane, &value) in lanes.0.iter().enumerate() {
                // SAFETY: the caller's contract.
                unsafe { to.at(row, lane).cast::<i64>().add(word).write_unaligned(value) };
            }
        }
    }
}

impl Integers for Emulated {
    fn splat(value: u64) -> Self {
        Self([value as i64; COUNT])
    }

    lane_by_lane! {
        fn add(other) = |a, b| a.checked_add(b);
        fn sub(other) = |a, b| a.checked_sub(b);
        fn and(other) = |a, b| Some(a & b);
        fn or(other) = |a, b| Some(a | b);
    }

    #[inline(never)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0.map(|a| a << bits))
    }

    #[inline(never)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0.map(|a| (a as u64 >> bits) as i64))
    }

    #[inline(never)]
    fn shr_signed(self, bits: u32) -> Self {
        Self(self.0.map(|a| a >> bits))
    }
}

impl Ifma for Emulated {
    lane_by_lane! {
        fn mul_low(x, y) = |sum, a, b| sum.checked_add((product(a, b) % (1 << 52)) as i64);
        fn mul_high(x, y) = |sum, a, b| sum.checked_add((product(a, b) >> 52) as i64);
        fn mul_signed(other) = |a, b| a.checked_mul(b);
    }
}

impl Floats for Emulated {
    lane_by_lane! {
        fn plus(other) = |a, b| finite(double(a) + double(b));
        fn minus(other) = |a, b| finite(double(a) - double(b));
        fn plus_product(x, y) = |sum, a, b| finite(double(a).mul_add(double(b), double(sum)));
    }
}

impl Lanes for Emulated {
    const COUNT: usize = COUNT;

    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        work()
    }

    fn any_negative(self) -> bool {
        self.0.iter().any(|lane| lane.is_negative())
    }

    unsafe fn read_two(from: &LaneCells, row: usize, word: usize) -> [Self; 2] {
        // SAFETY: the caller's contract.
        core::array::from_fn(|i| unsafe { Self::read(from, row, word + i) })
    }

    unsafe fn read_four(from: &LaneCells, row: usize, word: usize) -> [Self; 4] {
        // SAFETY: the caller's contract.
        core::array::from_fn(|i| unsafe { Self::read(from, row, word + i) })
    }

    unsafe fn write_two(to: &LaneCells, row: usize, word: usize, words: [Self; 2]) {
        // SAFETY: the caller's contract.
        unsafe { Self::write(to, row, word, &words) }
    }

    unsafe fn write_four(to: &LaneCells, row: usize, word: usize, words: [Self; 4]) {
        // SAFETY: the caller's contract.
        unsafe { Self::write(to, row, word, &words) }
    }
}
