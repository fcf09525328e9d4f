//! One line of a table.

use std::borrow::Cow;

use super::number::{self, Syntax};
use super::table::MAX_COLUMNS;

/// In order of precedence. Without any of them, spaces separate the cells.
const DELIMITERS: [char; 3] = [';', ',', '\t'];

pub fn delimiter_of(line: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| line.trim().contains(delimiter))
}

/// Stops a little past the limit on columns.
pub fn cells(line: &str, delimiter: Option<char>) -> Vec<Cow<'_, str>> {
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

pub fn is_value(cell: &str, syntax: &Syntax) -> bool {
    cell == "?" || syntax.is_integer(cell)
}

pub fn is_row(line: &str, syntax: &Syntax) -> bool {
    cells(line, delimiter_of(line)).iter().all(|cell| cell.is_empty() || is_value(cell, syntax))
}

/// Whether a line has more than spaces and empty cells.
pub fn is_filled(line: &str) -> bool {
    line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c))
}
