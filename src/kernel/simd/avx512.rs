//! AVX-512 F and DQ, with or without IFMA: sixteen lanes of 32 bits, or eight of 64.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::lanes::*;

type Register = __m512i;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Avx512<const WORD: usize, const IFMA: bool = false>(Register);

/// # Safety
/// The processor must have AVX-512 F and DQ, and IFMA if `has_ifma` says so. Every `unsafe` block in
/// this file relies on that.
pub(super) unsafe fn offer<J: Job>(job: &mut J, has_ifma: bool) -> Option<J::Output> {
    let on_limbs = match has_ifma {
        true => job.on_ifma_limbs::<Avx512<8, true>>(),
        false => job.on_double_limbs::<Avx512<8>>(),
    };
    on_limbs
        .or_else(|| job.on_words::<Avx512<4>, Avx512<8>>())
        .or_else(|| job.on_residues::<Avx512<8>>())
        .or_else(|| job.on_hashes::<Avx512<4>, 16>())
}

impl<const WORD: usize, const IFMA: bool> Lanes for Avx512<WORD, IFMA> {
    const WORD: usize = WORD;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512ifma")]
        fn with_ifma<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx512f,avx512dq")]
        fn without_ifma<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: see `offer`.
        unsafe { if const { IFMA } { with_ifma(work) } else { without_ifma(work) } }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: see `offer`.
        Self(unsafe {
            if WORD == 4 { _mm512_set1_epi32(word as i32) } else { _mm512_set1_epi64(word as i64) }
        })
    }

    intrinsics! { __m512i:
        add(a, b) = if const { WORD == 4 } { _mm512_add_epi32(a, b) } else { _mm512_add_epi64(a, b) };
        sub(a, b) = if const { WORD == 4 } { _mm512_sub_epi32(a, b) } else { _mm512_sub_epi64(a, b) };
    }
}

impl<const IFMA: bool> Bits for Avx512<8, IFMA> {
    intrinsics! { __m512i:
        and(a, b) = _mm512_and_si512(a, b);
        or(a, b) = _mm512_or_si512(a, b);
        shl(a; bits) = _mm512_sllv_epi64(a, Self::splat(bits.into()).0);
        shr(a; bits) = _mm512_srlv_epi64(a, Self::splat(bits.into()).0);
        shr_signed(a; bits) = _mm512_srav_epi64(a, Self::splat(bits.into()).0);
    }
}

/// Transposes the 4×4 matrix in each half of four registers.
#[inline(always)]
fn transpose_halves([a, b, c, d]: [Register; 4]) -> [Register; 4] {
    // SAFETY: any bits make a register.
    static INDICES: [Register; 2] =
        unsafe { transmute([[0u64, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]]) };
    // SAFETY: see `offer`.
    unsafe {
        let (ab_even, ab_odd) = (_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
        let (cd_even, cd_odd) = (_mm512_unpacklo_epi64(c, d), _mm512_unpackhi_epi64(c, d));
        // The reads are volatile to hide the indices. If the optimiser knew them, it would shuffle
        // each half separately before a store, which takes more instructions.
        let low = (&raw const INDICES[0]).read_volatile();
        let high = (&raw const INDICES[1]).read_volatile();
        [
            _mm512_permutex2var_epi64(ab_even, low, cd_even),
            _mm512_permutex2var_epi64(ab_odd, low, cd_odd),
            _mm512_permutex2var_epi64(ab_even, high, cd_even),
            _mm512_permutex2var_epi64(ab_odd, high, cd_odd),
        ]
    }
}

impl<const IFMA: bool> Gather for Avx512<8, IFMA> {
    #[inline(always)]
    fn any_negative(self) -> bool {
        // SAFETY: see `offer`.
        unsafe { _mm512_movepi64_mask(self.0) != 0 }
    }

    #[inline(always)]
    unsafe fn read_two(cells: &Addresses, offset: isize) -> [Self; 2] {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        let mut halves = [Self::splat(0).0; 2];
        // SAFETY: each read is of two words of a lane's cell.
        unsafe {
            for (odd, half) in halves.iter_mut().enumerate() {
                let low = _mm512_castsi256_si512(_mm256_loadu2_m128i(at(2 + odd), at(odd)));
                *half = _mm512_inserti64x4::<1>(low, _mm256_loadu2_m128i(at(6 + odd), at(4 + odd)));
            }
            let [even, odd] = halves;
            [Self(_mm512_unpacklo_epi64(even, odd)), Self(_mm512_unpackhi_epi64(even, odd))]
        }
    }

    #[inline(always)]
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4] {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        let mut pairs = [Self::splat(0).0; 4];
        for (lane, pair) in pairs.iter_mut().enumerate() {
            // SAFETY: each read is of four words of a lane's cell.
            *pair = unsafe {
                let low = _mm512_castsi256_si512(_mm256_loadu_si256(at(lane)));
                _mm512_inserti64x4::<1>(low, _mm256_loadu_si256(at(lane + 4)))
            };
        }
        let [a, b, c, d] = transpose_halves(pairs);
        [Self(a), Self(b), Self(c), Self(d)]
    }

    #[inline(always)]
    unsafe fn write_two(cells: &Addresses, offset: isize, [a, b]: [Self; 2]) {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        // SAFETY: each write is of two words of a lane's cell.
        unsafe {
            let halves = [_mm512_unpacklo_epi64(a.0, b.0), _mm512_unpackhi_epi64(a.0, b.0)];
            for (odd, half) in halves.into_iter().enumerate() {
                _mm256_storeu2_m128i(at(2 + odd), at(odd), _mm512_castsi512_si256(half));
                let high = _mm512_extracti64x4_epi64::<1>(half);
                _mm256_storeu2_m128i(at(6 + odd), at(4 + odd), high);
            }
        }
    }

    #[inline(always)]
    unsafe fn write_four(cells: &Addresses, offset: isize, [a, b, c, d]: [Self; 4]) {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        for (lane, pair) in transpose_halves([a.0, b.0, c.0, d.0]).into_iter().enumerate() {
            // SAFETY: each write is of four words of a lane's cell.
            unsafe {
                _mm256_storeu_si256(at(lane), _mm512_castsi512_si256(pair));
                _mm256_storeu_si256(at(lane + 4), _mm512_extracti64x4_epi64::<1>(pair));
            }
        }
    }
}

