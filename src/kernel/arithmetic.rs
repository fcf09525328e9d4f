//! What a backend supplies: field arithmetic on a few rows at a time.
//!
//! The passes, the tables and the interpreter see a backend only through [`Arithmetic`], so they
//! are compiled once, and a backend adds a handful of short loops.

use core::mem::MaybeUninit;

use crate::Error;
use crate::memory::{CACHE_LINE, prefetch, with_capacity};

/// The most lanes any backend has.
pub(super) const MAX_LANES: usize = 8;

/// A backend's sizes and limits.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The elements in a row: a power of two. Several lanes lie a word apart.
    pub lanes: usize,
    pub row_bytes: usize,
    /// What [`Arithmetic::pack`] makes of a row. If that is no less, the row stays as it is.
    pub packed_bytes: usize,
    /// The most terms that an operand may sum: from 4 up.
    pub headroom: u32,
    /// The rows that a factor's multiples take, or 0 if the backend has no use for them.
    pub multiples: usize,
    /// A factor that is used this often repays the computing of its multiples.
    pub min_uses: usize,
}

impl Shape {
    /// Where an entry lies, in bytes from the first.
    #[inline(always)]
    pub fn offset(&self, form: Form, entry: usize) -> usize {
        let shared = |bytes| {
            (entry >> self.lanes.ilog2()) * bytes + (entry & (self.lanes - 1)) * size_of::<u64>()
        };
        match form {
            Form::Rows => entry * self.row_bytes,
            Form::Shared => shared(self.row_bytes),
            Form::Packed => entry * self.packed_bytes,
            Form::SharedPacked => shared(self.packed_bytes),
            Form::Multiples => entry * self.multiples * self.row_bytes,
            Form::SharedMultiples => shared(self.multiples * self.row_bytes),
        }
    }
}

/// Evenly spaced rows in a [`Buffer`]. A step of 0 repeats one row.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub first: *mut u8,
    pub step: usize,
}

impl Rows {
    #[inline(always)]
    pub fn at(self, row: usize) -> *mut u8 {
        self.first.wrapping_add(row.wrapping_mul(self.step))
    }

    #[inline(always)]
    pub fn skip(self, rows: usize) -> Self {
        Self { first: self.at(rows), ..self }
    }

    #[inline(always)]
    pub fn every(self, rows: usize) -> Self {
        Self { step: self.step * rows, ..self }
    }
}

/// Cells of a matrix: lane `l` of row `r` is at `lanes[l] + r·step`. Lanes may repeat a cell.
#[derive(Clone, Copy)]
pub(super) struct LaneCells<'a> {
    pub lanes: &'a [*mut u8; MAX_LANES],
    /// Added to every address.
    pub offset: isize,
    pub step: isize,
    pub ahead: Ahead<'a>,
}

impl<'a> LaneCells<'a> {
    pub fn new(lanes: &'a [*mut u8; MAX_LANES], step: isize) -> Self {
        Self { lanes, offset: 0, step, ahead: Ahead::default() }
    }

    /// No cells, for one who only prefetches.
    pub const NONE: Self = Self {
        lanes: &[core::ptr::null_mut(); MAX_LANES],
        offset: 0,
        step: 0,
        ahead: Ahead { lines: &[], offset: 0 },
    };

    /// What is added to the prefetched addresses in this row.
    #[inline(always)]
    fn ahead_at(&self, row: usize) -> isize {
        self.ahead.offset.wrapping_add((row as isize).wrapping_mul(self.step))
    }

    /// Moves the prefetching on by this many rows.
    #[inline(always)]
    pub fn look_further(&mut self, rows: usize) {
        self.ahead.offset = self.ahead_at(rows);
    }

    /// [`prefetch`](Self::prefetch) for one lane, whose cell has no more than two ends.
    #[inline(always)]
    pub fn prefetch_ends(&self, row: usize) {
        if let [[first, .., last], ..] = self.ahead.lines {
            let offset = self.ahead_at(row);
            prefetch(first.wrapping_offset(offset));
            prefetch(last.wrapping_offset(offset));
        }
    }

