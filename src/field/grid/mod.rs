//! Strided views of a matrix of field elements.
//!
//! The kernels read and write through these, so transposing, interleaving and reordering cost no
//! extra pass. Every constructor and selection keeps two invariants: each cell of a view is an
//! element of its format inside the borrowed memory, and no two cells of live [`GridMut`]s are the same element.

mod reorder;

use core::marker::PhantomData;
use core::ops::Range;
use std::sync::Arc;

use reorder::BitReversal;
pub(crate) use reorder::reverse_bits;

use super::storage::Part;
use super::{Cells, CellsMut, Column, Format};

/// Where the columns start. Each `end` is the address at which the column's slice ends.
#[derive(Clone)]
enum Starts {
    Spaced { first: *mut u8, gap: isize, end: usize },
    Listed(Arc<[(*mut u8, usize)]>),
}

/// The addresses of a view's cells, with the element type erased. Distances are in bytes.
#[derive(Clone)]
pub(crate) struct Layout {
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

#[allow(unsafe_code)]
// SAFETY: a layout only computes addresses. Whoever dereferences them answers for the access.
unsafe impl Send for Layout {}
#[allow(unsafe_code)]
// SAFETY: as for `Send`.
unsafe impl Sync for Layout {}

impl Layout {
    fn spaced(span: Span, rows: usize, columns: usize, step: usize, gap: usize) -> Self {
        let cell_size = span.format.size();
        let bytes = |elements: usize| (elements * cell_size) as isize;
        let starts = Starts::Spaced { first: span.start, gap: bytes(gap), end: span.end() };
        Self { starts, rows, columns, cell_size, first: 0, step: bytes(step), mirror: None }
    }

    #[inline(never)]
    fn column_major(span: Span, rows: usize) -> Self {
        assert_eq!(span.len % rows, 0);
        Self::spaced(span, rows, span.len / rows, 1, rows)
    }

    #[inline(never)]
    fn row_major(span: Span, width: usize) -> Self {
        assert_eq!(span.len % width, 0);
        Self::spaced(span, span.len / width, width, width, 1)
    }

    /// Each span is a row-major matrix of `width` columns; they stand side by side.
    fn listed(spans: &[Span], width: usize) -> Self {
        let first = spans[0];
        assert!(spans.iter().all(|span| span.len == first.len && span.format == first.format));
        if spans.len() == 1 {
            return Self::row_major(first, width);
        }
        let columns = |span: &Span| {
            let (start, size, end) = (span.start, span.format.size(), span.end());
            (0..width).map(move |i| (start.wrapping_add(i * size), end))
        };
        let starts = Starts::Listed(spans.iter().flat_map(columns).collect());
        Self { starts, columns: spans.len() * width, ..Self::row_major(first, width) }
    }

    /// The address of a cell, and the distance to the next row in the same half of the column.
    #[inline(always)]
    pub fn cell(&self, column: usize, row: usize) -> (*mut u8, isize) {
        let start = match &self.starts {
            Starts::Spaced { first, gap, .. } => first.wrapping_offset(column as isize * gap),
            Starts::Listed(starts) => starts[column].0,
        };
        let (offset, step) = self.offset(row);
        (start.wrapping_offset(offset), step)
    }

    /// The address at which the slice that holds this column ends. A cell's pointer may access only
    /// that slice, even where the next bytes are a cell of another column.
    #[inline(always)]
    pub fn slice_end(&self, column: usize) -> usize {
        match &self.starts {
            Starts::Spaced { end, .. } => *end,
            Starts::Listed(starts) => starts[column].1,
        }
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

    /// The distance between columns, if it is the same for all and no column turns round. A lone
    /// column has 0.
    pub fn column_gap(&self) -> Option<isize> {
        match self.starts {
            _ if self.mirror.is_some() => None,
            _ if self.columns == 1 => Some(0),
            Starts::Spaced { gap, .. } => Some(gap),
            Starts::Listed(_) => None,
        }
    }

    /// Whether neighbouring columns lie closer together than neighbouring rows.
    pub fn is_row_major(&self) -> bool {
        matches!(self.starts, Starts::Spaced { gap, .. } if gap < self.step.abs())
    }

    #[inline(never)]
    fn select_rows(&self, first: usize, every: usize, rows: usize) -> Self {
        assert!(self.mirror.is_none() && every > 0);
        assert!(rows == 0 || first + (rows - 1) * every < self.rows);
        let first = self.first + first as isize * self.step;
        Self { first, step: self.step * every as isize, rows, ..self.clone() }
    }

    #[inline(never)]
    fn select_columns(&self, first: usize, every: usize, columns: usize) -> Self {
        assert!(every > 0 && (columns == 0 || first + (columns - 1) * every < self.columns));
        let starts = match &self.starts {
            Starts::Spaced { first: start, gap, end } => Starts::Spaced {
                first: start.wrapping_offset(first as isize * gap),
                gap: gap * every as isize,
                end: *end,
            },
            Starts::Listed(starts) => {
                Starts::Listed((0..columns).map(|i| starts[first + i * every]).collect())
            }
        };
        Self { starts, columns, ..self.clone() }
    }

    #[inline(never)]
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
pub(crate) enum Order {
    /// Part `c` has the rows `c + parts·j`.
    Natural,
    /// Part `c` has the rows `i = c + 2·parts·j`, followed by the rows `n − 1 − i`.
    Mirrored,
}

/// Consecutive cells.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: *mut u8,
    len: usize,
    format: Format,
}

impl Span {
    fn end(self) -> usize {
        self.start.addr() + self.len * self.format.size()
    }
}

/// Cells that stay readable for `'a`. Only this file can make a `Span`.
pub(crate) trait Source<'a> {
    fn span(self) -> Span;
}

/// Cells that are borrowed exclusively for `'a`.
pub(crate) trait Sink<'a> {
    fn span(self) -> SpanMut;
}

