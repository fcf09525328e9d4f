//! Hiding proofs. The ranks of their masks are tested in `src/stark/tests/hiding.rs`.

use ark_std::rand::rngs::StdRng;
use ark_std::rand::{CryptoRng, RngCore, SeedableRng};
use ecfft_lde::Curve;
use ecfft_lde::stark::*;
use proptest::prelude::*;
use rayon::prelude::*;
use support::airs::*;

use crate::common::*;
use crate::round_trip;

const GOLDEN: &[u8] = include_bytes!("../data/proof-v2.bin");

fn verify_golden(bytes: &[u8]) -> Result<(), StarkError> {
    let security = Security::proven(0).and_hiding();
    verify_with(&golden_hiding_air(), &Proof::from_bytes(bytes)?, security)
}

fn hiding(queries: usize, blowup: usize) -> ProofOptions {
    ProofOptions::new(queries, blowup, 0).unwrap().with_hiding(true)
}

fn seeded_proof(air: &Mixed<Secp>, options: ProofOptions, seed: u64) -> Proof {
    prove_with_rng(air, &air.trace(), options, &mut StdRng::seed_from_u64(seed)).unwrap()
}

#[test]
fn every_degree_at_every_blowup_that_allows_it() {
    for (degree, needed) in [(1, 2), (2, 2), (3, 4), (4, 4), (5, 8), (8, 8)] {
        let air = Mixed::<Secp>::new(16, degree);
        for blowup in [2, 4, 8, 128] {
            if blowup >= needed {
                round_trip(&air, hiding(2, blowup));
            } else {
                let refusal = prove(&air, &air.trace(), hiding(2, blowup));
                assert_eq!(refusal, Err(StarkError::BlowupTooSmall { degree, needed }));
            }
        }
    }
    let air = Mixed::<Secp>::new(16, 9);
    let refusal = prove(&air, &air.trace(), hiding(2, 16)).unwrap_err();
    assert!(refusal.to_string().ends_with("down to 8, the most for a hiding proof"));
}

#[test]
fn every_spread_and_every_shape_of_air() {
    for (rows, queries) in [(8, 1), (8, 255), (16, 2), (16, 3), (64, 57), (256, 57)] {
        round_trip(&Mixed::<Secp>::new(rows, 2), hiding(queries, 2).with_fri(4, 2).unwrap());
    }
    let base = Mixed::<Secp>::new(32, 3);
    for options in [hiding(4, 4), hiding(20, 4)] {
        for exemptions in [2, 3, 16] {
            round_trip(&Mixed { exemptions, with_aux: exemptions == 3, ..base.clone() }, options);
        }
        round_trip(&Mixed { cycle: (0..32).collect(), ..base.clone() }, options);
        round_trip(&Mixed { cycle: vec![0, 9], binds_aux: true, ..base.clone() }, options);
        let extra_assertions = (0..32).map(|row| (3, row, row as u32)).collect();
        round_trip(&Mixed { extra_assertions, ..base.clone() }, options);
    }
    round_trip(&Mixed::<ark_bn254::Fq>::new(16, 3), hiding(4, 4));
    round_trip(&Mixed::<ark_bls12_381::Fq>::new(16, 3), hiding(4, 4));
}

#[test]
fn a_bad_trace_is_named_by_its_own_rows() {
    let (air, options) = (Mixed::<Secp>::new(16, 3), hiding(20, 4));
    let mut trace = air.trace();
    trace.set(3, 7, 99u32.into());
    let broken = |constraint, row| Err(StarkError::ConstraintBroken { constraint, row });
    assert_eq!(prove(&air, &trace, options), broken(3, 6));
    assert_eq!(
        prove(&Mixed { exemptions: 0, ..air.clone() }, &air.trace(), options),
        broken(0, 15)
    );
}

#[test]
fn the_generator_alone_decides_the_proof() {
    // Large enough that the trees drop their lowest levels.
    let (air, options) = (Mixed::<Secp>::new(1024, 2), hiding(40, 32));
    let expected = on_threads(1, || seeded_proof(&air, options, 1));
    verify(&air, &expected, 128).unwrap();
    let curve = Curve::builtin().map(|curve| curve.with_backend(ecfft_lde::Backend::Avx2));
    assert!(on_threads(3, || seeded_proof(&Mixed { curve, ..air }, options, 1)) == expected);

    let (air, options) = (Mixed::<Secp>::new(16, 2), hiding(2, 2));
    assert!(seeded_proof(&air, options, 1) != seeded_proof(&air, options, 2));
    let from_system = || prove(&air, &air.trace(), options).unwrap();
    assert!(from_system() != from_system());
}

