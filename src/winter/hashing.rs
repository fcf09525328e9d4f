//! The digest of each row of a matrix, exactly as winterfell computes it.

use ark_ff::PrimeField;
use rayon::prelude::*;
use winter_prover::crypto::ElementHasher;
use winter_prover::crypto::hashers::Blake3_256;
use winter_prover::math::FieldElement;
use winter_utils::Deserializable;

use super::Felt;
use crate::commit::blake3_rows;
use crate::field::Cells;
use crate::kernel::Kernel;
use crate::kernel::hash::Digest;
use crate::memory::{collected, with_capacity};
use crate::{EcfftField, Error};

/// Rows of `width` base elements are hashed whole, or as the merge of the digests of their parts.
pub(super) fn row_digests<F, E, H>(
    kernel: &Kernel,
    rows: &[F],
    width: usize,
    part: Option<usize>,
) -> Result<Vec<H::Digest>, Error>
where
    F: EcfftField + PrimeField,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
{
    if typeid::of::<H>() == typeid::of::<Blake3_256<Felt<F>>>() {
        let convert =
            |digest: Digest| H::Digest::read_from_bytes(&digest).expect("it has 32 bytes");
        return collected(
            blake3_rows(kernel, Cells::new(kernel.field(), rows), width, part)?
                .into_iter()
                .map(convert),
        );
    }
    let hash =
        |cells: &[F]| H::hash_elements(E::slice_from_base_elements(Felt::from_ark_slice(cells)));
    let digest = |row: &[F]| match part {
        None => hash(row),
        Some(part) => H::merge_many(&row.chunks(part).map(hash).collect::<Vec<_>>()),
    };
    let mut digests = with_capacity(rows.len() / width)?;
    rows.par_chunks(width).map(digest).collect_into_vec(&mut digests);
    Ok(digests)
}
