//! Honest proofs, what they are bound to, and the prover's refusals.

use core::ops::ControlFlow;

use ecfft_lde::dynamic::{Column, Curve, Field};
use ecfft_lde::r1cs::{Circuit, CircuitBuilder, R1csError, Rejection, SecurityError, Stage};
use ecfft_lde::{Backend, Error};

use crate::circuits::{Sample, seeded_proof};

fn round_trip(circuit: &Circuit, sample: &Sample) -> Vec<u8> {
    let (proof, public) = circuit.prove(&sample.witness(), b"context").unwrap();
    assert_eq!(public, sample.public());
    assert_eq!(circuit.verify(&proof, &public, b"context"), Ok(()));
    let bound = circuit.max_proof_bytes().unwrap();
    assert!(proof.len() <= bound && bound < proof.len() * 13 / 10, "{} of {bound}", proof.len());
    proof
}

fn is_rejected(outcome: Result<(), R1csError>) -> bool {
    matches!(outcome, Err(R1csError::Rejected(_)))
}

fn built(sample: &Sample, field: &Field) -> Circuit {
    let mut builder = CircuitBuilder::new(field, sample.public, sample.witness.len()).unwrap();
    sample.constraints.iter().for_each(|[a, b, c]| builder.constrain(a, b, c).unwrap());
    builder.build()
}

#[test]
fn circuits_of_any_size_are_proved() {
    // With the three blinding constraints, these lie around powers of two.
    for (index, constraints) in
        [0, 1, 2, 5, 13, 14, 30, 253, 254, 700, 4094, 9000].into_iter().enumerate()
    {
        let sample =
            Sample::random(["secp256k1", "bn254-scalar"][index % 2], index % 4, constraints);
        round_trip(&sample.circuit(), &sample);
    }
    let mut no_private_wires = Sample::random("p256", 0, 0);
    no_private_wires.witness.truncate(1);
    round_trip(&no_private_wires.circuit(), &no_private_wires);
}

#[test]
fn any_wide_prime_serves_and_a_narrow_one_is_refused() {
    for field in ["2^192 - 2^64 - 1", "bls12-381-scalar", "bn254", "curve25519", "p384", "p521"] {
        let sample = Sample::random(field, 2, 300);
        round_trip(&sample.circuit(), &sample);
    }
    for (field, prime_bits) in [("2^64 - 2^32 + 1", 64), ("m61", 61), ("2^127 - 1", 127)] {
        let sample = Sample::random(field, 1, 20);
        let (circuit, weak) = (sample.circuit(), sample.circuit().with_bits(12).unwrap());
        let proof = round_trip(&weak, &sample);
        for error in [
            circuit.prove(&sample.witness(), b"").err(),
            circuit.verify(&proof, &sample.public(), b"").err(),
        ] {
            let Some(R1csError::Security(SecurityError::FieldTooSmall { prime_bits: has, .. })) =
                error
            else {
                panic!("{error:?}")
            };
            assert_eq!(has, prime_bits);
        }
    }
}

#[test]
fn a_small_curve_takes_more_columns_and_binds_the_proof() {
    let sample = Sample::random("secp256k1", 1, 9000);
    let [small, tiny] = [11, 9].map(|log_size| Curve::search(&sample.field, log_size, 1).unwrap());
    let (circuit, on_small) = (sample.circuit(), sample.circuit().with_curve(&small).unwrap());
    let proof = round_trip(&on_small, &sample);
    assert!(proof.len() > circuit.max_proof_bytes().unwrap());
    assert!(is_rejected(circuit.verify(&proof, &sample.public(), b"context")));
    let too_small = circuit.with_curve(&tiny).unwrap().prove(&sample.witness(), b"");
    assert!(matches!(too_small, Err(R1csError::Core(Error::DomainTooLarge { .. }))));
    let other = Curve::default_for(&"p256".parse().unwrap()).unwrap();
    assert!(matches!(circuit.with_curve(&other), Err(R1csError::OtherPrime { .. })));
}

#[test]
fn a_seed_gives_one_proof_on_every_backend_and_number_of_threads() {
    let sample = Sample::random("p256", 2, 9000);
    let expected = seeded_proof(&sample.circuit(), &sample.witness(), b"");
    for (backend, threads) in [(Backend::Portable, 3), (Backend::Avx2, 1), (Backend::Avx512, 5)] {
        let circuit = built(&sample, &sample.field.with_backend(backend));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(|| seeded_proof(&circuit, &sample.witness(), b"")) == expected);
    }
    let [first, second] = [(); 2].map(|()| round_trip(&sample.circuit(), &sample));
    assert_ne!(first[10..42], second[10..42]);
    // One commitment must never be opened twice, even if a seed is used again.
    let other_context = seeded_proof(&sample.circuit(), &sample.witness(), b"other");
    assert_ne!(other_context[10..42], expected[10..42]);
}

