//! Commits to 2^16 values and opens them at a point, with the host's encoder and with ours.

#[path = "support/opening.rs"]
mod opening;

use std::io::{Write, stdout};
use std::time::Instant;

use opening::Opening;
use whir::algebra::embedding::Identity;
use whir::algebra::fields::Field256;

fn main() -> std::io::Result<()> {
    let opening =
        Opening::<Identity<Field256>>::new((0..1 << 16).map(Field256::from).collect(), 100);
    let timed = || {
        let start = Instant::now();
        (opening.prove(), start.elapsed())
    };
    let (stock, stock_time) = timed();
    ecfft_lde_whir::register();
    let (fast, fast_time) = timed();

    assert!(fast == stock && opening.verifies(&fast));
    writeln!(
        stdout(),
        "the same proof in {fast_time:.1?}, tables included, against {stock_time:.1?}"
    )
}
