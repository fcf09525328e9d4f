//! Uniform elements and salts, from BLAKE3 streams.

use blake3::OutputReader;

use super::encoding::{column_of_bytes, decode_scalars, reduction_test};
use crate::Error;
use crate::field::{Column, Field, Scalar};
use crate::kernel::Kernel;

/// Candidates that are read from a stream together.
const BATCH: usize = 256;

/// A secret that determines a stream.
pub(crate) type Key = [u8; 32];

/// Random bytes in a leaf's hash, so that the digest says nothing about the leaf's rows.
pub(crate) type Salt = [u8; 32];

/// A fresh key from the operating system, or why there is none.
#[cfg(any(feature = "air", feature = "r1cs"))]
pub(crate) fn seed_from_system() -> Result<Key, String> {
    #[cfg(any(unix, windows, target_os = "wasi"))]
    {
        let mut seed = Key::default();
        getrandom::fill(&mut seed).map(|()| seed).map_err(|error| error.to_string())
    }
    #[cfg(not(any(unix, windows, target_os = "wasi")))]
    Err("this target has no operating system to ask".into())
}

pub(crate) fn stream(key: &Key) -> OutputReader {
    blake3::Hasher::new_keyed(key).finalize_xof()
}

/// The salts of `count` leaves from `first` on.
pub(crate) fn salts(key: &Key, first: usize, count: usize) -> Vec<Salt> {
    let (mut stream, mut salts) = (stream(key), vec![Salt::default(); count]);
    stream.set_position(first as u64 * size_of::<Salt>() as u64);
    stream.fill(salts.as_flattened_mut());
    salts
}

/// Fills `bytes` with encoded elements by rejection sampling. A candidate is one cell's length of
/// the stream, with the bits above the modulus's length cleared.
fn sample(field: &Field, stream: &mut OutputReader, bytes: &mut [u8]) {
    let (size, bits) = (field.format().size(), field.characteristic().bits() as usize);
    let (is_reduced, top, mut filled) = (reduction_test(field), (bits - 1) / 8, 0);
    while filled < bytes.len() {
        let batch = filled..bytes.len().min(filled + BATCH * size);
        stream.fill(&mut bytes[batch.clone()]);
        for start in batch.step_by(size) {
            let candidate = &mut bytes[start..start + size];
            candidate[top] &= u8::MAX >> (8 * (top + 1) - bits);
            candidate[top + 1..].iter_mut().for_each(|byte| *byte = 0);
            if is_reduced(candidate) {
                if start > filled {
                    bytes.copy_within(start..start + size, filled);
                }
                filled += size;
            }
        }
    }
}

pub(crate) fn uniform_column(
    kernel: &Kernel,
    mut stream: OutputReader,
    len: usize,
) -> Result<Column, Error> {
    column_of_bytes(kernel, len, &mut |bytes| sample(kernel.field(), &mut stream, bytes))
}

/// The same elements as [`uniform_column`] gives.
pub(super) fn uniform_scalars(
    field: &Field,
    mut stream: OutputReader,
    count: usize,
) -> Vec<Scalar> {
    let mut bytes = vec![0; count * field.format().size()];
    sample(field, &mut stream, &mut bytes);
    decode_scalars(field, &bytes).expect("they are reduced")
}