#[test]
fn memory_that_is_kept_between_proofs_leaves_no_trace_in_them() {
    let sample = Sample::chain("secp256k1", 35_000);
    let (circuit, witness) = (sample.circuit(), sample.witness());
    let first = seeded_proof(&circuit, &witness, b"");
    round_trip(&circuit, &sample);
    assert!(seeded_proof(&circuit, &witness, b"") == first);
}

#[test]
fn a_proof_is_bound_to_its_circuit_its_public_values_and_its_context() {
    // No constraint reads the public values here.
    let sample = Sample::random("p256", 3, 0);
    let (circuit, proof) = (sample.circuit(), round_trip(&sample.circuit(), &sample));
    for context in [&b""[..], b"contexu", b"context\0"] {
        assert!(is_rejected(circuit.verify(&proof, &sample.public(), context)));
    }
    for wire in 1..=3 {
        let mut other = sample.clone();
        other.witness[wire] = 12345u32.into();
        assert!(is_rejected(circuit.verify(&proof, &other.public(), b"context")));
    }
    let mut other = sample.clone();
    other.constraints.push(Default::default());
    assert!(is_rejected(other.circuit().verify(&proof, &sample.public(), b"context")));
}

#[test]
fn the_digest_ignores_the_order_and_the_splitting_of_terms() {
    let sample = Sample::random("bn254-scalar", 2, 60);
    let (mut rewritten, p) = (sample.clone(), sample.field.modulus());
    for sum in rewritten.constraints.iter_mut().flatten() {
        sum.reverse();
        sum.extend([(1, 5u8.into()), (2, 0u8.into()), (1, p - 5u8)]);
    }
    let (circuit, twin) = (sample.circuit(), built(&rewritten, &sample.field));
    assert_eq!((twin.digest(), twin.terms()), (circuit.digest(), circuit.terms()));
    assert_eq!(twin.verify(&round_trip(&circuit, &sample), &sample.public(), b"context"), Ok(()));
    assert_eq!(Circuit::from_bytes(&twin.to_bytes().unwrap()).unwrap().digest(), circuit.digest());

    let changes: [fn(&mut Sample); 5] = [
        |sample| sample.constraints[7][2][0].1 += 1u8,
        |sample| sample.constraints[7][2][0].0 -= 1,
        |sample| sample.constraints[7].swap(1, 2),
        |sample| sample.witness.push(0u8.into()),
        |sample| sample.public += 1,
    ];
    for change in changes {
        let mut other = sample.clone();
        change(&mut other);
        assert_ne!(other.circuit().digest(), circuit.digest());
    }
}

#[test]
fn the_verifier_demands_its_bits() {
    let sample = Sample::random("secp256k1", 1, 10);
    let circuit = sample.circuit();
    let [weak, strong] =
        [99, 128].map(|bits| round_trip(&circuit.with_bits(bits).unwrap(), &sample));
    let verify = |proof: &[u8]| circuit.verify(proof, &sample.public(), b"context");
    assert_eq!(verify(&strong), Ok(()));
    assert_eq!(verify(&weak), Err(Rejection::TooWeak { bits: 99, demanded: 100 }.into()));
    assert!(is_rejected(verify(&[&weak[..9], &[100], &weak[10..]].concat())));
    for bits in [0, 129] {
        assert_eq!(
            circuit.with_bits(bits).err(),
            Some(SecurityError::BitsOutOfRange { bits }.into())
        );
    }
}

#[test]
fn every_changed_byte_is_refused() {
    // All bytes of a short proof, and some of a full one with two rounds.
    for (constraints, bits, step) in [(3, 12, 1), (9000, 100, 499)] {
        let sample = Sample::random("secp256k1", 1, constraints);
        let (circuit, public) = (sample.circuit().with_bits(bits).unwrap(), sample.public());
        let mut proof = seeded_proof(&circuit, &sample.witness(), b"");
        for index in (0..proof.len()).step_by(step) {
            proof[index] ^= 1 << (index % 8);
            assert!(is_rejected(circuit.verify(&proof, &public, b"")), "byte {index}");
            proof[index] ^= 1 << (index % 8);
        }
        for len in (0..proof.len()).step_by(7 * step) {
            assert_eq!(
                circuit.verify(&proof[..len], &public, b""),
                Err(Rejection::Truncated.into())
            );
        }
        proof.push(0);
        assert_eq!(circuit.verify(&proof, &public, b""), Err(Rejection::TrailingBytes.into()));
        proof[42..74].fill(0xff);
        assert_eq!(circuit.verify(&proof, &public, b""), Err(Rejection::UnreducedElement.into()));
    }
}

