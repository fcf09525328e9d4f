//! MULT on tables, and the product of polynomials given by coefficients.

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use super::enter::table_of;
use super::exit::exit;
use super::ring::{add_shifted, trimmed};
use crate::{EcfftField, Error, Lde, PolyDomain, PolyRing};

/// The schoolbook product is faster while it takes fewer multiplications than this for each
/// coefficient of the result.
const SCHOOLBOOK_COST: usize = 56;

impl<F: EcfftField> PolyDomain<F> {
    /// The values of the product of two polynomials, given by their values here, on the domain of
    /// twice the size (the paper's MULT), in `O(n·log n)`.
    ///
    /// # Errors
    /// As for [`lde`](Lde::lde) by 2.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, Lde, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(2)?;
    /// let x: Vec<Fq> = domain.elements().collect();
    /// assert!(domain.lde_domain(2)?.elements().map(|x| x * x).eq(domain.mul(&x, &x)?));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn mul(&self, a: &[F], b: &[F]) -> Result<Vec<F>, Error> {
        let factor = self.lde(b, 2)?;
        let mut product = self.lde(a, 2)?;
        self.kernel().multiply(&mut product, &factor);
        Ok(product)
    }
}

impl<F: EcfftField> PolyRing<F> {
    /// `a·b`, in `O(n·log² n)`.
    pub fn mul(
        &self,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        self.product(a, b).map(DensePolynomial::from_coefficients_vec)
    }

    /// The result has no leading zeros.
    pub(super) fn product(&self, a: &[F], b: &[F]) -> Result<Vec<F>, Error> {
        let (a, b) = (trimmed(a), trimmed(b));
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Ok(Vec::new());
        }
        let len = short.len() + long.len() - 1;
        if short.len().saturating_mul(long.len()) <= SCHOOLBOOK_COST.saturating_mul(len) {
            return Ok(schoolbook(short, long));
        }
        // A few coefficients past a power of two would double the domain, so they go apart. So
        // does half of a product that no domain holds.
        let excess = len - (1 << len.ilog2());
        let cut = match excess {
            1..=SCHOOLBOOK_COST => Some(long.len() - excess),
            _ => (len > self.capacity()).then_some(long.len() / 2),
        };
        if let Some(cut) = cut {
            let mut product = self.product(short, &long[..cut])?;
            add_shifted(&mut product, &self.product(short, &long[cut..])?, cut);
            return Ok(product);
        }
        let domain = self.domain(len)?;
        let mut table = table_of(&domain, long);
        domain.kernel().multiply(&mut table, &table_of(&domain, short));
        let mut product = exit(&domain, table);
        product.truncate(len);
        Ok(product)
    }
}

fn schoolbook<F: EcfftField>(short: &[F], long: &[F]) -> Vec<F> {
    let mut product = vec![F::ZERO; short.len() + long.len() - 1];
    for (shift, &factor) in short.iter().enumerate() {
        product[shift..].iter_mut().zip(long).for_each(|(sum, &term)| *sum += term * factor);
    }
    product
}