    /// Asks for what goes with this row.
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        let offset = self.ahead_at(row);
        for lines in self.ahead.lines {
            lines.iter().for_each(|line| prefetch(line.wrapping_offset(offset)));
        }
    }

    #[inline(always)]
    pub fn at(&self, row: usize, lane: usize) -> *mut u8 {
        let offset = self.offset.wrapping_add((row as isize).wrapping_mul(self.step));
        self.lanes[lane].wrapping_offset(offset)
    }
}

/// How canonical factors are stored. Factor `i` is *entry* `first + i·step`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// An entry is a row.
    Rows,
    /// An entry is one lane of a row, and serves all lanes.
    Shared,
    /// An entry is what [`Arithmetic::pack`] wrote, for a shape where that is less than a row.
    Packed,
    /// An entry is one lane of that, and serves all lanes.
    SharedPacked,
    /// An entry is the rows that [`Arithmetic::fill_multiples`] wrote.
    Multiples,
    /// An entry is one lane of such rows, and serves all lanes.
    SharedMultiples,
}

#[derive(Clone, Copy)]
pub(super) struct Factors {
    pub form: Form,
    pub base: *const u8,
    pub first: usize,
    pub step: usize,
}

impl Factors {
    /// The same factor for every row.
    pub fn constant(row: *const u8) -> Self {
        Self { form: Form::Rows, base: row, first: 0, step: 0 }
    }

    #[inline(always)]
    pub fn entry(&self, index: usize) -> usize {
        self.first.wrapping_add(index.wrapping_mul(self.step))
    }

    #[inline(always)]
    pub fn address(&self, shape: &Shape, index: usize) -> *const u8 {
        self.base.wrapping_add(shape.offset(self.form, self.entry(index)))
    }

    #[inline(always)]
    pub fn skip(self, factors: usize) -> Self {
        Self { first: self.entry(factors), ..self }
    }

    /// Copies a group's shared twiddles, of which the first is unused, to one lane each. A vector's
    /// work then makes the multiples of several.
    ///
    /// # Safety
    /// The form must be `Shared` or `SharedPacked`, and factors 1 to `count − 1` initialised: one at
    /// least. `to` must lie in a [`Buffer`], with room for the whole rows that `count` lanes take.
    #[inline(always)]
    pub unsafe fn side_by_side(&self, shape: &Shape, count: usize, to: *mut u8) -> Self {
        let (form, bytes) = match self.form {
            Form::Shared => (Form::Rows, shape.row_bytes),
            _ => (Form::Packed, shape.packed_bytes),
        };
        let vector = shape.lanes * size_of::<u64>();
        for index in 0..count.max(shape.lanes) {
            let from = self.address(shape, index.clamp(1, count - 1));
            let to = to.wrapping_add(shape.offset(self.form, index));
            let mut word = 0;
            while word < bytes {
                // SAFETY: the caller's contract.
                unsafe { to.add(word).cast::<u64>().write(from.add(word).cast::<u64>().read()) };
                word += vector;
            }
        }
        Self { form, base: to, first: 0, step: 1 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// `(u, v) → (u + v, (u − v)·t)`
    Inverse,
    /// `(u, v) → (u + t·v, u − t·v)`
    Forward,
}

/// Where a butterfly's rows and factor lie, in bytes from the first row and from the first entry.
#[derive(Clone, Copy)]
pub(super) struct Butterfly {
    pub low: u32,
    pub high: u32,
    pub factor: u32,
}

impl Butterfly {
    /// This pair of the layer that joins rows `distance` apart.
    #[inline(always)]
    pub fn of(
        shape: &Shape,
        pair: usize,
        distance: usize,
        row_step: usize,
        twiddles: &Factors,
    ) -> Self {
        let j = pair & (distance - 1);
        let low = (2 * pair - j) * row_step;
        // A tile, and a table's part for it, take a few mebibytes at most.
        Self {
            low: low as u32,
            high: (low + distance * row_step) as u32,
            factor: shape.offset(twiddles.form, (distance + j) * twiddles.step) as u32,
        }
    }
}

/// Whole layers of butterflies, to run in order. A layer has an even number, or is the only one.
#[derive(Clone, Copy)]
pub(super) struct Butterflies<'a> {
    pub direction: Direction,
    /// Each layer in the order of [`Butterfly::of`].
    pub list: &'a [Butterfly],
    /// The butterflies in a layer.
    pub layer_len: usize,
    /// That of the first layer. It doubles from layer to layer going forward, and else halves.
    pub distance: usize,
    pub rows: *mut u8,
    pub form: Form,
    pub factors: *const u8,
    /// Unless this is 0, what lies this many bytes after each plain factor is asked for.
    pub lead: usize,
    /// Cells of a later tile. A backend may ask for a row of them with every four butterflies.
    pub later: LaneCells<'a>,
}

impl Butterflies<'_> {
    /// The four rows, `distance` apart, that this step of two layers joins, then the narrower
    /// layer's factor and the wider one's two. The layers begin at these places in the list.
    ///
    /// # Safety
    /// The list must hold both layers, and the step be less than half a layer's length. `distance`
    /// must be the narrower layer's, so that twice it divides that length.
    #[inline(always)]
    pub unsafe fn quad(
        &self,
        step: usize,
        distance: usize,
        [narrow, wide]: [usize; 2],
    ) -> ([*mut u8; 4], *const u8, [*const u8; 2]) {
        let pair = 2 * step - (step & (distance - 1));
        // SAFETY: a layer is whole blocks of `2·distance` pairs, so both pairs lie within it.
        unsafe {
            let ([a, b], [c, d], factors) = self.addresses([wide + pair, wide + pair + distance]);
            ([a, b, c, d], self.addresses([narrow + pair; 2]).2[0], factors)
        }
    }

