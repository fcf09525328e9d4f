//! Division with remainder on coefficients, by Newton's iteration on the reversed divisor.

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use super::ring::{difference, trimmed};
use crate::field::invert;
use crate::{EcfftField, Error, PolyRing};

/// Long division is faster while the quotient or the divisor has at most this many coefficients.
const LONG_DIVISION_LEN: usize = 448;

impl<F: EcfftField> PolyRing<F> {
    /// The quotient and the remainder, in `O(n·log² n)`.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] if `divisor` is zero.
    pub fn div_rem(
        &self,
        dividend: &DensePolynomial<F>,
        divisor: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error> {
        Ok(self.divide(dividend, divisor)?.map(DensePolynomial::from_coefficients_vec).into())
    }

    /// The quotient and the remainder have no leading zeros.
    pub(super) fn divide(&self, dividend: &[F], divisor: &[F]) -> Result<[Vec<F>; 2], Error> {
        let (dividend, divisor) = (trimmed(dividend), trimmed(divisor));
        if divisor.is_empty() {
            return Err(Error::ZeroDivisor);
        }
        let len = (dividend.len() + 1).saturating_sub(divisor.len());
        if len.min(divisor.len()) <= LONG_DIVISION_LEN {
            return Ok(long_division(dividend, divisor, len));
        }
        let reversed = |p: &[F]| p.iter().rev().take(len).copied().collect::<Vec<F>>();
        let reciprocal = self.reciprocal(&reversed(divisor), len)?;
        let mut quotient = self.product(&reversed(dividend), &reciprocal)?;
        quotient.resize(len, F::ZERO);
        quotient.reverse();
        // Only the coefficients below the divisor's degree survive the subtraction.
        let degree = divisor.len() - 1;
        let mut multiple = self.product(&quotient[..len.min(degree)], &divisor[..degree])?;
        multiple.truncate(degree);
        Ok([quotient, difference(&dividend[..degree], &multiple)])
    }

    /// `1/series mod X^len`.
    fn reciprocal(&self, series: &[F], len: usize) -> Result<Vec<F>, Error> {
        if len == 1 {
            return Ok(vec![invert(series[0])]);
        }
        let known = len.div_ceil(2);
        let mut reciprocal = self.reciprocal(series, known)?;
        let mut error = self.product(&series[..len.min(series.len())], &reciprocal)?;
        error.resize(len, F::ZERO);
        let correction = self.product(&error[known..], &reciprocal)?;
        reciprocal.extend(correction.into_iter().map(|term| -term));
        reciprocal.resize(len, F::ZERO);
        Ok(reciprocal)
    }
}

fn long_division<F: EcfftField>(dividend: &[F], divisor: &[F], len: usize) -> [Vec<F>; 2] {
    let (mut quotient, mut remainder) = (vec![F::ZERO; len], dividend.to_vec());
    let inverse = invert(divisor[divisor.len() - 1]);
    for shift in (0..len).rev() {
        let factor = remainder[shift + divisor.len() - 1] * inverse;
        remainder[shift..].iter_mut().zip(divisor).for_each(|(rest, &term)| *rest -= term * factor);
        quotient[shift] = factor;
    }
    remainder.truncate(trimmed(&remainder).len());
    [quotient, remainder]
}
