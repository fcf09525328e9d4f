//! Reading a table, and checking that its shape suits the command.

use std::collections::HashSet;
use std::path::Path;

use ecfft_lde::dynamic::{BigUint, Column, Field};

use super::Result;
use crate::arguments::{Arguments, Input};
use crate::input::{self, Syntax, Table};

pub struct Tables<'a> {
    field: Field,
    syntax: Syntax,
    notes: &'a mut Vec<String>,
}

impl<'a> Tables<'a> {
    pub fn new(arguments: &Arguments, field: &Field, notes: &'a mut Vec<String>) -> Self {
        let (modulus, bare_hex) = (field.modulus().clone(), arguments.input_hex);
        Self {
            field: field.clone(),
            syntax: Syntax { modulus, bare_hex, allow_lost: false },
            notes,
        }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// A flag's value, read as a cell is.
    pub fn number(&self, flag: &str, text: &str) -> Result<BigUint> {
        let value = self.syntax.parse(text.trim()).map_err(|error| format!("{flag}: {error}"))?;
        Ok(value.ok_or(format!("{flag} needs a number"))?)
    }

    fn table(&mut self, input: &Input) -> Result<Table> {
        Ok(input::read_table(input.file.as_deref(), &self.syntax, self.notes)?)
    }

    fn columns(&self, table: Table) -> Result<Vec<Column>> {
        let column = |index| column_of(&self.field, table.rows(), table.column(index));
        (0..table.width()).map(column).collect()
    }

    /// Any number of rows.
    pub fn read(&mut self, input: &Input) -> Result<Vec<Column>> {
        self.table(input).and_then(|table| self.columns(table))
    }

    /// A row for each point of a domain.
    pub fn read_values(&mut self, input: &Input) -> Result<Vec<Column>> {
        self.table(input).and_then(fills_domain).and_then(|table| self.columns(table))
    }

    /// The one column of a file of points. Its errors and notes name the file.
    pub fn read_points(&mut self, file: &Path) -> Result<Column> {
        let (place, mut notes) = (format!("--points {}", file.display()), Vec::new());
        let table = input::read_table(Some(file), &self.syntax, &mut notes);
        self.notes.extend(notes.iter().map(|note| format!("{place}: {note}")));
        let table = table.map_err(|error| format!("{place}: {error}"))?;
        if table.width() > 1 {
            return Err(
                format!("{place} has {} columns; write one point a line", table.width()).into()
            );
        }
        column_of(&self.field, table.rows(), table.column(0))
    }

    /// As [`read_values`](Self::read_values), with a note if the table may be pairs `x,y`.
    pub fn read_for_interpolation(&mut self, input: &Input) -> Result<Vec<Column>> {
        let table = self.table(input)?;
        // People choose small points, and no point twice.
        let is_small = |x: &[u64]| x[0] < 1 << 16 && x[1..].iter().all(|&word| word == 0);
        let mut seen = HashSet::new();
        let has_points = table.column(0).all(|x| is_small(x) && seen.insert(x[0]));
        if table.width() == 2 && table.rows() > 1 && has_points {
            self.notes.push(
                "the two columns are read as two polynomials' values at the curve's points (see `points`), not as pairs x,y; for your own points, pass --points".into(),
            );
        }
        self.columns(fills_domain(table)?)
    }

    /// A codeword in which values may be lost, of `size` rows if that is given.
    pub fn read_received(&mut self, input: &Input, size: Option<usize>) -> Result<Table> {
        self.syntax.allow_lost = true;
        let table = self.table(input)?;
        let Some(size) = size.filter(|&size| size != table.rows()) else { return Ok(table) };
        Err(format!("{}, but --size is {size}; write ? for each lost row", ends_after(&table))
            .into())
    }
}

/// A column of a table's `rows` values.
pub fn column_of<'a>(
    field: &Field,
    rows: usize,
    values: impl Iterator<Item = &'a [u64]>,
) -> Result<Column> {
    let mut words = Vec::new();
    words
        .try_reserve_exact(rows * field.words())
        .map_err(|_| "the table does not fit in memory; split it")?;
    values.for_each(|value| words.extend_from_slice(value));
    Ok(Column::from_words(field, words)?)
}

fn ends_after(table: &Table) -> String {
    format!("line {}: the table ends after {} rows", table.last_line(), table.rows())
}

fn fills_domain(table: Table) -> Result<Table> {
    if table.rows().is_power_of_two() {
        return Ok(table);
    }
    let (below, above) = (1usize << table.rows().ilog2(), table.rows().next_power_of_two());
    Err(format!("{}; it needs a power of two, such as {below} or {above}", ends_after(&table))
        .into())
}
