//! No bytes make the verifier panic, and none but a statement's golden proof pass for it.
#![no_main]

use ecfft_lde::stark::{Proof, verify};
use support::airs::{golden_air, golden_hiding_air};

const PLAIN: &[u8] = include_bytes!("../../tests/data/proof-v1.bin");
const HIDING: &[u8] = include_bytes!("../../tests/data/proof-v2.bin");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (air, golden) in [(golden_air(), PLAIN), (golden_hiding_air(), HIDING)] {
        let outcome = Proof::from_bytes(bytes).and_then(|proof| verify(&air, &proof, 0));
        assert_eq!(outcome.is_ok(), bytes == golden);
    }
});
