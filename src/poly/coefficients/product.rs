//! The product of polynomials given by coefficients.

use super::PolyRing;
use super::ring::add_shifted;
use crate::Error;
use crate::field::{Cells, Column};
use crate::poly::Tables;
use crate::poly::tables::{exit, table_of};

/// The schoolbook product is faster while it takes fewer multiplications than this for each
/// coefficient of the result.
const SCHOOLBOOK_COST: usize = 56;

impl PolyRing {
    pub fn product(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        let (a, b) = (a.trimmed(), b.trimmed());
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return self.field().zeros(0);
        }
        let len = short.len() + long.len() - 1;
        if short.len().saturating_mul(long.len()) <= SCHOOLBOOK_COST.saturating_mul(len) {
            return schoolbook(short, long);
        }
        // A few coefficients past a power of two would double the domain, so they go apart. So
        // does half of a product that no domain holds.
        let excess = len - (1 << len.ilog2());
        let cut = match excess {
            1..=SCHOOLBOOK_COST => Some(long.len() - excess),
            _ => (len > self.capacity()).then_some(long.len() / 2),
        };
        if let Some(cut) = cut {
            let [low, high] = long.split_at(cut).map(|part| self.product(short, part));
            return add_shifted(low?, high?.cells(), &self.field().one(), cut);
        }
        let domain = self.domain(len)?;
        domain.ensure_room(3, Tables::EXIT)?;
        let mut table = table_of(&domain, long)?;
        domain.kernel().multiply(table.cells_mut(), table_of(&domain, short)?.cells());
        exit(&domain, table)?.resized(len)
    }
}

fn schoolbook(short: Cells, long: Cells) -> Result<Column, Error> {
    let mut product = short.field().zeros(short.len() + long.len() - 1)?;
    for (shift, factor) in short.iter().enumerate() {
        product.range_mut(shift..).add_multiple(long, &factor);
    }
    Ok(product)
}
