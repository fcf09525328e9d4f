//! Strided views of a matrix of field elements.
//!
//! The kernels read and write through these, so transposing, interleaving and reordering cost no
//! extra pass. Every constructor and selection keeps two invariants: each cell of a view is an
//! element inside the borrowed memory, and no two cells of live [`GridMut`]s are the same element.

use core::marker::PhantomData;
use core::ops::Range;
use std::sync::Arc;

use super::cast::{components, components_mut};
use crate::field::ValueOver;

#[derive(Clone)]
enum Starts {
    Spaced { first: *mut u8, gap: isize },
    Listed(Arc<[*mut u8]>),
}

/// The addresses of a view's cells, with the element type erased. Distances are in bytes.
#[derive(Clone)]
pub(super) struct Layout {
    starts: Starts,
    pub rows: usize,
    pub columns: usize,
    pub cell_size: usize,
    /// From a column's start to its row 0.
    first: isize,
    step: isize,
    /// If set, the second half of the rows runs backwards from this offset.
    mirror: Option<isize>,
}

// SAFETY: a layout only computes addresses. Whoever dereferences them answers for the access.
unsafe impl Send for Layout {}
// SAFETY: as for `Send`.
unsafe impl Sync for Layout {}

impl Layout {
    fn spaced<F>(first: *mut F, rows: usize, columns: usize, step: usize, gap: usize) -> Self {
        let bytes = |elements: usize| (elements * size_of::<F>()) as isize;
        let starts = Starts::Spaced { first: first.cast(), gap: bytes(gap) };
        let cell_size = size_of::<F>();
        Self { starts, rows, columns, cell_size, first: 0, step: bytes(step), mirror: None }
    }

    fn column_major<F>(first: *mut F, len: usize, rows: usize) -> Self {
        assert_eq!(len % rows, 0);
        Self::spaced(first, rows, len / rows, 1, rows)
    }

    fn row_major<F>(first: *mut F, len: usize, width: usize) -> Self {
        assert_eq!(len % width, 0);
        Self::spaced(first, len / width, width, width, 1)
    }

    /// Each slice is a row-major matrix of `width` columns; they stand side by side.
    fn listed<F>(slices: Vec<(*mut F, usize)>, width: usize) -> Self {
        let len = slices.first().map_or(0, |slice| slice.1);
        assert!(slices.iter().all(|slice| slice.1 == len));
        let starts = slices
            .iter()
            .flat_map(|slice| (0..width).map(|i| slice.0.wrapping_add(i).cast()))
            .collect();
        Self {
            starts: Starts::Listed(starts),
            columns: slices.len() * width,
            ..Self::row_major(core::ptr::null_mut::<F>(), len, width)
        }
    }

    /// The address of a cell, and the distance to the next row in the same half of the column.
    #[inline(always)]
    pub fn cell(&self, column: usize, row: usize) -> (*mut u8, isize) {
        let start = match &self.starts {
            Starts::Spaced { first, gap } => first.wrapping_offset(column as isize * gap),
            Starts::Listed(starts) => starts[column],
        };
        let (offset, step) = self.offset(row);
        (start.wrapping_offset(offset), step)
    }

    #[inline(always)]
    fn offset(&self, row: usize) -> (isize, isize) {
        match self.mirror {
            Some(last) if row >= self.rows / 2 => {
                (last - (row - self.rows / 2) as isize * self.step, -self.step)
            }
            _ => (self.first + row as isize * self.step, self.step),
        }
    }

    /// The end of the evenly spaced run of rows that `row` belongs to.
    #[inline(always)]
    pub fn run_end(&self, row: usize) -> usize {
        if self.mirror.is_some() && row < self.rows / 2 { self.rows / 2 } else { self.rows }
    }

    /// Whether neighbouring columns lie closer together than neighbouring rows.
    pub fn is_row_major(&self) -> bool {
        matches!(self.starts, Starts::Spaced { gap, .. } if gap < self.step.abs())
    }

    fn select_rows(&self, first: usize, every: usize, rows: usize) -> Self {
        assert!(self.mirror.is_none() && every > 0);
        assert!(rows == 0 || first + (rows - 1) * every < self.rows);
        let first = self.first + first as isize * self.step;
        Self { first, step: self.step * every as isize, rows, ..self.clone() }
    }

    fn select_columns(&self, first: usize, every: usize, columns: usize) -> Self {
        assert!(every > 0 && (columns == 0 || first + (columns - 1) * every < self.columns));
        let starts = match &self.starts {
            Starts::Spaced { first: start, gap } => Starts::Spaced {
                first: start.wrapping_offset(first as isize * gap),
                gap: gap * every as isize,
            },
            Starts::Listed(starts) => {
                Starts::Listed((0..columns).map(|i| starts[first + i * every]).collect())
            }
        };
        Self { starts, columns, ..self.clone() }
    }

    fn part(&self, index: usize, parts: usize, order: Order) -> Self {
        assert!(index < parts && self.rows.is_multiple_of(parts));
        let rows = self.rows / parts;
        if order == Order::Natural || rows == 1 {
            return self.select_rows(index, parts, rows);
        }
        assert_eq!(rows % 2, 0);
        let mirror = Some(self.first + (self.rows - 1 - index) as isize * self.step);
        Self { rows, mirror, ..self.select_rows(index, 2 * parts, rows / 2) }
    }
}

/// How `parts` equal parts share the rows `0..n` of a matrix.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Order {
    /// Part `c` has the rows `c + parts·j`.
    Natural,
    /// Part `c` has the rows `i = c + 2·parts·j`, followed by the rows `n − 1 − i`.
    Mirrored,
}

