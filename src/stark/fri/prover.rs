//! The prover's side of FRI.

use super::{fold_pair, leaf_positions};
use crate::field::invert;
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut, Kernel};
use crate::stark::ProofField;
use crate::stark::proof::{MerkleTree, Sender, encode};
use crate::winter::blake3_rows;
use crate::{Lde, TraceDomain};

struct Layer<F> {
    /// Leaf by leaf.
    values: Vec<F>,
    arity: usize,
    tree: MerkleTree,
}

pub(crate) struct FriProver<F> {
    kernel: Kernel<F>,
    inverse_twiddles: Vec<F>,
    pub word: Vec<F>,
    layers: Vec<Layer<F>>,
}

impl<F: ProofField> FriProver<F> {
    /// Starts with the fold from the curve to the x-line.
    pub fn new(lde: &TraceDomain<F>, word: Vec<F>, sender: &mut Sender) -> Self {
        let (kernel, inverse_twiddles) = (lde.kernel().clone(), lde.block_twiddles(0, 0, true));
        assert_eq!(word.len(), lde.size());
        let mut prover = Self { kernel, inverse_twiddles, word, layers: Vec::new() };
        prover.fold(sender.transcript.element());
        prover
    }

    fn fold(&mut self, challenge: F) {
        let half = self.word.len() / 2;
        let (low, high) = self.word.split_at_mut(half);
        let inputs = [Grid::column(high), Grid::column(&self.inverse_twiddles[half..2 * half])];
        self.kernel
            .update([GridMut::column(low)], inputs, |[u], [v, t]| [fold_pair(u, v, t, challenge)]);
        self.word.truncate(half);
    }

    /// Commits to the word, and folds it `folds` times.
    pub fn round(&mut self, folds: u32, sender: &mut Sender) {
        let (arity, mut values) = (1 << folds, zeros(self.word.len()));
        self.kernel.copy(
            Grid::column_major(&self.word, self.word.len() / arity),
            GridMut::row_major(&mut values, arity),
        );
        let tree =
            MerkleTree::new(self.kernel.backend(), blake3_rows(&self.kernel, &values, arity, None));
        sender.send(&tree.root());
        self.layers.push(Layer { values, arity, tree });
        sender
            .transcript
            .elements(folds as usize)
            .into_iter()
            .for_each(|challenge| self.fold(challenge));
    }

    /// The word's `2^log_len` lowest coefficients, in the networks' order.
    pub fn remainder(&self, log_len: u32) -> Vec<F> {
        let (mut coefficients, len) = (self.word.clone(), self.word.len());
        let network = self.kernel.network(&self.inverse_twiddles[..len], None);
        let target = (GridMut::column(&mut coefficients), None);
        self.kernel.transform(
            None,
            Some(&network),
            Some(invert(F::from(len as u64))),
            vec![target],
        );
        coefficients.into_iter().step_by(len >> log_len).collect()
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
