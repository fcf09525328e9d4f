//! The prover's side of FRI. It folds coefficients, and evaluates only the words that it commits to.

use super::leaf_positions;
use crate::ark::typed::{Kernel, zeros};
use crate::commit::blake3_rows;
use crate::domain::{Input, write_blocks};
use crate::field::{Grid, GridMut, Order};
use crate::stark::proof::{MerkleTree, Sender, encode};
use crate::stark::{ProofField, ProofOptions};
use crate::{Error, Lde, TraceDomain};

struct Layer<F> {
    /// Leaf by leaf.
    values: Vec<F>,
    arity: usize,
    tree: MerkleTree,
}

#[derive(Default)]
pub(crate) struct FriProver<F> {
    layers: Vec<Layer<F>>,
}

impl<F: ProofField> FriProver<F> {
    /// Sends every round's root and the remainder, for the column with these coefficients.
    pub fn new(
        domain: &TraceDomain<F>,
        lde: &TraceDomain<F>,
        options: ProofOptions,
        mut coefficients: Vec<F>,
        sender: &mut Sender,
    ) -> Result<Self, Error> {
        let (kernel, mut prover, mut twiddles) = (&domain.kernel(), Self::default(), Vec::new());
        fold(kernel, &mut coefficients, sender.transcript.element());
        for folds in options.fri_schedule(domain.log_size()).0 {
            let (arity, len) = (1 << folds, coefficients.len() * options.blowup());
            let values = if prover.layers.is_empty() {
                first_leaves(domain, &coefficients, options.blowup(), arity)?
            } else {
                if twiddles.is_empty() {
                    twiddles = last_twiddles(lde, len)?;
                }
                later_leaves(kernel, &twiddles[..len], &coefficients, arity)?
            };
            for challenge in prover.commit(kernel, values, folds, sender)? {
                fold(kernel, &mut coefficients, challenge);
            }
        }
        sender.send_elements(&coefficients);
        Ok(prover)
    }

    /// Commits to a word that is given leaf by leaf, and draws the challenges of its folds.
    pub fn commit(
        &mut self,
        kernel: &Kernel<F>,
        values: Vec<F>,
        folds: u32,
        sender: &mut Sender,
    ) -> Result<Vec<F>, Error> {
        let arity = 1 << folds;
        let tree = MerkleTree::new(
            kernel.backend(),
            blake3_rows(kernel, kernel.cells(&values), arity, None)?,
        );
        sender.send(&tree.root());
        self.layers.push(Layer { values, arity, tree });
        Ok(sender.transcript.elements(folds as usize))
    }

    pub fn open(&self, queries: &[usize], sender: &mut Sender) {
        for Layer { values, arity, tree } in &self.layers {
            let leaves = leaf_positions(queries, values.len() / arity);
            leaves
                .iter()
                .for_each(|leaf| sender.reveal(&encode(&values[leaf * arity..][..*arity])));
            tree.open(&leaves, sender);
        }
    }
}

/// Twice `even + challenge·odd`, as the verifier's fold of values gives.
fn fold<F: ProofField>(kernel: &Kernel<F>, coefficients: &mut Vec<F>, challenge: F) {
    let half = coefficients.len() / 2;
    let (even, odd) = coefficients.split_at_mut(half);
    kernel.update([GridMut::column(even)], [Grid::column(&*odd)], |[even], [odd]| {
        let folded = even + odd * challenge;
        [folded + folded]
    });
    coefficients.truncate(half);
}

/// The word on the x-line. It is a column with no odd part, so the trace's own tables serve.
fn first_leaves<F: ProofField>(
    domain: &TraceDomain<F>,
    coefficients: &[F],
    blowup: usize,
    arity: usize,
) -> Result<Vec<F>, Error> {
    let half = coefficients.len();
    let (mut column, mut block) = (zeros::<F>(2 * half)?, zeros::<F>(2 * half)?);
    column[..half].copy_from_slice(coefficients);
    let mut values = zeros(half * blowup)?;
    // The word lies on the LDE's even rows. Those are the first half of each even block, and the
    // second half of each odd one, which runs backwards.
    let parts = GridMut::row_major(&mut values, arity).parts(blowup, Order::Natural);
    for (index, part) in (0..).step_by(2).zip(parts) {
        let target = match index < blowup {
            true => (index, GridMut::column(&mut block)),
            false => (2 * blowup - 1 - index, GridMut::column(&mut block).reversed()),
        };
        write_blocks(
            &domain.inner,
            Input::Coefficients(Grid::column(&column)),
            blowup.ilog2(),
            [target],
        )?;
        domain.kernel().copy(Grid::column_major(&block[..half], half / arity), part);
    }
    Ok(values)
}

/// A word further down the chain, by one network of its whole length.
fn later_leaves<F: ProofField>(
    kernel: &Kernel<F>,
    twiddles: &[F],
    coefficients: &[F],
    arity: usize,
) -> Result<Vec<F>, Error> {
    let (len, network) = (twiddles.len(), kernel.network(kernel.cells(twiddles), None)?);
    let (mut word, mut values) = (zeros(len)?, zeros(len)?);
    let places = word.iter_mut().step_by(len / coefficients.len());
    places.zip(coefficients).for_each(|(place, &coefficient)| *place = coefficient);
    kernel.transform(None, None, None, vec![(GridMut::column(&mut word), Some(&network))]);
    kernel.copy(Grid::column_major(&word, len / arity), GridMut::row_major(&mut values, arity));
    Ok(values)
}

/// The first `len` twiddles of the LDE's network, which are those of its narrowest layers.
fn last_twiddles<F: ProofField>(lde: &TraceDomain<F>, len: usize) -> Result<Vec<F>, Error> {
    let (curve, kernel, levels) = (lde.curve(), lde.kernel(), lde.log_size() - 1);
    let [xs, _] = curve.coset_points(lde.point(0), levels, len.ilog2() - 1)?;
    let (mut below, mut above) = (zeros(len)?, zeros(len)?);
    (below[0], above[0]) = (F::ONE, F::ONE);
    for layer in 0..len.ilog2() {
        let (pairs, level) = (1 << layer, levels - 1 - layer);
        let outputs = [&mut below, &mut above].map(|t| GridMut::column(&mut t[pairs..2 * pairs]));
        kernel.map([Grid::column(&xs[..pairs])], outputs, |[x]| {
            curve.twiddle_fractions(x, level + 1)[level as usize].into()
        });
    }
    kernel.multiply(&mut above, &kernel.inverses(below)?);
    Ok(above)
}
