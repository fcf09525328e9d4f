//! The product of polynomials given by coefficients, and the choice among its methods.

use core::ops::Range;

use super::plan::{Method, bytes, bytes_mut};
use super::{PolyRing, short_factor};
use crate::Error;
use crate::domain::PolyDomain;
use crate::field::{Cells, Column};
use crate::memory::ensure_room;
use crate::poly::Tables;
use crate::poly::tables::{exit, table_of};

/// A formula is fastest up to this length of the shorter factor: against the word primes, and without.
const FORMULA_LEN: usize = 12;
const FORMULA_LEN_ALONE: usize = 24;

/// Against the word primes, it repays its recording only on a result this many times longer.
const FORMULA_RATIO: usize = 16;

/// From this length of the shorter factor on, the ECFFT is faster than Karatsuba's method.
const MIN_ECFFT_LEN: usize = 1024;

impl PolyRing {
    pub fn product(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        let (a, b) = (a.trimmed(), b.trimmed());
        let len = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        if a.len().saturating_mul(b.len()) <= self.limits().product_cost {
            return self.product_range(a, b, 0..len);
        }
        let plan = self.linear(len);
        let scratch = match plan.method {
            _ if a.len().min(b.len()) <= FORMULA_LEN => self.field().bytes(len),
            Method::WordPrimes(_) if core::ptr::eq(bytes(a), bytes(b)) => plan.bytes(1),
            _ => plan.bytes(2),
        };
        ensure_room(self.field().bytes(len) + scratch)?;
        self.product_range(a, b, 0..len)
    }

    /// These coefficients of `a·b`, which are 0 past its degree.
    pub(in crate::poly) fn product_range(
        &self,
        a: Cells,
        b: Cells,
        range: Range<usize>,
    ) -> Result<Column, Error> {
        let [a, b] = [a, b].map(|factor| factor.range(..factor.len().min(range.end)));
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let len = if short.is_empty() { 0 } else { short.len() + long.len() - 1 };
        let (mut result, first) = (self.field().zeros(range.len())?, range.start);
        let count = range.end.min(len).saturating_sub(first);
        let mut out = result.range_mut(..count);
        let is_formula_faster = match self.has_convolver() {
            true => short.len() <= FORMULA_LEN && count >= FORMULA_RATIO * short.len(),
            false => short.len() <= FORMULA_LEN_ALONE,
        };
        if short.len().saturating_mul(count.min(long.len())) <= self.limits().product_cost {
            self.schoolbook().product(short, long, first, out);
            return Ok(result);
        } else if is_formula_faster {
            short_factor::by_formula(self.kernel(), short, long, first, out)?;
            return Ok(result);
        }
        // What wraps round must land below the range.
        let plan = self.cyclic((first + count).max(len - first));
        match plan.method {
            Method::RootsOfUnity(_) => plan.multiply(long, &plan.transform(short)?, first, out)?,
            _ if self.has_convolver() => {
                self.convolver().multiply(bytes(short), bytes(long), first, bytes_mut(out))?;
            }
            _ => out.copy_from(self.product_in_field(short, long)?.range(first..first + count)),
        }
        Ok(result)
    }

    fn whole_product(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        self.product_range(a, b, 0..a.len() + b.len() - 1)
    }

    /// For a field that has neither integer cells nor enough roots of unity.
    fn product_in_field(&self, short: Cells, long: Cells) -> Result<Column, Error> {
        let len = short.len() + long.len() - 1;
        let domain = (short.len() >= MIN_ECFFT_LEN).then(|| self.domain(len)).flatten();
        // A few coefficients past a power of two would double the domain, so they go apart.
        let cut = match (domain, len - (1 << len.ilog2())) {
            (Some(_), excess @ 1..=FORMULA_LEN_ALONE) => long.len() - excess,
            (Some(domain), _) => return on_tables(&domain, short, long)?.resized(len),
            (None, _) if short.len() > long.len().div_ceil(2) => {
                return self.karatsuba(short, long);
            }
            (None, _) => long.len() / 2,
        };
        let [low, high] = long.split_at(cut);
        let mut product = self.product_range(short, low, 0..len)?;
        self.add(product.range_mut(cut..), self.whole_product(short, high)?.cells());
        Ok(product)
    }

    /// `short` must reach into the upper half of `long`.
    fn karatsuba(&self, short: Cells, long: Cells) -> Result<Column, Error> {
        let half = long.len().div_ceil(2);
        let ([a0, a1], [b0, b1]) = (short.split_at(half), long.split_at(half));
        let (a, b) = (self.wrapped(short, half)?, self.wrapped(long, half)?);
        let mut middle = self.whole_product(a.cells(), b.cells())?;
        let mut product = self.field().zeros(short.len() + long.len() - 1)?;
        for (a, b, shift) in [(a0, b0, 0), (a1, b1, 2 * half)] {
            let part = self.whole_product(a, b)?;
            product.range_mut(shift..shift + part.len()).copy_from(part.cells());
            self.subtract(middle.cells_mut(), part.cells());
        }
        self.add(product.range_mut(half..), middle.cells().trimmed());
        Ok(product)
    }
}

/// The paper's way: ENTER, a product of values, and EXIT.
fn on_tables(domain: &PolyDomain, a: Cells, b: Cells) -> Result<Column, Error> {
    domain.ensure_room(3, Tables::EXIT)?;
    let mut table = table_of(domain, a)?;
    domain.kernel().multiply(table.cells_mut(), table_of(domain, b)?.cells());
    exit(domain, table)
}
