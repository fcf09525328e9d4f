//! Arithmetic on tiles, whose rows are one cache line of words on every instruction set.

use core::marker::PhantomData;

use super::modular::{Modulus, Reduction};
use crate::field::Operator;
use crate::kernel::simd::WordLanes;
use crate::memory::prefetch;

/// The most words in a [`Row`].
pub(super) const MAX_WORDS: usize = 16;

/// A large table is read once, from memory, so its cache lines are prefetched this far ahead.
const PREFETCHED_LINES: usize = 16;

/// Layers within this many rows run while those rows are in the first-level cache.
const CACHED_ROWS: usize = 256;

/// Sixteen words of 32 bits or eight of 64, each below the modulus.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Row([u32; MAX_WORDS]);

impl Row {
    pub fn first_in_all(self, lanes: usize) -> Self {
        Self(core::array::from_fn(|index| self.0[index & (MAX_WORDS / lanes - 1)]))
    }
}

/// The twiddles or weights of one tile. Number `i` is at word `first + i·step` of `rows`. That one
/// word serves every lane or, if `per_lane`, the row that starts there has a word for each.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    pub rows: &'a [Row],
    pub first: usize,
    pub step: usize,
    pub per_lane: bool,
}

impl<'a> Factors<'a> {
    /// The row's first word, for every factor and lane.
    pub fn constant(words: &'a Row) -> Self {
        Self { rows: core::slice::from_ref(words), first: 0, step: 0, per_lane: false }
    }

    #[inline(always)]
    fn get<V: WordLanes>(self, index: usize, part: usize) -> V {
        let (word, lanes) = (self.first + index * self.step, size_of::<Row>() / V::WORD);
        let words = &self.rows[word / lanes];
        prefetch((&raw const *words).wrapping_add(PREFETCHED_LINES).cast());
        if self.per_lane {
            return vectors(core::slice::from_ref(words))[part];
        }
        // SAFETY: the row has that many words of this size, and is aligned for them.
        V::splat(unsafe {
            match V::WORD {
                4 => words.0[word % lanes].into(),
                _ => words.0.as_ptr().cast::<u64>().add(word % lanes).read(),
            }
        })
    }
}

/// The vectors in a row.
const fn parts<V>() -> usize {
    size_of::<Row>() / size_of::<V>()
}

#[inline(always)]
fn vectors<V: WordLanes>(rows: &[Row]) -> &[V] {
    // SAFETY: a row is a whole number of vectors, is aligned for them, and any bits are valid.
    unsafe { core::slice::from_raw_parts(rows.as_ptr().cast(), rows.len() * parts::<V>()) }
}

#[inline(always)]
fn vectors_mut<V: WordLanes>(rows: &mut [Row]) -> &mut [V] {
    // SAFETY: as for `vectors`.
    unsafe { core::slice::from_raw_parts_mut(rows.as_mut_ptr().cast(), rows.len() * parts::<V>()) }
}

/// Rows of a register file: the first, and the step to the next, which is 0 for a constant.
pub(super) type Place = (usize, usize);

/// One form of arithmetic on one kind of lanes.
pub(super) trait Tiles: Send + Sync {
    /// The words in a row.
    fn lanes(&self) -> usize;

    /// `(u, v) → (u + t·v, u − t·v)`, from the narrowest layer to the widest. The layer that pairs
    /// rows `d` apart takes twiddle `d + j` for the `j`-th pair of every block.
    fn forward(&self, tile: &mut [Row], twiddles: Factors);

    /// `(u, v) → (u + v, (u − v)·t)`, from the widest layer to the narrowest.
    fn inverse(&self, tile: &mut [Row], twiddles: Factors);

    fn multiply(&self, tile: &mut [Row], factors: Factors);

    /// Writes `count` rows of the file, from row `to` on.
    fn apply(
        &self,
        operator: Operator,
        file: &mut [Row],
        operands: [Place; 2],
        to: usize,
        count: usize,
    );

    /// Transposes a square of as many rows as there are lanes.
    fn transpose(&self, square: &mut [Row]);
}

struct On<F, V>(Modulus, PhantomData<(F, V)>);

pub(super) fn tiles<F: Reduction<V>, V: WordLanes>(modulus: u64) -> Box<dyn Tiles> {
    Box::new(On::<F, V>(Modulus::new(modulus), PhantomData))
}

