//! The constraints on the trace's own rows, and the public columns that they read.

use crate::Error;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel, Program};
use crate::stark::StarkError;
use crate::stark::protocol::combined_constraints;
use crate::stark::statement::{Instance, Statement};

/// Runs `program` on every row. Each input comes with an offset `j`: row `i` reads its row `i + j`,
/// counted cyclically.
pub(super) fn run_shifted(
    kernel: &Kernel,
    program: &Program,
    inputs: &[(Grid, isize)],
    mut output: CellsMut,
) {
    let len = output.len();
    let start = |offset: isize| offset.rem_euclid(len as isize) as usize;
    // Between two of these rows, no input wraps round.
    let mut cuts: Vec<_> =
        inputs.iter().map(|input| len - start(input.1)).chain([0, len]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    for (&first, &end) in cuts.iter().zip(&cuts[1..]) {
        let rows = |offset| {
            let from = (first + start(offset)) % len;
            from..from + end - first
        };
        let inputs: Vec<_> =
            inputs.iter().map(|(grid, offset)| grid.row_range(rows(*offset))).collect();
        kernel.run(program, &inputs, &mut [GridMut::column(output.reborrow().range(first..end))]);
    }
}

/// The periodic columns and the selectors of a frame.
pub(super) fn public_width(statement: &Statement) -> usize {
    let system = &statement.system;
    system.periodic.len() + if statement.header.has_selectors() { system.regions.len() } else { 0 }
}

/// Writes those columns to the first of `columns`, which are zero, on every `spread`-th row.
pub(super) fn write_public_columns<'a>(
    statement: &Statement,
    spread: usize,
    columns: impl Iterator<Item = CellsMut<'a>>,
) {
    let (system, field) = (&statement.system, statement.field());
    let one = field.list(&[field.one()]);
    let cycles = system.periodic.iter().map(|cycle| (cycle, 0..system.usable_rows));
    let selectors = system.regions.iter().map(|region| (&one, region.clone()));
    let contents = cycles.chain(selectors).take(public_width(statement));
    for ((cycle, rows), mut column) in contents.zip(columns) {
        let last = cycle.len() - 1;
        column.copy_each(cycle.cells(), rows.map(|row| (row * spread, row & last)));
    }
}

/// The combination of the constraints with these weights, on each usable row of `trace`.
pub(crate) fn combined_on_rows(
    statement: &Statement,
    parameters: &[Scalar],
    weights: &[Scalar],
    trace: &[Cells],
) -> Result<Column, Error> {
    let (kernel, rows) = (statement.kernel(), statement.system.usable_rows);
    let mut public = kernel.field().zeros(rows * public_width(statement))?;
    write_public_columns(statement, 1, public.cells_mut().chunks(rows));
    let cells = statement.system.frame_cells().map(|(column, offset)| (trace[column], offset));
    let columns = cells.chain(public.cells().chunks(rows).map(|column| (column, 0)));
    let inputs: Vec<_> = columns.map(|(cells, offset)| (Grid::column(cells), offset)).collect();
    let formula = Formula::record(kernel.field(), inputs.len(), &mut |frame| {
        vec![combined_constraints(statement, parameters, weights, frame)]
    });
    let mut combined = kernel.field().zeros(rows)?;
    run_shifted(kernel, &kernel.compile(&formula), &inputs, combined.cells_mut());
    Ok(combined)
}

/// Each row on which a constraint fails, with that constraint, given [`combined_on_rows`].
pub(crate) fn broken_constraints(
    statement: &Statement,
    parameters: &[Scalar],
    trace: &[Cells],
    combined: Cells,
) -> impl Iterator<Item = (usize, usize)> {
    let system = &statement.system;
    let checked = combined.range(..system.usable_rows - statement.sent_exempt_values()).trimmed();
    (0..checked.len()).filter(move |&row| !checked.is_zero_at(row)).flat_map(move |row| {
        let wrapped =
            |offset: isize| (row as isize + offset).rem_euclid(system.usable_rows as isize);
        let cells = system.frame_cells().map(|(c, offset)| trace[c].get(wrapped(offset) as usize));
        let periodic = system.periodic.iter().map(|cycle| cycle.get(row % cycle.len()));
        let frame: Vec<_> = cells.chain(periodic).collect();
        let input = |input| system.read(input, &frame, parameters);
        let mut values = system.graph.evaluate(&frame[0], &input);
        let broken = system.constraints.iter().enumerate().filter(|(_, constraint)| {
            system.regions[constraint.region].contains(&row)
                && !values.get(constraint.node).is_zero()
        });
        broken.map(|(constraint, _)| (row, constraint)).collect::<Vec<_>>()
    })
}

/// Names the first thing that the trace gets wrong, given [`combined_on_rows`].
pub(crate) fn find_defect(
    statement: &Statement,
    instance: &Instance,
    trace: &[Cells],
    combined: Cells,
) -> Result<(), StarkError> {
    if let Some((row, constraint)) =
        broken_constraints(statement, &instance.parameters, trace, combined).next()
    {
        return Err(StarkError::ConstraintBroken { constraint, row });
    }
    for claim in &instance.claims {
        let rows = (claim.first..statement.system.height).step_by(claim.stride);
        let mut cells = rows.zip((0..claim.values.len()).cycle());
        let column = trace[claim.column];
        if let Some((row, _)) =
            cells.find(|&(r, i)| column.range(r..=r) != claim.values.range(i..=i))
        {
            return Err(StarkError::AssertionBroken { column: claim.column, row });
        }
    }
    Ok(())
}
