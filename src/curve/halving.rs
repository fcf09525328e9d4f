//! Sieving a batch of candidate curves for a point of order `2^K`.
//!
//! A parameter `s` gives `r = s²`, `c = (r − 1)²/2r` and the curve `y² = x(x² + A·x + 1)` with
//! `A = c² − 2`, on which `x = r` has order 8. The 2-part of the group is cyclic when `Δ = A² − 4`,
//! or equally `r² − 6r + 1`, is no square. A point can then be halved exactly when its `x` is a
//! square, so every curve kept has a point of order 16, and a share `2^(4−K)` reaches `2^K`.
//!
//! To halve `(σ², σρ)`: just one of `X = A + 2σ² ± 2ρ` is a square, as their product is `Δ`. The
//! half has `x + 1/x = w = X − A`, so `x = w/2 + σ√X` and `y = x√X`. That `x` is a square when
//! `w + 2` is, and then `√x = √(w + 2)/2 + σ√X/√(w + 2)`. A step takes two roots and no inversion.

use super::Point;
use super::point::Equation;
use super::roots::BatchRoots;
use crate::Error;
use crate::field::{Cells, Column, Grid, GridMut};

/// The order that the family has built in.
pub(super) const FAMILY_LOG_ORDER: u32 = 4;

/// Curves, each with its point `(σ², σρ)`.
struct Candidates {
    a: Column,
    /// `√(ν·Δ)`.
    delta: Column,
    sigma: Column,
    rho: Column,
}

/// The curves that have a point of order `2^log_order`, with that point, in the parameters' order.
pub(super) fn sieve(
    roots: &BatchRoots,
    parameters: Cells,
    log_order: u32,
) -> Result<Vec<(Equation, Point)>, Error> {
    let (kernel, field) = (&roots.kernel, roots.kernel.field());
    let (two, half) = (field.integer(2), field.integer(2).inverted());
    let mut candidates = cyclic_curves(roots, parameters)?;
    for _ in FAMILY_LOG_ORDER..log_order {
        if candidates.a.is_empty() {
            return Ok(Vec::new());
        }
        let [w, root] = start_halving(roots, &candidates)?;
        let test = kernel.compute([w.cells()], |[w]| w + &two)?;
        let [inverse, symbol] = roots.inverse_roots(test.cells())?;
        let Candidates { a, delta, sigma, .. } = candidates;
        let is_dropped = kernel.compute([symbol.cells()], |[symbol]| symbol - symbol.one())?;
        let [a, delta, mut sigma, mut rho, test, inverse] =
            keep([a, delta, sigma, root, test, inverse], |index| {
                is_dropped.cells().is_zero_at(index)
            })?;
        kernel.update(
            [&mut sigma, &mut rho].map(GridMut::column),
            [&test, &inverse].map(Grid::column),
            |[sigma, root], [test, inverse]| {
                let sigma = (test * &half + sigma * root) * inverse;
                [sigma, sigma * root]
            },
        );
        candidates = Candidates { a, delta, sigma, rho };
    }
    let [w, root] = start_halving(roots, &candidates)?;
    let finish = |index| {
        let x = w.get(index) * &half + candidates.sigma.get(index) * root.get(index);
        let equation = Equation { a2: candidates.a.get(index), a4: field.one() };
        (equation, Point { y: &x * root.get(index), x })
    };
    Ok((0..w.len()).map(finish).collect())
}

fn keep<const N: usize>(
    mut columns: [Column; N],
    is_kept: impl Fn(usize) -> bool,
) -> Result<[Column; N], Error> {
    let rows: Vec<usize> = (0..columns[0].len()).filter(|&row| is_kept(row)).collect();
    for column in &mut columns {
        *column = column.cells().select(rows.iter().copied())?;
    }
    Ok(columns)
}

fn cyclic_curves(roots: &BatchRoots, s: Cells) -> Result<Candidates, Error> {
    let (kernel, field) = (&roots.kernel, roots.kernel.field());
    let test = kernel.compute([s], |[s]| (s * s - &field.integer(6)) * (s * s) + s.one())?;
    let [inverse, symbol] = roots.inverse_roots(test.cells())?;
    // The test must be a unit and no square, and `r` none of 0, 1 and −1.
    let zero_if_dropped = kernel.compute([s, symbol.cells()], |[s, symbol]| {
        symbol * (symbol - s.one()) * s * (s.pow(&[4]) - s.one())
    })?;
    let [sigma, mut delta, mut a] =
        keep([s.to_column()?, inverse, test], |index| !zero_if_dropped.cells().is_zero_at(index))?;
    let mut rho = kernel.inverses(kernel.compute([sigma.cells()], |[s]| s * (s + s))?)?;
    kernel.update(
        [&mut a, &mut delta, &mut rho].map(GridMut::column),
        [Grid::column(&sigma)],
        |[test, inverse_root, inverse], [s]| {
            let root = inverse_root * test * roots.single.non_square();
            let (below, above) = (s * s - s.one(), (s * s + s.one()) * inverse);
            let c = below * below * inverse;
            [c * c - &field.integer(2), c * above * root, below * above * s]
        },
    );
    Ok(Candidates { a, delta, sigma, rho })
}

/// `w` and `√X` for each candidate.
fn start_halving(roots: &BatchRoots, candidates: &Candidates) -> Result<[Column; 2], Error> {
    let (kernel, Candidates { a, delta, sigma, rho }) = (&roots.kernel, candidates);
    let trial = kernel.compute([a, sigma, rho].map(Column::cells), |[a, sigma, rho]| {
        let sum = sigma * sigma + rho;
        a + sum + sum
    })?;
    let mut results = roots.inverse_roots(trial.cells())?;
    let half = kernel.field().integer(2).inverted();
    kernel.update(
        results.each_mut().map(GridMut::column),
        [&trial, a, delta, rho].map(Grid::column),
        |[inverse, symbol], [trial, a, delta, rho]| {
            // 0 where the trial is the square, and 2 where the other `X` is.
            let switch = symbol.one() - symbol;
            [trial - a - switch * (rho + rho), (trial + (delta - trial) * switch * &half) * inverse]
        },
    );
    Ok(results)
}
