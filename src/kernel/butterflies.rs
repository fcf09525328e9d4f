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

use super::arithmetic::Arithmetic;

/// Blocks of this many rows stay in the first-level cache while their layers run.
pub(super) const CACHED_ROWS: usize = 64;

/// The twiddles or weights of one tile.
pub(super) trait Factors<A: Arithmetic>: Copy {
    fn get(self, arithmetic: &A, index: usize) -> A::Value;
}

pub(super) fn forward<A: Arithmetic>(a: &A, tile: &mut [A::Value], twiddles: impl Factors<A>) {
    let rows = tile.len();
    let cached = rows.min(CACHED_ROWS);
    let mut distance = 1;
    for block in tile.chunks_exact_mut(cached) {
        distance = 1;
        while 4 * distance <= cached {
            forward_two_layers(a, block, distance, twiddles);
            distance *= 4;
        }
    }
    while 4 * distance <= rows {
        forward_two_layers(a, tile, distance, twiddles);
        distance *= 4;
    }
    if distance < rows {
        forward_widest_layer(a, tile, twiddles);
    }
}

pub(super) fn inverse<A: Arithmetic>(a: &A, tile: &mut [A::Value], twiddles: impl Factors<A>) {
    let mut span = tile.len();
    if span.ilog2() % 2 == 1 {
        inverse_widest_layer(a, tile, twiddles);
        span /= 2;
    }
    while span > CACHED_ROWS {
        span /= 4;
        inverse_two_layers(a, tile, span, twiddles);
    }
    for block in tile.chunks_exact_mut(span) {
        let mut distance = span / 4;
        while distance > 0 {
            inverse_two_layers(a, block, distance, twiddles);
            distance /= 4;
        }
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

fn forward_two_layers<A: Arithmetic>(a: &A, tile: &mut [A::Value], d: usize, t: impl Factors<A>) {
    a.enter(
        #[inline(always)]
        move || {
            for block in tile.chunks_exact_mut(4 * d) {
                let [q0, q1, q2, q3] = quarters(block, d);
                for j in 0..d {
                    let m3 = a.mul(q3[j], t.get(a, d + j));
                    let m1 = a.mul(q1[j], t.get(a, d + j));
                    let m2 = a.mul(a.add(q2[j], m3), t.get(a, 2 * d + j));
                    let m3 = a.mul(a.sub(q2[j], m3), t.get(a, 3 * d + j));
                    let u = forward_addend(a, q0[j]);
                    let (u0, u1) = (a.add(u, m1), a.sub(u, m1));
                    (q0[j], q2[j]) = (a.add(u0, m2), a.sub(u0, m2));
                    (q1[j], q3[j]) = (a.add(u1, m3), a.sub(u1, m3));
                }
            }
        },
    );
}

fn inverse_two_layers<A: Arithmetic>(a: &A, tile: &mut [A::Value], d: usize, t: impl Factors<A>) {
    a.enter(
        #[inline(always)]
        move || {
            for block in tile.chunks_exact_mut(4 * d) {
                let [q0, q1, q2, q3] = quarters(block, d);
                for j in 0..d {
                    let m2 = a.mul(a.sub(q0[j], q2[j]), t.get(a, 2 * d + j));
                    let m3 = a.mul(a.sub(q1[j], q3[j]), t.get(a, 3 * d + j));
                    let (s0, s1) = (a.add(q0[j], q2[j]), a.add(q1[j], q3[j]));
                    q0[j] = a.reduce(a.add(s0, s1));
                    q1[j] = a.mul(a.sub(s0, s1), t.get(a, d + j));
                    q2[j] = a.add(m2, m3);
                    q3[j] = a.mul(a.sub(m2, m3), t.get(a, d + j));
                }
            }
        },
    );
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

pub(super) fn scale<A: Arithmetic>(a: &A, tile: &mut [A::Value], factor: &A::Packed) {
    a.enter(
        #[inline(always)]
        move || {
            for value in tile {
                *value = a.mul(*value, a.unpack(factor));
            }
        },
    );
}
