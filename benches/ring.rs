//! `cargo bench --bench ring`: the ring proof on one thread. Each time includes the statement,
//! and the prover's includes its trace and tables.

use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, PublicKey, Setting, Signature};
use support::ring_sample::{EncodedCase, P256, Secp256k1, encoded_case};
use support::timing::{medians, on_one_thread, time};

fn measure(curve: Curve, case: fn(usize) -> EncodedCase, setting: Setting) {
    for count in [1, 64, 4096] {
        let EncodedCase { keys, digest, signature: [r, s] } = case(count);
        let key = |[x, y]: [[u8; 32]; 2]| PublicKey::from_coordinates(curve, x, y).unwrap();
        let (keys, signature) = (Vec::from_iter(keys.into_iter().map(key)), Signature::new(r, s));
        let statement = || Statement::from_digest(&keys, digest, b"benchmark").unwrap();
        // The size varies with the random queries, so it gets a median too.
        let [prove, verify, size] = medians(|| {
            let mut proof = Vec::new();
            [
                time(|| proof.extend(statement().prove(&signature, setting).unwrap().as_bytes())),
                time(|| statement().verify(&proof).unwrap()),
                proof.len() as f64,
            ]
        });
        println!("{curve:10}{count:6}{prove:12.1}{verify:12.2}{size:12}");
    }
}

fn main() {
    if std::env::args().any(|argument| argument == "--bench") {
        println!("curve       keys    prove ms   verify ms proof bytes");
        on_one_thread(|| {
            measure(Curve::P256, encoded_case::<P256>, Setting::Fast);
            measure(Curve::Secp256k1, encoded_case::<Secp256k1>, Setting::Fast);
            println!("with the compact setting");
            measure(Curve::P256, encoded_case::<P256>, Setting::Compact);
        });
    }
}
