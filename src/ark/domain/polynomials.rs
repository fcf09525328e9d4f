//! The trait for domains of polynomials.

use ark_poly::univariate::DensePolynomial;
use ark_std::rand::Rng;

use super::Lde;
use crate::ark::cast::{self, cells, cells_mut, matrix, matrix_mut, polynomial, polynomials};
use crate::domain::Pair;
use crate::field::{Cells, Column};
use crate::memory::reserve;
use crate::poly::{Direction, Polynomials};
use crate::{EcfftField, Error, ValueOver};

/// A face of a core domain of polynomials.
pub(super) trait HasPolynomials {
    fn polynomials(&self) -> &dyn Polynomials;

    fn batches(&self) -> Box<dyn Iterator<Item = Column> + Send>;

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a;
}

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
#[allow(private_bounds)]
pub trait Domain<F: EcfftField>: Lde<F> + HasPolynomials {
    /// The smallest standard domain with at least `min_size` points; as in ark, 0 gives one point.
    ///
    /// # Errors
    /// If the field has no built-in curve, or no domain that large.
    fn new(min_size: usize) -> Result<Self, Error>;

    /// Point `index`, counted cyclically.
    fn element(&self, index: usize) -> F {
        self.polynomials().element(index).to()
    }

    /// The points in order, computed as they are asked for.
    fn elements(&self) -> impl Iterator<Item = F> + Send + 'static {
        self.batches().flat_map(Column::into_vec::<F>).take(self.size())
    }

    /// Replaces coefficients, lowest first, by the values on the domain.
    /// Short input is padded with zeros.
    ///
    /// # Errors
    /// [`Error::TooManyCoefficients`] if there are more than points.
    fn fft_in_place<E: ValueOver<F>>(&self, coefficients: &mut Vec<E>) -> Result<(), Error> {
        transform_in_place::<F, E>(self.polynomials(), Direction::Evaluate, coefficients)
    }

    /// Replaces values by the `size` coefficients of their polynomial.
    /// As in ark, short input is padded with zeros.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] if there are more values than points.
    fn ifft_in_place<E: ValueOver<F>>(&self, values: &mut Vec<E>) -> Result<(), Error> {
        transform_in_place::<F, E>(self.polynomials(), Direction::Interpolate, values)
    }

    /// [`fft_in_place`](Self::fft_in_place) on a copy.
    fn fft<E: ValueOver<F>>(&self, coefficients: &[E]) -> Result<Vec<E>, Error> {
        let input = cells::<F, E>(self.handle(), coefficients);
        self.polynomials()
            .transformed(Direction::Evaluate, input, E::COMPONENTS)
            .map(cast::values::<F, E>)
    }

    /// [`ifft_in_place`](Self::ifft_in_place) on a copy.
    fn ifft<E: ValueOver<F>>(&self, values: &[E]) -> Result<Vec<E>, Error> {
        let input = cells::<F, E>(self.handle(), values);
        self.polynomials()
            .transformed(Direction::Interpolate, input, E::COMPONENTS)
            .map(cast::values::<F, E>)
    }

    /// The monic polynomial whose roots are the points.
    fn vanishing_polynomial(&self) -> Result<DensePolynomial<F>, Error> {
        self.polynomials().vanishing_polynomial().map(polynomial)
    }

    /// The vanishing polynomial's value at `point`, in `O(log n)`.
    fn evaluate_vanishing_polynomial(&self, point: F) -> F {
        self.polynomials().evaluate_vanishing(&self.handle().scalar(point)).to()
    }

    /// The value at `point` of each polynomial that is 1 on one point of the domain and 0 on the
    /// others. `point` may lie in the domain.
    fn evaluate_all_lagrange_coefficients(&self, point: F) -> Result<Vec<F>, Error> {
        self.polynomials().lagrange_at(&self.handle().scalar(point)).map(Column::into_vec)
    }

    /// `polynomial` times the vanishing polynomial.
    fn mul_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        self.polynomials()
            .mul_by_vanishing(Cells::new(self.handle(), polynomial))
            .map(cast::polynomial)
    }

    /// The quotient and remainder of `polynomial` by the vanishing polynomial.
    fn divide_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error> {
        self.polynomials()
            .divide_by_vanishing(Cells::new(self.handle(), polynomial))
            .map(polynomials)
    }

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
        let field = self.handle();
        Ok(self.polynomials().evaluate_at(Cells::new(field, values), &field.scalar(point))?.to())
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
        let mut columns = matrix::<F, E>(self.handle(), &[values]).extend(&self.pair(target))?;
        Ok(cast::values::<F, E>(columns.remove(0)))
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
        let out = matrix_mut::<F, E>(self.handle(), out);
        matrix::<F, E>(self.handle(), columns).extend_into(&self.pair(target), out)
    }
}

fn transform_in_place<F: EcfftField, E: ValueOver<F>>(
    domain: &dyn Polynomials,
    way: Direction,
    values: &mut Vec<E>,
) -> Result<(), Error> {
    let (len, size, field) = (values.len(), domain.size(), domain.geometry().kernel.field());
    domain.check_transform(way, len, E::COMPONENTS, values.capacity() < size)?;
    reserve(values, size)?;
    values.resize(size, E::ZERO);
    let outcome = domain.transform(way, cells_mut::<F, E>(field, values), len, E::COMPONENTS);
    outcome.inspect_err(|_| values.truncate(len))
}
