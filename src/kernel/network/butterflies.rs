//! The butterfly network on one tile that fits in cache.
//!
//! The layer that pairs rows `d` apart takes twiddle `d + j` for the `j`-th pair of every block:
//!
//! ```text
//! forward  (u, v) → (u + t·v, u − t·v)        inverse  (u, v) → (u + v, (u − v)·t)
//! ```
//!
//! Layers go two at a time, with one reduction for the four rows. In units of `p`:
//!
//! - Forward, each output is the reduced first row plus or minus two products, so in `(−4¼, 5¼)`.
//!   The widest operand of `mul` is such a value plus or minus one product: within `(−8, 8)`.
//! - Inverse, an output is a reduced sum, a product, or a sum of two products, so in `(−¼, 4)`.
//!   The four inputs of a step are all of the same kind, which spans a range of at most 4. A
//!   difference of two sums is then within `(−8, 8)`, and the sum of all four below 16.
//!
//! So a tile must enter `inverse` with canonical values or with products, and `forward` with those
//! or with what `inverse` left. What either leaves is fit for `mul`.

use crate::kernel::arithmetic::{Arithmetic, Multiples};

/// A twiddle that serves this many blocks of a tile repays the computing of its multiples.
const MIN_PREPARED_BLOCKS: usize = 16;

/// The twiddles or weights of one tile.
pub(in crate::kernel) trait Factors<A: Arithmetic>: Copy {
    fn get(self, arithmetic: &A, index: usize) -> A::Value;
}

pub(in crate::kernel) fn forward<A: Arithmetic>(
    a: &A,
    tile: &mut [A::Value],
    twiddles: impl Factors<A>,
) {
    let log_rows = tile.len().ilog2();
    for layer in (0..log_rows / 2).map(|pair| 2 * pair) {
        two_layers::<A, true>(a, tile, 1 << layer, twiddles);
    }
    if log_rows % 2 == 1 {
        forward_widest_layer(a, tile, twiddles);
    }
}

pub(in crate::kernel) fn inverse<A: Arithmetic>(
    a: &A,
    tile: &mut [A::Value],
    twiddles: impl Factors<A>,
) {
    let log_rows = tile.len().ilog2();
    if log_rows % 2 == 1 {
        inverse_widest_layer(a, tile, twiddles);
    }
    for layer in (0..log_rows / 2).rev().map(|pair| 2 * pair) {
        two_layers::<A, false>(a, tile, 1 << layer, twiddles);
    }
}

/// The layers of distance `d` and `2d`.
fn two_layers<A: Arithmetic, const FORWARD: bool>(
    a: &A,
    tile: &mut [A::Value],
    d: usize,
    t: impl Factors<A>,
) {
    let is_prepared = a.has_multiples() && tile.len() >= 4 * d * MIN_PREPARED_BLOCKS;
    a.enter(
        #[inline(always)]
        move || {
            if is_prepared {
                let mut multiples = [[tile[0]; _]; 3];
                for j in 0..d {
                    for (k, multiples) in multiples.iter_mut().enumerate() {
                        a.fill_multiples(t.get(a, (k + 1) * d + j), multiples);
                    }
                    prepared_steps::<A, FORWARD>(a, tile, d, j, &multiples);
                }
                return;
            }
            for block in tile.chunks_exact_mut(4 * d) {
                let mut quarters = quarters(block, d);
                for j in 0..d {
                    step::<A, FORWARD>(
                        a,
                        &mut quarters,
                        j,
                        #[inline(always)]
                        |value, k| a.mul(value, t.get(a, (k + 1) * d + j)),
                    );
                }
            }
        },
    );
}

/// Step `j` of every block. Out of line, it is compiled once for all kinds of factors.
#[inline(never)]
fn prepared_steps<A: Arithmetic, const FORWARD: bool>(
    a: &A,
    tile: &mut [A::Value],
    d: usize,
    j: usize,
    multiples: &[Multiples<A>; 3],
) {
    a.enter(
        #[inline(always)]
        move || {
            for block in tile.chunks_exact_mut(4 * d) {
                step::<A, FORWARD>(
                    a,
                    &mut quarters(block, d),
                    j,
                    #[inline(always)]
                    |value, k| a.mul_by_multiples(value, &multiples[k]),
                );
            }
        },
    );
}

/// Four butterflies on row `j` of each quarter. `mul` takes the twiddle's number: 0 for the narrow
/// layer's, 1 and 2 for the wide layer's.
#[inline(always)]
fn step<A: Arithmetic, const FORWARD: bool>(
    a: &A,
    [q0, q1, q2, q3]: &mut [&mut [A::Value]; 4],
    j: usize,
    mul: impl Fn(A::Value, usize) -> A::Value,
) {
    if FORWARD {
        let (m3, m1) = (mul(q3[j], 0), mul(q1[j], 0));
        let (m2, m3) = (mul(a.add(q2[j], m3), 1), mul(a.sub(q2[j], m3), 2));
        let u = forward_addend(a, q0[j]);
        let (u0, u1) = (a.add(u, m1), a.sub(u, m1));
        (q0[j], q2[j]) = (a.add(u0, m2), a.sub(u0, m2));
        (q1[j], q3[j]) = (a.add(u1, m3), a.sub(u1, m3));
    } else {
        let (m2, m3) = (mul(a.sub(q0[j], q2[j]), 1), mul(a.sub(q1[j], q3[j]), 2));
        let (s0, s1) = (a.add(q0[j], q2[j]), a.add(q1[j], q3[j]));
        q0[j] = a.reduce(a.add(s0, s1));
        q1[j] = mul(a.sub(s0, s1), 0);
        q2[j] = a.add(m2, m3);
        q3[j] = mul(a.sub(m2, m3), 0);
    }
}

#[inline(always)]
fn quarters<T>(block: &mut [T], len: usize) -> [&mut [T]; 4] {
    let (q0, rest) = block.split_at_mut(len);
    let (q1, rest) = rest.split_at_mut(len);
    let (q2, rest) = rest.split_at_mut(len);
    [q0, q1, q2, &mut rest[..len]]
}

#[inline(always)]
fn forward_addend<A: Arithmetic>(a: &A, value: A::Value) -> A::Value {
    if A::BOUNDED_VALUES { a.reduce(value) } else { value }
}

fn forward_widest_layer<A: Arithmetic>(a: &A, tile: &mut [A::Value], t: impl Factors<A>) {
    let d = tile.len() / 2;
    let (low, high) = tile.split_at_mut(d);
    a.enter(
        #[inline(always)]
        move || {
            for (j, (u, v)) in low.iter_mut().zip(high).enumerate() {
                let (addend, product) = (forward_addend(a, *u), a.mul(*v, t.get(a, d + j)));
                (*u, *v) = (a.add(addend, product), a.sub(addend, product));
            }
        },
    );
}

fn inverse_widest_layer<A: Arithmetic>(a: &A, tile: &mut [A::Value], t: impl Factors<A>) {
    let d = tile.len() / 2;
    let (low, high) = tile.split_at_mut(d);
    a.enter(
        #[inline(always)]
        move || {
            for (j, (u, v)) in low.iter_mut().zip(high).enumerate() {
                (*u, *v) = (a.reduce(a.add(*u, *v)), a.mul(a.sub(*u, *v), t.get(a, d + j)));
            }
        },
    );
}

pub(in crate::kernel) fn scale<A: Arithmetic>(a: &A, tile: &mut [A::Value], factor: &A::Packed) {
    a.enter(
        #[inline(always)]
        move || {
            for value in tile {
                *value = a.mul(*value, a.unpack(factor));
            }
        },
    );
}
