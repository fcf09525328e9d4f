//! Between winterfell's elements and the core's cells.

mod integers;

use core::marker::PhantomData;

use ark_ff::PrimeField;
use smallvec::SmallVec;
use winter_prover::math::{FieldElement, StarkField};

use super::Felt;
use crate::EcfftField;
pub(super) use integers::Integers;

/// The way that the elements of one base field are stored.
pub(super) trait Codec: Sync {
    type Element: StarkField;
    /// What a cell is made of.
    type Part: Copy + Send + Sync + 'static;

    /// How many parts make a cell.
    fn parts(&self) -> usize;

    fn encode(&self, element: Self::Element, cell: &mut [Self::Part]);

    fn decode(&self, cell: &[Self::Part]) -> Self::Element;

    /// The elements as cells, if they are that already.
    fn as_cells(_elements: &[Self::Element]) -> Option<&[Self::Part]> {
        None
    }

    /// How many parts make a value of `T`, which has one cell a component.
    #[inline]
    fn parts_of<T: Over<Self>>(&self) -> usize {
        self.parts() * T::EXTENSION_DEGREE
    }

    fn encode_all(&self, elements: &[Self::Element], cells: &mut [Self::Part]) {
        let cells = cells.chunks_exact_mut(self.parts());
        elements.iter().zip(cells).for_each(|(&element, cell)| self.encode(element, cell));
    }

    #[inline(always)]
    fn decode_value<T: Over<Self>>(&self, cells: &[Self::Part]) -> T {
        if T::EXTENSION_DEGREE == 1 {
            return T::from(self.decode(cells));
        }
        let mut components = SmallVec::<[_; 3]>::new();
        cells.chunks_exact(self.parts()).for_each(|cell| components.push(self.decode(cell)));
        T::slice_from_base_elements(&components)[0]
    }

    /// It panics unless the cells make as many values.
    #[inline]
    fn decode_all<T: Over<Self>>(&self, cells: &[Self::Part], values: &mut [T]) {
        let parts = self.parts_of::<T>();
        assert_eq!(cells.len(), values.len() * parts, "the frame must be as wide as the segment");
        for (value, cells) in values.iter_mut().zip(cells.chunks_exact(parts)) {
            *value = self.decode_value(cells);
        }
    }
}

/// The codec's field, or an extension of it.
pub(super) trait Over<C: Codec + ?Sized>: FieldElement<BaseField = C::Element> {}

impl<C: Codec + ?Sized, T: FieldElement<BaseField = C::Element>> Over<C> for T {}

/// A [`Felt`] is stored as its ark element.
pub(super) struct Unwrapped<F>(pub PhantomData<F>);

impl<F: EcfftField + PrimeField> Codec for Unwrapped<F> {
    type Element = Felt<F>;
    type Part = F;

    #[inline]
    fn parts(&self) -> usize {
        1
    }

    #[inline]
    fn encode(&self, element: Felt<F>, cell: &mut [F]) {
        cell[0] = element.0;
    }

    #[inline]
    fn decode(&self, cell: &[F]) -> Felt<F> {
        Felt(cell[0])
    }

    fn as_cells(elements: &[Felt<F>]) -> Option<&[F]> {
        Some(Felt::as_ark_slice(elements))
    }
}
