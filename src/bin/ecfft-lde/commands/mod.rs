//! What each command does. Nothing is printed until the whole result is known.

mod codes;
mod curves;
mod points;
mod polynomials;
mod r1cs;
mod setting;
mod tables;

use ecfft_lde::Error;
use ecfft_lde::dynamic::Column;

use crate::arguments::{Arguments, CodeCommand, Command};
use crate::notation::Notation;
use crate::output::Output;
use setting::Setting;
use tables::Tables;

/// Every error is a message for the user.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What every command works with.
struct Job<'a> {
    setting: Setting,
    tables: Tables<'a>,
    output: Output,
}

impl Job<'_> {
    /// Prints the result. Its byte strings are as wide as the input's, if they fit.
    fn print(&mut self, columns: &[Column]) -> Result<()> {
        if let Some(read) = self.tables.byte_width() {
            let printed = self.output.choose_byte_width(read, columns);
            if printed != read {
                self.tables.note(format!(
                    "a result does not fit the input's {read} bytes, so all are printed with the field's {printed}"
                ));
            }
        }
        Ok(self.output.table(columns)?)
    }
}

pub fn run(arguments: &Arguments, notes: &mut Vec<String>) -> Result<()> {
    let setting = Setting::new(arguments, notes)?;
    let tables = Tables::new(arguments, &setting.field, notes);
    let output = Output::new(Notation::of_flags(arguments.bytes, arguments.hex), &setting.field);
    let mut job = Job { setting, tables, output };
    dispatch(&mut job, &arguments.command).map_err(|error| match error.downcast_ref() {
        Some(&Error::DomainTooLarge { log_size, max_log_size }) => {
            job.setting.explain_limit(log_size, max_log_size).into()
        }
        Some(Error::RepeatedPoint { first, second }) => format!(
            "{} has the same point in rows {} and {}; make them distinct modulo the prime",
            match &arguments.command {
                Command::Interpolate(arguments) if arguments.pairs => "--pairs",
                _ => "--points",
            },
            first + 1,
            second + 1
        )
        .into(),
        _ => error,
    })?;
    Ok(job.output.finish()?)
}

fn dispatch(job: &mut Job, command: &Command) -> Result<()> {
    match command {
        Command::Fields => curves::list_fields(job),
        Command::Points { size } => polynomials::points(job, *size),
        Command::Extend { blowup, input } => polynomials::extend(job, *blowup, input),
        Command::Evaluate(input) => polynomials::evaluate(job, input),
        Command::Interpolate(arguments) => polynomials::interpolate(job, arguments),
        Command::Degree(input) => polynomials::degree(job, input),
        Command::Rs(CodeCommand::Encode(arguments)) => codes::encode(job, arguments),
        Command::Rs(CodeCommand::Decode(arguments)) => codes::decode(job, arguments),
        Command::R1cs(command) => r1cs::run(job, command),
        Command::FindCurve(arguments) => curves::find(job, arguments),
        Command::ImportCurve(arguments) => curves::import(job, arguments),
    }
}
