//! The BLAKE3 digest of each row of a matrix, exactly as winterfell computes it.

use rayon::prelude::*;

use crate::Error;
use crate::field::{Cells, Grid, GridMut};
use crate::kernel::hash::{Digest, hash_each};
use crate::kernel::{Formula, Kernel};
use crate::memory::filled;

/// Elements converted and hashed together, few enough to stay in cache between the two.
const BATCH_ELEMENTS: usize = 1 << 12;

/// Rows of `width` elements are hashed whole, or as the merge of the digests of their parts. An
/// element is its canonical integer, little-endian, in as many bytes as its cell has.
pub(crate) fn blake3_rows(
    kernel: &Kernel,
    rows: Cells,
    width: usize,
    part: Option<usize>,
) -> Result<Vec<Digest>, Error> {
    let (field, size) = (kernel.field(), kernel.field().format().size());
    // Dividing by the integer that stores 1 leaves each element stored as its canonical integer.
    let factor =
        field.radix().filter(|_| cfg!(target_endian = "little")).map(|radix| radix.inverted());
    let to_canonical =
        factor.map(|factor| kernel.compile(&Formula::record(field, 1, |x| vec![x[0] * &factor])));

    let (batch_rows, count) =
        ((BATCH_ELEMENTS / width).max(1).next_multiple_of(16), rows.len() / width);
    let mut digests = filled(count, [0; 32])?;
    digests.par_chunks_mut(batch_rows).enumerate().try_for_each_init(
        || field.zeros(batch_rows.min(count) * width),
        |canonical, (batch, digests)| {
            let rows = rows.range(batch * batch_rows * width..).range(..digests.len() * width);
            let mut canonical =
                canonical.as_mut().map_err(|error| error.clone())?.range_mut(..rows.len());
            let serialized: Vec<u8>;
            let bytes = if let Some(program) = &to_canonical {
                kernel.run(
                    program,
                    &[Grid::column(rows)],
                    &mut [GridMut::column(canonical.reborrow())],
                );
                canonical.read().integer_bytes().expect("only integers have a radix")
            } else {
                let integers = rows.iter().map(|element| element.components()[0].to_bytes_le());
                serialized = integers
                    .flat_map(|bytes| bytes.into_iter().chain(core::iter::repeat(0)).take(size))
                    .collect();
                &serialized
            };
            hash_rows(kernel, bytes, width * size, part.map(|part| part * size), digests);
            Ok::<_, Error>(())
        },
    )?;
    Ok(digests)
}

fn hash_rows(
    kernel: &Kernel,
    bytes: &[u8],
    row_bytes: usize,
    part_bytes: Option<usize>,
    digests: &mut [Digest],
) {
    let Some(part_bytes) = part_bytes else {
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
        joined[index..].iter_mut().step_by(parts).zip(&*digests).for_each(|(to, from)| *to = *from);
    }
    hash_each(kernel.backend(), joined.as_flattened(), 32 * parts, 32 * parts, digests);
}
