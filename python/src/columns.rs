//! Columns as they cross from and to Python.
//!
//! An argument or a result is one Python object however many columns it has. numpy's borrow
//! checker compares each borrowed view with all others of the same array, so a view for each
//! column would take quadratic time.

use std::borrow::Cow;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::integers;
use crate::room::check_room_for_columns;
use crate::work::{Interruption, exception};

pub type Input<'a> = Column<Cow<'a, [u64]>>;

pub type Object<'py> = Bound<'py, PyAny>;

pub enum Words<'py> {
    /// Row by row.
    Bytes(Bound<'py, PyBytes>),
    /// One column after another for [`Table::columns`], and row by row for [`Table::values`].
    Array(PyReadonlyArray1<'py, u64>),
}

pub enum Table<'py> {
    /// A short list as the user gave it. Its errors are not fit to be shown.
    List(Bound<'py, PyList>),
    /// An argument's name, its words, and its number of columns, which is not 0.
    Named(String, Words<'py>, usize),
}

// A derived extraction builds an exception for each variant that does not fit, and gives up the GIL
// to do so. That would cost a short call more than its work.
impl<'py> FromPyObject<'_, 'py> for Table<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(list) = object.cast::<PyList>() {
            return Ok(Self::List(list.to_owned()));
        }
        let (name, words, width): (String, Object, usize) = object.extract()?;
        // Bytes are tried first, so that lists never need numpy.
        let words = match words.cast::<PyBytes>() {
            Ok(bytes) => Words::Bytes(bytes.clone()),
            Err(_) => Words::Array(words.extract()?),
        };
        Ok(Self::Named(name, words, width))
    }
}

impl<'py> Table<'py> {
    pub fn py(&self) -> Python<'py> {
        match self {
            Self::List(list) => list.py(),
            Self::Named(_, Words::Bytes(bytes), _) => bytes.py(),
            Self::Named(_, Words::Array(array), _) => array.py(),
        }
    }

    fn name_and_width(&self) -> (&str, usize) {
        match self {
            Self::List(_) => ("the list", 1),
            Self::Named(name, _, width) => (name, *width),
        }
    }

    /// Names the value that an error is about. Its position counts row by row.
    pub fn explain(&self, error: Error) -> PyErr {
        let place = |position: usize| match self.name_and_width() {
            (name, 1) => format!("{name}[{position}]"),
            (name, width) => format!("{name}[{}, {}]", position / width, position % width),
        };
        match error {
            Error::UnreducedValue { position } => PyValueError::new_err(format!(
                "{} is not below the modulus; reduce it",
                place(position)
            )),
            Error::NotInvertible { position } => PyZeroDivisionError::new_err(format!(
                "{} is 0, which has no inverse",
                place(position)
            )),
            other => exception(other),
        }
    }

    /// All values, row by row. An array is borrowed.
    pub fn values(&self, field: &Field) -> PyResult<Input<'_>> {
        let zeros = |len| Column::zeros(field, len).map(Column::into_words).map_err(exception);
        let words = match self {
            Self::List(list) => {
                let mut words = zeros(list.len())?;
                integers::read_into(list, field.words(), &mut words, u64::from_le_bytes)?;
                words.into()
            }
            Self::Named(_, Words::Bytes(bytes), _) => {
                let packed = bytes.as_bytes().as_chunks().0;
                let mut words = zeros(packed.len() / field.words())?;
                words.iter_mut().zip(packed).for_each(|(to, &from)| *to = u64::from_le_bytes(from));
                words.into()
            }
            Self::Named(_, Words::Array(array), _) => array.as_slice()?.into(),
        };
        Column::from_words(field, words).map_err(|error| self.explain(error))
    }

    /// An array is borrowed.
    pub fn columns(&self, field: &Field) -> PyResult<Vec<Input<'_>>> {
        let (words, (_, width)) = (field.words(), self.name_and_width());
        if width == 1 {
            return Ok(vec![self.values(field)?]);
        }
        check_room_for_columns(field, width, 0).map_err(exception)?;
        let mut columns = Vec::with_capacity(width);
        if let Self::Named(_, Words::Array(array), _) = self {
            let all = array.as_slice()?;
            let len = all.len() / width;
            for index in 0..width {
                let column = Column::from_words(field, all[index * len..][..len].into());
                columns.push(column.map_err(|error| match error {
                    Error::UnreducedValue { position } => {
                        self.explain(Error::UnreducedValue { position: position * width + index })
                    }
                    other => exception(other),
                })?);
            }
            return Ok(columns);
        }
        let values = self.values(field)?;
        let rows = values.words().chunks_exact(width * words);
        check_room_for_columns(field, width, rows.len()).map_err(exception)?;
        for index in 0..width {
            let mut column = Vec::with_capacity(rows.len() * words);
            rows.clone().for_each(|row| column.extend_from_slice(&row[index * words..][..words]));
            columns.push(Column::from_words(field, column.into()).map_err(exception)?);
        }
        Ok(columns)
    }

    pub fn column(&self, field: &Field) -> PyResult<Input<'_>> {
        match self.name_and_width() {
            (_, 1) => self.values(field),
            (name, _) => Err(PyValueError::new_err(format!("{name} must be a single column"))),
        }
    }

    /// A result, for the form that this argument came in: a flat list, or [`ResultWords`].
    pub fn alike(&self, field: &Field, words: Vec<u64>) -> PyResult<Object<'py>> {
        match self {
            Self::Named(_, Words::Array(_), _) => lent(self.py(), words),
            _ => integers::list(self.py(), &words, field.words()),
        }
    }
}

/// The words as [`ResultWords`].
pub fn lent(py: Python, mut words: Vec<u64>) -> PyResult<Object> {
    let (address, len) = (words.as_mut_ptr().expose_provenance(), words.len());
    Ok(Bound::new(py, ResultWords { address, len, _owner: words })?.into_any())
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

/// The matrix of `rows` rows that has `transform`'s result for each column.
pub fn each_column(
    field: &Field,
    columns: &[Input],
    rows: usize,
    interruption: &Interruption,
    transform: impl Fn(&Input) -> Result<Column, Error>,
) -> Result<Vec<u64>, Error> {
    // The matrix, and the result that is being copied into it.
    check_room_for_columns(field, columns.len() + usize::from(columns.len() > 1), rows)?;
    // Nobody sees the error of an interrupted call.
    let results = columns.iter().map(|column| match interruption.check().is_break() {
        true => Err(Error::SearchCancelled),
        false => transform(column),
    });
    row_major(field, rows, results)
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
