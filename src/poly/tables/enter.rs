//! ENTER: from coefficients to a table, in `O(n·log² n)`.
//!
//! With `P = U + X^h·V`, the tables of `U` and `V` on the even moiety extend to the odd one, and
//! then give `P`'s table on both.

use std::sync::Arc;

use super::level::{Level, leading_monomial};
use crate::Error;
use crate::domain::{Blocks, Extension, PolyDomain, ceil_log2, extend_blocks};
use crate::field::{Cells, CellsMut, Column, Grid, GridMut};

/// A level's extension to the odd moiety, and `X^h` on the even and the odd one.
type PreparedLevel = (Extension, Arc<Column>, Arc<Column>);

/// ENTER's tables, smallest first.
pub(super) fn prepared_levels(domain: &PolyDomain) -> Result<Vec<PreparedLevel>, Error> {
    let prepare = |level: Level| {
        Ok((level.even_to_odd()?, leading_monomial(&level.even)?, leading_monomial(&level.odd)?))
    };
    Level::all(domain).map(prepare).collect()
}

/// Turns each run of `domain.size()` coefficients into its table.
pub(crate) fn enter(domain: &PolyDomain, mut tables: Column) -> Result<Column, Error> {
    enter_in_place(domain, tables.cells_mut()).map(|()| tables)
}

/// [`enter`], which fails before it writes anything.
pub(crate) fn enter_in_place(domain: &PolyDomain, mut tables: CellsMut) -> Result<(), Error> {
    let levels = prepared_levels(domain)?;
    let mut scratch = domain.field().zeros(2 * tables.len())?;
    let [mut odd, mut joined] = scratch.cells_mut().split_at(tables.len());
    // The two buffers change places at each level, and the last must leave its result in the caller's.
    let mut tables = tables.reborrow();
    if levels.len() % 2 == 1 {
        joined.copy_from(tables.read());
        core::mem::swap(&mut tables, &mut joined);
    }
    for (even_to_odd, x_even, x_odd) in &levels {
        let half = x_even.len();
        let even = Grid::column_major(tables.read(), half);
        even_to_odd.apply(even.clone(), GridMut::column_major(odd.reborrow(), half));
        let [u_even, v_even] = even.even_odd_columns();
        let [u_odd, v_odd] = Grid::column_major(odd.read(), half).even_odd_columns();
        domain.kernel().map(
            [u_even, v_even, Grid::column(x_even), u_odd, v_odd, Grid::column(x_odd)],
            GridMut::column_major(joined.reborrow(), 2 * half).even_odd_rows(),
            |[u0, v0, x0, u1, v1, x1]| [u0 + x0 * v0, u1 + x1 * v1],
        );
        core::mem::swap(&mut tables, &mut joined);
    }
    Ok(())
}

/// The table of one polynomial that fits the domain. A short one enters a smaller domain first.
pub(crate) fn table_of(domain: &PolyDomain, coefficients: Cells) -> Result<Column, Error> {
    let small = domain.resized(ceil_log2(coefficients.len()));
    grow_table(&small, enter(&small, coefficients.padded(small.size())?)?, domain.size())
}

/// Extends a table on `domain` to `size` points.
pub(crate) fn grow_table(domain: &PolyDomain, table: Column, size: usize) -> Result<Column, Error> {
    if size == table.len() {
        return Ok(table);
    }
    let mut grown = domain.field().zeros(size)?;
    extend_blocks(domain, Grid::column(&table), GridMut::column(&mut grown), None).map(|()| grown)
}