/// A span that only a `Sink` of this file gives.
pub(crate) struct SpanMut(Span);

impl<'a> Source<'a> for Cells<'a> {
    fn span(self) -> Span {
        Span { start: self.start().cast_mut(), len: self.len(), format: self.field().format() }
    }
}

impl<'a> Sink<'a> for CellsMut<'a> {
    fn span(mut self) -> SpanMut {
        SpanMut(Span { len: self.len(), format: self.field().format(), start: self.start() })
    }
}

impl<'a> Source<'a> for &'a Column {
    fn span(self) -> Span {
        self.cells().span()
    }
}

impl<'a> Source<'a> for &'a Arc<Column> {
    fn span(self) -> Span {
        self.cells().span()
    }
}

impl<'a> Sink<'a> for &'a mut Column {
    fn span(self) -> SpanMut {
        self.cells_mut().span()
    }
}

impl<'a, T: Part> Source<'a> for &'a [T] {
    fn span(self) -> Span {
        Span { start: self.as_ptr().cast_mut().cast(), len: self.len(), format: Format::of::<T>() }
    }
}

impl<'a, T: Part> Sink<'a> for &'a mut [T] {
    fn span(self) -> SpanMut {
        SpanMut(Span {
            len: self.len(),
            format: Format::of::<T>(),
            start: self.as_mut_ptr().cast(),
        })
    }
}

impl<'a, T: Part> Source<'a> for &'a Vec<T> {
    fn span(self) -> Span {
        self.as_slice().span()
    }
}

impl<'a, T: Part> Sink<'a> for &'a mut Vec<T> {
    fn span(self) -> SpanMut {
        Sink::span(self.as_mut_slice())
    }
}

/// A view to read.
#[derive(Clone)]
pub(crate) struct Grid<'a> {
    layout: Layout,
    format: Format,
    borrow: PhantomData<&'a [u8]>,
}

/// A view to write.
pub(crate) struct GridMut<'a>(Grid<'a>);

impl<'a> Grid<'a> {
    fn new(span: Span, layout: Layout) -> Self {
        Self { layout, format: span.format, borrow: PhantomData }
    }

    fn with(&self, layout: Layout) -> Self {
        Self { layout, format: self.format, borrow: PhantomData }
    }

    pub fn column(data: impl Source<'a>) -> Self {
        Self::row_major(data, 1)
    }

    pub fn column_major(data: impl Source<'a>, rows: usize) -> Self {
        let span = data.span();
        Self::new(span, Layout::column_major(span, rows))
    }

    pub fn row_major(data: impl Source<'a>, width: usize) -> Self {
        let span = data.span();
        Self::new(span, Layout::row_major(span, width))
    }

    /// One or more equally long columns.
    pub fn of_columns(columns: impl IntoIterator<Item: Source<'a>>) -> Self {
        Self::side_by_side(columns, 1)
    }

    /// One or more equally large row-major matrices, of `width` columns each.
    pub fn side_by_side(matrices: impl IntoIterator<Item: Source<'a>>, width: usize) -> Self {
        let spans: Vec<_> = matrices.into_iter().map(Source::span).collect();
        Self::new(spans[0], Layout::listed(&spans, width))
    }

