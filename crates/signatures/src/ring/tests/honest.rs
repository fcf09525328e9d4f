//! Every valid signature proves, or is told why not; and a proof fits one statement.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Affine;
use ark_ff::Field;
use ecfft_lde::stark::{self, ProofOptions, Security, StarkError};
use num_bigint::BigUint;
use support::ring_sample::{self as sample, digest, scalar, secret, sign};

use super::{as_digest, key_for, on_both_curves, point_from, public_key};
use crate::curve::{NamedCurve, P256, Secp256k1};
use crate::ring::air::RingAir;
use crate::ring::instance::{Instance, MAX_KEYS};
use crate::ring::layout::ROWS;
use crate::ring::protocol::{self, verify};
use crate::ring::trace;
use crate::ring::witness::{Witness, order};
use crate::signature::Pair;
use crate::{Error, Proof, Setting, Signature};

on_both_curves! {
    special_keys_and_signatures_prove,
    equal_partial_sums_prove_and_opposite_ones_are_explained,
    bad_input_is_refused_before_proving,
}

fn prove<C: NamedCurve>(instance: &Instance<C>, pair: &Pair) -> Result<Proof, Error> {
    protocol::prove(instance, &Signature::from_pair(pair.clone()), Setting::Fast, None)
}

fn proves<C: NamedCurve>(instance: &Instance<C>, signature: &Pair) {
    verify(instance, prove(instance, signature).unwrap().as_bytes()).unwrap();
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
        let instance = Instance::new(vec![-key, key, key], digest, b"").unwrap();
        let [r, s] = sign::<C>(secret, nonce, &digest);
        proves(&instance, &[r.clone(), order::<C>() - &s]);
        let witness = Witness::new(&instance, &[r, s]).unwrap();
        stark::check_trace(&RingAir::new(&instance), &trace::build(&instance, &witness)).unwrap();
    }
    // The ends of both ranges.
    let top =
        (1u32..).map(|gap| point_from::<C>(order::<C>() - gap)).find(|(_, x)| *x < order::<C>());
    for (nonce, r) in [point_from::<C>(1u8.into()), top.unwrap()] {
        for s in [1u8.into(), 2u8.into(), order::<C>() - 2u8, order::<C>() - 1u8] {
            let keys = vec![key_for(5, &r, &s, nonce)];
            let instance = Instance::new(keys, as_digest::<C>(5u8.into()), b"").unwrap();
            let witness = Witness::new(&instance, &[r.clone(), s]).unwrap();
            stark::check_trace(&RingAir::new(&instance), &trace::build(&instance, &witness))
                .unwrap();
        }
    }
}

/// A start from the hash makes these too rare to find, so the test sets the start itself.
fn equal_partial_sums_prove_and_opposite_ones_are_explained<C: NamedCurve>() {
    let (keys, digest, signature) = sample::case::<C>(1);
    let mut instance = Instance::new(keys, digest, b"").unwrap();
    let witness = Witness::new(&instance, &signature).unwrap();
    let (nonce, key) = (witness.nonce, witness.key);
    let mut start_at = |start: Affine<C>| {
        (instance.start, instance.finish) = (start, trace::partial_sums(start, &witness)[2 * ROWS]);
        let proof = prove(&instance, &signature)?;
        verify(&instance, proof.as_bytes()).map(drop)
    };
    // The start that makes the first row's new sum −Q.
    let added = if witness.r.bit(255) { nonce + key } else { nonce.into() };
    let half = C::ScalarField::from(2u8).inverse().unwrap();
    assert_eq!(start_at(((-added - key) * half).into_affine()), Ok(()));
    assert_eq!(start_at(nonce), Ok(()));
    assert!(
        start_at(-nonce)
            .unwrap_err()
            .to_string()
            .contains("valid, but the circuit cannot express it")
    );
}

