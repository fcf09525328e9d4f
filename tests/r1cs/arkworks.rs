//! arkworks circuits, through ark-snark's trait.

use ark_bn254::Fr;
use ark_relations::gr1cs::predicate::PredicateConstraintSystem;
use ark_relations::gr1cs::{
    self, ConstraintSynthesizer, ConstraintSystemRef, R1CS_PREDICATE_LABEL, Variable,
};
use ark_relations::lc;
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use ark_snark::SNARK;
use ecfft_lde::multilinear::Encoded;
use ecfft_lde::r1cs::{Key, R1csError, Snark};

use crate::circuits::{Constant, Sample, seeded_proof};

/// [`Sample::chain`], written as an arkworks user would.
#[derive(Clone, Copy)]
pub struct Chain {
    pub steps: u64,
    /// A result to claim in place of the true one.
    pub claimed: Option<u64>,
}

impl ConstraintSynthesizer<Fr> for Chain {
    fn generate_constraints(self, cs: ConstraintSystemRef<Fr>) -> gr1cs::Result<()> {
        let (mut value, mut x) = (Fr::from(3), cs.new_witness_variable(|| Ok(3.into()))?);
        for step in 1..=self.steps {
            value = value * value + Fr::from(step);
            let next = match step < self.steps {
                true => cs.new_witness_variable(|| Ok(value))?,
                false => cs.new_input_variable(|| Ok(self.claimed.map_or(value, Fr::from)))?,
            };
            let square = cs.new_lc(|| lc!() - (Fr::from(step), Variable::One) + next)?;
            cs.enforce_r1cs_constraint(|| x.into(), || x.into(), || square.into())?;
            x = next;
        }
        Ok(())
    }
}

const CHAIN: Chain = Chain { steps: 40, claimed: None };

fn key() -> Key<Fr> {
    Snark::circuit_specific_setup(CHAIN, &mut Constant(0)).unwrap().0
}

#[test]
fn circoms_and_arkworks_forms_share_their_proofs() {
    let (sample, key) = (Sample::chain("bn254-scalar", 40), key());
    let (circuit, public) = (sample.circuit(), [Fr::from(sample.witness[1].clone())]);
    let proof = Snark::prove(&key, CHAIN, &mut Constant(7)).unwrap();
    assert_eq!(proof.as_ref(), seeded_proof(&circuit, &sample.witness(), b""));
    assert_eq!(circuit.verify(proof.as_ref(), &sample.public(), b""), Ok(()));
    assert_eq!(Snark::verify(&Key::new(circuit).unwrap(), &public, &proof), Ok(true));

    assert_eq!(Snark::verify(&key, &[public[0] + Fr::from(1)], &proof), Ok(false));
    assert_eq!(Snark::verify(&key, &public, &Encoded::default()), Ok(false));
    assert_eq!(Snark::verify(&key.with_context(b"other"), &public, &proof), Ok(false));
    assert_eq!(
        Snark::verify(&key, &[], &proof),
        Err(R1csError::PublicCount { expected: 1, actual: 0 })
    );
}

#[test]
fn a_stored_key_keeps_its_context_and_its_bits() {
    let key =
        Key::<Fr>::new(key().circuit().with_bits(110).unwrap()).unwrap().with_context(b"mine");
    let mut bytes = Vec::new();
    key.serialize_compressed(&mut bytes).unwrap();
    assert_eq!(bytes.len(), key.compressed_size());
    let loaded = Key::<Fr>::deserialize_compressed(&bytes[..]).unwrap();
    assert_eq!(
        Snark::prove(&loaded, CHAIN, &mut Constant(1)),
        Snark::prove(&key, CHAIN, &mut Constant(1))
    );
    assert!(Key::<ark_bn254::Fq>::deserialize_compressed(&bytes[..]).is_err());
    assert!(
        (0..bytes.len())
            .step_by(5)
            .all(|len| Key::<Fr>::deserialize_compressed(&bytes[..len]).is_err())
    );
}

/// `x² = y`, in a predicate of its own under this label.
struct Squares(&'static str);

impl ConstraintSynthesizer<Fr> for Squares {
    fn generate_constraints(self, cs: ConstraintSystemRef<Fr>) -> gr1cs::Result<()> {
        cs.register_predicate(self.0, PredicateConstraintSystem::new_sr1cs_predicate()?)?;
        let x = cs.new_witness_variable(|| Ok(1.into()))?;
        cs.enforce_constraint_arity_2(self.0, || x.into(), || x.into())
    }
}

#[test]
fn other_predicates_and_wrong_witnesses_are_errors() {
    for label in ["squares", R1CS_PREDICATE_LABEL] {
        let refusal = Snark::circuit_specific_setup(Squares(label), &mut Constant(0)).unwrap_err();
        assert_eq!(refusal, R1csError::OtherPredicate(label.into()));
    }
    let prove = |chain| Snark::prove(&key(), chain, &mut Constant(0)).unwrap_err();
    assert_eq!(
        prove(Chain { claimed: Some(5), ..CHAIN }),
        R1csError::ConstraintBroken { constraint: 39 }
    );
    assert_eq!(
        prove(Chain { steps: 41, ..CHAIN }),
        R1csError::WitnessLength { expected: 42, actual: 43 }
    );
}
