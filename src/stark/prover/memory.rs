//! The prover's peak memory, from the statement alone.

use std::collections::HashSet;

use super::commitment::dropped_levels;
use crate::Lde;
use crate::domain::{Blocks, is_staged};
use crate::kernel::hash::Digest;
use crate::stark::statement::Statement;
use crate::stark::{Air, ProofField, ProofOptions, StarkError};

/// A thread's tiles and batches of digests, for each 64 bytes of an element.
const THREAD_BYTES: u128 = 2 << 20;

/// A thread gets no work unless there are this many cells of the LDE for it.
const THREAD_CELLS: u128 = 1 << 14;

/// A node of a formula takes at most one register of this many table entries on each thread.
const REGISTER_CELLS: usize = 128;

/// The most bytes that [`prove`](crate::stark::prove) holds at once for this AIR and these options,
/// on rayon's current pool. It is an upper bound, and a close one for long traces.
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
    let (domain, options) = (&statement.domain, statement.options);
    let (rows, blowup) = (domain.size() as u128, options.blowup() as u128);
    let (column, widths) = (rows * size_of::<F>() as u128, statement.segment_widths());
    let (trace, all) = (statement.width() as u128, widths.iter().sum::<usize>() as u128);
    let (blocks, public) = (statement.quotient_blocks as u128, public_columns(statement));

    // What each step holds, beside tables and trees. A committed column is its LDE, and until the
    // openings its coefficients too.
    let spread_rows = if options.is_hiding() { 2 * trace * column } else { 0 };
    let aux_rows = statement.context.info.aux_segment_width() as u128 * column;
    let steps = [
        trace * (blowup + 1) * column + spread_rows + aux_rows + public * column,
        (trace * (blowup + 1) + 2 * public + blocks) * column,
        (all * (blowup + 1) + 1) * column,
        (all * blowup + 4) * column,
        all * blowup * column + fri_bytes(statement, column),
    ];

    let leaves = statement.lde.size() / 2;
    let trees = widths.len() as u128 * tree_bytes((leaves >> dropped_levels(leaves)) as u128);
    let mut tables = domain.inner.network_bytes(options.blowup() + statement.quotient_blocks + 1);
    if is_staged(domain.log_size(), blowup.ilog2()) {
        // The trace's LDE then has tables of its own for two stages, the second being the larger.
        tables += 2 * domain.inner.lde_table_bytes(blowup.ilog2());
    }
    let threads =
        (all * blowup * rows / THREAD_CELLS).clamp(1, rayon::current_num_threads() as u128);
    // A row and its next are staged beside the registers. A large table is packed, and they are not.
    let registers = statement.node_count() as u128 + public + 2 * all;
    let tiles = THREAD_BYTES * size_of::<F>().div_ceil(64) as u128;
    let scratch = tiles + registers * domain.kernel().table_bytes(REGISTER_CELLS) * 3 / 2;
    let fixed = threads * scratch + public_bytes(statement) + 3 * opening_bytes(statement, all);
    steps.into_iter().fold(0, u128::max) + trees + tables + fixed
}

fn tree_bytes(leaves: u128) -> u128 {
    2 * leaves * size_of::<Digest>() as u128
}

/// The periodic columns, the selectors and the constant that the quotient extends. Assertions on
/// the auxiliary segment may not be known yet, but need no more selectors than it has columns.
fn public_columns<F: ProofField>(statement: &Statement<F>) -> u128 {
    let claims = statement.claims.iter();
    let columns: HashSet<_> = claims.clone().map(|claim| claim.column).collect();
    let rows: HashSet<_> = claims.map(|claim| (claim.first, claim.stride)).collect();
    let selectors = match statement.context.info.aux_segment_width() {
        0 => columns.len().min(rows.len()),
        aux_width => columns.len() + aux_width,
    };
    (statement.periodic.len() + selectors + usize::from(statement.options.is_hiding()) + 1) as u128
}

/// The statement's own copy of the periodic and asserted values.
fn public_bytes<F: ProofField>(statement: &Statement<F>) -> u128 {
    let asserted = statement.claims.iter().map(|claim| &claim.values);
    let lists = asserted.chain(&statement.periodic);
    lists.map(|values| (size_of_val(&values[..]) + 256) as u128).sum()
}

fn fri_bytes<F: ProofField>(statement: &Statement<F>, column: u128) -> u128 {
    let (options, cell) = (statement.options, size_of::<F>() as u128);
    let (mut len, mut held, mut peak) = (statement.lde.size() / 2, column, column);
    for (round, folds) in
        options.fri_schedule(statement.domain.log_size()).0.into_iter().enumerate()
    {
        let (word, tree) = (len as u128 * cell, tree_bytes(len as u128 >> folds));
        // The second round builds the twiddles for all later ones.
        held += if round == 1 { 2 * word } else { word };
        let table = statement.domain.kernel().table_bytes(len);
        let scratch = if round == 0 { 2 * column } else { word + table };
        peak = peak.max(held + scratch.max(tree));
        (held, len) = (held + tree, len >> folds);
    }
    peak
}

/// More than the proof's length.
fn opening_bytes<F: ProofField>(statement: &Statement<F>, width: u128) -> u128 {
    let (options, depth) = (statement.options, u128::from(statement.lde.log_size()));
    let rounds = options.fri_schedule(statement.domain.log_size()).0.len() as u128;
    let query = 2 * width + rounds * options.folding_factor() as u128 + (rounds + 3) * depth;
    let sent = 4 * width + (statement.sent_exempt_values() + options.remainder_size()) as u128;
    (options.num_queries() as u128 * query + sent) * size_of::<F>() as u128
}
