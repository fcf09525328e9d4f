//! Division with remainder on coefficients, by Newton's iteration on the reversed divisor.

use super::ring::add_shifted;
use super::{PolyRing, difference};
use crate::Error;
use crate::field::{Cells, Column};

/// Long division is faster while the quotient or the divisor has at most this many coefficients.
const LONG_DIVISION_LEN: usize = 448;

impl PolyRing {
    /// The quotient and the remainder.
    pub fn divide(&self, dividend: Cells, divisor: Cells) -> Result<[Column; 2], Error> {
        let (dividend, divisor) = (dividend.trimmed(), divisor.trimmed());
        if divisor.is_empty() {
            return Err(Error::ZeroDivisor);
        }
        let len = (dividend.len() + 1).saturating_sub(divisor.len());
        if len.min(divisor.len()) <= LONG_DIVISION_LEN {
            return long_division(dividend, divisor, len);
        }
        let reversed = |p: Cells| p.range(p.len().saturating_sub(len)..).reversed();
        let reciprocal = self.reciprocal(reversed(divisor)?.cells(), len)?;
        let quotient = self.product(reversed(dividend)?.cells(), reciprocal.cells())?;
        let quotient = quotient.resized(len)?.cells().reversed()?;
        // Only the coefficients below the divisor's degree survive the subtraction.
        let degree = divisor.len() - 1;
        let mut multiple =
            self.product(quotient.range(..len.min(degree)), divisor.range(..degree))?;
        multiple.truncate(degree);
        Ok([quotient, difference(dividend.range(..degree), multiple.cells())?])
    }

    /// `1/series mod X^len`, with exactly `len` coefficients.
    fn reciprocal(&self, series: Cells, len: usize) -> Result<Column, Error> {
        if len == 1 {
            return Ok(self.field().list(&[series.get(0).inverted()]));
        }
        let known = len.div_ceil(2);
        let reciprocal = self.reciprocal(series, known)?;
        let error = self
            .product(series.range(..len.min(series.len())), reciprocal.cells())?
            .resized(len)?;
        let mut correction = self.product(error.range(known..), reciprocal.cells())?;
        correction.truncate(len - known);
        add_shifted(reciprocal, correction.cells(), &-self.field().one(), known)?.resized(len)
    }
}

fn long_division(dividend: Cells, divisor: Cells, len: usize) -> Result<[Column; 2], Error> {
    let (mut quotient, mut remainder) = (dividend.field().zeros(len)?, dividend.to_column()?);
    let inverse = divisor.get(divisor.len() - 1).inverted();
    for shift in (0..len).rev() {
        let factor = remainder.get(shift + divisor.len() - 1) * &inverse;
        remainder.range_mut(shift..).add_multiple(divisor, &-&factor);
        quotient.set(shift, &factor);
    }
    Ok([quotient, remainder.trimmed()])
}
