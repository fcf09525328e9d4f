//! An AIR, checked and recorded: all that prover and verifier must agree on.

use ark_serialize::CanonicalSerialize;

use super::expression::Symbol;
use super::transcript::{Transcript, encode};
use super::{
    Air, AirContext, Assertion, Expression, Felt, Frame, ProofField, ProofOptions, StarkError,
    proof,
};
use crate::field::Ring;
use crate::kernel::formula::{Formula, Operand, Operator};
use crate::{Lde, TraceDomain};

const MIN_FIELD_BITS: u32 = 250;
const MAX_DEGREE: usize = 9;

/// An assertion that `column` has `values`, repeated, on the rows `first + stride·j`.
pub(super) struct Claim<F> {
    pub column: usize,
    pub first: usize,
    pub stride: usize,
    pub values: Vec<F>,
}

impl<F: Copy> Claim<F> {
    pub fn cells(&self, rows: usize) -> impl Iterator<Item = (usize, F)> {
        (self.first..rows).step_by(self.stride).zip(self.values.iter().copied().cycle())
    }
}

pub(super) struct Statement<F> {
    pub context: AirContext,
    pub options: ProofOptions,
    pub domain: TraceDomain<F>,
    pub lde: TraceDomain<F>,
    /// `m`, the number of columns that the quotient splits into.
    pub quotient_width: usize,
    /// Inputs: the current row, the next row, the periodic values and the random elements.
    constraints: Formula<F>,
    pub periodic: Vec<Vec<F>>,
    /// Those on the auxiliary segment join once its randomness is drawn, as does that.
    pub claims: Vec<Claim<F>>,
    randomness: Vec<F>,
}

fn invalid<T>(cause: String) -> Result<T, StarkError> {
    Err(StarkError::InvalidAir(cause))
}

impl<F: ProofField> Statement<F> {
    /// Also returns the transcript with the statement bound into it.
    pub fn new<A: Air<Field = F>>(
        air: &A,
        options: ProofOptions,
    ) -> Result<(Self, Transcript), StarkError> {
        if F::MODULUS_BIT_SIZE < MIN_FIELD_BITS {
            return Err(StarkError::FieldTooSmall { bits: F::MODULUS_BIT_SIZE });
        }
        let context = air.context();
        let domain = TraceDomain::with_curve(&air.curve()?, context.info.length())?;
        let periodic: Vec<_> =
            air.get_periodic_column_values().into_iter().map(Felt::into_ark_vec).collect();
        let degree =
            context.main_degrees.iter().chain(&context.aux_degrees).fold(1, |a, &b| a.max(b));
        if degree > MAX_DEGREE {
            return invalid(format!(
                "it declares degree {degree}; add columns to get down to {MAX_DEGREE}"
            ));
        }
        let quotient_width = (degree - 1).next_power_of_two().max(2);
        if quotient_width > options.blowup() {
            return Err(StarkError::BlowupTooSmall { degree, needed: quotient_width });
        }
        let mut statement = Self {
            lde: domain.lde_domain(options.blowup())?,
            constraints: record(air, &context, periodic.len()),
            claims: Vec::new(),
            randomness: Vec::new(),
            context,
            options,
            domain,
            quotient_width,
            periodic,
        };
        statement.check_shape()?;
        statement.check_degrees()?;
        let mut transcript = statement.bind(Felt::as_ark_slice(&air.get_public_inputs()));
        statement.add_claims(
            &air.get_assertions(),
            0,
            statement.context.info.main_trace_width(),
            &mut transcript,
        )?;
        Ok((statement, transcript))
    }

    pub fn rows(&self) -> usize {
        self.domain.size()
    }

    pub fn width(&self) -> usize {
        self.context.info.width()
    }

    /// The widths of the committed segments: main, auxiliary if any, and the quotient.
    pub fn segment_widths(&self) -> Vec<usize> {
        let info = &self.context.info;
        let widths = [info.main_trace_width(), info.aux_segment_width(), self.quotient_width];
        widths.into_iter().filter(|&width| width > 0).collect()
    }

    pub fn constraint_count(&self) -> usize {
        self.constraints.outputs.len()
    }

    /// The first row that is exempt from the transition constraints.
    pub fn first_exempt_row(&self) -> usize {
        self.rows() - self.context.exemptions
    }

    /// Each constraint's value, from the current row, the next row and the periodic values.
    pub fn transitions<T: Ring<F>>(&self, frame: &[T]) -> Vec<T> {
        let randomness = self.randomness.iter().map(|&element| T::from(element));
        self.constraints.evaluate(&frame.iter().copied().chain(randomness).collect::<Vec<_>>())
    }

