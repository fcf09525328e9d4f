//! A Reed–Solomon code.

use std::collections::BTreeSet;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, ReedSolomon};
use pyo3::prelude::*;

use crate::columns::{Input, Table};
use crate::field::Field;
use crate::work::run;

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct Code(ReedSolomon);

type Objects<'py> = Vec<Bound<'py, PyAny>>;

impl Code {
    /// The positions that are not `lost`, and each column's values there.
    fn survivors(
        &self,
        received: &[Input],
        lost: &BTreeSet<usize>,
    ) -> Result<(Vec<usize>, Vec<Column>), Error> {
        let (field, expected) = (self.0.field(), self.0.size());
        if let Some(column) = received.iter().find(|column| column.len() != expected) {
            return Err(Error::LengthMismatch { expected, actual: column.len() });
        }
        let survivors: Vec<_> = (0..expected).filter(|row| !lost.contains(row)).collect();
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
        let code = run(py, || match &points {
            Some(points) => ReedSolomon::on_points(points, message_size),
            None => ReedSolomon::with_curve(&field.curve()?, message_size, size),
        });
        code.map(Self)
    }

    fn encode<'py>(&self, py: Python<'py>, message: Table<'py>) -> PyResult<Objects<'py>> {
        let columns = message.columns(self.0.field())?;
        message.all_alike(py, run(py, || self.0.encode_columns(&columns))?)
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        received: Table<'py>,
        lost: BTreeSet<usize>,
    ) -> PyResult<Objects<'py>> {
        let columns = received.columns(self.0.field())?;
        let messages = run(py, || {
            let (survivors, values) = self.survivors(&columns, &lost)?;
            self.0.decoder(&survivors)?.decode_columns(&values)
        });
        received.all_alike(py, messages?)
    }

    /// The codewords, and the positions that were wrong in any of them.
    fn correct<'py>(
        &self,
        py: Python<'py>,
        received: Table<'py>,
        lost: BTreeSet<usize>,
    ) -> PyResult<(Objects<'py>, BTreeSet<usize>)> {
        let columns = received.columns(self.0.field())?;
        let corrected = run(py, || {
            let (survivors, values) = self.survivors(&columns, &lost)?;
            self.0.correct_columns(&survivors, &values)
        });
        let (codewords, wrong): (Vec<_>, Vec<_>) = corrected?.into_iter().unzip();
        Ok((received.all_alike(py, codewords)?, wrong.into_iter().flatten().collect()))
    }
}
