//! Evaluation and interpolation on the caller's points.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{self, Column};
use wasm_bindgen::prelude::*;

use crate::columns;
use crate::failure::Result;
use crate::field::Field;

#[wasm_bindgen]
pub struct PointSet(dynamic::PointSet);

impl PointSet {
    fn on_columns(
        &self,
        matrix: Vec<u64>,
        width: usize,
        transform: &dyn Fn(&Column) -> std::result::Result<Column, Error>,
    ) -> Result<Vec<u64>> {
        let points = self.0.points();
        let columns = columns::split(points.field(), matrix, width)?;
        Ok(columns::map(points.field(), columns, points.len(), transform)?)
    }
}

#[wasm_bindgen]
impl PointSet {
    pub fn of(field: &Field, points: Vec<u64>) -> Result<Self> {
        Ok(Self(dynamic::PointSet::new(&field.ring, &field.column(points)?)?))
    }

    pub fn evaluate(&self, coefficients: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        self.on_columns(coefficients, width, &|column| self.0.evaluate(column))
    }

    pub fn interpolate(&self, values: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        self.on_columns(values, width, &|column| self.0.interpolate(column))
    }

    pub fn lagrange(&self, at: &[u64]) -> Result<Vec<u64>> {
        Ok(self.0.lagrange_coefficients(&columns::integer(at))?.into_words())
    }
}
