//! The security that options give, and that a verifier demands. `docs/stark.md` derives the counts.

use num_bigint::BigUint;

use crate::stark::{ProofOptions, StarkError};

/// BLAKE3's collision resistance.
const HASH_BITS: u32 = 128;

/// Challenges come from the field itself, so the counts assume one of at least this many bits.
pub(crate) const MIN_FIELD_BITS: u32 = 250;

/// Bounds the challenges that combine words: 255 + 15 columns, the next row, and 64 folds.
const COMBINING_CHALLENGES: f64 = 512.0;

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
    /// its value to fit, and then no count of bits holds. Demand this wherever you can.
    #[must_use]
    pub const fn and_bound_assertions(self) -> Self {
        Self { bound_assertions: true, ..self }
    }

    pub(crate) fn check(self, options: ProofOptions, rows: usize) -> Result<(), StarkError> {
        let (conjectured, proven) =
            (options.conjectured_security(rows), options.proven_security(rows));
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

impl ProofOptions {
    /// The bits of conjectured security for an AIR of `trace_length` rows:
    /// `⌊queries·log₂(blowup·n / (n + 2))⌋ + grinding`, and at most 128. Here `n` counts the random
    /// rows of a hiding proof too.
    pub fn conjectured_security(&self, trace_length: usize) -> u32 {
        let rows = BigUint::from(trace_length) * self.spread(trace_length);
        let queries = self.num_queries() as u32;
        let odds = (&rows * self.blowup()).pow(queries) / (rows + 2u8).pow(queries);
        HASH_BITS.min(odds.bits().saturating_sub(1) as u32 + self.grinding_bits())
    }

    /// The bits of security under the Johnson bound, which rests on no conjecture about codes, for
    /// an AIR of `trace_length` rows. It is at most 128, and holds for every field and width.
    ///
    /// A query gives about `log₂(blowup) / 2` bits. `docs/stark.md` lists all the terms, and what
    /// the count still assumes.
    pub fn proven_security(&self, trace_length: usize) -> u32 {
        // Prover and verifier must agree, whatever rounding mode their programs have set.
        crate::kernel::with_standard_floats(|| self.johnson_bits(trace_length))
    }

    fn johnson_bits(&self, trace_length: usize) -> u32 {
        let rows = trace_length as f64 * self.spread(trace_length) as f64;
        let points = rows * self.blowup() as f64;
        let rate = (rows + 2.0) / points;
        // The queries test an agreement of `(1 + 1/(2·slack))·√rate`.
        let error = |slack: f64| {
            let agreement = (1.0 + 0.5 / slack) * rate.sqrt();
            let queries =
                agreement.powi(self.num_queries() as i32) / 2f64.powi(self.grinding_bits() as i32);
            let combining = (slack + 0.5).powi(7) * points * points / (3.0 * rate * rate.sqrt())
                + 2.0 * (2.0 * slack + 1.0) * (points + 1.0) / rate.sqrt();
            let list_size = slack / rate;
            let (random_point, weights) = (list_size * 96.0 * rows, list_size * 2.0);
            let bad_challenges = COMBINING_CHALLENGES * combining + random_point + weights;
            queries + bad_challenges / 2f64.powi(MIN_FIELD_BITS as i32 - 1)
        };
        let least = (2..=16).map(|log| error(f64::from(1 << log))).fold(1.0, f64::min);
        HASH_BITS.min(-least.log2() as u32)
    }

    /// These options with the fewest queries that give `security` to an AIR of `trace_length` rows,
    /// and with hiding if it demands that.
    ///
    /// # Errors
    /// If 255 queries are too few, as they are for more than 128 bits.
    pub fn meeting(self, security: Security, trace_length: usize) -> Result<Self, StarkError> {
        let options = self.with_hiding(self.is_hiding() || security.hiding);
        (1..=u8::MAX)
            .map(|queries| options.with_queries(queries))
            .find(|&options| security.check(options, trace_length).is_ok())
            .ok_or(StarkError::InvalidOptions(
                "255 queries do not give that security; ask for at most 128 bits, or raise the blowup",
            ))
    }
}
