//! Transforms on roots of unity of a *dense* matrix: row-major, with no gaps, and with rows of at least
//! one vector. They serve primes below `2^31` in cells of 4 bytes, and Goldilocks.
//!
//! They go between coefficients in natural order and values in bit-reversed order. In that order a
//! whole block of rows has one twiddle. If the block holds a polynomial modulo `x^n − t²`, one layer
//! splits it into the remainders modulo `x^(n/2) − t` and `x^(n/2) + t`:
//!
//! ```text
//!                     node 1: x^8 − o^8, t = o^4
//!      node 2: x^4 − o^4, t = o²      node 3: x^4 + o^4, t = o²·ω²
//!   node 4: t = o   node 5: t = o·ω²   node 6: t = o·ω   node 7: t = o·ω³
//! ```
//!
//! So a layer pairs two contiguous runs of memory under one broadcast twiddle. Nothing is gathered
//! into tiles, the width need not be a multiple of the lanes, and the coset's offset `o` costs nothing.

mod butterflies;
mod steps;
#[cfg(test)]
mod tests;
mod walk;

use steps::{Direction, Steps, steps};
use walk::{Target, Walk};

use super::Kernel;
use super::simd::{Job, NarrowLanes, Pair, WideLanes, offer};
use super::threads::share_chunks;
use super::word::modular::{FullWord, GOLDILOCKS, Shoup31};
use crate::Error;
use crate::field::{Column, Field, Format, Grid, GridMut, Layout, Scalar};
use crate::memory::filled;

/// An interpolation on one coset, followed by an evaluation on each of some others.
pub(crate) struct DenseTransform {
    steps: Box<dyn Steps>,
    format: Format,
    rows: usize,
    /// Each table has a prepared factor for each node. There is no node 0, so its place holds `1/rows`.
    interpolation: Option<Vec<u8>>,
    evaluations: Vec<Vec<u8>>,
}

struct Select<'a> {
    root: &'a Scalar,
    rows: usize,
}

impl Job for Select<'_> {
    type Output = Box<dyn Steps>;

    fn on_words<N: NarrowLanes, W: WideLanes>(&mut self) -> Option<Self::Output> {
        let field = self.root.field();
        let modulus = u64::try_from(field.characteristic()).ok()?;
        let has_usual_root =
            || self.rows < 4 || self.root.pow(&[self.rows as u64 / 4]) == field.integer(1 << 48);
        match field.format().size() {
            _ if !field.has_integer_cells() => None,
            4 if modulus < 1 << 31 => Some(steps::<Shoup31, N>(modulus)),
            8 if modulus != GOLDILOCKS => None,
            8 if const { W::COUNT == 1 } => Some(steps::<FullWord<true>, W>(modulus)),
            8 if !has_usual_root() => None,
            // Without mask registers the chains of dependent instructions are long, so two run together.
            8 if const { W::COUNT < 8 } => Some(steps::<butterflies::Goldilocks, Pair<W>>(modulus)),
            8 => Some(steps::<butterflies::Goldilocks, W>(modulus)),
            _ => None,
        }
    }
}

/// The first cell and the bytes in a row, if the layout is dense for these steps.
fn dense_rows(layout: &Layout, steps: &dyn Steps) -> Option<(*mut u8, usize)> {
    let row_bytes = layout.columns * layout.cell_size;
    let (first, step) = (row_bytes >= steps.vector_bytes()).then(|| layout.cell(0, 0))?;
    // Evenly spaced columns lie in one slice.
    let gap = if layout.columns == 1 { 0 } else { layout.cell_size as isize };
    (layout.column_gap() == Some(gap) && step == row_bytes as isize).then_some((first, row_bytes))
}

impl DenseTransform {
    /// Whether the kernel has dense transforms on the powers of `root`, whose order is `rows`, that can
    /// read and write all these matrices.
    pub fn suits(kernel: &Kernel, root: &Scalar, rows: usize, matrices: &[Grid]) -> bool {
        let is_dense = |steps: Box<dyn Steps>| {
            let mut layouts = matrices.iter().map(|matrix| matrix.layout(kernel.field().format()));
            layouts.all(|layout| dense_rows(layout, &*steps).is_some())
        };
        rows > 1 && offer(kernel.backend(), &mut Select { root, rows }).is_some_and(is_dense)
    }

    /// The bytes of the table for one coset.
    pub fn table_bytes(field: &Field, rows: usize) -> u128 {
        2 * field.bytes(rows)
    }

