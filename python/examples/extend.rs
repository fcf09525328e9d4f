//! Prints the least milliseconds of the Rust call that `benches/targets.py` compares `extend` with.

use std::time::Instant;

use ecfft_lde::dynamic::{Column, Field, Lde, PolyDomain};

fn main() -> Result<(), ecfft_lde::Error> {
    let field: Field = "secp256k1".parse()?;
    let values = Column::from_words(&field, Vec::from_iter(0..4 << 20))?;
    let (domain, mut least) = (PolyDomain::new(&field, values.len())?, f64::INFINITY);
    for _ in 0..5 {
        let start = Instant::now();
        let _extended = domain.lde(&values, 2)?;
        least = least.min(start.elapsed().as_secs_f64() * 1e3);
    }
    println!("{least}");
    Ok(())
}