    /// The low rows, high rows and factors of two butterflies.
    ///
    /// # Safety
    /// Both must be in the list.
    #[inline(always)]
    pub unsafe fn addresses(
        &self,
        [a, b]: [usize; 2],
    ) -> ([*mut u8; 2], [*mut u8; 2], [*const u8; 2]) {
        // SAFETY: the caller's contract.
        let (a, b) = unsafe { (*self.list.get_unchecked(a), *self.list.get_unchecked(b)) };
        let row = |offset: u32| self.rows.wrapping_add(offset as usize);
        let factor = |offset: u32| self.factors.wrapping_add(offset as usize);
        ([row(a.low), row(b.low)], [row(a.high), row(b.high)], [factor(a.factor), factor(b.factor)])
    }
}

/// Asks for the `bytes` that lie `lead` after a table's entry, unless `lead` is 0.
#[inline(always)]
pub(super) fn prefetch_entry(entry: *const u8, lead: usize, bytes: usize) {
    if lead > 0 {
        for line in 0..bytes.div_ceil(CACHE_LINE) {
            prefetch(entry.wrapping_add(lead + line * CACHE_LINE));
        }
    }
}

/// What to prefetch with each row of cells. Strides defeat the hardware's prefetcher.
#[derive(Clone, Copy, Default)]
pub(super) struct Ahead<'a> {
    /// An address in each cache line of a row. They move as the cells do.
    pub lines: &'a [CacheLines],
    /// What is added to those addresses in the first row.
    pub offset: isize,
}

/// As many as eight adjoining cells of 32 bytes may touch.
pub(super) type CacheLines = [*const u8; 5];

/// Rows on their way from or to a matrix.
pub(super) struct Passage<'a> {
    pub cells: LaneCells<'a>,
    pub rows: Rows,
    pub count: usize,
    /// They are not multiples.
    pub weights: Option<Factors>,
    /// How many bytes ahead the weights are asked for, or 0 if they are in cache.
    pub weights_lead: usize,
}

