//! A Reed–Solomon code.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, ReedSolomon};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::columns::{Input, Object, Table, row_major};
use crate::field::Field;
use crate::room::check_room_for_columns;
use crate::work::run_sized;

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct Code(ReedSolomon);

impl Code {
    /// The words of this many codewords.
    fn words(&self, codewords: usize) -> usize {
        self.0.size().saturating_mul(self.0.field().words()).saturating_mul(codewords)
    }

    /// The positions that are not lost, and each column's values there. `is_lost` has a byte for
    /// each position.
    fn survivors(
        &self,
        received: &[Input],
        is_lost: &[u8],
    ) -> Result<(Vec<usize>, Vec<Column>), Error> {
        let (field, expected) = (self.0.field(), self.0.size());
        if let Some(column) = received.iter().find(|column| column.len() != expected) {
            return Err(Error::LengthMismatch { expected, actual: column.len() });
        }
        let mut survivors = Vec::new();
        let refusal = Error::OutOfMemory { bytes: expected as u128 * size_of::<usize>() as u128 };
        survivors.try_reserve_exact(expected).map_err(|_| refusal)?;
        survivors.extend((0..expected).filter(|&row| is_lost[row] == 0));
        // The library may rebuild each whole codeword beside its survivors.
        check_room_for_columns(field, received.len(), survivors.len() + expected)?;
        let select = |column: &Input| {
            let mut words = Column::zeros(field, survivors.len())?.into_words();
            for (value, row) in words.chunks_exact_mut(field.words()).zip(&survivors) {
                value.copy_from_slice(&column.words()[row * field.words()..][..field.words()]);
            }
            Column::from_words(field, words)
        };
        let columns = received.iter().map(select).collect::<Result<_, _>>()?;
        Ok((survivors, columns))
    }
}

/// Results are stored row by row.
#[pymethods]
impl Code {
    #[new]
    fn new(
        py: Python,
        field: &Field,
        size: usize,
        message_size: usize,
        points: Option<Table>,
    ) -> PyResult<Self> {
        let points = points.as_ref().map(|points| points.column(&field.inner)).transpose()?;
        let words = match points {
            Some(_) => size.saturating_mul(field.inner.words()),
            None => field.size_on_curve(size),
        };
        let code = run_sized(py, words, |interruption| match &points {
            Some(points) => ReedSolomon::on_points(points, message_size),
            // Bad sizes must not wait for a curve's search.
            None if !(1..=size).contains(&message_size) => {
                Err(Error::InvalidCode { message_size, size })
            }
            None => {
                field.check_size(size)?;
                ReedSolomon::with_curve(field.curve(interruption)?, message_size, size)
            }
        });
        code.map(Self)
    }

    fn encode<'py>(&self, py: Python<'py>, message: Table<'py>) -> PyResult<Object<'py>> {
        let (field, size) = (self.0.field(), self.0.size());
        let columns = message.columns(field)?;
        let codewords = run_sized(py, self.words(columns.len()), |_| {
            check_room_for_columns(field, columns.len(), size)?;
            row_major(field, size, self.0.encode_columns(&columns)?.into_iter().map(Ok))
        });
        message.alike(field, codewords?)
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        received: Table<'py>,
        is_lost: &[u8],
    ) -> PyResult<Object<'py>> {
        let columns = received.columns(self.0.field())?;
        let messages = run_sized(py, self.words(columns.len()), |_| {
            let (survivors, values) = self.survivors(&columns, is_lost)?;
            let messages = self.0.decoder(&survivors)?.decode_columns(&values)?;
            drop(values);
            row_major(self.0.field(), self.0.message_size(), messages.into_iter().map(Ok))
        });
        received.alike(self.0.field(), messages?)
    }

    /// The codewords, and for each position a byte that is 1 if it was wrong in any of them.
    fn correct<'py>(
        &self,
        py: Python<'py>,
        received: Table<'py>,
        is_lost: &[u8],
    ) -> PyResult<(Object<'py>, Bound<'py, PyBytes>)> {
        let (field, size) = (self.0.field(), self.0.size());
        let columns = received.columns(field)?;
        let corrected = run_sized(py, self.words(columns.len()), |_| {
            let (survivors, values) = self.survivors(&columns, is_lost)?;
            self.0.correct_columns(&survivors, &values)
        })?;
        let is_wrong = PyBytes::new_with(py, size, |is_wrong| {
            corrected.iter().flat_map(|(_, wrong)| wrong).for_each(|&row| is_wrong[row] = 1);
            Ok(())
        })?;
        let codewords = corrected.into_iter().map(|(codeword, _)| Ok(codeword));
        let words =
            run_sized(py, self.words(columns.len()), |_| row_major(field, size, codewords))?;
        Ok((received.alike(field, words)?, is_wrong))
    }
}
