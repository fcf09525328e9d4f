//! The rows of an LDE as slices of an ark type.

use core::marker::PhantomData;

use crate::commit::LdeRows;
use crate::domain::{Blocks, extend_blocks};
use crate::field::{Column, Field, Grid, GridMut};
use crate::{EcfftField, Error};

pub(crate) struct Segment<F>(LdeRows, PhantomData<F>);

impl<F: EcfftField> Segment<F> {
    /// Also returns each column's coefficients, in bit-reversed order. The caller has checked the
    /// blowup, and that the columns fit the domain.
    pub fn extend(
        domain: &dyn Blocks,
        columns: &[&[F]],
        blowup: usize,
    ) -> Result<(Self, Vec<Vec<F>>), Error> {
        let (field, size, width) = (domain.geometry().kernel.field(), domain.size(), columns.len());
        LdeRows::ensure_room(domain, width, blowup, 1)?;
        let mut coefficients: Vec<_> =
            columns.iter().map(|_| field.zeros(size)).collect::<Result<_, _>>()?;
        let segment = Self::fill(field, size, width, blowup, |rows| {
            let kept = GridMut::of_columns(&mut coefficients);
            extend_blocks(domain, Grid::of_columns(columns.iter().copied()), rows, Some(kept))
        })?;
        Ok((segment, coefficients.into_iter().map(Column::into_vec).collect()))
    }

    pub fn fill(
        field: &Field,
        size: usize,
        width: usize,
        blowup: usize,
        write: impl FnOnce(GridMut) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        Ok(Self(LdeRows::fill(field, size, width, blowup, write)?, PhantomData))
    }

    pub fn width(&self) -> usize {
        self.0.width()
    }

    /// The LDE's rows.
    pub fn cells(&self) -> &[F] {
        self.0.cells().as_slice()
    }

    /// As [`LdeRows::block`].
    pub fn block(&self, index: usize) -> [Grid<'_>; 2] {
        self.0.block(index)
    }

    pub fn row(&self, position: usize) -> &[F] {
        &self.cells()[position * self.width()..][..self.width()]
    }
}
