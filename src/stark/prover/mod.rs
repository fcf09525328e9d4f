//! The prover.

mod boundary;
mod commitment;
mod masks;
mod memory;
mod quotient;
mod rows;
mod steps;
mod tables;

#[cfg(test)]
pub(crate) use masks::Mask;
pub(crate) use masks::{Masks, SeedSource, seed_from_rng, seed_from_system};
pub(crate) use memory::peak_bytes;
pub(crate) use rows::{broken_constraints, combined_on_rows, find_defect};
pub(crate) use steps::{AuxBuilder, Prover};
pub(crate) use tables::Tables;

use crate::commit::Transcript;
use crate::field::Cells;
use crate::memory::ensure_room;
use crate::stark::statement::{Instance, Statement};
use crate::stark::{Proof, StarkError};

/// `transcript` has absorbed the statement and the instance. `trace` has the usable rows of the
/// fixed columns and of the main ones.
pub(crate) fn prove(
    statement: &Statement,
    tables: &Tables,
    instance: Instance,
    transcript: Transcript,
    trace: &[Cells],
    build_aux: AuxBuilder,
    seed: SeedSource,
) -> Result<Proof, StarkError> {
    ensure_room(peak_bytes(statement, &instance))?;
    let mut masks = None;
    if statement.options().is_hiding() {
        let (digest, main) = (transcript.clone().seed(), &trace[statement.system.fixed_width..]);
        masks = Some(Masks::derive(&seed()?, &digest, statement.kernel(), main)?);
    }
    let mut prover = Prover::new(statement, tables, instance, transcript, masks);
    let composition = prover.commit_traces(trace, build_aux)?;
    prover.commit_quotient(&composition)?;
    let openings = prover.open_at_random_point()?;
    let deep = prover.send_openings(&openings);
    let coefficients = prover.deep_coefficients(&deep)?;
    Ok(prover.finish(coefficients)?)
}
