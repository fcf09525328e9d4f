//! Evaluation and interpolation on the caller's points. Results are stored row by row.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{self, BigUint, Column};
use pyo3::prelude::*;

use crate::columns::{Input, Object, Table, each_column};
use crate::field::Field;
use crate::integers::list;
use crate::work::{exception, run_sized};

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct PointSet(dynamic::PointSet);

impl PointSet {
    fn of(field: &Field, points: &Table) -> PyResult<Self> {
        let points = points.column(&field.inner)?;
        dynamic::PointSet::new(&field.ring, &points).map(Self).map_err(exception)
    }

    fn on_columns<'py>(
        &self,
        table: &Table<'py>,
        transform: impl Fn(&Input) -> Result<Column, Error> + Send,
    ) -> PyResult<Object<'py>> {
        let points = self.0.points();
        let (field, columns) = (points.field(), table.columns(points.field())?);
        let words = (columns[0].words().len() + points.words().len()).saturating_mul(columns.len());
        let results = run_sized(table.py(), words, |interruption| {
            each_column(field, &columns, points.len(), interruption, transform)
        });
        table.alike(field, results?)
    }

    fn weights(&self, py: Python, at: &[u8]) -> PyResult<Vec<u64>> {
        let (words, at) = (self.0.points().words().len(), BigUint::from_bytes_le(at));
        run_sized(py, words, |_| self.0.lagrange_coefficients(&at)).map(Column::into_words)
    }
}

#[pymethods]
impl PointSet {
    /// This only copies the points.
    #[new]
    fn new(field: &Field, points: Table) -> PyResult<Self> {
        Self::of(field, &points)
    }

    fn evaluate<'py>(&self, coefficients: Table<'py>) -> PyResult<Object<'py>> {
        self.on_columns(&coefficients, |column| self.0.evaluate(column))
    }

    fn interpolate<'py>(&self, values: Table<'py>) -> PyResult<Object<'py>> {
        self.on_columns(&values, |column| self.0.interpolate(column))
    }

    /// `at` is in little-endian bytes. The result is a list.
    fn lagrange<'py>(&self, py: Python<'py>, at: &[u8]) -> PyResult<Object<'py>> {
        list(py, &self.weights(py, at)?, self.0.points().field().words())
    }
}

#[pyfunction]
pub fn evaluate<'py>(
    field: &Field,
    coefficients: Table<'py>,
    points: Table,
) -> PyResult<Object<'py>> {
    PointSet::of(field, &points)?.evaluate(coefficients)
}

#[pyfunction]
pub fn interpolate<'py>(field: &Field, values: Table<'py>, points: Table) -> PyResult<Object<'py>> {
    PointSet::of(field, &points)?.interpolate(values)
}

#[pyfunction]
pub fn lagrange<'py>(field: &Field, points: Table<'py>, at: &[u8]) -> PyResult<Object<'py>> {
    points.alike(&field.inner, PointSet::of(field, &points)?.weights(points.py(), at)?)
}
