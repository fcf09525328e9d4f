#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::undocumented_unsafe_blocks)]

mod converted;
mod plan;
#[allow(unsafe_code)]
mod words;

use core::marker::PhantomData;

use p3_dft::{Layout, TwoAdicSubgroupDft};
use p3_field::TwoAdicField;
use p3_matrix::bitrev::{BitReversalPerm, BitReversedMatrixView};
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixViewMut};
use plan::{Plan, Transform};

/// Plonky3's DFT on the kernels of `ecfft-lde`. Its results equal those of `Radix2DitParallel`.
///
/// Tables stay between calls in the cache of [`ecfft_lde::ntt`], which all values of this type share.
///
/// # Panics
/// The trait has no errors. So a method panics if a height is not a power of two, if the field has too
/// few roots of unity for it, or if memory runs out.
#[derive(Clone, Debug)]
pub struct FastDft<F> {
    plan: Plan,
    field: PhantomData<F>,
}

impl<F: TwoAdicField> Default for FastDft<F> {
    fn default() -> Self {
        Self { plan: Plan::of::<F>(), field: PhantomData }
    }
}

impl<F: TwoAdicField> TwoAdicSubgroupDft<F> for FastDft<F> {
    /// Provers commit to the rows in bit-reversed order, so this spares both sides a permutation.
    type Evaluations = BitReversedMatrixView<RowMajorMatrix<F>>;

    fn dft_batch(&self, mat: RowMajorMatrix<F>) -> Self::Evaluations {
        self.coset_dft_batch(mat, F::ONE)
    }

    fn coset_dft_batch(&self, mat: RowMajorMatrix<F>, shift: F) -> Self::Evaluations {
        self.evaluate(mat, Transform { from: None, added_bits: 0, to: Some(shift) })
    }

    fn idft_batch(&self, mat: RowMajorMatrix<F>) -> RowMajorMatrix<F> {
        self.coset_idft_batch(mat, F::ONE)
    }

    fn coset_idft_batch(&self, mat: RowMajorMatrix<F>, shift: F) -> RowMajorMatrix<F> {
        self.plan.run(mat, Transform { from: Some(shift), added_bits: 0, to: None })
    }

    fn coset_lde_batch(
        &self,
        mat: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
    ) -> Self::Evaluations {
        self.evaluate(mat, Transform { from: Some(F::ONE), added_bits, to: Some(shift) })
    }

    fn coset_lde_batch_with_transform<T>(
        &self,
        mat: RowMajorMatrix<F>,
        added_bits: usize,
        shift: F,
        transform: T,
    ) -> Self::Evaluations
    where
        T: FnOnce(&mut RowMajorMatrixViewMut<'_, F>, Layout),
    {
        let mut coefficients = self.idft_batch(mat);
        transform(&mut coefficients.as_view_mut(), Layout::Natural);
        self.evaluate(coefficients, Transform { from: None, added_bits, to: Some(shift) })
    }
}

impl<F: TwoAdicField> FastDft<F> {
    fn evaluate(
        &self,
        matrix: RowMajorMatrix<F>,
        transform: Transform<F>,
    ) -> BitReversedMatrixView<RowMajorMatrix<F>> {
        BitReversalPerm::new_view(self.plan.run(matrix, transform))
    }
}
