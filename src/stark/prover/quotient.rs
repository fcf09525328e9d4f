//! The prover's side of the composition: `C` on `m` blocks of the LDE, and from there the
//! quotient's pieces.

use core::ops::Range;
use std::collections::BTreeMap;

use super::trace_check::periodic_columns;
use crate::ark::typed::{Formula, Term, invert, zeros};
use crate::domain::{Input, write_blocks};
use crate::field::{Grid, GridMut, Order};
use crate::stark::ProofField;
use crate::stark::protocol::{Composition, combined_transitions, quotient_factor, weighted_sum};
use crate::stark::segment::Segment;
use crate::stark::statement::{Claim, Statement};
use crate::{Error, Lde};

/// The assertions and exempt rows, as `Σ selector·(Σ weight·column) − constant`.
struct Boundary<F> {
    selectors: Vec<Vec<F>>,
    /// For each selector, a weight for each column of the trace.
    weights: Vec<Vec<F>>,
    constant: Vec<F>,
}

impl<F: ProofField> Boundary<F> {
    /// Every selector must be extended, so claims share one by their rows, or by their column if
    /// that takes fewer.
    fn new(statement: &Statement<F>, composition: &Composition<F>) -> Result<Self, Error> {
        let (rows, spread) = (statement.domain.size(), statement.spread);
        let cells = |claim: &Claim<F>, visit: &mut dyn FnMut(usize, F)| {
            claim.cells(statement.rows()).for_each(|(row, value)| visit(row * spread, value));
        };
        let (exempt, mut constant) = (&composition.exempt_values, zeros(rows)?);
        constant[rows - exempt.len()..].copy_from_slice(exempt);
        let (mut by_rows, mut by_column) = (BTreeMap::new(), BTreeMap::new());
        for (claim, &weight) in statement.claims.iter().zip(&composition.claim_weights) {
            cells(claim, &mut |row, value| constant[row] += weight * value);
            by_rows
                .entry((claim.first, claim.stride))
                .or_insert_with(Vec::new)
                .push((claim, weight));
            by_column.entry((claim.column, 0)).or_insert_with(Vec::new).push((claim, weight));
        }
        let share_rows = by_rows.len() <= by_column.len();
        let groups = if share_rows { by_rows } else { by_column };
        let (selectors, weights) = (groups.into_values())
            .map(|claims| {
                let (mut selector, mut weights) = (zeros(rows)?, vec![F::ZERO; statement.width()]);
                for (claim, weight) in claims {
                    if share_rows {
                        cells(claim, &mut |row, _| selector[row] = F::ONE);
                        weights[claim.column] += weight;
                    } else {
                        cells(claim, &mut |row, _| selector[row] += weight);
                        weights[claim.column] = F::ONE;
                    }
                }
                Ok((selector, weights))
            })
            .collect::<Result<_, Error>>()?;
        Ok(Self { selectors, weights, constant })
    }

    /// `public` holds the selectors, then the constant.
    fn evaluate<'a>(&self, row: &[Term<'a, F>], public: &[Term<'a, F>]) -> Term<'a, F> {
        let terms = self.weights.iter().zip(public).map(|(weights, &selector)| {
            let used = row.iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
            selector * used.fold(Term::from(F::ZERO), |sum, (&cell, &weight)| sum + cell * weight)
        });
        terms.fold(-public[self.weights.len()], |sum, term| sum + term)
    }
}

/// The column that is 1 where the transition constraints apply, and 0 elsewhere.
fn transition_selector<F: ProofField>(statement: &Statement<F>) -> Result<Vec<F>, Error> {
    let mut selector = zeros(statement.domain.size())?;
    let rows = selector.iter_mut().step_by(statement.spread).take(statement.first_exempt_row());
    rows.for_each(|cell| *cell = F::ONE);
    Ok(selector)
}

/// Runs of a block's rows, each with the start of its next rows. With no spread those are in the
/// segment's block of next rows. Otherwise they are in the block itself, whose halves both wrap
/// round, and whose second half runs backwards.
fn runs(rows: usize, spread: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (half, shift) = (rows / 2, spread / 2);
    let runs = [
        (0..half - shift, shift),
        (half - shift..half, 0),
        (half..half + shift, rows - shift),
        (half + shift..rows, half),
    ];
    runs.into_iter().filter(|(run, _)| !run.is_empty())
}

