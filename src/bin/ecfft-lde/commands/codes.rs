//! The Reed–Solomon commands.

use std::collections::BTreeMap;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, ReedSolomon};

use super::points::Points;
use super::tables::column_of;
use super::{Job, Result};
use crate::arguments::{Decode, Encode};

fn code(
    job: &Job,
    points: Option<Points>,
    message_size: usize,
    size: usize,
) -> Result<ReedSolomon> {
    points.as_ref().map_or(Ok(()), |points| points.check_count(size))?;
    Ok(match points {
        // The library would say so too, but only after a search for the curve.
        None if !(1..=size).contains(&message_size) => {
            return Err(Error::InvalidCode { message_size, size }.into());
        }
        None => ReedSolomon::with_curve(&job.setting.curve(size, 1)?, message_size, size)?,
        Some(Points::Range { first, .. }) => {
            ReedSolomon::on_integers(&job.setting.field, &first, message_size, size)?
        }
        Some(Points::Listed(points)) => ReedSolomon::on_points(&points, message_size)?,
    })
}

pub fn encode(job: &mut Job, arguments: &Encode) -> Result<()> {
    let points = Points::read(arguments.input.points.as_deref(), &mut job.tables)?;
    let size = arguments.size.or_else(|| points.as_ref()?.count());
    let size = size.ok_or("--points has no end; write A..B, or give --size")?;
    let messages = job.tables.read(&arguments.input.table)?;
    let codewords = code(job, points, messages[0].len(), size)?.encode_columns(&messages)?;
    job.print(&codewords)
}

pub fn decode(job: &mut Job, arguments: &Decode) -> Result<()> {
    let points = Points::read(arguments.input.points.as_deref(), &mut job.tables)?;
    let table =
        job.tables.read_received(&arguments.input.table, arguments.size, points.is_some())?;
    let code = code(job, points, arguments.message_size, table.rows())?;
    // Columns that lost the same rows share their preparation.
    let mut patterns = BTreeMap::<Vec<bool>, Vec<usize>>::new();
    (0..table.width()).for_each(|index| patterns.entry(table.lost(index)).or_default().push(index));
    let (mut results, mut is_wrong) = (vec![None; table.width()], vec![false; table.rows()]);
    for (lost, indices) in patterns {
        let survivors: Vec<usize> = (0..table.rows()).filter(|&row| !lost[row]).collect();
        let surviving = |&index: &usize| {
            let values = table.column(index).zip(&lost).filter(|(_, lost)| !**lost);
            column_of(code.field(), survivors.len(), values.map(|(value, _)| value))
        };
        let received = indices.iter().map(surviving).collect::<Result<Vec<_>>>()?;
        let mended = mend(&code, arguments, &survivors, &received, &mut is_wrong);
        let mended = mended.map_err(|error| explain(error, &indices))?;
        indices.into_iter().zip(mended).for_each(|(index, column)| results[index] = Some(column));
    }
    let wrong_rows = (0..table.rows()).filter(|&row| is_wrong[row]);
    let rows: Vec<_> = wrong_rows.map(|row| (row + 1).to_string()).collect();
    if !rows.is_empty() {
        let noun = if rows.len() == 1 { "row" } else { "rows" };
        job.tables.note(format!("counting from one, corrected {noun} {}", rows.join(", ")));
    }
    job.print(&results.into_iter().flatten().collect::<Vec<_>>())
}

/// The messages, or with `--full` the codewords.
fn mend(
    code: &ReedSolomon,
    arguments: &Decode,
    survivors: &[usize],
    received: &[Column],
    is_wrong: &mut [bool],
) -> std::result::Result<Vec<Column>, Error> {
    if !arguments.correct {
        let messages = code.decoder(survivors)?.decode_columns(received)?;
        return if arguments.full { code.encode_columns(&messages) } else { Ok(messages) };
    }
    let rows = if arguments.full { code.size() } else { code.message_size() };
    let cut = |(codeword, wrong): (Column, Vec<usize>)| {
        wrong.into_iter().for_each(|row| is_wrong[row] = true);
        let mut words = codeword.into_words();
        words.truncate(rows * code.field().words());
        Column::from_words(code.field(), words)
    };
    code.correct_columns(survivors, received)?.into_iter().map(cut).collect()
}

/// `indices` are the table's columns that were decoded together.
fn explain(error: Error, indices: &[usize]) -> Box<dyn std::error::Error> {
    let (column, cause) = match error {
        Error::InconsistentSurvivors { column } => (
            column,
            "the surviving values disagree, so one is corrupt or --message-size is wrong; mark corrupt values with ?, or pass --correct".into(),
        ),
        Error::TooManyErrors { column, limit } => (
            column,
            format!("more values are wrong than the {limit} that can be corrected, or --message-size is wrong; mark suspect values with ?"),
        ),
        Error::TooFewSurvivors { .. } => (0, error.to_string()),
        other => return other.into(),
    };
    format!("column {}: {cause}", indices[column] + 1).into()
}
