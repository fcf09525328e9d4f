//! All that a verifier needs.

use core::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::key_format;
use super::layout::{self, Summary};
use super::value::Value;
use crate::commit::{Transcript, encode_scalars};
use crate::stark::proof::Dimensions;
use crate::stark::statement::{Instance, Statement, new_transcript};
use crate::stark::verifier::{self, RowPoints};
use crate::stark::{Proof, ProofOptions, Security, StarkError};

/// One AIR on a fixed number of rows, with its curve, its options and the commitment to its fixed
/// columns. It is cheap to clone, and threads may share it.
///
/// The key says what a proof proves, so a verifier must build it itself, or get its bytes from
/// someone whom it trusts, never from the prover.
#[derive(Clone)]
pub struct VerifyingKey(Arc<Contents>);

struct Contents {
    statement: Statement,
    summary: Summary,
    bytes: Vec<u8>,
    /// It has absorbed the bytes.
    transcript: Transcript,
    row_points: RowPoints,
}

impl VerifyingKey {
    pub(super) fn new(statement: Statement, summary: Summary) -> Self {
        let (bytes, mut transcript) = (key_format::write(&statement, &summary), new_transcript());
        transcript.absorb(&statement.header.to_bytes());
        transcript.absorb(&bytes);
        Self(Arc::new(Contents {
            statement,
            summary,
            bytes,
            transcript,
            row_points: RowPoints::default(),
        }))
    }

    /// Reads what [`as_bytes`](Self::as_bytes) gave, in this release or an earlier one. It is safe
    /// on any bytes.
    ///
    /// # Errors
    /// [`StarkError::InvalidKey`]; or the error of its prime, its curve or its blowup.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StarkError> {
        key_format::read(bytes).map(|(statement, summary)| Self::new(statement, summary))
    }

    /// The bytes to store or send. Their number grows with the constraints, but neither with the
    /// rows nor with the fixed columns' contents. A key has one encoding, so its hash identifies it.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// Checks that `proof` shows a trace that satisfies the AIR with these public inputs, and that
    /// the key's options meet `security`. No proof makes it panic.
    ///
    /// # Errors
    /// [`StarkError::Rejected`]; [`StarkError::InvalidInput`] if the public inputs are not as many as
    /// the AIR's, or no elements of its field; or the error of the demand that the key falls short of.
    pub fn verify(
        &self,
        proof: &Proof,
        public: &[Value],
        security: Security,
    ) -> Result<(), StarkError> {
        security.check(self.options(), &self.dimensions())?;
        let ((instance, transcript), key) = (self.instance(public)?, &*self.0);
        verifier::verify(
            &key.statement,
            &key.row_points,
            instance,
            transcript,
            &|_, _| Ok(()),
            proof,
        )
    }

    /// The AIR's name.
    pub fn name(&self) -> &str {
        &self.0.summary.name
    }

    /// The prime.
    pub fn modulus(&self) -> &BigUint {
        self.statement().field().characteristic()
    }

    /// The options of every proof under this key.
    pub fn options(&self) -> ProofOptions {
        self.statement().options()
    }

    /// The rows of the computation.
    pub fn rows(&self) -> usize {
        self.statement().system.usable_rows
    }

    /// The rows that are committed: a power of two, which the prover's time and memory follow.
    pub fn height(&self) -> usize {
        self.statement().system.height
    }

    /// All columns that a proof opens: the declared ones, those of tables and buses, and the
    /// quotient's. Each takes two field elements a query.
    pub fn committed_columns(&self) -> usize {
        self.statement().segments().iter().map(|segment| segment.width).sum()
    }

    /// The average length of a proof. Queries share parts of their Merkle paths by chance, so a real
    /// one differs by a few percent.
    pub fn expected_proof_bytes(&self) -> usize {
        self.statement().expected_proof_bytes()
    }

    /// As [`ProofOptions::proven_security`], for this AIR's own width, buses and prime.
    pub fn proven_security(&self) -> u32 {
        self.dimensions().proven_bits(self.options())
    }

    /// As [`ProofOptions::conjectured_security`], for this AIR's own height.
    pub fn conjectured_security(&self) -> u32 {
        self.dimensions().conjectured_bits(self.options())
    }

    fn dimensions(&self) -> Dimensions {
        let (system, bus) = (&self.statement().system, self.0.summary.bus);
        layout::dimensions(
            self.modulus(),
            system.height,
            system.width(),
            1 + system.shifts.len(),
            bus,
        )
    }

    pub(in crate::stark) fn statement(&self) -> &Statement {
        &self.0.statement
    }

    /// With the transcript that has absorbed the key and the public inputs.
    pub(in crate::stark) fn instance(
        &self,
        public: &[Value],
    ) -> Result<(Instance, Transcript), StarkError> {
        let (expected, actual) = (self.0.summary.public_inputs, public.len());
        if actual != expected {
            let cause = format!("the AIR has {expected} public inputs, but {actual} were given");
            return Err(StarkError::InvalidInput(cause));
        }
        let scalar = |(index, value): (usize, &Value)| {
            let scalar = value.to_scalar(self.statement().field());
            scalar
                .map_err(|cause| StarkError::InvalidInput(format!("public input {index}: {cause}")))
        };
        let parameters: Vec<_> = public.iter().enumerate().map(scalar).collect::<Result<_, _>>()?;
        let mut transcript = self.0.transcript.clone();
        transcript.absorb(&encode_scalars(&parameters));
        Ok((Instance { parameters, claims: Vec::new() }, transcript))
    }
}

/// Keys are equal when their bytes are.
impl PartialEq for VerifyingKey {
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl Eq for VerifyingKey {}

impl fmt::Debug for VerifyingKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VerifyingKey")
            .field("name", &self.name())
            .field("rows", &self.rows())
            .field("options", &self.options())
            .finish_non_exhaustive()
    }
}
