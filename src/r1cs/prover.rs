//! The prover. [`verifier`](super::verifier) lists its messages.

use core::fmt;
use core::ops::ControlFlow;

use super::R1csError;
use super::masks::Masks;
use super::statement::{Factors, Statement};
use super::zero_test::{Mask, prove_zero};
use crate::Error;
use crate::commit::{Sender, Transcript};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::kernel::Formula;
use crate::kernel::threads::share_each;
use crate::multilinear::prover::{Opening, commit};

/// Constraints that are evaluated and checked together, few enough to stay in cache between the two.
const BATCH: usize = 1 << 12;

/// What the prover is about to do. The stages come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// It evaluates the constraints on the witness.
    Checking,
    /// It encodes and hashes the witness. This takes about half of the time.
    Committing,
    /// It runs the sumcheck over the constraints.
    Summing,
    /// It opens the commitment.
    Opening,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Checking => "checking the witness",
            Self::Committing => "committing to the witness",
            Self::Summing => "summing the constraints",
            Self::Opening => "opening the commitment",
        })
    }
}

pub(super) type Report<'a> = &'a mut dyn FnMut(Stage) -> ControlFlow<()>;

pub(super) fn begin(stage: Stage, report: Report) -> Result<(), R1csError> {
    report(stage).continue_value().ok_or(R1csError::Cancelled)
}

/// The tables `A·z`, `B·z` and `C·z`, one after another, and the first constraint that `z` breaks.
pub(super) fn evaluate(
    statement: &Statement,
    witness: Cells,
) -> Result<(Column, Option<usize>), Error> {
    let (kernel, system) = (statement.code.kernel(), &*statement.circuit.system);
    let (len, constraints) = (statement.circuit.table_len(), system.constraints());
    let mut tables = statement.code.spares.any(3 * len)?;
    tables.cells_mut().chunks(len).for_each(|table| table.range(constraints..).clear());
    let residual = Formula::record(kernel.field(), 4, &mut |t| vec![t[0] * t[1] - t[2]]);
    let residual = kernel.compile(&residual);

    let mut broken = vec![None; constraints.div_ceil(BATCH)];
    let mut unwritten: Vec<_> = tables.cells_mut().chunks(len).collect();
    let batches = broken.iter_mut().enumerate().map(|(batch, broken)| {
        let rows = batch * BATCH..constraints.min((batch + 1) * BATCH);
        let parts: Vec<_>;
        (parts, unwritten) =
            unwritten.drain(..).map(|rest| rest.split_at(rows.len()).into()).unzip();
        (rows, parts, broken)
    });
    let cost = BATCH * (2 + system.terms() / constraints.max(1));
    share_each(batches, cost, |(rows, mut parts, broken)| {
        for (matrix, part) in system.matrices.iter().zip(&mut parts) {
            matrix.multiply(&system.coefficients, rows.clone(), witness, part.reborrow());
        }
        let mut residuals = kernel.field().zeros(rows.len())?;
        let inputs: Vec<_> = parts.iter().map(|part| Grid::column(part.read())).collect();
        kernel.run(&residual, &inputs, &mut [GridMut::column(&mut residuals)]);
        if !residuals.cells().trimmed().is_empty() {
            *broken = rows.clone().find(|row| !residuals.cells().is_zero_at(row - rows.start));
        }
        Ok(())
    })?;
    Ok((tables, broken.into_iter().flatten().next()))
}

/// Writes the blinding constraints' rows: `(α, 0, 0)`, `(0, β, 0)` and `(γ, 1, γ)`.
pub(super) fn blind(statement: &Statement, tables: &mut Column, blinding: Cells) {
    let (len, first) = (statement.circuit.table_len(), statement.circuit.system.constraints());
    for (side, wire) in [(0, 0), (1, 1), (0, 2), (2, 2)] {
        tables.set(side * len + first + wire, &blinding.get(wire));
    }
    tables.set(len + first + 2, &statement.field().one());
}

/// The proof, from the tables that [`evaluate`] gave for `witness`.
pub(super) fn prove(
    statement: &Statement,
    transcript: Transcript,
    witness: Cells,
    mut tables: Column,
    masks: Masks,
    report: Report,
) -> Result<Vec<u8>, R1csError> {
    let Statement { circuit, code, layout, plan } = statement;
    let mut sender = Sender::new(transcript);
    sender.reveal(&statement.header());

    begin(Stage::Committing, report)?;
    let vector = masks.lay_out(statement, witness.range(circuit.system.first_private()..))?;
    let committed = commit(code, layout.matrix, vector.cells(), Some(masks.salt_key), &mut sender)?;

    begin(Stage::Summing, report)?;
    blind(statement, &mut tables, masks.blinding.cells());
    let mask = Mask::new(masks.cubics.cells());
    sender.send_scalars(&[mask.sum()]);
    let point = prove_zero(statement, &mut tables, mask, &mut sender)?;
    sender.send_scalars(&[0, 1, 2].map(|side| tables.get(side * circuit.table_len())));

    begin(Stage::Opening, report)?;
    let factors = Factors::draw(code.field(), &mut sender.transcript);
    let weights = statement.weights(&point, &factors, tables)?.committed;
    Opening { code, plan, vector, weights, sender: &mut sender }.run(&committed)?;
    code.spares.keep(committed.into_cells());
    Ok(sender.messages)
}