#[test]
fn a_wrong_witness_or_public_value_is_named() {
    let sample = Sample::chain("p256", 9000);
    let (circuit, wires) = (sample.circuit(), sample.witness.len());
    let prove = |change: fn(&mut Sample)| {
        let mut changed = sample.clone();
        change(&mut changed);
        circuit.prove(&changed.witness(), b"").unwrap_err()
    };
    let two_wrong: fn(&mut Sample) =
        |s| [8500, 4100].into_iter().for_each(|wire| s.witness[wire] += 1u8);
    assert_eq!(prove(two_wrong), R1csError::ConstraintBroken { constraint: 4097 });
    assert_eq!(prove(|s| s.witness[1] += 1u8), R1csError::ConstraintBroken { constraint: 8999 });
    assert_eq!(prove(|s| s.witness[0] += 1u8), R1csError::FirstWireNotOne);
    assert_eq!(
        prove(|s| s.witness.clear()),
        R1csError::WitnessLength { expected: wires, actual: 0 }
    );
    assert!(matches!(
        prove(|s| s.field = "secp256k1".parse().unwrap()),
        R1csError::OtherPrime { .. }
    ));

    let proof = round_trip(&circuit, &sample);
    for actual in [0, 2] {
        let public = Column::zeros(&sample.field, actual).unwrap();
        assert_eq!(
            circuit.verify(&proof, &public, b""),
            Err(R1csError::PublicCount { expected: 1, actual })
        );
    }
}

#[test]
fn a_refused_constraint_leaves_the_builder_as_it_was() {
    let sample = Sample::chain("p256", 2);
    let mut builder = CircuitBuilder::new(&sample.field, 1, 4).unwrap();
    let (good, p) = ([(2, 77u8.into())], sample.field.modulus());
    let out_of_range = R1csError::WireOutOfRange { constraint: 0, wire: 4, wires: 4 };
    assert_eq!(builder.constrain(&good, &good, &[(4, 1u8.into())]), Err(out_of_range));
    for coefficient in [p.clone(), p << 64] {
        let refusal = builder.constrain(&good, &[(1, coefficient)], &good);
        assert_eq!(refusal, Err(R1csError::UnreducedCoefficient { constraint: 0 }));
    }
    sample.constraints.iter().for_each(|[a, b, c]| builder.constrain(a, b, c).unwrap());
    assert_eq!(builder.build().digest(), sample.circuit().digest());
    assert!(matches!(CircuitBuilder::new(&sample.field, 4, 4), Err(R1csError::TooFewWires { .. })));
    assert!(matches!(
        CircuitBuilder::new(&sample.field, 0, 1 << 29),
        Err(R1csError::TooLarge { .. })
    ));
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let (sample, mut stages) = (Sample::chain("p256", 5), Vec::new());
    let outcome = sample.circuit().prove_with_progress(&sample.witness(), b"", |stage| {
        stages.push(stage);
        if stage == Stage::Opening { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(outcome, Err(R1csError::Cancelled));
    assert_eq!(stages, [Stage::Checking, Stage::Committing, Stage::Summing, Stage::Opening]);
}

#[test]
fn sizes_meet_their_bounds_and_do_not_jump_at_a_power_of_two() {
    let field: Field = "p256".parse().unwrap();
    let costs = |wires: usize| {
        let circuit = CircuitBuilder::new(&field, 1, wires).unwrap().build();
        (circuit.max_proof_bytes().unwrap(), circuit.prover_memory().unwrap())
    };
    assert!(costs(8002).0 < 110_000 && costs((1 << 20) + 2).0 < 175_000);
    for log_wires in 13..=28 {
        let (below, above) =
            (costs((1 << log_wires) * 15 / 16), costs(((1 << log_wires) + 9).min(1 << 28)));
        assert!(above.0 < below.0 * 12 / 10 && above.1 < below.1 * 12 / 10, "2^{log_wires}");
    }
}
