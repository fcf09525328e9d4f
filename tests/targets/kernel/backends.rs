//! Fails if the other tests would pass without ever running the target's vectors.

use num_bigint::BigUint;

use crate::field::Field;
use crate::kernel::{Backend, Kernel};

/// `.ci/targets` names it, so that a lost compiler flag cannot change the expectation too.
fn expected() -> Backend {
    match std::env::var("EXPECTED_BACKEND").as_deref() {
        Ok("neon") => Backend::Neon,
        Ok("simd128") => Backend::Simd128,
        Ok("portable") => Backend::Portable,
        other => panic!("set EXPECTED_BACKEND to neon, simd128 or portable, not {other:?}"),
    }
}

#[test]
fn every_kind_of_prime_runs_on_the_expected_backend() {
    let goldilocks_gap = (1 << 32) - 1;
    let secp256k1_gap = (1 << 32) + 977;
    let primes = [(31, 1), (61, 1), (64, 59), (64, goldilocks_gap)];
    let wide_primes = [(127, 1), (255, 19), (256, secp256k1_gap), (521, 1), (1024, 105u64)];
    for (bits, gap) in primes.into_iter().chain(wide_primes) {
        let field = Field::prime(&((BigUint::from(1u8) << bits) - gap)).unwrap();
        let fastest = Kernel::new(&field);
        assert_eq!(fastest.with_backend(expected()).backend(), expected(), "{bits} bits");
        assert!(fastest.hash_backend() >= expected(), "{bits} bits");
        let may_lose_race = expected() == Backend::Neon && bits > 31;
        let has_lost_race = may_lose_race && fastest.backend() == Backend::Portable;
        assert!(fastest.backend() == expected() || has_lost_race, "{bits} bits");
    }
}
