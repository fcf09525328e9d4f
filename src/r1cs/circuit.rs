//! The public face: a prepared circuit, and a builder for one.

use core::fmt;
use core::ops::ControlFlow;
use std::sync::Arc;

use ark_std::rand::{CryptoRng, RngCore};

use super::masks::Masks;
use super::prover::{Report, begin, evaluate, prove};
use super::sparse::SparseMatrix;
use super::statement::{Prepared, Statement};
use super::system::{Assembler, System};
use super::{R1csError, Stage, circom, verifier};
use crate::commit::{Key, seed_from_system};
use crate::dynamic::{BigUint, Column, Curve, Field};
use crate::field::Cells;

use crate::multilinear::plan::{DEFAULT_BITS, check_bits};

/// A rank-one constraint system, ready to prove and to verify. It needs no set-up.
///
/// Its wires are the constant 1, the public values, and then the private ones. It keeps its tables
/// and its working memory from one proof to the next, so make it once. Clones share them, and
/// dropping the last frees them.
#[derive(Clone)]
pub struct Circuit {
    prepared: Arc<Prepared>,
    bits: u32,
}

impl Circuit {
    pub(super) fn of(system: System) -> Self {
        Self { prepared: Arc::new(Prepared::new(Arc::new(system), None)), bits: DEFAULT_BITS }
    }

    fn system(&self) -> &System {
        &self.prepared.system
    }

