//! The two ends of a proof.
//!
//! What is *sent* and *received* enters the transcript at once, so no challenge can come before a
//! message that it should depend on. What is *revealed* and *taken* does not. That is only for
//! openings, which a root in the transcript has fixed already.

use super::encoding::{decode, decode_scalars, encode_scalars};
use super::{Digest, Transcript};
use crate::field::{Column, Field, Scalar};
use crate::kernel::hash::hash_each;
use crate::kernel::{Backend, Kernel};

/// Nonces hashed together.
const NONCE_BATCH: usize = 256;

/// Why the bytes of a proof could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadError {
    Truncated,
    TrailingBytes,
    UnreducedElement,
    /// An opening does not lead to its root.
    Commitment,
    /// A nonce has too little work.
    Grinding,
}

/// A nonce's work is the leading zero bits of the hash of these bytes.
fn work_input(seed: &Digest, nonce: u64) -> [u8; 40] {
    let mut input = [0; 40];
    input[..32].copy_from_slice(seed);
    input[32..].copy_from_slice(&nonce.to_le_bytes());
    input
}

fn work(digest: &Digest) -> u32 {
    u32::from_be_bytes([digest[0], digest[1], digest[2], digest[3]]).leading_zeros()
}

/// The prover's end.
#[derive(Clone)]
pub(crate) struct Sender {
    pub transcript: Transcript,
    pub messages: Vec<u8>,
}

impl Sender {
    pub fn new(transcript: Transcript) -> Self {
        Self { transcript, messages: Vec::new() }
    }

    pub fn send(&mut self, message: &[u8]) {
        self.transcript.absorb(message);
        self.reveal(message);
    }

    pub fn send_scalars(&mut self, scalars: &[Scalar]) {
        self.send(&encode_scalars(scalars));
    }

    pub fn reveal(&mut self, opening: &[u8]) {
        self.messages.extend_from_slice(opening);
    }

    /// Sends the least nonce with `bits` of work, which are at most 32.
    pub fn grind(&mut self, backend: Backend, bits: u32) {
        assert!(bits <= u32::BITS);
        let (seed, mut digests) = (self.transcript.seed(), [Digest::default(); NONCE_BATCH]);
        let search = |first: u64| {
            let inputs: [_; NONCE_BATCH] =
                core::array::from_fn(|i| work_input(&seed, first + i as u64));
            hash_each(backend, inputs.as_flattened(), 40, 40, &mut digests);
            digests.iter().position(|digest| work(digest) >= bits).map(|i| first + i as u64)
        };
        let nonce = (0..).step_by(NONCE_BATCH).find_map(search);
        self.send(&nonce.expect("one of 2^64 nonces has 32 bits of work").to_le_bytes());
    }
}

/// The verifier's end. Every read checks that its bytes are there before it allocates.
pub(crate) struct Receiver<'a> {
    pub transcript: Transcript,
    unread: &'a [u8],
}

impl<'a> Receiver<'a> {
    pub fn new(transcript: Transcript, messages: &'a [u8]) -> Self {
        Self { transcript, unread: messages }
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8], ReadError> {
        self.unread.split_off(..len).ok_or(ReadError::Truncated)
    }

    pub fn take_array<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        self.take(N)?.try_into().map_err(|_| ReadError::Truncated)
    }

    /// Takes `rows` rows of `width` elements, and returns their cells and each row's digest.
    pub fn take_rows(
        &mut self,
        kernel: &Kernel,
        rows: usize,
        width: usize,
    ) -> Result<(Column, Vec<Digest>), ReadError> {
        let row_bytes = width.saturating_mul(kernel.field().format().size());
        let bytes = self.take(rows.saturating_mul(row_bytes))?;
        let mut digests = vec![Digest::default(); rows];
        hash_each(kernel.hash_backend(), bytes, row_bytes, row_bytes, &mut digests);
        Ok((decode(kernel, bytes).ok_or(ReadError::UnreducedElement)?, digests))
    }

    pub fn receive<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        self.take_array().inspect(|message| self.transcript.absorb(message))
    }

    fn receive_elements(&mut self, field: &Field, count: usize) -> Result<&'a [u8], ReadError> {
        let message = self.take(count.saturating_mul(field.format().size()));
        message.inspect(|message| self.transcript.absorb(message))
    }

    pub fn receive_scalars(
        &mut self,
        field: &Field,
        count: usize,
    ) -> Result<Vec<Scalar>, ReadError> {
        decode_scalars(field, self.receive_elements(field, count)?)
            .ok_or(ReadError::UnreducedElement)
    }

    /// As [`receive_scalars`](Self::receive_scalars), and faster for many.
    pub fn receive_column(&mut self, kernel: &Kernel, len: usize) -> Result<Column, ReadError> {
        decode(kernel, self.receive_elements(kernel.field(), len)?)
            .ok_or(ReadError::UnreducedElement)
    }

    /// Receives a nonce, which must have `bits` of work.
    pub fn check_grinding(&mut self, bits: u32) -> Result<(), ReadError> {
        let seed = self.transcript.seed();
        let digest = blake3::hash(&work_input(&seed, u64::from_le_bytes(self.receive()?)));
        if work(digest.as_bytes()) >= bits { Ok(()) } else { Err(ReadError::Grinding) }
    }

    pub fn finish(self) -> Result<(), ReadError> {
        if self.unread.is_empty() { Ok(()) } else { Err(ReadError::TrailingBytes) }
    }
}
