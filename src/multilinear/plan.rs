//! The shape of each round of an opening, and the count of its proven bits.
//!
//! A plan follows from the length, the prime, the largest domain and the bits, by integer
//! arithmetic alone. Proofs do not carry it, so **any change here is a new format version**.
//! `docs/r1cs-protocol.md` derives the error terms.

use num_bigint::BigUint;

use super::SecurityError;
use crate::Error;
use crate::commit::Digest;
use crate::domain::ceil_log2;

pub(crate) const DEFAULT_BITS: u32 = 100;
pub(crate) const MAX_BITS: u32 = 128;

/// The first matrix is the lowest that needs no more columns than this. Its cost then follows the
/// vector's length closely, and each opened row stays short.
const MAX_PREFERRED_COLUMNS: usize = 20;
const MIN_LOG_HEIGHT: u32 = 3;

/// Later matrices have up to 16 columns, and 128 rows or more.
const LOG_LATER_COLUMNS: u32 = 4;
const MIN_LATER_LOG_HEIGHT: u32 = 7;

/// A folded vector of up to 512 elements is shorter than the round that would shrink it.
const MAX_CLEAR_LOG_LEN: u32 = 9;

/// The rates are 1/4, 1/16, and from then on 1/64. Each is a square, so `√ρ` is exact.
pub(super) const LOG_BLOWUPS: [u32; 3] = [2, 4, 6];

const MAX_GRINDING_BITS: u32 = 16;

/// The candidates for the slack `σ`. A larger one spares queries, and needs a wider prime.
const LOG_SLACKS: core::ops::RangeInclusive<u32> = 2..=8;

/// Errors are counted in units of `2^−(bits + UNIT_BITS)`, rounded up.
const UNIT_BITS: u32 = 32;

const DIGEST_BYTES: usize = size_of::<Digest>();
const NONCE_BYTES: usize = size_of::<u64>();

/// A vector cut into columns, each of which is encoded to `2^log_blowup` times its height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimensions {
    pub columns: usize,
    pub log_height: u32,
    pub log_blowup: u32,
}

impl Dimensions {
    /// The first matrix of an opening. `columns_at` gives the columns that the vector takes at a
    /// height, or `None` if it cannot be laid out there.
    pub fn first(
        max_log_size: u32,
        columns_at: &dyn Fn(usize) -> Option<usize>,
    ) -> Result<Self, Error> {
        let log_blowup = LOG_BLOWUPS[0];
        let at = |log_height: u32| {
            columns_at(1 << log_height).map(|columns| Self { columns, log_height, log_blowup })
        };
        let mut possible = (MIN_LOG_HEIGHT..usize::BITS - log_blowup - 1).filter_map(at).peekable();
        let least_log_size = possible.peek().map_or(usize::BITS, |least| least.log_size());
        let mut chosen = None;
        for matrix in possible.take_while(|matrix| matrix.log_size() <= max_log_size) {
            chosen = Some(matrix);
            if matrix.columns <= MAX_PREFERRED_COLUMNS {
                break;
            }
        }
        chosen.ok_or(Error::DomainTooLarge { log_size: least_log_size, max_log_size })
    }

    pub fn height(self) -> usize {
        1 << self.log_height
    }

    /// The length of the vector, with its padding.
    pub fn len(self) -> usize {
        self.columns << self.log_height
    }

    /// A codeword has `2^log_size` symbols, and the Merkle tree as many leaves.
    pub fn log_size(self) -> u32 {
        self.log_height + self.log_blowup
    }

    /// The variables that pick a column. Absent columns are zero.
    pub fn column_variables(self) -> u32 {
        ceil_log2(self.columns)
    }

    /// The bytes of the codewords and their Merkle tree, at most.
    pub fn memory(self, element_bytes: usize) -> u128 {
        ((self.columns * element_bytes + 2 * DIGEST_BYTES) as u128) << self.log_size()
    }

    /// The matrix of the folded vector, unless that is short enough to send.
    fn next(self, round: usize) -> Option<Self> {
        (self.log_height > MAX_CLEAR_LOG_LEN).then(|| {
            let log_columns = LOG_LATER_COLUMNS.min(self.log_height - MIN_LATER_LOG_HEIGHT);
            Self {
                columns: 1 << log_columns,
                log_height: self.log_height - log_columns,
                log_blowup: LOG_BLOWUPS[round.min(LOG_BLOWUPS.len() - 1)],
            }
        })
    }

    /// `p` times the error of this round's field challenges, at the slack `σ = 2^log_slack`.
    fn field_error(self, log_slack: u32, further_challenges: usize) -> BigUint {
        let variables = self.column_variables() as usize;
        // `(σ + ½)^7·n² / (3·ρ^1.5)`, for each column variable and each column.
        let agreement = BigUint::from((2u32 << log_slack) + 1).pow(7) * variables * self.columns;
        let agreement = (agreement << (2 * self.log_size() + 3 * self.log_blowup / 2)) / 384u32;
        // `Λ = σ/ρ`.
        let list = BigUint::from(1u8) << (log_slack + self.log_blowup);
        let random_tensor = &list * &list * (self.log_height as usize + variables);
        // Two for each round of the sumcheck. The combinations before and after it take one each.
        agreement + 1u8 + random_tensor + list * (2 * variables + 2 + further_challenges)
    }

