//! Between ark's slices and the core's columns, without a copy.

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;

use crate::domain::{Matrix, MatrixMut};
use crate::field::{Cells, CellsMut, Column, Field, components, components_mut, from_components};
use crate::{EcfftField, ValueOver};

pub(super) fn cells<'a, F: EcfftField, E: ValueOver<F>>(
    field: &'a Field,
    values: &'a [E],
) -> Cells<'a> {
    Cells::new(field, components::<F, E>(values))
}

pub(super) fn cells_mut<'a, F: EcfftField, E: ValueOver<F>>(
    field: &'a Field,
    values: &'a mut [E],
) -> CellsMut<'a> {
    CellsMut::new(field, components_mut::<F, E>(values))
}

pub(super) fn matrix<'a, F: EcfftField, E: ValueOver<F>>(
    field: &'a Field,
    columns: &'a [impl AsRef<[E]>],
) -> Matrix<'a> {
    let columns = columns.iter().map(|column| cells::<F, E>(field, column.as_ref())).collect();
    Matrix { columns, components: E::COMPONENTS }
}

pub(super) fn matrix_mut<'a, F: EcfftField, E: ValueOver<F>>(
    field: &'a Field,
    columns: &'a mut [impl AsMut<[E]>],
) -> MatrixMut<'a> {
    columns.iter_mut().map(|column| cells_mut::<F, E>(field, column.as_mut())).collect()
}

pub(super) fn values<F: EcfftField, E: ValueOver<F>>(column: Column) -> Vec<E> {
    from_components::<F, E>(column.into_vec())
}

pub(super) fn all_values<F: EcfftField, E: ValueOver<F>>(columns: Vec<Column>) -> Vec<Vec<E>> {
    columns.into_iter().map(values::<F, E>).collect()
}

pub(super) fn polynomial<F: EcfftField>(column: Column) -> DensePolynomial<F> {
    DensePolynomial::from_coefficients_vec(column.into_vec())
}

pub(super) fn polynomials<F: EcfftField>(
    columns: [Column; 2],
) -> (DensePolynomial<F>, DensePolynomial<F>) {
    columns.map(polynomial).into()
}
