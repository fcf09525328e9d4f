//! WebAssembly's SIMD128: four lanes of 32 bits, or two of 64.
//!
//! It uses no relaxed SIMD, whose results differ between engines. So it has no fused multiply-add.
//!
//! The compiler sees `extmul` as two extensions and a product of 64-bit lanes. If it hoists an
//! extension out of a loop, or merges it with a shuffle, it emits `i64x2.mul`, for which neither
//! AVX2 nor NEON has an instruction. So the factors of `extmul` go through [`reload`].

use core::arch::wasm32::*;

use super::lanes::*;
use super::limb_lanes::LimbLanes;
use super::pair::{Bundle, Pair};
use super::{quads, reload, unfused};

type Register = v128;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Simd128<const WORD: usize>(Register);

pub(super) fn offer<J: Job>(job: &mut J) -> Option<J::Output> {
    job.on_words::<Simd128<4>, Simd128<8>>()
        .or_else(|| job.on_short_limbs::<Simd128<4>>())
        .or_else(|| job.on_residues::<Simd128<8>>())
        .or_else(|| job.on_hashes::<Simd128<4>, 4>())
}

impl<const WORD: usize> Lanes for Simd128<WORD> {
    const WORD: usize = WORD;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(if WORD == 4 { u32x4_splat(word as u32) } else { u64x2_splat(word) })
    }

    intrinsics! { v128:
        add(a, b) = if const { WORD == 4 } { u32x4_add(a, b) } else { u64x2_add(a, b) };
        sub(a, b) = if const { WORD == 4 } { u32x4_sub(a, b) } else { u64x2_sub(a, b) };
    }
}

// The instructions take a shift's count modulo 64.
impl Bits for Simd128<8> {
    intrinsics! { v128:
        and(a, b) = v128_and(a, b);
        or(a, b) = v128_or(a, b);
        shl(a; bits) = if bits < 64 { u64x2_shl(a, bits) } else { u64x2_splat(0) };
        shr(a; bits) = if bits < 64 { u64x2_shr(a, bits) } else { u64x2_splat(0) };
    }
}

impl Doubles for Simd128<8> {
    intrinsics! { v128:
        plus(a, b) = f64x2_add(a, b);
        minus(a, b) = f64x2_sub(a, b);
        plus_product(sum, a, b) = f64x2_add(sum, f64x2_mul(a, b));
    }
}

impl ResidueLanes for Simd128<8> {
    intrinsics! { v128: times(a, b) = f64x2_mul(a, b); }

    #[inline(always)]
    fn product_minus(self, fraction: Self, whole: Self) -> Self {
        unfused::product_minus(self, fraction, whole)
    }

    #[inline(always)]
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self {
        unfused::remainder(self, factor, quotient, modulus)
    }

    #[inline(always)]
    fn split([Self(a), Self(b)]: [Self; 2], _: u32) -> [Self; 2] {
        [Self(u64x2_shuffle::<0, 2>(a, b)), Self(u64x2_shuffle::<1, 3>(a, b))]
    }

    #[inline(always)]
    fn join(pair: [Self; 2], step: u32) -> [Self; 2] {
        Self::split(pair, step)
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], _: u32) -> Self {
        Self::load(twiddles)
    }
}

impl WordLanes for Simd128<4> {
    intrinsics! { v128:
        mul_low(a, b) = u32x4_mul(a, b);
        unless_negative(a, more) = u32x4_min(a, more);
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (Self(a), Self(b)) = (self, other);
        [Self(u32x4_shuffle::<0, 4, 1, 5>(a, b)), Self(u32x4_shuffle::<2, 6, 3, 7>(a, b))]
    }
}

impl NarrowLanes for Simd128<4> {
    intrinsics! { v128:
        mul_high(a, b) = {
            let b = reload(&b);
            u32x4_shuffle::<1, 3, 5, 7>(u64x2_extmul_low_u32x4(a, b), u64x2_extmul_high_u32x4(a, b))
        };
    }
}

impl WordLanes for Simd128<8> {
    intrinsics! { v128:
        mul_low(a, b) = u64x2_mul(a, b);
        unless_negative(a, more) = v128_bitselect(more, a, i64x2_lt(a, u64x2_splat(0)));
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        Self::split([self, other], 1)
    }
}

/// The low halves of both lanes, side by side as `extmul` takes them.
#[inline(always)]
fn low_halves(words: Register) -> Register {
    reload(&u32x4_shuffle::<0, 2, 0, 2>(words, words))
}

// There is no unsigned comparison of 64-bit lanes, so both top bits are flipped first.
impl WideLanes for Simd128<8> {
    intrinsics! { v128:
        mul_halves(a, b) = u64x2_extmul_low_u32x4(low_halves(a), low_halves(b));
        sub_or_wrap(a, b, modulus) = {
            let top = i64x2_splat(i64::MIN);
            let (a, b) = (u64x2_add(a, top), u64x2_add(b, top));
            u64x2_add(u64x2_sub(a, b), v128_and(i64x2_gt(b, a), modulus))
        };
    }
}

impl HashLanes<4> for Simd128<4> {
    intrinsics! { v128: xor(a, b) = v128_xor(a, b); }

    /// A rotation by 8 is no faster as a shuffle.
    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        let Self(a) = self;
        Self(match BITS {
            16 => u16x8_shuffle::<1, 0, 3, 2, 5, 4, 7, 6>(a, a),
            _ => v128_or(u32x4_shr(a, BITS as u32), u32x4_shl(a, 32 - BITS as u32)),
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

impl Bits for Simd128<4> {
    intrinsics! { v128:
        and(a, b) = v128_and(a, b);
        or(a, b) = v128_or(a, b);
        shl(a; bits) = u32x4_shl(a, bits);
        shr(a; bits) = u32x4_shr(a, bits);
        shr_signed(a; bits) = i32x4_shr(a, bits);
    }
}

impl LimbLanes for Simd128<4> {
    type Columns = Pair<Simd128<8>>;

    #[inline(always)]
    fn times(self, other: Self) -> Self::Columns {
        let (Self(a), Self(b)) = (self, other);
        let halves = [i64x2_extmul_low_i32x4(a, b), i64x2_extmul_high_i32x4(a, b)];
        Bundle::of(|part| Simd128(halves[part]))
    }

    #[inline(always)]
    fn low_product(self, other: Self) -> Self {
        self.mul_low(other)
    }

    #[inline(always)]
    fn low_words(columns: Self::Columns) -> Self {
        let [low, high]: [Simd128<8>; 2] = [columns.part(0), columns.part(1)];
        Self(u32x4_shuffle::<0, 2, 4, 6>(low.0, high.0))
    }

    #[inline(always)]
    fn any_negative(self) -> bool {
        i32x4_bitmask(self.0) != 0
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
