//! A proof that one of many keys signed a message, which shows neither the key nor the signature.
//!
//! The crate `ecfft-lde-signatures` does the work, and `docs/ring.md` explains it. It is unaudited,
//! and proving is not constant-time.

#[path = "../common/mod.rs"]
mod common;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::{Args, Parser, Subcommand, ValueEnum};
use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, Error, PublicKey, Setting, Signature, parse};
use sha2::{Digest, Sha256};
use support::ring_sample::{self, EncodedCase};

use crate::common::{file, tell};

/// Proves "I hold an ECDSA signature on this message under one of these keys", and shows neither
/// the signature nor which key. With no arguments, runs a case of its own.
///
/// It is unaudited, and proving is not constant-time.
#[derive(Parser)]
#[command(name = "ring")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Write a proof
    Prove {
        #[command(flatten)]
        public: Public,
        /// Make a proof that is a third shorter, in several times as long
        #[arg(long)]
        compact: bool,
        /// DER, as `openssl dgst -sha256 -sign` writes it, or 64 or 65 bytes: in binary, hex, Base64 or
        /// Base64url. Or r,s or r,s,v in hex; or a JWT
        signature: PathBuf,
        /// The file to write
        proof: PathBuf,
    },
    /// Check a proof
    Verify {
        #[command(flatten)]
        public: Public,
        /// The file that `prove` wrote
        proof: PathBuf,
    },
}

#[derive(Args)]
struct Public {
    /// The keys' curve
    #[arg(long, ignore_case = true)]
    curve: CurveName,
    /// What the proof is for; it fails under any other context
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    context: Option<String>,
    /// MESSAGE holds the 32-byte digest, in hex or raw. A verifier must compute it itself
    #[arg(long)]
    digest: bool,
    /// PEM, JWK, JWKS, OpenSSH, DER or COSE; or one key a line: x,y in hex, or SEC1, DER or COSE in
    /// hex or Base64
    keys: PathBuf,
    /// Any file; it is hashed with SHA-256, unless --digest is given
    message: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum CurveName {
    Secp256k1,
    #[value(aliases = ["p-256", "prime256v1", "secp256r1"])]
    P256,
}

/// Puts the file's name before an error.
fn in_file(path: &Path) -> impl Fn(Error) -> String {
    move |cause| format!("{}: {cause}", path.display())
}

/// The SHA-256 hash of a file of any size.
fn hash(path: &Path) -> Result<[u8; 32], String> {
    let unreadable = |error| file::unreadable(path, error);
    let (mut source, mut hasher) = (file::open(path).map_err(unreadable)?, Sha256::new());
    let mut block = Vec::new();
    while source.by_ref().take(1 << 16).read_to_end(&mut block).map_err(unreadable)? > 0 {
        hasher.update(&block);
        block.clear();
    }
    Ok(hasher.finalize().into())
}

impl Public {
    /// `last` is the command's other input.
    fn statement(&self, last: &Path) -> Result<Statement, String> {
        if [&self.keys, &self.message, last].iter().filter(|&&path| path == "-").count() > 1 {
            return Err("only one of the files can be standard input".into());
        }
        let curve = match self.curve {
            CurveName::Secp256k1 => Curve::Secp256k1,
            CurveName::P256 => Curve::P256,
        };
        let keys = parse::keys(curve, &file::read(&self.keys)?).map_err(in_file(&self.keys))?;
        for note in keys.notes() {
            tell("note", format_args!("{}: {note}", self.keys.display()));
        }
        let digest = match self.digest {
            true => parse::digest(&file::read(&self.message)?).map_err(in_file(&self.message))?,
            false => hash(&self.message)?,
        };
        let context = self.context.as_deref().unwrap_or_default().as_bytes();
        let statement =
            Statement::from_digest(keys.items(), digest, context).map_err(in_file(&self.keys))?;
        if statement.distinct_keys() == 1 {
            let keys = self.keys.display();
            tell(
                "warning",
                format_args!("{keys}: the ring has only one key, so a proof shows who signed"),
            );
        }
        Ok(statement)
    }
}

fn prove(
    public: &Public,
    signature: &Path,
    path: &Path,
    setting: Setting,
) -> Result<String, String> {
    let statement = public.statement(signature)?;
    let signature = parse::signature(&file::read(signature)?).map_err(in_file(signature))?;
    let proof = statement.prove(&signature, setting).map_err(|error| error.to_string())?;
    file::write(path, proof.as_bytes())?;
    let (keys, size) = (statement.distinct_keys(), proof.as_bytes().len());
    Ok(format!(
        "proved a signature under one of {keys} keys, in {size} bytes ({})",
        proof.security()
    ))
}

fn verify(public: &Public, proof: &Path) -> Result<String, String> {
    let statement = public.statement(proof)?;
    let security = statement.verify(&file::read(proof)?).map_err(|error| match error {
        Error::Stark(_) => format!(
            "{error} (a proof needs the same curve, keys in the same order, message and --context)"
        ),
        _ => error.to_string(),
    })?;
    Ok(format!("verified a signature under one of {} keys ({security})", statement.distinct_keys()))
}

fn demonstrate(curve: Curve, case: EncodedCase) -> Result<String, Error> {
    let keys = case.keys.iter().map(|&[x, y]| PublicKey::from_coordinates(curve, x, y));
    let (keys, [r, s]) = (keys.collect::<Result<Vec<_>, _>>()?, case.signature);
    let statement = Statement::from_digest(&keys, case.digest, b"demonstration")?;
    let start = Instant::now();
    let proof = statement.prove(&Signature::new(r, s), Setting::Fast)?;
    let (proving, start) = (start.elapsed(), Instant::now());
    let security = statement.verify(proof.as_bytes())?;
    Ok(format!(
        "{curve}, one of {} keys: proved in {proving:.1?}, verified in {:.1?}, {} bytes ({security})",
        statement.distinct_keys(),
        start.elapsed(),
        proof.as_bytes().len(),
    ))
}

fn run(arguments: &Arguments) -> Result<String, String> {
    match &arguments.command {
        Some(Command::Prove { public, compact, signature, proof }) => {
            prove(public, signature, proof, if *compact { Setting::Compact } else { Setting::Fast })
        }
        Some(Command::Verify { public, proof }) => verify(public, proof),
        None => {
            let reports = [
                demonstrate(
                    Curve::Secp256k1,
                    ring_sample::encoded_case::<ring_sample::Secp256k1>(1000),
                ),
                demonstrate(Curve::P256, ring_sample::encoded_case::<ring_sample::P256>(1000)),
            ];
            let reports: Result<Vec<_>, _> = reports.into_iter().collect();
            reports.map(|lines| lines.join("\n")).map_err(|error| error.to_string())
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    common::finish(|| run(&arguments))
}
