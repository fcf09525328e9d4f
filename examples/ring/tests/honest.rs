//! Every valid signature proves, or is told why not; and a proof fits one statement.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Affine;
use ark_ff::Field;
use ecfft_lde::stark::{self, ProofOptions, Security, StarkError};
use num_bigint::BigUint;
use support::ring::air::RingAir;
use support::ring::layout::ROWS;
use support::ring::sample::{self, digest, scalar, secret, sign};
use support::ring::statement::{MAX_KEYS, Statement};
use support::ring::witness::{Witness, order};
use support::ring::{self, trace};
use support::signing::signature::Pair;
use support::signing::{NamedCurve, P256, Secp256k1};

use super::{as_digest, key_for, on_both_curves, point_from, public_key};

on_both_curves! {
    special_keys_and_signatures_prove,
    equal_partial_sums_prove_and_opposite_ones_are_explained,
    bad_input_is_refused_before_proving,
}

fn proves<C: NamedCurve>(statement: &Statement<C>, signature: &Pair) {
    ring::verify(statement, ring::prove(statement, signature).unwrap().as_bytes()).unwrap();
}

fn special_keys_and_signatures_prove<C: NamedCurve>() {
    let (one, d, k, e) =
        (C::ScalarField::ONE, secret::<C>(0), scalar::<C>("nonce"), digest("message"));
    // Q = ±G, R = ±G and R = ±Q, where the partial sums of a plain ladder meet; e = 0, and e ≥ N.
    let cases = [
        (one, k, e),
        (-one, k, e),
        (one, one, e),
        (one, -one, e),
        (d, d, e),
        (d, -d, e),
        (d, k, [0; 32]),
        (d, k, [0xff; 32]),
    ];
    for (secret, nonce, digest) in cases {
        let key = public_key::<C>(secret);
        let statement = Statement::new(vec![-key, key, key], digest, b"").unwrap();
        let [r, s] = sign::<C>(secret, nonce, &digest);
        proves(&statement, &[r.clone(), order::<C>() - &s]);
        let witness = Witness::new(&statement, &[r, s]).unwrap();
        stark::check_trace(&RingAir::new(&statement), &trace::build(&statement, &witness)).unwrap();
    }
    // The ends of both ranges.
    let top =
        (1u32..).map(|gap| point_from::<C>(order::<C>() - gap)).find(|(_, x)| *x < order::<C>());
    for (nonce, r) in [point_from::<C>(1u8.into()), top.unwrap()] {
        for s in [1u8.into(), 2u8.into(), order::<C>() - 2u8, order::<C>() - 1u8] {
            let keys = vec![key_for(5, &r, &s, nonce)];
            let statement = Statement::new(keys, as_digest::<C>(5u8.into()), b"").unwrap();
            let witness = Witness::new(&statement, &[r.clone(), s]).unwrap();
            stark::check_trace(&RingAir::new(&statement), &trace::build(&statement, &witness))
                .unwrap();
        }
    }
}

/// A start from the hash makes these too rare to find, so the test sets the start itself.
fn equal_partial_sums_prove_and_opposite_ones_are_explained<C: NamedCurve>() {
    let (keys, digest, signature) = sample::case::<C>(1);
    let mut statement = Statement::new(keys, digest, b"").unwrap();
    let witness = Witness::new(&statement, &signature).unwrap();
    let (nonce, key) = (witness.nonce, witness.key);
    let mut start_at = |start: Affine<C>| {
        (statement.start, statement.finish) =
            (start, trace::partial_sums(start, &witness)[2 * ROWS]);
        let proof = ring::prove(&statement, &signature)?;
        ring::verify(&statement, proof.as_bytes()).map(drop).map_err(|error| error.to_string())
    };
    // The start that makes the first row's new sum −Q.
    let added = if witness.r.bit(255) { nonce + key } else { nonce.into() };
    let half = C::ScalarField::from(2u8).inverse().unwrap();
    assert_eq!(start_at(((-added - key) * half).into_affine()), Ok(()));
    assert_eq!(start_at(nonce), Ok(()));
    assert!(start_at(-nonce).unwrap_err().contains("valid, but the circuit cannot express it"));
}

