//! Division with remainder: long division whose digits are blocks of coefficients, each found with
//! the inverse series of the reversed divisor.

use super::plan::Plan;
use super::{Factor, PolyRing};
use crate::Error;
use crate::field::{Cells, CellsMut, Column};
use crate::memory::ensure_room;

/// Digits go one by one while they are this few.
const SINGLE_DIGITS: usize = 6;

/// What a digit costs the schoolbook beside one product for each of the divisor's coefficients.
const SCHOOLBOOK_DIGIT_COST: usize = 4;

/// A short divisor still takes blocks this long, to spread the fixed cost of each.
const MIN_BLOCK: usize = 256;

impl PolyRing {
    /// The quotient and the remainder.
    pub fn divide(&self, dividend: Cells, divisor: Cells) -> Result<[Column; 2], Error> {
        let (dividend, divisor) = (dividend.trimmed(), divisor.trimmed());
        let degree = divisor.len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
        let len = dividend.len().saturating_sub(degree);
        if len > 0
            && len.saturating_mul(degree + SCHOOLBOOK_DIGIT_COST) <= self.limits().division_cost
        {
            return self.schoolbook().divide(dividend, divisor);
        }
        let block = match 2 * len <= degree {
            true => len.max(1),
            false => {
                (1 << (len - len / 3).max(1).ilog2()).min(degree.max(MIN_BLOCK).next_power_of_two())
            }
        };
        // The digits below this one are found in blocks.
        let in_blocks = if len <= SINGLE_DIGITS {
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
            BlockDivisor::new(self, divisor, block)?
                .divide(rest.cells_mut(), quotient.range_mut(..in_blocks))?;
        }
        rest.truncate(degree);
        Ok([quotient, rest.trimmed()])
    }

    pub(super) fn block_bytes(&self, block: usize, degree: usize) -> u128 {
        let (upper, lower) = (self.linear(2 * block - 1), self.cyclic(degree.max(block)));
        upper.bytes(1)
            + lower.bytes(1)
            + upper.bytes(1).max(lower.bytes(1))
            + self.field().bytes(degree)
    }

    /// `1/series mod X^len`, for any arguments.
    pub fn checked_inverse_series(&self, series: Cells, len: usize) -> Result<Column, Error> {
        if series.is_empty() || series.is_zero_at(0) {
            return Err(Error::NotInvertible { position: 0 });
        } else if len == 0 {
            return self.field().zeros(0);
        }
        // The columns alone rule out the lengths that no plan has.
        ensure_room(2 * self.field().bytes(len))?;
        ensure_room(2 * self.field().bytes(len) + self.cyclic(len).bytes(2))?;
        self.inverse_series(series, len).map(Column::trimmed)
    }

    /// `1/series mod X^len`, with exactly `len ≥ 1` coefficients, by Newton's iteration.
    pub(in crate::poly) fn inverse_series(
        &self,
        series: Cells,
        len: usize,
    ) -> Result<Column, Error> {
        if len <= self.limits().series_len {
            return self.schoolbook().inverse_series(series, len);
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

/// A divisor and its inverse series, transformed for digits of `block` coefficients.
pub(super) struct BlockDivisor<'a> {
    ring: &'a PolyRing,
    degree: usize,
    block: usize,
    /// Finds a digit, with `inverse`.
    upper: Plan<'a>,
    inverse: Factor,
    /// Multiplies it by `divisor`.
    lower: Plan<'a>,
    divisor: Factor,
}

impl<'a> BlockDivisor<'a> {
    /// `divisor` must not be empty, nor have a zero on top.
    pub fn new(ring: &'a PolyRing, divisor: Cells, block: usize) -> Result<Self, Error> {
        let degree = divisor.len() - 1;
        let (upper, lower) = (ring.linear(2 * block - 1), ring.cyclic(degree.max(block)));
        let top = divisor.range(divisor.len().saturating_sub(block)..).reversed()?;
        let inverse = ring.inverse_series(top.cells(), block)?.cells().reversed()?;
        drop(top);
        let (inverse, divisor) = (upper.transform(inverse.cells())?, lower.transform(divisor)?);
        Ok(Self { ring, degree, block, upper, inverse, lower, divisor })
    }

    /// Leaves the remainder at the start of `rest`.
    pub fn divide(&self, mut rest: CellsMut, mut quotient: CellsMut) -> Result<(), Error> {
        let &Self { ring, degree, block, upper, ref inverse, lower, ref divisor } = self;
        let mut multiple = ring.field().zeros(degree)?;
        for shift in (0..quotient.len()).step_by(block).rev() {
            let len = block.min(quotient.len() - shift);
            let mut digits = quotient.reborrow().range(shift..shift + len);
            let mut window = rest.reborrow().range(shift..shift + len + degree);
            upper.multiply(window.read().range(degree..), inverse, block - 1, digits.reborrow())?;
            // The difference is shorter than the plan, so both sides may wrap round.
            lower.multiply(digits.read(), divisor, 0, multiple.cells_mut())?;
            if window.len() > lower.len() {
                let [low, high] = window.reborrow().split_at(lower.len());
                ring.add(low, high.read());
            }
            ring.subtract(window, multiple.cells());
        }
        Ok(())
    }
}
