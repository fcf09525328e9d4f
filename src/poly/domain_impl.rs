//! The [`Domain`] trait for [`PolyDomain`], which rests on ENTER and EXIT.

use std::sync::Arc;

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use super::enter::{enter, table_of};
use super::exit::{exit, exit_monic};
use super::{ALGORITHM_ROOM, PolyRing};
use crate::domain::{TABLE_ROOM, pad_input};
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut};
use crate::{Curve, Domain, EcfftField, Error, Lde, PolyDomain, ValueOver};

impl<F: EcfftField> PolyDomain<F> {
    /// Runs `transform` on the components of `values`, laid one after another.
    fn by_components<E: ValueOver<F>>(
        &self,
        values: &mut [E],
        transform: impl FnOnce(Vec<F>) -> Vec<F>,
    ) {
        let mut columns = zeros(values.len() * E::COMPONENTS);
        self.kernel()
            .copy(Grid::of_columns([&*values]), GridMut::column_major(&mut columns, values.len()));
        let columns = transform(columns);
        self.kernel()
            .copy(Grid::column_major(&columns, values.len()), GridMut::of_columns([values]));
    }

    fn vanishing_coefficients(&self) -> Result<Arc<Vec<F>>, Error> {
        ensure_room::<F>(self.size(), ALGORITHM_ROOM)?;
        Ok(self.cached("vanishing coefficients", || exit_monic(self, &zeros(self.size()))))
    }
}

impl<F: EcfftField> Domain<F> for PolyDomain<F> {
    fn new(min_size: usize) -> Result<Self, Error> {
        Self::with_curve(&Curve::builtin()?, min_size)
    }

    fn element(&self, index: usize) -> F {
        self.point(index)
    }

    fn elements(&self) -> impl Iterator<Item = F> + Send + 'static {
        self.stream_points()
    }

    fn fft_in_place<E: ValueOver<F>>(&self, coefficients: &mut Vec<E>) -> Result<(), Error> {
        let len = coefficients.len();
        pad_input(coefficients, self.size(), ALGORITHM_ROOM / 2, true)?;
        self.by_components(coefficients, |columns| {
            if 2 * len > self.size() {
                return enter(self, columns);
            }
            columns.chunks(self.size()).flat_map(|column| table_of(self, &column[..len])).collect()
        });
        Ok(())
    }

    fn ifft_in_place<E: ValueOver<F>>(&self, values: &mut Vec<E>) -> Result<(), Error> {
        pad_input(values, self.size(), ALGORITHM_ROOM, false)?;
        self.by_components(values, |columns| exit(self, columns));
        Ok(())
    }

    fn vanishing_polynomial(&self) -> Result<DensePolynomial<F>, Error> {
        Ok(DensePolynomial::from_coefficients_slice(&self.vanishing_coefficients()?))
    }

    fn evaluate_vanishing_polynomial(&self, point: F) -> F {
        self.vanishing(point)
    }

    fn evaluate_all_lagrange_coefficients(&self, point: F) -> Result<Vec<F>, Error> {
        ensure_room::<F>(self.size(), 2 * TABLE_ROOM)?;
        Ok(self.weights_of_form(&self.curve().twiddle_fractions(point, self.log_size())))
    }

    fn mul_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        PolyRing::beside(self).mul(polynomial, &self.vanishing_polynomial()?)
    }

    fn divide_by_vanishing_polynomial(
        &self,
        polynomial: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error> {
        PolyRing::beside(self).div_rem(polynomial, &self.vanishing_polynomial()?)
    }
}
