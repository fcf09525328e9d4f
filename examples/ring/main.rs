//! A proof that one of many keys signed a message, which shows neither the key nor the signature.
//!
//! The circuit is in `examples/support/ring`, and `docs/ring.md` explains it. It is unaudited, and
//! proving is not constant-time.

mod files;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Args, Parser, Subcommand, ValueEnum};
use ecfft_lde::stark::ProofOptions;
use support::ring::layout::ROWS;
use support::ring::statement::Statement;
use support::ring::witness::Witness;
use support::ring::{self, sample};
use support::signing::{NamedCurve, P256, Secp256k1, file};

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
        /// As `openssl dgst -sha256 -sign` writes it; or hex: r,s or r,s,v, 64 or 65 bytes, or DER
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
    /// PEM blocks, or one key a line in hex: x,y or SEC1
    keys: PathBuf,
    /// Any file; it is hashed with SHA-256
    message: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum CurveName {
    Secp256k1,
    #[value(aliases = ["p-256", "prime256v1", "secp256r1"])]
    P256,
}

impl Public {
    fn statement<C: NamedCurve>(&self) -> Result<Statement<C>, String> {
        let in_file = |cause| format!("{}: {cause}", self.keys.display());
        let (keys, notes) = files::keys(&file::read(&self.keys)?).map_err(in_file)?;
        notes.into_iter().for_each(|note| eprintln!("note: {}", in_file(note)));
        let context = self.context.as_deref().unwrap_or_default();
        Statement::new(keys, files::digest(&self.message)?, context.as_bytes()).map_err(in_file)
    }
}

fn security(options: ProofOptions) -> String {
    let (proven, conjectured) = (options.proven_security(ROWS), options.conjectured_security(ROWS));
    format!("{proven} bits proven, {conjectured} conjectured")
}

/// A repeated key hides nobody.
fn distinct_keys<C: NamedCurve>(statement: &Statement<C>) -> usize {
    statement.keys.iter().collect::<HashSet<_>>().len()
}

fn execute<C: NamedCurve>(command: &Command) -> Result<String, String> {
    match command {
        Command::Prove { public, signature, proof: path } => {
            let statement = public.statement::<C>()?;
            let readings = files::signature(&file::read(signature)?)
                .map_err(|cause| format!("{}: {cause}", signature.display()))?;
            let is_valid = |pair: &_| Witness::new(&statement, pair).is_ok();
            let proof = ring::prove(
                &statement,
                &readings.after_header.filter(is_valid).unwrap_or(readings.usual),
            )?;
            file::write(path, proof.as_bytes())?;
            let (keys, size) = (distinct_keys(&statement), proof.as_bytes().len());
            Ok(format!(
                "proved a signature under one of {keys} keys, in {size} bytes ({})",
                security(proof.options())
            ))
        }
        Command::Verify { public, proof } => {
            let statement = public.statement::<C>()?;
            let options = ring::verify(&statement, &file::read(proof)?).map_err(|error| {
                format!("{error} (a proof needs the same curve, keys in the same order, message and --context)")
            })?;
            Ok(format!(
                "verified a signature under one of {} keys ({})",
                distinct_keys(&statement),
                security(options)
            ))
        }
    }
}

fn demonstrate<C: NamedCurve>() -> Result<String, String> {
    let (keys, digest, signature) = sample::case::<C>(1000);
    let statement = Statement::new(keys, digest, b"demonstration")?;
    let start = Instant::now();
    let proof = ring::prove(&statement, &signature)?;
    let (proving, start) = (start.elapsed(), Instant::now());
    let options = ring::verify(&statement, proof.as_bytes()).map_err(|error| error.to_string())?;
    Ok(format!(
        "{}, one of {} keys: proved in {proving:.1?}, verified in {:.1?}, {} bytes ({})",
        C::NAME,
        distinct_keys(&statement),
        start.elapsed(),
        proof.as_bytes().len(),
        security(options)
    ))
}

fn run(arguments: &Arguments) -> Result<String, String> {
    let Some(command) = &arguments.command else {
        return Ok(format!("{}\n{}", demonstrate::<Secp256k1>()?, demonstrate::<P256>()?));
    };
    let (Command::Prove { public, signature: last, .. } | Command::Verify { public, proof: last }) =
        command;
    if [&public.keys, &public.message, last].iter().filter(|path| path.as_os_str() == "-").count()
        > 1
    {
        return Err("only one of the files can be standard input".into());
    }
    match public.curve {
        CurveName::Secp256k1 => execute::<Secp256k1>(command),
        CurveName::P256 => execute::<P256>(command),
    }
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(report) => {
            println!("{report}");
            ExitCode::SUCCESS
        }
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}
