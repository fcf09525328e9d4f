//! The `ecfft-lde` command line: `arguments`, then `input`, `output` and the `commands` that join
//! the three.
#![deny(unsafe_code)]

mod arguments;
mod commands;
mod digits;
mod files;
mod input;
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
#[path = "../../memory/program.rs"]
mod limits;
mod notation;
mod output;
mod resources;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let (arguments, mut notes) = (arguments::Arguments::parse(), Vec::new());
    resources::start_threads();
    let error = commands::run(&arguments, &mut notes).err().filter(|error| {
        error
            .downcast_ref::<io::Error>()
            .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
    });
    // Notes come last, where a long output does not scroll them away. An error stays one line.
    let notes = notes.iter().map(|note| format!("note: {note}"));
    let report = match &error {
        Some(error) => {
            notes.fold(format!("error: {error}"), |line, note| format!("{line} ({note})")) + "\n"
        }
        None => notes.map(|note| note + "\n").collect(),
    };
    // If standard error is closed too, the exit code is all that is left.
    let _ = io::stderr().write_all(report.as_bytes());
    if error.is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
