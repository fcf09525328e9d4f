//! The security that options give, and that a verifier demands. `docs/stark-protocol.md` derives
//! the counts.

use num_bigint::BigUint;

use crate::kernel::with_standard_floats;
use crate::stark::{ProofOptions, StarkError};

/// BLAKE3's collision resistance.
const HASH_BITS: u32 = 128;

/// Challenges come from the field itself, so the counts assume one of at least this many bits.
pub(crate) const MIN_FIELD_BITS: u32 = 250;

/// The least that a verifier accepts: bits under one of the two counts, and perhaps hiding.
///
/// ```
/// use ecfft_lde::stark::{ProofOptions, Security};
///
/// let security = Security::proven(100).and_hiding().and_bound_assertions();
/// let options = ProofOptions::default().meeting(security, 256)?;
/// assert_eq!((options.num_queries(), options.is_hiding()), (57, true));
/// # Ok::<(), ecfft_lde::stark::StarkError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Security {
    conjectured: u32,
    proven: u32,
    hiding: bool,
    pub(crate) bound_assertions: bool,
}

impl Security {
    /// At least `bits` of [conjectured security](ProofOptions::conjectured_security).
    pub const fn conjectured(bits: u32) -> Self {
        Self { conjectured: bits, proven: 0, hiding: false, bound_assertions: false }
    }

    /// At least `bits` of [proven security](ProofOptions::proven_security).
    pub const fn proven(bits: u32) -> Self {
        Self { conjectured: 0, proven: bits, hiding: false, bound_assertions: false }
    }

    /// Also demands a [hiding](ProofOptions::with_hiding) proof. A verifier sees only the format:
    /// it cannot tell whether the prover's randomness was good.
    #[must_use]
    pub const fn and_hiding(self) -> Self {
        Self { hiding: true, ..self }
    }

    /// Also refuses an `Air` that states an assertion through the deprecated `get_aux_assertions`.
    ///
    /// Such an assertion is made after the randomness is drawn, so a prover may be able to choose
    /// its value to fit, and then no count of bits holds. Demand this wherever you can. A built
    /// AIR always meets it.
    #[must_use]
    pub const fn and_bound_assertions(self) -> Self {
        Self { bound_assertions: true, ..self }
    }

    /// `options`, with hiding if this demands it.
    pub(crate) fn applied_to(self, options: ProofOptions) -> ProofOptions {
        options.with_hiding(options.is_hiding() || self.hiding)
    }

    /// `options` with the fewest queries that meet this demand.
    pub(crate) fn fewest_queries(
        self,
        options: ProofOptions,
        dimensions: &dyn Fn(ProofOptions) -> Dimensions,
    ) -> Result<ProofOptions, StarkError> {
        (1..=u8::MAX)
            .map(|queries| options.with_queries(queries))
            .find(|&options| self.check(options, &dimensions(options)).is_ok())
            .ok_or(StarkError::InvalidOptions(
                "255 queries do not give that security; ask for at most 128 bits, or raise the blowup",
            ))
    }

    pub(crate) fn check(
        self,
        options: ProofOptions,
        dimensions: &Dimensions,
    ) -> Result<(), StarkError> {
        let (conjectured, proven) =
            (dimensions.conjectured_bits(options), dimensions.proven_bits(options));
        if self.hiding && !options.is_hiding() {
            Err(StarkError::NotHiding)
        } else if conjectured < self.conjectured {
            let required = self.conjectured;
            Err(StarkError::InsufficientSecurity { actual: conjectured, required })
        } else if proven < self.proven {
            let required = self.proven;
            Err(StarkError::InsufficientProvenSecurity { proven, conjectured, required })
        } else {
            Ok(())
        }
    }
}

/// What the counts depend on, beside the options.
pub(crate) struct Dimensions {
    /// `n`, with the random rows.
    pub rows: u128,
    pub field_bits: u32,
    /// The weights of the columns and the offsets, and FRI's folds.
    pub combining_challenges: u128,
    /// Of the identity that is checked at the random point, counted with their orders.
    pub identity_poles: u128,
    /// Of the identity that all buses' fractions sum to 0, in its two challenges.
    pub bus_degree: u128,
}

