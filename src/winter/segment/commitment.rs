//! The vector commitment to the rows of an LDE, exactly as winterfell computes it.

use winter_prover::crypto::hashers::{Blake3_192, Blake3_256};
use winter_prover::crypto::{Digest, ElementHasher, MerkleTree, VectorCommitment};
use winter_prover::math::{FieldElement, StarkField};
use winter_utils::Deserializable;

use super::blake3_tree::Blake3Tree;
use crate::Error;
use crate::commit::{LdeRows, Parts, blake3_rows};
use crate::kernel::Kernel;
use crate::kernel::threads::share_chunks;
use crate::memory::{collected, filled};
use crate::winter::codec::{Codec, Over};

/// Rows that one task gives to the user's hasher.
const TASK_ROWS: usize = 128;

/// About what the user's hasher takes for one value, in multiplications.
const HASH_COST: usize = 16;

/// The width of the row on which our hashing is compared with the hasher's.
const SAMPLE_VALUES: usize = 8;

pub(super) enum Commitment<V> {
    /// `V` is winterfell's `MerkleTree` on BLAKE3.
    Blake3(Blake3Tree),
    Other(V),
}

impl<V> Commitment<V> {
    /// A row is hashed whole, or as the merge of the digests of its runs of `part` values.
    pub fn new<C, T, H>(
        codec: &C,
        kernel: &Kernel,
        rows: &LdeRows,
        part: Option<usize>,
    ) -> Result<Self, Error>
    where
        C: Codec,
        T: Over<C>,
        H: ElementHasher<BaseField = C::Element>,
        V: VectorCommitment<H>,
    {
        let leaves = match blake3_digest_bytes::<C, T, H>(codec, kernel)? {
            Some(digest_bytes) => {
                let parts =
                    part.map(|part| Parts { cells: part * T::EXTENSION_DEGREE, digest_bytes });
                let leaves = blake3_rows(kernel, rows.cells(), rows.width(), parts)?;
                if typeid::of::<V>() == typeid::of::<MerkleTree<H>>() {
                    return Blake3Tree::new(kernel.hash_backend(), leaves, digest_bytes)
                        .map(Self::Blake3);
                }
                collected(leaves.iter().map(|leaf| reread(&leaf[..digest_bytes])))?
            }
            None => hash_row_by_row::<C, T, H>(codec, rows, part)?,
        };
        Ok(Self::Other(V::new(leaves).expect("the commitment takes a power of two of leaves")))
    }

    pub fn root<H: ElementHasher>(&self) -> H::Digest
    where
        V: VectorCommitment<H>,
    {
        match self {
            Self::Blake3(tree) => reread(&tree.root()),
            Self::Other(commitment) => commitment.commitment(),
        }
    }

    pub fn open<H: ElementHasher>(&self, positions: &[usize]) -> V::MultiProof
    where
        V: VectorCommitment<H>,
    {
        const EXPECTATION: &str = "the positions are distinct and in range";
        match self {
            Self::Blake3(tree) => reread(&tree.open(positions).expect(EXPECTATION)),
            Self::Other(commitment) => commitment.open_many(positions).expect(EXPECTATION).1,
        }
    }
}

fn reread<T: Deserializable>(bytes: &[u8]) -> T {
    T::read_from_bytes(bytes).expect("winterfell reads what it writes")
}

/// The length of `H`'s digests, if it is BLAKE3 and hashes a `T` as the cells' canonical integers.
/// It may not: it takes a type's memory or its serialization, as `IS_CANONICAL` says.
fn blake3_digest_bytes<C, T, H>(codec: &C, kernel: &Kernel) -> Result<Option<usize>, Error>
where
    C: Codec,
    T: Over<C>,
    H: ElementHasher<BaseField = C::Element>,
{
    let len = match typeid::of::<H>() {
        id if id == typeid::of::<Blake3_256<C::Element>>() => 32,
        id if id == typeid::of::<Blake3_192<C::Element>>() => 24,
        _ => return Ok(None),
    };
    let next = |x: &C::Element| Some(-x.cube() - C::Element::GENERATOR);
    let sample: Vec<_> = core::iter::successors(Some(C::Element::ZERO), next)
        .take(SAMPLE_VALUES * T::EXTENSION_DEGREE)
        .collect();
    let mut cells = kernel.field().zeros(sample.len())?;
    codec.encode_all(&sample, cells.cells_mut().into_slice());
    let ours = blake3_rows(kernel, cells.cells(), sample.len(), None)?[0];
    let theirs = H::hash_elements(T::slice_from_base_elements(&sample)).as_bytes();
    Ok((ours[..len] == theirs[..len]).then_some(len))
}

fn hash_row_by_row<C, T, H>(
    codec: &C,
    rows: &LdeRows,
    part: Option<usize>,
) -> Result<Vec<H::Digest>, Error>
where
    C: Codec,
    T: Over<C>,
    H: ElementHasher<BaseField = C::Element>,
{
    let (cells, row_parts) = (rows.cells().as_slice::<C::Part>(), rows.width() * codec.parts());
    let mut leaves = filled(cells.len() / row_parts, H::Digest::default())?;
    share_chunks(&mut leaves, TASK_ROWS, TASK_ROWS * rows.width() * HASH_COST, |first, leaves| {
        let (mut row, mut digests) =
            (vec![T::ZERO; rows.width() / T::EXTENSION_DEGREE], Vec::new());
        let rows = cells.chunks_exact(row_parts).skip(first);
        for (leaf, cells) in leaves.iter_mut().zip(rows) {
            codec.decode_all(cells, &mut row);
            *leaf = match part {
                None => H::hash_elements(&row),
                Some(part) => {
                    digests.clear();
                    digests.extend(row.chunks(part).map(H::hash_elements));
                    H::merge_many(&digests)
                }
            };
        }
    });
    Ok(leaves)
}
