//! The prover's side of the composition: `C` on `m` blocks of the LDE, and from
//! there the columns `Q_j` of the quotient.

use std::collections::BTreeMap;

use super::trace_check::periodic_columns;
use crate::domain::{Input, write_blocks};
use crate::field::invert;
use crate::kernel::formula::{Formula, Term};
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut, Order};
use crate::stark::ProofField;
use crate::stark::protocol::{Composition, combined_transitions, quotient_factor, weighted_sum};
use crate::stark::statement::Statement;
use crate::winter::Segment;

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
    fn new(statement: &Statement<F>, composition: &Composition<F>) -> Self {
        let (rows, mut constant) = (statement.rows(), zeros(statement.rows()));
        constant[statement.first_exempt_row()..].copy_from_slice(&composition.exempt_values);
        let (mut by_rows, mut by_column) = (BTreeMap::new(), BTreeMap::new());
        for (claim, &weight) in statement.claims.iter().zip(&composition.claim_weights) {
            claim.cells(rows).for_each(|(row, value)| constant[row] += weight * value);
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
                let (mut selector, mut weights) = (zeros(rows), vec![F::ZERO; statement.width()]);
                for (claim, weight) in claims {
                    if share_rows {
                        claim.cells(rows).for_each(|(row, _)| selector[row] = F::ONE);
                        weights[claim.column] += weight;
                    } else {
                        claim.cells(rows).for_each(|(row, _)| selector[row] += weight);
                        weights[claim.column] = F::ONE;
                    }
                }
                (selector, weights)
            })
            .unzip();
        Self { selectors, weights, constant }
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

/// The coefficients of each `Q_j`, in the networks' order.
pub(crate) fn quotient_columns<F: ProofField>(
    statement: &Statement<F>,
    composition: &Composition<F>,
    segments: &[&Segment<F>],
) -> Vec<Vec<F>> {
    let (domain, kernel, rows) = (&statement.domain, statement.domain.kernel(), statement.rows());
    let (blowup, width, m) =
        (statement.options.blowup(), statement.width(), statement.quotient_width);
    let (boundary, periodic) = (Boundary::new(statement, composition), periodic_columns(statement));

    let public = periodic.iter().chain(&boundary.selectors).chain([&boundary.constant]);
    let public = Grid::of_columns(public.map(Vec::as_slice)).part(0, 1, Order::Mirrored);
    let (mut coefficients, mut extended) =
        (zeros(rows * public.columns()), zeros(rows * public.columns()));
    let program = kernel.compile(&Formula::record(2 * width + public.columns(), |terms| {
        let (frame, public) = terms.split_at(2 * width + periodic.len());
        vec![
            combined_transitions(statement, &composition.transition_weights, frame)
                + boundary.evaluate(&frame[..width], public),
        ]
    }));
    let kept = Some(GridMut::column_major(&mut coefficients, rows));
    write_blocks(domain, Input::Values { values: public, coefficients: kept }, 0, []);

    let mut blocks: Vec<Vec<F>> = (0..m).map(|_| zeros(rows)).collect();
    for (index, block) in blocks.iter_mut().enumerate() {
        let input = Input::Coefficients(Grid::column_major(&coefficients, rows));
        let target = (index, GridMut::column_major(&mut extended, rows));
        write_blocks(domain, input, blowup.ilog2(), [target]);
        let (current, next): (Vec<_>, Vec<_>) =
            segments.iter().map(|segment| segment.block(index).into()).unzip();
        let inputs: Vec<_> = (current.into_iter().chain(next))
            .chain([Grid::column_major(&extended, rows)])
            .flat_map(|grid| grid.each_column())
            .collect();
        kernel.run(&program, &inputs, &mut [GridMut::column(block)]);
        domain.interpolate_block(blowup.ilog2(), index, block);
    }

    let matrix = unmixing_matrix(statement);
    let unmix =
        Formula::record(m, |blocks| matrix.iter().map(|row| weighted_sum(blocks, row)).collect());
    let mut outputs: Vec<_> = blocks.iter_mut().map(|block| GridMut::column(block)).collect();
    kernel.run(&kernel.compile(&unmix), &[], &mut outputs);
    blocks
}

/// `X` is constant on each block, so across the blocks the `Q_j` are the coefficients of a
/// polynomial in `X`. Entry `(j, c)` takes `C` on block `c` to `Q_j`.
fn unmixing_matrix<F: ProofField>(statement: &Statement<F>) -> Vec<Vec<F>> {
    let m = statement.quotient_width;
    let nodes: Vec<_> =
        (0..m).map(|block| quotient_factor(statement, statement.lde.point(block).x())).collect();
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