/// Lazily reduced arithmetic modulo `p`.
///
/// A row is *canonical* when each lane is the integer in `[0, p)`, in the backend's limbs. A *term*
/// is a canonical row, a product, or what `reduce` leaves. Sums and differences are not reduced: an
/// *operand* is a term plus or minus others, at most [`Shape::headroom`] in all, and the caller
/// counts them. Every row that a method reads must be an operand, and so must what it adds up.
///
/// A product may be divided by a constant of the backend's choosing, as in Montgomery's method. The
/// dispatcher measures that constant and cancels it in every table and program.
///
/// # Safety
/// In every method, the rows and factors that it names must lie in [`Buffer`]s at multiples of
/// their alignment, and be initialised if it reads them. A row that it writes may be the very row
/// that it computes it from, and overlaps no other. Cells must be of the backend's field type.
pub(super) trait Arithmetic: Send + Sync + 'static {
    fn shape(&self) -> Shape;

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize);

    /// Stores the canonical values. If `is_canonical`, the rows must be so already.
    unsafe fn store(&self, from: Rows, to: LaneCells, count: usize, is_canonical: bool);

    /// `load`, and then `mul` if there are weights.
    unsafe fn load_weighted(&self, passage: &Passage);

    /// `mul` if there are weights, and then `store`. The rows stay as they are.
    unsafe fn store_weighted(&self, passage: &Passage);

    unsafe fn add(&self, left: Rows, right: Rows, to: Rows, count: usize);

    unsafe fn sub(&self, left: Rows, right: Rows, to: Rows, count: usize);

    /// The factors are not multiples.
    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize);

    /// Squares each row to a product. The rows must be adjoining terms, and may be left canonical.
    unsafe fn square(&self, from: Rows, to: Rows, count: usize) {
        // SAFETY: the caller's contract.
        unsafe { square_by_products(self, from, to, count) }
    }

    /// The factors may be multiples only if the shape has any.
    unsafe fn butterflies(&self, work: &Butterflies);

    /// Writes each factor times each power of the limbs' base, modulo `p`, one row after the other.
    /// Each limb of an operand then meets a multiple that is reduced already, which leaves little
    /// of the product to reduce.
    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize);

    /// Makes each row a term.
    unsafe fn reduce(&self, rows: Rows, count: usize);

    unsafe fn make_canonical(&self, rows: Rows, count: usize);

    /// Writes canonical rows one after the other, in [`Shape::packed_bytes`] each.
    unsafe fn pack(&self, from: Rows, to: *mut u8, count: usize) {
        let bytes = self.shape().row_bytes;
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

/// The allocator is several times slower to align a small block than [`Buffer`] is.
type Line = [u8; 64];

/// Uninitialised memory, aligned for any backend's rows.
pub(super) struct Buffer {
    start: *mut u8,
    _lines: Vec<MaybeUninit<Line>>,
}

// SAFETY: a buffer owns plain bytes. Whoever dereferences its address answers for the access.
unsafe impl Send for Buffer {}
// SAFETY: as for `Send`.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// For scratch space, which is small.
    pub fn new(bytes: usize) -> Self {
        Self::of(Vec::with_capacity(Self::lines_for(bytes)))
    }

    pub fn for_table(bytes: usize) -> Result<Self, Error> {
        with_capacity(Self::lines_for(bytes)).map(Self::of)
    }

    /// A spare line leaves room to align the start.
    fn lines_for(bytes: usize) -> usize {
        bytes.div_ceil(size_of::<Line>()) + usize::from(bytes > 0)
    }

    fn of(mut lines: Vec<MaybeUninit<Line>>) -> Self {
        let start = lines.as_mut_ptr().cast::<u8>();
        let start = start.map_addr(|address| address.next_multiple_of(size_of::<Line>()));
        Self { start, _lines: lines }
    }

    #[inline(always)]
    pub fn at(&self, offset: usize) -> *mut u8 {
        self.start.wrapping_add(offset)
    }

    pub fn rows(&self, shape: Shape) -> Rows {
        Rows { first: self.start, step: shape.row_bytes }
    }
}
