//! [`Arithmetic`] on rows of short limbs.
//!
//! The products and the conversions are called, not inlined. Each is long enough to hide the
//! call, and a WebAssembly module is downloaded with every width's kernel in it.

use super::montgomery::Montgomery;
use super::unroll::{collect, each};
use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Direction, Factors, Form, LaneCells, Rows, Spec, Transfer,
};
use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::simd::LimbLanes;

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    /// Whether a table's entry is one lane of a row, and not all of it.
    #[inline(always)]
    fn is_shared(form: Form) -> bool {
        V::COUNT > 1 && matches!(form, Form::Shared | Form::SharedMultiples)
    }

    /// A factor as a row: the entry itself, or a copy of it in every lane of `room`.
    ///
    /// # Safety
    /// The entry must be of this form, which holds no multiples.
    #[inline(always)]
    unsafe fn factor(&self, form: Form, entry: *const u8, room: &mut Scratch<V, W>) -> *const V {
        if !Self::is_shared(form) {
            return entry.cast();
        }
        // SAFETY: the caller's contract.
        let limb = inlined!(|i| unsafe { Self::limb_of::<true>(entry, i) });
        collect(self.width, room, limb).as_ptr()
    }

    /// # Safety
    /// `from` and `to` must be rows, and the factors have this index.
    #[inline(always)]
    unsafe fn mul_by_entry(&self, from: *const V, factors: &Factors, index: usize, to: *mut V) {
        let (entry, mut room) = (factors.address(&self.spec(), index), Scratch::new());
        // SAFETY: the caller's contract.
        unsafe { self.mul_rows(from, self.factor(factors.form, entry, &mut room), to) }
    }

    /// # Safety
    /// As for [`Arithmetic::add`].
    #[inline(always)]
    unsafe fn combine(&self, [left, right, to]: [Rows; 3], count: usize, limb: impl Fn(V, V) -> V) {
        for row in 0..count {
            let (a, b) = (left.at(row).cast::<V>(), right.at(row).cast::<V>());
            let to = to.at(row).cast::<V>();
            // SAFETY: the caller's contract.
            let step = inlined!(|i| unsafe { to.add(i).write(limb(*a.add(i), *b.add(i))) });
            each::<W>(0..self.width.limbs(), step);
        }
    }

    /// Calls `butterfly` with the low row, the high row and the factor of each in the list.
    #[inline(always)]
    fn each_butterfly(&work: &Butterflies, mut butterfly: impl FnMut(*mut V, *mut V, *const u8)) {
        for index in 0..work.list.len() {
            // SAFETY: the index is in the list.
            let ([low, _], [high, _], [entry, _]) = unsafe { work.addresses([index; 2]) };
            butterfly(low.cast(), high.cast(), entry);
        }
    }

    /// Writes limb `i` of `low + v` to `low`, and returns that of `low − v`.
    ///
    /// # Safety
    /// `low` must be an initialised row.
    #[inline(always)]
    unsafe fn add_and_subtract(low: *mut V, i: usize, v: V) -> V {
        // SAFETY: the caller's contract.
        unsafe {
            let u = *low.add(i);
            low.add(i).write(u.add(v));
            u.sub(v)
        }
    }

    /// # Safety
    /// As for [`Arithmetic::butterflies`], with factors that are not multiples.
    #[inline(always)]
    unsafe fn plain_butterflies(&self, work: &Butterflies) {
        let (len, mut room, mut scratch) =
            (self.width.limbs(), Scratch::new(), Scratch::<V, W>::new());
        let product = scratch.as_mut_ptr();
        // SAFETY: the caller's contract.
        let butterfly = inlined!(|low: *mut V, high: *mut V, entry| unsafe {
            let factor = self.factor(work.form, entry, &mut room);
            let mix = inlined!(|v: *const V| {
                let step =
                    inlined!(|i| high.add(i).write(Self::add_and_subtract(low, i, *v.add(i))));
                each::<W>(0..len, step);
            });
            if work.direction == Direction::Forward {
                self.mul_rows(high, factor, product);
                mix(product);
            } else {
                mix(high);
                self.mul_rows(high, factor, high);
            }
        });
        Self::each_butterfly(work, butterfly);
    }

    /// One butterfly whose twiddle is given as multiples: of one lane if `SHARED`.
    ///
    /// Within a loop, V8 would compute an address for each limb of the multiples beforehand, and
    /// spill them all.
    ///
    /// # Safety
    /// The rows must be distinct operands, and their sums operands too.
    #[inline(never)]
    unsafe fn butterfly_by_multiples<const SHARED: bool, const FORWARD: bool>(
        &self,
        low: *mut V,
        high: *mut V,
        entry: *const u8,
    ) {
        let mut room = Scratch::new();
        // SAFETY: the caller's contract. The high row is read in full before it is written.
        unsafe {
            let mixed = inlined!(|i, v| Self::add_and_subtract(low, i, v));
            if const { FORWARD } {
                let operand = collect(self.width, &mut room, inlined!(|i| *high.add(i)));
                let emit = inlined!(|i, limb| high.add(i).write(mixed(i, limb)));
                self.mul_by_multiples::<SHARED>(operand, entry, emit);
            } else {
                let operand = collect(self.width, &mut room, inlined!(|i| mixed(i, *high.add(i))));
                let emit = inlined!(|i, limb| high.add(i).write(limb));
                self.mul_by_multiples::<SHARED>(operand, entry, emit);
            }
        }
    }

    /// # Safety
    /// As for [`Arithmetic::butterflies`], with multiples: of one lane if `SHARED`.
    #[inline(always)]
    unsafe fn butterflies_by_multiples<const SHARED: bool>(&self, work: &Butterflies) {
        // SAFETY: the caller's contract.
        Self::each_butterfly(work, |low, high, entry| unsafe {
            match work.direction {
                Direction::Forward => self.butterfly_by_multiples::<SHARED, true>(low, high, entry),
                Direction::Inverse => {
                    self.butterfly_by_multiples::<SHARED, false>(low, high, entry)
                }
            }
        });
    }
}