    /// The cells' addresses. It panics unless they have this format.
    pub fn layout(&self, format: Format) -> &Layout {
        assert!(self.format == format, "the cells are of another type");
        &self.layout
    }

    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    pub fn columns(&self) -> usize {
        self.layout.columns
    }

    /// In a mirrored view the range must lie within one half.
    #[inline(never)]
    pub fn row_range(&self, range: Range<usize>) -> Self {
        let layout = &self.layout;
        if layout.mirror.is_none() {
            return self.with(layout.select_rows(range.start, 1, range.len()));
        }
        assert!(range.start < range.end && range.end <= layout.run_end(range.start));
        let (first, step) = layout.offset(range.start);
        self.with(Layout { first, step, rows: range.len(), mirror: None, ..layout.clone() })
    }

    pub fn each_column(&self) -> Vec<Self> {
        (0..self.columns())
            .map(|index| self.with(self.layout.select_columns(index, 1, 1)))
            .collect()
    }

    pub fn part(&self, index: usize, parts: usize, order: Order) -> Self {
        self.with(self.layout.part(index, parts, order))
    }

    pub fn even_odd_rows(&self) -> [Self; 2] {
        [0, 1].map(|index| self.part(index, 2, Order::Natural))
    }

    pub fn even_odd_columns(&self) -> [Self; 2] {
        [0, 1].map(|first| self.with(self.layout.select_columns(first, 2, self.columns() / 2)))
    }
}

/// Each selection consumes the view, and its results share no cell.
impl<'a> GridMut<'a> {
    pub fn column(data: impl Sink<'a>) -> Self {
        Self::row_major(data, 1)
    }

    pub fn column_major(data: impl Sink<'a>, rows: usize) -> Self {
        let SpanMut(span) = data.span();
        Self(Grid::new(span, Layout::column_major(span, rows)))
    }

    pub fn row_major(data: impl Sink<'a>, width: usize) -> Self {
        let SpanMut(span) = data.span();
        Self(Grid::new(span, Layout::row_major(span, width)))
    }

    /// As [`Grid::of_columns`].
    pub fn of_columns(columns: impl IntoIterator<Item: Sink<'a>>) -> Self {
        Self::side_by_side(columns, 1)
    }

    /// As [`Grid::side_by_side`].
    pub fn side_by_side(matrices: impl IntoIterator<Item: Sink<'a>>, width: usize) -> Self {
        let spans: Vec<_> = matrices.into_iter().map(|matrix| matrix.span().0).collect();
        Self(Grid::new(spans[0], Layout::listed(&spans, width)))
    }

    /// As [`Grid::layout`].
    pub fn layout(&self, format: Format) -> &Layout {
        self.0.layout(format)
    }

    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    pub fn read(&self) -> Grid<'_> {
        self.0.clone()
    }

    pub fn reborrow(&mut self) -> GridMut<'_> {
        GridMut(self.0.clone())
    }

    pub fn part(self, index: usize, parts: usize, order: Order) -> Self {
        Self(self.0.part(index, parts, order))
    }

    pub fn parts(self, parts: usize, order: Order) -> Vec<Self> {
        (0..parts).map(|index| Self(self.0.part(index, parts, order))).collect()
    }

    pub fn even_odd_rows(self) -> [Self; 2] {
        self.0.even_odd_rows().map(Self)
    }

    pub fn even_odd_columns(self) -> [Self; 2] {
        self.0.even_odd_columns().map(Self)
    }

    pub fn each_column(self) -> Vec<Self> {
        self.0.each_column().into_iter().map(Self).collect()
    }

    pub fn leading_rows(self, rows: usize) -> Self {
        Self(self.0.row_range(0..rows))
    }

    /// The work of filling this view with the rows of `from`, or else its own, in bit-reversed order.
    pub fn bit_reversal(self, from: Option<Grid<'a>>) -> BitReversal<'a> {
        BitReversal::new(from, self)
    }

    /// Consecutive runs of `rows` rows.
    pub fn row_chunks(self, rows: usize) -> Vec<Self> {
        assert_eq!(self.rows() % rows, 0);
        let firsts = (0..self.rows()).step_by(rows);
        firsts.map(|first| Self(self.0.row_range(first..first + rows))).collect()
    }

    pub fn reversed(self) -> Self {
        let layout = &self.0.layout;
        assert!(layout.mirror.is_none() && layout.rows > 0);
        let (first, step) = (layout.offset(layout.rows - 1).0, -layout.step);
        Self(self.0.with(Layout { first, step, ..layout.clone() }))
    }

    pub fn halves(self) -> [Self; 2] {
        let half = self.rows() / 2;
        [0, half].map(|first| Self(self.0.row_range(first..first + half)))
    }
}
