//! A few layers of butterflies on contiguous runs of cells, in one sweep over them.
#![expect(clippy::needless_range_loop, reason = "the optimiser unrolls plain counted loops")]

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::butterflies::Butterflies;
use crate::kernel::simd::WordLanes;
use crate::kernel::word::modular::Modulus;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// `(u, v) → (u + t·v, u − t·v)`, from the widest layer to the narrowest.
    Split,
    /// `(u, v) → (u + v, (u − v)·t)`, from the narrowest layer to the widest.
    Merge,
}

/// The first `layers` layers of some consecutive blocks.
///
/// Each block is `2^layers` *parts* of `part_bytes`. The cells at equal places in the parts go through
/// the butterflies together.
pub(super) struct Step {
    pub layers: u32,
    /// The blocks' numbers in the tree of twiddles.
    pub nodes: Range<usize>,
    pub from: *const u8,
    pub to: *mut u8,
    pub part_bytes: usize,
    /// How much of each part is done: at least one vector.
    pub run_bytes: usize,
}

/// One form of arithmetic on one kind of lanes. A *prepared* factor is two words.
pub(super) trait Steps: Send + Sync {
    fn vector_bytes(&self) -> usize;

    /// The most layers whose values and twiddles stay in registers.
    fn max_layers(&self) -> u32;

    /// The quickest number of layers for rows of this many bytes that are in cache.
    fn cached_layers(&self, row_bytes: usize) -> u32;

    /// Writes the prepared factor of each word.
    fn prepare(&self, words: &[u8], prepared: &mut [u8]);

    /// # Safety
    /// The runs must be readable at `from`, and writable by this thread alone at `to`, which are the
    /// same or disjoint. `twiddles` must hold the prepared factors of the blocks and their parts.
    unsafe fn run(&self, direction: Direction, step: &Step, twiddles: &[u8]);

    /// Multiplies at least one vector of cells by the prepared factor at the start of `factor`.
    ///
    /// # Safety
    /// As for `run`.
    unsafe fn scale(&self, from: *const u8, to: *mut u8, bytes: usize, factor: &[u8]);
}

struct On<F, V>(Modulus, PhantomData<(F, V)>);

pub(super) fn steps<F: Butterflies<V>, V: WordLanes>(modulus: u64) -> Box<dyn Steps> {
    Box::new(On::<F, V>(Modulus::new(modulus), PhantomData))
}

/// # Safety
/// `words` must hold `index + 1` words.
#[inline(always)]
unsafe fn broadcast<V: WordLanes>(words: *const u8, index: usize) -> V {
    // SAFETY: the caller's contract.
    V::splat(unsafe {
        match V::WORD {
            4 => words.cast::<u32>().add(index).read_unaligned().into(),
            _ => words.cast::<u64>().add(index).read_unaligned(),
        }
    })
}

/// Replaces the vectors at each place of `N` runs, which are `gap` apart, by `change` of them.
///
/// A run need not be whole vectors. Its last vector then overlaps the one before it. That vector's
/// inputs are set aside first, so the cells in the overlap get the same results twice.
///
/// # Safety
/// As for [`Steps::run`].
#[inline(always)]
unsafe fn each_vector<V: WordLanes, const N: usize>(
    (mut from, mut to): (*const u8, *mut u8),
    [gap, run_bytes]: [usize; 2],
    change: impl Fn(&mut [V; N]),
) {
    let (mut from_gap, mut count) = (gap, run_bytes / size_of::<V>());
    let (last, mut set_aside) = (run_bytes - size_of::<V>(), MaybeUninit::<[V; N]>::uninit());
    let (set_aside, mut is_ragged) =
        (set_aside.as_mut_ptr().cast::<V>(), !run_bytes.is_multiple_of(size_of::<V>()));
    // SAFETY: every vector lies within a run, or in `set_aside` after that was written.
    unsafe {
        let last_to = to.add(last);
        if is_ragged {
            for i in 0..N {
                set_aside.add(i).write(from.add(i * gap + last).cast::<V>().read_unaligned());
            }
        }
        // The second round, for the vectors set aside, shares the first one's code.
        loop {
            for _ in 0..count {
                let mut values = [V::splat(0); N];
                for i in 0..N {
                    values[i] = from.add(i * from_gap).cast::<V>().read_unaligned();
                }
                change(&mut values);
                for i in 0..N {
                    to.add(i * gap).cast::<V>().write_unaligned(values[i]);
                }
                (from, to) = (from.add(size_of::<V>()), to.add(size_of::<V>()));
            }
            if !core::mem::take(&mut is_ragged) {
                return;
            }
            (from, from_gap, to, count) = (set_aside.cast(), size_of::<V>(), last_to, 1);
        }
    }
}

