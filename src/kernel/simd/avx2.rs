//! AVX2 with FMA: eight lanes of 32 bits, or four of 64.

use core::arch::x86_64::*;

use super::lanes::*;

type Register = __m256i;

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Avx2<const WORD: usize>(Register);

/// # Safety
/// The processor must have AVX2 and FMA. Every `unsafe` block in this file relies on that.
pub(super) unsafe fn offer<J: Job>(job: &mut J) -> Option<J::Output> {
    job.on_words::<Avx2<4>, Avx2<8>>()
        .or_else(|| job.on_double_limbs::<Avx2<8>>())
        .or_else(|| job.on_residues::<Avx2<8>>())
        .or_else(|| job.on_hashes::<Avx2<4>, 8>())
}

impl<const WORD: usize> Lanes for Avx2<WORD> {
    const WORD: usize = WORD;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: see `offer`.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        // SAFETY: see `offer`.
        Self(unsafe {
            if WORD == 4 { _mm256_set1_epi32(word as i32) } else { _mm256_set1_epi64x(word as i64) }
        })
    }

    intrinsics! { __m256i:
        add(a, b) = if const { WORD == 4 } { _mm256_add_epi32(a, b) } else { _mm256_add_epi64(a, b) };
        sub(a, b) = if const { WORD == 4 } { _mm256_sub_epi32(a, b) } else { _mm256_sub_epi64(a, b) };
    }
}

impl Bits for Avx2<8> {
    intrinsics! { __m256i:
        and(a, b) = _mm256_and_si256(a, b);
        or(a, b) = _mm256_or_si256(a, b);
        shl(a; bits) = _mm256_sllv_epi64(a, Self::splat(bits.into()).0);
        shr(a; bits) = _mm256_srlv_epi64(a, Self::splat(bits.into()).0);
    }
}

impl Gather for Avx2<8> {
    #[inline(always)]
    fn any_negative(self) -> bool {
        // SAFETY: see `offer`.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) != 0 }
    }

    #[inline(always)]
    unsafe fn read_two(cells: &Addresses, offset: isize) -> [Self; 2] {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        // SAFETY: each read is of two words of a lane's cell.
        unsafe {
            let (a, b) = (_mm256_loadu2_m128i(at(2), at(0)), _mm256_loadu2_m128i(at(3), at(1)));
            [Self(_mm256_unpacklo_epi64(a, b)), Self(_mm256_unpackhi_epi64(a, b))]
        }
    }

    #[inline(always)]
    unsafe fn write_two(cells: &Addresses, offset: isize, [a, b]: [Self; 2]) {
        let at = |lane: usize| cells[lane].wrapping_offset(offset).cast();
        // SAFETY: each write is of two words of a lane's cell.
        unsafe {
            _mm256_storeu2_m128i(at(2), at(0), _mm256_unpacklo_epi64(a.0, b.0));
            _mm256_storeu2_m128i(at(3), at(1), _mm256_unpackhi_epi64(a.0, b.0));
        }
    }

    #[inline(always)]
    unsafe fn write_four(cells: &Addresses, offset: isize, [a, b, c, d]: [Self; 4]) {
        // SAFETY: each write is of four words of a lane's cell.
        unsafe {
            let even = halves(_mm256_unpacklo_epi64(a.0, b.0), _mm256_unpacklo_epi64(c.0, d.0));
            let odd = halves(_mm256_unpackhi_epi64(a.0, b.0), _mm256_unpackhi_epi64(c.0, d.0));
            for (lane, words) in [even[0], odd[0], even[1], odd[1]].into_iter().enumerate() {
                _mm256_storeu_si256(cells[lane].wrapping_offset(offset).cast(), words);
            }
        }
    }
}

/// The low halves of both registers, and their high halves.
#[inline(always)]
fn halves(a: Register, b: Register) -> [Register; 2] {
    // SAFETY: see `offer`.
    unsafe { [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)] }
}

impl<const WORD: usize> Avx2<WORD> {
    intrinsics! { __m256i:
        unpack_low(a, b) =
            if WORD == 4 { _mm256_unpacklo_epi32(a, b) } else { _mm256_unpacklo_epi64(a, b) };
        unpack_high(a, b) =
            if WORD == 4 { _mm256_unpackhi_epi32(a, b) } else { _mm256_unpackhi_epi64(a, b) };
    }
}

impl Doubles for Avx2<8> {
    intrinsics! { __m256d:
        plus(a, b) = _mm256_add_pd(a, b);
        minus(a, b) = _mm256_sub_pd(a, b);
        plus_product(sum, a, b) = _mm256_fmadd_pd(a, b, sum);
    }
}

impl ResidueLanes for Avx2<8> {
    intrinsics! { __m256d:
        times(a, b) = _mm256_mul_pd(a, b);
        product_minus(a, b, whole) = _mm256_fmsub_pd(a, b, whole);
        remainder(a, b, quotient, modulus) = {
            let rounded = _mm256_mul_pd(a, b);
            let high = _mm256_fnmadd_pd(quotient, modulus, rounded);
            _mm256_add_pd(high, _mm256_fmsub_pd(a, b, rounded))
        };
    }

    #[inline(always)]
    fn split([a, b]: [Self; 2], step: u32) -> [Self; 2] {
        let [low, high] = halves(a.0, b.0);
        if step == 1 { [Self(low), Self(high)] } else { [a.unpack_low(b), a.unpack_high(b)] }
    }

