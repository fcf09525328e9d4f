//! R1CS proofs against `spartan2` on T-256, whose scalar field is P-256's base field, and against
//! `ark-groth16`. Every prover starts from a prepared circuit and a full witness.

use std::sync::{Arc, Mutex};

use ark_bn254::{Bn254, Fr};
use ark_groth16::Groth16;
use ark_relations::gr1cs::{
    self, ConstraintSynthesizer, ConstraintSystemRef, R1CS_PREDICATE_LABEL,
};
use ark_serialize::CanonicalSerialize;
use ark_snark::SNARK;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use bellpepper::gadgets::sha256::sha256;
use bellpepper_core::boolean::{AllocatedBit, Boolean};
use bellpepper_core::num::AllocatedNum;
use bellpepper_core::{ConstraintSystem, Index, LinearCombination, SynthesisError, Variable};
use ecfft_lde::dynamic::{BigUint, Column, Field};
use ecfft_lde::r1cs::{Circuit, CircuitBuilder, Snark};
use halo2curves::ff::{Field as _, PrimeField};
use spartan2::provider::T256HyraxEngine as T256;
use spartan2::spartan::SpartanSNARK;
use spartan2::traits::Engine;
use spartan2::traits::circuit::SpartanCircuit;
use spartan2::traits::snark::R1CSSNARKTrait;
use support::timing::{compare, medians, random, time};

use crate::Times;

pub const SQUARINGS: usize = 65_000;
const MESSAGE_BYTES: usize = 2048;

type Scalar = <T256 as Engine>::Scalar;
type Spartan = SpartanSNARK<T256>;

#[derive(Clone, Copy, PartialEq)]
enum Work {
    Squarings(usize),
    Sha256,
}

impl Work {
    /// Its results are public.
    fn write<CS: ConstraintSystem<Scalar>>(self, cs: &mut CS) -> Result<(), SynthesisError> {
        let results = match self {
            Self::Squarings(count) => {
                let mut x = AllocatedNum::alloc(&mut *cs, || Ok(Scalar::from(3).pow([1000])))?;
                for _ in 0..count {
                    x = x.square(&mut *cs)?;
                }
                vec![(LinearCombination::from_variable(x.get_variable()), x.get_value())]
            }
            Self::Sha256 => {
                let mut message = [0; MESSAGE_BYTES];
                blake3::Hasher::new().finalize_xof().fill(&mut message);
                let bits =
                    message.iter().flat_map(|byte| (0..8).rev().map(move |i| byte >> i & 1 == 1));
                let bits =
                    bits.map(|bit| AllocatedBit::alloc(&mut *cs, Some(bit)).map(Boolean::from));
                let bits: Vec<_> = bits.collect::<Result<_, _>>()?;
                let result = |bit: Boolean| {
                    (
                        bit.lc(CS::one(), Scalar::ONE),
                        bit.get_value().map(|bit| u64::from(bit).into()),
                    )
                };
                sha256(&mut *cs, &bits)?.into_iter().map(result).collect()
            }
        };
        for (result, value) in results {
            let input = cs.alloc_input(|| "", || value.ok_or(SynthesisError::AssignmentMissing))?;
            cs.enforce(|| "", |_| result, |sum| sum + CS::one(), |sum| sum + input);
        }
        Ok(())
    }
}

/// Keeps a bellpepper circuit's matrices and witness, so that both provers get the same ones.
struct Recording {
    inputs: Vec<Scalar>,
    private: Vec<Scalar>,
    constraints: Vec<[LinearCombination<Scalar>; 3]>,
}

type Sum = LinearCombination<Scalar>;

impl ConstraintSystem<Scalar> for Recording {
    type Root = Self;

    fn alloc<V, A, N>(&mut self, _: A, value: V) -> Result<Variable, SynthesisError>
    where
        V: FnOnce() -> Result<Scalar, SynthesisError>,
    {
        self.private.push(value()?);
        Ok(Variable(Index::Aux(self.private.len() - 1)))
    }

