//! A field with its curve and its tables.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{self, BigUint, Column, Curve, Domain, Lde, PolyDomain, PolyRing};
use wasm_bindgen::prelude::*;

use crate::columns;
use crate::failure::{Failure, Result};

#[wasm_bindgen]
pub struct Field {
    pub(crate) ring: PolyRing,
    /// The chosen curve, or else the default one, which is found when it is first needed.
    curve: OnceCell<Curve>,
    /// By size. They own the tables.
    domains: RefCell<BTreeMap<usize, PolyDomain>>,
}

impl Field {
    fn over(field: &dynamic::Field, curve: OnceCell<Curve>) -> Self {
        Self { ring: PolyRing::new(field), curve, domains: RefCell::default() }
    }

    pub(crate) fn inner(&self) -> &dynamic::Field {
        self.ring.field()
    }

    pub(crate) fn column(&self, words: Vec<u64>) -> Result<Column> {
        Ok(Column::from_words(self.inner(), words)?)
    }

    fn max_log_size(&self) -> Result<u32> {
        match self.curve.get() {
            Some(curve) => Ok(curve.max_log_size()),
            None => Ok(Curve::default_max_log_size(self.inner())?),
        }
    }

    /// The curve, if it carries `size` points. That is checked before it is searched for.
    pub(crate) fn curve_for(&self, size: u64) -> Result<&Curve> {
        let (log_size, max_log_size) = (size.next_power_of_two().ilog2(), self.max_log_size()?);
        if log_size > max_log_size {
            return Err(Error::DomainTooLarge { log_size, max_log_size }.into());
        }
        if self.curve.get().is_none() {
            _ = self.curve.set(default_curve(self.inner())?);
        }
        Ok(self.curve.get().expect("it was just set"))
    }

    /// The domain of `size` points, for an extension by `blowup`.
    fn domain(&self, size: usize, blowup: usize) -> Result<PolyDomain> {
        if !size.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size }.into());
        } else if !blowup.is_power_of_two() {
            return Err(Error::InvalidBlowup { blowup }.into());
        }
        let fresh = PolyDomain::with_curve(self.curve_for(size as u64 * blowup as u64)?, size)?;
        Ok(self.domains.borrow_mut().entry(size).or_insert(fresh).clone())
    }
}

#[wasm_bindgen]
impl Field {
    /// `modulus` is a field's name, a number or an expression.
    pub fn parse(modulus: &str) -> Result<Self> {
        Ok(Self::over(&modulus.parse()?, OnceCell::new()))
    }

    #[wasm_bindgen(js_name = fromCurve)]
    pub fn from_curve(json: &str) -> Result<Self> {
        let curve = read_curve(json)?;
        Ok(Self::over(&curve.field().clone(), curve.into()))
    }

    /// The JSON of what seed 0 finds, or nothing if this field's curve is large enough.
    #[wasm_bindgen(js_name = largerCurve)]
    pub fn larger_curve(&self, log_size: u32) -> Result<Option<String>> {
        if self.max_log_size().is_ok_and(|max_log_size| max_log_size >= log_size) {
            return Ok(None);
        }
        Ok(Some(write_curve(&Curve::search(self.inner(), log_size, 0)?)))
    }

    #[wasm_bindgen(js_name = curveJson)]
    pub fn curve_json(&self) -> Result<String> {
        self.curve_for(1).map(write_curve)
    }

    /// In decimal.
    pub fn modulus(&self) -> String {
        self.inner().modulus().to_string()
    }

    pub fn points(&self, size: usize) -> Result<Vec<u64>> {
        Ok(self.domain(size, 1)?.points()?.into_words())
    }

    pub fn extend(&self, values: Vec<u64>, width: usize, blowup: usize) -> Result<Vec<u64>> {
        let columns = columns::split(self.inner(), values, width)?;
        Ok(self.domain(columns[0].len(), blowup)?.lde_rows(&columns, blowup)?.into_words())
    }

    pub fn evaluate(&self, coefficients: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        let columns = columns::split(self.inner(), coefficients, width)?;
        let domain = self.domain(columns[0].len().next_power_of_two(), 1)?;
        Ok(columns::map(self.inner(), columns, domain.size(), &|column| domain.fft(column))?)
    }

    pub fn interpolate(&self, values: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        let columns = columns::split(self.inner(), values, width)?;
        let domain = self.domain(columns[0].len(), 1)?;
        Ok(columns::map(self.inner(), columns, domain.size(), &|column| domain.ifft(column))?)
    }
}

/// A search can take seconds, so each prime's result is kept. As JSON, it holds no tables.
fn default_curve(field: &dynamic::Field) -> Result<Curve> {
    thread_local! {
        static FOUND: RefCell<BTreeMap<BigUint, String>> = RefCell::default();
    }
    if let Ok(curve) = Curve::builtin(field) {
        return Ok(curve);
    }
    FOUND.with_borrow_mut(|found| {
        if let Some(json) = found.get(field.modulus()) {
            return read_curve(json);
        }
        let curve = Curve::default_for(field)?;
        found.insert(field.modulus().clone(), write_curve(&curve));
        Ok(curve)
    })
}

fn write_curve(curve: &Curve) -> String {
    serde_json::to_string_pretty(curve).expect("a curve is plain data")
}

pub fn read_curve(json: &str) -> Result<Curve> {
    serde_json::from_str(json)
        .map_err(|error| Failure::Refused(format!("this is no curve: {error}")))
}
