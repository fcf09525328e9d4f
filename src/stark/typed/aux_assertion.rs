//! Assertions whose values are expressions in the verifier's randomness.

/// Cells of the auxiliary segment with known values, for
/// [`Air::evaluate_aux_assertions`](crate::stark::Air::evaluate_aux_assertions).
///
/// Columns count from 0 within that segment. A stride is a power of two above the first row. An
/// assertion that does not fit the trace makes proving and verifying fail with
/// [`InvalidAir`](crate::stark::StarkError::InvalidAir).
#[derive(Clone, Debug)]
pub struct AuxAssertion<E> {
    pub(crate) column: usize,
    pub(crate) first_row: usize,
    pub(crate) rows: AssertedRows,
    pub(crate) values: Vec<E>,
}

/// The rows of an assertion, from its first one on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AssertedRows {
    Single,
    Periodic { stride: usize },
    Sequence { stride: usize },
}

impl<E> AuxAssertion<E> {
    /// One cell has `value`.
    pub fn single(column: usize, row: usize, value: E) -> Self {
        Self { column, first_row: row, rows: AssertedRows::Single, values: vec![value] }
    }

    /// Every row `first_row + stride·j` has `value`.
    pub fn periodic(column: usize, first_row: usize, stride: usize, value: E) -> Self {
        Self { column, first_row, rows: AssertedRows::Periodic { stride }, values: vec![value] }
    }

    /// Row `first_row + stride·j` has `values[j]`, to the end of the trace.
    pub fn sequence(column: usize, first_row: usize, stride: usize, values: Vec<E>) -> Self {
        Self { column, first_row, rows: AssertedRows::Sequence { stride }, values }
    }
}
