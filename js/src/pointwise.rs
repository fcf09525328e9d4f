//! A field's arithmetic value by value, and its random values.

use ecfft_lde::dynamic::Column;
use wasm_bindgen::prelude::*;

use crate::columns::{integer, split};
use crate::failure::Result;
use crate::field::Field;
use crate::randomness::generator;

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Times,
}

#[wasm_bindgen]
impl Field {
    /// `b` has as many values as `a`, or a single one that pairs with them all.
    pub fn combine(&self, operation: Operation, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<u64>> {
        let (a, b) = (self.column(a)?, self.column(b)?);
        let result = match (operation, b.len()) {
            (Operation::Add, 1) => a.add_integer(&integer(b.words())),
            (Operation::Add, _) => a.add(&b),
            (Operation::Subtract, 1) => a.subtract_integer(&integer(b.words())),
            (Operation::Subtract, _) => a.subtract(&b),
            (Operation::Times, 1) => a.times_integer(&integer(b.words())),
            (Operation::Times, _) => a.times(&b),
        };
        Ok(result?.into_words())
    }

    pub fn inverse(&self, a: Vec<u64>) -> Result<Vec<u64>> {
        Ok(self.column(a)?.inverse()?.into_words())
    }

    /// A sum for each column. A single column pairs with each of the other's.
    pub fn dot(
        &self,
        a: Vec<u64>,
        a_width: usize,
        b: Vec<u64>,
        b_width: usize,
    ) -> Result<Vec<u64>> {
        let (a, b) = (split(self.inner(), a, a_width)?, split(self.inner(), b, b_width)?);
        let pairs = a.iter().cycle().zip(b.iter().cycle()).take(a_width.max(b_width));
        let sums = pairs.map(|(a, b)| Ok(a.dot(b)?)).collect::<Result<Vec<_>>>()?;
        Ok(Column::from_integers(self.inner(), sums)?.into_words())
    }

    pub fn random(&self, count: usize, seed: &[u8]) -> Result<Vec<u64>> {
        Ok(Column::random(self.inner(), count, &mut generator(seed))?.into_words())
    }
}
