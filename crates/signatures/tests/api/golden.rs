//! Proofs that release 0.2 made. They are never regenerated.

use ecfft_lde_signatures::rand::{CryptoRng, Error, RngCore};
use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, PublicKey, Setting, Signature, parse};
use support::ring_sample::{EncodedCase, P256, encoded_case};

use crate::{data, openssl_file};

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

fn seeded_proof(statement: &Statement, signature: &Signature) -> Vec<u8> {
    statement.prove_with_rng(signature, Setting::Fast, &mut Counter(0)).unwrap().as_bytes().into()
}

#[test]
fn a_proof_on_each_curve_verifies_and_is_made_again() {
    for curve in [Curve::Secp256k1, Curve::P256] {
        let keys = parse::keys(curve, &openssl_file(&format!("{curve}-keys.pem"))).unwrap();
        let statement =
            Statement::new(keys.items(), &openssl_file("message.txt"), b"vote").unwrap();
        let signature = parse::signature(&openssl_file(&format!("{curve}.sig"))).unwrap();
        let pinned = data(&format!("{curve}-0.2.proof"));
        statement.verify(&pinned).unwrap();
        assert!(seeded_proof(&statement, &signature) == pinned);
    }
}

/// 1,100 keys take the columns that choose a group and a lane, which three keys do not.
#[test]
fn a_proof_for_two_lanes_of_keys_is_made_again() {
    let EncodedCase { keys, digest, signature: [r, s] } = encoded_case::<P256>(1100);
    let keys = keys.iter().map(|&[x, y]| PublicKey::from_coordinates(Curve::P256, x, y).unwrap());
    let statement = Statement::from_digest(&Vec::from_iter(keys), digest, b"vote").unwrap();
    let proof = seeded_proof(&statement, &Signature::new(r, s));
    let pinned = "0496bc3be9f24e1530bea7892fed11f74a0be8e752fb1c2fe2a411fabbf10fd8";
    assert_eq!(blake3::hash(&proof).to_string(), pinned);
}
