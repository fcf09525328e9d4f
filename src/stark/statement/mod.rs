//! An AIR, checked and recorded: all that prover and verifier must agree on.

mod binding;
mod claims;
mod constraints;

use self::claims::Claim;
use self::constraints::record;
use crate::field::Ring;
use crate::kernel::formula::Formula;
use crate::stark::proof::Transcript;
use crate::stark::{Air, AirContext, Felt, ProofField, ProofOptions, StarkError};
use crate::{Lde, TraceDomain};

const MIN_FIELD_BITS: u32 = 250;
const MAX_DEGREE: usize = 9;

pub(crate) struct Statement<F> {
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
}
