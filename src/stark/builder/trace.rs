//! The cells that the prover fills.

use core::fmt;
use core::ops::Range;

use num_bigint::BigUint;

use super::expression::Column;
use super::value::Value;
use crate::Error;
use crate::field::{Field, integer_of};
use crate::memory::{ensure_room, filled};
use crate::stark::StarkError;

/// The prover's columns of one AIR, on its rows. [`ProvingKey::new_trace`](super::ProvingKey::new_trace)
/// gives one full of zeros.
#[derive(Clone)]
pub struct Trace {
    pub(super) modulus: Vec<u64>,
    pub(super) columns: Vec<Column>,
    rows: usize,
    /// One column after another.
    pub(super) words: Vec<u64>,
}

impl Trace {
    pub(super) fn zeros(field: &Field, columns: &[Column], rows: usize) -> Result<Self, Error> {
        ensure_room(field.bytes(rows) * columns.len() as u128)?;
        let words = field.zeros(rows.saturating_mul(columns.len()))?.into_vec();
        Ok(Self {
            modulus: field.characteristic().to_u64_digits(),
            columns: columns.to_vec(),
            rows,
            words,
        })
    }

    /// The rows of the computation.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The words of a run of cells.
    fn locate(&self, column: Column, rows: Range<usize>) -> Result<Range<usize>, StarkError> {
        let cause = if self.columns.get(column.index) != Some(&column) {
            format!(
                "`{column}` is fixed, or another AIR's; set only what `AirBuilder::column` gave"
            )
        } else if rows.start >= self.rows {
            format!("`{column}` has no row {}; it has {} rows", rows.start, self.rows)
        } else {
            let word = |row| (column.index * self.rows + row) * self.modulus.len();
            return Ok(word(rows.start)..word(rows.end));
        };
        Err(StarkError::InvalidInput(cause))
    }

    /// One cell's integer.
    ///
    /// # Errors
    /// [`StarkError::InvalidInput`] if there is no such cell.
    pub fn get(&self, column: Column, row: usize) -> Result<BigUint, StarkError> {
        Ok(integer_of(&self.words[self.locate(column, row..row.saturating_add(1))?]))
    }

    /// Sets one cell.
    ///
    /// # Errors
    /// [`StarkError::InvalidInput`] if there is no such cell, or the value is no element of the field.
    pub fn set(
        &mut self,
        column: Column,
        row: usize,
        value: impl Into<Value>,
    ) -> Result<(), StarkError> {
        let cell = self.locate(column, row..row.saturating_add(1))?;
        value.into().write(&self.modulus, &mut self.words[cell]).map_err(bad_value(column, row))
    }

    /// Sets a whole column, to exactly one value a row.
    ///
    /// # Errors
    /// As for [`set`](Self::set), or if the values are more or fewer. The column is then as it was.
    pub fn fill(
        &mut self,
        column: Column,
        values: impl IntoIterator<Item: Into<Value>>,
    ) -> Result<(), StarkError> {
        let (cells, mut values) = (self.locate(column, 0..self.rows)?, values.into_iter());
        let miscount = |given: String| {
            let rows = self.rows;
            StarkError::InvalidInput(format!(
                "`{column}` has {rows} rows, but got {given} values; give one a row"
            ))
        };
        let mut words = filled(cells.len(), 0)?;
        for (row, cell) in words.chunks_mut(self.modulus.len()).enumerate() {
            let value = values.next().ok_or_else(|| miscount(row.to_string()))?;
            value.into().write(&self.modulus, cell).map_err(bad_value(column, row))?;
        }
        if values.next().is_some() {
            return Err(miscount("more".into()));
        }
        self.words[cells].copy_from_slice(&words);
        Ok(())
    }
}

fn bad_value(column: Column, row: usize) -> impl Fn(String) -> StarkError {
    move |cause| StarkError::InvalidInput(format!("`{column}` on row {row}: {cause}"))
}

/// It leaves out the cells, which may be secret.
impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("columns", &self.columns.len())
            .field("rows", &self.rows)
            .finish()
    }
}
