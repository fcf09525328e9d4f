//! Work that cannot fit is refused before its large allocations. The limit and the count are the
//! whole process's, so this test has a program to itself.

use ecfft_lde::set_memory_limit;
use ecfft_lde_signatures::{Curve, Error, Setting, batch, parse};
use peak_alloc::PeakAlloc;
use support::batch_sample;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// What `work` returns under a limit, which it must keep to.
fn within<T>(limit: usize, work: impl FnOnce() -> T) -> T {
    set_memory_limit(Some(limit as u64));
    ALLOCATOR.reset_peak_usage();
    let (before, result) = (ALLOCATOR.current_usage(), work());
    let peak = ALLOCATOR.peak_usage().saturating_sub(before);
    assert!(peak <= limit, "{peak} bytes under a limit of {limit}");
    set_memory_limit(None);
    result
}

fn is_refused<T>(outcome: Result<T, Error>) -> bool {
    matches!(outcome, Err(Error::OutOfMemory { .. }))
}

#[test]
fn work_that_cannot_fit_is_refused_first() {
    let file = batch_sample::as_file(&batch_sample::batch(1)).repeat(2000);
    assert!(is_refused(within(1 << 20, || parse::batch(file.as_bytes()))));
    assert!(is_refused(within(1 << 20, || parse::keys(Curve::P256, file.as_bytes()))));
    // Both take many times their length once they are split up.
    let objects = format!("[{}{{}}]", "{\"\":0},".repeat(100_000));
    assert!(is_refused(within(16 << 20, || parse::keys(Curve::P256, objects.as_bytes()))));
    let commas = format!("key,digest,sig\na{}", ",".repeat(2 << 20));
    assert!(within(16 << 20, || parse::batch(commas.as_bytes())).is_err());
    let entries = within(4 << 20, || parse::batch(file.as_bytes())).unwrap().into_items();

    // The trace alone would take 288 MiB.
    assert!(is_refused(within(16 << 20, || batch::prove(&entries, Setting::Fast))));
    let proof = batch::prove(&entries[..1], Setting::Fast).unwrap();
    assert!(is_refused(within(1 << 20, || batch::verify(&entries, proof.as_bytes()))));
    // With room, the verifier gets as far as the constraints, which is where it holds the most.
    let verdict = within(7 << 20, || batch::verify(&entries, proof.as_bytes()));
    assert!(matches!(verdict, Err(Error::Stark(_))));
}
