//! DEGREE: the degree of a table's polynomial, in `O(n·log n)`.

use super::level::{InverseSiblingVanishing, Level, inverse_sibling_vanishing};
use crate::Error;
use crate::domain::{Blocks, Pair, PolyDomain};
use crate::error::check_length;
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::Tables;

impl PolyDomain {
    /// `None` for the zero polynomial.
    pub fn degree(&self, values: Cells) -> Result<Option<usize>, Error> {
        check_length(self.size(), values.len())?;
        let is_warm =
            self.moieties().is_none_or(|[even, _]| even.is_cached(InverseSiblingVanishing));
        self.ensure_room(if is_warm { 1 } else { 3 }, &[Tables::Downward])?;
        let (mut degree, mut smaller) = (0, None::<Column>);
        for level in Level::all(self).rev() {
            // Divide by the odd moiety's vanishing polynomial; the remainder is known there.
            let [even, odd] =
                Grid::column(smaller.as_ref().map_or(values, Column::cells)).even_odd_rows();
            let mut quotient = self.field().zeros(level.half())?;
            (&level.odd, &level.even).extension()?.apply(odd, GridMut::column(&mut quotient));
            let inverse = inverse_sibling_vanishing(&level.odd, &level.even)?;
            self.kernel().update(
                [GridMut::column(&mut quotient)],
                [even.clone(), Grid::column(&inverse)],
                |[remainder], [value, inverse]| [(value - remainder) * inverse],
            );
            if quotient.cells().trimmed().is_empty() {
                self.kernel().copy(even, GridMut::column(&mut quotient));
            } else {
                degree += level.half();
            }
            smaller = Some(quotient);
        }
        Ok((!smaller.as_ref().map_or(values, Column::cells).is_zero_at(0)).then_some(degree))
    }
}
