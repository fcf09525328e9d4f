//! What the transcript absorbs before the first commitment. This is part of the proof format.

use ark_serialize::CanonicalSerialize;

use super::Statement;
use crate::ark::typed::{Formula, Operator};
use crate::stark::ProofField;
use crate::stark::proof::{self, Transcript, encode};

impl<F: ProofField> Statement<F> {
    pub(super) fn bind(&self, public_inputs: &[F]) -> Transcript {
        let (mut transcript, context, info) =
            (Transcript::new(), &self.context, &self.context.info);
        let mut curve = Vec::new();
        self.domain.curve().serialize_compressed(&mut curve).expect("a vector takes any bytes");
        for message in [&proof::header(self.options), &curve, context.name.as_bytes(), info.meta()]
        {
            transcript.absorb(message);
        }
        let random_elements = info.get_num_aux_segment_rand_elements();
        let (main_width, aux_width) = (info.main_trace_width(), info.aux_segment_width());
        transcript.absorb_numbers(&[
            self.rows(),
            main_width,
            aux_width,
            random_elements,
            context.exemptions,
            self.periodic.len(),
        ]);
        transcript.absorb_numbers(&context.main_degrees);
        transcript.absorb_numbers(&context.aux_degrees);
        self.periodic.iter().for_each(|cycle| transcript.absorb(&encode(cycle)));
        transcript.absorb(&encode(public_inputs));
        let inputs = self.frame_len() + random_elements;
        transcript.absorb(output_digests(&self.constraints, inputs).as_flattened());
        transcript
    }

    /// With none to bind this absorbs nothing. Otherwise the tag keeps what follows apart from the
    /// first commitment, which has another length.
    pub(super) fn bind_pending_claims(&self, transcript: &mut Transcript) {
        if self.pending.places.is_empty() {
            return;
        }
        transcript.absorb(b"auxiliary assertions");
        let places = self.pending.places.iter();
        let numbers = places.flat_map(|at| [at.column, at.first, at.stride, at.values.len()]);
        transcript.absorb_numbers(&numbers.collect::<Vec<_>>());
        let inputs = self.context.info.get_num_aux_segment_rand_elements();
        transcript.absorb(output_digests(&self.pending.values, inputs).as_flattened());
    }
}

/// Each output's expression tree, hashed from its leaves up.
fn output_digests<F: ProofField>(formula: &Formula<F>, inputs: usize) -> Vec<[u8; 32]> {
    let hash = |tag: u8, bytes: &[u8]| {
        *blake3::Hasher::new().update(&[tag]).update(bytes).finalize().as_bytes()
    };
    let inputs: Vec<_> = (0..inputs as u64).map(|index| hash(b'x', &index.to_le_bytes())).collect();
    formula.replay(
        &inputs,
        |constant| hash(b'c', &encode(&[constant])),
        |operator, left, right| {
            let tag = match operator {
                Operator::Add => b'+',
                Operator::Sub => b'-',
                Operator::Mul => b'*',
            };
            hash(tag, [left, right].as_flattened())
        },
    )
}
