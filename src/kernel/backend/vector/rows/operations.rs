//! [`Arithmetic`] on rows of several lanes.

use super::{Parts, Vector};
use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Factors, Form, LaneCells, Rows, Spec, Transfer, square_by_products,
};
use crate::kernel::backend::vector::limbs::{self, Scratch, Width, inlined};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::simd::{Bundle, Gather};

impl<V: Gather, W: Width, M: Modulus<V, W>> Vector<V, W, M> {
    /// # Safety
    /// As for [`Arithmetic::add`].
    #[inline(always)]
    unsafe fn combine(&self, [left, right, to]: [Rows; 3], count: usize, limb: impl Fn(V, V) -> V) {
        V::enter(
            #[inline(always)]
            move || {
                for row in 0..count {
                    let (a, b) = (left.at(row).cast::<V>(), right.at(row).cast::<V>());
                    // SAFETY: the caller's contract.
                    unsafe { self.set(to.at(row), inlined!(|i| limb(*a.add(i), *b.add(i)))) };
                }
            },
        );
    }

    /// The addresses of these rows' weights. It also prefetches later cells and weights.
    #[inline(always)]
    fn weights_of(
        &self,
        rows: Parts<usize>,
        transfer: &Transfer,
        weights: &Factors,
    ) -> Parts<*const u8> {
        let spec = self.spec();
        let entries = [weights.address(&spec, rows[0]), weights.address(&spec, rows[1])];
        for part in 0..Self::PARTS {
            transfer.cells.prefetch(rows[part]);
        }
        self.prefetched(entries, transfer.prefetch_distance)
    }

    /// Calls `change` with a copy of each row and with the row itself, and writes the copy back.
    ///
    /// # Safety
    /// The rows must be initialised.
    #[inline(always)]
    unsafe fn update(&self, rows: Rows, count: usize, change: impl Fn(&mut [V], &[V])) {
        V::enter(
            #[inline(always)]
            move || {
                let mut scratch = Scratch::<V, W>::new();
                for row in 0..count {
                    // SAFETY: the caller's contract. The row is read before it is written.
                    unsafe {
                        let source = self.row(rows.at(row));
                        let value = scratch.fill(source.len(), inlined!(|i| source[i]));
                        change(value, source);
                        self.set(rows.at(row), inlined!(|i| value[i]));
                    }
                }
            },
        );
    }
}

