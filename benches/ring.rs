//! `cargo bench --bench ring`: the ring example on one thread. Each time includes the statement,
//! and the prover's includes its trace and tables.

use support::ring::statement::Statement;
use support::ring::{self, sample};
use support::signing::{NamedCurve, P256, Secp256k1};
use support::timing::{medians, on_one_thread, time};

fn measure<C: NamedCurve>() {
    for count in [1, 64, 4096] {
        let (keys, digest, signature) = sample::case::<C>(count);
        let statement = || Statement::new(keys.clone(), digest, b"benchmark").unwrap();
        // The size varies with the random queries, so it gets a median too.
        let [prove, verify, size] = medians(|| {
            let mut proof = Vec::new();
            [
                time(|| proof.extend(ring::prove(&statement(), &signature).unwrap().as_bytes())),
                time(|| ring::verify(&statement(), &proof).unwrap()),
                proof.len() as f64,
            ]
        });
        println!("{:10}{count:6}{prove:12.1}{verify:12.2}{size:12}", C::NAME);
    }
}

fn main() {
    if std::env::args().any(|argument| argument == "--bench") {
        println!("curve       keys    prove ms   verify ms proof bytes");
        on_one_thread(measure::<P256>);
        on_one_thread(measure::<Secp256k1>);
    }
}
