//! Columns as they cross from and to Python.
//!
//! An argument or a result is one Python object however many columns it has. numpy's borrow
//! checker compares each borrowed view with all others of the same array, so a view for each
//! column would take quadratic time.

use std::borrow::Cow;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::room::check_room_for_columns;
use crate::work::exception;

pub type Input<'a> = Column<Cow<'a, [u64]>>;

/// `Bytes` is tried first, so that lists never need numpy.
#[derive(FromPyObject)]
pub enum Words<'py> {
    /// A single column.
    Bytes(Bound<'py, PyBytes>),
    /// One column after another.
    Array(PyReadonlyArray1<'py, u64>),
}

/// An argument's name, its words, and its number of columns, which is not 0.
#[derive(FromPyObject)]
pub struct Table<'py>(String, Words<'py>, usize);

impl<'py> Table<'py> {
    /// An array is borrowed.
    pub fn columns(&self, field: &Field) -> PyResult<Vec<Input<'_>>> {
        let &Self(ref name, ref words, width) = self;
        let explain = |index: usize, error| match error {
            Error::UnreducedValue { position } => {
                let column = if width > 1 { format!(", {index}") } else { String::new() };
                PyValueError::new_err(format!(
                    "{name}[{position}{column}] is not below the modulus; reduce it"
                ))
            }
            other => exception(other),
        };
        match words {
            Words::Bytes(bytes) => {
                let column = Column::from_le_bytes(field, bytes.as_bytes(), 8 * field.words())
                    .and_then(|column| Column::from_words(field, column.into_words().into()));
                Ok(vec![column.map_err(|error| explain(0, error))?])
            }
            Words::Array(array) => {
                check_room_for_columns(field, width, 0).map_err(exception)?;
                let (words, mut columns) = (array.as_slice()?, Vec::with_capacity(width));
                let len = words.len() / width;
                for index in 0..width {
                    let column = Column::from_words(field, words[index * len..][..len].into());
                    columns.push(column.map_err(|error| explain(index, error))?);
                }
                Ok(columns)
            }
        }
    }

    pub fn column(&self, field: &Field) -> PyResult<Input<'_>> {
        let only = <[_; 1]>::try_from(self.columns(field)?).map(|[column]| column);
        only.map_err(|_| PyValueError::new_err(format!("{} must be a single column", self.0)))
    }

    /// A result, for the form that this argument came in: `bytes`, or [`ResultWords`].
    pub fn alike(&self, py: Python<'py>, mut words: Vec<u64>) -> PyResult<Bound<'py, PyAny>> {
        match self.1 {
            Words::Bytes(_) => bytes(py, &words),
            Words::Array(_) => {
                let (address, len) = (words.as_mut_ptr().expose_provenance(), words.len());
                Ok(Bound::new(py, ResultWords { address, len, _owner: words })?.into_any())
            }
        }
    }
}

/// A result's memory, which Python hands to numpy by its address. The `numpy` crate's own way to
/// make an array does not check that numpy could allocate it, and then follows a null pointer.
#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct ResultWords {
    #[pyo3(get)]
    address: usize,
    #[pyo3(get)]
    len: usize,
    /// Never read here again, since numpy may write to it.
    _owner: Vec<u64>,
}

/// Makes the `numpy` crate look up numpy's C interface, which it does at its first array.
#[pyfunction]
pub fn load_numpy(_array: PyReadonlyArray1<u64>) {}

pub fn bytes<'py>(py: Python<'py>, words: &[u64]) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyBytes::new_with(py, size_of_val(words), |bytes| {
        let pairs = bytes.as_chunks_mut().0.iter_mut().zip(words);
        pairs.for_each(|(bytes, word)| *bytes = word.to_le_bytes());
        Ok(())
    });
    Ok(bytes?.into_any())
}

/// The words of a matrix of `rows` rows, row by row. Short columns are padded with zeros.
pub fn row_major(
    field: &Field,
    rows: usize,
    columns: impl ExactSizeIterator<Item = Result<Column, Error>>,
) -> Result<Vec<u64>, Error> {
    let (width, words, mut matrix) = (columns.len(), field.words(), Vec::new());
    for (index, column) in columns.enumerate() {
        let column = column?;
        if width == 1 && column.len() == rows {
            return Ok(column.into_words());
        } else if index == 0 {
            matrix = Column::zeros(field, rows.saturating_mul(width))?.into_words();
        }
        for (row, value) in column.words().chunks_exact(words).enumerate() {
            matrix[(row * width + index) * words..][..words].copy_from_slice(value);
        }
    }
    Ok(matrix)
}
