//! A table of residues, and how it is filled.

use super::cell::{CellReader, Findings};
use super::growth::make_room;
use super::number::Syntax;

pub const MAX_COLUMNS: usize = 1 << 16;
const MAX_VALUES: usize = 1 << 27;

const NO_ROOM: &str = "the table does not fit in memory; split it";

/// At least one row and one column. A value is the modulus's number of 64-bit words, lowest first.
pub struct Table {
    /// Both go row by row.
    pub(super) words: Vec<u64>,
    pub(super) lost: Vec<bool>,
    width: usize,
    last_line: usize,
    pub findings: Findings,
}

impl Table {
    /// A table to be filled in place.
    pub(super) fn zeros(
        syntax: &Syntax,
        [rows, width]: [usize; 2],
        last_line: usize,
    ) -> Result<Self, String> {
        let count = rows.saturating_mul(width);
        check_count(count)?;
        // Only `vec!` leaves fresh pages untouched, but it cannot report a failure.
        let len = count.saturating_mul(syntax.modulus_words().len());
        make_room(&mut Vec::<u64>::new(), len).map_err(|_| NO_ROOM)?;
        let (words, lost) = (vec![0; len], vec![false; count]);
        Ok(Self { words, lost, width, last_line, findings: Findings::default() })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn rows(&self) -> usize {
        self.lost.len() / self.width
    }

    /// The line of the file on which the last row ends.
    pub fn last_line(&self) -> usize {
        self.last_line
    }

    /// A column's values. A lost one is 0.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &[u64]> + Clone {
        self.words.chunks_exact(self.words.len() / self.lost.len()).skip(index).step_by(self.width)
    }

    /// Which of a column's values are lost.
    pub fn lost(&self, index: usize) -> Vec<bool> {
        self.lost.iter().skip(index).step_by(self.width).copied().collect()
    }

    /// The words of all values, row by row.
    pub fn into_words(self) -> Vec<u64> {
        self.words
    }
}

fn check_count(values: usize) -> Result<(), String> {
    if values > MAX_VALUES {
        return Err(format!(
            "the table has over {MAX_VALUES} values; split it, or use the library"
        ));
    }
    Ok(())
}

/// The values so far, row by row, of a table whose size is not known yet.
pub(super) struct TableBuilder<'a> {
    reader: CellReader<'a>,
    words: Vec<u64>,
    lost: Vec<bool>,
}

impl<'a> TableBuilder<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self { reader: CellReader::new(syntax), words: Vec::new(), lost: Vec::new() }
    }

    pub fn push(&mut self, cell: &str, column: usize) -> Result<(), String> {
        let (start, words) = (self.words.len(), self.reader.syntax.modulus_words().len());
        check_count(self.lost.len() + 1)?;
        make_room(&mut self.words, words).and(make_room(&mut self.lost, 1)).map_err(|_| NO_ROOM)?;
        self.words.resize(start + words, 0);
        self.lost.push(self.reader.read(cell, column, &mut self.words[start..])?);
        Ok(())
    }

    pub fn into_table(mut self, width: usize, last_line: usize) -> Table {
        self.words.shrink_to_fit();
        let Self { reader, words, lost } = self;
        Table { words, lost, width, last_line, findings: reader.findings }
    }
}
