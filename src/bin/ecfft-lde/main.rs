//! The `ecfft-lde` command line.
#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod fields;
mod header;
mod number;
mod output;
mod table;
mod text;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Every error is a message for the user.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let Err(error) = fields::run(&arguments::Arguments::parse()) else { return ExitCode::SUCCESS };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    // If standard error is closed too, the exit code is all that is left.
    let _ = writeln!(io::stderr(), "error: {error}");
    ExitCode::FAILURE
}
