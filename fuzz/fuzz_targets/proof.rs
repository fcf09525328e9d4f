//! No bytes make the verifier panic, and none but the golden proof's pass.
#![no_main]


use support::airs;
use ecfft_lde::stark::{Proof, verify};

const GOLDEN: &[u8] = include_bytes!("../../tests/data/proof-v1.bin");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let outcome = Proof::from_bytes(bytes).and_then(|proof| verify(&airs::golden_air(), &proof, 0));
    assert_eq!(outcome.is_ok(), bytes == GOLDEN);
});
