//! The prover as ark-snark's `SNARK`, for any `ConstraintSynthesizer`.

use core::fmt;
use core::marker::PhantomData;
use core::ops::ControlFlow;
use std::io::{Read, Write};
use std::sync::Arc;

use ark_ff::PrimeField;
use ark_relations::gr1cs::predicate::{Predicate, PredicateConstraintSystem};
use ark_relations::gr1cs::{
    ConstraintSynthesizer, ConstraintSystem, ConstraintSystemRef, OptimizationGoal,
    R1CS_PREDICATE_LABEL, SynthesisError, SynthesisMode,
};
use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, SerializationError, Valid, Validate,
};
use ark_snark::{CircuitSpecificSetupSNARK, SNARK};
use ark_std::rand::{CryptoRng, RngCore};

use super::system::Assembler;
use super::{Circuit, R1csError, Rejection, circom};
use crate::dynamic::Field;
use crate::multilinear::Encoded;
use crate::multilinear::header::Header;

/// A byte with the key's bits follows it.
const KEY: Header = Header { magic: *b"ECFFTR1K", version: 1 };

/// A zero-knowledge `SNARK` over any large prime field, to put in place of `Groth16<E>`.
///
/// ```
/// use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystemRef, Result};
/// use ark_secp256k1::Fq;
/// use ark_snark::SNARK;
/// # use ark_std::rand::{SeedableRng, rngs::StdRng};
/// use ecfft_lde::r1cs::Snark;
///
/// struct KnowsRoot(Fq);
///
/// impl ConstraintSynthesizer<Fq> for KnowsRoot {
///     fn generate_constraints(self, cs: ConstraintSystemRef<Fq>) -> Result<()> {
///         let square = cs.new_input_variable(|| Ok(self.0 * self.0))?;
///         let root = cs.new_witness_variable(|| Ok(self.0))?;
///         cs.enforce_r1cs_constraint(|| root.into(), || root.into(), || square.into())
///     }
/// }
///
/// # let rng = &mut StdRng::seed_from_u64(0);
/// let (pk, vk) = Snark::circuit_specific_setup(KnowsRoot(0.into()), rng)?;
/// let proof = Snark::prove(&pk, KnowsRoot(7.into()), rng)?;
/// assert!(Snark::verify(&vk, &[49.into()], &proof)?);
/// assert!(!Snark::verify(&vk, &[50.into()], &proof)?);
/// # Ok::<(), ecfft_lde::r1cs::R1csError>(())
/// ```
///
/// The set-up only records the constraints, and uses no randomness: anyone can repeat it. `prove`
/// fails if the witness breaks a constraint. `verify` gives `Ok(false)` for a proof that is not
/// valid, and an error for a wrong number of inputs or a proof from a later release.
///
/// `prove` takes the seed of its masks from `rng`. **Whoever can guess that seed can test guesses of
/// the witness**, so seed it from the operating system, and never with a constant or `test_rng`.
pub struct Snark<F>(PhantomData<F>);

/// The proving key and the verifying key of a [`Snark`]: the circuit itself, and a context.
///
/// It is public, and as large as the constraints. Clones share their tables.
pub struct Key<F> {
    circuit: Circuit,
    context: Arc<[u8]>,
    element: PhantomData<F>,
}

impl<F: PrimeField> Key<F> {
    /// The key of a circuit that was read from circom's file, or that has other
    /// [bits](Circuit::with_bits) or a [curve](Circuit::with_curve). Its context is empty.
    ///
    /// # Errors
    /// [`R1csError::OtherPrime`] unless the circuit is over `F`.
    pub fn new(circuit: Circuit) -> Result<Self, R1csError> {
        circom::check_prime(circuit.field(), &F::MODULUS.into())?;
        Ok(Self { circuit, context: Arc::default(), element: PhantomData })
    }

    /// The same key, whose proofs hold for this context only.
    #[must_use]
    pub fn with_context(&self, context: &[u8]) -> Self {
        Self { context: context.into(), ..self.clone() }
    }

    /// The constraints, with their counts and their predictions of size and memory.
    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }
}

impl From<SynthesisError> for R1csError {
    fn from(error: SynthesisError) -> Self {
        Self::Synthesis(error.to_string())
    }
}

/// With ark-groth16's goal, so that a gadget makes the same constraints for both provers.
fn synthesize<F: PrimeField>(
    circuit: impl ConstraintSynthesizer<F>,
    mode: SynthesisMode,
) -> Result<ConstraintSystemRef<F>, R1csError> {
    let system = ConstraintSystem::new_ref();
    system.set_optimization_goal(OptimizationGoal::Constraints);
    system.set_mode(mode);
    circuit.generate_constraints(system.clone())?;
    system.finalize();
    Ok(system)
}

/// Whether the predicate is `x_0·x_1 − x_2`. Its label alone does not say, since a circuit may
/// register another predicate under that label.
fn is_r1cs<F: PrimeField>(predicate: &Predicate<F>) -> Result<bool, R1csError> {
    Ok(match (predicate, PredicateConstraintSystem::<F>::new_r1cs()?.get_predicate()) {
        (Predicate::Polynomial(given), Predicate::Polynomial(r1cs)) => {
            given.polynomial == r1cs.polynomial
        }
        _ => false,
    })
}

