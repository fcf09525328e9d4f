//! What each command does. Nothing is printed until the whole result is known.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use ark_ff::PrimeField;
use ecfft_lde::{Curve, CurveSearch, Domain, EcfftField, Error, Lde, PolyDomain, ReedSolomon};
use indicatif::{ProgressBar, ProgressStyle};
use num_bigint::BigUint;

use crate::arguments::{Arguments, CodeCommand, Command, Input};
use crate::output::Output;
use crate::table::{self, Table};
use crate::{Result, text};

const MAX_CURVE_BYTES: u64 = 1 << 20;
const MAX_TABLE_BYTES: u64 = 4 << 30;

fn load_curve<F: EcfftField>(file: Option<&Path>) -> Result<Curve<F>> {
    let Some(file) = file else { return Ok(Curve::builtin()?) };
    serde_json::from_str(&text::read(Some(file), MAX_CURVE_BYTES)?)
        .map_err(|error| format!("{} is no curve for this --field: {error}", file.display()).into())
}

/// One line of `fields`.
pub fn describe<F: EcfftField + PrimeField>(
    name: &str,
    curve: Option<&Path>,
    output: &Output,
) -> Result<String> {
    let curve = load_curve::<F>(curve)?;
    let largest = BigUint::from(1u8) << curve.max_log_size();
    Ok(format!("{name},{},{largest},{}", output.format(&F::MODULUS.into()), curve.backend()))
}

fn read_table<F: PrimeField>(input: &Input, allow_lost: bool) -> Result<Table<F>> {
    table::parse(&text::read(input.file.as_deref(), MAX_TABLE_BYTES)?, allow_lost)
}

/// The columns, and the domain with a point for each row.
fn read_values<F: EcfftField + PrimeField>(
    input: &Input,
    curve: &Curve<F>,
) -> Result<(Vec<Vec<F>>, PolyDomain<F>)> {
    let Table { columns, last_line, .. } = read_table(input, false)?;
    let rows = columns[0].len();
    if !rows.is_power_of_two() {
        let (below, above) = (1usize << rows.ilog2(), rows.next_power_of_two());
        return Err(format!(
            "line {last_line}: the table ends after {rows} rows; it needs a power of two, such as {below} or {above}"
        )
        .into());
    }
    Ok((columns, PolyDomain::with_curve(curve, rows)?))
}

pub fn run<F: EcfftField + PrimeField>(arguments: &Arguments, output: &mut Output) -> Result<()> {
    let curve = load_curve::<F>(arguments.curve.as_deref())?;
    let columns = match &arguments.command {
        Command::Fields => unreachable!("it spans all fields, so the dispatcher runs it"),
        &Command::Points { size } if !size.is_power_of_two() => {
            return Err(Error::NotPowerOfTwo { size }.into());
        }
        &Command::Points { size } => {
            return Ok(PolyDomain::with_curve(&curve, size)?
                .elements()
                .try_for_each(|x| output.row([x]))?);
        }
        Command::Extend { blowup, input } => {
            let (columns, domain) = read_values(input, &curve)?;
            domain.lde_columns(&columns, *blowup)?
        }
        Command::Evaluate(input) => {
            let mut columns = read_table::<F>(input, false)?.columns;
            let domain = PolyDomain::with_curve(&curve, columns[0].len())?;
            columns.iter_mut().try_for_each(|column| domain.fft_in_place(column))?;
            columns
        }
        Command::Interpolate(input) => {
            let (mut columns, domain) = read_values(input, &curve)?;
            columns.iter_mut().try_for_each(|column| domain.ifft_in_place(column))?;
            columns
        }
        Command::Degree(input) => {
            let (columns, domain) = read_values(input, &curve)?;
            let degree = |column: &Vec<F>| {
                Ok(domain.degree(column)?.map_or("-inf".into(), |d| d.to_string()))
            };
            return Ok(
                output.line(&columns.iter().map(degree).collect::<Result<Vec<_>>>()?.join(","))?
            );
        }
        Command::Rs(CodeCommand::Encode { size, input }) => {
            let columns = read_table::<F>(input, false)?.columns;
            ReedSolomon::with_curve(&curve, columns[0].len(), *size)?.encode_columns(&columns)?
        }
        Command::Rs(CodeCommand::Decode { size, message_size, input }) => {
            let code = ReedSolomon::with_curve(&curve, *message_size, *size)?;
            decode(&code, read_table(input, true)?)?
        }
        &Command::FindCurve { log_size, seed, budget } => {
            let search = CurveSearch::new(log_size).seed(seed);
            let found = find_curve::<F>(budget.map_or(search, |budget| search.budget(budget)))?;
            return Ok(output.line(&serde_json::to_string_pretty(&found)?)?);
        }
    };
    Ok((0..columns[0].len())
        .try_for_each(|row| output.row(columns.iter().map(|column| column[row])))?)
}

fn decode<F: EcfftField>(code: &ReedSolomon<F>, table: Table<F>) -> Result<Vec<Vec<F>>> {
    let Table { mut columns, lost, last_line } = table;
    let (rows, size) = (columns[0].len(), code.size());
    if rows != size {
        return Err(format!("line {last_line}: the table ends after {rows} rows, but --size is {size}; write ? for each lost row").into());
    }
    // Columns that lost the same rows share a decoder.
    let mut patterns = BTreeMap::<&[bool], Vec<usize>>::new();
    lost.iter().enumerate().for_each(|(index, lost)| patterns.entry(lost).or_default().push(index));
    for (lost, indices) in patterns {
        let survivors: Vec<usize> = (0..size).filter(|&row| !lost[row]).collect();
        let decoder = code
            .decoder(&survivors)
            .map_err(|error| format!("column {}: {error}", indices[0] + 1))?;
        let received = |&index: &usize| survivors.iter().map(|&row| columns[index][row]).collect();
        let messages =
            decoder.decode_columns(&indices.iter().map(received).collect::<Vec<Vec<F>>>());
        let messages = messages.map_err(|error| match error {
            Error::InconsistentSurvivors { column } => format!(
                "column {}: the surviving values disagree, so one is corrupt or --message-size is wrong; mark corrupt values with ?",
                indices[column] + 1
            ),
            other => other.to_string(),
        })?;
        indices.into_iter().zip(messages).for_each(|(index, message)| columns[index] = message);
    }
    Ok(columns)
}

/// The bar draws only on a terminal.
fn find_curve<F: EcfftField>(search: CurveSearch) -> Result<Curve<F>> {
    let style = ProgressStyle::with_template(
        "{spinner} {human_pos} candidates of about {human_len}, {elapsed}",
    )?;
    let bar = ProgressBar::no_length().with_style(style);
    let found = search.run_with(|progress| {
        bar.set_length(progress.expected());
        bar.set_position(progress.tried());
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    Ok(found?)
}
