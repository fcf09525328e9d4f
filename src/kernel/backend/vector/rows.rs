//! Rows of several lanes, from a way to multiply and reduce limbs.

use core::marker::PhantomData;

use super::isa::{Bundle, Lanes};
use super::limbs::{self, Scratch, Width, inlined};
use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Direction, Factors, Form, Hints, LaneCells, Passage, Rows, Shape,
};

/// The part of a vector kernel that depends on the modulus. The words *canonical*, *term* and
/// *operand* are those of [`Arithmetic`]. Every slice is one element's limbs.
pub(super) trait Modulus<V: Lanes, W: Width>: Send + Sync + 'static {
    /// The rows that are multiplied side by side.
    type Bundle: Bundle<V>;

    const BITS: u32;
    /// As in [`Shape`].
    const MIN_USES: usize;
    /// The rows that a factor's multiples take, beyond one for each limb.
    const EXTRA_MULTIPLES: usize = 0;

    fn headroom(&self) -> u32;

    /// The limb for an integer below `2^BITS`.
    #[inline(always)]
    fn limb(integer: V) -> V {
        integer
    }

    /// The inverse of `limb`.
    #[inline(always)]
    fn integer(limb: V) -> V {
        limb
    }

    #[inline(always)]
    fn add(a: V, b: V) -> V {
        a.add(b)
    }

    #[inline(always)]
    fn sub(a: V, b: V) -> V {
        a.sub(b)
    }

    /// All bits of `product` are zero on entry.
    fn mul(&self, operand: &[Self::Bundle], factor: &[Self::Bundle], product: &mut [Self::Bundle]);

    /// Congruent to `mul`. `multiple(i, j)` is limb `j` in row `i` of the factor's multiples.
    fn mul_by_multiples(
        &self,
        operand: &[Self::Bundle],
        multiple: impl Fn(usize, usize) -> Self::Bundle,
        product: &mut [Self::Bundle],
    );

    /// Calls `emit` with each `i`, `j` and `multiple(i, j)`. `factor` is scratch space.
    fn multiples(&self, factor: &mut [V], emit: impl FnMut(usize, usize, V));

    /// `source` is `a` in memory, for a limb whose number is only known at run time.
    fn reduce(&self, a: &mut [V], source: &[V]);

    /// Leaves the carried integer limbs of the canonical value.
    fn canonical_integers(&self, a: &mut [V], source: &[V]);
}

pub(super) struct Vector<V, W, M> {
    width: W,
    modulus: M,
    lanes: PhantomData<V>,
}

/// Shorter layers than this are quicker one at a time.
const MIN_JOINED_LAYER: usize = 16;

/// The address of a row or a factor for each part of a bundle.
type Parts<T> = [T; 2];

impl<V: Lanes, W: Width, M: Modulus<V, W>> Vector<V, W, M> {
    const PARTS: usize = <M::Bundle as Bundle<V>>::LEN;

    /// With IFMA a large table's bytes cost more than cutting them into limbs. The kernels that
    /// pack have integer limbs.
    const PACKS: bool = W::IS_FIXED && M::BITS == 52;

    /// Whether layers run two at a time. Wider elements would not stay in registers.
    const JOINS_LAYERS: bool = Self::PACKS && Self::PARTS == 2 && size_of::<W::Array<u8>>() == 5;

    pub fn new(width: W, modulus: M) -> Self {
        Self { width, modulus, lanes: PhantomData }
    }

    /// The first and the last of each bundle among `count` items. An odd one out is taken twice.
    #[inline(always)]
    fn bundles(count: usize) -> impl Iterator<Item = Parts<usize>> {
        (0..count.div_ceil(Self::PARTS)).map(move |bundle| {
            let first = bundle.wrapping_mul(Self::PARTS);
            [first, first.wrapping_add(Self::PARTS - 1).min(count.wrapping_sub(1))]
        })
    }

    /// # Safety
    /// `row` must be an initialised row that is not written while the slice is in use.
    #[inline(always)]
    unsafe fn row<'a>(&self, row: *const u8) -> &'a [V] {
        // SAFETY: the caller's contract.
        unsafe { core::slice::from_raw_parts(row.cast(), self.width.limbs()) }
    }

