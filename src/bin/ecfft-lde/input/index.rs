//! Finding the column of row labels that pandas and R write before a dataframe's data.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::header::filled_lines;
use super::number::{Syntax, is_decimal, without_exponent};
use super::row::{cells, delimiter_of, is_row, is_value};

/// What pandas, Polars and R call an index that has become a column.
const NAMES: [&str; 5] = ["Unnamed: 0", "index", "row_nr", "...1", "rowname"];

/// Where a table with an index starts.
#[derive(Clone, Copy)]
pub struct Indexed {
    pub header_line: usize,
    pub first_row_line: usize,
}

/// Looks for a header that shows the first column below it to be an index.
pub fn find(text: &str, syntax: &Syntax) -> Option<Indexed> {
    let has_value =
        |line| cells(line, delimiter_of(line)).iter().any(|cell| is_value(cell, syntax));
    let mut lines = filled_lines(text);
    let mut header = lines.next()?;
    loop {
        // A line of units, or the index's name, may stand between the two.
        let mut rows = lines.clone().peekable();
        rows.next_if(|&(_, line)| !has_value(line));
        let first_row_line = rows.peek()?.0;
        if heads_index(header.1, rows.map(|(_, row)| row), syntax) {
            return Some(Indexed { header_line: header.0, first_row_line });
        } else if is_row(header.1, syntax) {
            return None;
        }
        header = lines.next()?;
    }
}

/// Whether a header is indented and one name short, as that of a printed dataframe is.
pub fn leaves_first_column_unnamed(line: &str, width: usize) -> bool {
    line.starts_with(' ') && delimiter_of(line).is_none() && cells(line, None).len() + 1 == width
}

fn heads_index<'a>(
    header: &str,
    rows: impl Iterator<Item = &'a str> + Clone,
    syntax: &Syntax,
) -> bool {
    let Some(first_line) = rows.clone().next() else { return false };
    let delimiter = delimiter_of(first_line);
    let (names, first) = (cells(header, delimiter), cells(first_line, delimiter));
    let width = first.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
    if width == 0 || !first[1..=width].iter().all(|cell| is_value(cell, syntax)) {
        return false;
    }
    // A printed table, and R's `write.table`, have no cell at all above the index.
    let is_short = names.len() + 1 == first.len();
    let has_labels =
        names.len() == first.len() && (names[0].is_empty() || NAMES.contains(&&*names[0]));
    if !is_short && !has_labels {
        return false;
    }
    // With pairs, the labels are the points if nothing else can be, or if they are named and, as
    // the numbers of shares do, start past 0.
    if syntax.has_pairs() && (width == 1 || (has_labels && !names[0].is_empty() && first[0] != "0"))
    {
        return false;
    }
    let data_names = &names[usize::from(has_labels)..][..width];
    // pandas numbers the columns that have no names.
    let is_numbered = data_names.iter().enumerate().all(|(index, name)| *name == index.to_string());
    if data_names.iter().any(|name| name.is_empty())
        || (is_row(header, syntax) && !is_numbered && !syntax.has_bare_hex())
    {
        return false;
    }
    let labels = rows.map(|row| {
        cells(row, delimiter)
            .first()
            .map(|label| without_exponent(label).unwrap_or(label.to_string()))
            .unwrap_or_default()
    });
    let counts_from =
        |start: usize| labels.clone().zip(start..).all(|(label, row)| label == row.to_string());
    let counts = || counts_from(0) || (!is_numbered && counts_from(1));
    if is_short {
        // A title over a table that counts its own rows is neither indented nor quoted.
        let is_set_off =
            header.starts_with([' ', '"']) || (width > 1 && delimiter.is_some() && !is_numbered);
        return is_set_off && counts();
    } else if !names[0].is_empty() || is_row(header, syntax) {
        return counts();
    }
    // Sorting and filtering leave any labels, but those are distinct, and no field elements.
    let is_label = |label: String| match syntax.is_integer(&label) {
        true => is_decimal(&label) && label.len() < 10,
        false => !label.is_empty(),
    };
    labels.clone().all(is_label) && are_distinct(labels)
}

/// A set of the labels themselves would take more memory than the table. So only those whose hashes
/// repeat are compared.
fn are_distinct(labels: impl Iterator<Item = String> + Clone) -> bool {
    let hasher = RandomState::new();
    let mut hashes: Vec<_> = labels.clone().map(|label| hasher.hash_one(label)).collect();
    hashes.sort_unstable();
    hashes.windows(2).filter(|pair| pair[0] == pair[1]).all(|pair| {
        let mut seen = HashSet::new();
        labels
            .clone()
            .filter(|label| hasher.hash_one(label) == pair[0])
            .all(|label| seen.insert(label))
    })
}
