//! The prover's peak memory, from the statement alone.

use super::commitment::dropped_levels;
use crate::Lde;
use crate::kernel::hash::Digest;
use crate::stark::statement::Statement;
use crate::stark::{Air, ProofField, ProofOptions, StarkError};

/// Tiles, registers and batches of digests.
const BYTES_PER_THREAD: u128 = 3 << 20;

/// The most bytes that [`prove`](crate::stark::prove) holds at once for this AIR and these options,
/// on rayon's current pool. It is an upper bound, and a close one for large traces.
///
/// It counts the auxiliary segment, but neither the main one, which the caller holds already, nor
/// what the AIR's own methods need while they run.
///
/// # Errors
/// If the AIR is unusable with this field or these options.
pub fn prover_memory<A: Air>(air: &A, options: ProofOptions) -> Result<u64, StarkError> {
    Ok(peak_bytes(&Statement::new(air, options)?.0).try_into().unwrap_or(u64::MAX))
}

pub(super) fn peak_bytes<F: ProofField>(statement: &Statement<F>) -> u128 {
    let (rows, blowup) = (statement.domain.size() as u128, statement.options.blowup() as u128);
    let (column, widths) = (rows * size_of::<F>() as u128, statement.segment_widths());
    let leaves = statement.lde.size() / 2;
    let tree = 2 * size_of::<Digest>() as u128 * (leaves >> dropped_levels(leaves)) as u128;
    let width = widths.iter().sum::<usize>() as u128;
    let tables = column * (blowup + statement.quotient_blocks as u128 + 1) * 5 / 2;
    let threads = BYTES_PER_THREAD * rayon::current_num_threads() as u128;
    column * (width * (blowup + 1) + blowup + 4) + tree * widths.len() as u128 + tables + threads
}
