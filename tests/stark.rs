//! The STARK from outside: honest proofs, bad statements, and damaged bytes. The dishonest provers
//! need the protocol's steps, and are in `src/stark/tests/dishonest.rs`.

mod common;
mod stark {
    mod built;
    mod built_formats;
    mod built_mistakes;
    mod hiding;
    mod keys;
    mod pinned;
    mod security;
    mod statements;
}

use ark_ff::{BigInteger, PrimeField};
use common::*;
use ecfft_lde::stark::*;
use ecfft_lde::{Curve, EcfftField, Error};
use proptest::prelude::*;
use rayon::prelude::*;
use support::airs::*;

const GOLDEN: &[u8] = include_bytes!("data/proof-v1.bin");

fn round_trip<F: EcfftField + PrimeField>(air: &Mixed<F>, options: ProofOptions) {
    let proof = prove(air, &air.trace(), options).unwrap();
    verify(air, &Proof::from_bytes(proof.as_bytes()).unwrap(), 0).unwrap();
}

fn verify_golden(bytes: &[u8]) -> Result<(), StarkError> {
    verify(&golden_air(), &Proof::from_bytes(bytes)?, 0)
}

#[test]
fn every_degree_at_every_blowup_that_allows_it() {
    for (degree, needed) in [(1, 2), (2, 2), (3, 2), (4, 4), (5, 4), (6, 8), (9, 8)] {
        let air = Mixed::<Secp>::new(16, degree);
        for blowup in [2, 4, 8, 128] {
            let options = ProofOptions::new(8, blowup, 0).unwrap();
            if blowup >= needed {
                round_trip(&air, options);
            } else {
                assert_eq!(
                    prove(&air, &air.trace(), options),
                    Err(StarkError::BlowupTooSmall { degree, needed })
                );
            }
        }
    }
}

#[test]
fn every_shape_of_fri_and_of_air() {
    for (rows, folding, remainder) in
        [(8, 2, 1), (8, 16, 256), (64, 4, 2), (64, 16, 1), (512, 8, 8), (4096, 16, 4)]
    {
        let options = ProofOptions::new(20, 4, 3).unwrap().with_fri(folding, remainder).unwrap();
        round_trip(&Mixed::<Secp>::new(rows, 3), options);
    }
    let (base, options) = (Mixed::<Secp>::new(32, 2), ProofOptions::new(255, 2, 0).unwrap());
    for exemptions in [2, 3, 16] {
        round_trip(&Mixed { exemptions, with_aux: exemptions == 3, ..base.clone() }, options);
    }
    round_trip(&Mixed { cycle: (0..32).collect(), ..base.clone() }, options);
    round_trip(&Mixed { cycle: vec![0, 0], constant: 0, ..base.clone() }, options);
    // More distinct rows than columns, and two assertions on one cell.
    round_trip(
        &Mixed { extra_assertions: (0..32).map(|row| (3, row, row as u32)).collect(), ..base },
        options,
    );
}

#[test]
fn every_large_field_and_no_small_one() {
    let options = ProofOptions::new(8, 4, 2).unwrap().with_fri(2, 2).unwrap();
    round_trip(&Mixed::<ark_secp256k1::Fr>::new(16, 3), options);
    round_trip(&Mixed::<ark_secp256r1::Fq>::new(16, 3), options);
    round_trip(&Mixed::<ark_secp384r1::Fq>::new(16, 3), options);
    round_trip(&Mixed::<ark_bn254::Fq>::new(16, 3), options);
    round_trip(&Mixed::<ark_bls12_381::Fq>::new(16, 3), options);
    round_trip(&Mixed::<ark_curve25519::Fq>::new(16, 3), options);
    round_trip(&Mixed::<Secp> { curve: Curve::search(6, 0), ..Mixed::new(16, 3) }, options);
    let small = Mixed::<M61>::new(16, 3);
    assert_eq!(prove(&small, &small.trace(), options), Err(StarkError::FieldTooSmall { bits: 61 }));
}

#[test]
fn proofs_do_not_depend_on_threads_or_backend() {
    let air = Mixed::<Secp>::new(2048, 3);
    let proof = |air: &Mixed<Secp>| prove(air, &air.trace(), ProofOptions::default()).unwrap();
    let expected = on_threads(1, || proof(&air));
    for backend in BACKENDS {
        let air = Mixed {
            curve: Curve::builtin().map(|curve| curve.with_backend(backend)),
            ..air.clone()
        };
        assert!(on_threads(3, || proof(&air)) == expected);
        verify(&air, &expected, 100).unwrap();
    }
}

