//! The roots of a polynomial in its field, by the method of Cantor and Zassenhaus.
//!
//! In a field of `q` elements, `x^((q − 1)/2)` is 1 for a non-zero square and −1 for a non-square.
//! So the gcd of a polynomial with `(X + s)^((q − 1)/2) ∓ 1` has, once each, those of its roots `r`
//! for which `r + s` is of that kind. A random shift `s` thereby splits the roots about in half.

use super::PolyRing;
use crate::Error;
use crate::field::{Cells, Column, Sampler, Scalar};

impl PolyRing {
    /// The distinct roots, in ark's order.
    pub fn roots(&self, polynomial: Cells) -> Result<Column, Error> {
        let (field, polynomial) = (self.field(), self.monic(polynomial)?);
        if polynomial.is_empty() {
            return Err(Error::ZeroPolynomial);
        }
        let (exponent, one) = ((field.order() >> 1u8).to_u64_digits(), field.one());
        let half_power = |factor: &Column, shift: Scalar| {
            let base = field.list(&[shift, one.clone()]);
            self.power_modulo_monic(base.cells(), &exponent, factor.cells())
        };
        // The part of `factor` on whose roots `power` has this value.
        let part = |factor: &Column, power: &Column, value: &Scalar| {
            let mut difference = power.cells().padded(power.len().max(1))?;
            difference.set(0, &(difference.get(0) - value));
            self.gcd(factor.cells(), difference.cells())
        };

        // Products of distinct linear factors. The first split also sheds every other factor.
        let (mut factors, mut roots) = (Vec::new(), Vec::new());
        if polynomial.len() <= 2 {
            factors.push(polynomial);
        } else {
            let power = half_power(&polynomial, field.zero())?;
            factors.extend([part(&polynomial, &power, &one)?, part(&polynomial, &power, &-&one)?]);
            roots.extend(polynomial.cells().is_zero_at(0).then(|| field.zero()));
        }
        // The shifts affect only the time, so they need not be secret.
        let mut sampler = Sampler(0);
        while let Some(factor) = factors.pop() {
            match factor.len() {
                1 => {}
                2 => roots.push(-factor.get(0)),
                _ => {
                    let squares =
                        part(&factor, &half_power(&factor, sampler.element(field))?, &one)?;
                    let [others, _] = self.divide(factor.cells(), squares.cells())?;
                    factors.extend([squares, others]);
                }
            }
        }
        roots.sort_by_cached_key(|root| root.components().into_iter().rev().collect::<Vec<_>>());
        let mut sorted = field.zeros(roots.len())?;
        roots.iter().enumerate().for_each(|(index, root)| sorted.set(index, root));
        Ok(sorted)
    }
}
