//! Elements as limbs: how many there are, their carries, and the way to and from a cell's words.
//!
//! A limb has nominally `bits` bits, but is a signed number with room for more, in a vector of its
//! own. The spare bits let sums and differences skip their carries. Integer limbs are *carried* when
//! all but the top one lie in `[0, 2^bits)`.

use core::mem::MaybeUninit;

use num_bigint::BigUint;

use crate::kernel::arithmetic::LaneCells;
use crate::kernel::simd::{Bits, Gather};

/// An `#[inline(always)]` closure. One that is not inlined into `Lanes::enter` is compiled without
/// the vector instructions, and then calls each intrinsic as a function.
macro_rules! inlined {
    ($($closure:tt)*) => {
        core::convert::identity(#[inline(always)] $($closure)*)
    };
}
pub(super) use inlined;

const MAX_WORDS: usize = 16;

/// The words of a cell and the limbs of its element.
pub(super) trait Width: Copy + Send + Sync + 'static {
    /// Room for the limbs, and so for the words.
    type Array<T>;

    const IS_FIXED: bool;
    const MAX_LIMBS: usize = size_of::<Self::Array<u8>>();

    /// A width for cells of `words` words that has at least `limbs` limbs.
    fn new(words: usize, limbs: usize) -> Option<Self>;

    fn words(self) -> usize;

    fn limbs(self) -> usize;
}

/// `N` words and `L` limbs.
#[derive(Clone, Copy)]
pub(super) struct Fixed<const N: usize, const L: usize>;

impl<const N: usize, const L: usize> Width for Fixed<N, L> {
    type Array<T> = [T; L];

    const IS_FIXED: bool = {
        assert!(2 <= N && N < L);
        true
    };

    fn new(words: usize, limbs: usize) -> Option<Self> {
        (words == N && limbs <= L).then_some(Self)
    }

    #[inline(always)]
    fn words(self) -> usize {
        N
    }

    #[inline(always)]
    fn limbs(self) -> usize {
        L
    }
}

/// The default is 1,024 bits and a few to spare, at 44 bits a limb.
#[derive(Clone, Copy)]
pub(super) struct AnyWidth<const MAX_LIMBS: usize = 24> {
    words: usize,
    limbs: usize,
}

impl<const MAX_LIMBS: usize> Width for AnyWidth<MAX_LIMBS> {
    type Array<T> = [T; MAX_LIMBS];

    const IS_FIXED: bool = false;

    fn new(words: usize, limbs: usize) -> Option<Self> {
        let fits = (2..=MAX_WORDS).contains(&words) && limbs <= MAX_LIMBS;
        fits.then_some(Self { words, limbs: limbs.max(2) })
    }

    #[inline(always)]
    fn words(self) -> usize {
        self.words
    }

    #[inline(always)]
    fn limbs(self) -> usize {
        // SAFETY: `new` checked these bounds.
        unsafe { core::hint::assert_unchecked(2 <= self.limbs && self.limbs <= MAX_LIMBS) };
        self.limbs
    }
}

/// Room on the stack for `K` elements. Only as much of it is written as is used.
pub(super) struct Scratch<V, W: Width, const K: usize = 1>(MaybeUninit<W::Array<[V; K]>>);

impl<V: Bits, W: Width, const K: usize> Scratch<V, W, K> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    #[cfg(any(test, not(target_arch = "x86_64")))]
    pub fn as_mut_ptr(&mut self) -> *mut V {
        self.0.as_mut_ptr().cast()
    }

    #[inline(always)]
    pub fn fill(&mut self, len: usize, mut limb: impl FnMut(usize) -> V) -> &mut [V] {
        assert!(len <= const { size_of::<W::Array<[V; K]>>() / size_of::<V>() });
        let start = self.0.as_mut_ptr().cast::<V>();
        // SAFETY: the array has room for `len` limbs, and they are written before the slice is made.
        unsafe {
            for i in 0..len {
                start.add(i).write(limb(i));
            }
            core::slice::from_raw_parts_mut(start, len)
        }
    }

    #[inline(always)]
    pub fn zeros(&mut self, len: usize) -> &mut [V] {
        self.fill(
            len,
            #[inline(always)]
            |_| V::splat(0),
        )
    }
}

