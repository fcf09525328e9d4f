//! `EvaluationDomain` for [`ArkDomain`]. Every provided method is overridden, since the defaults
//! assume a multiplicative subgroup.

use ark_ff::FftField;
use ark_poly::domain::DomainCoeff;
use ark_poly::univariate::{DensePolynomial, SparsePolynomial};
use ark_poly::{DenseUVPolynomial, EvaluationDomain};
use ark_std::rand::Rng;

use super::{ArkDomain, module_valued, registry};
use crate::domain::ceil_log2;
use crate::error::{check_index, check_length, check_log_size};
use crate::field::{Cells, Column, same_vector_mut};
use crate::kernel::Kernel;
use crate::memory::{filled, reserve};
use crate::poly::Polynomials;
use crate::{Domain, EcfftField, Error};

#[track_caller]
fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("ArkDomain: {error}"),
    }
}

impl<F: EcfftField + FftField> ArkDomain<F> {
    /// How far apart the subdomain's points lie in this domain.
    fn period_of(&self, subdomain: &Self) -> usize {
        assert!(
            self.is_on_curve_of(subdomain) && subdomain.log_size <= self.log_size,
            "ArkDomain: a subdomain must be no larger than the domain, and on the same curve"
        );
        1 << (self.log_size - subdomain.log_size)
    }
}

impl<F: EcfftField + FftField> EvaluationDomain<F> for ArkDomain<F> {
    type Elements = Box<dyn Iterator<Item = F> + Send>;

    fn new(num_coeffs: usize) -> Option<Self> {
        Self::with_curve(&Self::default_curve()?, num_coeffs).ok()
    }

    fn new_coset(num_coeffs: usize, offset: F) -> Option<Self> {
        if offset.is_one() { Self::new(num_coeffs) } else { None }
    }

    fn get_coset(&self, offset: F) -> Option<Self> {
        offset.is_one().then_some(*self)
    }

    fn compute_size_of_domain(num_coeffs: usize) -> Option<usize> {
        let log_size = ceil_log2(num_coeffs);
        check_log_size(log_size, Self::default_curve()?.max_log_size()).ok().map(|()| 1 << log_size)
    }

    fn size(&self) -> usize {
        1 << self.log_size
    }

    fn size_as_field_element(&self) -> F {
        F::from(1u64 << self.log_size)
    }

    fn log_size_of_group(&self) -> u64 {
        self.log_size.into()
    }

    fn size_inv(&self) -> F {
        self.size_as_field_element().inverse().expect("the characteristic is odd")
    }

    fn group_gen(&self) -> F {
        panic!(
            "ArkDomain is no multiplicative group and has no generator; use `element` or \
             `elements` for its points, or `TraceDomain` for a next row"
        )
    }

    fn group_gen_inv(&self) -> F {
        self.group_gen()
    }

    fn coset_offset(&self) -> F {
        F::ONE
    }

    fn coset_offset_inv(&self) -> F {
        F::ONE
    }

    fn coset_offset_pow_size(&self) -> F {
        panic!(
            "ArkDomain's vanishing polynomial is not Xⁿ − c; use `evaluate_vanishing_polynomial` \
             or `vanishing_polynomial`"
        )
    }

    fn fft<T: DomainCoeff<F>>(&self, coeffs: &[T]) -> Vec<T> {
        let enter = |mut piece| {
            self.fft_in_place(&mut piece);
            piece
        };
        or_panic(module_valued::evaluate(&self.to_poly_domain().inner, coeffs, enter))
    }

    /// Long input cannot be evaluated here: `evaluate_over_domain` has by now folded it by `Xⁿ − 1`.
    fn fft_in_place<T: DomainCoeff<F>>(&self, coeffs: &mut Vec<T>) {
        let (count, size) = (coeffs.len(), self.size());
        assert!(
            count <= size,
            "ArkDomain: {}, or `fft`",
            Error::TooManyCoefficients { count, size }
        );
        if let Some(coeffs) = same_vector_mut::<F, T>(coeffs) {
            return or_panic(self.to_poly_domain().fft_in_place(coeffs));
        }
        or_panic(reserve(coeffs, size));
        coeffs.resize(size, T::zero());
        or_panic(module_valued::enter(&self.to_poly_domain().inner, coeffs));
    }