impl<F: Reduction<V>, V: WordLanes> On<F, V> {
    /// One layer at a time keeps the chains of dependent instructions short, and a tile in cache
    /// makes the extra loads free.
    #[inline(never)]
    fn layer<const FORWARD: bool>(&self, tile: &mut [Row], distance: usize, twiddles: Factors) {
        assert!(distance.is_power_of_two() && tile.len() & (2 * distance - 1) == 0);
        let (tile, gap) = (vectors_mut::<V>(tile), distance * parts::<V>());
        V::enter(
            #[inline(always)]
            move || {
                let p = self.0.splat();
                let mut twiddle = [V::splat(0); 2];
                for first in 0..gap {
                    let (pair, part) = (first / parts::<V>(), first % parts::<V>());
                    if part == 0 || twiddles.per_lane {
                        twiddle = F::prepare(p, twiddles.get(distance + pair, part));
                    }
                    let mut at = first;
                    while at < tile.len() {
                        // SAFETY: `at` is in the first half of a block, and the blocks are whole.
                        let [u, v] = unsafe { tile.get_disjoint_unchecked_mut([at, at + gap]) };
                        (*u, *v) = if FORWARD {
                            let product = F::mul(p, *v, twiddle);
                            (F::add(p, *u, product), F::sub(p, *u, product))
                        } else {
                            (F::add(p, *u, *v), F::mul(p, F::difference(p, *u, *v), twiddle))
                        };
                        at += 2 * gap;
                    }
                }
            },
        );
    }
}

/// Calls `layer` on the rows and the distance of each layer, narrowest first if `is_forward`.
fn each_layer(tile: &mut [Row], is_forward: bool, layer: &dyn Fn(&mut [Row], usize)) {
    let rows = tile.len();
    if rows <= CACHED_ROWS {
        let distance = |index: u32| if is_forward { 1usize << index } else { rows >> (index + 1) };
        return (0..rows.ilog2()).for_each(|index| layer(tile, distance(index)));
    }
    if !is_forward {
        layer(tile, rows / 2);
    }
    tile.chunks_exact_mut(rows / 2).for_each(|half| each_layer(half, is_forward, layer));
    if is_forward {
        layer(tile, rows / 2);
    }
}

impl<F: Reduction<V>, V: WordLanes> Tiles for On<F, V> {
    fn lanes(&self) -> usize {
        size_of::<Row>() / V::WORD
    }

    fn forward(&self, tile: &mut [Row], twiddles: Factors) {
        each_layer(tile, true, &|rows, distance| self.layer::<true>(rows, distance, twiddles));
    }

    fn inverse(&self, tile: &mut [Row], twiddles: Factors) {
        each_layer(tile, false, &|rows, distance| self.layer::<false>(rows, distance, twiddles));
    }

    fn multiply(&self, tile: &mut [Row], factors: Factors) {
        V::enter(
            #[inline(always)]
            move || {
                let (p, mut factor) = (self.0.splat(), [V::splat(0); 2]);
                for (at, value) in vectors_mut::<V>(tile).iter_mut().enumerate() {
                    let (row, part) = (at / parts::<V>(), at % parts::<V>());
                    if at == 0 || factors.per_lane || part == 0 && factors.step != 0 {
                        factor = F::prepare(p, factors.get(row, part));
                    }
                    *value = F::mul(p, *value, factor);
                }
            },
        );
    }

    fn apply(
        &self,
        operator: Operator,
        file: &mut [Row],
        operands: [Place; 2],
        to: usize,
        count: usize,
    ) {
        V::enter(
            #[inline(always)]
            move || {
                let (file, parts) = (vectors_mut::<V>(file), parts::<V>());
                let (p, [left, right]) = (self.0.splat(), operands);
                for at in 0..count * parts {
                    let (a, b) =
                        (file[left.0 * parts + at * left.1], file[right.0 * parts + at * right.1]);
                    file[to * parts + at] = match operator {
                        Operator::Add => F::add(p, a, b),
                        Operator::Sub => F::sub(p, a, b),
                        Operator::Mul => F::mul(p, a, F::prepare(p, b)),
                    };
                }
            },
        );
    }

    fn transpose(&self, square: &mut [Row]) {
        transpose::<V>(square);
    }
}

/// Transposes the small squares that one vector spans, and swaps them across the diagonal.
#[inline(never)]
fn transpose<V: WordLanes>(square: &mut [Row]) {
    V::enter(
        #[inline(always)]
        move || {
            let (count, parts) = (V::COUNT, parts::<V>());
            let square = vectors_mut::<V>(&mut square[..count * parts]);
            for row in 0..parts {
                for part in row..parts {
                    let [upper, lower] = [row * count * parts + part, part * count * parts + row];
                    let mut small = transposed(&square[upper..]);
                    if upper != lower {
                        let other = transposed(&square[lower..]);
                        (0..count).for_each(|index| square[lower + index * parts] = small[index]);
                        small = other;
                    }
                    (0..count).for_each(|index| square[upper + index * parts] = small[index]);
                }
            }
        },
    );
}

/// The transpose of the small square that the first vector of each of the first `COUNT` rows makes:
/// `log COUNT` rounds of interleaving.
#[inline(always)]
fn transposed<V: WordLanes>(square: &[V]) -> [V; MAX_WORDS] {
    let count = V::COUNT;
    let mut rows = [square[0]; MAX_WORDS];
    for index in 1..count {
        rows[index] = square[index * parts::<V>()];
    }
    for _ in 0..count.ilog2() {
        let before = rows;
        for index in 0..count / 2 {
            [rows[2 * index], rows[2 * index + 1]] =
                before[index].interleave(before[index + count / 2]);
        }
    }
    rows
}
