//! What a backend supplies: field arithmetic on a few rows at a time.
//!
//! The passes, the tables and the interpreter see a backend only through [`Arithmetic`], so they
//! are compiled once, and a backend adds a handful of short loops.

mod butterflies;
mod cells;
mod factors;
mod rows;

pub(super) use butterflies::{Butterflies, Butterfly, Direction};
pub(super) use cells::{CacheLines, LaneCells, Prefetch};
pub(super) use factors::{Factors, Form, prefetch_entry};
pub(super) use rows::{Buffer, Rows, Spec};

pub(super) use super::simd::MAX_LANES;

/// `count` rows to load from a matrix, or to store to it.
pub(super) struct Transfer<'a> {
    pub cells: LaneCells<'a>,
    pub rows: Rows,
    pub count: usize,
    /// One factor for each row, in any [`Form`] but the two that hold multiples.
    pub weights: Option<Factors>,
    /// How many bytes ahead in their table the weights are prefetched, or 0 if they are in cache.
    pub prefetch_distance: usize,
}

/// Lazily reduced arithmetic modulo `p`.
///
/// A *row* holds one element in each lane. Sums and differences skip their reduction, so the caller
/// must keep count of how large a row may have grown:
///
/// | a row is | if it is |
/// |---|---|
/// | *canonical* | the integer in `[0, p)`, in the backend's limbs |
/// | *reduced*, or of *magnitude* 1 | canonical, a product, or what `reduce` leaves |
/// | of magnitude `m + n` | the sum or difference of rows of magnitudes `m` and `n` |
/// | an *operand* | of magnitude at most [`Spec::headroom`] |
///
/// Every row that a method reads must be an operand, and so must every sum that it forms.
///
/// A product may come out as `a·b·drift`, for a constant of the backend's choosing, such as `1/R`
/// in Montgomery's method. The kernel measures the drift, and cancels it in every table and
/// program.
///
/// # Safety
/// In every method, the rows and factors that it names must lie in [`Buffer`]s at multiples of
/// their alignment, and be initialised if it reads them. A row that it writes may be the very row
/// that it computes it from, and overlaps no other. Cells must be of the backend's field type.
pub(super) trait Arithmetic: Send + Sync + 'static {
    fn spec(&self) -> Spec;

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize);

    /// Stores the canonical values. If `is_canonical`, the rows must be so already.
    unsafe fn store(&self, from: Rows, to: LaneCells, count: usize, is_canonical: bool);

    /// `load`, and then `mul` if there are weights.
    unsafe fn load_weighted(&self, transfer: &Transfer);

    /// `mul` if there are weights, and then `store`. The rows stay as they are.
    unsafe fn store_weighted(&self, transfer: &Transfer);

    unsafe fn add(&self, left: Rows, right: Rows, to: Rows, count: usize);

    unsafe fn sub(&self, left: Rows, right: Rows, to: Rows, count: usize);

    /// `to[i] = from[i]·factors[i]`. The factors' form must not be one that holds multiples.
    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize);

    /// `to[i] = from[i]²`. The rows of `from` must be contiguous and reduced, and may be made
    /// canonical on the way.
    unsafe fn square(&self, from: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { square_by_products(self, from, to, count) }
    }

    /// The twiddles may be given as multiples only if [`Spec::multiples`] is not 0.
    unsafe fn butterflies(&self, work: &Butterflies);

    /// Writes the *multiples* of each factor `t`: the rows `t·B^i mod p`, for limbs of base `B`.
    /// With them a product is
    ///
    /// ```text
    /// a·t ≡ Σ a_i·(t·B^i mod p),  for the limbs a_i of a
    /// ```
    ///
    /// That sum is one limb longer than `p`, where a plain product is twice as long, so little of
    /// it is left to reduce.
    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize);

    /// Brings each row back to magnitude 1.
    unsafe fn reduce(&self, rows: Rows, count: usize);

    /// Makes each row fit to be a factor, and to be stored as canonical. A backend whose products
    /// and stores accept more than canonical rows may stop short of that.
    unsafe fn make_canonical(&self, rows: Rows, count: usize);

    /// Writes canonical rows one after the other, in [`Spec::packed_bytes`] each.
    unsafe fn pack(&self, from: Rows, to: *mut u8, count: usize) {
        let bytes = self.spec().row_bytes;
        for row in 0..count {
            // SAFETY: the caller's contract.
            unsafe { to.add(row * bytes).copy_from_nonoverlapping(from.at(row), bytes) };
        }
    }
}

/// # Safety
/// As for [`Arithmetic::square`].
pub(super) unsafe fn square_by_products(
    a: &(impl Arithmetic + ?Sized),
    from: Rows,
    to: Rows,
    count: usize,
) {
    // SAFETY: the caller's contract.
    unsafe {
        a.make_canonical(from, count);
        a.mul(from, &Factors { form: Form::Rows, base: from.first, first: 0, step: 1 }, to, count);
    }
}
