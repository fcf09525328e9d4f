//! The loops over a group's butterflies.

use super::{Parts, Vector};
use crate::kernel::arithmetic::{Butterflies, Direction, Form};
use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::simd::{Bundle, Gather};

/// Shorter layers than this are quicker one at a time.
const MIN_JOINED_LAYER: usize = 4;

impl<V: Gather, W: Width, M: Modulus<V, W>> Vector<V, W, M> {
    /// Whether layers run two at a time, as radix-4 steps. That suits IFMA with five limbs: four
    /// rows of wider elements would not stay in registers.
    const JOINS_LAYERS: bool = Self::PACKS && Self::PARTS == 2 && W::MAX_LIMBS == 5;

    /// # Safety
    /// As for `Arithmetic::butterflies`.
    #[inline(always)]
    pub(super) unsafe fn run_butterflies(&self, work: &Butterflies) {
        macro_rules! run {
            (|$operand:ident, $entries:ident, $product:ident| $mul:expr) => {
                V::enter(
                    #[inline(always)]
                    move || {
                        self.run(
                            work,
                            #[inline(always)]
                            |$operand, $entries, $product| $mul,
                        )
                    },
                )
            };
        }
        let (form, prefetch_distance) = (work.form, work.prefetch_distance);
        // SAFETY: the caller's contract. Each arm reads the entries as their form lays them out.
        unsafe {
            if const { W::IS_FIXED } && form == Form::Multiples {
                run!(|a, entries, to| self.product_by_multiples::<false>(a, entries, to));
            } else if const { W::IS_FIXED } && form == Form::SharedMultiples {
                run!(|a, entries, to| self.product_by_multiples::<true>(a, entries, to));
            } else {
                run!(|a, entries, to| {
                    self.plain_product(a, form, self.prefetched(entries, prefetch_distance), to)
                });
            }
        }
    }

    #[inline(always)]
    fn sum_and_difference(u: M::Bundle, v: M::Bundle) -> (M::Bundle, M::Bundle) {
        (
            Bundle::of(inlined!(|part| M::add(u.part(part), v.part(part)))),
            Bundle::of(inlined!(|part| M::sub(u.part(part), v.part(part)))),
        )
    }

    /// `mul` multiplies operands by the factors at those addresses.
    ///
    /// # Safety
    /// As for `Arithmetic::butterflies`.
    #[inline(always)]
    unsafe fn run(
        &self,
        work: &Butterflies,
        mul: impl Fn(&[M::Bundle], Parts<*const u8>, &mut [M::Bundle]),
    ) {
        let (len, mut work) = (self.width.limbs(), *work);
        if const { Self::JOINS_LAYERS } && work.layer_len >= MIN_JOINED_LAYER {
            while work.list.len() >= 2 * work.layer_len {
                // SAFETY: the caller's contract.
                unsafe { self.run_two_layers(&mut work, &mul) };
            }
        }

        let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());

        // SAFETY: the list's rows are initialised. A bundle's butterflies are of one layer, so they
        // are the same or have no row in common, and a limb is read in both before it is written.
        unsafe {
            if work.direction == Direction::Forward {
                for indices in Self::bundles(work.list.len()) {
                    let (low, high, factors) = work.addresses(indices);
                    let operand = first.fill(len, inlined!(|i| Self::get([high[0], high[1]], i)));
                    let product = second.zeros(len);
                    mul(operand, factors, product);
                    for i in 0..len {
                        let (sum, difference) =
                            Self::sum_and_difference(Self::get([low[0], low[1]], i), product[i]);
                        Self::put(low, i, sum);
                        Self::put(high, i, difference);
                    }
                }
            } else {
                for indices in Self::bundles(work.list.len()) {
                    let (low, high, factors) = work.addresses(indices);
                    let operand = first.fill(
                        len,
                        inlined!(|i| {
                            let (u, v) =
                                (Self::get([low[0], low[1]], i), Self::get([high[0], high[1]], i));
                            let (sum, difference) = Self::sum_and_difference(u, v);
                            Self::put(low, i, sum);
                            difference
                        }),
                    );
                    let product = second.zeros(len);
                    mul(operand, factors, product);
                    for i in 0..len {
                        Self::put(high, i, product[i]);
                    }
                }
            }
        }
    }

    /// Runs the first two layers of the work as radix-4 steps, and removes them from its list. That
    /// halves the loads and stores of rows, and the narrower layer's two butterflies share their
    /// twiddle.
    ///
    /// # Safety
    /// As for `run`, and a bundle must have two parts.
    #[inline(always)]
    unsafe fn run_two_layers(
        &self,
        work: &mut Butterflies,
        mul: &impl Fn(&[M::Bundle], Parts<*const u8>, &mut [M::Bundle]),
    ) {
        let (len, layer_len) = (self.width.limbs(), work.layer_len);
        let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
        let (mut third, mut fourth) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
        let pair = inlined!(|a: V, b: V| -> M::Bundle {
            Bundle::of(inlined!(|part: usize| [a, b][part]))
        });

        // SAFETY: a step's four rows are initialised and distinct.
        unsafe {
            if work.direction == Direction::Forward {
                for step in 0..layer_len / 2 {
                    work.upcoming.prefetch(step);
                    let ([a, b, c, d], narrow, wide) =
                        work.quad(step, work.distance, [0, layer_len]);

                    let (operand, products) =
                        (first.fill(len, inlined!(|i| Self::get([b, d], i))), second.zeros(len));
                    mul(operand, [narrow; 2], products);

                    let operand = third.fill(
                        len,
                        inlined!(|i: usize| {
                            let (u, v) = (*c.cast::<V>().add(i), products[i].part(1));
                            pair(M::add(u, v), M::sub(u, v))
                        }),
                    );
                    let product = fourth.zeros(len);
                    mul(operand, wide, product);
                    for i in 0..len {
                        let (u, v) = (*a.cast::<V>().add(i), products[i].part(0));
                        let (sum, difference) =
                            Self::sum_and_difference(pair(M::add(u, v), M::sub(u, v)), product[i]);
                        Self::put([a, b], i, sum);
                        Self::put([c, d], i, difference);
                    }
                }
                work.distance *= 4;
            } else {
                for step in 0..layer_len / 2 {
                    work.upcoming.prefetch(step);
                    let ([a, b, c, d], narrow, wide) =
                        work.quad(step, work.distance / 2, [layer_len, 0]);

                    let operand = first.fill(
                        len,
                        inlined!(|i: usize| {
                            let (sums, differences) = Self::sum_and_difference(
                                Self::get([a, b], i),
                                Self::get([c, d], i),
                            );
                            let (u, v) = (sums.part(0), sums.part(1));
                            Self::put([a, b], i, pair(M::add(u, v), M::sub(u, v)));
                            differences
                        }),
                    );
                    let products = second.zeros(len);
                    mul(operand, wide, products);

                    let operand = third.fill(
                        len,
                        inlined!(|i: usize| {
                            let (u, v) = (products[i].part(0), products[i].part(1));
                            c.cast::<V>().add(i).write(M::add(u, v));
                            pair(*b.cast::<V>().add(i), M::sub(u, v))
                        }),
                    );
                    let product = fourth.zeros(len);
                    mul(operand, [narrow; 2], product);
                    for i in 0..len {
                        Self::put([b, d], i, product[i]);
                    }
                }
                work.distance /= 4;
            }
        }
        work.list = &work.list[2 * layer_len..];
        work.upcoming.advance_prefetch(layer_len / 2);
    }
}
