//! One STARK proof for a batch of secp256k1 signatures, in secp256k1's own field.
//!
//! The circuit is in `examples/support/ecdsa`.

mod file;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use support::ecdsa::{batch, signer};
use support::signing::file::{read, text, write};

const HELP: &str = "\
One STARK proof for a batch of secp256k1 signatures.

Usage:
  ecdsa                           sign, prove and verify a batch of its own
  ecdsa prove SIGNATURES PROOF    write PROOF
  ecdsa verify SIGNATURES PROOF   check it

SIGNATURES has one KEY,DIGEST,SIGNATURE a line, in hex with or without 0x.
  KEY        x,y or SEC1, compressed or not
  DIGEST     the message's hash
  SIGNATURE  r,s or r,s,v, 64 or 65 bytes, or DER with or without Bitcoin's sighash byte";

fn read_listing(path: &Path) -> Result<file::Listing, String> {
    let listing = file::parse(&text(&read(path)?)?)?;
    listing.notes.iter().for_each(|note| eprintln!("note: {note}"));
    Ok(listing)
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
    println!("security: {}", batch::security(signatures.len(), &proof));
    let start = Instant::now();
    batch::verify(&signatures, proof.as_bytes())?;
    println!("verified in {:.1?}", start.elapsed());
    Ok(())
}

fn run(arguments: &[&Path]) -> Result<(), String> {
    match *arguments {
        [] => demonstrate(),
        _ if arguments.iter().any(|&argument| argument == "--help" || argument == "-h") => {
            println!("{HELP}");
            Ok(())
        }
        [command, signatures, path] if command == "prove" => {
            let listing = read_listing(signatures)?;
            listing.check()?;
            write(path, batch::prove(&listing.signatures)?.as_bytes())?;
            println!("proved {} signatures", listing.signatures.len());
            Ok(())
        }
        [command, signatures, path] if command == "verify" => {
            let signatures = read_listing(signatures)?.signatures;
            batch::verify(&signatures, &read(path)?)?;
            println!("verified {} signatures", signatures.len());
            Ok(())
        }
        _ => Err("usage: ecdsa [prove|verify SIGNATURES PROOF]; see --help".into()),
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
