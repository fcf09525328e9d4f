//! The prover's peak memory, from the statement alone.

use std::collections::HashSet;

use super::rows::public_width;
use crate::commit::{Digest, pruned_levels, scratch_bytes};
use crate::domain::{Blocks, is_staged};
use crate::stark::statement::{Instance, Statement};

/// A node of a formula takes at most one register of this many table entries on each thread.
const REGISTER_CELLS: usize = 128;

/// An upper bound, which leaves out the main segment's own rows.
pub(crate) fn peak_bytes(statement: &Statement, instance: &Instance) -> u128 {
    let (system, domain, options) = (&statement.system, &statement.domain, statement.options());
    let (rows, blowup) = (domain.size() as u128, options.blowup() as u128);
    let (column, segments) = (statement.field().bytes(domain.size()), statement.segments());
    let (trace, all) =
        (system.width() as u128, segments.iter().map(|s| s.width as u128).sum::<u128>());
    let (blocks, public) = (statement.quotient_blocks as u128, public_columns(statement, instance));

    // What each step holds, beside tables and trees. A committed column is its LDE, and until the
    // openings its coefficients too.
    let steps = [
        (trace * (blowup + 1) + system.aux_width as u128 + public) * column,
        (trace * (blowup + 1) + 2 * public + blocks) * column,
        (all * (blowup + 1) + 1) * column,
        (all * blowup + 4) * column,
        (all * blowup + 1) * column + fri_bytes(statement, column),
    ];

    let trees = segments.len() as u128 * tree_bytes(statement.pair_count());
    let mut tables = domain.network_bytes(options.blowup() + statement.quotient_blocks + 1);
    if is_staged(statement.log_size(), blowup.ilog2()) {
        // The trace's LDE then has tables of its own for two stages, the second being the larger.
        tables += 2 * domain.lde_table_bytes(blowup.ilog2());
    }
    // A row and its next are staged beside the registers. A large table is packed, and they are not.
    let registers = system.graph.nodes.len() as u128 + public + 2 * all;
    let register_bytes = registers * statement.kernel().table_bytes(REGISTER_CELLS) * 3 / 2;
    let scratch = scratch_bytes(statement.field(), all * blowup * rows, register_bytes);
    let fixed = scratch + public_bytes(statement, instance) + 3 * proof_bytes(statement, all);
    steps.into_iter().fold(0, u128::max) + trees + tables + fixed
}

fn tree_bytes(leaves: usize) -> u128 {
    2 * (leaves >> pruned_levels(leaves)) as u128 * size_of::<Digest>() as u128
}

/// The periodic columns, the selectors and the constant that the quotient extends. Claims on the
/// auxiliary segment may not be known yet, but need no more selectors than it has columns.
fn public_columns(statement: &Statement, instance: &Instance) -> u128 {
    let columns: HashSet<_> = instance.claims.iter().map(|claim| claim.column).collect();
    let rows: HashSet<_> =
        instance.claims.iter().map(|claim| (claim.first, claim.stride)).collect();
    let selectors = match statement.system.aux_width {
        0 => columns.len().min(rows.len()),
        aux_width => columns.len() + aux_width,
    };
    (public_width(statement) + selectors + 1) as u128
}

/// The statement's own copy of the periodic and claimed values.
fn public_bytes(statement: &Statement, instance: &Instance) -> u128 {
    let lists =
        instance.claims.iter().map(|claim| &*claim.values).chain(&statement.system.periodic);
    lists.map(|values| statement.field().bytes(values.len()) + 256).sum()
}

fn fri_bytes(statement: &Statement, column: u128) -> u128 {
    let (mut len, mut held, mut scratch) = (statement.pair_count(), column, 2 * column);
    let rounds = statement.options().fri_schedule(statement.log_size()).0;
    for (round, folds) in rounds.into_iter().enumerate() {
        let word = statement.field().bytes(len);
        held += word + tree_bytes(len >> folds);
        // A later round has a network of its own, and transposes a copy of its word.
        if round > 0 {
            held += statement.kernel().table_bytes(len);
            scratch = scratch.max(word);
        }
        len >>= folds;
    }
    held + scratch
}

/// More than the proof's length.
fn proof_bytes(statement: &Statement, width: u128) -> u128 {
    let (options, depth) = (statement.options(), u128::from(statement.pair_count().ilog2() + 1));
    let rounds = options.fri_schedule(statement.log_size()).0.len() as u128;
    let query = 2 * width + rounds * options.folding_factor() as u128 + (rounds + 4) * depth;
    let sent = statement.opened_parts() + statement.sent_exempt_values() + options.remainder_size();
    (options.num_queries() as u128 * query + sent as u128) * statement.field().bytes(1)
}