// Each `unsafe` block touches only the rows, cells and factors that the caller vouches for.
impl<V: Gather, W: Width, M: Modulus<V, W>> Arithmetic for Vector<V, W, M> {
    #[inline(always)]
    fn spec(&self) -> Spec {
        let len = self.width.limbs();
        Spec {
            lanes: V::COUNT,
            lane_bytes: V::WORD,
            row_bytes: len * size_of::<V>(),
            packed_bytes: if Self::PACKS { self.width.words() } else { len } * size_of::<V>(),
            headroom: self.modulus.headroom(),
            // The multiples of an element of many limbs would not stay in cache.
            multiples: if W::IS_FIXED { len + M::EXTRA_MULTIPLES } else { 0 },
            min_uses: M::MIN_USES,
            max_plain_layers: u32::MAX,
        }
    }

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize) {
        V::enter(
            #[inline(always)]
            move || {
                let (lanes, mut scratch) = (*from.lanes, Scratch::<V, W>::new());
                let from = LaneCells { lanes: &lanes, ..from };
                for row in 0..count {
                    from.prefetch(row);
                    let value = scratch.zeros(self.width.limbs());
                    // SAFETY: the caller's contract.
                    unsafe {
                        limbs::read(self.width, M::BITS, &from, row, value);
                        self.set(to.at(row), inlined!(|i| M::limb(value[i])));
                    }
                }
            },
        );
    }

    unsafe fn store(&self, from: Rows, to: LaneCells, count: usize, is_canonical: bool) {
        V::enter(
            #[inline(always)]
            move || {
                let (lanes, mut scratch) = (*to.lanes, Scratch::<V, W>::new());
                let to = LaneCells { lanes: &lanes, ..to };
                for row in 0..count {
                    to.prefetch(row);
                    // SAFETY: the caller's contract.
                    let source = unsafe { self.row(from.at(row)) };
                    let value = scratch.fill(source.len(), inlined!(|i| source[i]));
                    if is_canonical {
                        for limb in value.iter_mut() {
                            *limb = M::integer(*limb);
                        }
                    } else {
                        self.modulus.canonical_integers(value, source);
                    }
                    // SAFETY: the caller's contract.
                    unsafe { limbs::write(self.width, M::BITS, value, &to, row) };
                }
            },
        );
    }

    unsafe fn load_weighted(&self, transfer: &Transfer) {
        let Some(weights) = transfer.weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.load(transfer.cells, transfer.rows, transfer.count) };
        };
        V::enter(
            #[inline(always)]
            move || {
                let len = self.width.limbs();
                let (from, to) = (transfer.cells, transfer.rows);
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
                let (mut left, mut right) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());

                for [a, b] in Self::bundles(transfer.count) {
                    let entries = self.weights_of([a, b], transfer, &weights);
                    let values = [left.zeros(len), right.zeros(len)];
                    // SAFETY: the caller's contract.
                    unsafe {
                        limbs::read(self.width, M::BITS, &from, a, values[0]);
                        if const { Self::PARTS > 1 } {
                            limbs::read(self.width, M::BITS, &from, b, values[1]);
                        }
                        let limb = inlined!(|i: usize| Bundle::of(inlined!(
                            |part: usize| M::limb(values[part][i])
                        )));
                        let (operand, product) = (first.fill(len, limb), second.zeros(len));
                        self.plain_product(operand, weights.form, entries, product);
                        for i in 0..len {
                            Self::put([to.at(a), to.at(b)], i, product[i]);
                        }
                    }
                }
            },
        );
    }

    unsafe fn store_weighted(&self, transfer: &Transfer) {
        let Some(weights) = transfer.weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.store(transfer.rows, transfer.cells, transfer.count, false) };
        };
        V::enter(
            #[inline(always)]
            move || {
                let len = self.width.limbs();
                let (from, to) = (transfer.rows, transfer.cells);
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
                let (mut copy, mut scratch) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());

                for [a, b] in Self::bundles(transfer.count) {
                    let entries = self.weights_of([a, b], transfer, &weights);
                    // SAFETY: the caller's contract.
                    unsafe {
                        let operand =
                            first.fill(len, inlined!(|i| Self::get([from.at(a), from.at(b)], i)));
                        let product = second.zeros(len);
                        self.plain_product(operand, weights.form, entries, product);
                        let mut write = inlined!(|part: usize, row: usize| {
                            let source = copy.fill(len, inlined!(|i: usize| product[i].part(part)));
                            let value = scratch.fill(len, inlined!(|i: usize| source[i]));
                            self.modulus.canonical_integers(value, source);
                            limbs::write(self.width, M::BITS, value, &to, row);
                        });
                        write(0, a);
                        if const { Self::PARTS > 1 } {
                            write(1, b);
                        }
                    }
                }
            },
        );
    }

    unsafe fn add(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.combine([left, right, to], count, inlined!(|a, b| M::add(a, b))) }
    }

    unsafe fn sub(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.combine([left, right, to], count, inlined!(|a, b| M::sub(a, b))) }
    }

    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize) {
        V::enter(
            #[inline(always)]
            move || {
                let (len, spec, factors) = (self.width.limbs(), self.spec(), *factors);
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());

                for [a, b] in Self::bundles(count) {
                    let entries = [factors.address(&spec, a), factors.address(&spec, b)];
                    // SAFETY: the caller's contract. Both rows are read before either is written.
                    unsafe {
                        let operand =
                            first.fill(len, inlined!(|i| Self::get([from.at(a), from.at(b)], i)));
                        let product = second.zeros(len);
                        self.plain_product(operand, factors.form, entries, product);
                        for i in 0..len {
                            Self::put([to.at(a), to.at(b)], i, product[i]);
                        }
                    }
                }
            },
        );
    }

    unsafe fn square(&self, from: Rows, to: Rows, count: usize) {
        if const { !M::SQUARES } {
            // SAFETY: the caller's contract.
            return unsafe { square_by_products(self, from, to, count) };
        }
        V::enter(
            #[inline(always)]
            move || {
                let len = self.width.limbs();
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());

                for [a, b] in Self::bundles(count) {
                    // SAFETY: the caller's contract. Both rows are read before either is written.
                    unsafe {
                        let reduced =
                            first.fill(len, inlined!(|i| Self::get([from.at(a), from.at(b)], i)));
                        let product = second.zeros(len);
                        self.modulus.square(reduced, product);
                        for i in 0..len {
                            Self::put([to.at(a), to.at(b)], i, product[i]);
                        }
                    }
                }
            },
        );
    }

    unsafe fn butterflies(&self, work: &Butterflies) {
        // SAFETY: the caller's contract.
        unsafe { self.run_butterflies(work) }
    }

    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize) {
        if const { W::IS_FIXED } {
            V::enter(
                #[inline(always)]
                move || {
                    let (len, spec, mut scratch) =
                        (self.width.limbs(), self.spec(), Scratch::<V, W>::new());
                    let mut bundles = Scratch::new();
                    for index in 0..count {
                        let entry = [factors.address(&spec, index); 2];
                        let to = to.wrapping_add(spec.offset(Form::Multiples, index)).cast::<V>();
                        // SAFETY: the caller's contract.
                        unsafe {
                            let bundle = self.factor(factors.form, entry, &mut bundles);
                            let factor = scratch.fill(len, inlined!(|i: usize| bundle[i].part(0)));
                            self.modulus.multiples(
                                factor,
                                inlined!(|i: usize, j: usize, limb| to
                                    .add(i * len + j)
                                    .write(limb)),
                            );
                        }
                    }
                },
            );
        }
    }

    unsafe fn reduce(&self, rows: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe {
            self.update(
                rows,
                count,
                #[inline(always)]
                |a, source| self.modulus.reduce(a, source),
            )
        }
    }

    unsafe fn pack(&self, from: Rows, to: *mut u8, count: usize) {
        V::enter(
            #[inline(always)]
            move || {
                let (bytes, mut scratch) = (self.spec().packed_bytes, Scratch::<V, W>::new());
                for row in 0..count {
                    // SAFETY: the caller's contract.
                    let mut packed = unsafe { self.row(from.at(row)) };
                    if const { Self::PACKS } {
                        let words = scratch.zeros(self.width.words());
                        limbs::join(packed, M::BITS, words);
                        packed = words;
                    }
                    // SAFETY: the caller's contract.
                    unsafe {
                        to.add(row * bytes).copy_from_nonoverlapping(packed.as_ptr().cast(), bytes)
                    };
                }
            },
        );
    }

    unsafe fn make_canonical(&self, rows: Rows, count: usize) {
        let change = inlined!(|a: &mut [V], source: &[V]| {
            self.modulus.canonical_integers(a, source);
            for limb in a {
                *limb = M::limb(*limb);
            }
        });
        // SAFETY: the caller's contract.
        unsafe { self.update(rows, count, change) }
    }
}
