//! A hidden P-256 signature under one key, against the baseline of `extend-16`. Our side builds its
//! statement, trace and tables inside the timed call.

use support::radix2::Radix2Lde;
use support::ring::statement::Statement;
use support::ring::{self, sample};
use support::signing::P256;
use support::signing::signature::Pair;
use support::timing::compare;

use crate::Times;

fn statement_and_signature() -> (impl Fn() -> Statement<P256>, Pair) {
    let (keys, digest, signature) = sample::case::<P256>(1);
    (move || Statement::new(keys.clone(), digest, b"benchmark").unwrap(), signature)
}

pub fn prove() -> Times {
    let ((statement, signature), mut baseline) =
        (statement_and_signature(), Radix2Lde::new(1 << 16, 1, 1));
    let ours = || ring::prove(&statement(), &signature).unwrap();
    ring::verify(&statement(), ours().as_bytes()).unwrap();
    compare(ours, || baseline.run())
}

/// From the proof's bytes.
pub fn verify() -> Times {
    let ((statement, signature), mut baseline) =
        (statement_and_signature(), Radix2Lde::new(1 << 16, 1, 1));
    let proof = ring::prove(&statement(), &signature).unwrap();
    eprintln!("proof size: {} bytes", proof.as_bytes().len());
    compare(|| ring::verify(&statement(), proof.as_bytes()).unwrap(), || baseline.run())
}