#[test]
fn a_repeated_seed_masks_another_statement_anew() {
    let air = Mixed::<Secp>::new(16, 2);
    let main_root =
        |air: &Mixed<Secp>| seeded_proof(air, hiding(2, 2), 1).as_bytes()[14..46].to_vec();
    assert_ne!(
        main_root(&air),
        main_root(&Mixed { public_input: air.public_input + 1, ..air.clone() })
    );
}

#[test]
fn a_failing_generator_is_an_error_only_for_hiding() {
    struct Broken;
    impl CryptoRng for Broken {}
    impl RngCore for Broken {
        fn next_u32(&mut self) -> u32 {
            unreachable!()
        }
        fn next_u64(&mut self) -> u64 {
            unreachable!()
        }
        fn fill_bytes(&mut self, _: &mut [u8]) {
            unreachable!()
        }
        fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), ark_std::rand::Error> {
            Err(std::num::NonZeroU32::MAX.into())
        }
    }
    let air = golden_air();
    let proof = |options| prove_with_rng(&air, &air.trace(), options, &mut Broken);
    assert!(matches!(proof(hiding(2, 4)), Err(StarkError::NoRandomness(_))));
    assert!(proof(golden_options()).unwrap().as_bytes() == crate::GOLDEN);
}

/// Column 2 is zero, and a proof without hiding shows that.
#[test]
fn a_constant_column_leaves_no_mark() {
    let has_zeros = |bytes: &[u8]| bytes.windows(8).any(|window| window == [0; 8]);
    let fresh = seeded_proof(&golden_hiding_air(), golden_options().with_hiding(true), 1);
    assert!(has_zeros(crate::GOLDEN) && !has_zeros(GOLDEN) && !has_zeros(fresh.as_bytes()));
}

#[test]
fn the_golden_proof_verifies_as_what_it_is() {
    verify_golden(GOLDEN).unwrap();
    let (air, proof) = (golden_hiding_air(), Proof::from_bytes(GOLDEN).unwrap());
    assert_eq!(proof.options(), golden_options().with_hiding(true));
    verify(&air, &proof, 0).unwrap();
    for other in [
        Mixed { public_input: 1, ..air.clone() },
        Mixed { exemptions: 2, ..air.clone() },
        Mixed { binds_aux: false, ..air.clone() },
        Mixed { rows: 8, ..air.clone() },
    ] {
        assert_eq!(verify(&other, &proof, 0), Err(Rejection::Constraints.into()));
    }
    assert_eq!(verify_golden(crate::GOLDEN), Err(StarkError::NotHiding));
    // Neither format passes for the other.
    for (bytes, air) in [(GOLDEN, air), (crate::GOLDEN, golden_air())] {
        let mut relabelled = bytes.to_vec();
        relabelled[8] ^= 3;
        let outcome = verify(&air, &Proof::from_bytes(&relabelled).unwrap(), 0);
        assert!(matches!(outcome, Err(StarkError::Rejected(_))));
    }
}

/// The header byte by byte, and then at least twice in every element, digest and salt.
#[test]
fn truncations_and_changed_bytes_are_rejected() {
    let indices: Vec<_> = (0..14).chain((14..GOLDEN.len()).step_by(7)).collect();
    indices.into_par_iter().for_each(|index| {
        assert!(verify_golden(&GOLDEN[..index]).is_err());
        let mut changed = GOLDEN.to_vec();
        changed[index] ^= 1 << (index % 8);
        assert!(verify_golden(&changed).is_err(), "byte {index}");
    });
    assert_eq!(verify_golden(&[GOLDEN, &[0]].concat()), Err(Rejection::TrailingBytes.into()));
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The options set the spread, and so the size of every domain.
    #[test]
    fn other_options_are_rejected(queries: u8, logs in [0..9u8, 0..9, 0..6, 0..10]) {
        let mut bytes = GOLDEN.to_vec();
        bytes[9] = queries;
        bytes[10..14].copy_from_slice(&logs);
        prop_assert_eq!(verify_golden(&bytes).is_ok(), bytes == GOLDEN);
    }
}