fn bad_input_is_refused_before_proving<C: NamedCurve>() {
    let (keys, digest, [r, s]) = sample::case::<C>(3);
    let instance = Instance::new(keys.clone(), digest, b"").unwrap();
    let refusal = |instance: &Instance<C>, pair: Pair| {
        Witness::new(instance, &pair).err().unwrap().to_string()
    };
    for bad in [BigUint::ZERO, order::<C>()] {
        assert!(refusal(&instance, [bad.clone(), s.clone()]).contains("r is not between"));
        assert!(refusal(&instance, [r.clone(), bad]).contains("s is not between"));
    }
    assert!(refusal(&instance, [r.clone(), &s + 1u8]).contains("under any listed key"));
    let others = Instance::new(vec![keys[0], -keys[1], keys[2]], digest, b"").unwrap();
    assert!(refusal(&others, [r, s.clone()]).contains("under any listed key"));

    let (nonce, x) = point_from::<C>(order::<C>() + 1u8);
    let large = Instance::new(vec![key_for(5, &x, &s, nonce)], as_digest::<C>(5u8.into()), b"");
    assert!(
        refusal(&large.unwrap(), [x - order::<C>(), s])
            .contains("valid, but the circuit cannot express it")
    );

    let key = keys[0];
    for (keys, cause) in [
        (vec![key, Affine::new_unchecked(key.x, key.x)], "key 2: the key is not a point"),
        (vec![Affine::identity()], "key 1: the key is not a point"),
        (vec![], "there are 0 keys"),
        (vec![key; MAX_KEYS + 1], "there are 65537 keys"),
    ] {
        assert!(Instance::new(keys, digest, b"").err().unwrap().to_string().starts_with(cause));
    }
}

#[test]
fn rings_of_every_layout_prove_from_every_group() {
    let (digest, nonce) = (digest("message"), scalar::<P256>("nonce"));
    for count in [1, 2, 255, 256, 257, 513, 1025, 4096] {
        let instance = Instance::new(sample::keys::<P256>(count), digest, b"").unwrap();
        let signature = |position| sign::<P256>(secret::<P256>(position), nonce, &digest);
        proves(&instance, &signature(count - 1));
        for position in (0..count).step_by(255) {
            let witness = Witness::new(&instance, &signature(position)).unwrap();
            assert_eq!(witness.position, position);
            stark::check_trace(&RingAir::new(&instance), &trace::build(&instance, &witness))
                .unwrap();
        }
    }
}

#[test]
fn a_proof_fits_one_statement() {
    let (keys, message, signature) = sample::case::<P256>(3);
    let instance = Instance::new(keys.clone(), message, b"vote").unwrap();
    let proof = prove(&instance, &signature).unwrap();
    assert!(proof.as_bytes().len() < 200_000 && proof.security().proven() >= 100);
    assert_ne!(proof, prove(&instance, &signature).unwrap());
    for (keys, message, context) in [
        (keys.clone(), message, "votes"),
        (keys.clone(), message, ""),
        (keys.clone(), digest("another"), "vote"),
        (keys[..2].to_vec(), message, "vote"),
        (vec![keys[1], keys[0], keys[2]], message, "vote"),
        // This list fills the periodic columns just as the true one does.
        (vec![keys[0], keys[1], keys[2], keys[0]], message, "vote"),
    ] {
        let other = Instance::new(keys, message, context.as_bytes()).unwrap();
        assert!(verify(&other, proof.as_bytes()).is_err());
    }
    let other_curve = Instance::new(sample::keys::<Secp256k1>(3), message, b"vote").unwrap();
    assert!(verify(&other_curve, proof.as_bytes()).is_err());
}

#[test]
fn the_verifier_demands_proven_bits_and_hiding() {
    let (keys, digest, signature) = sample::case::<P256>(1);
    let instance = Instance::new(keys, digest, b"").unwrap();
    let trace = trace::build(&instance, &Witness::new(&instance, &signature).unwrap());
    let verdict = |security| {
        let options = ProofOptions::default().meeting(security, ROWS).unwrap();
        let proof = stark::prove(&RingAir::new(&instance), &trace, options).unwrap();
        verify(&instance, proof.as_bytes())
    };
    assert!(matches!(verdict(Security::proven(100)), Err(Error::Stark(StarkError::NotHiding))));
    let weak = verdict(Security::conjectured(120).and_hiding());
    assert!(matches!(weak, Err(Error::Stark(StarkError::InsufficientProvenSecurity { .. }))));
}
