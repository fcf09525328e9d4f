//! A table of residues, and how it is filled.

use num_bigint::BigUint;

use super::number::Syntax;

pub const MAX_COLUMNS: usize = 1 << 16;
const MAX_VALUES: usize = 1 << 27;

/// At least one row and one column. A value is the modulus's number of 64-bit words, lowest first.
pub struct Table {
    cells: Cells,
    width: usize,
    last_line: usize,
}

impl Table {
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn rows(&self) -> usize {
        self.cells.len() / self.width
    }

    /// The line of the file on which the last row ends.
    pub fn last_line(&self) -> usize {
        self.last_line
    }

    /// A column's values. A lost one is 0.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &[u64]> {
        self.cells.words.chunks_exact(self.cells.words_per_value).skip(index).step_by(self.width)
    }

    /// Which of a column's values are lost.
    pub fn lost(&self, index: usize) -> Vec<bool> {
        self.cells.lost.iter().skip(index).step_by(self.width).copied().collect()
    }
}

/// The values so far, row by row.
pub(super) struct Cells {
    words_per_value: usize,
    words: Vec<u64>,
    lost: Vec<bool>,
}

impl Cells {
    pub fn new(syntax: &Syntax) -> Self {
        let words_per_value = syntax.modulus.bits().div_ceil(64) as usize;
        Self { words_per_value, words: Vec::new(), lost: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.lost.len()
    }

    pub fn reserve(&mut self, values: usize) -> Result<(), String> {
        if self.len().saturating_add(values) > MAX_VALUES {
            return Err(format!(
                "the table has over {MAX_VALUES} values; split it, or use the library"
            ));
        }
        let reserved = self.words.try_reserve(values * self.words_per_value);
        reserved
            .and(self.lost.try_reserve(values))
            .map_err(|_| "the table does not fit in memory; split it".into())
    }

    /// `None` is a lost value.
    pub fn push(&mut self, value: Option<BigUint>) -> Result<(), String> {
        self.reserve(1)?;
        self.lost.push(value.is_none());
        self.words.extend(value.iter().flat_map(BigUint::iter_u64_digits));
        self.words.resize(self.len() * self.words_per_value, 0);
        Ok(())
    }

    pub fn into_table(self, width: usize, last_line: usize) -> Table {
        Table { cells: self, width, last_line }
    }
}
