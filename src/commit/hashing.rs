//! The BLAKE3 digest of each row of a matrix, exactly as winterfell computes it.

use super::encoding::{Encoder, Scratch};
use super::tree::merge_each;
use crate::Error;
use crate::field::Cells;
use crate::kernel::hash::{Digest, hash_each};
use crate::kernel::threads::share_runs;
use crate::kernel::{Backend, Kernel};
use crate::memory::filled;

/// Elements converted and hashed together, few enough to stay in cache between the two.
const BATCH_ELEMENTS: usize = 1 << 12;

/// A row's digest is that of the first `digest_bytes` of the digest of each run of `cells`.
#[derive(Clone, Copy)]
pub(crate) struct Parts {
    pub cells: usize,
    pub digest_bytes: usize,
}

/// Rows of `width` elements are hashed whole, or in parts. An element is its canonical integer,
/// little-endian, in as many bytes as its cell has.
pub(crate) fn blake3_rows(
    kernel: &Kernel,
    rows: Cells,
    width: usize,
    parts: Option<Parts>,
) -> Result<Vec<Digest>, Error> {
    let (encoder, size) = (Encoder::new(kernel), kernel.field().format().size());
    let batch_rows = (BATCH_ELEMENTS / width).max(1).next_multiple_of(16);
    let mut digests = filled(rows.len() / width, Digest::default())?;
    let batches = digests.chunks_mut(batch_rows).zip(rows.chunks(batch_rows * width));
    share_runs(batches, batch_rows * width, |batches| {
        let mut scratch = Scratch::default();
        for (digests, rows) in batches {
            let bytes = encoder.bytes(rows, &mut scratch)?;
            match parts {
                None => {
                    hash_each(kernel.hash_backend(), bytes, width * size, width * size, digests)
                }
                Some(parts) => hash_in_parts(kernel.hash_backend(), bytes, size, parts, digests),
            }
        }
        Ok(())
    })?;
    Ok(digests)
}

fn hash_in_parts(
    backend: Backend,
    bytes: &[u8],
    cell_size: usize,
    parts: Parts,
    digests: &mut [Digest],
) {
    let (row_bytes, part_bytes) = (bytes.len() / digests.len(), parts.cells * cell_size);
    let count = row_bytes.div_ceil(part_bytes);
    let mut joined = vec![Digest::default(); count * digests.len()];
    for (index, start) in (0..row_bytes).step_by(part_bytes).enumerate() {
        hash_each(backend, &bytes[start..], row_bytes, part_bytes.min(row_bytes - start), digests);
        joined[index..].iter_mut().step_by(count).zip(&*digests).for_each(|(to, from)| *to = *from);
    }
    merge_each(backend, &joined, parts.digest_bytes, digests);
}
