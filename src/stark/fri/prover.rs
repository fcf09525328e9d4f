//! The prover's side of FRI. It folds coefficients, and evaluates only the words that it commits to.

use super::leaf_positions;
use crate::Error;
use crate::commit::{CommittedMatrix, Sender, encode};
use crate::domain::{Input, coset_points, write_blocks};
use crate::field::{Column, Grid, GridMut, Order, Scalar};
use crate::kernel::{Kernel, Network};
use crate::stark::protocol::line_twiddles;
use crate::stark::statement::Statement;

#[derive(Default)]
pub(crate) struct FriProver {
    layers: Vec<CommittedMatrix>,
}

impl FriProver {
    /// Sends every round's root and the remainder, for the column with these coefficients.
    /// `networks` are those of [`later_networks`].
    pub fn new(
        statement: &Statement,
        networks: &[Network],
        mut coefficients: Column,
        sender: &mut Sender,
    ) -> Result<Self, Error> {
        let (kernel, options, mut prover) =
            (statement.kernel(), statement.options(), Self::default());
        fold(kernel, &mut coefficients, &sender.transcript.scalar(kernel.field()));
        for folds in options.fri_schedule(statement.log_size()).0 {
            let values = match prover.layers.len().checked_sub(1) {
                None => first_leaves(statement, &coefficients, 1 << folds)?,
                Some(later) => {
                    later_leaves(statement, &networks[later], &coefficients, 1 << folds)?
                }
            };
            for challenge in prover.commit(kernel, values, folds, sender)? {
                fold(kernel, &mut coefficients, &challenge);
            }
        }
        sender.send(&encode(kernel, coefficients.cells()));
        Ok(prover)
    }

    /// Commits to a word that is given leaf by leaf, and draws the challenges of its folds.
    pub fn commit(
        &mut self,
        kernel: &Kernel,
        values: Column,
        folds: u32,
        sender: &mut Sender,
    ) -> Result<Vec<Scalar>, Error> {
        let layer = CommittedMatrix::new(kernel, values, 1 << folds, None)?;
        sender.send(&layer.root());
        self.layers.push(layer);
        Ok(sender.transcript.scalars(kernel.field(), folds as usize))
    }

    pub fn open(&self, queries: &[usize], sender: &mut Sender) -> Result<(), Error> {
        self.layers.iter().try_for_each(|layer| {
            layer.open(&leaf_positions(queries, layer.cells().len() / layer.width()), sender)
        })
    }
}

/// Twice `even + challenge·odd`, as the verifier's fold of values gives.
fn fold(kernel: &Kernel, coefficients: &mut Column, challenge: &Scalar) {
    let half = coefficients.len() / 2;
    let [even, odd] = coefficients.cells_mut().split_at(half);
    kernel.update([GridMut::column(even)], [Grid::column(odd.read())], |[even], [odd]| {
        let folded = even + odd * challenge;
        [folded + folded]
    });
    coefficients.truncate(half);
}

/// The word on the x-line. It is a column with no odd part, so the trace's own tables serve.
fn first_leaves(
    statement: &Statement,
    coefficients: &Column,
    arity: usize,
) -> Result<Column, Error> {
    let (half, blowup) = (coefficients.len(), statement.options().blowup());
    let (column, mut block) = (coefficients.cells().padded(2 * half)?, statement.zero_columns(1)?);
    let mut values = statement.field().zeros(half * blowup)?;
    // The word lies on the LDE's even rows. Those are the first half of each even block, and the
    // second half of each odd one, which runs backwards.
    let parts = GridMut::row_major(&mut values, arity).parts(blowup, Order::Natural);
    for (index, part) in (0..).step_by(2).zip(parts) {
        let target = match index < blowup {
            true => (index, GridMut::column(&mut block)),
            false => (2 * blowup - 1 - index, GridMut::column(&mut block).reversed()),
        };
        let input = Input::Coefficients(Grid::column(&column));
        write_blocks(&statement.domain, input, statement.log_blowup(), [target])?;
        statement.kernel().copy(Grid::column_major(block.range(..half), half / arity), part);
    }
    Ok(values)
}

/// A word further down the chain, by one network of its whole length.
fn later_leaves(
    statement: &Statement,
    network: &Network,
    coefficients: &Column,
    arity: usize,
) -> Result<Column, Error> {
    let (kernel, blowup) = (statement.kernel(), statement.options().blowup());
    let len = coefficients.len() * blowup;
    let (mut word, mut values) = (kernel.field().zeros(len)?, kernel.field().zeros(len)?);
    let places = (0..coefficients.len()).map(|index| (index * blowup, index));
    word.cells_mut().copy_each(coefficients.cells(), places);
    kernel.transform(None, None, None, vec![(GridMut::column(&mut word), Some(network))]);
    kernel.copy(Grid::column_major(&word, len / arity), GridMut::row_major(&mut values, arity));
    Ok(values)
}

/// The network of each round but the first. Each is the narrowest layers of the LDE's own.
pub(crate) fn later_networks(statement: &Statement) -> Result<Vec<Network>, Error> {
    let (curve, kernel) = (statement.curve(), statement.kernel());
    let rounds = statement.options().fri_schedule(statement.log_size()).0;
    if rounds.len() < 2 {
        return Ok(Vec::new());
    }
    let (levels, mut len) = (statement.pair_count().ilog2(), statement.pair_count() >> rounds[0]);
    let [xs, _] = coset_points(curve, &statement.lde().point(0), levels, len.ilog2() - 1)?;
    let one = kernel.field().list(&[kernel.field().one()]);
    let (mut below, mut twiddles) = (one.cells().padded(len)?, one.cells().padded(len)?);
    for layer in 0..len.ilog2() {
        let (pairs, level) = (1 << layer, levels - 1 - layer);
        let outputs =
            [&mut below, &mut twiddles].map(|t| GridMut::column(t.range_mut(pairs..2 * pairs)));
        kernel.map([Grid::column(xs.range(..pairs))], outputs, |[x]| {
            line_twiddles(curve, x, x.one(), level + 1)[level as usize].into()
        });
    }
    kernel.multiply(twiddles.cells_mut(), kernel.inverses(below)?.cells());
    let network = |&folds: &u32| {
        let own = twiddles.range(..len);
        len >>= folds;
        kernel.network(own, None)
    };
    rounds[1..].iter().map(network).collect()
}