    fn alloc_input<V, A, N>(&mut self, _: A, value: V) -> Result<Variable, SynthesisError>
    where
        V: FnOnce() -> Result<Scalar, SynthesisError>,
    {
        self.inputs.push(value()?);
        Ok(Variable(Index::Input(self.inputs.len() - 1)))
    }

    fn enforce<L, N, A, B, C>(&mut self, _: L, a: A, b: B, c: C)
    where
        A: FnOnce(Sum) -> Sum,
        B: FnOnce(Sum) -> Sum,
        C: FnOnce(Sum) -> Sum,
    {
        self.constraints.push([a(Sum::zero()), b(Sum::zero()), c(Sum::zero())]);
    }

    fn push_namespace<N, L>(&mut self, _: L) {}

    fn pop_namespace(&mut self) {}

    fn get_root(&mut self) -> &mut Self {
        self
    }
}

/// A circuit as each prover takes it.
#[derive(Clone)]
struct Contest {
    work: Work,
    public: Vec<Scalar>,
    /// The milliseconds that `spartan2` has spent in the circuit's own code.
    synthesis: Arc<Mutex<f64>>,
}

impl Contest {
    fn new(work: Work) -> (Self, Circuit, Column) {
        let mut recording =
            Recording { inputs: vec![Scalar::ONE], private: vec![], constraints: vec![] };
        work.write(&mut recording).unwrap();
        let Recording { inputs, private, constraints } = recording;
        let field: Field = "p256".parse().unwrap();
        let integer = |x: &Scalar| BigUint::from_bytes_le(x.to_repr().as_ref());
        let term = |(variable, coefficient): (Variable, &Scalar)| match variable.0 {
            Index::Input(index) => (index, integer(coefficient)),
            Index::Aux(index) => (inputs.len() + index, integer(coefficient)),
        };
        let wires = inputs.len() + private.len();
        let mut builder = CircuitBuilder::new(&field, inputs.len() - 1, wires).unwrap();
        for sides in constraints {
            let [a, b, c] = sides.map(|side| side.iter().map(term).collect::<Vec<_>>());
            builder.constrain(&a, &b, &c).unwrap();
        }
        let witness = Column::from_integers(&field, inputs.iter().chain(&private).map(integer));
        let contest = Self { work, public: inputs[1..].to_vec(), synthesis: Arc::default() };
        (contest, builder.build(), witness.unwrap())
    }

    fn prove(&self, key: &<Spartan as R1CSSNARKTrait<T256>>::ProverKey) -> Spartan {
        let is_small = self.work == Work::Sha256;
        let prepared = Spartan::prep_prove(key, self.clone(), is_small).unwrap();
        Spartan::prove(key, self.clone(), prepared, is_small).unwrap().0
    }
}

type Numbers = Vec<AllocatedNum<Scalar>>;

/// The whole witness is "precommitted", as in `spartan2`'s own benchmark.
impl SpartanCircuit<T256> for Contest {
    fn public_values(&self) -> Result<Vec<Scalar>, SynthesisError> {
        Ok(self.public.clone())
    }

    fn shared<CS>(&self, _: &mut CS) -> Result<Numbers, SynthesisError> {
        Ok(Vec::new())
    }

    fn precommitted<CS: ConstraintSystem<Scalar>>(
        &self,
        cs: &mut CS,
        _: &[AllocatedNum<Scalar>],
    ) -> Result<Numbers, SynthesisError> {
        *self.synthesis.lock().unwrap() += time(|| self.work.write(cs).unwrap());
        Ok(Vec::new())
    }

    fn num_challenges(&self) -> usize {
        0
    }

    fn synthesize<CS>(
        &self,
        _: &mut CS,
        _: &[AllocatedNum<Scalar>],
        _: &[AllocatedNum<Scalar>],
        _: Option<&[Scalar]>,
    ) -> Result<(), SynthesisError> {
        Ok(())
    }
}

