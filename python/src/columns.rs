//! Columns as they cross from and to Python: `bytes`, or a flat numpy array of words.

use std::borrow::Cow;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::work::exception;

pub type Input<'a> = Column<Cow<'a, [u64]>>;

/// `Bytes` is tried first, so that lists never need numpy.
#[derive(FromPyObject)]
pub enum Words<'py> {
    Bytes(Bound<'py, PyBytes>),
    Array(PyReadonlyArray1<'py, u64>),
}

/// An argument's name, and its one or more columns.
#[derive(FromPyObject)]
pub struct Table<'py>(String, Vec<Words<'py>>);

impl<'py> Table<'py> {
    /// An array is borrowed.
    pub fn columns(&self, field: &Field) -> PyResult<Vec<Input<'_>>> {
        let Self(name, columns) = self;
        let explain = |index: usize, error| match error {
            Error::UnreducedValue { position } => {
                let column = if columns.len() > 1 { format!(", {index}") } else { String::new() };
                PyValueError::new_err(format!(
                    "{name}[{position}{column}] is not below the modulus; reduce it"
                ))
            }
            other => exception(other),
        };
        let mut checked = Vec::new();
        for (index, words) in columns.iter().enumerate() {
            let words = match words {
                Words::Bytes(bytes) => {
                    Column::from_le_bytes(field, bytes.as_bytes(), 8 * field.words())
                        .map(|column| Cow::Owned(column.into_words()))
                }
                Words::Array(array) => Ok(Cow::Borrowed(array.as_slice()?)),
            };
            let column = words.and_then(|words| Column::from_words(field, words));
            checked.push(column.map_err(|error| explain(index, error))?);
        }
        Ok(checked)
    }

    pub fn column(&self, field: &Field) -> PyResult<Input<'_>> {
        let only = <[_; 1]>::try_from(self.columns(field)?).map(|[column]| column);
        only.map_err(|_| PyValueError::new_err(format!("{} must be a single column", self.0)))
    }

    /// A result, in the form that this argument came in. An array takes its memory over.
    pub fn alike(&self, py: Python<'py>, result: Column) -> PyResult<Bound<'py, PyAny>> {
        match self.1.first() {
            Some(Words::Array(_)) => Ok(PyArray1::from_vec(py, result.into_words()).into_any()),
            _ => bytes(py, &result),
        }
    }

    pub fn all_alike(
        &self,
        py: Python<'py>,
        results: Vec<Column>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        results.into_iter().map(|result| self.alike(py, result)).collect()
    }
}

pub fn bytes<'py>(py: Python<'py>, column: &Column) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyBytes::new_with(py, size_of_val(column.words()), |bytes| {
        let pairs = bytes.as_chunks_mut().0.iter_mut().zip(column.words());
        pairs.for_each(|(bytes, word)| *bytes = word.to_le_bytes());
        Ok(())
    });
    Ok(bytes?.into_any())
}

/// `column`, cut or padded with zeros to `len` elements.
pub fn resized(column: Column, len: usize) -> Result<Column, Error> {
    let (field, mut words) = (column.field().clone(), column.into_words());
    words.resize(len * field.words(), 0);
    Column::from_words(&field, words)
}