    #[inline(always)]
    fn join(pair: [Self; 2], step: u32) -> [Self; 2] {
        Self::split(pair, step)
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        match step {
            1 => Self::load(&[twiddles[0], twiddles[0], twiddles[1], twiddles[1]]),
            _ => Self::load(twiddles),
        }
    }
}

impl<const WORD: usize> WordLanes for Avx2<WORD> {
    intrinsics! { __m256i:
        mul_low(a, b) = if WORD == 4 {
            _mm256_mullo_epi32(a, b)
        } else {
            let left = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), b);
            let crosses = _mm256_add_epi64(left, _mm256_mul_epu32(a, _mm256_srli_epi64::<32>(b)));
            _mm256_add_epi64(_mm256_mul_epu32(a, b), _mm256_slli_epi64::<32>(crosses))
        };
        unless_negative(a, more) = if WORD == 4 {
            _mm256_min_epu32(a, more)
        } else {
            let (a, more) = (_mm256_castsi256_pd(a), _mm256_castsi256_pd(more));
            _mm256_castpd_si256(_mm256_blendv_pd(a, more, a))
        };
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let [first, second] = halves(self.unpack_low(other).0, self.unpack_high(other).0);
        [Self(first), Self(second)]
    }
}

impl NarrowLanes for Avx2<4> {
    intrinsics! { __m256i:
        mul_high(a, b) = {
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), _mm256_srli_epi64::<32>(b));
            _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<32>(_mm256_mul_epu32(a, b)), odd)
        };
    }
}

// AVX2 compares only signed numbers, so an unsigned comparison flips both top bits first.
impl WideLanes for Avx2<8> {
    intrinsics! { __m256i:
        mul_halves(a, b) = _mm256_mul_epu32(a, b);
        low_half(a) = _mm256_blend_epi32::<0xAA>(a, _mm256_setzero_si256());
        sub_or_wrap(a, b, modulus) = {
            let top = _mm256_set1_epi64x(i64::MIN);
            let (a, b) = (_mm256_add_epi64(a, top), _mm256_add_epi64(b, top));
            let wrap = _mm256_and_si256(_mm256_cmpgt_epi64(b, a), modulus);
            _mm256_add_epi64(_mm256_sub_epi64(a, b), wrap)
        };
        // This form ends with a flip, which the compiler cancels against the next one's first.
        sub_or_wrap_inner(a, b, modulus) = {
            let top = _mm256_set1_epi64x(i64::MIN);
            let flipped = _mm256_xor_si256(a, top);
            let difference = _mm256_sub_epi64(flipped, b);
            let wrap = _mm256_and_si256(_mm256_cmpgt_epi64(difference, flipped), modulus);
            _mm256_xor_si256(_mm256_add_epi64(difference, wrap), top)
        };
    }
}

/// Two perfect shuffles transpose each 4×4 quarter, and then two quarters change places.
#[inline(always)]
fn transpose(mut rows: [Avx2<4>; 8]) -> [Avx2<4>; 8] {
    for _ in 0..2 {
        let before = rows;
        for (from, to) in [(0, 0), (1, 2), (4, 4), (5, 6)] {
            rows[to] = before[from].unpack_low(before[from + 2]);
            rows[to + 1] = before[from].unpack_high(before[from + 2]);
        }
    }
    for i in 0..4 {
        [rows[i].0, rows[i + 4].0] = halves(rows[i].0, rows[i + 4].0);
    }
    rows
}

impl HashLanes<8> for Avx2<4> {
    intrinsics! { __m256i: xor(a, b) = _mm256_xor_si256(a, b); }

    /// The optimiser makes one shuffle of a rotation by whole bytes.
    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        // SAFETY: see `offer`.
        Self(unsafe {
            let wrapped = _mm256_sllv_epi32(self.0, _mm256_set1_epi32(32 - BITS));
            _mm256_or_si256(_mm256_srli_epi32::<BITS>(self.0), wrapped)
        })
    }

    #[inline(always)]
    fn read_block(messages: &[&[u8]; 8], offset: usize, len: usize) -> [Self; 16] {
        let (mut low, mut high) = ([Self::splat(0); 8], [Self::splat(0); 8]);
        for (lane, message) in messages.iter().enumerate() {
            let (mut block, mut padded) = (&message[offset..offset + len], [0; 64]);
            if len < padded.len() {
                padded[..len].copy_from_slice(block);
                block = &padded;
            }
            // SAFETY: `block` has the 64 bytes that are read.
            unsafe {
                low[lane].0 = _mm256_loadu_si256(block.as_ptr().cast());
                high[lane].0 = _mm256_loadu_si256(block.as_ptr().add(32).cast());
            }
        }
        let mut words = [Self::splat(0); 16];
        words[..8].copy_from_slice(&transpose(low));
        words[8..].copy_from_slice(&transpose(high));
        words
    }

    #[inline(always)]
    fn write_digests(words: [Self; 8], digests: &mut [[u8; 32]; 8]) {
        for (digest, row) in digests.iter_mut().zip(&transpose(words)) {
            // SAFETY: a digest has the 32 bytes that are written.
            unsafe { _mm256_storeu_si256(digest.as_mut_ptr().cast(), row.0) };
        }
    }
}