    /// From values on the coset `from·⟨root⟩`, or else from coefficients, to values on each coset of
    /// `to`, or else to coefficients. It panics unless the kernel [`suits`](Self::suits) some matrix.
    pub fn new(
        kernel: &Kernel,
        root: &Scalar,
        rows: usize,
        from: Option<&Scalar>,
        to: &[Scalar],
    ) -> Result<Self, Error> {
        assert!(rows > 1 && rows.is_power_of_two() && (from.is_some() || !to.is_empty()));
        let steps = offer(kernel.backend(), &mut Select { root, rows }).expect("the field suits");
        let format = kernel.field().format();
        let table = |offset: Scalar, root: Scalar| {
            let column = stored_twiddles(kernel, rows, offset, root)?;
            let words = column.cells().integer_bytes().expect("the cells are integers");
            let mut table = filled(2 * words.len(), 0)?;
            share_chunks(&mut table, 2 * format.size(), 1, |first, prepared| {
                steps.prepare(&words[first / 2..], prepared)
            });
            Ok::<_, Error>(table)
        };
        let interpolation =
            from.map(|offset| table(offset.inverted(), root.inverted())).transpose()?;
        let evaluations = to
            .iter()
            .map(|offset| table(offset.clone(), root.clone()))
            .collect::<Result<_, _>>()?;
        Ok(Self { steps, format, rows, interpolation, evaluations })
    }

    /// The output has one block of rows for each coset, or one of coefficients.
    fn output_rows(&self) -> usize {
        self.rows * self.evaluations.len().max(1)
    }

    /// It panics unless the matrix is dense, and has this many rows.
    fn cells(&self, matrix: &Grid, rows: usize) -> (*mut u8, usize) {
        assert_eq!(matrix.rows(), rows);
        dense_rows(matrix.layout(self.format), &*self.steps).expect("the matrix is dense")
    }

    /// Transforms every column of `source`, or without one of the output's first block.
    pub fn run(&self, source: Option<Grid>, output: GridMut) {
        let (to, row_bytes) = self.cells(&output.read(), self.output_rows());
        let (from, from_bytes) =
            source.map_or((to, row_bytes), |source| self.cells(&source, self.rows));
        assert_eq!(from_bytes, row_bytes);
        // SAFETY: both were just checked. The output is borrowed exclusively, so a separate source is
        // disjoint from it.
        unsafe { self.walk(from, to, row_bytes) }
    }

    /// Transforms the matrix that `cells` holds, and grows it to the output. The vector must have the
    /// capacity. This spares the caller a pass that fills the new rows.
    pub fn run_growing<T: Copy + Send + Sync + 'static>(&self, cells: &mut Vec<T>) {
        let width = cells.len() / self.rows;
        let (_, row_bytes) = self.cells(&Grid::row_major(&cells[..], width), self.rows);
        let len = width.checked_mul(self.output_rows()).filter(|&len| len <= cells.capacity());
        let (len, start) = (len.expect("the vector has room"), cells.as_mut_ptr().cast());
        // SAFETY: the input was just checked, and the output lies within the capacity. The walk writes
        // every cell of it, and the format says that any such word is a valid `T`.
        unsafe {
            self.walk(start, start, row_bytes);
            cells.set_len(len);
        }
    }

    /// # Safety
    /// The source must be a readable matrix of `rows` rows, and the output a writable one, which need
    /// not be initialised. They must start at the same address, or be disjoint.
    unsafe fn walk(&self, source: *const u8, output: *mut u8, row_bytes: usize) {
        let target = |direction, block: usize, twiddles| Target {
            direction,
            twiddles,
            cells: output.wrapping_add(block * self.rows * row_bytes),
        };
        // The first block holds the coefficients, so it is evaluated last.
        let merge = self.interpolation.as_deref().map(|table| target(Direction::Merge, 0, table));
        let blocks = self.evaluations.iter().enumerate().rev();
        let splits: Vec<_> =
            blocks.map(|(block, table)| target(Direction::Split, block, table)).collect();
        let (steps, log_rows) = (&*self.steps, self.rows.ilog2());
        // SAFETY: the caller's contract.
        unsafe { Walk { steps, log_rows, row_bytes, source, merge, splits: &splits }.run() }
    }
}

/// Node `d + i`, for `i < d`, has the twiddle `offset^(rows/2d)·root^reverse(i)`, where `reverse` is
/// on `log(rows/2)` bits.
///
/// A product divides by the words' base `R`, so each cell holds the integer `twiddle·R`.
fn stored_twiddles(
    kernel: &Kernel,
    rows: usize,
    mut offset: Scalar,
    root: Scalar,
) -> Result<Column, Error> {
    let field = kernel.field();
    let radix = field.radix().expect("the cells are integers");
    let to_stored = field.integer(2).pow(&[8 * field.format().size() as u64]) * &radix.inverted();
    let squares = core::iter::successors(Some(root), |root| Some(root.square()));
    let pairs: Vec<_> =
        squares.take(rows.ilog2() as usize - 1).map(|root| (field.one(), root)).collect();
    let (powers, mut twiddles) = (kernel.tensor(&pairs)?, field.zeros(rows)?);
    twiddles.set(0, &(field.integer(rows as u64).inverted() * &to_stored));
    for nodes in (0..rows.ilog2()).rev().map(|depth| 1 << depth) {
        let (layer, factor) =
            (GridMut::column(twiddles.range_mut(nodes..2 * nodes)), &offset * &to_stored);
        kernel.map([Grid::column(powers.range(..nodes))], [layer], |[power]| [power * &factor]);
        offset = offset.square();
    }
    Ok(twiddles)
}
