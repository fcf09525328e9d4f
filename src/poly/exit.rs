//! EXIT: from a table to coefficients, in `O(n·log² n)`.
//!
//! With `P = U + X^h·V`, `U` is the remainder by `X^h`. The reduction leaves it on the even moiety,
//! just where the recursion goes on, so a level takes three extensions where the paper has four.

use std::sync::Arc;

use super::enter::enter;
use super::level::{Level, leading_monomial, vanishing_on};
use super::reducer::{Halves, Reducer};
use crate::kernel::memory::{padded, zeros};
use crate::kernel::{Grid, GridMut};
use crate::{EcfftField, Lde, PolyDomain};

/// What it takes to split tables at `X^h`.
pub(super) struct Splitter<F> {
    pub reducer: Reducer<F>,
    /// `Z² mod X^h`.
    pub factor: Halves<Vec<F>>,
    /// `1/X^h` on the even moiety.
    pub inverse_monomial: Vec<F>,
}

/// Turns each table of `domain.size()` values into its coefficients.
pub(super) fn exit<F: EcfftField>(domain: &PolyDomain<F>, mut tables: Vec<F>) -> Vec<F> {
    let splitters: Vec<_> = Level::all(domain).map(|level| splitter(&level)).collect();
    let mut split = zeros(tables.len());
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
    tables
}

/// The coefficients of the monic polynomial of degree `domain.size()` with this table.
pub(super) fn exit_monic<F: EcfftField>(domain: &PolyDomain<F>, table: &[F]) -> Vec<F> {
    let lower = domain.kernel().compute([table, &leading_monomial(domain)], |[p, top]| p - top);
    let mut coefficients = exit(domain, lower);
    coefficients.push(F::ONE);
    coefficients
}

/// Needs EXIT on the even moiety only, so the levels build on one another.
pub(super) fn splitter<F: EcfftField>(level: &Level<F>) -> Arc<Splitter<F>> {
    level.whole.cached("splitter", || {
        let (even, odd) = (&level.even, &level.odd);
        let radix = exit_monic(even, &vanishing_on(odd, even));
        let other = enter(even, truncated_square(even, &radix[..level.half()]));
        let mut radix = zeros(level.half());
        level.even_to_odd().apply(Grid::column(&other), GridMut::column(&mut radix));
        let modulus = Halves { radix: leading_monomial(odd), other: leading_monomial(even) };
        Splitter {
            inverse_monomial: even.kernel().inverses(modulus.other.to_vec()),
            reducer: Reducer::new(Halves { radix: odd, other: even }, modulus),
            factor: Halves { radix, other },
        }
    })
}

/// `P² mod X^n` within a domain of only `n` points: `low² + 2·X^(n/2)·low·high`.
fn truncated_square<F: EcfftField>(domain: &PolyDomain<F>, coefficients: &[F]) -> Vec<F> {
    let size = domain.size();
    if size == 1 {
        return vec![coefficients[0].square()];
    }
    let (low, high) = coefficients.split_at(size / 2);
    let mut tables = enter(domain, [padded(low, size), padded(high, size)].concat());
    let halves = GridMut::column(&mut tables).halves();
    domain.kernel().update(halves, [], |[low, high], []| [low * low, low * (high + high)]);
    let mut square = exit(domain, tables);
    let cross = square.split_off(size);
    square[size / 2..].iter_mut().zip(cross).for_each(|(sum, term)| *sum += term);
    square
}
