//! The classical domain, a coset of the roots of unity, on the same kernel. Layer `i` has the
//! twiddles `x^(2^i)`, so the network's basis is the monomials.

use core::fmt;
use std::sync::Arc;

use ark_ff::FftField;
use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use super::blocks::{Blocks, Geometry, TABLE_ROOM};
use super::cache::Cache;
use super::{Domain, Extension, Lde, Pair, bit_reverse, ceil_log2, pad_input};
use crate::error::check_log_size;
use crate::field::invert;
use crate::kernel::memory::{ensure_room, padded, zeros};
use crate::kernel::{Grid, GridMut, Kernel, Network, Order};
use crate::{Backend, EcfftField, Error, ValueOver};

/// The points `offset·ω^i` of an FFT-friendly field, in the order of ark's
/// [`Radix2EvaluationDomain`](ark_poly::Radix2EvaluationDomain), on this crate's kernel.
///
/// It lets one generic function serve fields with and without roots of unity.
///
/// ```
/// use ark_bn254::Fr;
/// use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
/// use ecfft_lde::{Domain, Radix2Domain};
///
/// let coefficients = [2, 7, 1, 8].map(Fr::from);
/// let theirs = Radix2EvaluationDomain::<Fr>::new(4).unwrap().fft(&coefficients);
/// assert_eq!(Radix2Domain::<Fr>::new(4)?.fft(&coefficients)?, theirs);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Radix2Domain<F> {
    kernel: Kernel<F>,
    log_size: u32,
    offset: F,
    /// Where a grown domain starts.
    grown_offset: F,
    cache: Cache<F>,
}

fn root_of_unity<F: FftField>(log_order: u32) -> F {
    (log_order..F::TWO_ADICITY).fold(F::TWO_ADIC_ROOT_OF_UNITY, |root, _| root.square())
}

impl<F: EcfftField + FftField> Radix2Domain<F> {
    /// The domain of the same size whose point 0 is `offset`. It has tables of its own.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    pub fn coset(&self, offset: F) -> Result<Self, Error> {
        if offset.is_zero() {
            return Err(Error::CollidingOffset { log_size: self.log_size });
        }
        Ok(Self { offset, grown_offset: offset, cache: Cache::default(), ..self.clone() })
    }

    /// The same domain on `limit`, or the next slower backend that is available.
    #[must_use]
    pub fn with_backend(&self, limit: Backend) -> Self {
        Self { kernel: Kernel::at_most(limit), cache: Cache::default(), ..self.clone() }
    }

    /// The same domain, whose LDEs start at `offset`, as a prover's must to avoid the trace's own
    /// points. Without this, an LDE's domain contains this one.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    ///
    /// ```
    /// # use ark_bn254::Fr;
    /// # use ecfft_lde::{Domain, Lde, Radix2Domain};
    /// let domain = Radix2Domain::<Fr>::new(4)?.with_lde_offset(Fr::from(5))?;
    /// let identity: Vec<Fr> = domain.elements().collect();
    /// assert_eq!(domain.lde(&identity, 8)?[0], Fr::from(5));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn with_lde_offset(&self, offset: F) -> Result<Self, Error> {
        self.coset(offset).map(|_| Self { grown_offset: offset, ..self.clone() })
    }

    /// `first·ratio^i` for `i < 2^log_count`.
    fn powers(&self, first: F, ratio: F, log_count: u32) -> Vec<F> {
        let squares = core::iter::successors(Some(ratio), |power| Some(power.square()));
        let mut pairs: Vec<_> =
            squares.take(log_count as usize).map(|power| (F::ONE, power)).collect();
        pairs.reverse();
        self.kernel.compute([&self.kernel.tensor(&pairs)], |[power]| power * first)
    }

    fn build_network(&self, mut offset: F, mut root: F) -> Network<F> {
        let mut twiddles = zeros(self.size());
        for log_distance in (0..self.log_size).rev() {
            let layer = self.powers(offset, root, log_distance);
            twiddles[layer.len()..2 * layer.len()].copy_from_slice(&layer);
            (offset, root) = (offset.square(), root.square());
        }
        self.kernel.network(&twiddles, None)
    }

    fn forward_network(&self, offset: F, keep: bool) -> Arc<Network<F>> {
        let key = ([offset, F::ZERO], self.log_size, "forward", 0);
        self.cache.fetch(key, keep, || self.build_network(offset, root_of_unity(self.log_size)))
    }

    /// The `c` of the vanishing polynomial `X^n − c`.
    fn offset_power(&self) -> F {
        self.offset.pow([self.size() as u64])
    }
}

impl<F: EcfftField + FftField> Blocks<F> for Radix2Domain<F> {
    fn geometry(&self) -> Geometry<'_, F> {
        let is_first_block = self.offset == self.grown_offset;
        Geometry {
            kernel: &self.kernel,
            log_size: self.log_size,
            order: Order::Natural,
            is_first_block,
        }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        check_log_size(self.log_size + log_blowup, F::TWO_ADICITY)
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self { log_size: self.log_size + log_blowup, offset: self.grown_offset, ..self.clone() }
    }

    fn inverse_network(&self) -> (Arc<Network<F>>, Option<F>) {
        let key = ([self.offset, F::ZERO], self.log_size, "inverse", 0);
        let inverse = self.cache.get_or_build(key, || {
            let network =
                self.build_network(invert(self.offset), invert(root_of_unity(self.log_size)));
            (Arc::new(network), Some(invert(F::from(self.size() as u64))))
        });
        (*inverse).clone()
    }

    fn block_network(&self, log_blowup: u32, index: usize, keep: bool) -> Arc<Network<F>> {
        self.forward_network(self.grown(log_blowup).element(index), keep)
    }
}