fn report(circuit: &Circuit, ours: usize, peer: &str, theirs: usize) {
    eprintln!(
        "{} constraints: our proof has {ours} bytes, and {peer}'s {theirs}",
        circuit.constraints()
    );
}

fn prove_against_spartan(work: Work) -> Times {
    let (contest, circuit, witness) = Contest::new(work);
    let (proving_key, verifying_key) = Spartan::setup(contest.clone()).unwrap();
    let ((proof, public), theirs) =
        (circuit.prove(&witness, b"").unwrap(), contest.prove(&proving_key));
    circuit.verify(&proof, &public, b"").unwrap();
    assert_eq!(theirs.verify(&verifying_key).unwrap(), contest.public);
    report(&circuit, proof.len(), "spartan2", bincode::serialize(&theirs).unwrap().len());
    medians(|| {
        *contest.synthesis.lock().unwrap() = 0.0;
        let baseline = time(|| contest.prove(&proving_key));
        let synthesis = *contest.synthesis.lock().unwrap();
        [time(|| circuit.prove(&witness, b"").unwrap()), baseline - synthesis]
    })
}

pub fn prove_squarings(count: usize) -> Times {
    prove_against_spartan(Work::Squarings(count))
}

pub fn prove_sha256() -> Times {
    prove_against_spartan(Work::Sha256)
}

pub fn verify() -> Times {
    let (contest, circuit, witness) = Contest::new(Work::Squarings(SQUARINGS));
    let (proving_key, verifying_key) = Spartan::setup(contest.clone()).unwrap();
    let ((proof, public), theirs) =
        (circuit.prove(&witness, b"").unwrap(), contest.prove(&proving_key));
    compare(
        || circuit.verify(&proof, &public, b"").unwrap(),
        || theirs.verify(&verifying_key).unwrap(),
    )
}

/// The last square is public.
#[derive(Clone, Copy)]
struct Squarings(Fr);

impl ConstraintSynthesizer<Fr> for Squarings {
    fn generate_constraints(self, cs: ConstraintSystemRef<Fr>) -> gr1cs::Result<()> {
        let (mut value, mut x) = (self.0, cs.new_witness_variable(|| Ok(self.0))?);
        for left in (0..SQUARINGS).rev() {
            value *= value;
            let square = match left {
                0 => cs.new_input_variable(|| Ok(value))?,
                _ => cs.new_witness_variable(|| Ok(value))?,
            };
            cs.enforce_r1cs_constraint(|| x.into(), || x.into(), || square.into())?;
            x = square;
        }
        Ok(())
    }
}

pub fn prove_against_groth16() -> Times {
    let ([x, r, s], rng) = (random(3, 0).try_into().unwrap(), &mut StdRng::seed_from_u64(0));
    let system = gr1cs::ConstraintSystem::new_ref();
    Squarings(x).generate_constraints(system.clone()).unwrap();
    system.finalize();
    let matrices = &system.to_matrices().unwrap()[R1CS_PREDICATE_LABEL];
    let values =
        [system.instance_assignment().unwrap(), system.witness_assignment().unwrap()].concat();

    let (key, _) = Snark::circuit_specific_setup(Squarings(x), rng).unwrap();
    let circuit = key.circuit();
    let witness = Column::from_integers(circuit.field(), values.iter().copied()).unwrap();
    let ours = || circuit.prove(&witness, b"").unwrap().0;
    assert!(Snark::verify(&key, &values[1..2], &ours().into()).unwrap());

    let (key, verifying_key) = Groth16::<Bn254>::circuit_specific_setup(Squarings(x), rng).unwrap();
    let theirs = || {
        Groth16::<Bn254>::create_proof_with_reduction_and_matrices(
            &key, r, s, matrices, 2, SQUARINGS, &values,
        )
        .unwrap()
    };
    let proof = theirs();
    assert!(Groth16::<Bn254>::verify(&verifying_key, &values[1..2], &proof).unwrap());
    report(circuit, ours().len(), "Groth16", proof.compressed_size());
    compare(ours, theirs)
}
