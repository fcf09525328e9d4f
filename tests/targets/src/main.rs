//! With no arguments, runs the checks and prints a proof. Otherwise, verifies the proofs named.

use std::io::Write;

fn main() {
    let files: Vec<_> = std::env::args().skip(1).collect();
    if files.is_empty() {
        checks::run_all();
        let proof = checks::proof::prove_with_system_randomness().unwrap();
        std::io::stdout().write_all(proof.as_bytes()).unwrap();
    }
    for file in files {
        checks::proof::verify(&std::fs::read(&file).unwrap());
        println!("verified {file}");
    }
}
