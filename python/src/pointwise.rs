//! Arithmetic value by value, conversions, and random values.
//!
//! All but `dot` ignore the columns, and take their arguments row by row.

use std::borrow::Cow;

use ark_std::rand::{self, CryptoRng, RngCore};
use ecfft_lde::Error;
use ecfft_lde::dynamic::{BigUint, Column};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::columns::{Input, Object, Table, lent};
use crate::field::Field;
use crate::integers::list;
use crate::work::{exception, run_sized};

/// Values, or the little-endian bytes of one integer.
pub enum Operand<'py> {
    Values(Table<'py>),
    Integer(Bound<'py, PyBytes>),
}

// Not derived, for the same reason as `Table`'s.
impl<'py> FromPyObject<'_, 'py> for Operand<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast::<PyBytes>() {
            Ok(bytes) => Ok(Self::Integer(bytes.to_owned())),
            Err(_) => object.extract().map(Self::Values),
        }
    }
}

/// Linear work on this many words takes about as long as a product of polynomials on one.
const LIGHTNESS: usize = 16;

fn combine<'py>(
    field: &Field,
    a: Table<'py>,
    b: Operand<'py>,
    with_values: fn(&Input, &Input) -> Result<Column, Error>,
    with_integer: fn(&Input, &BigUint) -> Result<Column, Error>,
) -> PyResult<Object<'py>> {
    let left = a.values(&field.inner)?;
    let size = left.words().len() / LIGHTNESS;
    let result = match &b {
        Operand::Values(b) => {
            let right = b.values(&field.inner)?;
            run_sized(a.py(), size, |_| with_values(&left, &right))
        }
        Operand::Integer(bytes) => {
            let integer = BigUint::from_bytes_le(bytes.as_bytes());
            run_sized(a.py(), size, |_| with_integer(&left, &integer))
        }
    };
    a.alike(&field.inner, result?.into_words())
}

#[pyfunction]
pub fn add<'py>(field: &Field, a: Table<'py>, b: Operand<'py>) -> PyResult<Object<'py>> {
    combine(field, a, b, |a, b| a.add(b), |a, b| a.add_integer(b))
}

#[pyfunction]
pub fn subtract<'py>(field: &Field, a: Table<'py>, b: Operand<'py>) -> PyResult<Object<'py>> {
    combine(field, a, b, |a, b| a.subtract(b), |a, b| a.subtract_integer(b))
}

#[pyfunction]
pub fn times<'py>(field: &Field, a: Table<'py>, b: Operand<'py>) -> PyResult<Object<'py>> {
    combine(field, a, b, |a, b| a.times(b), |a, b| a.times_integer(b))
}

#[pyfunction]
pub fn inverse<'py>(field: &Field, a: Table<'py>) -> PyResult<Object<'py>> {
    let values = a.values(&field.inner)?;
    let inverses = run_sized(a.py(), values.words().len(), |_| Ok(values.inverse()))?;
    a.alike(&field.inner, inverses.map_err(|error| a.explain(error))?.into_words())
}

/// A list, with a sum for each column. A single column pairs with each of the other's.
#[pyfunction]
pub fn dot<'py>(field: &Field, a: Table<'py>, b: Table<'py>) -> PyResult<Object<'py>> {
    let (left, right) = (a.columns(&field.inner)?, b.columns(&field.inner)?);
    let width = left.len().max(right.len());
    let sums = run_sized(a.py(), left[0].words().len() * width / LIGHTNESS, |_| {
        let pairs = left.iter().cycle().zip(right.iter().cycle()).take(width);
        let sums: Result<Vec<_>, _> = pairs.map(|(a, b)| a.dot(b)).collect();
        Column::from_integers(&field.inner, sums?)
    });
    list(a.py(), sums?.words(), field.inner.words())
}

/// A copy of the values, for numpy.
#[pyfunction]
pub fn to_words<'py>(field: &Field, values: Table<'py>) -> PyResult<Object<'py>> {
    let words = match values.values(&field.inner)?.into_words() {
        Cow::Owned(words) => words,
        Cow::Borrowed(words) => {
            let copy = Column::zeros(&field.inner, words.len() / field.inner.words());
            let mut copy = copy.map_err(exception)?.into_words();
            copy.copy_from_slice(words);
            copy
        }
    };
    lent(values.py(), words)
}

#[pyfunction]
pub fn to_list<'py>(field: &Field, values: Table<'py>) -> PyResult<Object<'py>> {
    list(values.py(), values.values(&field.inner)?.words(), field.inner.words())
}

/// A list, or else words for numpy.
#[pyfunction]
pub fn random<'py>(
    py: Python<'py>,
    field: &Field,
    count: usize,
    as_list: bool,
) -> PyResult<Object<'py>> {
    let (mut source, words) = (SystemRandomness(Ok(())), field.inner.words());
    let size = count.saturating_mul(words) / LIGHTNESS;
    let values = run_sized(py, size, |_| Column::random(&field.inner, count, &mut source))?;
    source
        .0
        .map_err(|error| PyOSError::new_err(format!("the system gave no randomness: {error}")))?;
    if as_list { list(py, values.words(), words) } else { lent(py, values.into_words()) }
}

/// The operating system's generator. It has no state that a fork could duplicate. After a failure
/// it gives zeros and keeps the error, and what was drawn must then be dropped.
struct SystemRandomness(Result<(), getrandom::Error>);

impl CryptoRng for SystemRandomness {}

impl RngCore for SystemRandomness {
    fn next_u32(&mut self) -> u32 {
        self.next_u64() as u32
    }

    fn next_u64(&mut self) -> u64 {
        let mut bytes = [0; 8];
        self.fill_bytes(&mut bytes);
        u64::from_le_bytes(bytes)
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0 = self.0.and_then(|()| getrandom::fill(bytes));
        if self.0.is_err() {
            bytes.fill(0);
        }
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand::Error> {
        self.fill_bytes(bytes);
        Ok(())
    }
}
