//! Sums, products and quotients.

use super::arithmetic::Arithmetic;
use super::elements::{Element, Elements};
use crate::Error;
use crate::field::{Cells, CellsMut, Column, Scalar};

pub(in crate::poly) trait Products {
    /// Adds `terms`, times `factor` if there is one, to as many of the first cells.
    fn add_multiple(&self, sums: CellsMut, terms: Cells, factor: Option<&Scalar>);

    /// Multiplies `values` by as many `factors`, cell by cell.
    fn multiply_each(&self, values: CellsMut, factors: Cells);

    /// Writes the coefficients of `short·long` from `first` on.
    fn product(&self, short: Cells, long: Cells, first: usize, out: CellsMut);

    /// The quotient and the remainder. Neither operand may have a zero on top, and the divisor must
    /// be neither empty nor the longer.
    fn divide(&self, dividend: Cells, divisor: Cells) -> Result<[Column; 2], Error>;

    /// `1/series mod X^len`. The constant term must not be 0.
    fn inverse_series(&self, series: Cells, len: usize) -> Result<Column, Error>;
}

impl<A: Arithmetic> Elements<A> {
    /// Divides `series` by `denominator` in place. Each coefficient follows from those before it.
    fn divide_series(&self, series: &mut [Element<A>], denominator: &[Element<A>]) {
        let inverse = self.inverse(&denominator[0]).expect("the constant term is not 0");
        let is_monic = inverse == self.one;
        for index in 0..series.len() {
            let known = self.coefficient(denominator, &series[..index], index);
            let rest = self.arithmetic.sub(&series[index], &known);
            series[index] = if is_monic { rest } else { self.mul(&rest, &inverse) };
        }
    }
}

impl<A: Arithmetic> Products for Elements<A> {
    fn add_multiple(&self, sums: CellsMut, terms: Cells, factor: Option<&Scalar>) {
        let mut terms = self.read_scaled(terms);
        if let Some(factor) = factor {
            self.multiply_all(&mut terms, &self.element(factor));
        }
        let before = self.read_scaled(sums.read().range(..terms.len()));
        terms
            .iter_mut()
            .zip(&before)
            .for_each(|(term, sum)| *term = self.arithmetic.add(term, sum));
        self.write_scaled(&terms, sums);
    }

    fn multiply_each(&self, values: CellsMut, factors: Cells) {
        let (mut products, factors) = (self.read_scaled(values.read()), self.read(factors));
        products.iter_mut().zip(&factors).for_each(|(x, factor)| *x = self.mul(x, factor));
        self.write_scaled(&products, values);
    }

    fn product(&self, short: Cells, long: Cells, first: usize, out: CellsMut) {
        // Only these coefficients of `long` reach the range.
        let end = long.len().min(first + out.len());
        let start = (first + 1).saturating_sub(short.len()).min(first).min(end);
        let (short, long) = (self.read(short), self.read_scaled(long.range(start..end)));
        let indices = first - start..first - start + out.len();
        let product: Vec<_> = indices.map(|index| self.coefficient(&short, &long, index)).collect();
        self.write_scaled(&product, out);
    }

    fn divide(&self, dividend: Cells, divisor: Cells) -> Result<[Column; 2], Error> {
        let (mut remainder, mut divisor) = (self.read_scaled(dividend), self.read(divisor));
        // From the top down, the quotient is one of power series.
        let mut quotient = remainder.split_off(divisor.len() - 1);
        quotient.reverse();
        divisor.reverse();
        self.divide_series(&mut quotient, &divisor);
        quotient.reverse();
        divisor.reverse();
        for (index, rest) in remainder.iter_mut().enumerate() {
            *rest = self.arithmetic.sub(rest, &self.coefficient(&quotient, &divisor, index));
        }
        self.trim(&mut remainder);
        Ok([self.column_of_scaled(&quotient)?, self.column_of_scaled(&remainder)?])
    }

    fn inverse_series(&self, series: Cells, len: usize) -> Result<Column, Error> {
        let mut inverse = vec![self.scaled(&self.one)];
        inverse.resize(len, self.zero());
        self.divide_series(&mut inverse, &self.read(series.range(..series.len().min(len + 1))));
        self.column_of_scaled(&inverse)
    }
}
