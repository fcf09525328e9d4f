//! Reading a table, and checking that its shape suits the command.

use std::collections::HashSet;

use num_bigint::BigUint;

use crate::arguments::{Arguments, Input};
use crate::input::{self, Syntax, Table};

pub struct Tables<'a> {
    syntax: Syntax,
    notes: &'a mut Vec<String>,
}

impl<'a> Tables<'a> {
    pub fn new(arguments: &Arguments, modulus: BigUint, notes: &'a mut Vec<String>) -> Self {
        Self { syntax: Syntax { modulus, bare_hex: arguments.input_hex, allow_lost: false }, notes }
    }

    /// Any number of rows.
    pub fn read(&mut self, input: &Input) -> Result<Table, String> {
        input::read_table(input.file.as_deref(), &self.syntax, self.notes)
    }

    /// A row for each point of a domain.
    pub fn read_values(&mut self, input: &Input) -> Result<Table, String> {
        self.read(input).and_then(fills_domain)
    }

    /// As [`read_values`](Self::read_values), with a note if the table may be pairs `x,y`.
    pub fn read_for_interpolation(&mut self, input: &Input) -> Result<Table, String> {
        let table = self.read(input)?;
        // People choose small points, and no point twice.
        let is_small = |x: &[u64]| x[0] < 1 << 16 && x[1..].iter().all(|&word| word == 0);
        let mut seen = HashSet::new();
        let has_points = table.column(0).all(|x| is_small(x) && seen.insert(x[0]));
        if table.width() == 2 && table.rows() > 1 && has_points {
            self.notes.push(
                "the two columns are read as two polynomials' values at the curve's points (see `points`), not as pairs x,y".into(),
            );
        }
        fills_domain(table)
    }

    /// A codeword of `size` rows, in which values may be lost.
    pub fn read_received(&mut self, input: &Input, size: usize) -> Result<Table, String> {
        self.syntax.allow_lost = true;
        let table = self.read(input)?;
        if table.rows() == size {
            return Ok(table);
        }
        Err(format!("{}, but --size is {size}; write ? for each lost row", ends_after(&table)))
    }
}

fn ends_after(table: &Table) -> String {
    format!("line {}: the table ends after {} rows", table.last_line(), table.rows())
}

fn fills_domain(table: Table) -> Result<Table, String> {
    if table.rows().is_power_of_two() {
        return Ok(table);
    }
    let (below, above) = (1usize << table.rows().ilog2(), table.rows().next_power_of_two());
    Err(format!("{}; it needs a power of two, such as {below} or {above}", ends_after(&table)))
}
