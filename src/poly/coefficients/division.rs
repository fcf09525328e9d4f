//! Division with remainder: long division whose digits are blocks of coefficients, each found with
//! the inverse series of the reversed divisor.

use super::PolyRing;
use crate::Error;
use crate::field::{Cells, CellsMut, Column};
use crate::memory::ensure_room;

/// Digits go one by one while they are this few, or take this few multiplications in all.
const SINGLE_DIGITS: usize = 6;
const SINGLE_PRODUCTS: usize = 512;

/// A short divisor still takes blocks this long, to spread the fixed cost of each.
const MIN_BLOCK: usize = 256;

impl PolyRing {
    /// The quotient and the remainder.
    pub fn divide(&self, dividend: Cells, divisor: Cells) -> Result<[Column; 2], Error> {
        let (dividend, divisor) = (dividend.trimmed(), divisor.trimmed());
        let degree = divisor.len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
        let len = dividend.len().saturating_sub(degree);
        let block = match 2 * len <= degree {
            true => len.max(1),
            false => {
                (1 << (len - len / 3).max(1).ilog2()).min(degree.max(MIN_BLOCK).next_power_of_two())
            }
        };
        // The digits below this one are found in blocks.
        let in_blocks = if len <= SINGLE_DIGITS || len.saturating_mul(degree + 1) <= SINGLE_PRODUCTS
        {
            0
        } else if len % block <= SINGLE_DIGITS {
            len - len % block
        } else {
            len
        };
        let scratch = if in_blocks > 0 { self.block_bytes(block, degree) } else { 0 };
        ensure_room(self.field().bytes(dividend.len() + len.max(degree)) + scratch)?;

        let (mut quotient, mut rest) = (self.field().zeros(len)?, dividend.to_column()?);
        if in_blocks < len {
            let inverse = divisor.get(degree).inverted();
            for shift in (in_blocks..len).rev() {
                let digit = rest.get(shift + degree) * &inverse;
                self.add_multiple(rest.range_mut(shift..), divisor.range(..degree), &-&digit);
                quotient.set(shift, &digit);
            }
        }
        if in_blocks > 0 {
            self.divide_in_blocks(
                rest.cells_mut(),
                divisor,
                block,
                quotient.range_mut(..in_blocks),
            )?;
        }
        rest.truncate(degree);
        Ok([quotient, rest.trimmed()])
    }

    fn block_bytes(&self, block: usize, degree: usize) -> u128 {
        let (upper, lower) = (self.linear(2 * block - 1), self.cyclic(degree.max(block)));
        upper.bytes(1)
            + lower.bytes(1)
            + upper.bytes(1).max(lower.bytes(1))
            + self.field().bytes(degree)
    }

    /// Leaves the remainder at the start of `rest`.
    fn divide_in_blocks(
        &self,
        mut rest: CellsMut,
        divisor: Cells,
        block: usize,
        mut quotient: CellsMut,
    ) -> Result<(), Error> {
        let degree = divisor.len() - 1;
        let (upper, lower) = (self.linear(2 * block - 1), self.cyclic(degree.max(block)));
        let top = divisor.range(divisor.len().saturating_sub(block)..).reversed()?;
        let inverse = self.inverse_series(top.cells(), block)?.cells().reversed()?;
        drop(top);
        let (inverse, divisor) = (upper.transform(inverse.cells())?, lower.transform(divisor)?);
        let mut multiple = self.field().zeros(degree)?;
        for shift in (0..quotient.len()).step_by(block).rev() {
            let len = block.min(quotient.len() - shift);
            let mut digits = quotient.reborrow().range(shift..shift + len);
            let mut window = rest.reborrow().range(shift..shift + len + degree);
            upper.multiply(
                window.read().range(degree..),
                &inverse,
                block - 1,
                digits.reborrow(),
            )?;
            // The difference is shorter than the plan, so both sides may wrap round.
            lower.multiply(digits.read(), &divisor, 0, multiple.cells_mut())?;
            if window.len() > lower.len() {
                let [low, high] = window.reborrow().split_at(lower.len());
                self.add(low, high.read());
            }
            self.subtract(window, multiple.cells());
        }
        Ok(())
    }

    /// `1/series mod X^len`, with exactly `len ≥ 1` coefficients, by Newton's iteration.
    pub(in crate::poly) fn inverse_series(
        &self,
        series: Cells,
        len: usize,
    ) -> Result<Column, Error> {
        if len == 1 {
            return Ok(self.constant(series.get(0).inverted()));
        }
        let known = len.div_ceil(2);
        let mut inverse = self.inverse_series(series, known)?.resized(len)?;
        let (plan, mut error) = (self.cyclic(len), self.field().zeros(len - known)?);
        let factor = plan.transform(inverse.range(..known))?;
        plan.multiply(series.range(..len.min(series.len())), &factor, known, error.cells_mut())?;
        let error = self.scaled(error.cells(), &-self.field().one())?;
        plan.multiply(error.cells(), &factor, 0, inverse.range_mut(known..))?;
        Ok(inverse)
    }
}