/// The coefficients of each `Q_j`, or for a hiding proof of each `R_j`, in the networks' order.
pub(super) fn quotient_pieces<F: ProofField>(
    statement: &Statement<F>,
    composition: &Composition<F>,
    segments: &[&Segment<F>],
) -> Result<Vec<Vec<F>>, Error> {
    let (domain, kernel) = (&statement.domain, statement.domain.kernel());
    let (rows, spread, hiding) = (domain.size(), statement.spread, statement.options.is_hiding());
    let (log_blowup, width, m) =
        (statement.options.blowup().ilog2(), statement.width(), statement.quotient_blocks);

    let (boundary, mut public) =
        (Boundary::new(statement, composition)?, periodic_columns(statement, spread)?);
    public.extend(hiding.then(|| transition_selector(statement)).transpose()?);
    let public_width = public.len() + boundary.selectors.len() + 1;
    let program = kernel.compile(&Formula::record(2 * width + public_width, |terms| {
        let (frame, rest) = terms.split_at(2 * width + statement.periodic.len());
        let (selector, rest) = rest.split_at(hiding.into());
        let transitions = combined_transitions(statement, &composition.transition_weights, frame);
        let selected = selector.first().map_or(transitions, |&selector| selector * transitions);
        vec![selected + boundary.evaluate(&frame[..width], rest)]
    }));
    public.extend(boundary.selectors.into_iter().chain([boundary.constant]));
    let mut coefficients = zeros::<F>(rows * public_width)?;
    let values = Grid::of_columns(public.iter().map(Vec::as_slice)).part(0, 1, Order::Mirrored);
    let kept = Some(GridMut::column_major(&mut coefficients, rows));
    write_blocks(&domain.inner, Input::Values { values, coefficients: kept }, 0, [])?;

    let mut blocks: Vec<Vec<F>> = (0..m).map(|_| zeros(rows)).collect::<Result<_, _>>()?;
    for (index, block) in blocks.iter_mut().enumerate() {
        let input = Input::Coefficients(Grid::column_major(&coefficients, rows));
        let target = (index, GridMut::of_columns(public.iter_mut().map(Vec::as_mut_slice)));
        write_blocks(&domain.inner, input, log_blowup, [target])?;
        let [current, next] = [0, usize::from(spread == 1)].map(|which| {
            let blocks = segments.iter().map(|segment| segment.block(index));
            blocks.flat_map(|block| block[which].each_column()).collect::<Vec<_>>()
        });
        for (run, start) in runs(rows, spread) {
            let inputs: Vec<_> = (current.iter().map(|column| column.row_range(run.clone())))
                .chain(next.iter().map(|column| column.row_range(start..start + run.len())))
                .chain(public.iter().map(|column| Grid::column(&column[run.clone()])))
                .collect();
            kernel.run(&program, &inputs, &mut [GridMut::column(&mut block[run])]);
        }
        domain.interpolate_block(log_blowup, index, block)?;
    }

    let matrix = unmixing_matrix(statement);
    let unmix =
        Formula::record(m, |blocks| matrix.iter().map(|row| weighted_sum(blocks, row)).collect());
    let mut outputs: Vec<_> = blocks.iter_mut().map(GridMut::column).collect();
    kernel.run(&kernel.compile(&unmix), &[], &mut outputs);
    Ok(blocks)
}

/// `X` and `t²` are constant on each block, so across the blocks the pieces are the coefficients of
/// a polynomial in one of them. Entry `(j, c)` takes `C` on block `c` to piece `j`.
fn unmixing_matrix<F: ProofField>(statement: &Statement<F>) -> Vec<Vec<F>> {
    let m = statement.quotient_blocks;
    let node = |block| {
        let (factor, base) = quotient_factor(statement, statement.lde.point(block).x());
        (factor, if statement.options.is_hiding() { base.square() } else { base })
    };
    let nodes: Vec<_> = (0..m).map(node).collect();
    let mut matrix = vec![vec![F::ZERO; m]; m];
    for (block, &(factor, node)) in nodes.iter().enumerate() {
        let (mut basis, mut denominator) = (vec![factor], F::ONE);
        for &(_, other) in nodes.iter().filter(|other| other.1 != node) {
            let (raised, kept) =
                ([F::ZERO].into_iter().chain(basis.clone()), basis.into_iter().chain([F::ZERO]));
            basis = raised.zip(kept).map(|(raised, kept)| raised - kept * other).collect();
            denominator *= node - other;
        }
        let scale = invert(denominator);
        matrix
            .iter_mut()
            .zip(basis)
            .for_each(|(row, coefficient)| row[block] = coefficient * scale);
    }
    matrix
}
