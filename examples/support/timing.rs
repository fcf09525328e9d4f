//! Timing and inputs that the benchmarks share.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ark_ff::Field;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;

const MIN_ROUNDS: usize = 5;
const MIN_DURATION: Duration = Duration::from_millis(1500);

pub fn random<F: Field>(len: usize, seed: u64) -> Vec<F> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..len).map(|_| F::rand(&mut rng)).collect()
}

pub fn on_one_thread<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}

/// Milliseconds, not counting the drop of the result.
pub fn time<R>(work: impl FnOnce() -> R) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

/// The median of each figure that `round` returns, after one round to warm up.
pub fn medians<const N: usize>(mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    round();
    let (start, mut rounds) = (Instant::now(), Vec::new());
    while rounds.len() < MIN_ROUNDS || start.elapsed() < MIN_DURATION {
        rounds.push(round());
    }
    std::array::from_fn(|side| {
        rounds.sort_by(|a, b| a[side].total_cmp(&b[side]));
        rounds[rounds.len() / 2][side]
    })
}

/// The two sides take turns, so that the machine's noise falls on both.
pub fn compare<A, B>(mut ours: impl FnMut() -> A, mut baseline: impl FnMut() -> B) -> [f64; 2] {
    medians(|| [time(&mut ours), time(&mut baseline)])
}
