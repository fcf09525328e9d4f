//! An AIR, checked and recorded: all that prover and verifier must agree on.

mod binding;
mod claims;
mod constraints;

pub(crate) use self::claims::Claim;
use self::claims::PendingClaims;
use self::constraints::record;
use crate::ark::typed::{Formula, Ring};
use crate::stark::proof::{MIN_FIELD_BITS, Transcript};
use crate::stark::{Air, AirContext, Felt, ProofField, ProofOptions, StarkError};
use crate::{Lde, Point, TraceDomain};

const MAX_DEGREE: usize = 9;

pub(crate) struct Statement<F> {
    pub context: AirContext,
    pub options: ProofOptions,
    /// Row `i` of the AIR is row `spread·i` of `domain`. It is 1 unless the proof is hiding.
    pub spread: usize,
    pub domain: TraceDomain<F>,
    pub lde: TraceDomain<F>,
    /// `m`, the number of the LDE's blocks that determine the quotient.
    pub quotient_blocks: usize,
    /// Inputs: the current row, the next row, the periodic values and the random elements.
    constraints: Formula<F>,
    pub periodic: Vec<Vec<F>>,
    /// Those on the auxiliary segment join once its randomness is drawn, as does that.
    pub claims: Vec<Claim<F>>,
    pending: PendingClaims<F>,
    /// Whether `get_aux_assertions` has returned any.
    pub has_unbound_claims: bool,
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
        let (rows, spread) = (context.info.length(), options.spread(context.info.length()));
        let domain = TraceDomain::with_curve(&air.curve()?, rows)?.lde_domain(spread)?;
        let periodic: Vec<_> =
            air.get_periodic_column_values().into_iter().map(Felt::into_ark_vec).collect();
        let degree =
            context.main_degrees.iter().chain(&context.aux_degrees).fold(1, |a, &b| a.max(b));
        // Hiding multiplies the constraints by a selector.
        let selectors = usize::from(options.is_hiding());
        if degree > MAX_DEGREE - selectors {
            return invalid(format!(
                "it declares degree {degree}; add columns to get down to {}{}",
                MAX_DEGREE - selectors,
                if options.is_hiding() { ", the most for a hiding proof" } else { "" }
            ));
        }
        let quotient_blocks = (degree + selectors - 1).next_power_of_two().max(2);
        if quotient_blocks > options.blowup() {
            return Err(StarkError::BlowupTooSmall { degree, needed: quotient_blocks });
        }
        let mut statement = Self {
            lde: domain.lde_domain(options.blowup())?,
            constraints: record(air, &context, periodic.len()),
            claims: Vec::new(),
            pending: PendingClaims::record(air, &context.info)?,
            has_unbound_claims: false,
            randomness: Vec::new(),
            context,
            options,
            domain,
            spread,
            quotient_blocks,
            periodic,
        };
        statement.check_shape()?;
        statement.check_degrees()?;
        let mut transcript = statement.bind(Felt::as_ark_slice(&air.get_public_inputs()));
        statement.add_claims(&air.get_assertions(), false, &mut transcript)?;
        statement.bind_pending_claims(&mut transcript);
        Ok((statement, transcript))
    }

    /// The AIR's own rows.
    pub fn rows(&self) -> usize {
        self.context.info.length()
    }

    /// The point one row of the AIR after `point`, which is no pole.
    pub fn next_point(&self, point: Point<F>) -> Point<F> {
        self.domain.curve().walk(point, self.rows().ilog2(), 1)
    }

    pub fn width(&self) -> usize {
        self.context.info.width()
    }

    /// The columns that are opened at the random point: the trace's, then the `Q_j` or the `H_i`.
    pub fn opened_width(&self) -> usize {
        let m = self.quotient_blocks;
        self.width() + if self.options.is_hiding() { 2 * m - 1 } else { m }
    }

    /// The widths of the committed segments: main, auxiliary if any, and the quotient. In a hiding
    /// proof that ends with the mask `M`.
    pub fn segment_widths(&self) -> Vec<usize> {
        let info = &self.context.info;
        let last = self.opened_width() - self.width() + usize::from(self.options.is_hiding());
        let widths = [info.main_trace_width(), info.aux_segment_width(), last];
        widths.into_iter().filter(|&width| width > 0).collect()
    }

    pub fn constraint_count(&self) -> usize {
        self.constraints.outputs.len()
    }

    /// The inputs and operations of the recorded constraints.
    pub fn node_count(&self) -> usize {
        self.constraints.nodes.len()
    }

    /// The first row that is exempt from the transition constraints.
    pub fn first_exempt_row(&self) -> usize {
        self.rows() - self.context.exemptions
    }

    /// How many `c_r` the prover sends. They would reveal the exempt rows of a hiding proof.
    pub fn sent_exempt_values(&self) -> usize {
        if self.options.is_hiding() { 0 } else { self.context.exemptions }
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
        self.randomness =
            transcript.elements(self.context.info.get_num_aux_segment_rand_elements());
        self.claims.extend(self.pending.evaluate(&self.randomness));
        #[expect(deprecated, reason = "AIRs that implement it go on working")]
        let assertions = air.get_aux_assertions(Felt::from_ark_slice(&self.randomness));
        self.has_unbound_claims = !assertions.is_empty();
        self.add_claims(&assertions, true, transcript)?;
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
