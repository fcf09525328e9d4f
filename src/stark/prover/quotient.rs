//! The prover's side of the composition: `C` on `m` blocks of the LDE, and from there the
//! quotient's pieces.

use super::boundary::Boundary;
use super::rows::{public_width, run_shifted, write_public_columns};
use crate::Error;
use crate::commit::LdeRows;
use crate::domain::{Blocks, Input, write_blocks};
use crate::field::{CellsMut, Column, Grid, GridMut, Order, Scalar};
use crate::kernel::Formula;
use crate::stark::protocol::{Composition, combined_constraints, quotient_factor, weighted_sum};
use crate::stark::statement::{Instance, Statement};

/// The columns of `C` that are not committed, extended to one block at a time.
struct PublicColumns<'a> {
    statement: &'a Statement,
    coefficients: Column,
    block: Column,
}

impl<'a> PublicColumns<'a> {
    fn new(statement: &'a Statement, boundary: Option<&Boundary>) -> Result<Self, Error> {
        let width = public_width(statement) + boundary.map_or(0, Boundary::width);
        let (size, mut values) = (statement.domain.size(), statement.zero_columns(width)?);
        let mut columns = values.cells_mut().chunks(size);
        write_public_columns(statement, statement.spread, &mut columns);
        if let Some(boundary) = boundary {
            boundary.write_columns(&mut columns);
        }
        drop(columns);
        let mut coefficients = statement.zero_columns(width)?;
        let input = Input::Values {
            values: Grid::column_major(&values, size).part(0, 1, Order::Mirrored),
            coefficients: Some(GridMut::column_major(&mut coefficients, size)),
        };
        write_blocks(&statement.domain, input, 0, [])?;
        Ok(Self { statement, coefficients, block: values })
    }

    fn on_block(&mut self, index: usize) -> Result<&Column, Error> {
        let (domain, size) = (&self.statement.domain, self.statement.domain.size());
        let input = Input::Coefficients(Grid::column_major(&self.coefficients, size));
        let target = (index, GridMut::column_major(&mut self.block, size));
        write_blocks(domain, input, self.statement.log_blowup(), [target])?;
        Ok(&self.block)
    }
}

/// The periodic columns and the selectors, on each block that the quotient needs.
pub(super) fn public_blocks(statement: &Statement) -> Result<Vec<Column>, Error> {
    let mut public = PublicColumns::new(statement, None)?;
    (0..statement.quotient_blocks)
        .map(|index| public.on_block(index)?.cells().to_column())
        .collect()
}

/// Turns a column's values on one block into its coefficients, both in the networks' order.
pub(super) fn interpolate_block(
    statement: &Statement,
    index: usize,
    values: CellsMut,
) -> Result<(), Error> {
    let inverse = statement.domain.block_inverse(statement.log_blowup(), index)?;
    inverse.interpolate(statement.kernel(), GridMut::column(values));
    Ok(())
}

/// The coefficients of each `Q_j`, or for a hiding proof of each `R_j`, in the networks' order.
/// An instance without claims may have `kept` its [`public_blocks`].
pub(super) fn quotient_pieces(
    statement: &Statement,
    instance: &Instance,
    composition: &Composition,
    segments: &[&LdeRows],
    kept: Option<&[Column]>,
) -> Result<Column, Error> {
    let (system, kernel, size) = (&statement.system, statement.kernel(), statement.domain.size());
    let boundary = Boundary::new(statement, &instance.claims, composition);
    let frame_len = system.frame_cell_count() + public_width(statement);
    let inputs = frame_len + boundary.as_ref().map_or(0, Boundary::width);
    let program = kernel.compile(&Formula::record(kernel.field(), inputs, &mut |terms| {
        let ((frame, rest), weights) = (terms.split_at(frame_len), &composition.constraint_weights);
        let sum = combined_constraints(statement, &instance.parameters, weights, frame);
        vec![boundary.as_ref().map_or(sum, |boundary| sum + boundary.evaluate(frame, rest))]
    }));

    let kept = kept.filter(|_| boundary.is_none()).unwrap_or_default();
    let mut fresh =
        kept.is_empty().then(|| PublicColumns::new(statement, boundary.as_ref())).transpose()?;
    let mut blocks = statement.zero_columns(statement.quotient_blocks)?;
    for (index, mut block) in blocks.cells_mut().chunks(size).enumerate() {
        let public =
            fresh.as_mut().map_or_else(|| Ok(&kept[index]), |fresh| fresh.on_block(index))?;
        // A block has every other row of the domain going forwards, then as many going backwards.
        // So an even offset moves within each half, and an odd one starts from the next rows' block.
        let [even, odd] = [0, 1].map(|parity| {
            let blocks = segments.iter().map(|rows| rows.block(index));
            blocks.flat_map(|block| block[parity].each_column()).collect::<Vec<_>>()
        });
        for (half, direction) in [(0..size / 2, 1), (size / 2..size, -1)] {
            let cells = system.frame_cells().map(|(column, offset)| {
                let offset = offset * statement.spread as isize;
                let columns = if offset % 2 == 0 { &even } else { &odd };
                (columns[column].row_range(half.clone()), direction * offset.div_euclid(2))
            });
            let public =
                public.cells().chunks(size).map(|c| (Grid::column(c.range(half.clone())), 0));
            let inputs: Vec<_> = cells.chain(public).collect();
            run_shifted(kernel, &program, &inputs, block.reborrow().range(half.clone()));
        }
        interpolate_block(statement, index, block)?;
    }

    let matrix = unmixing_matrix(statement);
    let unmix = Formula::record(kernel.field(), matrix.len(), &mut |blocks| {
        matrix.iter().map(|row| weighted_sum(blocks.iter().zip(row))).collect()
    });
    let mut outputs = GridMut::column_major(&mut blocks, size).each_column();
    kernel.run(&kernel.compile(&unmix), &[], &mut outputs);
    Ok(blocks)
}

/// `X` and `t²` are constant on each block, so across the blocks the pieces are the coefficients of
/// a polynomial in one of them. Entry `(j, c)` takes `C` on block `c` to piece `j`.
fn unmixing_matrix(statement: &Statement) -> Vec<Vec<Scalar>> {
    let (m, field) = (statement.quotient_blocks, statement.field());
    let node = |block| {
        let (factor, base) = quotient_factor(statement, &statement.lde().point(block).x);
        (factor, if statement.options().is_hiding() { base.square() } else { base })
    };
    let (nodes, mut matrix): (Vec<_>, _) = ((0..m).map(node).collect(), vec![Vec::new(); m]);
    for (factor, node) in &nodes {
        // Lagrange's polynomial for this node, lowest coefficient first.
        let (mut basis, mut denominator) = (vec![factor.clone()], field.one());
        for (_, other) in nodes.iter().filter(|other| other.1 != *node) {
            basis.insert(0, field.zero());
            (1..basis.len()).for_each(|i| basis[i - 1] = &basis[i - 1] - &basis[i] * other);
            denominator = denominator * (node - other);
        }
        let scale = denominator.inverted();
        matrix.iter_mut().zip(basis).for_each(|(row, coefficient)| row.push(coefficient * &scale));
    }
    matrix
}
