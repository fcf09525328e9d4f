//! The commands that prove and verify circom's circuits.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::r1cs::{Circuit, R1csError};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Job, Result};
use crate::arguments::{CircuitCommand, CircuitFile, Prove, Verify};
use crate::files;
use crate::input::{json, text};

/// No proof is near this size unless its curve is far too small.
const MAX_PROOF_BYTES: u64 = 1 << 28;

pub fn run(job: &mut Job, command: &CircuitCommand) -> Result<()> {
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}")?;
    let spinner = ProgressBar::new_spinner().with_style(style).with_message("reading the circuit");
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    let report = match command {
        CircuitCommand::Info(circuit) => info(job, circuit),
        CircuitCommand::Prove(arguments) => prove(job, arguments, &spinner),
        CircuitCommand::Verify(arguments) => verify(job, arguments, &spinner),
    };
    spinner.finish_and_clear();
    report?.iter().try_for_each(|line| Ok(job.output.line(line)?))
}

/// Puts the file's name before the error.
fn in_file<T>(path: &Path, outcome: std::result::Result<T, impl std::fmt::Display>) -> Result<T> {
    outcome.map_err(|error| format!("{}: {error}", path.display()).into())
}

fn load(job: &Job, arguments: &CircuitFile) -> Result<Circuit> {
    let path = &arguments.circuit;
    let circuit = in_file(path, Circuit::from_bytes(&files::read(path, u64::MAX)?))?;
    if job.setting.is_chosen && job.setting.field != *circuit.field() {
        let (path, prime) = (path.display(), circuit.field().modulus());
        return Err(format!(
            "{path} is modulo {prime}, and the flags choose another prime; leave out --field and --modulus, and give no curve of another field"
        )
        .into());
    }
    let circuit = circuit.with_bits(arguments.bits)?;
    Ok(job
        .setting
        .given_curve
        .as_ref()
        .map_or(Ok(circuit.clone()), |curve| circuit.with_curve(curve))?)
}

/// Says what to run if the curve is too small.
fn explain(circuit: &Circuit, error: R1csError) -> String {
    match error {
        R1csError::Core(Error::DomainTooLarge { log_size, .. }) => format!(
            "the circuit is too large for its curve; run `ecfft-lde find-curve --modulus {} --log-size {} > curve.json`, and pass --curve curve.json to both `prove` and `verify`",
            circuit.field().modulus(),
            log_size.max(circuit.wires().ilog2().saturating_sub(2)),
        ),
        other => other.to_string(),
    }
}

fn info(job: &mut Job, arguments: &CircuitFile) -> Result<Vec<String>> {
    let circuit = load(job, arguments)?;
    let field = circuit.field();
    let name = Field::all_names().find(|name| name.parse().as_ref() == Ok(field));
    let mut lines = vec![
        format!("prime: {}", job.output.format(field.modulus())),
        format!("field: {}", name.unwrap_or("custom")),
        format!("constraints: {}", circuit.constraints()),
        format!("wires: {}", circuit.wires()),
        format!("public values: {}", circuit.public_count()),
        format!("terms: {}", circuit.terms()),
        format!("digest: {}", circuit.digest().map(|byte| format!("{byte:02x}")).concat()),
    ];
    // `load` holds the whole file, which for long sums is larger than all else.
    let file_bytes = std::fs::metadata(&arguments.circuit).map_or(0, |file| file.len());
    match circuit.max_proof_bytes().and_then(|bytes| Ok((bytes, circuit.prover_memory()?))) {
        Ok((bytes, memory)) => lines.extend([
            format!("proven bits: {}", circuit.bits()),
            format!("proof bytes: {bytes} at most"),
            format!("prover memory: {} MiB", memory.saturating_add(file_bytes).div_ceil(1 << 20)),
        ]),
        Err(error) => job.tables.note(format!("it cannot be proved: {}", explain(&circuit, error))),
    }
    Ok(lines)
}

/// A `.wtns` file, or the list that `snarkjs wtns export json` writes.
fn read_witness(circuit: &Circuit, path: &Path) -> Result<Column> {
    let bytes = files::read(path, u64::MAX)?;
    if json::is_likely(&bytes) {
        in_file(path, json::read_values(&text::decode(bytes, "it")?, circuit.field()))
    } else {
        in_file(path, circuit.read_witness(&bytes))
    }
}

fn prove(job: &Job, arguments: &Prove, spinner: &ProgressBar) -> Result<Vec<String>> {
    let Prove { circuit: file, context, witness, proof: proof_path, public: public_path } =
        arguments;
    files::check_outputs(&[proof_path, public_path], &[&file.circuit, witness])?;
    let circuit = load(job, file)?;
    spinner.set_message("reading the witness");
    let witness = read_witness(&circuit, witness)?;
    let outcome = circuit.prove_with_progress(&witness, context.as_bytes(), |stage| {
        spinner.set_message(stage.to_string());
        ControlFlow::Continue(())
    });
    let (proof, public) = outcome.map_err(|error| explain(&circuit, error))?;
    files::write_all(&[
        (proof_path, &proof),
        (public_path, json::write_values(&public).as_bytes()),
    ])?;
    Ok(Vec::new())
}

fn verify(job: &Job, arguments: &Verify, spinner: &ProgressBar) -> Result<Vec<String>> {
    let circuit = load(job, &arguments.circuit)?;
    let public = files::read(&arguments.public, json::max_bytes(circuit.public_count()))?;
    if !json::is_likely(&public) {
        let cause = "this does not begin as a JSON list does, with `[`; the order is CIRCUIT PUBLIC PROOF, as in snarkjs";
        return in_file(&arguments.public, Err(cause));
    }
    let public =
        text::decode(public, "it").and_then(|text| json::read_values(&text, circuit.field()));
    let (public, proof) =
        (in_file(&arguments.public, public)?, files::read(&arguments.proof, MAX_PROOF_BYTES)?);
    spinner.set_message("verifying");
    circuit
        .verify(&proof, &public, arguments.context.as_bytes())
        .map_err(|error| explain(&circuit, error))?;
    Ok(vec![format!("the proof is valid, with at least {} proven bits", circuit.bits())])
}