    /// Draws the auxiliary segment's randomness, and takes the assertions that depend on it.
    pub fn draw_aux_randomness<A: Air<Field = F>>(
        &mut self,
        air: &A,
        transcript: &mut Transcript,
    ) -> Result<&[Felt<F>], StarkError> {
        let info = self.context.info.clone();
        self.randomness = transcript.elements(info.get_num_aux_segment_rand_elements());
        let assertions = air.get_aux_assertions(Felt::from_ark_slice(&self.randomness));
        self.add_claims(
            &assertions,
            info.main_trace_width(),
            info.aux_segment_width(),
            transcript,
        )?;
        Ok(Felt::from_ark_slice(&self.randomness))
    }

    fn check_shape(&self) -> Result<(), StarkError> {
        let (rows, context) = (self.rows(), &self.context);
        if context.exemptions > rows / 2 {
            return invalid(format!(
                "it exempts {} rows; exempt at most {}",
                context.exemptions,
                rows / 2
            ));
        }
        if !context.aux_degrees.is_empty() && !context.info.is_multi_segment() {
            return invalid(
                "it has auxiliary constraints; declare that segment in its `TraceInfo`".into(),
            );
        }
        match self
            .periodic
            .iter()
            .map(Vec::len)
            .find(|len| !len.is_power_of_two() || !(2..=rows).contains(len))
        {
            Some(len) => invalid(format!(
                "a periodic column has {len} values; use a power of two from 2 to {rows}"
            )),
            None => Ok(()),
        }
    }

    fn frame_len(&self) -> usize {
        2 * self.width() + self.periodic.len()
    }

    fn check_degrees(&self) -> Result<(), StarkError> {
        let mut inputs = vec![1usize; self.frame_len()];
        inputs.resize(inputs.len() + self.context.info.get_num_aux_segment_rand_elements(), 0);
        let combine = |operator, a: usize, b: usize| match operator {
            Operator::Mul => a.saturating_add(b),
            Operator::Add | Operator::Sub => a.max(b),
        };
        let declared = self.context.main_degrees.iter().chain(&self.context.aux_degrees);
        let degrees = self.constraints.replay(&inputs, |_| 0, combine).into_iter().zip(declared);
        for (constraint, (actual, &declared)) in degrees.enumerate() {
            if actual > declared {
                return Err(StarkError::DegreeTooLow { constraint, declared, actual });
            }
            // A constraint that was never written would pass for any trace.
            if matches!(self.constraints.outputs[constraint], Operand::Constant(_)) {
                return invalid(format!(
                    "constraint {constraint} is a constant; set it, or declare fewer"
                ));
            }
        }
        Ok(())
    }

    fn bind(&self, public_inputs: &[F]) -> Transcript {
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

    fn add_claims(
        &mut self,
        assertions: &[Assertion<Felt<F>>],
        first_column: usize,
        width: usize,
        transcript: &mut Transcript,
    ) -> Result<(), StarkError> {
        transcript.absorb_numbers(&[assertions.len()]);
        for assertion in assertions {
            let (first, values) = (assertion.first_step(), Felt::as_ark_slice(assertion.values()));
            let stride = if assertion.is_single() { self.rows() } else { assertion.stride() };
            let fits = first < stride
                && stride <= self.rows()
                && (values.len() == 1 || values.len() == self.rows() / stride);
            if assertion.column() >= width || !fits {
                return invalid(format!(
                    "the assertion on column {} from row {first} does not fit a segment of {width} columns and {} rows",
                    assertion.column(),
                    self.rows()
                ));
            }
            let column = first_column + assertion.column();
            transcript.absorb_numbers(&[column, first, stride]);
            transcript.absorb(&encode(values));
            self.claims.push(Claim { column, first, stride, values: values.to_vec() });
        }
        Ok(())
    }
}

fn record<A: Air>(air: &A, context: &AirContext, periodic: usize) -> Formula<A::Field> {
    let (width, main_width) = (context.info.width(), context.info.main_trace_width());
    Formula::record(
        2 * width + periodic + context.info.get_num_aux_segment_rand_elements(),
        |terms| {
            let symbols: Vec<_> = terms.iter().copied().map(Symbol).collect();
            let (current, rest) = symbols.split_at(width);
            let (next, rest) = rest.split_at(width);
            let (periodic, randomness) = rest.split_at(periodic);
            let main = Frame { current: &current[..main_width], next: &next[..main_width] };
            let aux = Frame { current: &current[main_width..], next: &next[main_width..] };

            let mut results =
                vec![Symbol::ZERO; context.main_degrees.len() + context.aux_degrees.len()];
            let (main_results, aux_results) = results.split_at_mut(context.main_degrees.len());
            air.evaluate_transition(&main, periodic, main_results);
            if context.info.is_multi_segment() {
                air.evaluate_aux_transition(&main, &aux, periodic, randomness, aux_results);
            }
            results.into_iter().map(|symbol| symbol.0).collect()
        },
    )
}