impl Ifma for Avx512<8, true> {
    intrinsics! { __m512i:
        madd_low(sum, a, b) = _mm512_madd52lo_epu64(sum, a, b);
        madd_high(sum, a, b) = _mm512_madd52hi_epu64(sum, a, b);
        mul_signed(a, b) = _mm512_mullo_epi64(a, b);
    }

    #[inline(always)]
    fn barrier(self, other: Self) -> (Self, Self) {
        #[inline]
        #[target_feature(enable = "avx512f")]
        fn tie(mut a: Register, mut b: Register) -> (Register, Register) {
            // SAFETY: there is no instruction in it.
            unsafe {
                core::arch::asm!("/* {0} {1} */", inout(zmm_reg) a, inout(zmm_reg) b, options(pure, nomem, nostack, preserves_flags));
            }
            (a, b)
        }
        // SAFETY: see `offer`.
        let (a, b) = unsafe { tie(self.0, other.0) };
        (Self(a), Self(b))
    }
}

impl Doubles for Avx512<8> {
    intrinsics! { __m512d:
        plus(a, b) = _mm512_add_pd(a, b);
        minus(a, b) = _mm512_sub_pd(a, b);
        plus_product(sum, a, b) = _mm512_fmadd_pd(a, b, sum);
    }
}

impl Avx512<8> {
    /// Lanes 0 to 7 are those of `a`, and 8 to 15 those of `b`.
    #[inline(always)]
    fn pick([a, b]: [Self; 2], lanes: [i64; 8]) -> Self {
        // SAFETY: see `offer`.
        Self(unsafe { _mm512_permutex2var_epi64(a.0, transmute::<[i64; 8], Register>(lanes), b.0) })
    }
}

impl ResidueLanes for Avx512<8> {
    intrinsics! { __m512d:
        times(a, b) = _mm512_mul_pd(a, b);
        product_minus(a, b, whole) = _mm512_fmsub_pd(a, b, whole);
        remainder(a, b, quotient, modulus) = {
            let rounded = _mm512_mul_pd(a, b);
            let high = _mm512_fnmadd_pd(quotient, modulus, rounded);
            _mm512_add_pd(high, _mm512_fmsub_pd(a, b, rounded))
        };
    }

    /// After interleaving, the twiddles repeat along the lanes, which a broadcast load gives for free.
    #[inline(always)]
    fn split([a, b]: [Self; 2], _: u32) -> [Self; 2] {
        a.interleave(b)
    }

