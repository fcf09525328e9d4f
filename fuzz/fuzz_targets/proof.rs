//! No bytes make a verifier panic, as a proof or as a key. None but a statement's golden proof pass
//! for it, and that passes under no key but its own.
#![no_main]

use std::sync::LazyLock;

use ecfft_lde::stark::builder::{Value, VerifyingKey};
use ecfft_lde::stark::{Proof, Security, verify};
use support::airs::{golden_air, golden_built, golden_hiding_air};

const PLAIN: &[u8] = include_bytes!("../../tests/data/proof-v1.bin");
const HIDING: &[u8] = include_bytes!("../../tests/data/proof-v2.bin");
const BUILT: [&[u8]; 2] = [
    include_bytes!("../../tests/data/proof-v3.bin"),
    include_bytes!("../../tests/data/proof-v3-hiding.bin"),
];

static STATEMENTS: LazyLock<[(VerifyingKey, [Value; 2]); 2]> = LazyLock::new(|| {
    [false, true].map(golden_built).map(|(key, _, public)| (key.verifying_key().clone(), public))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (air, golden) in [(golden_air(), PLAIN), (golden_hiding_air(), HIDING)] {
        let outcome = Proof::from_bytes(bytes).and_then(|proof| verify(&air, &proof, 0));
        assert_eq!(outcome.is_ok(), bytes == golden);
    }
    let other_key = VerifyingKey::from_bytes(bytes);
    for ((key, public), golden) in STATEMENTS.iter().zip(BUILT) {
        let passes = |key: &VerifyingKey, bytes| {
            Proof::from_bytes(bytes)
                .and_then(|proof| key.verify(&proof, public, Security::proven(0)))
                .is_ok()
        };
        assert_eq!(passes(key, bytes), bytes == golden);
        assert_eq!(
            other_key.as_ref().is_ok_and(|key| passes(key, golden)),
            bytes == key.as_bytes()
        );
    }
});