/// The first `len` carried limbs of `value`.
pub(super) fn limbs_of(value: &BigUint, bits: u32, len: usize) -> Vec<u64> {
    let limb = |i: usize| (value >> (i * bits as usize)).iter_u64_digits().next().unwrap_or(0);
    (0..len).map(|i| limb(i) & ((1 << bits) - 1)).collect()
}

#[inline(always)]
pub(super) fn carry<V: Bits>(a: &mut [V], bits: u32) {
    let mut limb = a[0];
    for i in 1..a.len() {
        a[i - 1] = limb.low_bits(bits);
        limb = a[i].add(limb.shr_signed(bits));
    }
    a[a.len() - 1] = limb;
}

/// Adds `addend` in the lanes where the carried `a` is negative.
#[inline(always)]
pub(super) fn add_if_negative<V: Bits>(a: &mut [V], addend: &[u64], bits: u32) {
    let negative = a[a.len() - 1].shr_signed(8 * V::WORD as u32 - 1);
    for i in 0..a.len() {
        a[i] = a[i].add(V::splat(addend[i]).and(negative));
    }
    carry(a, bits);
}

/// The carried limbs of one row of cells.
///
/// # Safety
/// The cells must be readable for `width.words()` words.
#[inline(always)]
pub(super) unsafe fn read<V: Gather, W: Width>(
    width: W,
    bits: u32,
    from: &LaneCells,
    row: usize,
    to: &mut [V],
) {
    let (count, mut scratch) = (width.words(), Scratch::<V, W>::new());
    let words = scratch.zeros(count);
    for first in (0..count / 4).map(|i| 4 * i) {
        // SAFETY: these words are among the cell's.
        words[first..first + 4]
            .copy_from_slice(&unsafe { V::read_four(from.lanes, from.word_offset(row, first)) });
    }
    // The remaining words are read in pairs. If their count is odd, the last pair overlaps the word
    // before it.
    for first in (0..(count % 4).div_ceil(2)).map(|i| (count / 4 * 4 + 2 * i).min(count - 2)) {
        // SAFETY: as above.
        words[first..first + 2]
            .copy_from_slice(&unsafe { V::read_two(from.lanes, from.word_offset(row, first)) });
    }
    split(words, bits, to);
}

/// Cuts words into carried limbs.
#[inline(always)]
pub(super) fn split<V: Bits>(words: &[V], bits: u32, to: &mut [V]) {
    for (i, limb) in to.iter_mut().enumerate() {
        let (word, shift) = (i * bits as usize / 64, i as u32 * bits % 64);
        let mut value = if word < words.len() { words[word].shr(shift) } else { V::splat(0) };
        if shift + bits > 64 && word + 1 < words.len() {
            value = value.or(words[word + 1].shl(64 - shift));
        }
        *limb = value.low_bits(bits);
    }
}

/// The inverse of `split`. The words are zero on entry.
#[inline(always)]
pub(super) fn join<V: Bits>(limbs: &[V], bits: u32, words: &mut [V]) {
    for (i, limb) in limbs.iter().enumerate() {
        let (word, shift) = (i * bits as usize / 64, i as u32 * bits % 64);
        if word < words.len() {
            words[word] = words[word].or(limb.shl(shift));
        }
        if shift + bits > 64 && word + 1 < words.len() {
            words[word + 1] = limb.shr(64 - shift);
        }
    }
}

/// # Safety
/// The cells must be writable for `width.words()` words.
#[inline(always)]
pub(super) unsafe fn write<V: Gather, W: Width>(
    width: W,
    bits: u32,
    canonical: &[V],
    to: &LaneCells,
    row: usize,
) {
    let (count, mut scratch) = (width.words(), Scratch::<V, W>::new());
    let words = scratch.zeros(count);
    join(canonical, bits, words);
    for first in (0..count / 4).map(|i| 4 * i) {
        let four = [words[first], words[first + 1], words[first + 2], words[first + 3]];
        // SAFETY: these words are among the cell's.
        unsafe { V::write_four(to.lanes, to.word_offset(row, first), four) };
    }
    for first in (0..(count % 4).div_ceil(2)).map(|i| (count / 4 * 4 + 2 * i).min(count - 2)) {
        // SAFETY: as above.
        unsafe {
            V::write_two(to.lanes, to.word_offset(row, first), [words[first], words[first + 1]])
        };
    }
}
