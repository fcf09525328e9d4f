//! A file with one key or signature a line.

use std::borrow::Cow;

use super::columns::{Columns, Form};
use super::line;

/// A file of nothing but headers must not fill the memory, or the screen, with notes.
const MAX_NOTES: usize = 1000;

/// Finds the data among headers, comments and other columns.
pub struct Records {
    parts: &'static [&'static [Form]],
    columns: Option<Columns>,
    has_data: bool,
    notes: Vec<String>,
    notes_left_out: usize,
}

impl Records {
    pub fn new(parts: &'static [&'static [Form]]) -> Self {
        Self { parts, columns: None, has_data: false, notes: Vec::new(), notes_left_out: 0 }
    }

    /// The line's data, or `None` if it has none.
    pub fn data<'a>(&mut self, number: usize, text: &'a str) -> Option<Cow<'a, str>> {
        if line::is_fence(text) {
            return None;
        } else if line::cells(text).next().is_none() {
            // It may be a member who was commented out, or one whose name starts with `#`.
            if line::may_hold_key(text) {
                self.note(format!("line {number} may hold a key, but is skipped as a # comment"));
            }
            return None;
        }
        match line::is_header(text).then(|| Columns::from_header(text, self.parts)) {
            // Files that were joined repeat their header.
            Some(columns) if !self.has_data || columns.is_some() => {
                self.note(format!("line {number} is skipped as a header"));
                for name in columns.iter().flat_map(Columns::skipped) {
                    self.note(format!("the column {name:?} is skipped"));
                }
                self.columns = columns.or(self.columns.take());
                None
            }
            _ => {
                self.has_data = true;
                if self.columns.as_ref().is_some_and(|columns| columns.skips_unnamed_key(text)) {
                    self.note(format!(
                        "line {number} may hold a key in a column without a name, which is skipped"
                    ));
                }
                Some(self.columns.as_ref().map_or(text.into(), |columns| columns.pick(text).into()))
            }
        }
    }

    /// Records that something was skipped.
    pub fn note(&mut self, note: String) {
        if self.notes.len() < MAX_NOTES {
            self.notes.push(note);
        } else {
            self.notes_left_out += 1;
        }
    }

    pub fn into_notes(mut self) -> Vec<String> {
        if self.notes_left_out > 0 {
            self.notes.push(format!("{} more lines or columns are skipped", self.notes_left_out));
        }
        self.notes
    }
}
