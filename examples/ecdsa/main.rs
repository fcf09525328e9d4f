//! One STARK proof for a batch of secp256k1 signatures, in secp256k1's own field.
//!
//! ```text
//! ecdsa                            sign, prove and verify a batch of its own
//! ecdsa prove SIGNATURES PROOF     write PROOF
//! ecdsa verify SIGNATURES PROOF    check it
//! ```

mod air;
mod batch;
mod curve;
mod file;
mod signature;
mod signer;
#[cfg(test)]
mod tests;
#[path = "../../src/bin/ecfft-lde/text.rs"]
mod text;

use std::io::Read;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use signature::Signature;

/// Some 200,000 signatures, and many times any proof.
const MAX_FILE_BYTES: u64 = 64 << 20;

fn read_signatures(path: &Path) -> Result<Vec<Signature>, String> {
    file::parse(&text::read(Some(path), MAX_FILE_BYTES)?)
}

fn demonstrate() -> Result<(), String> {
    let signatures = signer::sample_batch(64);
    assert!(signatures.iter().all(signer::is_valid));
    let start = Instant::now();
    let proof = batch::prove(&signatures)?;
    println!(
        "proved {} signatures in {:.1?}, in {} bytes",
        signatures.len(),
        start.elapsed(),
        proof.as_bytes().len()
    );
    let start = Instant::now();
    batch::verify(&signatures, proof.as_bytes())?;
    println!("verified in {:.1?}", start.elapsed());
    Ok(())
}

fn run(arguments: &[&Path]) -> Result<(), String> {
    match *arguments {
        [] => demonstrate(),
        [command, signatures, path] if command == "prove" => {
            let signatures = read_signatures(signatures)?;
            let written = std::fs::write(path, batch::prove(&signatures)?.as_bytes());
            written.map_err(|error| format!("cannot write {}: {error}", path.display()))?;
            println!("proved {} signatures", signatures.len());
            Ok(())
        }
        [command, signatures, path] if command == "verify" => {
            let (signatures, mut proof) = (read_signatures(signatures)?, Vec::new());
            let read = std::fs::File::open(path)
                .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut proof));
            read.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
            batch::verify(&signatures, &proof)?;
            println!("verified {} signatures", signatures.len());
            Ok(())
        }
        _ => Err("usage: ecdsa [prove|verify SIGNATURES PROOF]".into()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    run(&arguments.iter().map(Path::new).collect::<Vec<_>>()).map_or_else(
        |cause| {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
