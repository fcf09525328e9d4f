//! Proof version 3 and key version 1, as stored and as damaged. The files are never regenerated.

use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::stark::builder::{Value, VerifyingKey};
use ecfft_lde::stark::{Proof, Rejection, StarkError, verify};
use rayon::prelude::*;
use support::airs::{golden_air, golden_built};

use super::built::ANY;

/// A key and a proof, without hiding and with it.
const GOLDEN: [[&[u8]; 2]; 2] = [
    [include_bytes!("../data/key-v1.bin"), include_bytes!("../data/proof-v3.bin")],
    [include_bytes!("../data/key-v1-hiding.bin"), include_bytes!("../data/proof-v3-hiding.bin")],
];

/// The nineteenth term from 5 and 1.
fn public() -> [Value; 2] {
    [5.into(), 2705.into()]
}

fn outcome(key: &VerifyingKey, proof: &[u8]) -> Result<(), StarkError> {
    key.verify(&Proof::from_bytes(proof)?, &public(), ANY)
}

#[test]
fn the_golden_keys_and_proofs_verify_and_are_reproduced() {
    for (hiding, [key, proof]) in [false, true].into_iter().zip(GOLDEN) {
        let (stored, (built, trace, _)) =
            (VerifyingKey::from_bytes(key).unwrap(), golden_built(hiding));
        assert_eq!(outcome(&stored, proof), Ok(()));
        assert_eq!(
            (stored.name(), stored.rows(), stored.options().is_hiding()),
            ("digits", 19, hiding)
        );
        assert!(stored == *built.verifying_key() && stored.as_bytes() == key);
        let fresh = built.prove_with_rng(&trace, &public(), &mut StdRng::seed_from_u64(3)).unwrap();
        assert!(fresh.as_bytes() == proof);

        // No format passes for another.
        let other_options = Err(Rejection::OtherOptions.into());
        assert_eq!(outcome(&stored, GOLDEN[usize::from(!hiding)][1]), other_options);
        assert_eq!(outcome(&stored, crate::GOLDEN), other_options);
        assert_eq!(verify(&golden_air(), &fresh, 0), other_options);
    }
}

/// The header byte by byte, and then at least once in every element, digest and salt.
#[test]
fn damaged_proofs_are_rejected() {
    for [key, proof] in GOLDEN {
        let key = VerifyingKey::from_bytes(key).unwrap();
        let indices: Vec<_> = (0..15).chain((15..proof.len()).step_by(29)).collect();
        indices.into_par_iter().for_each(|index| {
            let mut changed = proof.to_vec();
            changed[index] ^= 1 << (index % 8);
            assert!(
                outcome(&key, &changed).is_err() && outcome(&key, &proof[..index]).is_err(),
                "byte {index}"
            );
        });
        assert_eq!(outcome(&key, &[proof, &[0]].concat()), Err(Rejection::TrailingBytes.into()));
    }
}

#[test]
fn a_damaged_key_is_refused_or_is_another_statement() {
    let [key, proof] = GOLDEN[1];
    (0..key.len()).into_par_iter().for_each(|index| {
        let mut changed = key.to_vec();
        changed[index] ^= 1 << (index % 7);
        assert!(
            VerifyingKey::from_bytes(&changed).and_then(|key| outcome(&key, proof)).is_err(),
            "byte {index}"
        );
        assert!(index % 16 != 0 || VerifyingKey::from_bytes(&key[..index]).is_err());
    });
    let refusal = |index: usize, byte| {
        let mut changed = key.to_vec();
        changed[index] = byte;
        VerifyingKey::from_bytes(&changed).unwrap_err().to_string()
    };
    assert!(refusal(8, 2).ends_with("upgrade the library"));
    // A fifth query needs more random rows than the tail has.
    assert!(refusal(18, 5).ends_with("the random ones that its queries need"));
    // After the name, the prime, the curve and the height comes the number of usable rows.
    assert!(refusal(24 + 10 + 36 + 196 + 4, 18).contains("a constraint's rows"));
    assert!(VerifyingKey::from_bytes(&[key, &[0]].concat()).is_err());
}
