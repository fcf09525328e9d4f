//! Dropping the named columns that hold only words, such as a spreadsheet's remarks.

use super::header::{filled_lines, numbered_lines, resembles_number};
use super::number::{Syntax, is_hex, quote};
use super::row::{cells, delimiter_of, is_value};

/// The text without such columns, if it has any. Every line keeps its number.
pub fn without_remarks(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Option<String> {
    let has_value =
        |line| cells(line, delimiter_of(line)).iter().any(|cell| is_value(cell, syntax));
    let (first_line, first) = filled_lines(text).find(|&(_, line)| has_value(line))?;
    let delimiter = delimiter_of(first)?;
    let split = |line| cells(line, Some(delimiter));
    let first = split(first);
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
    let mut kept = String::new();
    for (number, line) in numbered_lines(text) {
        let row = split(line);
        if number < header_line || row.len() != names.len() {
            kept.push_str(line);
        } else {
            let row =
                row.iter().enumerate().filter(|(index, _)| remarks.binary_search(index).is_err());
            let row: Vec<_> = row.map(|(_, cell)| format!("\"{cell}\"")).collect();
            kept.push_str(&row.join(&delimiter.to_string()));
        }
        kept.push('\n');
    }
    Some(kept)
}