    /// # Safety
    /// `row` must be a row.
    #[inline(always)]
    unsafe fn set(&self, row: *mut u8, limb: impl Fn(usize) -> V) {
        for i in 0..self.width.limbs() {
            // SAFETY: the caller's contract.
            unsafe { row.cast::<V>().add(i).write(limb(i)) };
        }
    }

    /// Vector `i` from each of the addresses on.
    ///
    /// # Safety
    /// They must be initialised.
    #[inline(always)]
    unsafe fn get(from: Parts<*const u8>, i: usize) -> M::Bundle {
        // SAFETY: the caller's contract.
        Bundle::of(inlined!(|part: usize| unsafe { *from[part].cast::<V>().add(i) }))
    }

    /// As `get`, but each address is one lane's, which goes to all lanes.
    ///
    /// # Safety
    /// As for `get`.
    #[inline(always)]
    unsafe fn get_shared(from: Parts<*const u8>, i: usize) -> M::Bundle {
        // SAFETY: the caller's contract.
        Bundle::of(inlined!(|part: usize| V::splat(unsafe {
            *from[part].cast::<u64>().add(i * V::COUNT)
        })))
    }

    /// Writes limb `i` of each row.
    ///
    /// # Safety
    /// They must be rows.
    #[inline(always)]
    unsafe fn put(to: Parts<*mut u8>, i: usize, limb: M::Bundle) {
        // SAFETY: the caller's contract.
        unsafe {
            to[0].cast::<V>().add(i).write(limb.part(0));
            if const { Self::PARTS > 1 } {
                to[1].cast::<V>().add(i).write(limb.part(1));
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

    /// # Safety
    /// The entries must be factors of this form, and not multiples.
    #[inline(always)]
    unsafe fn plain_product(
        &self,
        operand: &[M::Bundle],
        form: Form,
        entries: Parts<*const u8>,
        product: &mut [M::Bundle],
    ) {
        let mut scratch = Scratch::<_, W>::new();
        // SAFETY: the caller's contract.
        self.modulus.mul(operand, unsafe { self.factor(form, entries, &mut scratch) }, product);
    }

    /// # Safety
    /// As for `plain_product`.
    #[inline(always)]
    unsafe fn factor<'a>(
        &self,
        form: Form,
        entries: Parts<*const u8>,
        scratch: &'a mut Scratch<M::Bundle, W>,
    ) -> &'a [M::Bundle] {
        let (len, count, mut words) =
            (self.width.limbs(), self.width.words(), Scratch::<_, W>::new());
        // SAFETY: each arm reads the entries as their form lays them out.
        unsafe {
            let (whole, shared) =
                (inlined!(|i| Self::get(entries, i)), inlined!(|i| Self::get_shared(entries, i)));
            if const { Self::PACKS } && matches!(form, Form::Packed | Form::SharedPacked) {
                let words = if form == Form::Packed {
                    words.fill(count, whole)
                } else {
                    words.fill(count, shared)
                };
                let factor = scratch.zeros(len);
                limbs::split(words, M::BITS, factor);
                factor
            } else if form == Form::Shared {
                scratch.fill(len, shared)
            } else {
                scratch.fill(len, whole)
            }
        }
    }

    /// `mul` multiplies operands by the factors at those addresses.
    ///
    /// # Safety
    /// As for [`Arithmetic::butterflies`].
    #[inline(always)]
    unsafe fn run(
        &self,
        work: &Butterflies,
        mut hints: Hints,
        mul: impl Fn(&[M::Bundle], Parts<*const u8>, &mut [M::Bundle]),
    ) {
        let (len, mut work) = (self.width.limbs(), *work);
        if const { Self::JOINS_LAYERS } && work.layer_len >= MIN_JOINED_LAYER {
            while work.list.len() >= 2 * work.layer_len {
                // SAFETY: the caller's contract.
                unsafe { self.run_two_layers(&mut work, &mut hints, &mul) };
            }
        }

        let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
        hints.per_product *= Self::PARTS;
        // SAFETY: the list's rows are initialised. A bundle's butterflies are of one layer, so they
        // are the same or have no row in common, and a limb is read in both before it is written.
        unsafe {
            if work.direction == Direction::Forward {
                for indices in Self::bundles(work.list.len()) {
                    let (low, high, factors) = work.addresses(indices);
                    hints.issue();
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
                    hints.issue();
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

    /// Takes the first two layers off the work, and runs them on four rows at a time. That halves the
    /// loads and stores of rows, and the narrower layer's two butterflies share their factor.
    ///
    /// # Safety
    /// As for `run`, and a bundle must have two parts.
    #[inline(always)]
    unsafe fn run_two_layers(
        &self,
        work: &mut Butterflies,
        hints: &mut Hints,
        mul: &impl Fn(&[M::Bundle], Parts<*const u8>, &mut [M::Bundle]),
    ) {
        let (len, layer_len) = (self.width.limbs(), work.layer_len);
        let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
        let (mut third, mut fourth) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
        let pair = inlined!(|a: V, b: V| -> M::Bundle {
            Bundle::of(inlined!(|part: usize| [a, b][part]))
        });
        let mut taken = hints.take(2 * layer_len);
        taken.per_product *= 2;
        // SAFETY: a step's four rows are initialised and distinct.
        unsafe {
            if work.direction == Direction::Forward {
                for step in 0..layer_len / 2 {
                    let ([a, b, c, d], narrow, wide) =
                        work.quad(step, work.distance, [0, layer_len]);
                    taken.issue();
                    let (operand, products) =
                        (first.fill(len, inlined!(|i| Self::get([b, d], i))), second.zeros(len));
                    (*mul)(operand, [narrow; 2], products);
                    taken.issue();
                    let operand = third.fill(
                        len,
                        inlined!(|i: usize| {
                            let (u, v) = (*c.cast::<V>().add(i), products[i].part(1));
                            pair(M::add(u, v), M::sub(u, v))
                        }),
                    );
                    let product = fourth.zeros(len);
                    (*mul)(operand, wide, product);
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
                    let ([a, b, c, d], narrow, wide) =
                        work.quad(step, work.distance / 2, [layer_len, 0]);
                    taken.issue();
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
                    (*mul)(operand, wide, products);
                    taken.issue();
                    let operand = third.fill(
                        len,
                        inlined!(|i: usize| {
                            let (u, v) = (products[i].part(0), products[i].part(1));
                            c.cast::<V>().add(i).write(M::add(u, v));
                            pair(*b.cast::<V>().add(i), M::sub(u, v))
                        }),
                    );
                    let product = fourth.zeros(len);
                    (*mul)(operand, [narrow; 2], product);
                    for i in 0..len {
                        Self::put([b, d], i, product[i]);
                    }
                }
                work.distance /= 4;
            }
        }
        work.list = &work.list[2 * layer_len..];
    }

    /// Prefetches for these rows of a passage, and returns where their weights lie.
    #[inline(always)]
    fn approach(
        &self,
        passage: &Passage,
        weights: &Factors,
        rows: Parts<usize>,
    ) -> Parts<*const u8> {
        let shape = self.shape();
        let entries = [weights.address(&shape, rows[0]), weights.address(&shape, rows[1])];
        for part in 0..Self::PARTS {
            passage.prefetch_cells(rows[part]);
            passage.prefetch_weight(entries[part], shape.packed_bytes);
        }
        entries
    }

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
impl<V: Lanes, W: Width, M: Modulus<V, W>> Arithmetic for Vector<V, W, M> {
    #[inline(always)]
    fn shape(&self) -> Shape {
        let len = self.width.limbs();
        Shape {
            lanes: V::COUNT,
            row_bytes: len * size_of::<V>(),
            packed_bytes: if Self::PACKS { self.width.words() } else { len } * size_of::<V>(),
            headroom: self.modulus.headroom(),
            // Those of a wide element would not stay in cache.
            multiples: if W::IS_FIXED { len + M::EXTRA_MULTIPLES } else { 0 },
            min_uses: M::MIN_USES,
        }
    }

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize) {
        V::enter(
            #[inline(always)]
            move || {
                let (lanes, mut scratch) = (*from.lanes, Scratch::<V, W>::new());
                let from = LaneCells { lanes: &lanes, ..from };
                for row in 0..count {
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

    unsafe fn load_weighted(&self, passage: &Passage) {
        let Some(weights) = passage.weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.load(passage.cells, passage.rows, passage.count) };
        };
        V::enter(
            #[inline(always)]
            move || {
                let (len, lanes, mut hints) =
                    (self.width.limbs(), *passage.cells.lanes, passage.hints);
                let (from, to) = (LaneCells { lanes: &lanes, ..passage.cells }, passage.rows);
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
                let (mut left, mut right) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());
                hints.per_product *= Self::PARTS;
                for [a, b] in Self::bundles(passage.count) {
                    hints.issue();
                    let entries = self.approach(passage, &weights, [a, b]);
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

    unsafe fn store_weighted(&self, passage: &Passage) {
        let Some(weights) = passage.weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.store(passage.rows, passage.cells, passage.count, false) };
        };
        V::enter(
            #[inline(always)]
            move || {
                let (len, lanes, mut hints) =
                    (self.width.limbs(), *passage.cells.lanes, passage.hints);
                let (from, to) = (passage.rows, LaneCells { lanes: &lanes, ..passage.cells });
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
                let (mut copy, mut scratch) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());
                hints.per_product *= Self::PARTS;
                for [a, b] in Self::bundles(passage.count) {
                    hints.issue();
                    let entries = self.approach(passage, &weights, [a, b]);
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

    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize, hints: &Hints) {
        V::enter(
            #[inline(always)]
            move || {
                let (len, shape, factors, mut hints) =
                    (self.width.limbs(), self.shape(), *factors, *hints);
                let (mut first, mut second) = (Scratch::<_, W>::new(), Scratch::<_, W>::new());
                hints.per_product *= Self::PARTS;
                for [a, b] in Self::bundles(count) {
                    hints.issue();
                    let entries = [factors.address(&shape, a), factors.address(&shape, b)];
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

    unsafe fn butterflies(&self, work: &Butterflies, hints: &Hints) {
        macro_rules! run {
            (|$operand:ident, $entries:ident, $product:ident| $mul:expr) => {
                V::enter(
                    #[inline(always)]
                    move || {
                        self.run(
                            work,
                            *hints,
                            #[inline(always)]
                            |$operand, $entries, $product| $mul,
                        )
                    },
                )
            };
        }
        let form = work.form;
        // SAFETY: the caller's contract. Each arm reads the entries as their form lays them out.
        unsafe {
            if const { W::IS_FIXED } && form == Form::Multiples {
                run!(|operand, entries, product| {
                    let multiple =
                        inlined!(|i: usize, j: usize| Self::get(entries, i * operand.len() + j));
                    self.modulus.mul_by_multiples(operand, multiple, product);
                });
            } else if const { W::IS_FIXED } && form == Form::SharedMultiples {
                run!(|operand, entries, product| {
                    let multiple = inlined!(|i: usize, j: usize| Self::get_shared(
                        entries,
                        i * operand.len() + j
                    ));
                    self.modulus.mul_by_multiples(operand, multiple, product);
                });
            } else {
                run!(
                    |operand, entries, product| self.plain_product(operand, form, entries, product)
                );
            }
        }
    }

    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize) {
        if const { W::IS_FIXED } {
            V::enter(
                #[inline(always)]
                move || {
                    let (len, shape, mut scratch) =
                        (self.width.limbs(), self.shape(), Scratch::<V, W>::new());
                    let mut bundles = Scratch::new();
                    for index in 0..count {
                        let entry = [factors.address(&shape, index); 2];
                        let to = to.wrapping_add(shape.offset(Form::Multiples, index)).cast::<V>();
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
                let (bytes, mut scratch) = (self.shape().packed_bytes, Scratch::<V, W>::new());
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
