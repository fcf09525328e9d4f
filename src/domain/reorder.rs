//! Between the natural order of rows and the bit-reversed one.

use crate::field::{CellsMut, Grid, GridMut};
use crate::kernel::threads::share;

/// Row `i` of `from`, or without one of `to` itself, becomes row `reverse(i)` of `to`.
pub(super) fn reverse_rows<'a>(from: Option<Grid<'a>>, to: GridMut<'a>) {
    let reversal = to.bit_reversal(from);
    // Moving a cell costs about a quarter of a multiplication.
    share(reversal.jobs(), reversal.job_cells().div_ceil(4), &|jobs| reversal.run(jobs.len()));
}

/// Converts rows of `width` cells between the networks' order of coefficients and the natural one.
pub(crate) fn bit_reverse(values: CellsMut, width: usize) {
    reverse_rows(None, GridMut::row_major(values, width));
}