/// A view to read.
#[derive(Clone)]
pub(crate) struct Grid<'a, F> {
    pub(super) layout: Layout,
    borrow: PhantomData<&'a [F]>,
}

/// A view to write.
pub(crate) struct GridMut<'a, F> {
    pub(super) layout: Layout,
    borrow: PhantomData<&'a mut [F]>,
}

impl<'a, F> Grid<'a, F> {
    fn new(layout: Layout) -> Self {
        Self { layout, borrow: PhantomData }
    }

    pub fn column(data: &'a [F]) -> Self {
        Self::row_major(data, 1)
    }

    pub fn column_major(data: &'a [F], rows: usize) -> Self {
        Self::new(Layout::column_major(data.as_ptr().cast_mut(), data.len(), rows))
    }

    pub fn row_major(data: &'a [F], width: usize) -> Self {
        Self::new(Layout::row_major(data.as_ptr().cast_mut(), data.len(), width))
    }

    /// Equally long columns. A column of extension elements becomes one column a component.
    pub fn of_columns<E: ValueOver<F>>(columns: impl IntoIterator<Item = &'a [E]>) -> Self {
        let slices = columns.into_iter().map(components::<F, E>);
        let slices = slices.map(|slice| (slice.as_ptr().cast_mut(), slice.len()));
        Self::new(Layout::listed(slices.collect(), E::COMPONENTS))
    }

    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    pub fn columns(&self) -> usize {
        self.layout.columns
    }

    /// In a mirrored view the range must lie within one half.
    pub fn row_range(&self, range: Range<usize>) -> Self {
        let layout = &self.layout;
        if layout.mirror.is_none() {
            return Self::new(layout.select_rows(range.start, 1, range.len()));
        }
        assert!(range.start < range.end && range.end <= layout.run_end(range.start));
        let (first, step) = layout.offset(range.start);
        Self::new(Layout { first, step, rows: range.len(), mirror: None, ..layout.clone() })
    }

    pub fn each_column(&self) -> Vec<Self> {
        (0..self.columns())
            .map(|index| Self::new(self.layout.select_columns(index, 1, 1)))
            .collect()
    }

    pub fn part(&self, index: usize, parts: usize, order: Order) -> Self {
        Self::new(self.layout.part(index, parts, order))
    }

    pub fn even_odd_rows(&self) -> [Self; 2] {
        [0, 1].map(|index| self.part(index, 2, Order::Natural))
    }

    pub fn even_odd_columns(&self) -> [Self; 2] {
        [0, 1].map(|first| Self::new(self.layout.select_columns(first, 2, self.columns() / 2)))
    }
}

impl<'a, F> GridMut<'a, F> {
    fn new(layout: Layout) -> Self {
        Self { layout, borrow: PhantomData }
    }

    pub fn column(data: &'a mut [F]) -> Self {
        Self::row_major(data, 1)
    }

    pub fn column_major(data: &'a mut [F], rows: usize) -> Self {
        Self::new(Layout::column_major(data.as_mut_ptr(), data.len(), rows))
    }

    pub fn row_major(data: &'a mut [F], width: usize) -> Self {
        Self::new(Layout::row_major(data.as_mut_ptr(), data.len(), width))
    }

    /// As [`Grid::of_columns`].
    pub fn of_columns<E: ValueOver<F>>(columns: impl IntoIterator<Item = &'a mut [E]>) -> Self {
        let slices = columns.into_iter().map(components_mut::<F, E>);
        let slices = slices.map(|slice| (slice.as_mut_ptr(), slice.len()));
        Self::new(Layout::listed(slices.collect(), E::COMPONENTS))
    }

    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    pub fn read(&self) -> Grid<'_, F> {
        Grid::new(self.layout.clone())
    }

    pub fn reborrow(&mut self) -> GridMut<'_, F> {
        GridMut::new(self.layout.clone())
    }

    pub fn part(self, index: usize, parts: usize, order: Order) -> Self {
        Self::new(self.layout.part(index, parts, order))
    }

    pub fn parts(self, parts: usize, order: Order) -> Vec<Self> {
        (0..parts).map(|index| Self::new(self.layout.part(index, parts, order))).collect()
    }

    pub fn even_odd_rows(self) -> [Self; 2] {
        [0, 1].map(|index| Self::new(self.layout.part(index, 2, Order::Natural)))
    }

    pub fn even_odd_columns(self) -> [Self; 2] {
        let half = self.layout.columns / 2;
        [0, 1].map(|first| Self::new(self.layout.select_columns(first, 2, half)))
    }

    pub fn each_column(self) -> Vec<Self> {
        self.read().each_column().into_iter().map(|column| Self::new(column.layout)).collect()
    }

    /// Consecutive runs of `rows` rows.
    pub fn row_chunks(self, rows: usize) -> Vec<Self> {
        assert_eq!(self.rows() % rows, 0);
        let firsts = (0..self.rows()).step_by(rows);
        firsts.map(|first| Self::new(self.layout.select_rows(first, 1, rows))).collect()
    }

    #[cfg(feature = "stark")]
    pub fn reversed(self) -> Self {
        let layout = self.layout;
        assert!(layout.mirror.is_none() && layout.rows > 0);
        Self::new(Layout { first: layout.offset(layout.rows - 1).0, step: -layout.step, ..layout })
    }

    pub fn halves(self) -> [Self; 2] {
        let half = self.rows() / 2;
        [0, half].map(|first| Self::new(self.layout.select_rows(first, 1, half)))
    }
}