    #[inline(always)]
    fn join(pair: [Self; 2], _: u32) -> [Self; 2] {
        let even = Self::pick(pair, [0, 2, 4, 6, 8, 10, 12, 14]);
        [even, Self::pick(pair, [1, 3, 5, 7, 9, 11, 13, 15])]
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        let from = twiddles[..1 << step].as_ptr();
        // SAFETY: each arm reads `2^step` doubles.
        Self(unsafe {
            match step {
                1 => _mm512_broadcast_i64x2(_mm_loadu_si128(from.cast())),
                2 => _mm512_broadcast_i64x4(_mm256_loadu_si256(from.cast())),
                _ => Self::load(twiddles).0,
            }
        })
    }
}

impl<const WORD: usize> WordLanes for Avx512<WORD> {
    intrinsics! { __m512i:
        mul_low(a, b) = if WORD == 4 { _mm512_mullo_epi32(a, b) } else { _mm512_mullo_epi64(a, b) };
        unless_negative(a, b) =
            if WORD == 4 { _mm512_min_epu32(a, b) } else { _mm512_min_epu64(a, b) };
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        // SAFETY: see `offer`.
        let [first, second] = unsafe {
            if WORD == 4 {
                let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
                let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
                let first = _mm512_permutex2var_epi32(self.0, low, other.0);
                [first, _mm512_permutex2var_epi32(self.0, high, other.0)]
            } else {
                let pair = [Avx512(self.0), Avx512(other.0)];
                let first = Avx512::pick(pair, [0, 8, 1, 9, 2, 10, 3, 11]);
                [first.0, Avx512::pick(pair, [4, 12, 5, 13, 6, 14, 7, 15]).0]
            }
        };
        [Self(first), Self(second)]
    }
}

impl NarrowLanes for Avx512<4> {
    intrinsics! { __m512i:
        mul_high(a, b) = {
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(a), _mm512_srli_epi64::<32>(b));
            _mm512_mask_shuffle_epi32::<0xF5>(odd, 0x5555, _mm512_mul_epu32(a, b))
        };
    }
}

impl WideLanes for Avx512<8> {
    intrinsics! { __m512i:
        mul_halves(a, b) = _mm512_mul_epu32(a, b);
        low_half(a) = _mm512_maskz_mov_epi32(0x5555, a);
        sub_or_wrap(a, b, modulus) = {
            let (difference, borrows) = (_mm512_sub_epi64(a, b), _mm512_cmplt_epu64_mask(a, b));
            _mm512_mask_add_epi64(difference, borrows, difference, modulus)
        };
    }
}

/// Four perfect shuffles of a 16×16 matrix transpose it.
#[inline(always)]
fn transpose(mut rows: [Avx512<4>; 16]) -> [Avx512<4>; 16] {
    for _ in 0..4 {
        let before = rows;
        for i in 0..8 {
            [rows[2 * i], rows[2 * i + 1]] = before[i].interleave(before[i + 8]);
        }
    }
    rows
}

impl HashLanes<16> for Avx512<4> {
    intrinsics! { __m512i: xor(a, b) = _mm512_xor_si512(a, b); }

    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        // SAFETY: see `offer`.
        Self(unsafe { _mm512_ror_epi32::<BITS>(self.0) })
    }

    #[inline(always)]
    fn read_block(messages: &[&[u8]; 16], offset: usize, len: usize) -> [Self; 16] {
        let (mut rows, mask) = ([Self::splat(0); 16], ((1u32 << (len / 4)) - 1) as u16);
        for (row, message) in rows.iter_mut().zip(messages) {
            let block = &message[offset..offset + len];
            // SAFETY: the mask selects `len / 4` words, all inside `block`; the others are not read.
            row.0 = unsafe { _mm512_maskz_loadu_epi32(mask, block.as_ptr().cast()) };
        }
        transpose(rows)
    }

    #[inline(always)]
    fn write_digests(words: [Self; 8], digests: &mut [[u8; 32]; 16]) {
        let mut rows = [Self::splat(0); 16];
        rows[..8].copy_from_slice(&words);
        for (digest, row) in digests.iter_mut().zip(&transpose(rows)) {
            // SAFETY: a digest has the 32 bytes that are written.
            unsafe {
                _mm256_storeu_si256(digest.as_mut_ptr().cast(), _mm512_castsi512_si256(row.0))
            };
        }
    }
}
