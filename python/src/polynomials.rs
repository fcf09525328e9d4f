//! Arithmetic on coefficients. A result has the form of the first argument.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{BigUint, Column, PolyRing};
use pyo3::prelude::*;

use crate::columns::{Input, Object, Table};
use crate::field::Field;
use crate::work::run_sized;

/// Calls `work` with both operands. It takes as long as a product of `weight` times their words.
fn on_two<'py, const N: usize>(
    field: &Field,
    [a, b]: [&Table<'py>; 2],
    weight: usize,
    work: impl FnOnce(&PolyRing, &Input, &Input) -> Result<[Column; N], Error> + Send,
) -> PyResult<[Object<'py>; N]> {
    let (left, right) = (a.column(&field.inner)?, b.column(&field.inner)?);
    let words = (left.words().len() + right.words().len()).saturating_mul(weight);
    let results = run_sized(a.py(), words, |_| work(&field.ring, &left, &right))?;
    let mut objects = core::array::from_fn(|_| a.py().None().into_bound(a.py()));
    for (object, result) in objects.iter_mut().zip(results) {
        *object = a.alike(&field.inner, result.into_words())?;
    }
    Ok(objects)
}

/// Calls `work` with the operand. `size` gives the words of a product that takes as long.
fn on_one<'py>(
    field: &Field,
    a: &Table<'py>,
    size: impl FnOnce(usize) -> usize,
    work: impl FnOnce(&PolyRing, &Input) -> Result<Column, Error> + Send,
) -> PyResult<Object<'py>> {
    let operand = a.column(&field.inner)?;
    let result = run_sized(a.py(), size(operand.words().len()), |_| work(&field.ring, &operand))?;
    a.alike(&field.inner, result.into_words())
}

/// The weight of a power to an exponent of this many bits.
fn power_weight(bits: u64) -> usize {
    bits as usize / 4 + 1
}

#[pyfunction]
pub fn multiply<'py>(field: &Field, a: Table<'py>, b: Table<'py>) -> PyResult<Object<'py>> {
    on_two(field, [&a, &b], 1, |ring, a, b| Ok([ring.mul(a, b)?])).map(|[product]| product)
}

#[pyfunction]
pub fn divmod<'py>(
    field: &Field,
    a: Table<'py>,
    b: Table<'py>,
) -> PyResult<(Object<'py>, Object<'py>)> {
    on_two(field, [&a, &b], 1, |ring, a, b| ring.div_rem(a, b).map(<[_; 2]>::from)).map(Into::into)
}

#[pyfunction]
pub fn gcd<'py>(field: &Field, a: Table<'py>, b: Table<'py>) -> PyResult<Object<'py>> {
    on_two(field, [&a, &b], 1, |ring, a, b| Ok([ring.gcd(a, b)?])).map(|[divisor]| divisor)
}

#[pyfunction]
pub fn xgcd<'py>(
    field: &Field,
    a: Table<'py>,
    b: Table<'py>,
) -> PyResult<(Object<'py>, Object<'py>, Object<'py>)> {
    on_two(field, [&a, &b], 1, |ring, a, b| ring.xgcd(a, b)).map(Into::into)
}

/// `exponent` is in little-endian bytes.
#[pyfunction]
pub fn powmod<'py>(
    field: &Field,
    a: Table<'py>,
    exponent: &[u8],
    modulus: Table<'py>,
) -> PyResult<Object<'py>> {
    let exponent = BigUint::from_bytes_le(exponent);
    let power = on_two(field, [&a, &modulus], power_weight(exponent.bits()), |ring, a, modulus| {
        Ok([ring.powmod(a, &exponent, modulus)?])
    });
    power.map(|[power]| power)
}

#[pyfunction]
pub fn inverse_series<'py>(field: &Field, a: Table<'py>, count: usize) -> PyResult<Object<'py>> {
    let size = |_| count.saturating_mul(field.inner.words());
    on_one(field, &a, size, |ring, a| ring.inverse_series(a, count))
}

#[pyfunction]
pub fn from_roots<'py>(field: &Field, roots: Table<'py>) -> PyResult<Object<'py>> {
    on_one(field, &roots, |words| words, |ring, roots| ring.polynomial_from_roots(roots))
}

#[pyfunction]
pub fn roots<'py>(field: &Field, a: Table<'py>) -> PyResult<Object<'py>> {
    let size = |words: usize| words.saturating_mul(power_weight(field.inner.modulus().bits()));
    on_one(field, &a, size, |ring, a| ring.roots(a))
}
