//! `cargo bench --bench ecdsa`: the ECDSA example on one thread, beside verifying directly with k256.

use peak_alloc::PeakAlloc;
use support::ecdsa::{batch, signer};
use support::timing;
use support::timing::{medians, time};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

fn main() {
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    println!("signatures    prove ms   verify ms     k256 ms proof bytes  prover MiB  security");
    for count in [1, 64, 1024] {
        timing::on_one_thread(|| {
            let signatures = signer::sample_batch(count);
            ALLOCATOR.reset_peak_usage();
            let proof = batch::prove(&signatures).unwrap();
            let (memory, size) = (ALLOCATOR.peak_usage_as_mb(), proof.as_bytes().len());
            let [prove, verify, direct] = medians(|| {
                [
                    time(|| batch::prove(&signatures).unwrap()),
                    time(|| batch::verify(&signatures, proof.as_bytes()).unwrap()),
                    time(|| assert!(signatures.iter().all(signer::is_valid))),
                ]
            });
            let security = batch::security(count, &proof);
            println!(
                "{count:10}{prove:12.1}{verify:12.2}{direct:12.2}{size:12}{memory:12.1}  {security}"
            );
        });
    }
}
