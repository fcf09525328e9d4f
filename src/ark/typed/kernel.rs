//! The kernel's operations on slices of an ark type.

use core::marker::PhantomData;
use core::ops::Deref;

use super::{Formula, Term};
use crate::field::{Cells, CellsMut, Column, Grid, GridMut};
use crate::kernel::{self, Program};
use crate::{EcfftField, Error};

/// What needs no type comes through `Deref`.
#[derive(Clone)]
pub(crate) struct Kernel<F>(kernel::Kernel, PhantomData<F>);

impl<F> Deref for Kernel<F> {
    type Target = kernel::Kernel;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<F: EcfftField> Kernel<F> {
    /// `kernel` must be over `F`'s handle.
    pub(super) fn typed(kernel: &kernel::Kernel) -> Self {
        Self(kernel.clone(), PhantomData)
    }

    pub fn cells<'a>(&'a self, values: &'a [F]) -> Cells<'a> {
        Cells::new(self.field(), values)
    }

    pub fn compile(&self, formula: &Formula<F>) -> Program {
        self.0.compile(&kernel::Formula::record(self.field(), formula.inputs(), &mut |inputs| {
            let constant = |value| inputs[0].constant(&self.field().scalar(value));
            formula.replay(inputs, constant, |operator, left, right| left.apply(operator, right))
        }))
    }

    /// `outputs = body(inputs)`.
    pub fn map<const I: usize, const O: usize>(
        &self,
        inputs: [Grid; I],
        outputs: [GridMut; O],
        body: impl for<'a> FnOnce([Term<'a, F>; I]) -> [Term<'a, F>; O],
    ) {
        self.update(outputs, inputs, |_, inputs| body(inputs));
    }

    /// `outputs = body(outputs, inputs)`.
    pub fn update<const I: usize, const O: usize>(
        &self,
        mut outputs: [GridMut; O],
        inputs: [Grid; I],
        body: impl for<'a> FnOnce([Term<'a, F>; O], [Term<'a, F>; I]) -> [Term<'a, F>; O],
    ) {
        let formula = Formula::record(I + O, |terms| {
            body(core::array::from_fn(|i| terms[I + i]), core::array::from_fn(|i| terms[i])).into()
        });
        self.run(&self.compile(&formula), &inputs, &mut outputs);
    }

    /// A new column from another.
    pub fn compute(
        &self,
        input: &[F],
        body: impl for<'a> FnOnce(Term<'a, F>) -> Term<'a, F>,
    ) -> Result<Vec<F>, Error> {
        let mut result = self.field().zeros(input.len())?;
        self.map([Grid::column(input)], [GridMut::column(&mut result)], |[term]| [body(term)]);
        Ok(result.into_vec())
    }

    pub fn multiply(&self, values: &mut [F], factors: &[F]) {
        self.0.multiply(CellsMut::new(self.field(), values), self.cells(factors));
    }

    /// Inverts every non-zero element.
    pub fn inverses(&self, mut values: Vec<F>) -> Result<Vec<F>, Error> {
        self.invert(CellsMut::new(self.field(), &mut values)).map(|()| values)
    }

    /// `Σ values[i]·weights[i]` for each column of `values`.
    pub fn dot(&self, values: Grid, weights: &[F]) -> Result<Vec<F>, Error> {
        self.0.dot(values, self.cells(weights)).map(Column::into_vec)
    }
}
