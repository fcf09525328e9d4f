//! `cargo bench --bench ecdsa`: the ECDSA batch on one thread, beside verifying directly with k256.

use ecfft_lde_signatures::{Setting, batch, parse};
use peak_alloc::PeakAlloc;
use support::batch_sample;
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
            let signatures = batch_sample::batch(count);
            let entries =
                parse::batch(batch_sample::as_file(&signatures).as_bytes()).unwrap().into_items();
            ALLOCATOR.reset_peak_usage();
            let proof = batch::prove(&entries, Setting::Fast).unwrap();
            let (memory, size) = (ALLOCATOR.peak_usage_as_mb(), proof.as_bytes().len());
            let [prove, verify, direct] = medians(|| {
                [
                    time(|| batch::prove(&entries, Setting::Fast).unwrap()),
                    time(|| batch::verify(&entries, proof.as_bytes()).unwrap()),
                    time(|| assert!(signatures.iter().all(batch_sample::is_valid))),
                ]
            });
            let security = proof.security();
            println!(
                "{count:10}{prove:12.1}{verify:12.2}{direct:12.2}{size:12}{memory:12.1}  {security}"
            );
        });
    }
}
