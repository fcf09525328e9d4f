//! The protocol's parameters.

use crate::stark::StarkError;

/// The parameters of a proof.
///
/// The default is 32 queries, blowup 8, 16 bits of grinding, folding by 8 and a remainder of at most
/// 64 coefficients, without hiding. From 256 rows up that gives 111 bits of conjectured security and
/// 63 proven ones. [`meeting`](Self::meeting) finds the queries for any other demand.
///
/// ```
/// use ecfft_lde::stark::ProofOptions;
///
/// assert_eq!(ProofOptions::default().conjectured_security(1 << 16), 111);
/// assert_eq!(ProofOptions::default().proven_security(1 << 16), 63);
/// let smaller_proofs = ProofOptions::new(21, 16, 20)?.with_fri(16, 128)?;
/// assert_eq!(smaller_proofs.conjectured_security(1 << 16), 103);
/// # Ok::<(), ecfft_lde::stark::StarkError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProofOptions {
    queries: u8,
    log_blowup: u8,
    grinding: u8,
    log_folding: u8,
    log_remainder: u8,
    hiding: bool,
}

impl Default for ProofOptions {
    fn default() -> Self {
        Self {
            queries: 32,
            log_blowup: 3,
            grinding: 16,
            log_folding: 3,
            log_remainder: 6,
            hiding: false,
        }
    }
}

/// A value that is no power of two becomes one that every range refuses.
fn log2(value: usize) -> u8 {
    if value.is_power_of_two() { value.ilog2() as u8 } else { u8::MAX }
}

impl ProofOptions {
    /// Options with the default FRI parameters.
    ///
    /// # Errors
    /// Unless there are 1 to 255 queries, the blowup is a power of two from 2 to 128, and the
    /// grinding is at most 32 bits.
    pub fn new(num_queries: usize, blowup: usize, grinding_bits: u32) -> Result<Self, StarkError> {
        let (queries, grinding) =
            (num_queries.try_into().unwrap_or(0), grinding_bits.try_into().unwrap_or(u8::MAX));
        Self { queries, log_blowup: log2(blowup), grinding, ..Self::default() }.validated()
    }

    /// Folds by `folding_factor` a round, until at most `remainder_size` coefficients are left.
    ///
    /// # Errors
    /// Unless the factor is 2, 4, 8 or 16, and the size is a power of two up to 256.
    pub fn with_fri(
        self,
        folding_factor: usize,
        remainder_size: usize,
    ) -> Result<Self, StarkError> {
        Self { log_folding: log2(folding_factor), log_remainder: log2(remainder_size), ..self }
            .validated()
    }

    /// Whether a proof hides the trace, so that it reveals only that the statement is true.
    ///
    /// A built AIR gives up its last rows for that. An `Air` and its trace stay as they are, but its
    /// degree is at most 8, and it may need twice the blowup. All that the AIR itself holds is public.
    #[must_use]
    pub const fn with_hiding(self, hiding: bool) -> Self {
        Self { hiding, ..self }
    }

    pub(super) fn with_queries(self, queries: u8) -> Self {
        Self { queries, ..self }
    }

    fn validated(self) -> Result<Self, StarkError> {
        let rules = [
            (self.queries > 0, "use 1 to 255 queries"),
            ((1..=7).contains(&self.log_blowup), "use a blowup of 2, 4, ..., 128"),
            (self.grinding <= 32, "grind at most 32 bits"),
            ((1..=4).contains(&self.log_folding), "use a folding factor of 2, 4, 8 or 16"),
            (self.log_remainder <= 8, "use a remainder size of 1, 2, 4, ..., 256"),
        ];
        rules
            .iter()
            .find(|rule| !rule.0)
            .map_or(Ok(self), |rule| Err(StarkError::InvalidOptions(rule.1)))
    }

    /// The number of queries.
    pub fn num_queries(&self) -> usize {
        self.queries.into()
    }

    /// How many times larger the LDE is than the trace.
    pub fn blowup(&self) -> usize {
        1 << self.log_blowup
    }

    /// The zero bits that the proof of work must have.
    pub fn grinding_bits(&self) -> u32 {
        self.grinding.into()
    }

    /// How many values one round of FRI folds into one.
    pub fn folding_factor(&self) -> usize {
        1 << self.log_folding
    }

    /// The most coefficients that FRI sends in the clear.
    pub fn remainder_size(&self) -> usize {
        1 << self.log_remainder
    }

    /// Whether the proof hides its trace.
    pub fn is_hiding(&self) -> bool {
        self.hiding
    }

    /// How many committed rows there are for each of the AIR's. A hiding proof depends on a column's
    /// values at `4·queries + 5` points, and one more random row than that makes them uniform.
    pub(crate) fn spread(&self, trace_length: usize) -> usize {
        let random_rows = if self.hiding { 4 * self.num_queries() + 6 } else { 0 };
        (1 + random_rows.div_ceil(trace_length.max(1))).next_power_of_two()
    }

    /// The base-2 logarithm of each committed round's folding factor, and of the remainder's size.
    /// The first fold, from the curve to the x-line, needs no commitment.
    pub(crate) fn fri_schedule(&self, log_trace_length: u32) -> (Vec<u32>, u32) {
        let (mut rounds, mut left) = (Vec::new(), log_trace_length - 1);
        while left > self.log_remainder.into() {
            rounds.push(left.min(self.log_folding.into()));
            left -= rounds[rounds.len() - 1];
        }
        (rounds, left)
    }

    pub(crate) fn to_bytes(self) -> [u8; 5] {
        [self.queries, self.log_blowup, self.grinding, self.log_folding, self.log_remainder]
    }

    pub(crate) fn from_bytes(bytes: [u8; 5], hiding: bool) -> Result<Self, StarkError> {
        let [queries, log_blowup, grinding, log_folding, log_remainder] = bytes;
        Self { queries, log_blowup, grinding, log_folding, log_remainder, hiding }.validated()
    }
}
