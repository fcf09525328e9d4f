//! One short limb in a general register, for WebAssembly without SIMD.

use super::lanes::*;
use super::limb_lanes::LimbLanes;
use super::portable::Plain64;

/// The limb is kept sign-extended to 64 bits, which saves widening it for each product.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct OneLimb([i64; 1]);

impl Lanes for OneLimb {
    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word as i64])
    }

    lane_by_lane! { #[inline(always)]
        add(a, b) = a.wrapping_add(b);
        sub(a, b) = a.wrapping_sub(b);
    }
}

impl Bits for OneLimb {
    lane_by_lane! { #[inline(always)]
        and(a, b) = a & b;
        or(a, b) = a | b;
        shl(a; bits) = a << bits;
        shr(a; bits) = (a as u64 >> bits) as i64;
        shr_signed(a; bits) = a >> bits;
    }
}

impl LimbLanes for OneLimb {
    type Columns = Plain64<1>;

    #[inline(always)]
    fn times(self, other: Self) -> Plain64<1> {
        Plain64::splat(self.0[0].wrapping_mul(other.0[0]) as u64)
    }

    lane_by_lane! { #[inline(always)] low_product(a, b) = (a as i32).wrapping_mul(b as i32).into(); }

    #[inline(always)]
    fn low_words(columns: Plain64<1>) -> Self {
        // SAFETY: lanes lie in memory as an array of their words.
        let column = unsafe { core::mem::transmute::<Plain64<1>, u64>(columns) };
        Self([(column as i32).into()])
    }

    #[inline(always)]
    fn any_negative(self) -> bool {
        self.0[0] < 0
    }

    #[inline(always)]
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4] {
        // SAFETY: the caller's contract.
        let [a, b, c, d] =
            unsafe { cells[0].wrapping_offset(offset).cast::<[u32; 4]>().read_unaligned() };
        [Self([a.into()]), Self([b.into()]), Self([c.into()]), Self([d.into()])]
    }

    #[inline(always)]
    unsafe fn write_four(cells: &Addresses, offset: isize, [a, b, c, d]: [Self; 4]) {
        let to = cells[0].wrapping_offset(offset).cast::<[u32; 4]>();
        // SAFETY: the caller's contract.
        unsafe { to.write_unaligned([a.0[0] as u32, b.0[0] as u32, c.0[0] as u32, d.0[0] as u32]) };
    }
}
