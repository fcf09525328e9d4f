//! The BLAKE3 digest of each row of a matrix, exactly as winterfell computes it.

use rayon::prelude::*;

use super::tree::merge_each;
use crate::Error;
use crate::field::{Cells, Column, Grid, GridMut};
use crate::kernel::hash::{Digest, hash_each};
use crate::kernel::{Backend, Formula, Kernel, Program};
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
    let (encoding, size) = (Encoding::new(kernel), kernel.field().format().size());
    let batch_rows = (BATCH_ELEMENTS / width).max(1).next_multiple_of(16);
    let mut digests = filled(rows.len() / width, Digest::default())?;
    digests.par_chunks_mut(batch_rows).enumerate().try_for_each_init(
        Scratch::default,
        |scratch, (batch, digests)| {
            let rows = rows.range(batch * batch_rows * width..).range(..digests.len() * width);
            let bytes = encoding.bytes(kernel, rows, scratch)?;
            match parts {
                None => hash_each(kernel.backend(), bytes, width * size, width * size, digests),
                Some(parts) => hash_in_parts(kernel.backend(), bytes, size, parts, digests),
            }
            Ok::<_, Error>(())
        },
    )?;
    Ok(digests)
}

/// How cells become the bytes that are hashed.
enum Encoding {
    AsStored,
    /// Dividing by the integer that stores 1 leaves each element stored as its canonical integer.
    Divided(Program),
    OneByOne,
}

#[derive(Default)]
struct Scratch {
    cells: Option<Column>,
    bytes: Vec<u8>,
}

impl Encoding {
    fn new(kernel: &Kernel) -> Self {
        match kernel.field().radix().filter(|_| cfg!(target_endian = "little")) {
            Some(radix) if radix.is_one() => Self::AsStored,
            Some(radix) => {
                let factor = radix.inverted();
                let formula = Formula::record(kernel.field(), 1, &mut |x| vec![x[0] * &factor]);
                Self::Divided(kernel.compile(&formula))
            }
            None => Self::OneByOne,
        }
    }

    fn bytes<'a>(
        &self,
        kernel: &Kernel,
        cells: Cells<'a>,
        scratch: &'a mut Scratch,
    ) -> Result<&'a [u8], Error> {
        let canonical = match self {
            Self::AsStored => cells,
            Self::Divided(program) => {
                let column = match scratch.cells.take() {
                    Some(column) if column.len() == cells.len() => column,
                    _ => kernel.field().zeros(cells.len())?,
                };
                let column = scratch.cells.insert(column);
                kernel.run(program, &[Grid::column(cells)], &mut [GridMut::column(&mut *column)]);
                column.cells()
            }
            Self::OneByOne => {
                scratch.bytes.clear();
                for (index, element) in cells.iter().enumerate() {
                    scratch.bytes.extend(element.components()[0].to_bytes_le());
                    scratch.bytes.resize((index + 1) * kernel.field().format().size(), 0);
                }
                return Ok(&scratch.bytes);
            }
        };
        Ok(canonical.integer_bytes().expect("only integers have a radix"))
    }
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
