//! The constraints on the trace's own rows.

use crate::Error;
use crate::ark::typed::{Formula, zeros};
use crate::error::{check_length, check_width};
use crate::field::{Grid, GridMut};
use crate::stark::protocol::combined_transitions;
use crate::stark::statement::Statement;
use crate::stark::{Air, ColMatrix, Felt, ProofField, ProofOptions, StarkError};

/// Checks that `trace` satisfies `air` without proving it, for testing an AIR. An auxiliary segment
/// is built from fixed randomness. [`prove`](crate::stark::prove) makes the same check.
///
/// # Errors
/// As for [`prove`](crate::stark::prove) with the default options.
pub fn check_trace<A: Air>(air: &A, trace: &ColMatrix<Felt<A::Field>>) -> Result<(), StarkError> {
    let (mut statement, mut transcript) = Statement::new(air, ProofOptions::default())?;
    let mut columns = columns_of(&statement, 0, trace)?;
    let aux_trace;
    if statement.context.info.is_multi_segment() {
        aux_trace =
            air.build_aux_trace(trace, statement.draw_aux_randomness(air, &mut transcript)?)?;
        columns.extend(columns_of(&statement, 1, &aux_trace)?);
    }
    let weights = transcript.elements(statement.constraint_count());
    find_defect(&statement, &columns, &transitions_on_rows(&statement, &columns, &weights)?)
}

/// The columns of the main (0) or auxiliary (1) segment, if it has the declared shape.
pub(crate) fn columns_of<'a, F: ProofField>(
    statement: &Statement<F>,
    segment: usize,
    trace: &'a ColMatrix<Felt<F>>,
) -> Result<Vec<&'a [F]>, Error> {
    check_width(statement.segment_widths()[segment], trace.num_cols())?;
    check_length(statement.rows(), trace.num_rows())?;
    Ok(trace.columns().map(Felt::as_ark_slice).collect())
}

/// The current row, the next row and the periodic values.
fn frame<F: ProofField>(statement: &Statement<F>, trace: &[&[F]], row: usize) -> Vec<F> {
    let cells = [row, (row + 1) % statement.rows()]
        .into_iter()
        .flat_map(|row| trace.iter().map(move |column| column[row]));
    cells.chain(statement.periodic.iter().map(|cycle| cycle[row % cycle.len()])).collect()
}

/// Each periodic column in full, with `spread − 1` zeros after each value.
pub(super) fn periodic_columns<F: ProofField>(
    statement: &Statement<F>,
    spread: usize,
) -> Result<Vec<Vec<F>>, Error> {
    let column = |cycle: &Vec<F>| {
        let mut column = zeros(statement.rows() * spread)?;
        let rows = column.iter_mut().step_by(spread);
        rows.zip(cycle.iter().cycle()).for_each(|(cell, &value)| *cell = value);
        Ok(column)
    };
    statement.periodic.iter().map(column).collect()
}

/// The combined transition constraints on every row.
pub(crate) fn transitions_on_rows<F: ProofField>(
    statement: &Statement<F>,
    trace: &[&[F]],
    weights: &[F],
) -> Result<Vec<F>, Error> {
    let (kernel, last, periodic) =
        (statement.domain.kernel(), statement.rows() - 1, periodic_columns(statement, 1)?);
    let columns = (trace.iter().map(|column| &column[..last]))
        .chain(trace.iter().map(|column| &column[1..]))
        .chain(periodic.iter().map(|column| &column[..last]));
    let inputs: Vec<_> = columns.map(Grid::column).collect();
    let formula = Formula::record(inputs.len(), |frame| {
        vec![combined_transitions(statement, weights, frame)]
    });
    let mut values = zeros(last + 1)?;
    kernel.run(&kernel.compile(&formula), &inputs, &mut [GridMut::column(&mut values[..last])]);
    values[last] = combined_transitions(statement, weights, &frame(statement, trace, last));
    Ok(values)
}

/// Names the first thing that the trace gets wrong, given `transitions_on_rows`.
pub(crate) fn find_defect<F: ProofField>(
    statement: &Statement<F>,
    trace: &[&[F]],
    combined: &[F],
) -> Result<(), StarkError> {
    let is_broken = |value: &F| !value.is_zero();
    if let Some(row) = combined[..statement.first_exempt_row()].iter().position(is_broken) {
        let constraint =
            statement.transitions(&frame(statement, trace, row)).iter().position(is_broken);
        return Err(StarkError::ConstraintBroken {
            constraint: constraint.expect("their sum is not 0"),
            row,
        });
    }
    for claim in &statement.claims {
        if let Some((row, _)) =
            claim.cells(statement.rows()).find(|&(row, value)| trace[claim.column][row] != value)
        {
            return Err(StarkError::AssertionBroken { column: claim.column, row });
        }
    }
    Ok(())
}
