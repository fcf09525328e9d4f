//! One STARK proof for a batch of secp256k1 signatures, in secp256k1's own field.
//!
//! The crate `ecfft-lde-signatures` does the work, and `docs/ecdsa.md` explains it.

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use ecfft_lde_signatures::batch::{self, Entry};
use ecfft_lde_signatures::parse::{self, Listing};
use ecfft_lde_signatures::{Error, Place, Setting};
use support::batch_sample;

use crate::common::{file, tell};

const HELP: &str = "\
One STARK proof for a batch of secp256k1 signatures.

Usage:
  ecdsa                           sign, prove and verify a batch of its own
  ecdsa prove SIGNATURES PROOF    write PROOF
  ecdsa verify SIGNATURES PROOF   check it

`prove --compact` makes a proof of about half the length, in several times the time and memory.
`verify` demands 58 proven bits of security, and 101 conjectured ones.

SIGNATURES has one KEY,DIGEST,SIGNATURE a line, in hex with or without 0x.
  KEY        x,y; SEC1, DER or COSE, which may be in Base64; or a JWK
  DIGEST     the message's hash
  SIGNATURE  r,s or r,s,v; or, in hex or Base64, 64 or 65 bytes, or DER with or without
             Bitcoin's sighash byte";

fn read_listing(path: &Path) -> Result<Listing<Entry>, String> {
    let listing = parse::batch(&file::read(path)?).map_err(|error| error.to_string())?;
    listing.notes().iter().for_each(|note| tell("note", note));
    Ok(listing)
}

fn prove(signatures: &Path, path: &Path, setting: Setting) -> Result<String, String> {
    let listing = read_listing(signatures)?;
    let proof = batch::prove(listing.items(), setting).map_err(|error| match error {
        Error::At { place: Place::Signature(number), cause } => {
            let line = listing.line(number - 1).expect("the file is text");
            format!("line {line}: {cause}")
        }
        other => other.to_string(),
    })?;
    file::write(path, proof.as_bytes())?;
    Ok(format!("proved {} signatures", listing.items().len()))
}

fn verify(signatures: &Path, proof: &Path) -> Result<String, String> {
    let entries = read_listing(signatures)?.into_items();
    batch::verify(&entries, &file::read(proof)?).map_err(|error| error.to_string())?;
    Ok(format!("verified {} signatures", entries.len()))
}

fn demonstrate() -> Result<String, Error> {
    let entries =
        parse::batch(batch_sample::as_file(&batch_sample::batch(64)).as_bytes())?.into_items();
    let start = Instant::now();
    let proof = batch::prove(&entries, Setting::Fast)?;
    let (proving, start) = (start.elapsed(), Instant::now());
    let security = batch::verify(&entries, proof.as_bytes())?;
    Ok(format!(
        "proved {} signatures in {proving:.1?}, in {} bytes\nsecurity: {security}\nverified in {:.1?}",
        entries.len(),
        proof.as_bytes().len(),
        start.elapsed()
    ))
}

fn run(arguments: &[&Path]) -> Result<String, String> {
    match *arguments {
        [] => demonstrate().map_err(|error| error.to_string()),
        _ if arguments.iter().any(|&argument| argument == "--help" || argument == "-h") => {
            Ok(HELP.into())
        }
        [command, signatures, proof] if command == "prove" => {
            prove(signatures, proof, Setting::Fast)
        }
        [command, flag, signatures, proof] | [command, signatures, proof, flag]
            if command == "prove" && flag == "--compact" =>
        {
            prove(signatures, proof, Setting::Compact)
        }
        [command, signatures, proof] if command == "verify" => verify(signatures, proof),
        _ => Err("usage: ecdsa [prove|verify SIGNATURES PROOF]; see --help".into()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    common::finish(|| run(&arguments.iter().map(Path::new).collect::<Vec<_>>()))
}
