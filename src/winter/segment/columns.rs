//! Between winterfell's `ColMatrix` and cells. A column of cells keeps each value's components together.

use winter_prover::matrix::ColMatrix;

use crate::Error;
use crate::domain::{bit_reverse, reverse_bits};
use crate::field::{Cells, Column, Field, Grid};
use crate::kernel::threads::share_each;
use crate::memory::filled;
use crate::winter::codec::{Codec, Over};

/// Rows are reordered in runs of this many, which fill whole cache lines on both sides.
const RUN_ROWS: usize = 8;

/// The matrix where it lies if it is made of cells, and otherwise converted into `copy`.
pub(super) fn view<'a, C: Codec, T: Over<C>>(
    codec: &C,
    field: &'a Field,
    matrix: &'a ColMatrix<T>,
    copy: &'a mut Option<Column>,
) -> Result<Grid<'a>, Error>
where
    C::Element: 'a,
{
    let borrow = |column| Some(Cells::new(field, C::as_cells(T::slice_as_base_elements(column))?));
    let columns: Vec<_> = match matrix.columns().map(borrow).collect() {
        Some(columns) => columns,
        None => {
            let cells = copy.insert(encode(codec, field, matrix)?).cells();
            cells.chunks(matrix.num_rows() * T::EXTENSION_DEGREE).collect()
        }
    };
    Ok(Grid::side_by_side(columns, T::EXTENSION_DEGREE))
}

/// Column after column.
fn encode<C: Codec, T: Over<C>>(
    codec: &C,
    field: &Field,
    matrix: &ColMatrix<T>,
) -> Result<Column, Error> {
    let mut cells = field.zeros(matrix.num_rows() * matrix.num_base_cols())?;
    let parts = matrix.num_rows() * codec.parts_of::<T>();
    let columns = cells.cells_mut().into_slice().chunks_mut(parts).zip(matrix.columns());
    share_each(columns, parts, |(cells, column)| {
        codec.encode_all(T::slice_as_base_elements(column), cells);
        Ok(())
    })?;
    Ok(cells)
}

/// Column after column, each in bit-reversed order.
pub(super) fn encode_reversed<C: Codec, T: Over<C>>(
    codec: &C,
    field: &Field,
    matrix: &ColMatrix<T>,
) -> Result<Column, Error> {
    let (mut cells, degree) = (encode(codec, field, matrix)?, T::EXTENSION_DEGREE);
    let columns = cells.cells_mut().chunks(matrix.num_rows() * degree);
    columns.for_each(|column| bit_reverse(column, degree));
    Ok(cells)
}

/// The inverse of [`encode_reversed`].
pub(super) fn decode_reversed<C: Codec, T: Over<C>>(
    codec: &C,
    cells: Column,
    rows: usize,
) -> Result<ColMatrix<T>, Error> {
    let parts = codec.parts_of::<T>();
    let decode = |cells: &[C::Part]| {
        let (mut column, bits) = (filled(rows, T::ZERO)?, rows.ilog2());
        let run = RUN_ROWS.min(1 << (bits / 2));
        let gap = rows / run;
        // A run from each of `run` equal parts makes up as many runs of the result.
        for first in (0..gap).step_by(run) {
            for row in (0..run).map(|part| part * gap + first) {
                for (row, cells) in (row..row + run).zip(cells[row * parts..].chunks(parts)) {
                    column[reverse_bits(row, bits)] = codec.decode_value(cells);
                }
            }
        }
        Ok(column)
    };
    let mut columns = vec![Vec::new(); cells.len() / (rows * T::EXTENSION_DEGREE)];
    let jobs = columns.iter_mut().zip(cells.cells().as_slice().chunks(rows * parts));
    share_each(jobs, rows * parts, |(column, cells)| decode(cells).map(|values| *column = values))?;
    Ok(ColMatrix::new(columns))
}
