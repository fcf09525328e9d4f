//! One line of a table.

use std::borrow::Cow;

use super::number::{self, Syntax};
use super::table::MAX_COLUMNS;

/// In order of precedence. Without any of them, spaces separate the cells.
const DELIMITERS: [char; 3] = [';', ',', '\t'];

/// A line is split into this many cells at most, a little past the limit on columns.
pub const MAX_CELLS: usize = MAX_COLUMNS + 2;

pub fn delimiter_of(line: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| line.trim().contains(delimiter))
}

/// The first [`MAX_CELLS`] cells. If a later one is filled, the first such follows them, so that the
/// line is refused as too wide, and no value is dropped.
pub fn cells(line: &str, delimiter: Option<char>) -> Vec<Cow<'_, str>> {
    fn bounded<'a>(mut all: impl Iterator<Item = Cow<'a, str>>) -> Vec<Cow<'a, str>> {
        let mut cells: Vec<_> = all.by_ref().take(MAX_CELLS).collect();
        cells.extend(all.find(|cell| !cell.is_empty()));
        cells
    }
    let plain = |cell| Cow::from(number::unwrap(cell));
    let Some(delimiter) = delimiter else {
        return bounded(line.split([' ', '\t']).filter(|cell| !cell.trim().is_empty()).map(plain));
    };
    // Only a quoted cell can hide a delimiter.
    if line.split(delimiter).all(|cell| cell.matches('"').count() % 2 == 0) {
        return bounded(line.split(delimiter).map(plain));
    }
    let mut rest = Some(line);
    bounded(std::iter::from_fn(|| {
        let (cell, after) = next_csv_cell(rest?, delimiter);
        rest = after;
        Some(match cell {
            Cow::Borrowed(cell) => plain(cell),
            Cow::Owned(cell) => number::unwrap(&cell).to_owned().into(),
        })
    }))
}

/// The [`cells`] of a line that may be a sentence, whose spaces part words and not cells.
pub fn cells_of_text(line: &str) -> Vec<Cow<'_, str>> {
    cells(line, Some(delimiter_of(line).unwrap_or(',')))
}

/// The first cell, and what follows its delimiter. As in RFC 4180, a cell that starts with a quote
/// runs to the closing one, and two quotes within it stand for one.
fn next_csv_cell(line: &str, delimiter: char) -> (Cow<'_, str>, Option<&str>) {
    let (mut cell, mut rest) = (Cow::from(""), line);
    while let Some(inside) = rest.strip_prefix('"') {
        let (part, after) = inside.split_once('"').unwrap_or((inside, ""));
        cell += part;
        if after.starts_with('"') {
            cell += "\"";
        }
        rest = after;
    }
    let split = rest.split_once(delimiter);
    cell += split.map_or(rest, |(unquoted, _)| unquoted);
    (cell, split.map(|(_, after)| after))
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