// Each `unsafe` block touches only the rows, cells and factors that the caller vouches for.
impl<V: LimbLanes, W: Width> Arithmetic for Montgomery<V, W> {
    #[inline(always)]
    fn spec(&self) -> Spec {
        let row_bytes = self.width.limbs() * size_of::<V>();
        Spec {
            lanes: V::COUNT,
            lane_bytes: V::WORD,
            row_bytes,
            packed_bytes: row_bytes,
            headroom: Self::HEADROOM,
            // The multiples of an element of many limbs would not stay in cache.
            multiples: if W::IS_FIXED { self.multiples_stride() } else { 0 },
            min_uses: 4,
            // Multiples halve the cost of a product.
            max_plain_layers: if W::IS_FIXED { 3 } else { u32::MAX },
        }
    }

    #[inline(never)]
    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.read_cells(&from, row, to.at(row).cast()) };
        }
    }

    #[inline(never)]
    unsafe fn store(&self, from: Rows, to: LaneCells, count: usize, _is_canonical: bool) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.write_cells(from.at(row).cast(), &to, row) };
        }
    }

    unsafe fn load_weighted(&self, &Transfer { cells, rows, count, weights, .. }: &Transfer) {
        // SAFETY: the caller's contract.
        unsafe {
            self.load(cells, rows, count);
            if let Some(weights) = weights {
                self.mul(rows, &weights, rows, count);
            }
        }
    }

    unsafe fn store_weighted(&self, &Transfer { cells, rows, count, weights, .. }: &Transfer) {
        let Some(weights) = weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.store(rows, cells, count, false) };
        };
        let mut scratch = Scratch::<V, W>::new();
        let product = scratch.as_mut_ptr();
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe {
                self.mul_by_entry(rows.at(row).cast(), &weights, row, product);
                self.write_cells(product, &cells, row);
            }
        }
    }

    unsafe fn add(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.combine([left, right, to], count, V::add) }
    }

    unsafe fn sub(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.combine([left, right, to], count, V::sub) }
    }

    #[inline(never)]
    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.mul_by_entry(from.at(row).cast(), factors, row, to.at(row).cast()) };
        }
    }

    unsafe fn square(&self, from: Rows, to: Rows, count: usize) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.mul_rows(from.at(row).cast(), from.at(row).cast(), to.at(row).cast()) };
        }
    }

    unsafe fn butterflies(&self, work: &Butterflies) {
        let has_multiples = matches!(work.form, Form::Multiples | Form::SharedMultiples);
        // SAFETY: the caller's contract. Each arm reads the entries as their form lays them out.
        unsafe {
            if const { W::IS_FIXED && V::COUNT > 1 } && work.form == Form::SharedMultiples {
                self.butterflies_by_multiples::<true>(work);
            } else if const { W::IS_FIXED } && has_multiples {
                self.butterflies_by_multiples::<false>(work);
            } else {
                self.plain_butterflies(work);
            }
        }
    }

    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize) {
        if const { W::IS_FIXED } {
            let (spec, mut room) = (self.spec(), Scratch::new());
            for index in 0..count {
                // SAFETY: the caller's contract.
                unsafe {
                    let factor =
                        self.factor(factors.form, factors.address(&spec, index), &mut room);
                    self.write_multiples(
                        factor,
                        to.add(spec.offset(Form::Multiples, index)).cast(),
                    );
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn reduce(&self, rows: Rows, count: usize) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.reduce_row(rows.at(row).cast()) };
        }
    }

    // The default copies with `memory.copy`, which is slow for so few bytes.
    unsafe fn pack(&self, from: Rows, to: *mut u8, count: usize) {
        let to = Rows { first: to, step: self.spec().row_bytes };
        // SAFETY: the caller's contract.
        unsafe { self.combine([from, from, to], count, |limb, _| limb) }
    }

    // `store` makes its values canonical itself, and a factor need only be within `±p`.
    unsafe fn make_canonical(&self, rows: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.reduce(rows, count) }
    }
}
