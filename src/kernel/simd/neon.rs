//! NEON on little-endian 64-bit ARM: four lanes of 32 bits, or two of 64.
//!
//! This file is compiled only for targets that always have NEON, so nothing is detected. Every
//! `unsafe` block around an intrinsic relies on that.

use core::arch::aarch64::*;

use super::lanes::*;
use super::limb_lanes::LimbLanes;
use super::pair::{Bundle, Pair};
use super::quads;

type Register = uint32x4_t;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Neon<const WORD: usize>(Register);

pub(super) fn offer<J: Job>(job: &mut J) -> Option<J::Output> {
    job.on_words::<Neon<4>, Neon<8>>()
        .or_else(|| job.on_short_limbs::<Neon<4>>())
        .or_else(|| job.on_residues::<Neon<8>>())
        .or_else(|| job.on_hashes::<Neon<4>, 4>())
}

impl Lanes for Neon<4> {
    const WORD: usize = 4;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vdupq_n_u32(word as u32) })
    }

    intrinsics! { uint32x4_t:
        add(a, b) = vaddq_u32(a, b);
        sub(a, b) = vsubq_u32(a, b);
    }
}

impl Lanes for Neon<8> {
    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vreinterpretq_u32_u64(vdupq_n_u64(word)) })
    }

    intrinsics! { uint64x2_t:
        add(a, b) = vaddq_u64(a, b);
        sub(a, b) = vsubq_u64(a, b);
    }
}

// A shift by a register goes right if the count is negative.
impl Bits for Neon<4> {
    intrinsics! { uint32x4_t:
        and(a, b) = vandq_u32(a, b);
        or(a, b) = vorrq_u32(a, b);
        shl(a; bits) = vshlq_u32(a, vdupq_n_s32(bits as i32));
        shr(a; bits) = vshlq_u32(a, vdupq_n_s32(-(bits as i32)));
    }

    intrinsics! { int32x4_t: shr_signed(a; bits) = vshlq_s32(a, vdupq_n_s32(-(bits as i32))); }
}

impl Bits for Neon<8> {
    intrinsics! { uint64x2_t:
        and(a, b) = vandq_u64(a, b);
        or(a, b) = vorrq_u64(a, b);
        shl(a; bits) = vshlq_u64(a, vdupq_n_s64(bits.into()));
        shr(a; bits) = vshlq_u64(a, vdupq_n_s64(-i64::from(bits)));
    }
}

impl Doubles for Neon<8> {
    intrinsics! { float64x2_t:
        plus(a, b) = vaddq_f64(a, b);
        minus(a, b) = vsubq_f64(a, b);
        plus_product(sum, a, b) = vfmaq_f64(sum, a, b);
    }
}

// NEON fuses `c − a·b`, but not `a·b − c`.
impl ResidueLanes for Neon<8> {
    intrinsics! { float64x2_t:
        times(a, b) = vmulq_f64(a, b);
        product_minus(a, b, whole) = vfmaq_f64(vnegq_f64(whole), a, b);
        remainder(a, b, quotient, modulus) = {
            let rounded = vmulq_f64(a, b);
            vsubq_f64(vfmsq_f64(rounded, quotient, modulus), vfmsq_f64(rounded, a, b))
        };
    }

    #[inline(always)]
    fn split([a, b]: [Self; 2], _: u32) -> [Self; 2] {
        a.interleave(b)
    }

    #[inline(always)]
    fn join([a, b]: [Self; 2], _: u32) -> [Self; 2] {
        a.interleave(b)
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], _: u32) -> Self {
        Self::load(twiddles)
    }
}

impl Neon<4> {
    intrinsics! { uint32x4_t:
        zip_low(a, b) = vzip1q_u32(a, b);
        zip_high(a, b) = vzip2q_u32(a, b);
    }
}

impl Neon<8> {
    intrinsics! { uint64x2_t:
        zip_low(a, b) = vzip1q_u64(a, b);
        zip_high(a, b) = vzip2q_u64(a, b);
    }
}

impl WordLanes for Neon<4> {
    intrinsics! { uint32x4_t:
        mul_low(a, b) = vmulq_u32(a, b);
        unless_negative(a, more) = vminq_u32(a, more);
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self.zip_low(other), self.zip_high(other)]
    }
}