fn circuit_of<F: PrimeField>(system: &ConstraintSystem<F>) -> Result<Circuit, R1csError> {
    let (public, wires) = (system.num_instance_variables() - 1, system.num_variables());
    let mut assembler = Assembler::new(&Field::of_ark::<F>()?, public as u64, wires as u64)?;
    for (label, predicate) in &system.predicate_constraint_systems {
        if predicate.num_constraints() == 0 {
            continue;
        } else if label != R1CS_PREDICATE_LABEL || !is_r1cs(predicate.get_predicate())? {
            return Err(R1csError::OtherPredicate(label.clone()));
        }
        let matrices = predicate.to_matrices(system);
        for row in 0..predicate.num_constraints() {
            assembler.begin_constraint();
            for (side, matrix) in matrices.iter().enumerate() {
                for (coefficient, wire) in &matrix[row] {
                    assembler.add_term(side, *wire, coefficient.into_bigint().as_ref())?;
                }
            }
            assembler.end_constraint()?;
        }
    }
    Ok(Circuit::of(assembler.finish()))
}

impl<F: PrimeField> SNARK<F> for Snark<F> {
    type ProvingKey = Key<F>;
    type VerifyingKey = Key<F>;
    type Proof = Encoded;
    type ProcessedVerifyingKey = Key<F>;
    type Error = R1csError;

    fn circuit_specific_setup<C: ConstraintSynthesizer<F>, R: RngCore + CryptoRng>(
        circuit: C,
        _: &mut R,
    ) -> Result<(Key<F>, Key<F>), R1csError> {
        let system = synthesize(circuit, SynthesisMode::Setup)?;
        let key = Key::new(circuit_of(&*system.borrow().ok_or(SynthesisError::MissingCS)?)?)?;
        Ok((key.clone(), key))
    }

    fn prove<C: ConstraintSynthesizer<F>, R: RngCore + CryptoRng>(
        key: &Key<F>,
        circuit: C,
        rng: &mut R,
    ) -> Result<Encoded, R1csError> {
        // The key has the matrices already.
        let mode =
            SynthesisMode::Prove { construct_matrices: false, generate_lc_assignments: false };
        let witness = {
            let system = synthesize(circuit, mode)?;
            let system = system.borrow().ok_or(SynthesisError::MissingCS)?;
            let (expected, actual) =
                (key.circuit.public_count(), system.num_instance_variables() - 1);
            if actual != expected {
                return Err(R1csError::PublicCount { expected, actual });
            }
            let parts = [system.instance_assignment()?, system.witness_assignment()?];
            key.circuit.field().column_of_ark(&parts)?
        };
        let proof =
            key.circuit.prove_with_rng(&witness, &key.context, rng, |_| ControlFlow::Continue(()));
        Ok(proof?.0.into())
    }

    fn process_vk(key: &Key<F>) -> Result<Key<F>, R1csError> {
        Ok(key.clone())
    }

    fn verify_with_processed_vk(
        key: &Key<F>,
        public: &[F],
        proof: &Encoded,
    ) -> Result<bool, R1csError> {
        let public = key.circuit.field().column_of_ark(&[public])?;
        match key.circuit.verify(proof.as_ref(), &public, &key.context) {
            Err(R1csError::Rejected(cause)) if !matches!(cause, Rejection::UnknownVersion(_)) => {
                Ok(false)
            }
            outcome => outcome.map(|()| true),
        }
    }
}

impl<F: PrimeField> CircuitSpecificSetupSNARK<F> for Snark<F> {}

fn invalid(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> SerializationError {
    std::io::Error::new(std::io::ErrorKind::InvalidData, error).into()
}

/// The header and the bits, and then the context and the `.r1cs` file, each with its length. A key
/// with a curve of its own is refused, since the curve would be lost.
impl<F> CanonicalSerialize for Key<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        compress: Compress,
    ) -> Result<(), SerializationError> {
        if self.circuit.has_own_curve() {
            return Err(invalid(
                "a key cannot hold a curve; store `Circuit::to_bytes` and the curve apart",
            ));
        }
        writer.write_all(&KEY.to_bytes())?;
        writer.write_all(&[self.circuit.bits() as u8])?;
        let parts = [self.context.to_vec(), self.circuit.to_bytes().map_err(invalid)?];
        parts.map(Encoded::from).serialize_with_mode(writer, compress)
    }

    fn serialized_size(&self, _: Compress) -> usize {
        Header::BYTES + 1 + 2 * size_of::<u64>() + self.context.len() + self.circuit.file_bytes()
    }
}

impl<F: PrimeField> Valid for Key<F> {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

impl<F: PrimeField> CanonicalDeserialize for Key<F> {
    fn deserialize_with_mode<R: Read>(
        mut reader: R,
        _: Compress,
        _: Validate,
    ) -> Result<Self, SerializationError> {
        let mut header = [0; Header::BYTES + 1];
        reader.read_exact(&mut header)?;
        let bits =
            KEY.strip(&header).map_err(|_| invalid("this is no R1CS key of format version 1"))?[0];
        let (context, file) = <(Encoded, Encoded)>::deserialize_uncompressed(reader)?;
        let circuit =
            Circuit::from_bytes(file.as_ref()).and_then(|circuit| circuit.with_bits(bits.into()));
        Ok(circuit.and_then(Self::new).map_err(invalid)?.with_context(context.as_ref()))
    }
}

impl<F> Clone for Key<F> {
    fn clone(&self) -> Self {
        Self { circuit: self.circuit.clone(), context: self.context.clone(), element: PhantomData }
    }
}

impl<F> fmt::Debug for Key<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Key")
            .field("circuit", &self.circuit)
            .field("context", &self.context)
            .finish()
    }
}

impl<F> fmt::Debug for Snark<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Snark")
    }
}