impl<F: Butterflies<V>, V: WordLanes> On<F, V> {
    /// That takes the 32 registers of AVX-512, and a product that needs few of them.
    const HAS_RADIX_8: bool = V::COUNT == 16;

    fn radix_of<const SPLITS: bool>(layers: u32) -> unsafe fn(&Self, &Step, *const u8) {
        match layers {
            1 => Self::radix::<2, SPLITS>,
            2 => Self::radix::<4, SPLITS>,
            _ if const { Self::HAS_RADIX_8 } => Self::radix::<8, SPLITS>,
            _ => unreachable!("a step has at most `max_layers`"),
        }
    }

    /// # Safety
    /// As for [`Steps::run`], with `N` parts.
    #[inline(never)]
    unsafe fn radix<const N: usize, const SPLITS: bool>(&self, step: &Step, table: *const u8) {
        let Step { ref nodes, from, to, part_bytes, run_bytes, .. } = *step;
        V::enter(
            #[inline(always)]
            move || {
                let (p, mut twiddles) = (self.0.splat(), [[V::splat(0); 2]; N]);
                for (block, node) in nodes.clone().enumerate() {
                    for i in 1..N {
                        let entry = ((node - 1) << i.ilog2()) + i;
                        // SAFETY: this is the block's node, or one of its descendants.
                        twiddles[i] = unsafe {
                            [broadcast(table, 2 * entry), broadcast(table, 2 * entry + 1)]
                        };
                    }
                    F::adapt(p, &mut twiddles);
                    let offset = block * N * part_bytes;
                    // SAFETY: the caller's contract.
                    unsafe {
                        each_vector::<V, N>(
                            (from.add(offset), to.add(offset)),
                            [part_bytes, run_bytes],
                            #[inline(always)]
                            |values| F::apply::<N, SPLITS>(p, values, &twiddles),
                        );
                    }
                }
            },
        );
    }
}

impl<F: Butterflies<V>, V: WordLanes> Steps for On<F, V> {
    fn vector_bytes(&self) -> usize {
        size_of::<V>()
    }

    fn max_layers(&self) -> u32 {
        if Self::HAS_RADIX_8 { 3 } else { 2 }
    }

    /// One layer has the shortest chains of dependent instructions, and in cache its extra loads and
    /// stores are free. But on short rows the loop's own overhead weighs more.
    fn cached_layers(&self, row_bytes: usize) -> u32 {
        if F::GAINS_FROM_RADIX_4 || row_bytes < 4 * size_of::<V>() { 2 } else { 1 }
    }

    fn prepare(&self, words: &[u8], prepared: &mut [u8]) {
        V::enter(
            #[inline(always)]
            || {
                let p = self.0.splat();
                let pairs = prepared.chunks_exact_mut(2 * V::WORD);
                for (word, pair) in words.chunks_exact(V::WORD).zip(pairs) {
                    // SAFETY: `word` is one word, and `pair` has room for the first word of each vector.
                    unsafe {
                        let [a, b] = F::prepare(p, broadcast(word.as_ptr(), 0));
                        let to = pair.as_mut_ptr();
                        to.copy_from_nonoverlapping((&raw const a).cast(), V::WORD);
                        to.add(V::WORD).copy_from_nonoverlapping((&raw const b).cast(), V::WORD);
                    }
                }
            },
        );
    }

    unsafe fn run(&self, direction: Direction, step: &Step, twiddles: &[u8]) {
        let radix = match direction {
            Direction::Split => Self::radix_of::<true>(step.layers),
            Direction::Merge => Self::radix_of::<false>(step.layers),
        };
        // SAFETY: the caller's contract.
        unsafe { radix(self, step, twiddles.as_ptr()) }
    }

    unsafe fn scale(&self, from: *const u8, to: *mut u8, bytes: usize, factor: &[u8]) {
        let factor = factor[..2 * V::WORD].as_ptr();
        V::enter(
            #[inline(always)]
            // SAFETY: the caller's contract, and the factor has two words.
            move || unsafe {
                let (p, factor) = (self.0.splat(), [broadcast(factor, 0), broadcast(factor, 1)]);
                each_vector::<V, 1>(
                    (from, to),
                    [0, bytes],
                    #[inline(always)]
                    |[value]| *value = F::mul(p, *value, factor),
                );
            },
        );
    }
}