impl NarrowLanes for Neon<4> {
    intrinsics! { uint32x4_t:
        mul_high(a, b) = {
            let (first, second) = (vmull_u32(vget_low_u32(a), vget_low_u32(b)), vmull_high_u32(a, b));
            vuzp2q_u32(vreinterpretq_u32_u64(first), vreinterpretq_u32_u64(second))
        };
    }
}

impl WordLanes for Neon<8> {
    intrinsics! { uint64x2_t:
        // With one factor's halves swapped, one instruction gives all four cross products.
        mul_low(a, b) = {
            let crosses = vmulq_u32(vreinterpretq_u32_u64(a), vrev64q_u32(vreinterpretq_u32_u64(b)));
            vmlal_u32(vshlq_n_u64::<32>(vpaddlq_u32(crosses)), vmovn_u64(a), vmovn_u64(b))
        };
        unless_negative(a, more) = vbslq_u64(vcltzq_s64(vreinterpretq_s64_u64(a)), more, a);
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self.zip_low(other), self.zip_high(other)]
    }
}

impl WideLanes for Neon<8> {
    intrinsics! { uint64x2_t:
        mul_halves(a, b) = vmull_u32(vmovn_u64(a), vmovn_u64(b));
        sub_or_wrap(a, b, modulus) = vaddq_u64(vsubq_u64(a, b), vandq_u64(vcltq_u64(a, b), modulus));
    }
}

impl LimbLanes for Neon<4> {
    type Columns = Pair<Neon<8>>;

    /// The compiler fuses a following sum into the product, as `smlal`.
    #[inline(always)]
    fn times(self, other: Self) -> Self::Columns {
        // SAFETY: the target has NEON.
        let halves = unsafe {
            let (a, b) = (vreinterpretq_s32_u32(self.0), vreinterpretq_s32_u32(other.0));
            let (low, high) = (vmull_s32(vget_low_s32(a), vget_low_s32(b)), vmull_high_s32(a, b));
            [vreinterpretq_u32_s64(low), vreinterpretq_u32_s64(high)]
        };
        Bundle::of(|part| Neon(halves[part]))
    }

    #[inline(always)]
    fn low_product(self, other: Self) -> Self {
        self.mul_low(other)
    }

    #[inline(always)]
    fn low_words(columns: Self::Columns) -> Self {
        let [low, high]: [Neon<8>; 2] = [columns.part(0), columns.part(1)];
        // SAFETY: the target has NEON.
        Self(unsafe { vuzp1q_u32(low.0, high.0) })
    }

    #[inline(always)]
    fn any_negative(self) -> bool {
        // SAFETY: the target has NEON.
        unsafe { vminvq_s32(vreinterpretq_s32_u32(self.0)) < 0 }
    }

    #[inline(always)]
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4] {
        // SAFETY: the caller's contract.
        unsafe { quads::read_cells(cells, offset) }
    }

    #[inline(always)]
    unsafe fn write_four(cells: &Addresses, offset: isize, words: [Self; 4]) {
        // SAFETY: the caller's contract.
        unsafe { quads::write_cells(cells, offset, words) }
    }
}

impl HashLanes<4> for Neon<4> {
    intrinsics! { uint32x4_t: xor(a, b) = veorq_u32(a, b); }

    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        const BY_ONE_BYTE: [u8; 16] = [1, 2, 3, 0, 5, 6, 7, 4, 9, 10, 11, 8, 13, 14, 15, 12];
        let Self(a) = self;
        // SAFETY: the target has NEON, and the table has the 16 bytes that are read.
        Self(unsafe {
            match BITS {
                16 => vreinterpretq_u32_u16(vrev32q_u16(vreinterpretq_u16_u32(a))),
                8 => {
                    let order = vld1q_u8(BY_ONE_BYTE.as_ptr());
                    vreinterpretq_u32_u8(vqtbl1q_u8(vreinterpretq_u8_u32(a), order))
                }
                _ => vsriq_n_u32::<BITS>(vshlq_u32(a, vdupq_n_s32(32 - BITS)), a),
            }
        })
    }

    #[inline(always)]
    fn read_block(messages: &[&[u8]; 4], offset: usize, len: usize) -> [Self; 16] {
        quads::read_block(messages, offset, len)
    }

    #[inline(always)]
    fn write_digests(words: [Self; 8], digests: &mut [[u8; 32]; 4]) {
        quads::write_digests(words, digests);
    }
}
