//! A file with one key or signature a line.

use super::columns::{Columns, Form};
use super::line;

/// Finds the data among headers, comments and other columns.
pub struct Records {
    parts: &'static [&'static [Form]],
    columns: Option<Columns>,
    has_data: bool,
    /// What was skipped.
    pub notes: Vec<String>,
}

impl Records {
    pub fn new(parts: &'static [&'static [Form]]) -> Self {
        Self { parts, columns: None, has_data: false, notes: Vec::new() }
    }

    /// The line's data, or `None` if it has none.
    pub fn data(&mut self, number: usize, text: &str) -> Option<String> {
        let cells = line::cells(text);
        if cells.is_empty() {
            return None;
        }
        let named = line::is_header(&cells).then(|| Columns::from_header(text, self.parts));
        match named {
            // Files that were joined repeat their header.
            Some(columns) if !self.has_data || columns.is_some() => {
                self.notes.push(format!("line {number} is skipped as a header"));
                let skipped = columns.iter().flat_map(Columns::skipped);
                self.notes.extend(skipped.map(|name| format!("the column {name:?} is skipped")));
                self.columns = columns.or(self.columns.take());
                None
            }
            _ => {
                self.has_data = true;
                Some(self.columns.as_ref().map_or(text.into(), |columns| columns.pick(text)))
            }
        }
    }
}
