//! Reading a table, and checking that its shape suits the command.

use std::collections::HashSet;
use std::path::Path;

use ecfft_lde::dynamic::{BigUint, Column, Field};

use super::Result;
use crate::arguments::{Arguments, Input};
use crate::input::{self, Findings, Syntax, Table};
use crate::notation::Notation;

pub struct Tables<'a> {
    field: Field,
    syntax: Syntax,
    notes: &'a mut Vec<String>,
    /// The bytes of each value that was read under `--bytes`.
    byte_width: Option<usize>,
}

impl<'a> Tables<'a> {
    pub fn new(arguments: &Arguments, field: &Field, notes: &'a mut Vec<String>) -> Self {
        let notation = Notation::of_flags(arguments.bytes, arguments.input_hex);
        let syntax = Syntax::new(field.modulus(), notation, arguments.decimal_points);
        Self { field: field.clone(), syntax, notes, byte_width: None }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn byte_width(&self) -> Option<usize> {
        self.byte_width
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// A flag's value, read as a cell is.
    pub fn number(&self, flag: &str, text: &str) -> Result<BigUint> {
        Ok(input::read_number(text, &self.syntax).map_err(|error| format!("{flag}: {error}"))?)
    }

    fn table(&mut self, input: &Input) -> Result<Table> {
        let table = input::read_table(input.file.as_deref(), &self.syntax, self.notes)?;
        self.byte_width = table.findings.value_bytes;
        Ok(table)
    }

    fn columns(&self, table: Table) -> Result<Vec<Column>> {
        if table.width() == 1 {
            return Ok(vec![Column::from_words(&self.field, table.into_words())?]);
        }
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
        let mut syntax = self.syntax.clone();
        syntax.point_columns = Syntax::ALL_COLUMNS;
        let table = input::read_table(Some(file), &syntax, &mut notes);
        self.notes.extend(notes.iter().map(|note| format!("{place}: {note}")));
        let table = table.map_err(|error| format!("{place}: {error}"))?;
        if table.width() > 1 {
            return Err(
                format!("{place} has {} columns; write one point a line", table.width()).into()
            );
        }
        self.note_points(&place, &table.findings);
        Ok(self.columns(table)?.remove(0))
    }

    /// The points in the first column, and the other columns.
    pub fn read_pairs(&mut self, input: &Input) -> Result<(Column, Vec<Column>)> {
        self.syntax.point_columns = 1;
        let table = self.table(input)?;
        if table.width() == 1 {
            return Err("--pairs needs a point and then a value in each row, but the table has one column; write x,y on each line".into());
        }
        self.note_points("--pairs", &table.findings);
        let mut columns = self.columns(table)?;
        Ok((columns.remove(0), columns))
    }

    fn note_points(&mut self, place: &str, findings: &Findings) {
        if findings.points_may_be_decimal() {
            self.note(format!(
                "{place}: the points are read as hex, as the values are; if they are decimal, pass --decimal-points"
            ));
        }
        if findings.has_reduced_point {
            self.note(format!("{place}: points past the prime are taken modulo it"));
        }
    }

    /// Values at the user's points or else at a domain's, with a note if the table may be pairs `x,y`.
    pub fn read_for_interpolation(
        &mut self,
        input: &Input,
        has_points: bool,
    ) -> Result<Vec<Column>> {
        let table = self.table(input)?;
        if may_start_with_points(&table, self.syntax.modulus_words()) {
            let points = if has_points { "--points" } else { "the curve's points (see `points`)" };
            let remedy = if has_points { " in place of --points" } else { "" };
            self.note(format!(
                "each column is read as a polynomial's values at {points}, not as pairs x,y; if the first column holds the points, pass --pairs{remedy}"
            ));
        }
        self.columns(if has_points { table } else { fills_domain(table)? })
    }

    /// A codeword in which values may be lost, of `size` rows if that is given.
    pub fn read_received(
        &mut self,
        input: &Input,
        size: Option<usize>,
        has_points: bool,
    ) -> Result<Table> {
        self.syntax.allow_lost = true;
        let table = self.table(input)?;
        if has_points && may_start_with_points(&table, self.syntax.modulus_words()) {
            self.note("each column is read as a codeword, not as pairs x,y; if the first column holds the points, move it to --points".into());
        }
        let Some(size) = size.filter(|&size| size != table.rows()) else { return Ok(table) };
        Err(format!("{}, but --size is {size}; write ? for each lost row", ends_after(&table))
            .into())
    }
}

/// People choose small points, of either sign, and no point twice. Beside several columns, that alone
/// is too often chance, so there the points must also increase.
fn may_start_with_points(table: &Table, modulus: &[u64]) -> bool {
    // The wider the prime, the less often a value is this small by chance.
    let bound = if modulus.len() > 1 || modulus[0] >> 48 > 0 { 1 << 32 } else { 1 << 16 };
    let small = |x: &[u64]| {
        let positive =
            (x[0] < bound && x[1..].iter().all(|&word| word == 0)).then_some(x[0].into());
        let below_modulus = i128::from(x[0]) - i128::from(modulus[0]);
        positive
            .or((x[1..] == modulus[1..] && -below_modulus < bound.into()).then_some(below_modulus))
    };
    let mut seen = HashSet::new();
    table.width() > 1
        && table.rows() > 1
        && table.column(0).all(|x| small(x).is_some_and(|point| seen.insert(point)))
        && (table.width() == 2 || table.column(0).map(small).is_sorted())
}

/// A column of a table's `rows` values.
pub fn column_of<'a>(
    field: &Field,
    rows: usize,
    values: impl Iterator<Item = &'a [u64]>,
) -> Result<Column> {
    let mut words = Column::zeros(field, rows)?.into_words();
    words
        .chunks_exact_mut(field.words())
        .zip(values)
        .for_each(|(own, value)| own.copy_from_slice(value));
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