impl<F: EcfftField + FftField> Lde<F> for Radix2Domain<F> {}

impl<F: EcfftField + FftField> Pair<F> for Radix2Domain<F> {
    fn check_pair(&self, _: &Self) -> Result<(), Error> {
        Ok(())
    }

    fn extension_to(&self, target: &Self) -> Extension<F> {
        // Tables are in one backend's form, so a target on another gets a set here.
        let owner = if self.backend() == target.backend() { target } else { self };
        let ((inverse, scale), forward) =
            (self.inverse_network(), owner.forward_network(target.offset, true));
        Extension { kernel: self.kernel.clone(), inverse, scale, forward }
    }
}

impl<F: EcfftField + FftField> Domain<F> for Radix2Domain<F> {
    fn new(min_size: usize) -> Result<Self, Error> {
        let (log_size, cache) = (ceil_log2(min_size), Cache::default());
        check_log_size(log_size, F::TWO_ADICITY)?;
        Ok(Self { kernel: Kernel::new(), log_size, offset: F::ONE, grown_offset: F::ONE, cache })
    }

    fn element(&self, index: usize) -> F {
        self.offset * root_of_unity::<F>(self.log_size).pow([index as u64])
    }

    fn elements(&self) -> impl Iterator<Item = F> + Send + 'static {
        let root = root_of_unity::<F>(self.log_size);
        core::iter::successors(Some(self.offset), move |&x| Some(x * root)).take(self.size())
    }

    fn fft_in_place<E: ValueOver<F>>(&self, coefficients: &mut Vec<E>) -> Result<(), Error> {
        pad_input(coefficients, self.size(), TABLE_ROOM, true)?;
        bit_reverse(coefficients);
        let network = self.forward_network(self.offset, true);
        let target = (GridMut::of_columns([&mut coefficients[..]]), Some(&*network));
        self.kernel.transform(None, None, None, vec![target]);
        Ok(())
    }

    fn ifft_in_place<E: ValueOver<F>>(&self, values: &mut Vec<E>) -> Result<(), Error> {
        pad_input(values, self.size(), TABLE_ROOM, false)?;
        let (network, scale) = self.inverse_network();
        let target = (GridMut::of_columns([&mut values[..]]), None);
        self.kernel.transform(None, Some(&network), scale, vec![target]);
        bit_reverse(values);
        Ok(())
    }

    fn vanishing_polynomial(&self) -> Result<DensePolynomial<F>, Error> {
        self.mul_by_vanishing_polynomial(&DensePolynomial::from_coefficients_slice(&[F::ONE]))
    }

    fn evaluate_vanishing_polynomial(&self, point: F) -> F {
        point.pow([self.size() as u64]) - self.offset_power()
    }

    fn evaluate_all_lagrange_coefficients(&self, point: F) -> Result<Vec<F>, Error> {
        ensure_room::<F>(self.size(), 2 + TABLE_ROOM)?;
        let (mut monomials, mut weights) =
            (self.powers(F::ONE, point, self.log_size), zeros(self.size()));
        bit_reverse(&mut monomials);
        // The transpose of the inverse network.
        let (network, scale) = self.inverse_network();
        let target = (GridMut::column(&mut weights), Some(&*network));
        self.kernel.transform(Some(Grid::column(&monomials)), None, scale, vec![target]);
        Ok(weights)
    }

    fn mul_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        ensure_room::<F>(self.size() + polynomial.len(), 1)?;
        let (mut product, constant) = (zeros(self.size()), self.offset_power());
        product.extend_from_slice(polynomial);
        for (sum, &coefficient) in product.iter_mut().zip(polynomial.iter()) {
            *sum -= constant * coefficient;
        }
        Ok(DensePolynomial::from_coefficients_vec(product))
    }

    fn divide_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error> {
        let (mut remainder, constant) = (padded(polynomial, polynomial.len()), self.offset_power());
        for high in (self.size()..remainder.len()).rev() {
            let carried = remainder[high] * constant;
            remainder[high - self.size()] += carried;
        }
        let quotient = remainder.split_off(self.size().min(remainder.len()));
        Ok([quotient, remainder].map(DensePolynomial::from_coefficients_vec).into())
    }
}

impl<F: EcfftField> PartialEq for Radix2Domain<F> {
    fn eq(&self, other: &Self) -> bool {
        (self.offset, self.grown_offset, self.log_size)
            == (other.offset, other.grown_offset, other.log_size)
    }
}

impl<F: EcfftField> Eq for Radix2Domain<F> {}

impl<F: EcfftField> fmt::Debug for Radix2Domain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Radix2Domain")
            .field("size", &(1usize << self.log_size))
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
