//! A fixed modulus prepared on a domain: REDC, MOD and DIV.

use std::sync::Arc;

use super::enter::table_of;
use super::reducer::{Halves, Reducer};
use crate::Error;
use crate::domain::{Blocks, Once, PolyDomain};
use crate::error::check_length;
use crate::field::{Cells, Column, Grid, GridMut};
use crate::memory::ensure_room;
use crate::poly::{PolyRing, Tables};

/// A polynomial `A`. Inputs and results are values on the whole domain.
pub(crate) struct Modulus {
    domain: PolyDomain,
    radix: PolyDomain,
    radix_is_odd: bool,
    reducer: Reducer,
    /// The table of `A`.
    pub(super) table: Column,
    inverse_table: Once<Column>,
    /// The table of `Z²·multiplier mod A`.
    factor: Column,
}

impl Modulus {
    pub fn new(domain: &PolyDomain, modulus: Cells) -> Result<Self, Error> {
        Self::with_multiplier(domain, modulus, domain.field().list(&[domain.field().one()]).cells())
    }

    pub(super) fn check(domain: &PolyDomain, modulus: Cells) -> Result<(), Error> {
        let degree = modulus.trimmed().len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
        if domain.size() < 2 * degree.max(1) {
            return Err(Error::ModulusTooLarge { degree, size: domain.size() });
        }
        let moiety = domain.resized(domain.log_size() - 1);
        let tables = moiety.bytes_needed(0, Tables::ENTER) + moiety.vanishing_bytes();
        ensure_room(tables + domain.bytes_needed(9, &[Tables::Upward]))
    }

    /// A modulus whose `remainder` multiplies by `multiplier` first, at no further cost.
    pub(super) fn with_multiplier(
        domain: &PolyDomain,
        modulus: Cells,
        multiplier: Cells,
    ) -> Result<Self, Error> {
        Self::check(domain, modulus)?;
        let table = table_of(domain, modulus.trimmed())?;
        let half = |first| table.cells().select((first..table.len()).step_by(2)).map(Arc::new);
        let halves = [half(0)?, half(1)?];
        let root_free = halves.iter().position(|half| !half.cells().contains_zero());
        let radix_is_odd = root_free.ok_or(Error::ModulusVanishes)? == 1;
        let moieties = sort(domain.moieties().expect("the size was checked"), radix_is_odd);

        let ring = PolyRing::beside(domain);
        let reduced =
            |polynomial: &Column| ring.divide(polynomial.cells(), modulus).map(|[_, rest]| rest);
        let radix = reduced(&*moieties.radix.vanishing_coefficients()?)?;
        let square = reduced(&ring.product(radix.cells(), radix.cells())?)?;
        let factor =
            table_of(domain, reduced(&ring.product(square.cells(), multiplier)?)?.cells())?;
        let sides = Halves { radix: &moieties.radix, other: &moieties.other };
        Ok(Self {
            domain: domain.clone(),
            reducer: Reducer::new(sides, sort(halves, radix_is_odd))?,
            radix: moieties.radix,
            radix_is_odd,
            table,
            inverse_table: Once::default(),
            factor,
        })
    }

    /// MOD.
    pub fn remainder(&self, values: Cells) -> Result<Column, Error> {
        self.run(values, |table, out, scratch| {
            self.reducer.reduce_twice(table, self.halves(self.factor.cells()), out, scratch);
        })
    }

    /// DIV.
    pub fn quotient(&self, values: Cells) -> Result<Column, Error> {
        let kernel = self.domain.kernel();
        let inverses =
            self.inverse_table.get_or_build(|| match self.table.cells().contains_zero() {
                true => Err(Error::ModulusVanishes),
                false => kernel.inverses(self.table.cells().to_column()?),
            })?;
        let mut quotient = self.remainder(values)?;
        let inputs = [values, inverses.cells()].map(Grid::column);
        kernel.update([GridMut::column(&mut quotient)], inputs, |[rest], [p, inverse]| {
            [(p - rest) * inverse]
        });
        Ok(quotient)
    }

    /// REDC.
    pub fn montgomery_reduce(&self, values: Cells) -> Result<Column, Error> {
        self.run(values, |table, out, _| self.reducer.reduce(table, out))
    }

    pub fn domain(&self) -> &PolyDomain {
        &self.domain
    }

    /// The moiety without roots of `A` that the reduction uses; the even one if both are.
    pub fn radix(&self) -> &PolyDomain {
        &self.radix
    }

    fn halves<'a>(&self, table: Cells<'a>) -> Halves<Grid<'a>> {
        sort(Grid::column(table).even_odd_rows(), self.radix_is_odd)
    }

    /// Completes a result that `reduce` leaves on the other moiety.
    fn run(
        &self,
        values: Cells,
        reduce: impl FnOnce(Halves<Grid>, GridMut, GridMut),
    ) -> Result<Column, Error> {
        check_length(self.domain.size(), values.len())?;
        self.domain.ensure_room(1, &[])?;
        let mut result = self.domain.field().zeros(values.len())?;
        let mut out = sort(GridMut::column(&mut result).even_odd_rows(), self.radix_is_odd);
        reduce(self.halves(values), out.other.reborrow(), out.radix.reborrow());
        self.reducer.to_radix.apply(out.other.read(), out.radix);
        Ok(result)
    }
}

fn sort<T>([even, odd]: [T; 2], radix_is_odd: bool) -> Halves<T> {
    if radix_is_odd {
        Halves { radix: odd, other: even }
    } else {
        Halves { radix: even, other: odd }
    }
}
