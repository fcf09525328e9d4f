//! One commitment and its opening at a point, which the example, the tests and the benchmarks share.

use std::borrow::Cow;

use ark_ff::FftField;
use whir::algebra::embedding::Embedding;
use whir::algebra::linear_form::{Evaluate, LinearForm, MultilinearExtension};
use whir::parameters::ProtocolParameters;
use whir::protocols::whir::Config;
use whir::transcript::codecs::Empty;
use whir::transcript::{Codec, DomainSeparator, Proof, ProverState, VerifierState};

pub struct Opening<M: Embedding<Source: FftField, Target: FftField>> {
    config: Config<M>,
    vector: Vec<M::Source>,
    point: Vec<M::Target>,
    value: [M::Target; 1],
}

impl<M: Embedding<Source: FftField, Target: FftField + Codec> + Default> Opening<M> {
    /// At the rate 1/4, folding by 16. There is no proof of work, whose nonce could differ from run
    /// to run.
    pub fn new(vector: Vec<M::Source>, security_level: usize) -> Self {
        Self::with_grinding(vector, security_level, 0)
    }

    pub fn with_grinding(vector: Vec<M::Source>, security_level: usize, pow_bits: usize) -> Self {
        let parameters = ProtocolParameters {
            security_level,
            pow_bits,
            initial_folding_factor: 4,
            folding_factor: 4,
            unique_decoding: false,
            starting_log_inv_rate: 2,
            batch_size: 1,
            hash_id: whir::hash::BLAKE3,
        };
        let config = Config::<M>::new(vector.len(), &parameters);
        let point: Vec<_> = (0..vector.len().ilog2()).map(|i| M::Target::from(i + 2)).collect();
        let value =
            [MultilinearExtension::new(point.clone()).evaluate(config.embedding(), &vector)];
        Self { config, vector, point, value }
    }

    fn separator(&self) -> DomainSeparator<'static, Empty> {
        DomainSeparator::protocol(&self.config).session(&"an opening").instance(&Empty)
    }

    /// Commits and opens, with whichever encoder is registered.
    pub fn prove(&self) -> Proof {
        let mut state = ProverState::new_std(&self.separator());
        let witness = self.config.commit(&mut state, &[&self.vector]);
        let _claim = self.config.prove(
            &mut state,
            vec![Cow::Borrowed(&self.vector[..])],
            vec![Cow::Owned(witness)],
            vec![Box::new(MultilinearExtension::new(self.point.clone()))],
            Cow::Borrowed(&self.value[..]),
        );
        state.proof()
    }

    pub fn verifies(&self, proof: &Proof) -> bool {
        let mut state = VerifierState::new_std(&self.separator(), proof);
        let form: &dyn LinearForm<M::Target> = &MultilinearExtension::new(self.point.clone());
        self.config
            .receive_commitment(&mut state)
            .and_then(|commitment| self.config.verify(&mut state, &[&commitment], &self.value))
            .and_then(|claim| claim.verify([form]))
            .is_ok()
    }
}
