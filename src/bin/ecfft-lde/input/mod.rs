//! From users' files to tables of integers below a modulus. It knows no field type.
//!
//! Every error and every note is a message for the user.

mod header;
mod index;
mod lines;
mod list;
mod number;
mod printout;
mod remarks;
mod row;
mod table;
pub mod text;

use std::path::Path;

pub use number::Syntax;
pub use table::Table;

const MAX_TABLE_BYTES: u64 = 4 << 30;

/// Reads a file, or standard input for `None` or `-`. Whatever it skips is added to `notes`.
pub fn read_table(
    path: Option<&Path>,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<Table, String> {
    let text = printout::rewrite(text::read(path, MAX_TABLE_BYTES)?, syntax, notes)?;
    let table = match list::find(&text, syntax) {
        Some(first_line) => list::parse(&text, first_line, syntax, notes)?,
        None => {
            let text = remarks::without_remarks(&text, syntax, notes).unwrap_or(text);
            lines::parse(&text, syntax, notes)?
        }
    };
    if table.rows() == 1 && table.width() > 1 {
        notes.push(format!(
            "the table is a single row, so it is read as {} columns of one value each; for one column, write a value a line, or a flat list in brackets",
            table.width()
        ));
    }
    Ok(table)
}
