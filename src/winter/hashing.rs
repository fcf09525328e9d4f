//! The digest of each row of a matrix, exactly as winterfell computes it.

use ark_ff::PrimeField;
use rayon::prelude::*;
use winter_prover::crypto::ElementHasher;
use winter_prover::crypto::hashers::Blake3_256;
use winter_prover::math::FieldElement;
use winter_utils::{Deserializable, Serializable};

use super::Felt;
use crate::EcfftField;
use crate::kernel::cast::raw_bytes;
use crate::kernel::formula::Formula;
use crate::kernel::hash::{Digest, hash_each};
use crate::kernel::memory::with_capacity;
use crate::kernel::{Grid, GridMut, Kernel};

/// Elements converted and hashed together, few enough to stay in cache between the two.
const BATCH_ELEMENTS: usize = 1 << 12;

/// Rows of `width` base elements are hashed whole, or as the merge of the digests of their parts.
pub(super) fn row_digests<F, E, H>(
    kernel: &Kernel<F>,
    rows: &[F],
    width: usize,
    part: Option<usize>,
) -> Vec<H::Digest>
where
    F: EcfftField + PrimeField,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
{
    if typeid::of::<H>() == typeid::of::<Blake3_256<Felt<F>>>() {
        let convert =
            |digest: Digest| H::Digest::read_from_bytes(&digest).expect("it has 32 bytes");
        return blake3_rows(kernel, rows, width, part).into_iter().map(convert).collect();
    }
    let hash =
        |cells: &[F]| H::hash_elements(E::slice_from_base_elements(Felt::from_ark_slice(cells)));
    let digest = |row: &[F]| match part {
        None => hash(row),
        Some(part) => H::merge_many(&row.chunks(part).map(hash).collect::<Vec<_>>()),
    };
    rows.par_chunks(width).map(digest).collect()
}

/// `row_digests` for BLAKE3, with the conversion to canonical bytes and the hashing vectorised.
pub(crate) fn blake3_rows<F: EcfftField + PrimeField>(
    kernel: &Kernel<F>,
    rows: &[F],
    width: usize,
    part: Option<usize>,
) -> Vec<Digest> {
    // Dividing by the integer that stores 1 leaves each element stored as its canonical integer.
    let stored_one = raw_bytes(&[F::ONE]).map(F::from_le_bytes_mod_order);
    let factor =
        stored_one.and_then(|one| one.inverse()).filter(|_| cfg!(target_endian = "little"));
    let to_canonical =
        factor.map(|factor| kernel.compile(&Formula::record(1, |x| vec![x[0] * factor])));

    let (batch_rows, row_bytes) =
        ((BATCH_ELEMENTS / width).max(1).next_multiple_of(16), width * size_of::<F>());
    let mut digests = with_capacity(rows.len() / width);
    digests.resize(rows.len() / width, [0; 32]);
    let batches = digests.par_chunks_mut(batch_rows).zip(rows.par_chunks(batch_rows * width));
    batches.for_each_init(
        Default::default,
        |(elements, serialized): &mut (Vec<F>, Vec<u8>), (digests, rows)| {
            let bytes = if let Some(program) = &to_canonical {
                elements.resize(rows.len(), F::ZERO);
                kernel.run(program, &[Grid::column(rows)], &mut [GridMut::column(elements)]);
                raw_bytes(elements).expect("the field is stored as plain integers")
            } else {
                serialized.clear();
                rows.iter().for_each(|&element| Felt(element).write_into(serialized));
                serialized
            };
            let Some(part_bytes) = part.map(|part| part * size_of::<F>()) else {
                return hash_each(kernel.backend(), bytes, row_bytes, row_bytes, digests);
            };
            let parts = row_bytes.div_ceil(part_bytes);
            let mut joined = vec![[0; 32]; parts * digests.len()];
            for (index, start) in (0..row_bytes).step_by(part_bytes).enumerate() {
                hash_each(
                    kernel.backend(),
                    &bytes[start..],
                    row_bytes,
                    part_bytes.min(row_bytes - start),
                    digests,
                );
                joined[index..]
                    .iter_mut()
                    .step_by(parts)
                    .zip(&*digests)
                    .for_each(|(to, from)| *to = *from);
            }
            hash_each(kernel.backend(), joined.as_flattened(), 32 * parts, 32 * parts, digests);
        },
    );
    digests
}
