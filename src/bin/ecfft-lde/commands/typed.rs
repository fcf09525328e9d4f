//! The commands, over one field type.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use ark_ff::PrimeField;
use ecfft_lde::{Curve, CurveSearch, Domain, EcfftField, Error, Lde, PolyDomain, ReedSolomon};
use indicatif::{ProgressBar, ProgressStyle};
use num_bigint::BigUint;

use super::Result;
use super::tables::Tables;
use crate::arguments::{Arguments, CodeCommand, Command};
use crate::input::{Table, text};
use crate::output::Output;

const MAX_CURVE_BYTES: u64 = 1 << 20;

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

fn columns<F: PrimeField>(table: Table) -> Result<Vec<Vec<F>>> {
    let element = |words: &[u64]| {
        let mut integer = F::BigInt::default();
        integer.as_mut().copy_from_slice(words);
        F::from_bigint(integer).expect("a table's values are reduced")
    };
    let column = |index| {
        let mut column = Vec::new();
        column
            .try_reserve_exact(table.rows())
            .map_err(|_| "the table does not fit in memory; split it")?;
        column.extend(table.column(index).map(element));
        Ok(column)
    };
    (0..table.width()).map(column).collect()
}

/// The columns, and the domain with a point for each row.
fn on_domain<F: EcfftField + PrimeField>(
    table: Table,
    curve: &Curve<F>,
) -> Result<(Vec<Vec<F>>, PolyDomain<F>)> {
    let domain = PolyDomain::with_curve(curve, table.rows())?;
    Ok((columns(table)?, domain))
}

pub fn run<F: EcfftField + PrimeField>(
    arguments: &Arguments,
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut tables = Tables::new(arguments, F::MODULUS.into(), notes);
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
            let (columns, domain) = on_domain(tables.read_values(input)?, &curve)?;
            domain.lde_columns(&columns, *blowup)?
        }
        Command::Evaluate(input) => {
            let (mut columns, domain) = on_domain(tables.read(input)?, &curve)?;
            columns.iter_mut().try_for_each(|column| domain.fft_in_place(column))?;
            columns
        }
        Command::Interpolate(input) => {
            let (mut columns, domain) = on_domain(tables.read_for_interpolation(input)?, &curve)?;
            columns.iter_mut().try_for_each(|column| domain.ifft_in_place(column))?;
            columns
        }
        Command::Degree(input) => {
            let (columns, domain) = on_domain(tables.read_values(input)?, &curve)?;
            let degree = |column: &Vec<F>| {
                Ok(domain.degree(column)?.map_or("-inf".into(), |d| d.to_string()))
            };
            return Ok(
                output.line(&columns.iter().map(degree).collect::<Result<Vec<_>>>()?.join(","))?
            );
        }
        Command::Rs(CodeCommand::Encode { size, input }) => {
            let columns = columns::<F>(tables.read(input)?)?;
            ReedSolomon::with_curve(&curve, columns[0].len(), *size)?.encode_columns(&columns)?
        }
        Command::Rs(CodeCommand::Decode { size, message_size, input }) => {
            let code = ReedSolomon::with_curve(&curve, *message_size, *size)?;
            decode(&code, tables.read_received(input, *size)?)?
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

fn decode<F: EcfftField + PrimeField>(code: &ReedSolomon<F>, table: Table) -> Result<Vec<Vec<F>>> {
    let lost: Vec<_> = (0..table.width()).map(|index| table.lost(index)).collect();
    let (mut columns, size) = (columns::<F>(table)?, code.size());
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
