//! MEXTEND and MULT, the two algorithms that are one extension and a step on each value.
//!
//! A monic polynomial whose degree is the domain's size differs from the polynomial of lower degree
//! with the same table by the vanishing polynomial.

use std::sync::Arc;

use super::level::{Level, vanishing_on};
use crate::Error;
use crate::domain::{Matrix, PolyDomain, table_kinds};
use crate::field::{Cells, Column, Grid, GridMut};

table_kinds!(Denominators: Column, pub(in crate::poly) EvenVanishingOnOdd: Column);

impl PolyDomain {
    pub fn extend_monic(&self, values: Cells, target: &Self) -> Result<Column, Error> {
        let mut extended = Matrix::from(values).extend(&(self, target))?.remove(0);
        // On the target, `U_k − c·V_k` is a multiple of `V_k`, whichever domain `c` comes from.
        let denominators = target.cached(Denominators, || {
            target.ensure_room(2, &[])?;
            target.kernel().compute([target.points()?.cells()], |[x]| {
                target.curve().descend_term(x, target.log_size()).denominator
            })
        })?;
        let multiple = self.vanishing_at(&target.offset().x) * denominators.get(0).inverted();
        self.kernel().update(
            [GridMut::column(&mut extended)],
            [Grid::column(&denominators)],
            |[value], [denominator]| [value + denominator * &multiple],
        );
        Ok(extended)
    }

    /// MULT: the product's values on the domain of twice the size.
    pub fn mul(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        let factor = Matrix::from(b).lde_rows(self, 2)?;
        let mut product = Matrix::from(a).lde_rows(self, 2)?;
        self.kernel().multiply(product.cells_mut(), factor.cells());
        Ok(product)
    }
}

/// What MEXTEND adds to EXTEND, from the even moiety to the odd one.
pub(crate) fn even_vanishing_on_odd(level: &Level) -> Result<Arc<Column>, Error> {
    level.whole.cached(EvenVanishingOnOdd, || vanishing_on(&level.even, &level.odd))
}
