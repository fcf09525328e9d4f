//! The polynomial with given roots, and the elementary symmetric polynomials.

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use super::enter::grow_table;
use super::exit::exit_monic;
use super::level::{Level, monomial};
use super::monic::extend_monic_columns;
use super::tree::climb;
use crate::domain::ceil_log2;
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut};
use crate::{EcfftField, Error, Lde, PolyDomain, PolyRing};

/// Up to this many roots, multiplying the factors in one by one is faster.
const SCHOOLBOOK_ROOTS: usize = 176;

impl<F: EcfftField> PolyRing<F> {
    /// The product of `X − root`, in `O(n·log² n)`. Roots may repeat.
    pub fn polynomial_from_roots(&self, roots: &[F]) -> Result<DensePolynomial<F>, Error> {
        let coefficients = if roots.len() <= SCHOOLBOOK_ROOTS {
            schoolbook(roots)
        } else if roots.len() > self.capacity() {
            let (left, right) = roots.split_at(roots.len() / 2);
            self.product(&self.polynomial_from_roots(left)?, &self.polynomial_from_roots(right)?)?
        } else {
            let domain = self.domain(roots.len())?;
            // Each padding root is 0, and shifts the coefficients up by one.
            exit_monic(&domain, &climb(&domain, roots, drop)).split_off(domain.size() - roots.len())
        };
        Ok(DensePolynomial::from_coefficients_vec(coefficients))
    }

    /// `e_0` to `e_n`, where `e_t` is the sum of all products of `t` of the `n` values, in
    /// `O(n·log² n)`.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let ring = ecfft_lde::PolyRing::<Fq>::new()?;
    /// assert_eq!(ring.elementary_symmetric(&[2, 3, 4].map(Fq::from))?, [1, 9, 26, 24].map(Fq::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn elementary_symmetric(&self, values: &[F]) -> Result<Vec<F>, Error> {
        let roots: Vec<F> = values.iter().map(|&value| -value).collect();
        Ok(self.polynomial_from_roots(&roots)?.coeffs.into_iter().rev().collect())
    }
}

fn schoolbook<F: EcfftField>(roots: &[F]) -> Vec<F> {
    let mut product = vec![F::ONE];
    for &root in roots {
        product.insert(0, F::ZERO);
        for i in 1..product.len() {
            let term = product[i] * root;
            product[i - 1] -= term;
        }
    }
    product
}

/// `1/X^count` on the domain, which cancels that many padding roots.
pub(super) fn inverse_padding<F: EcfftField>(domain: &PolyDomain<F>, count: usize) -> Vec<F> {
    domain.kernel().inverses(monomial(domain, count))
}

/// The table of the product of `X − root`, for fewer roots than the domain has points.
pub(crate) fn vanishing_table<F: EcfftField>(domain: &PolyDomain<F>, roots: &[F]) -> Vec<F> {
    let small = domain.resized(ceil_log2(roots.len()));
    let mut table = climb(&small, roots, drop);
    if roots.len() < small.size() {
        small.kernel().multiply(&mut table, &inverse_padding(&small, small.size() - roots.len()));
        return grow_table(&small, table, domain.size());
    }
    // The degree equals the size, so the first doubling must be the monic one.
    let (level, mut doubled) = (Level::new(domain, small.log_size()), zeros(2 * small.size()));
    let [even, odd] = GridMut::column(&mut doubled).even_odd_rows();
    small.kernel().copy(Grid::column(&table), even);
    extend_monic_columns(&level, Grid::column(&table), odd);
    grow_table(&level.whole, doubled, domain.size())
}
