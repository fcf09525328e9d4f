//! Both reductions against the hosts' own.

#[path = "../../examples/support/circuit.rs"]
mod circuit;

use ark_bn254::{Bn254, Fr};
use ark_ff::{Fp64, MontBackend, MontConfig, PrimeField, UniformRand};
use ark_groth16::r1cs_to_qap::{LibsnarkReduction, R1CSToQAP};
use ark_groth16::{Groth16, prepare_verifying_key};
use ark_poly::{EvaluationDomain, GeneralEvaluationDomain as General};
use ark_relations::gr1cs::Matrix;
use ark_std::rand::Rng;
use ark_std::test_rng;
use circuit::Chain;
use ecfft_lde_groth16::{FastCircomReduction, FastLibsnarkReduction};

use crate::CircomReduction;

/// `p − 1 = 2^7·3^4`, so a domain of more than 128 points has a mixed radix.
#[derive(MontConfig)]
#[modulus = "10369"]
#[generator = "13"]
#[small_subgroup_base = "3"]
#[small_subgroup_power = "4"]
struct MixedConfig;
type Mixed = Fp64<MontBackend<MixedConfig, 1>>;

ark_ff::define_field!(modulus = "2013265921", generator = "31", name = WithoutLimbs);

/// The assignment satisfies nothing, and the maps must agree even so.
fn check_maps<F: PrimeField>(constraints: usize, inputs: usize) {
    fn check<F: PrimeField, Ours: R1CSToQAP, Theirs: R1CSToQAP>(
        matrices: &[Matrix<F>],
        inputs: usize,
        assignment: &[F],
    ) {
        let (rows, [t, z, delta]) = (matrices[0].len(), [3, 5, 7].map(F::from));
        assert_eq!(
            Ours::witness_map_from_matrices::<F, General<F>>(matrices, inputs, rows, assignment),
            Theirs::witness_map_from_matrices::<F, General<F>>(matrices, inputs, rows, assignment),
            "{rows} constraints"
        );
        assert_eq!(
            Ours::h_query_scalars::<F, General<F>>(rows, t, z, delta),
            Theirs::h_query_scalars::<F, General<F>>(rows, t, z, delta),
        );
    }
    let rng = &mut test_rng();
    let element = |rng: &mut _| [F::rand(rng), F::ZERO, F::ONE, -F::ONE][Rng::gen_range(rng, 0..4)];
    let assignment: Vec<F> = (0..50).map(|_| element(rng)).collect();
    let mut row =
        |_| (0..rng.gen_range(0..5)).map(|_| (element(rng), rng.gen_range(0..50))).collect();
    let matrices: [Matrix<F>; 3] = [(); 3].map(|()| (0..constraints).map(&mut row).collect());
    check::<F, FastLibsnarkReduction, LibsnarkReduction>(&matrices, inputs, &assignment);
    check::<F, FastCircomReduction, CircomReduction>(&matrices[..2], inputs, &assignment);
}

#[test]
fn witness_maps_are_the_hosts_at_every_size() {
    for (constraints, inputs) in [(0, 1), (1, 1), (2, 1), (5, 3), (61, 3), (62, 3), (1000, 9)] {
        check_maps::<Fr>(constraints, inputs);
        check_maps::<ark_bls12_381::Fr>(constraints, inputs);
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| check_maps::<Fr>(9000, 2));
}

#[test]
fn mixed_radix_domains_and_other_field_types() {
    assert_eq!(General::<Mixed>::new(132).unwrap().size(), 144);
    // At 126 only circom's double domain is mixed, and no domain holds 20,000 constraints.
    for constraints in [30, 126, 130, 500, 20_000] {
        check_maps::<Mixed>(constraints, 2);
    }
    check_maps::<WithoutLimbs>(100, 2);
}

#[test]
fn keys_and_proofs_are_the_same() {
    fn check<Ours: R1CSToQAP, Theirs: R1CSToQAP>(circuit: Chain) {
        let key = Groth16::<Bn254, Theirs>::generate_random_parameters_with_reduction;
        let our_key = Groth16::<Bn254, Ours>::generate_random_parameters_with_reduction;
        let key = key(circuit, &mut test_rng()).unwrap();
        assert!(our_key(circuit, &mut test_rng()).unwrap() == key);

        let (r, s) = (Fr::rand(&mut test_rng()), Fr::from(7));
        let proof =
            Groth16::<Bn254, Ours>::create_proof_with_reduction(circuit, &key, r, s).unwrap();
        let theirs = Groth16::<Bn254, Theirs>::create_proof_with_reduction(circuit, &key, r, s);
        assert_eq!(proof, theirs.unwrap());

        let (key, result) = (prepare_verifying_key(&key.vk), circuit.values::<Fr>().pop().unwrap());
        let verify = |public| Groth16::<Bn254>::verify_proof(&key, &proof, &[public]).unwrap();
        assert!(verify(result) && !verify(result + Fr::from(1)));
    }
    for circuit in [Chain { steps: 1, has_bits: false }, Chain { steps: 100, has_bits: true }] {
        check::<FastLibsnarkReduction, LibsnarkReduction>(circuit);
        check::<FastCircomReduction, CircomReduction>(circuit);
    }
}