    /// Reads a `.r1cs` file, as circom writes it. Its outputs and public inputs are the public values.
    ///
    /// # Errors
    /// [`R1csError::InvalidFile`] for a damaged file, [`R1csError::CustomGates`],
    /// [`R1csError::WireOutOfRange`], [`R1csError::UnreducedCoefficient`], and
    /// [`R1csError::TooLarge`] past 2^28 constraints or wires.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, R1csError> {
        circom::read_system(bytes).map(Self::of)
    }

    /// The constraints as a `.r1cs` file. It holds neither the bits nor a curve.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory) if it does not fit.
    pub fn to_bytes(&self) -> Result<Vec<u8>, R1csError> {
        circom::write_system(self.system())
    }

    #[cfg(feature = "snark")]
    pub(super) fn file_bytes(&self) -> usize {
        circom::file_bytes(self.system()) as usize
    }

    #[cfg(feature = "snark")]
    pub(super) fn has_own_curve(&self) -> bool {
        self.prepared.curve.is_some()
    }

    /// The same circuit, which proves with `bits` of proven security and refuses proofs with fewer.
    /// The default is 100.
    ///
    /// # Errors
    /// [`R1csError::Security`] unless `bits` is from 1 to 128.
    pub fn with_bits(&self, bits: u32) -> Result<Self, R1csError> {
        check_bits(bits)?;
        Ok(Self { bits, ..self.clone() })
    }

    /// The same circuit, with its code on `curve`. The prover and the verifier must use the same one.
    ///
    /// Only a prime with neither roots of unity nor a built-in curve has a use for this. Its default
    /// curve suits some 300,000 wires; past that, proofs grow in proportion.
    ///
    /// # Errors
    /// [`R1csError::OtherPrime`] if the curve is over another prime.
    pub fn with_curve(&self, curve: &Curve) -> Result<Self, R1csError> {
        circom::check_prime(self.field(), curve.field().modulus())?;
        let prepared = Prepared::new(self.prepared.system.clone(), Some(curve.clone()));
        Ok(Self { prepared: Arc::new(prepared), bits: self.bits })
    }

    /// The field of the wires.
    pub fn field(&self) -> &Field {
        &self.system().field
    }

    /// The proven bits that it proves with and demands.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.system().constraints()
    }

    /// The number of wires, with the constant 1.
    pub fn wires(&self) -> usize {
        self.system().wires
    }

    /// The number of public values, without the constant 1.
    pub fn public_count(&self) -> usize {
        self.system().public
    }

    /// The non-zero entries of the three matrices. The verifier's time is proportional to it.
    pub fn terms(&self) -> usize {
        self.system().terms()
    }

    /// The hash that binds a proof to this circuit. It does not depend on the order of the terms
    /// within a constraint, nor on how they are split.
    pub fn digest(&self) -> [u8; 32] {
        self.system().digest
    }

    /// No proof has more bytes. Most have a few percent fewer.
    ///
    /// # Errors
    /// [`R1csError::Security`] if the prime is too narrow for the bits, and
    /// [`Error::DomainTooLarge`](crate::Error::DomainTooLarge) if the curve is too small.
    pub fn max_proof_bytes(&self) -> Result<usize, R1csError> {
        Ok(Statement::new(&self.prepared, self.bits)?.max_proof_bytes())
    }

    /// The peak bytes of a first proof, with the circuit and the witness, on rayon's current pool. It is
    /// an estimate from above.
    ///
    /// # Errors
    /// As for [`max_proof_bytes`](Self::max_proof_bytes).
    pub fn prover_memory(&self) -> Result<u64, R1csError> {
        let (statement, system) = (Statement::new(&self.prepared, self.bits)?, self.system());
        let matrices = SparseMatrix::memory(3 * self.constraints(), self.terms());
        let inputs =
            matrices + system.coefficients.memory() as u128 + statement.field().bytes(self.wires());
        Ok((inputs + statement.prover_memory()).try_into().unwrap_or(u64::MAX))
    }

    /// Reads a `.wtns` file, as circom's witness generators write it.
    ///
    /// # Errors
    /// [`R1csError::InvalidFile`], [`R1csError::OtherPrime`], and
    /// [`Error::UnreducedValue`](crate::Error::UnreducedValue).
    pub fn read_witness(&self, bytes: &[u8]) -> Result<Column, R1csError> {
        circom::read_witness(self.field(), bytes)
    }

    fn cells<'a>(&'a self, values: &'a Column<&[u64]>) -> Result<Cells<'a>, R1csError> {
        circom::check_prime(self.field(), values.field().modulus())?;
        Ok(self.field().cells(values)?)
    }

    /// Proves that the prover knows `witness`, which has a value for each wire. Returns the proof, and
    /// the public values. The proof reveals nothing else, and holds for this `context` only.
    ///
    /// # Errors
    /// [`R1csError::ConstraintBroken`], [`R1csError::WitnessLength`], [`R1csError::FirstWireNotOne`]
    /// or [`R1csError::OtherPrime`] for a wrong witness. [`R1csError::NoRandomness`] where there is
    /// no operating system, as on `wasm32-unknown-unknown`. Those of
    /// [`max_proof_bytes`](Self::max_proof_bytes).
    pub fn prove(
        &self,
        witness: &Column<impl AsRef<[u64]>>,
        context: &[u8],
    ) -> Result<(Vec<u8>, Column), R1csError> {
        self.prove_with_progress(witness, context, |_| ControlFlow::Continue(()))
    }

    /// As [`prove`](Self::prove), calling `report` before each stage.
    ///
    /// # Errors
    /// Also [`R1csError::Cancelled`] if `report` breaks.
    pub fn prove_with_progress(
        &self,
        witness: &Column<impl AsRef<[u64]>>,
        context: &[u8],
        mut report: impl FnMut(Stage) -> ControlFlow<()>,
    ) -> Result<(Vec<u8>, Column), R1csError> {
        let seed = seed_from_system().map_err(R1csError::NoRandomness)?;
        self.prove_from_seed(&witness.view(), context, &seed, &mut report)
    }

    /// As [`prove_with_progress`](Self::prove_with_progress), with a seed of 32 bytes from `rng` in
    /// place of the operating system's. Whoever knows that seed can test guesses of the witness.
    pub fn prove_with_rng(
        &self,
        witness: &Column<impl AsRef<[u64]>>,
        context: &[u8],
        rng: &mut (impl RngCore + CryptoRng),
        mut report: impl FnMut(Stage) -> ControlFlow<()>,
    ) -> Result<(Vec<u8>, Column), R1csError> {
        let mut seed = Key::default();
        rng.try_fill_bytes(&mut seed)
            .map_err(|error| R1csError::NoRandomness(error.to_string()))?;
        self.prove_from_seed(&witness.view(), context, &seed, &mut report)
    }

    fn prove_from_seed(
        &self,
        witness: &Column<&[u64]>,
        context: &[u8],
        seed: &Key,
        report: Report,
    ) -> Result<(Vec<u8>, Column), R1csError> {
        let witness = self.cells(witness)?;
        if witness.len() != self.wires() {
            return Err(R1csError::WitnessLength { expected: self.wires(), actual: witness.len() });
        } else if !witness.get(0).is_one() {
            return Err(R1csError::FirstWireNotOne);
        }
        let statement = Statement::new(&self.prepared, self.bits)?;
        statement.code.spares.ensure_room(statement.prover_memory())?;

        begin(Stage::Checking, report)?;
        let (tables, broken) = evaluate(&statement, witness)?;
        if let Some(constraint) = broken {
            return Err(R1csError::ConstraintBroken { constraint });
        }
        let public = witness.range(1..self.system().first_private());
        let transcript = statement.transcript(public, context)?;
        let masks = Masks::derive(&statement, seed, &transcript.clone().seed(), witness)?;
        let proof = prove(&statement, transcript, witness, tables, masks, report)?;
        Ok((proof, self.field().column(public.to_column()?)))
    }

    /// Checks that whoever made `proof` for this `context` knew a witness with these public values.
    ///
    /// # Errors
    /// [`R1csError::Rejected`] if the proof does not show that with the demanded
    /// [bits](Self::with_bits). [`R1csError::PublicCount`] or [`R1csError::OtherPrime`] for wrong
    /// public values. Those of [`max_proof_bytes`](Self::max_proof_bytes).
    pub fn verify(
        &self,
        proof: &[u8],
        public: &Column<impl AsRef<[u64]>>,
        context: &[u8],
    ) -> Result<(), R1csError> {
        let public = public.view();
        let public = self.cells(&public)?;
        if public.len() != self.public_count() {
            return Err(R1csError::PublicCount {
                expected: self.public_count(),
                actual: public.len(),
            });
        }
        verifier::verify(&self.prepared, self.bits, proof, public, context)
    }
}