impl Dimensions {
    /// Bounds for every `Air` of this length: the smallest field, and 255 + 15 columns, the next row
    /// and 64 folds.
    pub fn of_any_air(trace_length: usize, options: ProofOptions) -> Self {
        let rows = trace_length as u128 * options.spread(trace_length) as u128;
        Self {
            rows,
            field_bits: MIN_FIELD_BITS,
            combining_challenges: 512,
            identity_poles: 32 * rows,
            bus_degree: 0,
        }
    }

    pub fn conjectured_bits(&self, options: ProofOptions) -> u32 {
        let (rows, queries) = (BigUint::from(self.rows), options.num_queries() as u32);
        let odds = (&rows * options.blowup()).pow(queries) / (rows + 2u8).pow(queries);
        HASH_BITS.min(odds.bits().saturating_sub(1) as u32 + options.grinding_bits())
    }

    pub fn proven_bits(&self, options: ProofOptions) -> u32 {
        // Prover and verifier must agree, whatever rounding mode their programs have set.
        with_standard_floats(|| {
            let errors = (2..=16).map(|log| self.error(options, f64::from(1 << log)));
            HASH_BITS.min(-errors.fold(1.0, f64::min).log2() as u32)
        })
    }

    /// The chance that one try passes, if the queries test an agreement of `(1 + 1/(2·slack))·√rate`.
    fn error(&self, options: ProofOptions, slack: f64) -> f64 {
        let points = self.rows as f64 * options.blowup() as f64;
        let rate = (self.rows as f64 + 2.0) / points;
        let agreement = (1.0 + 0.5 / slack) * rate.sqrt();
        let queries = agreement.powi(options.num_queries() as i32)
            / 2f64.powi(options.grinding_bits() as i32);
        let combining = (slack + 0.5).powi(7) * points * points / (3.0 * rate * rate.sqrt())
            + 2.0 * (2.0 * slack + 1.0) * (points + 1.0) / rate.sqrt();
        // The random point, the constraints' weights and the buses, for each candidate on the list.
        let for_each_candidate = (3 * self.identity_poles + 2 + self.bus_degree) as f64;
        let bad_challenges =
            self.combining_challenges as f64 * combining + slack / rate * for_each_candidate;
        queries + bad_challenges / 2f64.powi(self.field_bits as i32 - 1)
    }
}

/// These counts are for an `Air`. A built AIR's come from its
/// [verifying key](crate::stark::builder::VerifyingKey).
impl ProofOptions {
    /// The bits of conjectured security for an AIR of `trace_length` rows:
    /// `⌊queries·log₂(blowup·n / (n + 2))⌋ + grinding`, and at most 128. Here `n` counts the random
    /// rows of a hiding proof too.
    pub fn conjectured_security(&self, trace_length: usize) -> u32 {
        Dimensions::of_any_air(trace_length, *self).conjectured_bits(*self)
    }

    /// The bits of security under the Johnson bound, which rests on no conjecture about codes, for
    /// an AIR of `trace_length` rows. It is at most 128, and holds for every field and width.
    ///
    /// A query gives about `log₂(blowup) / 2` bits. `docs/stark-protocol.md` lists all the terms, and
    /// what the count still assumes.
    pub fn proven_security(&self, trace_length: usize) -> u32 {
        Dimensions::of_any_air(trace_length, *self).proven_bits(*self)
    }

    /// These options with the fewest queries that give `security` to an AIR of `trace_length` rows,
    /// and with hiding if it demands that.
    ///
    /// # Errors
    /// If 255 queries are too few, as they are for more than 128 bits.
    pub fn meeting(self, security: Security, trace_length: usize) -> Result<Self, StarkError> {
        let dimensions = |options| Dimensions::of_any_air(trace_length, options);
        security.fewest_queries(security.applied_to(self), &dimensions)
    }
}
