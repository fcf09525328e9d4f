//! CRT: the polynomial with given remainders by two fixed moduli.

use super::Modulus;
use crate::Error;
use crate::domain::PolyDomain;
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::PolyRing;
use crate::poly::coefficients::difference;

/// Each of the two coprime moduli multiplies by the other's inverse as it reduces.
pub(crate) struct ChineseRemainder {
    a: Modulus,
    b: Modulus,
}

impl ChineseRemainder {
    pub fn new(domain: &PolyDomain, a: Cells, b: Cells) -> Result<Self, Error> {
        Modulus::check(domain, a)?;
        Modulus::check(domain, b)?;
        let (ring, one) = (PolyRing::beside(domain), domain.field().list(&[domain.field().one()]));
        // From `u·B + v·A = 1`.
        let u = ring.inverse_modulo(b, a)?;
        let [v, _] =
            ring.divide(difference(one.cells(), ring.product(u.cells(), b)?.cells())?.cells(), a)?;
        Ok(Self {
            a: Modulus::with_multiplier(domain, a, u.cells())?,
            b: Modulus::with_multiplier(domain, b, v.cells())?,
        })
    }

    pub fn domain(&self) -> &PolyDomain {
        self.a.domain()
    }

    pub fn combine(&self, p: Cells, q: Cells) -> Result<Column, Error> {
        let (mut sum, q) = (self.a.remainder(p)?, self.b.remainder(q)?);
        let inputs = [&q, &self.a.table, &self.b.table].map(Grid::column);
        self.domain()
            .kernel()
            .update([GridMut::column(&mut sum)], inputs, |[p], [q, a, b]| [p * b + q * a]);
        Ok(sum)
    }
}
