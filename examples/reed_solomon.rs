//! Erasure coding over secp256k1's field: 1000 rows become 1500, and any 1000 bring them back.

use std::io::{Write, stdout};

use ark_secp256k1::Fq;
use ecfft_lde::ReedSolomon;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let code = ReedSolomon::<Fq>::new(1000, 1500)?;
    let messages: Vec<Vec<Fq>> =
        (1..=4u64).map(|column| (0..1000).map(|row| Fq::from(column * row)).collect()).collect();
    let codewords = code.encode_columns(&messages)?;

    // Every fourth row is lost. The decoder is prepared once for all columns.
    let survivors: Vec<usize> = (0..1500).filter(|row| row % 4 != 0).collect();
    let mut received: Vec<Vec<Fq>> =
        codewords.iter().map(|word| survivors.iter().map(|&row| word[row]).collect()).collect();
    let decoder = code.decoder(&survivors)?;
    assert_eq!(decoder.decode_columns(&received)?, messages);
    writeln!(
        stdout(),
        "recovered {} columns from {} of 1500 rows",
        messages.len(),
        survivors.len()
    )?;

    // While there are survivors to spare, decoding detects a wrong value and correction mends it.
    received[2][17] += Fq::from(1);
    writeln!(stdout(), "with a corrupt value: {}", decoder.decode_columns(&received).unwrap_err())?;
    let (codeword, wrong) = &code.correct_columns(&survivors, &received)?[2];
    assert_eq!(codeword, &codewords[2]);
    writeln!(stdout(), "corrected rows {wrong:?} of that column")?;
    Ok(())
}
