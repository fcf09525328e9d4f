//! Columns in which each entry follows from the one before, computed in bulk.

use crate::Error;
use crate::field::{CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::Kernel;

/// Up to this length, scalars are faster than compiling formulas.
const SCALAR_LEN: usize = 32;

/// The entries that one formula multiplies together.
const GROUP: usize = 8;

/// `first, first + 1, …`
pub(crate) fn consecutive(kernel: &Kernel, first: &Scalar, len: usize) -> Result<Column, Error> {
    let (field, mut known) = (kernel.field(), len.min(SCALAR_LEN));
    let (mut column, one) = (field.zeros(len)?, field.one());
    let values = core::iter::successors(Some(first.clone()), |value| Some(value + &one));
    (0..known).zip(values).for_each(|(index, value)| column.set(index, &value));
    while known < len {
        let (count, step) = (known.min(len - known), field.integer(known as u64));
        let [low, high] = column.cells_mut().split_at(known);
        let (from, to) = (Grid::column(low.read().range(..count)), high.range(..count));
        kernel.map([from], [GridMut::column(to)], |[value]| [value + &step]);
        known += count;
    }
    Ok(column)
}

/// Replaces each value by the product of all up to it.
pub(crate) fn running_products(kernel: &Kernel, mut values: CellsMut) -> Result<(), Error> {
    let groups = if values.len() > SCALAR_LEN { values.len() / GROUP } else { 0 };
    if groups > 0 {
        let members = GridMut::row_major(values.reborrow().range(..groups * GROUP), GROUP);
        let mut members = members.each_column().into_iter();
        let members: [_; GROUP] = core::array::from_fn(|_| members.next().expect("it is as wide"));
        // Entry `i` becomes the product of the groups before group `i`.
        let mut before = kernel.field().zeros(groups + 1)?;
        before.set(0, &kernel.field().one());
        let totals = GridMut::column(before.range_mut(1..));
        kernel.map(members.each_ref().map(GridMut::read), [totals], |terms| {
            [terms[1..].iter().fold(terms[0], |product, &term| product * term)]
        });
        running_products(kernel, before.cells_mut())?;
        kernel.update(members, [Grid::column(before.range(..groups))], |terms, [mut product]| {
            terms.map(|term| {
                product = product * term;
                product
            })
        });
    }
    for index in (groups * GROUP).max(1)..values.len() {
        let product = values.read().get(index - 1) * values.read().get(index);
        values.set(index, &product);
    }
    Ok(())
}
