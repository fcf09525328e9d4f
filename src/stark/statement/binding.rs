//! What the transcript absorbs before the first commitment. This is part of the proof format.

use ark_serialize::CanonicalSerialize;

use super::Statement;
use crate::kernel::formula::Operator;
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
        transcript.absorb(self.constraint_digests().as_flattened());
        transcript
    }

    /// Each constraint's expression tree, hashed from its leaves up.
    fn constraint_digests(&self) -> Vec<[u8; 32]> {
        let hash = |tag: u8, bytes: &[u8]| {
            *blake3::Hasher::new().update(&[tag]).update(bytes).finalize().as_bytes()
        };
        let count = self.frame_len() + self.context.info.get_num_aux_segment_rand_elements();
        let inputs: Vec<_> =
            (0..count as u64).map(|index| hash(b'x', &index.to_le_bytes())).collect();
        self.constraints.replay(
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
}
