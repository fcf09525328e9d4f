//! [`Arithmetic`] on rows of short limbs.
//!
//! The general product and the conversions are called, not inlined. Each is long enough to hide the
//! call, and a WebAssembly module is downloaded with every width's kernel in it.

use super::montgomery::Montgomery;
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
        room.fill(self.width.limbs(), limb).as_ptr()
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
            let [a, b, to] = [left.at(row), right.at(row), to.at(row)].map(<*mut u8>::cast::<V>);
            for i in 0..self.width.limbs() {
                // SAFETY: the caller's contract.
                unsafe { to.add(i).write(limb(*a.add(i), *b.add(i))) };
            }
        }
    }

    /// Calls `butterfly` with the low row, the high row and the factor of each in the list.
    #[inline(always)]
    fn each_butterfly(work: &Butterflies, mut butterfly: impl FnMut(*mut V, *mut V, *const u8)) {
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
        let product = scratch.zeros(len).as_mut_ptr();
        // SAFETY: the caller's contract.
        Self::each_butterfly(work, |low, high, entry| unsafe {
            let factor = self.factor(work.form, entry, &mut room);
            if work.direction == Direction::Forward {
                self.mul_rows(high, factor, product);
                for i in 0..len {
                    high.add(i).write(Self::add_and_subtract(low, i, *product.add(i)));
                }
            } else {
                for i in 0..len {
                    high.add(i).write(Self::add_and_subtract(low, i, *high.add(i)));
                }
                self.mul_rows(high, factor, high);
            }
        });
    }

    /// # Safety
    /// As for [`Arithmetic::butterflies`], with multiples: of one lane if `SHARED`.
    #[inline(never)]
    unsafe fn butterflies_by_multiples<const SHARED: bool, const FORWARD: bool>(
        &self,
        &work: &Butterflies,
    ) {
        let (len, mut scratch) = (self.width.limbs(), Scratch::<V, W>::new());
        Self::each_butterfly(
            &work,
            #[inline(always)]
            // SAFETY: the caller's contract. The high row is read in full before it is written.
            |low, high, entry| unsafe {
                let if_due = inlined!(|is_due: bool, i: usize, v: V| match is_due {
                    true => Self::add_and_subtract(low, i, v),
                    false => v,
                });
                let operand = scratch.fill(len, inlined!(|i| if_due(!FORWARD, i, *high.add(i))));
                let emit = inlined!(|i: usize, limb| high.add(i).write(if_due(FORWARD, i, limb)));
                self.mul_by_multiples::<SHARED>(operand, entry, emit);
            },
        );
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
        }
    }

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize) {
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { self.read_cells(&from, row, to.at(row).cast()) };
        }
    }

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
        let product = scratch.zeros(self.width.limbs()).as_mut_ptr();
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
        let is_forward = work.direction == Direction::Forward;
        // SAFETY: the caller's contract. Each arm reads the entries as their form lays them out.
        unsafe {
            if const { W::IS_FIXED && V::COUNT > 1 } && work.form == Form::SharedMultiples {
                match is_forward {
                    true => self.butterflies_by_multiples::<true, true>(work),
                    false => self.butterflies_by_multiples::<true, false>(work),
                }
            } else if const { W::IS_FIXED } && has_multiples {
                match is_forward {
                    true => self.butterflies_by_multiples::<false, true>(work),
                    false => self.butterflies_by_multiples::<false, false>(work),
                }
            } else {
                self.plain_butterflies(work);
            }
        }
    }

    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize) {
        if const { W::IS_FIXED } {
            let (spec, mut room, mut copy) = (self.spec(), Scratch::new(), Scratch::<V, W>::new());
            for index in 0..count {
                // SAFETY: the caller's contract.
                unsafe {
                    let row = self.factor(factors.form, factors.address(&spec, index), &mut room);
                    let factor = copy.fill(self.width.limbs(), inlined!(|i| *row.add(i)));
                    self.write_multiples(
                        factor,
                        to.add(spec.offset(Form::Multiples, index)).cast(),
                    );
                }
            }
        }
    }

    unsafe fn reduce(&self, rows: Rows, count: usize) {
        let (len, mut scratch) = (self.width.limbs(), Scratch::<V, W>::new());
        for row in 0..count {
            let (row, reduced) = (rows.at(row).cast::<V>(), scratch.zeros(len));
            // SAFETY: the caller's contract. The row is read before it is written.
            unsafe {
                self.reduce_to(core::slice::from_raw_parts(row, len), reduced);
                row.copy_from_nonoverlapping(reduced.as_ptr(), len);
            }
        }
    }

    // `store` makes its values canonical itself, and a factor need only be within `±p`.
    unsafe fn make_canonical(&self, rows: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { self.reduce(rows, count) }
    }
}
