//! Printing tables.

use std::io::{self, BufWriter, StdoutLock, Write};

use ecfft_lde::dynamic::{BigUint, Column};

pub struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    hex: bool,
}

impl Output {
    pub fn new(hex: bool) -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, io::stdout().lock()), hex }
    }

    pub fn format(&self, value: &BigUint) -> String {
        if self.hex { format!("{value:#x}") } else { value.to_string() }
    }

    pub fn row(&mut self, values: impl IntoIterator<Item = BigUint>) -> io::Result<()> {
        let cells: Vec<_> = values.into_iter().map(|value| self.format(&value)).collect();
        self.line(&cells.join(","))
    }

    /// One or more equally long columns, side by side.
    pub fn table(&mut self, columns: &[Column]) -> io::Result<()> {
        (0..columns[0].len())
            .try_for_each(|row| self.row(columns.iter().filter_map(|column| column.get(row))))
    }

    pub fn line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.writer, "{line}")
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
