//! Coefficients of a product with a short factor, from `first` on, as one formula.

use crate::Error;
use crate::field::{Cells, CellsMut, Grid, GridMut};
use crate::kernel::{Formula, Kernel};

/// Neither `short` nor `out` may be empty, and `out` must end within the product.
pub(super) fn by_formula(
    kernel: &Kernel,
    short: Cells,
    long: Cells,
    first: usize,
    out: CellsMut,
) -> Result<(), Error> {
    // The coefficients of `long` that take part, with zeros where it has none.
    let (reach, count) = (short.len() - 1, out.len());
    let mut window = kernel.field().zeros(reach + count)?;
    let (from, to) = (first.saturating_sub(reach), long.len().min(first + count));
    window.range_mut(from + reach - first..to + reach - first).copy_from(long.range(from..to));

    let formula = Formula::record(kernel.field(), short.len(), &mut |shifted| {
        let terms = shifted.iter().zip(short.iter().rev()).map(|(&term, factor)| term * &factor);
        terms.reduce(|sum, term| sum + term).into_iter().collect()
    });
    let shifted: Vec<_> =
        (0..short.len()).map(|shift| Grid::column(window.range(shift..shift + count))).collect();
    kernel.run(&kernel.compile(&formula), &shifted, &mut [GridMut::column(out)]);
    Ok(())
}
