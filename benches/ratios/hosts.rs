//! The plug-ins for ark-poly, Groth16 and WHIR over BN254's scalar field, against their hosts' own code.

#[path = "../../crates/groth16/examples/support/circom.rs"]
mod circom;
#[path = "../../crates/groth16/examples/support/circuit.rs"]
mod circuit;
#[path = "../../crates/whir/examples/support/opening.rs"]
pub mod opening;

use std::sync::Arc;

use ark_bn254::{Bn254, Fr};
use ark_ff::{FftField, Field};
use ark_groth16::r1cs_to_qap::{LibsnarkReduction, R1CSToQAP};
use ark_groth16::{Groth16, prepare_verifying_key};
use ark_poly::{EvaluationDomain, GeneralEvaluationDomain, Radix2EvaluationDomain};
use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystem, Matrix, R1CS_PREDICATE_LABEL};
use circom::CircomReduction;
use circuit::Chain;
use ecfft_lde::ArkRadix2Domain;
use ecfft_lde_groth16::{FastCircomReduction, FastLibsnarkReduction};
use ecfft_lde_whir::FastNtt;
use opening::Opening;
use support::timing::{compare, random};
use taceo_ark_algebra::fft;
use whir::algebra::embedding::Identity;
use whir::algebra::fields::Field256;
use whir::algebra::ntt::{ArkNtt, NTT, ReedSolomon};

use crate::Times;

const DOMAIN_SIZE: usize = 1 << 20;
const CONSTRAINTS: usize = 65_000;

/// The constant 1, and the chain's last value.
const INPUTS: usize = 2;

/// An `ifft` and a coset `fft`, in place.
fn shift<D: EvaluationDomain<Fr>>() -> impl Fn(&mut Vec<Fr>) {
    let domain = D::new(DOMAIN_SIZE).unwrap();
    let coset = domain.get_coset(Fr::GENERATOR).unwrap();
    move |values| {
        domain.ifft_in_place(values);
        coset.fft_in_place(values);
    }
}

fn ark_domain_against(baseline: impl Fn(&mut Vec<Fr>)) -> Times {
    let ours = shift::<ArkRadix2Domain<Fr>>();
    let [mut our_values, mut their_values] = [(); 2].map(|()| random(DOMAIN_SIZE, 1));
    let times = compare(|| ours(&mut our_values), || baseline(&mut their_values));
    assert!(our_values == their_values);
    times
}

pub fn ark_domain() -> Times {
    ark_domain_against(shift::<Radix2EvaluationDomain<Fr>>())
}

/// The baseline keeps its twiddles and the offset's powers, and never reorders.
pub fn ark_domain_taceo() -> Times {
    let domain = fft::Domain::<Fr>::new(DOMAIN_SIZE).unwrap();
    let mut powers = fft::powers(Fr::GENERATOR, DOMAIN_SIZE);
    fft::bit_reverse(&mut powers);
    ark_domain_against(|values| {
        domain.ifft_in_to_out(values);
        values.iter_mut().zip(&powers).for_each(|(value, power)| *value *= power);
        domain.fft_out_to_in(values);
    })
}

/// A circuit's matrices, and its whole assignment.
fn synthesized(circuit: Chain) -> (Vec<Matrix<Fr>>, Vec<Fr>) {
    let system = ConstraintSystem::new_ref();
    circuit.generate_constraints(system.clone()).unwrap();
    system.finalize();
    let matrices = system.to_matrices().unwrap().remove(R1CS_PREDICATE_LABEL).unwrap();
    let assignment = [system.instance_assignment().unwrap(), system.witness_assignment().unwrap()];
    (matrices, assignment.concat())
}

/// The values are of full size.
fn witness_map<Ours: R1CSToQAP, Theirs: R1CSToQAP>() -> Times {
    type General = GeneralEvaluationDomain<Fr>;
    let (matrices, values) = synthesized(Chain { steps: CONSTRAINTS, has_bits: false });
    let [ours, theirs] = [
        Ours::witness_map_from_matrices::<Fr, General>,
        Theirs::witness_map_from_matrices::<Fr, General>,
    ]
    .map(|map| {
        let (matrices, values) = (&matrices, &values);
        move || map(matrices, INPUTS, CONSTRAINTS, values).unwrap()
    });
    assert!(ours() == theirs());
    compare(ours, theirs)
}

pub fn groth16_map() -> Times {
    witness_map::<FastLibsnarkReduction, LibsnarkReduction>()
}

pub fn circom_map() -> Times {
    witness_map::<FastCircomReduction, CircomReduction>()
}

/// From the matrices and an assignment of bits. Neither side synthesizes the circuit.
pub fn groth16_prove() -> Times {
    type Stock = Groth16<Bn254>;
    let circuit = Chain { steps: CONSTRAINTS, has_bits: true };
    let key = Stock::generate_random_parameters_with_reduction(circuit, &mut ark_std::test_rng());
    let (key, (matrices, values)) = (key.unwrap(), synthesized(circuit));
    let [r, s] = [3, 5].map(|seed| Fr::from(seed).inverse().unwrap());
    let [ours, theirs] = [
        Groth16::<Bn254, FastLibsnarkReduction>::create_proof_with_reduction_and_matrices,
        Stock::create_proof_with_reduction_and_matrices,
    ]
    .map(|prove| {
        let (key, matrices, values) = (&key, &matrices, &values);
        move || prove(key, r, s, matrices, INPUTS, CONSTRAINTS, values).unwrap()
    });
    let (proof, verifying_key) = (ours(), prepare_verifying_key(&key.vk));
    assert_eq!(proof, theirs());
    assert!(Stock::verify_proof(&verifying_key, &proof, &values[1..INPUTS]).unwrap());
    compare(ours, theirs)
}

/// 16 columns of 2^16 coefficients, by 4. Both sides allocate their result.
pub fn whir_encode() -> Times {
    let vector = random::<Field256>(1 << 20, 1);
    let encode = |encoder: &dyn ReedSolomon<_>| encoder.interleaved_encode(&[&vector], 1 << 18, 16);
    let (ours, theirs) = (|| encode(&FastNtt::default()), || encode(&ArkNtt::default()));
    assert!(ours() == theirs());
    compare(ours, theirs)
}

/// A commitment to 2^20 values and its opening, at 100 bits.
pub fn whir_prove() -> Times {
    let opening = Opening::<Identity<Field256>>::new(random(1 << 20, 1), 100);
    let prove = |encoder: Arc<dyn ReedSolomon<Field256>>| {
        NTT.insert::<Field256>(encoder);
        opening.prove()
    };
    let ours = || prove(Arc::new(FastNtt::default()));
    let theirs = || prove(Arc::new(ArkNtt::default()));
    let proof = ours();
    assert!(proof == theirs() && opening.verifies(&proof));
    compare(ours, theirs)
}
