//! A Reed–Solomon code.

use ecfft_lde::dynamic::ReedSolomon;
use wasm_bindgen::prelude::*;

use crate::columns::{join, split};
use crate::failure::Result;
use crate::field::Field;

#[wasm_bindgen]
pub struct Code(ReedSolomon);

/// `survivors` are the positions that are not lost, and `values` has a row for each.
#[wasm_bindgen]
impl Code {
    #[wasm_bindgen(js_name = onCurve)]
    pub fn on_curve(field: &Field, size: usize, message_size: usize) -> Result<Self> {
        Ok(Self(ReedSolomon::with_curve(field.curve_for(size as u64)?, message_size, size)?))
    }

    #[wasm_bindgen(js_name = onPoints)]
    pub fn on_points(field: &Field, points: Vec<u64>, message_size: usize) -> Result<Self> {
        Ok(Self(ReedSolomon::on_points(&field.column(points)?, message_size)?))
    }

    pub fn encode(&self, message: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        let codewords = self.0.encode_columns(&split(self.0.field(), message, width)?)?;
        Ok(join(self.0.field(), self.0.size(), codewords)?)
    }

    pub fn decode(&self, survivors: &[usize], values: Vec<u64>, width: usize) -> Result<Vec<u64>> {
        let decoder = self.0.decoder(survivors)?;
        let messages = decoder.decode_columns(&split(self.0.field(), values, width)?)?;
        Ok(join(self.0.field(), self.0.message_size(), messages)?)
    }

    /// The codewords, and a `Uint8Array` that is 1 at each position that was wrong in any of them.
    pub fn correct(
        &self,
        survivors: &[usize],
        values: Vec<u64>,
        width: usize,
    ) -> Result<Vec<JsValue>> {
        let (field, size) = (self.0.field(), self.0.size());
        let (mut codewords, mut is_wrong) = (Vec::new(), vec![0u8; size]);
        for (codeword, wrong) in self.0.correct_columns(survivors, &split(field, values, width)?)? {
            codewords.push(codeword);
            wrong.into_iter().for_each(|position| is_wrong[position] = 1);
        }
        Ok(vec![join(field, size, codewords)?.into(), is_wrong.into()])
    }
}