#[test]
fn a_bad_trace_or_air_is_named() {
    let air = Mixed::<Secp>::new(16, 3);
    let refusal =
        |air: &Mixed<Secp>, trace| prove(air, &trace, ProofOptions::default()).unwrap_err();
    for (column, row, constraint, broken_row) in [(0, 0, 0, 0), (3, 7, 3, 6), (1, 15, 1, 14)] {
        let mut trace = air.trace();
        trace.set(column, row, 99u32.into());
        assert_eq!(
            refusal(&air, trace),
            StarkError::ConstraintBroken { constraint, row: broken_row }
        );
    }
    let with = |change: fn(&mut Mixed<Secp>)| {
        let mut changed = air.clone();
        change(&mut changed);
        refusal(&changed, air.trace())
    };
    assert_eq!(
        with(|air| air.exemptions = 0),
        StarkError::ConstraintBroken { constraint: 0, row: 15 }
    );
    assert_eq!(with(|air| air.constant = 8), StarkError::AssertionBroken { column: 1, row: 3 });
    assert_eq!(
        with(|air| air.declared = 2),
        StarkError::DegreeTooLow { constraint: 0, declared: 2, actual: 3 }
    );
    assert_eq!(
        with(|air| air.rows = 32),
        Error::LengthMismatch { expected: 32, actual: 16 }.into()
    );
    let invalid: [fn(&mut Mixed<Secp>); 6] = [
        |air| air.declared = 10,
        |air| air.exemptions = 9,
        |air| air.cycle = vec![1, 2, 3],
        |air| air.cycle = vec![1; 32],
        |air| air.extra_assertions = vec![(4, 0, 0)],
        |air| air.extra_assertions = vec![(0, 16, 0)],
    ];
    assert!(invalid.into_iter().all(|change| matches!(with(change), StarkError::InvalidAir(_))));
    for (queries, blowup, grinding) in
        [(0, 8, 0), (256, 8, 0), (1, 1, 0), (1, 6, 0), (1, 256, 0), (1, 8, 33)]
    {
        assert!(matches!(
            ProofOptions::new(queries, blowup, grinding),
            Err(StarkError::InvalidOptions(_))
        ));
    }
}

#[test]
fn another_statement_or_weaker_options_are_rejected() {
    let (air, proof) = (golden_air(), Proof::from_bytes(GOLDEN).unwrap());
    for other in [
        Mixed { name: "other", ..air.clone() },
        Mixed { public_input: 1, ..air.clone() },
        Mixed { constant: 8, ..air.clone() },
        Mixed { degree: 2, ..air.clone() },
        Mixed { declared: 4, ..air.clone() },
        Mixed { exemptions: 2, ..air.clone() },
        Mixed { rows: 64, ..air.clone() },
        Mixed { with_aux: false, ..air.clone() },
        Mixed { cycle: vec![3, 1, 4, 2], ..air.clone() },
        Mixed { extra_assertions: vec![(2, 0, 0)], ..air.clone() },
        Mixed { curve: Curve::search(8, 0), ..air.clone() },
    ] {
        assert!(matches!(verify(&other, &proof, 0), Err(StarkError::Rejected(_))));
    }
    assert!(verify(&Mixed::<ark_secp256r1::Fq>::new(32, 3), &proof, 0).is_err());
    assert_eq!(
        verify(&air, &proof, 100),
        Err(StarkError::InsufficientSecurity { actual: 15, required: 100 })
    );
    let by_length =
        [8, 256, 1 << 30].map(|rows| ProofOptions::default().conjectured_security(rows));
    assert_eq!(by_length, [101, 111, 111]);
}

#[test]
fn the_golden_proof_verifies_and_is_reproduced() {
    verify_golden(GOLDEN).unwrap();
    assert!(
        prove(&golden_air(), &golden_air().trace(), golden_options()).unwrap().as_bytes() == GOLDEN
    );
}

#[test]
fn every_truncation_and_every_changed_byte_is_rejected() {
    (0..GOLDEN.len()).into_par_iter().for_each(|index| {
        assert!(verify_golden(&GOLDEN[..index]).is_err());
        for flip in [1, 0x80] {
            let mut changed = GOLDEN.to_vec();
            changed[index] ^= flip;
            assert!(verify_golden(&changed).is_err(), "byte {index}");
        }
    });
    assert_eq!(verify_golden(&[GOLDEN, &[0]].concat()), Err(Rejection::TrailingBytes.into()));
    assert_eq!(verify_golden(b"ECFFTSTK\x04"), Err(Rejection::UnknownVersion(4).into()));
}

/// The zero column's cells are 0, and `p` is another way to write that.
#[test]
fn unreduced_elements_are_rejected() {
    let zeros: Vec<_> = (0..GOLDEN.len() - 32)
        .filter(|&i| GOLDEN[i..i + 32] == [0; 32] && [14, 22].contains(&(i % 32)))
        .collect();
    assert!(zeros.len() > 8);
    let refusals = zeros.iter().map(|&start| {
        let mut changed = GOLDEN.to_vec();
        changed[start..start + 32].copy_from_slice(&Secp::MODULUS.to_bytes_le());
        verify_golden(&changed).unwrap_err()
    });
    assert!(refusals.filter(|refusal| *refusal == Rejection::UnreducedElement.into()).count() > 8);
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// The short form of the `proof` fuzz target.
    #[test]
    fn spliced_proofs_are_rejected(start in 0..GOLDEN.len(), in_header: bool, cut in 0..80usize, patch: Vec<u8>) {
        let (start, mut bytes) = (if in_header { 9 + start % 5 } else { start }, GOLDEN.to_vec());
        bytes.splice(start..GOLDEN.len().min(start + cut), patch.iter().map(|byte| if in_header { byte % 9 } else { *byte }));
        prop_assert_eq!(verify_golden(&bytes).is_ok(), bytes == GOLDEN);
    }
}
