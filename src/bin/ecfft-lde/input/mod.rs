//! From users' files to tables of integers below a modulus. It knows no field type.
//!
//! Every error and every note is a message for the user.

mod blob;
mod cell;
mod edit;
mod growth;
mod header;
mod index;
pub mod json;
mod lines;
mod list;
mod markdown;
mod number;
mod pairs;
mod printout;
mod remarks;
mod row;
mod table;
pub mod text;

use std::path::Path;

use num_bigint::BigUint;

pub use cell::Findings;
pub use number::Syntax;
pub use table::Table;

const MAX_TABLE_BYTES: u64 = 4 << 30;

/// Reads a file, or standard input for `None` or `-`. Whatever it skips is added to `notes`.
pub fn read_table(
    path: Option<&Path>,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<Table, String> {
    let text = text::read(path, MAX_TABLE_BYTES)?;
    header::note_doubtful_comments(&text, syntax, notes);
    let leading_words = if syntax.has_pairs() { pairs::leading_words(&text) } else { Vec::new() };
    let text = markdown::rewrite(text, syntax, notes)?;
    let text = printout::rewrite(text, syntax, notes)?;
    let table = if let Some(column) = blob::parse(&text, syntax, notes)? {
        column
    } else if let Some(first_line) = list::find(&text, syntax) {
        list::parse(text, first_line, syntax, notes)?
    } else {
        lines::parse(&remarks::without_remarks(text, syntax, notes)?, syntax, notes)?
    };
    // A header above a list or a fence is gone before the table's width is known.
    for (number, line) in &leading_words {
        pairs::check_points_come_first((*number, line.trim_start()), table.width(), false)?;
    }
    if table.rows() == 1 && table.width() > 1 && !syntax.has_pairs() {
        notes.push(format!(
            "the table is a single row, so it is read as {} columns of one value each; for one column, write a value a line, or a flat list in brackets",
            table.width()
        ));
    }
    Ok(table)
}

/// One value, written as a cell is.
pub fn read_number(text: &str, syntax: &Syntax) -> Result<BigUint, String> {
    let mut words = vec![0; syntax.modulus_words().len()];
    cell::CellReader::new(syntax).read(text.trim(), 0, &mut words)?;
    Ok(words.iter().rfold(BigUint::ZERO, |high, word| (high << 64) + word))
}
