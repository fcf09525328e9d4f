//! A hidden P-256 signature under one key, against the baseline of `extend-16`. Our side builds its
//! statement, trace and tables inside the timed call.

use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, PublicKey, Setting, Signature};
use support::radix2::Radix2Lde;
use support::ring_sample::{EncodedCase, P256, encoded_case};
use support::timing::compare;

use crate::Times;

fn statement_and_signature() -> (impl Fn() -> Statement, Signature) {
    let EncodedCase { keys, digest, signature: [r, s] } = encoded_case::<P256>(1);
    let keys = [PublicKey::from_coordinates(Curve::P256, keys[0][0], keys[0][1]).unwrap()];
    (move || Statement::from_digest(&keys, digest, b"benchmark").unwrap(), Signature::new(r, s))
}

pub fn prove() -> Times {
    let ((statement, signature), mut baseline) =
        (statement_and_signature(), Radix2Lde::new(1 << 16, 1, 1));
    let ours = || statement().prove(&signature, Setting::Fast).unwrap();
    statement().verify(ours().as_bytes()).unwrap();
    compare(ours, || baseline.run())
}

/// From the proof's bytes.
pub fn verify() -> Times {
    let ((statement, signature), mut baseline) =
        (statement_and_signature(), Radix2Lde::new(1 << 16, 1, 1));
    let proof = statement().prove(&signature, Setting::Fast).unwrap();
    eprintln!("proof size: {} bytes", proof.as_bytes().len());
    compare(|| statement().verify(proof.as_bytes()).unwrap(), || baseline.run())
}
