//! What a file held.

/// What a file held, in its order, and what was skipped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing<T> {
    items: Vec<T>,
    /// One for each item of a text, and none for a binary file.
    lines: Vec<usize>,
    notes: Vec<String>,
}

impl<T> Listing<T> {
    pub(super) fn of_text(found: Vec<(usize, T)>, notes: Vec<String>) -> Self {
        let (lines, items) = found.into_iter().unzip();
        Self { items, lines, notes }
    }

    pub(super) fn of_binary(items: Vec<T>) -> Self {
        Self { items, lines: Vec::new(), notes: Vec::new() }
    }

    /// The keys or entries.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The keys or entries, without the rest.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// The line, counted from 1, on which the item with this index starts; for a key in a JSON set,
    /// the set's first line. `None` if the file is binary, or there is no such item.
    pub fn line(&self, index: usize) -> Option<usize> {
        self.lines.get(index).copied()
    }

    /// A sentence for each header and column that was skipped. Show them to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
