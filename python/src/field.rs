//! A field with its curve and its tables.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use ecfft_lde::dynamic::{self, Column, Curve, Domain, Lde, PointSet, PolyDomain, PolyRing};
use ecfft_lde::{CurveSearch, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::{Table, bytes, resized};
use crate::work::{exception, run, run_interruptibly};

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct Field {
    pub inner: dynamic::Field,
    /// Without one, the default curve is found when it is first needed.
    chosen_curve: Option<Curve>,
    ring: PolyRing,
    /// By size. They own the tables.
    domains: Mutex<BTreeMap<usize, PolyDomain>>,
}

impl Field {
    fn over(inner: dynamic::Field, chosen_curve: Option<Curve>) -> Self {
        Self { ring: PolyRing::new(&inner), inner, chosen_curve, domains: Mutex::default() }
    }

    pub fn curve(&self) -> Result<Curve, Error> {
        self.chosen_curve.clone().map_or_else(|| Curve::default_for(&self.inner), Ok)
    }

    fn domain(&self, size: usize) -> Result<PolyDomain, Error> {
        if !size.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size });
        }
        let fresh = PolyDomain::with_curve(&self.curve()?, size)?;
        let mut domains = self.domains.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(domains.entry(size).or_insert(fresh).clone())
    }
}

type Object<'py> = Bound<'py, PyAny>;

#[pymethods]
impl Field {
    #[new]
    fn new(py: Python, modulus: &str) -> PyResult<Self> {
        run(py, || modulus.parse().map(|field| Self::over(field, None)))
    }

    #[staticmethod]
    fn from_curve(py: Python, json: &str) -> PyResult<Self> {
        let curve = run(py, || Ok(serde_json::from_str::<Curve>(json)))?
            .map_err(|error| PyValueError::new_err(format!("this is no curve: {error}")))?;
        Ok(Self::over(curve.field().clone(), Some(curve)))
    }

    /// The JSON of what seed 0 finds, or `None` if this field's curve is large enough.
    fn larger_curve(&self, py: Python, log_size: u32) -> PyResult<Option<String>> {
        let found = run_interruptibly(py, |stop| {
            if self.curve().is_ok_and(|curve| curve.max_log_size() >= log_size) {
                return Ok(None);
            }
            let report = |_| match stop.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            Curve::search_with(&self.inner, CurveSearch::new(log_size), report).map(Some)
        });
        found?.as_ref().map(json).transpose()
    }

    fn curve_json(&self, py: Python) -> PyResult<String> {
        json(&run(py, || self.curve())?)
    }

    fn modulus_hex(&self) -> String {
        self.inner.modulus().to_str_radix(16)
    }

    /// Fails unless so many elements fit in memory. Their pages are never touched.
    fn check_room(&self, elements: usize) -> PyResult<()> {
        Column::zeros(&self.inner, elements).map(drop).map_err(exception)
    }

    fn points<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Object<'py>> {
        bytes(py, &run(py, || self.domain(size)?.points())?)
    }

    /// The result is one matrix, row by row.
    fn extend<'py>(
        &self,
        py: Python<'py>,
        values: Table<'py>,
        blowup: usize,
    ) -> PyResult<Object<'py>> {
        let columns = values.columns(&self.inner)?;
        values.alike(py, run(py, || self.domain(columns[0].len())?.lde_rows(&columns, blowup))?)
    }

    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        coefficients: Table<'py>,
        points: Option<Table<'py>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let columns = coefficients.columns(&self.inner)?;
        let points = points.as_ref().map(|points| points.column(&self.inner)).transpose()?;
        let results = run(py, || match &points {
            Some(points) => {
                let points = PointSet::new(&self.ring, points)?;
                columns.iter().map(|column| points.evaluate(column)).collect()
            }
            None => {
                let domain = self.domain(columns[0].len().next_power_of_two())?;
                columns.iter().map(|column| domain.fft(column)).collect()
            }
        });
        coefficients.all_alike(py, results?)
    }

    fn interpolate<'py>(
        &self,
        py: Python<'py>,
        values: Table<'py>,
        points: Option<Table<'py>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let columns = values.columns(&self.inner)?;
        let points = points.as_ref().map(|points| points.column(&self.inner)).transpose()?;
        let results = run(py, || match &points {
            Some(points) => {
                let (len, points) = (points.len(), PointSet::new(&self.ring, points)?);
                columns.iter().map(|column| resized(points.interpolate(column)?, len)).collect()
            }
            None => {
                let domain = self.domain(columns[0].len())?;
                columns.iter().map(|column| domain.ifft(column)).collect()
            }
        });
        values.all_alike(py, results?)
    }

    fn multiply<'py>(
        &self,
        py: Python<'py>,
        a: Table<'py>,
        b: Table<'py>,
    ) -> PyResult<Object<'py>> {
        let (left, right) = (a.column(&self.inner)?, b.column(&self.inner)?);
        a.alike(py, run(py, || self.ring.mul(&left, &right))?)
    }

    fn divmod<'py>(
        &self,
        py: Python<'py>,
        a: Table<'py>,
        b: Table<'py>,
    ) -> PyResult<Vec<Object<'py>>> {
        let (left, right) = (a.column(&self.inner)?, b.column(&self.inner)?);
        let (quotient, remainder) = run(py, || self.ring.div_rem(&left, &right))?;
        a.all_alike(py, vec![quotient, remainder])
    }

    fn gcd<'py>(&self, py: Python<'py>, a: Table<'py>, b: Table<'py>) -> PyResult<Object<'py>> {
        let (left, right) = (a.column(&self.inner)?, b.column(&self.inner)?);
        a.alike(py, run(py, || self.ring.gcd(&left, &right))?)
    }

    /// `at` is in little-endian bytes.
    fn lagrange<'py>(
        &self,
        py: Python<'py>,
        points: Table<'py>,
        at: &[u8],
    ) -> PyResult<Object<'py>> {
        let (column, at) = (points.column(&self.inner)?, dynamic::BigUint::from_bytes_le(at));
        points
            .alike(py, run(py, || PointSet::new(&self.ring, &column)?.lagrange_coefficients(&at))?)
    }
}

fn json(curve: &Curve) -> PyResult<String> {
    serde_json::to_string_pretty(curve).map_err(|error| PyValueError::new_err(error.to_string()))
}
