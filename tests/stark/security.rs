//! The two counts of security, and demanding them.

use ecfft_lde::stark::*;
use support::airs::*;
use winter_air::proof::Context;
use winter_air::{BatchingMethod, FieldExtension};
use winterfell::crypto::hashers::Blake3_256;

use crate::common::Secp;

#[test]
fn the_proven_count_follows_winterfells() {
    for (queries, blowup, grinding) in
        [(32, 8, 16), (57, 8, 16), (43, 4, 16), (150, 2, 0), (21, 64, 20)]
    {
        let (linear, extension) = (BatchingMethod::Linear, FieldExtension::None);
        let theirs = winter_air::ProofOptions::new(
            queries, blowup, grinding, extension, 8, 63, linear, linear,
        );
        let ours = ProofOptions::new(queries, blowup, grinding).unwrap();
        for rows in [64, 1 << 10, 1 << 16, 1 << 24] {
            let bits = ours.proven_security(rows);
            let mut proof = winterfell::Proof::new_dummy();
            proof.context =
                Context::new::<Felt<Secp>>(TraceInfo::new(255, rows), theirs.clone(), 9);
            let peer = proof.proven_security::<Blake3_256<Felt<Secp>>>().ldr_bits();
            assert!(bits.abs_diff(peer) <= 1, "{ours:?}, {rows}: {bits}, {peer}");
            // The queries' term alone, at the Johnson bound itself.
            let rate = (rows + 2) as f64 / (rows * blowup) as f64;
            assert!(f64::from(bits) < f64::from(grinding) - queries as f64 * rate.log2() / 2.0);
            assert!(bits <= ours.conjectured_security(rows));
        }
    }
    for (queries, blowup, bits) in [(32, 8, (111, 63)), (57, 8, (128, 101)), (43, 4, (101, 58))] {
        let options = ProofOptions::new(queries, blowup, 16).unwrap();
        for rows in [256, 1 << 24] {
            assert_eq!((options.conjectured_security(rows), options.proven_security(rows)), bits);
        }
    }
    assert_eq!(ProofOptions::new(255, 128, 32).unwrap().proven_security(1 << 10), 128);
}

#[test]
fn hiding_counts_the_random_rows() {
    let plain = ProofOptions::new(57, 8, 16).unwrap();
    let counts = |options: ProofOptions, rows| {
        (options.conjectured_security(rows), options.proven_security(rows))
    };
    assert_eq!(counts(plain, 8), (128, 92));
    assert_eq!(counts(plain.with_hiding(true), 8), counts(plain, 256));
    assert_eq!(counts(plain.with_hiding(true), 256), (128, 101));
    for rows in [0, 1, usize::MAX] {
        assert!(counts(plain.with_hiding(true), rows) <= (128, 128));
    }
}

#[test]
fn options_meet_a_demand_with_the_fewest_queries() {
    let queries = |security, rows| {
        ProofOptions::default().meeting(security, rows).map(|options| options.num_queries())
    };
    assert_eq!(queries(Security::conjectured(100), 1 << 16), Ok(29));
    assert_eq!(queries(Security::proven(100), 1 << 16), Ok(57));
    assert_eq!(queries(Security::proven(100), 8), Ok(63));
    assert_eq!(queries(Security::proven(100).and_hiding(), 8), Ok(57));
    assert!(matches!(queries(Security::proven(129), 8), Err(StarkError::InvalidOptions(_))));
}

#[test]
fn a_verifier_can_demand_proven_bits() {
    let air = Mixed::<Secp>::new(256, 3);
    let outcome = |security, demanded| {
        let options = ProofOptions::default().meeting(security, 256)?;
        verify_with(&air, &prove(&air, &air.trace(), options)?, demanded)
    };
    let proven = Security::proven(100);
    assert_eq!(outcome(proven, proven), Ok(()));
    assert_eq!(outcome(proven, proven.and_hiding()), Err(StarkError::NotHiding));
    assert_eq!(
        outcome(Security::conjectured(128), proven),
        Err(StarkError::InsufficientProvenSecurity { proven: 72, conjectured: 128, required: 100 })
    );
}
