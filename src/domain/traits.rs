//! The trait for domains of polynomials.

use ark_poly::univariate::DensePolynomial;
use ark_std::rand::Rng;

use super::blocks::TABLE_ROOM;
use super::lde::{Lde, readable_columns, writable_columns};
use crate::error::check_length;
use crate::kernel::Grid;
use crate::kernel::memory::{ensure_room, zeros};
use crate::{EcfftField, Error, ValueOver};

/// A set of points on which polynomials are evaluated: [`PolyDomain`](crate::PolyDomain) or
/// [`Radix2Domain`](crate::Radix2Domain).
///
/// The names and meanings are those of [`ark_poly::EvaluationDomain`] wherever they need no
/// multiplicative group, except that bad input is an error. No type has both traits, so both can
/// be in scope. The size and the low-degree extension come from [`Lde`].
///
/// ```
/// use ecfft_lde::{Domain, EcfftField, Error, PolyDomain, Radix2Domain};
///
/// fn check<F: EcfftField, D: Domain<F>>() -> Result<(), Error> {
///     let domain = D::new(4)?;
///     let values = domain.fft(&[F::from(3), F::from(2)])?; // 3 + 2x
///     assert_eq!(values[1], F::from(3) + domain.element(1).double());
///     assert_eq!(domain.evaluate_at(&values, F::from(10))?, F::from(23));
///     Ok(())
/// }
/// check::<_, PolyDomain<ark_secp256k1::Fq>>()?;
/// check::<_, Radix2Domain<ark_bn254::Fr>>()?;
/// # Ok::<(), Error>(())
/// ```
pub trait Domain<F: EcfftField>: Lde<F> + sealed::Pair<F> {
    /// The smallest standard domain with at least `min_size` points; as in ark, 0 gives one point.
    ///
    /// # Errors
    /// If the field has no built-in curve, or no domain that large.
    fn new(min_size: usize) -> Result<Self, Error>;

    /// Point `index`, counted cyclically.
    fn element(&self, index: usize) -> F;

    /// The points in order, computed as they are asked for.
    fn elements(&self) -> impl Iterator<Item = F> + Send + 'static;

    /// Replaces coefficients, lowest first, by the values on the domain (the paper's ENTER).
    /// Short input is padded with zeros.
    ///
    /// # Errors
    /// [`Error::TooManyCoefficients`] if there are more than points.
    fn fft_in_place<E: ValueOver<F>>(&self, coefficients: &mut Vec<E>) -> Result<(), Error>;

    /// Replaces values by the `size` coefficients of their polynomial (the paper's EXIT).
    /// As in ark, short input is padded with zeros.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] if there are more values than points.
    fn ifft_in_place<E: ValueOver<F>>(&self, values: &mut Vec<E>) -> Result<(), Error>;

    /// [`fft_in_place`](Self::fft_in_place) on a copy.
    fn fft<E: ValueOver<F>>(&self, coefficients: &[E]) -> Result<Vec<E>, Error> {
        let mut values = coefficients.to_vec();
        self.fft_in_place(&mut values).map(|()| values)
    }

    /// [`ifft_in_place`](Self::ifft_in_place) on a copy.
    fn ifft<E: ValueOver<F>>(&self, values: &[E]) -> Result<Vec<E>, Error> {
        let mut coefficients = values.to_vec();
        self.ifft_in_place(&mut coefficients).map(|()| coefficients)
    }

    /// The monic polynomial whose roots are the points.
    fn vanishing_polynomial(&self) -> Result<DensePolynomial<F>, Error>;

    /// The vanishing polynomial's value at `point`, in `O(log n)`.
    fn evaluate_vanishing_polynomial(&self, point: F) -> F;

    /// The value at `point` of each polynomial that is 1 on one point of the domain and 0 on the
    /// others. `point` may lie in the domain.
    fn evaluate_all_lagrange_coefficients(&self, point: F) -> Result<Vec<F>, Error>;

    /// `polynomial` times the vanishing polynomial.
    fn mul_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error>;

    /// The quotient and remainder of `polynomial` by the vanishing polynomial.
    fn divide_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error>;

    /// A random element that is not in the domain.
    fn sample_element_outside_domain<R: Rng + ?Sized>(&self, rng: &mut R) -> F {
        loop {
            let point = F::rand(rng);
            if !self.evaluate_vanishing_polynomial(point).is_zero() {
                return point;
            }
        }
    }

    /// The value at any `point` of the polynomial with these values on the domain.
    fn evaluate_at(&self, values: &[F], point: F) -> Result<F, Error> {
        check_length(self.size(), values.len())?;
        let weights = self.evaluate_all_lagrange_coefficients(point)?;
        Ok(self.geometry().kernel.dot(Grid::column(values), &weights)[0])
    }

    /// The values on `target` of the polynomial with these values here (the paper's EXTEND), in
    /// `n·log n + 2n` multiplications.
    ///
    /// # Errors
    /// If `target` has another size or curve, or a length does not match.
    ///
    /// ```
    /// use ark_secp256k1::Fq;
    /// use ecfft_lde::{Domain, PolyDomain};
    ///
    /// let [even, odd] = PolyDomain::<Fq>::new(16)?.moieties().unwrap();
    /// let squares: Vec<Fq> = even.elements().map(|x| x * x).collect();
    /// assert!(odd.elements().map(|x| x * x).eq(even.extend(&squares, &odd)?));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    fn extend<E: ValueOver<F>>(&self, values: &[E], target: &Self) -> Result<Vec<E>, Error> {
        check_length(self.size(), values.len())?;
        ensure_room::<F>(self.size(), E::COMPONENTS + 2 * TABLE_ROOM)?;
        let mut out = zeros(self.size());
        self.extend_into(values, target, &mut out).map(|()| out)
    }

    /// [`extend`](Self::extend) into a buffer of `size` values.
    fn extend_into<E: ValueOver<F>>(
        &self,
        values: &[E],
        target: &Self,
        out: &mut [E],
    ) -> Result<(), Error> {
        self.extend_columns_into(&[values], target, &mut [out])
    }

    /// [`extend`](Self::extend) for many columns, into as many columns of `size` values.
    fn extend_columns_into<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        target: &Self,
        out: &mut [impl AsMut<[E]>],
    ) -> Result<(), Error> {
        let values = readable_columns(columns, self.size())?;
        let out = writable_columns(out, columns.len(), self.size())?;
        check_length(target.size(), self.size())?;
        self.check_pair(target)?;
        if !columns.is_empty() {
            self.extension_to(target).apply(values, out);
        }
        Ok(())
    }
}

pub(super) mod sealed {
    use super::super::Extension;
    use crate::Error;

    /// Domains of one size that values can move between.
    pub trait Pair<F> {
        #[doc(hidden)]
        fn check_pair(&self, target: &Self) -> Result<(), Error>;

        #[doc(hidden)]
        fn extension_to(&self, target: &Self) -> Extension<F>;
    }
}

/// Pads the input of `fft_in_place` or `ifft_in_place`, if `room` times the domain fits in memory.
pub(crate) fn pad_input<F, E: ValueOver<F>>(
    input: &mut Vec<E>,
    size: usize,
    room: usize,
    are_coefficients: bool,
) -> Result<(), Error> {
    match input.len() {
        count if count <= size => ensure_room::<E>(size, room)?,
        count if are_coefficients => return Err(Error::TooManyCoefficients { count, size }),
        count => check_length(size, count)?,
    }
    input.resize(size, E::ZERO);
    Ok(())
}
