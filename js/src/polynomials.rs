//! A field's arithmetic on coefficients. Several results come as an array of `BigUint64Array`s.

use wasm_bindgen::prelude::*;

use crate::columns::{integer, to_array};
use crate::failure::Result;
use crate::field::Field;

#[wasm_bindgen]
impl Field {
    pub fn multiply(&self, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<u64>> {
        Ok(self.ring.mul(&self.column(a)?, &self.column(b)?)?.into_words())
    }

    pub fn divmod(&self, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<JsValue>> {
        let (quotient, remainder) = self.ring.div_rem(&self.column(a)?, &self.column(b)?)?;
        Ok([quotient, remainder].map(to_array).into())
    }

    pub fn gcd(&self, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<u64>> {
        Ok(self.ring.gcd(&self.column(a)?, &self.column(b)?)?.into_words())
    }

    pub fn xgcd(&self, a: Vec<u64>, b: Vec<u64>) -> Result<Vec<JsValue>> {
        Ok(self.ring.xgcd(&self.column(a)?, &self.column(b)?)?.map(to_array).into())
    }

    pub fn powmod(&self, a: Vec<u64>, exponent: &[u64], modulus: Vec<u64>) -> Result<Vec<u64>> {
        let (a, modulus) = (self.column(a)?, self.column(modulus)?);
        Ok(self.ring.powmod(&a, &integer(exponent), &modulus)?.into_words())
    }

    #[wasm_bindgen(js_name = inverseSeries)]
    pub fn inverse_series(&self, a: Vec<u64>, count: usize) -> Result<Vec<u64>> {
        Ok(self.ring.inverse_series(&self.column(a)?, count)?.into_words())
    }

    #[wasm_bindgen(js_name = fromRoots)]
    pub fn polynomial_from_roots(&self, roots: Vec<u64>) -> Result<Vec<u64>> {
        Ok(self.ring.polynomial_from_roots(&self.column(roots)?)?.into_words())
    }

    pub fn roots(&self, a: Vec<u64>) -> Result<Vec<u64>> {
        Ok(self.ring.roots(&self.column(a)?)?.into_words())
    }
}
