//! The context for arithmetic on coefficients.

use core::fmt;

use super::ALGORITHM_ROOM;
use crate::domain::ceil_log2;
use crate::kernel::memory::ensure_room;
use crate::{Curve, EcfftField, Error, PolyDomain};

/// Fast arithmetic on ark's [`DensePolynomial`](ark_poly::univariate::DensePolynomial)s of any
/// length, over a field where ark's own would panic for want of roots of unity.
///
/// The ring keeps the tables that its operations have built, so make one and reuse it. Clones
/// share them. An operation fails if it needs a domain past the curve's limit or the memory.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::PolyRing;
///
/// let ring = PolyRing::<Fq>::new()?;
/// let a = ring.polynomial_from_roots(&[1, 2].map(Fq::from))?;
/// assert_eq!(a.coeffs, [2, -3, 1].map(Fq::from));
///
/// let b = DensePolynomial::from_coefficients_vec((1..500).map(Fq::from).collect());
/// let (quotient, remainder) = ring.div_rem(&ring.mul(&a, &b)?, &b)?;
/// assert_eq!((quotient, remainder.coeffs), (a, vec![]));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyRing<F> {
    /// Any domain at the curve's offset; its relatives are the standard domains.
    family: PolyDomain<F>,
}

impl<F: EcfftField> PolyRing<F> {
    /// The ring on the built-in curve.
    ///
    /// # Errors
    /// [`Error::NoBuiltinCurve`] if the field has none.
    pub fn new() -> Result<Self, Error> {
        Ok(Self::with_curve(&Curve::builtin()?))
    }

    /// The ring on `curve`.
    pub fn with_curve(curve: &Curve<F>) -> Self {
        Self { family: PolyDomain::with_curve(curve, 1).expect("every curve carries one point") }
    }

    /// The ring that shares `domain`'s tables.
    pub(crate) fn beside(domain: &PolyDomain<F>) -> Self {
        Self { family: domain.at_standard_offset() }
    }

    /// The smallest standard domain of at least `min_size` points, if its algorithms fit in memory.
    pub(super) fn domain(&self, min_size: usize) -> Result<PolyDomain<F>, Error> {
        let log_size = ceil_log2(min_size);
        self.family.check_size(log_size)?;
        ensure_room::<F>(1 << log_size, ALGORITHM_ROOM)?;
        Ok(self.family.resized(log_size))
    }

    /// The size of the curve's largest domain.
    pub(super) fn capacity(&self) -> usize {
        2usize.saturating_pow(self.family.curve().max_log_size())
    }
}

impl<F: EcfftField> fmt::Debug for PolyRing<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolyRing").field("curve", self.family.curve()).finish()
    }
}

/// `coefficients` without leading zeros, which ark's public field lets a caller leave.
pub(super) fn trimmed<F: EcfftField>(coefficients: &[F]) -> &[F] {
    &coefficients[..coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1)]
}

/// Adds `addend` times `X^shift`, growing `sum` to fit.
pub(super) fn add_shifted<F: EcfftField>(sum: &mut Vec<F>, addend: &[F], shift: usize) {
    sum.resize(sum.len().max(shift + addend.len()), F::ZERO);
    sum[shift..].iter_mut().zip(addend).for_each(|(sum, term)| *sum += term);
}

/// `a − b`, without leading zeros.
pub(super) fn difference<F: EcfftField>(a: &[F], b: &[F]) -> Vec<F> {
    let mut result: Vec<F> = b.iter().map(|&term| -term).collect();
    add_shifted(&mut result, a, 0);
    result.truncate(trimmed(&result).len());
    result
}