    /// The fewest queries with `θ^q·error ≤ allowed`, where `θ = (1 + 1/(2σ))·√ρ`.
    fn queries(self, log_slack: u32, mut error: BigUint, allowed: u64) -> usize {
        let (allowed, mut queries) = (BigUint::from(allowed), 0);
        while error > allowed {
            error *= (2u32 << log_slack) + 1;
            error >>= log_slack + 1 + self.log_blowup / 2;
            error += 1u8;
            queries += 1;
        }
        queries
    }
}

/// One committed matrix, and how many of its rows are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Round {
    pub matrix: Dimensions,
    pub queries: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub bits: u32,
    /// The work before each round's queries.
    pub grinding_bits: u32,
    pub rounds: Vec<Round>,
}

pub(crate) fn check_bits(bits: u32) -> Result<(), SecurityError> {
    (1..=MAX_BITS).contains(&bits).then_some(()).ok_or(SecurityError::BitsOutOfRange { bits })
}

fn grinding_bits(bits: u32) -> u32 {
    MAX_GRINDING_BITS.min(bits / 2)
}

/// No plan for these bits has more queries in a round.
///
/// A query gives `−log₂(9/16) > 4/5` of a bit or more. The queries get half of the error at least,
/// and share it among at most 16 rounds.
pub(crate) fn max_queries(bits: u32) -> usize {
    (5 * (bits - grinding_bits(bits) + 5) as usize).div_ceil(4)
}

impl Plan {
    /// The plan with the fewest queries whose errors sum to at most `2^−bits`.
    ///
    /// The caller's own protocol may add `further_challenges·Λ/p` to that sum, where `Λ` bounds the
    /// list of vectors that are close to the first matrix.
    pub fn new(
        prime: &BigUint,
        bits: u32,
        first: Dimensions,
        further_challenges: usize,
    ) -> Result<Self, SecurityError> {
        check_bits(bits)?;
        let mut matrices = vec![first];
        while let Some(next) = matrices[matrices.len() - 1].next(matrices.len()) {
            matrices.push(next);
        }
        let field_error = |log_slack| -> BigUint {
            let further = [further_challenges].into_iter().chain(core::iter::repeat(0));
            matrices.iter().zip(further).map(|(m, further)| m.field_error(log_slack, further)).sum()
        };
        let (grinding_bits, budget) = (grinding_bits(bits), 1u64 << UNIT_BITS);
        let rounds_at = |log_slack| {
            // Some challenges are drawn from the `p − 1` non-zero elements.
            let spent = (field_error(log_slack) << (bits + UNIT_BITS)) / (prime - 1u8) + 1u8;
            let spent = u64::try_from(spent).ok().filter(|&spent| spent <= budget / 2)?;
            let allowed = (budget - spent) / matrices.len() as u64;
            let unqueried = BigUint::from(1u8) << (bits + UNIT_BITS - grinding_bits);
            let round = |&matrix: &Dimensions| Round {
                matrix,
                queries: matrix.queries(log_slack, unqueried.clone(), allowed),
            };
            Some(matrices.iter().map(round).collect::<Vec<_>>())
        };
        let queries = |rounds: &Vec<Round>| rounds.iter().map(|round| round.queries).sum::<usize>();
        match LOG_SLACKS.filter_map(rounds_at).min_by_key(queries) {
            Some(rounds) => Ok(Self { bits, grinding_bits, rounds }),
            None => {
                let needed = field_error(*LOG_SLACKS.start()).bits() + u64::from(bits) + 2;
                Err(SecurityError::FieldTooSmall { prime_bits: prime.bits(), bits, needed })
            }
        }
    }

    pub fn first(&self) -> Dimensions {
        self.rounds[0].matrix
    }

    /// All of the plan, for the transcript.
    pub fn numbers(&self) -> Vec<usize> {
        let rounds = self.rounds.iter().flat_map(|&Round { matrix, queries }| {
            [matrix.columns, matrix.log_height as usize, matrix.log_blowup as usize, queries]
        });
        [self.bits as usize, self.grinding_bits as usize].into_iter().chain(rounds).collect()
    }

    /// A bound on an opening's bytes, if each row of the first matrix comes with `salt_bytes`.
    pub fn max_opening_bytes(&self, element_bytes: usize, salt_bytes: usize) -> usize {
        let mut bytes = 0;
        for (index, &Round { matrix, queries }) in self.rounds.iter().enumerate() {
            let rows = queries.min(1 << matrix.log_size());
            let elements = 2 * matrix.column_variables() as usize + rows * matrix.columns;
            // A level with `nodes` known nodes under `parents` known parents takes
            // `2·parents − nodes` siblings. The sum is greatest if paths meet as late as they can.
            let known = |level: u32| rows.min(1 << level);
            let siblings: usize = (0..matrix.log_size()).map(|l| 2 * known(l) - known(l + 1)).sum();
            bytes += elements * element_bytes + siblings * DIGEST_BYTES + NONCE_BYTES;
            // A later matrix also has its root and its answer to the random tensor.
            bytes += if index == 0 { rows * salt_bytes } else { DIGEST_BYTES + element_bytes };
        }
        bytes + self.rounds[self.rounds.len() - 1].matrix.height() * element_bytes
    }
}