    fn ifft<T: DomainCoeff<F>>(&self, evals: &[T]) -> Vec<T> {
        let mut coeffs = Vec::from(evals);
        self.ifft_in_place(&mut coeffs);
        coeffs
    }

    fn ifft_in_place<T: DomainCoeff<F>>(&self, evals: &mut Vec<T>) {
        if let Some(evals) = same_vector_mut::<F, T>(evals) {
            return or_panic(self.to_poly_domain().ifft_in_place(evals));
        }
        or_panic(check_length(self.size(), evals.len().max(self.size())));
        or_panic(reserve(evals, self.size()));
        evals.resize(self.size(), T::zero());
        or_panic(module_valued::exit(&self.to_poly_domain().inner, evals));
    }

    fn distribute_powers<T: DomainCoeff<F>>(coeffs: &mut [T], g: F) {
        Self::distribute_powers_and_mul_by_const(coeffs, g, F::ONE);
    }

    fn distribute_powers_and_mul_by_const<T: DomainCoeff<F>>(coeffs: &mut [T], g: F, c: F) {
        assert!(
            !registry::is_second_point(&or_panic(Kernel::of::<F>()).field().scalar(g)),
            "ArkDomain: `element(1)` is no root of unity, and its powers do not shift a domain onto \
             the odd points of the next; use `Domain::extend` between the `moieties` of the larger \
             domain's `to_poly_domain()`"
        );
        let factors = core::iter::successors(Some(c), |&factor| Some(factor * g));
        coeffs.iter_mut().zip(factors).for_each(|(coeff, factor)| *coeff *= factor);
    }

    fn evaluate_all_lagrange_coefficients(&self, tau: F) -> Vec<F> {
        or_panic(self.to_poly_domain().evaluate_all_lagrange_coefficients(tau))
    }

    fn vanishing_polynomial(&self) -> SparsePolynomial<F> {
        or_panic(self.to_poly_domain().vanishing_polynomial()).into()
    }

    fn evaluate_vanishing_polynomial(&self, tau: F) -> F {
        self.to_poly_domain().evaluate_vanishing_polynomial(tau)
    }

    /// The one polynomial of degree below `n` that is 1 on the subdomain and 0 on the other points.
    /// On roots of unity its degree is `n − m`, for a subdomain of `m` points. Here it may be as
    /// high as `n − 1`.
    fn filter_polynomial(&self, subdomain: &Self) -> DensePolynomial<F> {
        let period = self.period_of(subdomain);
        if period == 1 {
            return DensePolynomial::from_coefficients_vec(vec![F::ONE]);
        }
        let mut indicator = or_panic(filled(self.size(), F::ZERO));
        indicator.iter_mut().step_by(period).for_each(|value| *value = F::ONE);
        self.ifft_in_place(&mut indicator);
        DensePolynomial::from_coefficients_vec(indicator)
    }

    fn evaluate_filter_polynomial(&self, subdomain: &Self, tau: F) -> F {
        match self.period_of(subdomain) {
            1 => F::ONE,
            period => self.evaluate_all_lagrange_coefficients(tau).iter().step_by(period).sum(),
        }
    }

    fn element(&self, i: usize) -> F {
        self.to_poly_domain().element(i)
    }

    fn elements(&self) -> Self::Elements {
        Box::new(self.to_poly_domain().inner.element_batches().flat_map(Column::into_vec::<F>))
    }

    fn reindex_by_subdomain(&self, other: Self, index: usize) -> usize {
        let period = self.period_of(&other);
        or_panic(check_index(index, self.size()));
        match index.checked_sub(other.size()) {
            None => index * period,
            Some(rank) => rank / (period - 1) * period + rank % (period - 1) + 1,
        }
    }

    fn sample_element_outside_domain<R: Rng>(&self, rng: &mut R) -> F {
        self.to_poly_domain().sample_element_outside_domain(rng)
    }

    fn mul_polynomials_in_evaluation_domain(&self, self_evals: &[F], other_evals: &[F]) -> Vec<F> {
        or_panic(check_length(self_evals.len(), other_evals.len()));
        let domain = self.to_poly_domain().inner;
        let factors = [self_evals, other_evals].map(|evals| Cells::new(domain.field(), evals));
        or_panic(domain.kernel().compute(factors, |[a, b]| a * b)).into_vec()
    }
}
