//! A matrix of winterfell's, extended and committed to. All the plug-ins are made of these.

mod blake3_tree;
mod columns;
mod commitment;

use winter_air::PartitionOptions;
use winter_air::proof::Queries;
use winter_prover::EvaluationFrame;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::matrix::ColMatrix;

use super::codec::{Codec, Over};
use crate::Error;
use crate::commit::LdeRows;
use crate::domain::{Blocks, extend_blocks};
use crate::error::check_length;
use crate::field::{Cells, Grid, GridMut};
use commitment::Commitment;

/// What the segments of one proof have in common.
pub(super) struct Plan<'a, C> {
    pub codec: &'a C,
    /// The trace's own rows, in the codec's cells. It must be able to grow by the blowup.
    pub domain: &'a dyn Blocks,
    pub blowup: usize,
    pub partitions: PartitionOptions,
}

/// Each component of an extension field's value has a column of its own.
pub(super) struct Committed<V> {
    pub rows: LdeRows,
    commitment: Commitment<V>,
}

impl<C: Codec> Plan<'_, C> {
    /// Commits to the LDE of `values`, and returns their coefficients too.
    pub fn commit_to_values<T, H, V>(
        &self,
        values: &ColMatrix<T>,
    ) -> Result<(Committed<V>, ColMatrix<T>), Error>
    where
        T: Over<C>,
        H: ElementHasher<BaseField = C::Element>,
        V: VectorCommitment<H>,
    {
        let (field, size) = (self.domain.geometry().kernel.field(), self.domain.size());
        let (width, degree) = (values.num_base_cols(), T::EXTENSION_DEGREE);
        check_length(size, values.num_rows())?;
        LdeRows::ensure_room(self.domain, width, self.blowup, 2)?;
        let mut copy = None;
        let source = columns::view(self.codec, field, values, &mut copy)?;
        // One allocation gets huge pages, where a column alone is too small for them.
        let mut coefficients = field.zeros(size * width)?;
        let rows = LdeRows::fill(field, size, width, self.blowup, |rows| {
            let kept =
                GridMut::side_by_side(coefficients.cells_mut().chunks(size * degree), degree);
            extend_blocks(self.domain, source, rows, Some(kept))
        })?;
        drop(copy);
        let natural = columns::decode_reversed(self.codec, coefficients, size)?;
        Ok((self.commit::<T, H, V>(rows)?, natural))
    }

    /// Commits to the LDE of the columns that have these coefficients.
    pub fn commit_to_coefficients<T, H, V>(
        &self,
        coefficients: &ColMatrix<T>,
    ) -> Result<Committed<V>, Error>
    where
        T: Over<C>,
        H: ElementHasher<BaseField = C::Element>,
        V: VectorCommitment<H>,
    {
        let (field, size) = (self.domain.geometry().kernel.field(), self.domain.size());
        check_length(size, coefficients.num_rows())?;
        LdeRows::ensure_room(self.domain, coefficients.num_base_cols(), self.blowup, 1)?;
        let reversed = columns::encode_reversed(self.codec, field, coefficients)?;
        let degree = T::EXTENSION_DEGREE;
        let source = Grid::side_by_side(reversed.cells().chunks(size * degree), degree);
        self.commit::<T, H, V>(LdeRows::evaluate(self.domain, source, self.blowup)?)
    }

    fn commit<T, H, V>(&self, rows: LdeRows) -> Result<Committed<V>, Error>
    where
        T: Over<C>,
        H: ElementHasher<BaseField = C::Element>,
        V: VectorCommitment<H>,
    {
        let values = rows.width() / T::EXTENSION_DEGREE;
        // A part may be wider than the row, and is then still merged as one of one.
        let part = Some(self.partitions.partition_size::<T>(values)).filter(|&part| part != values);
        let kernel = self.domain.geometry().kernel;
        let commitment = Commitment::new::<C, T, H>(self.codec, kernel, &rows, part)?;
        Ok(Committed { rows, commitment })
    }
}

impl<V> Committed<V> {
    pub fn root<H: ElementHasher>(&self) -> H::Digest
    where
        V: VectorCommitment<H>,
    {
        self.commitment.root::<H>()
    }

    #[inline]
    pub fn read_frame<C: Codec, T: Over<C>>(
        &self,
        codec: &C,
        position: usize,
        frame: &mut EvaluationFrame<T>,
    ) {
        self.read_row(codec, self.rows.cells(), position, frame.current_mut());
        self.read_row(codec, self.rows.next_cells(), position, frame.next_mut());
    }

    #[inline]
    fn read_row<C: Codec, T: Over<C>>(
        &self,
        codec: &C,
        rows: Cells,
        position: usize,
        row: &mut [T],
    ) {
        let mut rows = rows.as_slice().chunks_exact(self.rows.width() * codec.parts());
        codec.decode_all(rows.nth(position).expect("the position is within the LDE"), row);
    }

    pub fn query<C, T, H>(&self, codec: &C, positions: &[usize]) -> Queries
    where
        C: Codec,
        T: Over<C>,
        H: ElementHasher<BaseField = C::Element>,
        V: VectorCommitment<H>,
    {
        let proof = self.commitment.open::<H>(positions);
        let mut rows =
            vec![vec![T::ZERO; self.rows.width() / T::EXTENSION_DEGREE]; positions.len()];
        for (row, &position) in rows.iter_mut().zip(positions) {
            self.read_row(codec, self.rows.cells(), position, row);
        }
        Queries::new::<H, T, V>(proof, rows)
    }
}
