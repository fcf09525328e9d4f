//! CRT: the polynomial with given remainders by two fixed moduli.

use ark_poly::univariate::DensePolynomial;

use super::Modulus;
use super::ring::difference;
use crate::{EcfftField, Error, PolyDomain, PolyRing};

/// Two coprime moduli `A` and `B`, prepared so that remainders combine in `O(n·log n)`.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{ChineseRemainder, Domain, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(2)?;
/// let linear = |root: i64| DensePolynomial::from_coefficients_slice(&[-root, 1].map(Fq::from));
/// let crt = ChineseRemainder::new(&domain, &linear(1), &linear(2))?;
///
/// // The line through (1, 5) and (2, 7).
/// let line = crt.combine(&[Fq::from(5); 2], &[Fq::from(7); 2])?;
/// assert_eq!(domain.ifft(&line)?, [3, 2].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChineseRemainder<F: EcfftField> {
    /// Each multiplies by the other's inverse as it reduces.
    a: Modulus<F>,
    b: Modulus<F>,
}

impl<F: EcfftField> ChineseRemainder<F> {
    /// Prepares the moduli, in `O(n·log³ n)`.
    ///
    /// # Errors
    /// As for [`Modulus::new`], and [`Error::NotCoprime`] if they share a factor.
    pub fn new(
        domain: &PolyDomain<F>,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<Self, Error> {
        Modulus::check(domain, a)?;
        Modulus::check(domain, b)?;
        let ring = PolyRing::beside(domain);
        // From `u·B + v·A = 1`.
        let u = ring.inverse_modulo(b, a)?;
        let [v, _] = ring.divide(&difference(&[F::ONE], &ring.product(&u, b)?), a)?;
        Ok(Self {
            a: Modulus::with_multiplier(domain, a, &u)?,
            b: Modulus::with_multiplier(domain, b, &v)?,
        })
    }

    /// The values of the polynomial of degree below `deg A + deg B` that is congruent to `P`
    /// modulo `A` and to `Q` modulo `B` (the paper's CRT). `p` and `q` are values on the whole
    /// domain, and need not be reduced.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless each has one value a point.
    pub fn combine(&self, p: &[F], q: &[F]) -> Result<Vec<F>, Error> {
        let (p, q) = (self.a.remainder(p)?, self.b.remainder(q)?);
        let inputs: [&[F]; 4] = [&p, &q, &self.a.table, &self.b.table];
        Ok(self.a.radix().kernel().compute(inputs, |[p, q, a, b]| p * b + q * a))
    }
}
