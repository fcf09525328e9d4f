//! Proofs that release 0.2 made. They are never regenerated.

use ark_std::rand::{CryptoRng, Error, RngCore};
use ecfft_lde::stark;
use support::ring::air::RingAir;
use support::ring::statement::Statement;
use support::ring::witness::Witness;
use support::ring::{self, sample, trace};
use support::signing::signature::Pair;
use support::signing::{NamedCurve, P256, Secp256k1};

use crate::files;

/// Gives the bytes 1, 2, 3, …, whatever the version of `rand`.
struct Counter(u8);

impl CryptoRng for Counter {}

impl RngCore for Counter {
    fn next_u32(&mut self) -> u32 {
        unreachable!("the prover draws bytes")
    }

    fn next_u64(&mut self) -> u64 {
        unreachable!("the prover draws bytes")
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| {
            self.0 += 1;
            self.0
        });
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.fill_bytes(bytes);
        Ok(())
    }
}

fn seeded_proof<C: NamedCurve>(statement: &Statement<C>, signature: &Pair) -> Vec<u8> {
    let trace = trace::build(statement, &Witness::new(statement, signature).unwrap());
    let air = RingAir::new(statement);
    stark::prove_with_rng(&air, &trace, ring::options(), &mut Counter(0)).unwrap().as_bytes().into()
}

fn is_pinned<C: NamedCurve>() {
    let path = |name: &str| format!("{}/examples/ring/data/{name}", env!("CARGO_MANIFEST_DIR"));
    let read = |suffix: &str| std::fs::read(path(&format!("{}{suffix}", C::NAME))).unwrap();
    let (keys, _) = files::keys::<C>(&read("-keys.pem")).unwrap();
    let digest = files::digest(path("message.txt").as_ref()).unwrap();
    let statement = Statement::new(keys, digest, b"vote").unwrap();
    let proof = seeded_proof(&statement, &files::signature(&read(".sig")).unwrap().usual);
    ring::verify(&statement, &read("-0.2.proof")).unwrap();
    assert!(proof == read("-0.2.proof"));
}

#[test]
fn a_proof_on_each_curve_verifies_and_is_made_again() {
    is_pinned::<Secp256k1>();
    is_pinned::<P256>();
}

/// 1,100 keys take the columns that choose a group and a lane, which three keys do not.
#[test]
fn a_proof_for_two_lanes_of_keys_is_made_again() {
    let (keys, digest, signature) = sample::case::<P256>(1100);
    let proof = seeded_proof(&Statement::new(keys, digest, b"vote").unwrap(), &signature);
    let pinned = "0496bc3be9f24e1530bea7892fed11f74a0be8e752fb1c2fe2a411fabbf10fd8";
    assert_eq!(blake3::hash(&proof).to_string(), pinned);
}