fn bad_input_is_refused_before_proving<C: NamedCurve>() {
    let (keys, digest, [r, s]) = sample::case::<C>(3);
    let statement = Statement::new(keys.clone(), digest, b"").unwrap();
    let refusal =
        |statement: &Statement<C>, pair: Pair| Witness::new(statement, &pair).err().unwrap();
    for bad in [BigUint::ZERO, order::<C>()] {
        assert!(refusal(&statement, [bad.clone(), s.clone()]).contains("r is not between"));
        assert!(refusal(&statement, [r.clone(), bad]).contains("s is not between"));
    }
    assert!(refusal(&statement, [r.clone(), &s + 1u8]).contains("under any listed key"));
    let others = Statement::new(vec![keys[0], -keys[1], keys[2]], digest, b"").unwrap();
    assert!(refusal(&others, [r, s.clone()]).contains("under any listed key"));

    let (nonce, x) = point_from::<C>(order::<C>() + 1u8);
    let large = Statement::new(vec![key_for(5, &x, &s, nonce)], as_digest::<C>(5u8.into()), b"");
    assert!(
        refusal(&large.unwrap(), [x - order::<C>(), s])
            .contains("valid, but the circuit cannot express it")
    );

    let key = keys[0];
    for (keys, cause) in [
        (vec![key, Affine::new_unchecked(key.x, key.x)], "key 2 is not a point"),
        (vec![Affine::identity()], "key 1 is not a point"),
        (vec![], "there are 0 keys"),
        (vec![key; MAX_KEYS + 1], "there are 65537 keys"),
    ] {
        assert!(Statement::new(keys, digest, b"").err().unwrap().starts_with(cause));
    }
}

#[test]
fn rings_of_every_layout_prove_from_every_group() {
    let (digest, nonce) = (digest("message"), scalar::<P256>("nonce"));
    for count in [1, 2, 255, 256, 257, 513, 1025, 4096] {
        let statement = Statement::new(sample::keys::<P256>(count), digest, b"").unwrap();
        let signature = |position| sign::<P256>(secret::<P256>(position), nonce, &digest);
        proves(&statement, &signature(count - 1));
        for position in (0..count).step_by(255) {
            let witness = Witness::new(&statement, &signature(position)).unwrap();
            assert_eq!(witness.position, position);
            stark::check_trace(&RingAir::new(&statement), &trace::build(&statement, &witness))
                .unwrap();
        }
    }
}

#[test]
fn a_proof_fits_one_statement() {
    let (keys, message, signature) = sample::case::<P256>(3);
    let statement = Statement::new(keys.clone(), message, b"vote").unwrap();
    let proof = ring::prove(&statement, &signature).unwrap();
    assert!(proof.as_bytes().len() < 200_000 && proof.options().proven_security(ROWS) >= 100);
    assert_ne!(proof, ring::prove(&statement, &signature).unwrap());
    for (keys, message, context) in [
        (keys.clone(), message, "votes"),
        (keys.clone(), message, ""),
        (keys.clone(), digest("another"), "vote"),
        (keys[..2].to_vec(), message, "vote"),
        (vec![keys[1], keys[0], keys[2]], message, "vote"),
        // This list fills the periodic columns just as the true one does.
        (vec![keys[0], keys[1], keys[2], keys[0]], message, "vote"),
    ] {
        let other = Statement::new(keys, message, context.as_bytes()).unwrap();
        assert!(ring::verify(&other, proof.as_bytes()).is_err());
    }
    let other_curve = Statement::new(sample::keys::<Secp256k1>(3), message, b"vote").unwrap();
    assert!(ring::verify(&other_curve, proof.as_bytes()).is_err());
}

#[test]
fn the_verifier_demands_proven_bits_and_hiding() {
    let (keys, digest, signature) = sample::case::<P256>(1);
    let statement = Statement::new(keys, digest, b"").unwrap();
    let trace = trace::build(&statement, &Witness::new(&statement, &signature).unwrap());
    let verdict = |security| {
        let options = ProofOptions::default().meeting(security, ROWS).unwrap();
        let proof = stark::prove(&RingAir::new(&statement), &trace, options).unwrap();
        ring::verify(&statement, proof.as_bytes())
    };
    assert!(matches!(verdict(Security::proven(100)), Err(StarkError::NotHiding)));
    let weak = verdict(Security::conjectured(120).and_hiding());
    assert!(matches!(weak, Err(StarkError::InsufficientProvenSecurity { .. })));
}
