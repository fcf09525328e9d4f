//! Signatures made, and checked directly, by the `k256` crate.

use k256::ecdsa::signature::hazmat::{PrehashSigner, PrehashVerifier};
use k256::ecdsa::{self, SigningKey, VerifyingKey};
use num_bigint::BigUint;

/// The key's `x` and `y`, the digest, `r` and `s`.
pub type Numbers = [BigUint; 5];

fn bytes(integer: &BigUint) -> Vec<u8> {
    let digits = integer.to_bytes_be();
    [vec![0; 32usize.saturating_sub(digits.len())], digits].concat()
}

pub fn sign(secret: &BigUint, digest: &BigUint) -> Numbers {
    let key = SigningKey::from_slice(&bytes(secret)).expect("the secret is between 1 and n - 1");
    let signature: ecdsa::Signature =
        key.sign_prehash(&bytes(digest)).expect("the digest has 32 bytes");
    let (point, (r, s)) = (key.verifying_key().to_sec1_point(false), signature.split_bytes());
    let (x, y) = point.as_bytes()[1..].split_at(32);
    let [public_x, public_y, r, s] = [x, y, &r, &s].map(BigUint::from_bytes_be);
    [public_x, public_y, digest.clone(), r, s]
}

/// Signatures under keys that anyone can derive.
pub fn batch(count: usize) -> Vec<Numbers> {
    let hash = |label: &str, index: usize| {
        BigUint::from_bytes_be(blake3::hash(format!("{label} {index}").as_bytes()).as_bytes())
    };
    (0..count).map(|index| sign(&hash("secret", index), &hash("message", index))).collect()
}

/// The file that `ecdsa` reads.
pub fn as_file(batch: &[Numbers]) -> String {
    let line = |numbers: &Numbers| {
        numbers.each_ref().map(|number| format!("{number:064x}")).join(",") + "\n"
    };
    batch.iter().map(line).collect()
}

/// k256 refuses a high `s`, which plain ECDSA allows, so it gets the low twin.
pub fn is_valid(signature: &Numbers) -> bool {
    let [x, y, digest, r, s] = signature.each_ref().map(bytes);
    let key = VerifyingKey::from_sec1_bytes(&[vec![4], x, y].concat());
    let parsed = ecdsa::Signature::from_slice(&[r, s].concat());
    key.and_then(|key| key.verify_prehash(&digest, &parsed?.normalize_s())).is_ok()
}
