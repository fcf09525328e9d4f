//! From lines of text to columns of field elements.

use std::borrow::Cow;

use ark_ff::PrimeField;
use num_bigint::BigUint;

use crate::header::{resembles_number, strip_comment};
use crate::{Result, number};

const MAX_COLUMNS: usize = 1 << 16;
const MAX_VALUES: usize = 1 << 27;

/// In order of precedence. Without any of them, spaces separate the cells.
const DELIMITERS: [char; 3] = [';', ',', '\t'];

/// At least one column, all of one length of at least 1.
pub struct Table<F> {
    pub columns: Vec<Vec<F>>,
    /// Which cells were `?`; they hold 0.
    pub lost: Vec<Vec<bool>>,
    pub last_line: usize,
}

fn delimiter_of(line: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| line.trim().contains(delimiter))
}

/// Stops a little past the limit on columns.
fn cells(line: &str, delimiter: Option<char>) -> Vec<Cow<'_, str>> {
    let plain = |cell| Cow::from(number::unwrap(cell));
    let Some(delimiter) = delimiter else {
        return line
            .split([' ', '\t'])
            .filter(|cell| !cell.trim().is_empty())
            .take(MAX_COLUMNS + 2)
            .map(plain)
            .collect();
    };
    // Only a quoted cell can hide a delimiter.
    if line.split(delimiter).all(|cell| cell.matches('"').count() % 2 == 0) {
        return line.split(delimiter).take(MAX_COLUMNS + 2).map(plain).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(delimiter as u8)
        .from_reader(line.as_bytes());
    let record = reader.records().next().and_then(|record| record.ok()).unwrap_or_default();
    record.iter().take(MAX_COLUMNS + 2).map(|cell| number::unwrap(cell).to_owned().into()).collect()
}

fn is_row(line: &str) -> bool {
    let cells = cells(line, delimiter_of(line));
    cells.iter().all(|cell| cell.is_empty() || cell == "?" || number::split(cell).is_some())
}

fn is_lost_row(cells: &[Cow<str>]) -> bool {
    cells.first().is_some_and(|cell| cell == "?") && cells[1..].iter().all(|cell| cell.is_empty())
}

/// Whether a line above the first well-formed row is text, given that row's shape.
fn is_header(line: &str, delimiter: Option<char>, width: usize) -> bool {
    let cells = cells(line, delimiter_of(line).or(delimiter));
    let numeric = cells.iter().filter(|cell| resembles_number(cell)).count();
    // A title may have a number in it, but then not a row's shape.
    numeric == 0
        || (cells.len() != width && 2 * numeric <= cells.len() && !resembles_number(&cells[0]))
}

pub fn parse<F: PrimeField>(text: &str, allow_lost: bool) -> Result<Table<F>> {
    let is_filled =
        |line: &&str| line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c));
    let lines =
        (1usize..).zip(text.split('\n').map(strip_comment)).filter(|(_, line)| is_filled(line));

    // The first well-formed row gives the shape. Without one, the first bad row is reported.
    let shaping =
        |&(_, line): &(usize, &str)| is_row(line) && !is_lost_row(&cells(line, delimiter_of(line)));
    let numeric = |&(_, line): &(usize, &str)| {
        cells(line, delimiter_of(line)).iter().any(|cell| resembles_number(cell))
    };
    let (model_line, model) = (lines.clone().find(shaping).or_else(|| lines.clone().find(numeric)))
        .ok_or("the input has no rows of numbers; give one row a line")?;
    let delimiter = delimiter_of(model);
    let model = cells(model, delimiter);
    // A spreadsheet pads every row alike, so empty cells at this row's ends are no columns.
    let margin = model.iter().take_while(|cell| cell.is_empty()).count();
    let width = model.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1 - margin);
    if margin + width > MAX_COLUMNS {
        return Err(format!("line {model_line}: a table has at most {MAX_COLUMNS} columns").into());
    }

    let rows = lines.skip_while(|&(number, line)| {
        number < model_line && is_header(line, delimiter, model.len())
    });
    let row_count = rows.clone().count();
    if row_count.saturating_mul(width) > MAX_VALUES {
        return Err(format!(
            "the table has over {MAX_VALUES} values; split it, or use the library"
        )
        .into());
    }
    let mut table =
        Table { columns: vec![Vec::new(); width], lost: vec![Vec::new(); width], last_line: 0 };
    for column in &mut table.columns {
        column
            .try_reserve_exact(row_count)
            .map_err(|_| "the table does not fit in memory; split it")?;
    }
    let modulus: BigUint = F::MODULUS.into();
    for (line, text) in rows {
        let hint =
            if line < model_line { " (if this line is a header, start it with #)" } else { "" };
        let cells = cells(text, delimiter);
        let all_lost = allow_lost && is_lost_row(&cells);
        let is_stray = |(index, cell): (usize, &Cow<str>)| {
            !(margin..margin + width).contains(&index) && !cell.is_empty()
        };
        if !all_lost && (cells.len() < margin + width || cells.iter().enumerate().any(is_stray)) {
            return Err(format!(
                "line {line}: the row is ragged: it has {} values where line {model_line} has {width}, or an empty cell; fill every row alike{hint}",
                cells.iter().filter(|cell| !cell.is_empty()).count()
            )
            .into());
        }
        for (index, (column, lost)) in table.columns.iter_mut().zip(&mut table.lost).enumerate() {
            lost.push(all_lost || (allow_lost && cells[margin + index] == "?"));
            let value = if lost[lost.len() - 1] {
                Ok(BigUint::ZERO)
            } else {
                number::parse(&cells[margin + index], &modulus)
            };
            column.push(
                value
                    .map_err(|cause| {
                        format!("line {line}, column {}: {cause}{hint}", margin + index + 1)
                    })?
                    .into(),
            );
        }
        table.last_line = line;
    }
    Ok(table)
}
