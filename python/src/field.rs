//! A field with its curve and its tables.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use ecfft_lde::dynamic::{self, Column, Curve, Domain, Lde, PolyDomain, PolyRing};
use ecfft_lde::{CurveSearch, Error, check_memory};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::{Input, Object, Table, each_column};
use crate::integers::list;
use crate::room::check_room_for_columns;
use crate::work::{Interruption, exception, run, run_interruptibly, run_sized};

#[pyclass(frozen, module = "ecfft_lde._native")]
pub struct Field {
    pub inner: dynamic::Field,
    /// The chosen curve, or else the default one, which is found when it is first needed.
    curve: OnceLock<Curve>,
    pub ring: PolyRing,
    /// By size. They own the tables.
    domains: Mutex<BTreeMap<usize, PolyDomain>>,
}

impl Field {
    fn over(inner: dynamic::Field, curve: OnceLock<Curve>) -> Self {
        Self { ring: PolyRing::new(&inner), inner, curve, domains: Mutex::default() }
    }

    pub fn curve(&self, interruption: &Interruption) -> Result<&Curve, Error> {
        if let Some(curve) = self.curve.get() {
            return Ok(curve);
        }
        let found = Curve::default_with(&self.inner, |_| interruption.check())?;
        Ok(self.curve.get_or_init(|| found))
    }

    fn max_log_size(&self) -> Result<u32, Error> {
        match self.curve.get() {
            Some(curve) => Ok(curve.max_log_size()),
            None => Curve::default_max_log_size(&self.inner),
        }
    }

    /// Fails if the curve does not carry `size` points, without waiting for its search.
    pub fn check_size(&self, size: usize) -> Result<(), Error> {
        let log_size = size.checked_next_power_of_two().map_or(usize::BITS, usize::ilog2);
        let max_log_size = self.max_log_size()?;
        let refusal = Error::DomainTooLarge { log_size, max_log_size };
        if log_size <= max_log_size { Ok(()) } else { Err(refusal) }
    }

    /// The domain of `size` points, for an extension by `blowup`. Both are checked before the curve
    /// is searched for.
    fn domain(
        &self,
        size: usize,
        blowup: usize,
        interruption: &Interruption,
    ) -> Result<PolyDomain, Error> {
        if !size.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size });
        } else if !blowup.is_power_of_two() {
            return Err(Error::InvalidBlowup { blowup });
        }
        self.check_size(size.saturating_mul(blowup))?;
        let fresh = PolyDomain::with_curve(self.curve(interruption)?, size)?;
        let mut domains = self.domains.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(domains.entry(size).or_insert(fresh).clone())
    }

    /// `transform` of each column, on the domain whose size `domain_size` gives for the rows.
    fn on_columns<'py>(
        &self,
        table: &Table<'py>,
        domain_size: fn(usize) -> usize,
        transform: fn(&PolyDomain, &Input) -> Result<Column, Error>,
    ) -> PyResult<Object<'py>> {
        let columns = table.columns(&self.inner)?;
        let rows = domain_size(columns[0].len());
        let results =
            run_sized(table.py(), self.size_on_curve(rows * columns.len()), |interruption| {
                let domain = self.domain(rows, 1, interruption)?;
                each_column(&self.inner, &columns, rows, interruption, |column| {
                    transform(&domain, column)
                })
            });
        table.alike(&self.inner, results?)
    }

    /// The size of a call on `elements` of the curve's points. One that must search is never short.
    pub fn size_on_curve(&self, elements: usize) -> usize {
        if self.has_curve() { elements.saturating_mul(self.inner.words()) } else { usize::MAX }
    }
}

/// Results are stored row by row.
#[pymethods]
impl Field {
    #[new]
    fn new(py: Python, modulus: &str) -> PyResult<Self> {
        run_sized(py, 0, |_| modulus.parse().map(|field| Self::over(field, OnceLock::new())))
    }

    #[staticmethod]
    fn from_curve(py: Python, json: &str) -> PyResult<Self> {
        let curve = read_curve(py, json)?;
        Ok(Self::over(curve.field().clone(), curve.into()))
    }

    /// The JSON of what seed 0 finds, or `None` if this field's curve is large enough.
    fn larger_curve(&self, py: Python, log_size: u32) -> PyResult<Option<String>> {
        let found = run_interruptibly(py, |interruption| {
            if self.max_log_size().is_ok_and(|max_log_size| max_log_size >= log_size) {
                return Ok(None);
            }
            let report = |_| interruption.check();
            Curve::search_with(&self.inner, CurveSearch::new(log_size), report).map(Some)
        });
        found?.as_ref().map(json).transpose()
    }

    fn curve_json(&self, py: Python) -> PyResult<String> {
        json(run_interruptibly(py, |interruption| self.curve(interruption))?)
    }

    /// Whether a call that needs the curve can start without a search.
    fn has_curve(&self) -> bool {
        self.curve.get().is_some()
    }

    fn modulus_hex(&self) -> String {
        self.inner.modulus().to_str_radix(16)
    }

    /// Fails unless so many elements fit in memory.
    fn check_room(&self, elements: usize) -> PyResult<()> {
        let bytes = (elements as u64).saturating_mul(8 * self.inner.words() as u64);
        check_memory(bytes).map_err(exception)?;
        check_room_for_columns(&self.inner, 1, elements).map_err(exception)
    }

    fn points<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Object<'py>> {
        let points = run_sized(py, self.size_on_curve(size), |interruption| {
            self.domain(size, 1, interruption)?.points()
        });
        list(py, points?.words(), self.inner.words())
    }

    fn extend<'py>(&self, values: Table<'py>, blowup: usize) -> PyResult<Object<'py>> {
        let columns = values.columns(&self.inner)?;
        let size = self.size_on_curve((columns[0].len() * columns.len()).saturating_mul(blowup));
        let extended = run_sized(values.py(), size, |interruption| {
            let domain = self.domain(columns[0].len(), blowup, interruption)?;
            check_room_for_columns(&self.inner, columns.len(), domain.size() * blowup)?;
            domain.lde_rows(&columns, blowup)
        });
        values.alike(&self.inner, extended?.into_words())
    }

    fn evaluate<'py>(&self, coefficients: Table<'py>) -> PyResult<Object<'py>> {
        self.on_columns(&coefficients, usize::next_power_of_two, |domain, column| {
            domain.fft(column)
        })
    }

    fn interpolate<'py>(&self, values: Table<'py>) -> PyResult<Object<'py>> {
        self.on_columns(&values, |rows| rows, |domain, column| domain.ifft(column))
    }
}

fn json(curve: &Curve) -> PyResult<String> {
    serde_json::to_string_pretty(curve).map_err(|error| PyValueError::new_err(error.to_string()))
}

pub fn read_curve(py: Python, json: &str) -> PyResult<Curve> {
    run(py, || Ok(serde_json::from_str(json)))?
        .map_err(|error| PyValueError::new_err(format!("this is no curve: {error}")))
}
