//! A stand-in for the lanes that hold limbs, so that their kernels are tested on any machine. Unlike
//! the hardware, it panics when a signed limb overflows or a double is not finite.
//!
//! Its methods are never inlined, which keeps the tests quick to compile.

use super::lanes::*;
use super::limb_lanes::LimbLanes;
use super::portable::{Plain64, double};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Checked([u64; 4]);

fn signed_sum(a: u64, b: u64) -> u64 {
    (a as i64).strict_add(b as i64) as u64
}

fn product(a: u64, b: u64) -> u128 {
    u128::from(a % (1 << 52)) * u128::from(b % (1 << 52))
}

fn finite(value: f64) -> u64 {
    assert!(value.is_finite());
    value.to_bits()
}

impl Lanes for Checked {
    fn splat(word: u64) -> Self {
        Self([word; _])
    }

    lane_by_lane! { #[inline(never)]
        add(a, b) = signed_sum(a, b);
        sub(a, b) = (a as i64).strict_sub(b as i64) as u64;
    }
}

impl Bits for Checked {
    lane_by_lane! { #[inline(never)]
        and(a, b) = a & b;
        or(a, b) = a | b;
        shl(a; bits) = a << bits;
        shr(a; bits) = a >> bits;
        shr_signed(a; bits) = (a as i64 >> bits) as u64;
    }
}

impl Ifma for Checked {
    lane_by_lane! { #[inline(never)]
        madd_low(sum, a, b) = signed_sum(sum, (product(a, b) % (1 << 52)) as u64);
        madd_high(sum, a, b) = signed_sum(sum, (product(a, b) >> 52) as u64);
        mul_signed(a, b) = (a as i64).strict_mul(b as i64) as u64;
    }
}

impl Doubles for Checked {
    lane_by_lane! { #[inline(never)]
        plus(a, b) = finite(double(a) + double(b));
        minus(a, b) = finite(double(a) - double(b));
        plus_product(sum, a, b) = finite(double(a).mul_add(double(b), double(sum)));
    }
}

impl Gather for Checked {
    fn any_negative(self) -> bool {
        self.0.iter().any(|&word| (word as i64) < 0)
    }

    #[inline(never)]
    unsafe fn read_two(cells: &Addresses, offset: isize) -> [Self; 2] {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast::<[u64; 2]>();
        // SAFETY: the caller's contract.
        let pairs = core::array::from_fn(|lane| unsafe { at(lane).read_unaligned() });
        [0, 1].map(|word| Self(pairs.map(|pair| pair[word])))
    }

    #[inline(never)]
    unsafe fn write_two(cells: &Addresses, offset: isize, [a, b]: [Self; 2]) {
        for (lane, cell) in cells.iter().enumerate().take(Self::COUNT) {
            let to = cell.wrapping_offset(offset).cast::<[u64; 2]>();
            // SAFETY: the caller's contract.
            unsafe { to.write_unaligned([a.0[lane], b.0[lane]]) };
        }
    }

    unsafe fn write_four(cells: &Addresses, offset: isize, [a, b, c, d]: [Self; 4]) {
        // SAFETY: the caller's contract.
        unsafe {
            Self::write_two(cells, offset, [a, b]);
            Self::write_two(cells, offset + 16, [c, d]);
        }
    }
}

/// The same for short limbs.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct CheckedLimbs([i32; 4]);

impl Lanes for CheckedLimbs {
    const WORD: usize = 4;

    fn splat(word: u64) -> Self {
        Self([word as i32; _])
    }

    lane_by_lane! { #[inline(never)]
        add(a, b) = a.strict_add(b);
        sub(a, b) = a.strict_sub(b);
    }
}

impl Bits for CheckedLimbs {
    lane_by_lane! { #[inline(never)]
        and(a, b) = a & b;
        or(a, b) = a | b;
        shl(a; bits) = a.strict_shl(bits);
        shr(a; bits) = (a as u32).strict_shr(bits) as i32;
        shr_signed(a; bits) = a.strict_shr(bits);
    }
}

impl LimbLanes for CheckedLimbs {
    type Columns = Plain64<4>;

    #[inline(never)]
    fn times(self, other: Self) -> Plain64<4> {
        let product = |lane: usize| i64::from(self.0[lane]) * i64::from(other.0[lane]);
        let products = [product(0), product(1), product(2), product(3)];
        // SAFETY: lanes lie in memory as an array of their words.
        unsafe { core::mem::transmute::<[i64; 4], Plain64<4>>(products) }
    }

    lane_by_lane! { #[inline(never)] low_product(a, b) = a.wrapping_mul(b); }

    #[inline(never)]
    fn low_words(columns: Plain64<4>) -> Self {
        // SAFETY: as for `times`.
        let [a, b, c, d] = unsafe { core::mem::transmute::<Plain64<4>, [u64; 4]>(columns) };
        Self([a as i32, b as i32, c as i32, d as i32])
    }

    fn any_negative(self) -> bool {
        self.0.iter().any(|&word| word < 0)
    }

    #[inline(never)]
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4] {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast::<[i32; 4]>();
        // SAFETY: the caller's contract.
        let quads = core::array::from_fn(|lane| unsafe { at(lane).read_unaligned() });
        [0, 1, 2, 3].map(|word| Self(quads.map(|quad| quad[word])))
    }

    #[inline(never)]
    unsafe fn write_four(cells: &Addresses, offset: isize, words: [Self; 4]) {
        for (lane, cell) in cells.iter().enumerate().take(Self::COUNT) {
            let to = cell.wrapping_offset(offset).cast::<[i32; 4]>();
            // SAFETY: the caller's contract.
            unsafe { to.write_unaligned(words.map(|word| word.0[lane])) };
        }
    }
}
