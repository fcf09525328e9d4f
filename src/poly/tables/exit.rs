//! EXIT: from a table to coefficients, in `O(n·log² n)`.
//!
//! With `P = U + X^h·V`, `U` is the remainder by `X^h`. The reduction leaves it on the even moiety,
//! just where the recursion goes on, so a level takes three extensions where the paper has four.

use std::sync::Arc;

use super::enter::enter;
use super::level::{Level, leading_monomial, vanishing_on};
use super::reducer::{Halves, Reducer};
use crate::Error;
use crate::domain::{Blocks, PolyDomain, table_kinds};
use crate::field::{Cells, Column, Grid, GridMut};

table_kinds!(pub(in crate::poly) LevelSplitter: Splitter);

/// What it takes to split tables at `X^h`.
pub(crate) struct Splitter {
    pub reducer: Reducer,
    /// `Z² mod X^h`.
    pub factor: Halves<Column>,
    /// `1/X^h` on the even moiety.
    pub inverse_monomial: Column,
}

/// Turns each table of `domain.size()` values into its coefficients.
pub(crate) fn exit(domain: &PolyDomain, mut tables: Column) -> Result<Column, Error> {
    let splitters: Vec<_> =
        Level::all(domain).map(|level| splitter(&level)).collect::<Result<_, _>>()?;
    let mut split = domain.field().zeros(tables.len())?;
    for splitter in splitters.iter().rev() {
        let half = splitter.inverse_monomial.len();
        let [even, odd] = Grid::column_major(&tables, 2 * half).even_odd_rows();
        let [mut u, mut v] = GridMut::column_major(&mut split, half).even_odd_columns();
        let Halves { radix, other } = &splitter.factor;
        splitter.reducer.reduce_twice(
            Halves { radix: odd, other: even.clone() },
            Halves { radix: Grid::column(radix), other: Grid::column(other) },
            u.reborrow(),
            v.reborrow(),
        );
        let inputs = [even, u.read(), Grid::column(&splitter.inverse_monomial)];
        domain.kernel().map(inputs, [v], |[p, u, inverse]| [(p - u) * inverse]);
        core::mem::swap(&mut tables, &mut split);
    }
    Ok(tables)
}

/// The coefficients of the monic polynomial of degree `domain.size()` with this table.
pub(crate) fn exit_monic(domain: &PolyDomain, table: Cells) -> Result<Column, Error> {
    let lower =
        domain.kernel().compute([table, leading_monomial(domain)?.cells()], |[p, top]| p - top)?;
    let mut coefficients = exit(domain, lower)?.resized(domain.size() + 1)?;
    coefficients.set(domain.size(), &domain.field().one());
    Ok(coefficients)
}

/// Needs EXIT on the even moiety only, so the levels build on one another.
pub(crate) fn splitter(level: &Level) -> Result<Arc<Splitter>, Error> {
    level.whole.cached(LevelSplitter, || {
        let (even, odd) = (&level.even, &level.odd);
        let radix = exit_monic(even, vanishing_on(odd, even)?.cells())?;
        let other = enter(even, truncated_square(even, radix.range(..level.half()))?)?;
        let mut radix = radix.resized(level.half())?;
        level.even_to_odd()?.apply(Grid::column(&other), GridMut::column(&mut radix));
        let modulus = Halves { radix: leading_monomial(odd)?, other: leading_monomial(even)? };
        Ok(Splitter {
            inverse_monomial: even.kernel().inverses(modulus.other.cells().to_column()?)?,
            reducer: Reducer::new(Halves { radix: odd, other: even }, modulus)?,
            factor: Halves { radix, other },
        })
    })
}

/// `P² mod X^n` within a domain of only `n` points: `low² + 2·X^(n/2)·low·high`.
fn truncated_square(domain: &PolyDomain, coefficients: Cells) -> Result<Column, Error> {
    let (kernel, size) = (domain.kernel(), domain.size());
    if size == 1 {
        return Ok(domain.field().list(&[coefficients.get(0).square()]));
    }
    let mut tables = domain.field().zeros(2 * size)?;
    for (table, half) in tables.cells_mut().chunks(size).zip(coefficients.halves()) {
        table.range(..size / 2).copy_from(half);
    }
    let mut tables = enter(domain, tables)?;
    let halves = GridMut::column(&mut tables).halves();
    kernel.update(halves, [], |[low, high], []| [low * low, low * (high + high)]);
    let mut square = exit(domain, tables)?;
    let [upper, cross] = square.range_mut(size / 2..size + size / 2).split_at(size / 2);
    kernel.update([GridMut::column(upper)], [Grid::column(cross.read())], |[a], [b]| [a + b]);
    square.range(..size).to_column()
}
