//! Dropping the named columns that hold only words, such as a spreadsheet's remarks.

use super::edit::{Edit, edit_lines};
use super::header::{filled_lines, resembles_number, strip_comment};
use super::number::{Syntax, is_hex, quote};
use super::row::{MAX_CELLS, cells, delimiter_of, is_value};

/// The columns to drop, in a table of `cell_count` cells a row.
struct Remarks {
    header_line: usize,
    delimiter: char,
    cell_count: usize,
    columns: Vec<usize>,
}

/// The text without such columns. Every line keeps its number.
pub fn without_remarks(
    text: String,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    let Some(remarks) = find(&text, syntax, notes) else { return Ok(text) };
    edit_lines(text, &mut |number, line| {
        let line = strip_comment(line);
        let row = cells(line, Some(remarks.delimiter));
        if number < remarks.header_line || row.len() != remarks.cell_count {
            return Ok(Edit::line(line));
        }
        let mut kept = String::new();
        for (index, cell) in row.iter().enumerate() {
            if remarks.columns.binary_search(&index).is_err() {
                kept.extend(["\"", cell, "\""]);
                kept.push(remarks.delimiter);
            }
        }
        kept.pop();
        Ok(Edit::line(kept))
    })
}

fn find(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Option<Remarks> {
    let has_value =
        |line| cells(line, delimiter_of(line)).iter().any(|cell| is_value(cell, syntax));
    let (first_line, first) = filled_lines(text).find(|&(_, line)| has_value(line))?;
    let delimiter = delimiter_of(first)?;
    let split = |line| cells(line, Some(delimiter));
    // A row that is too wide must stay so, to be refused.
    let first = Some(split(first)).filter(|row| row.len() <= MAX_CELLS)?;
    let (header_line, names) = (filled_lines(text).take_while(|&(number, _)| number < first_line))
        .map(|(number, line)| (number, split(line)))
        .find(|(_, names)| names.len() == first.len())?;

    let is_words = |cell: &str| !resembles_number(cell) && !is_hex(cell) && !is_value(cell, syntax);
    let mut remarks: Vec<_> =
        (0..names.len()).filter(|&i| !names[i].is_empty() && is_words(&first[i])).collect();
    for (_, line) in filled_lines(text).skip_while(|&(number, _)| number < first_line) {
        if remarks.is_empty() {
            break;
        }
        let row = split(line);
        remarks.retain(|&index| row.len() == names.len() && is_words(&row[index]));
    }
    if remarks.is_empty() {
        return None;
    }
    notes.extend(remarks.iter().map(|&index| {
        format!(
            "column {}, {}, is skipped, since it holds no numbers",
            index + 1,
            quote(&names[index])
        )
    }));
    Some(Remarks { header_line, delimiter, cell_count: names.len(), columns: remarks })
}