impl fmt::Debug for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Circuit");
        fields.field("field", self.field()).field("constraints", &self.constraints());
        fields.field("wires", &self.wires()).field("bits", &self.bits).finish_non_exhaustive()
    }
}

/// Makes a [`Circuit`] from constraints that come from neither circom nor arkworks.
pub struct CircuitBuilder(Assembler);

impl CircuitBuilder {
    /// A circuit with no constraints yet. Wire 0 is the constant 1, the next `public` wires are
    /// public, and the rest of the `wires` private.
    ///
    /// # Errors
    /// [`R1csError::TooFewWires`], and [`R1csError::TooLarge`] past 2^28 wires.
    pub fn new(field: &Field, public: usize, wires: usize) -> Result<Self, R1csError> {
        Assembler::new(field, public as u64, wires as u64).map(Self)
    }

    /// Adds the constraint `a·b = c`. Each side is a sum of terms, and a term is a wire and its
    /// coefficient.
    ///
    /// # Errors
    /// [`R1csError::WireOutOfRange`], [`R1csError::UnreducedCoefficient`], and
    /// [`R1csError::TooLarge`] past 2^28 constraints. The constraint is then not added.
    pub fn constrain(
        &mut self,
        a: &[(usize, BigUint)],
        b: &[(usize, BigUint)],
        c: &[(usize, BigUint)],
    ) -> Result<(), R1csError> {
        self.0.begin_constraint();
        for (side, terms) in [a, b, c].into_iter().enumerate() {
            terms
                .iter()
                .try_for_each(|(wire, factor)| self.0.add_integer_term(side, *wire, factor))?;
        }
        self.0.end_constraint()
    }

    /// The circuit.
    pub fn build(self) -> Circuit {
        Circuit::of(self.0.finish())
    }
}

impl fmt::Debug for CircuitBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constraints = self.0.constraints();
        f.debug_struct("CircuitBuilder").field("constraints", &constraints).finish_non_exhaustive()
    }
}
