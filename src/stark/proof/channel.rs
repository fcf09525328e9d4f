//! The two ends of a proof. Whatever is sent or received enters the transcript at once, so no
//! challenge can come before a message that it should depend on.

use super::transcript::{Transcript, encode};
use crate::Backend;
use crate::kernel::hash::{Digest, hash_each};
use crate::stark::{Felt, ProofField, Rejection};

/// Nonces hashed together.
const NONCE_BATCH: usize = 256;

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

pub(crate) struct Sender {
    pub transcript: Transcript,
    pub messages: Vec<u8>,
}

impl Sender {
    pub fn send(&mut self, message: &[u8]) {
        self.transcript.absorb(message);
        self.reveal(message);
    }

    pub fn send_elements<F: ProofField>(&mut self, elements: &[F]) {
        self.send(&encode(elements));
    }

    /// Appends an opening. No challenge follows those, so the transcript need not see them.
    pub fn reveal(&mut self, opening: &[u8]) {
        self.messages.extend_from_slice(opening);
    }

    /// The least nonce with `bits` of work.
    pub fn grind(&mut self, backend: Backend, bits: u32) -> u64 {
        let (seed, mut digests) = (self.transcript.seed(), [[0; 32]; NONCE_BATCH]);
        let search = |first: u64| {
            let inputs: [_; NONCE_BATCH] =
                core::array::from_fn(|i| work_input(&seed, first + i as u64));
            hash_each(backend, inputs.as_flattened(), 40, 40, &mut digests);
            digests.iter().position(|digest| work(digest) >= bits).map(|i| first + i as u64)
        };
        (0..).step_by(NONCE_BATCH).find_map(search).expect("one of 2^64 nonces has 32 bits of work")
    }
}

/// Every read checks that its bytes are there before it allocates.
pub(crate) struct Receiver<'a> {
    pub transcript: Transcript,
    pub unread: &'a [u8],
}

fn decode<F: ProofField>(bytes: &[u8]) -> Result<Vec<F>, Rejection> {
    let element =
        |bytes| Felt::from_le_bytes(bytes).map(Felt::into_ark).ok_or(Rejection::UnreducedElement);
    bytes.chunks_exact(size_of::<F>()).map(element).collect()
}

impl<'a> Receiver<'a> {
    /// Reads part of an opening.
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Rejection> {
        self.unread.split_off(..len).ok_or(Rejection::Truncated)
    }

    pub fn take_array<const N: usize>(&mut self) -> Result<[u8; N], Rejection> {
        self.take(N)?.try_into().map_err(|_| Rejection::Truncated)
    }

    /// Reads opened rows, and returns their cells and each row's digest.
    pub fn take_rows<F: ProofField>(
        &mut self,
        backend: Backend,
        rows: usize,
        width: usize,
    ) -> Result<(Vec<F>, Vec<Digest>), Rejection> {
        let row_bytes = width * size_of::<F>();
        let (bytes, mut digests) = (self.take(rows * row_bytes)?, vec![[0; 32]; rows]);
        hash_each(backend, bytes, row_bytes, row_bytes, &mut digests);
        Ok((decode(bytes)?, digests))
    }

    pub fn receive<const N: usize>(&mut self) -> Result<[u8; N], Rejection> {
        self.take_array().inspect(|message| self.transcript.absorb(message))
    }

    pub fn receive_elements<F: ProofField>(&mut self, count: usize) -> Result<Vec<F>, Rejection> {
        let message = self.take(count.saturating_mul(size_of::<F>()))?;
        self.transcript.absorb(message);
        decode(message)
    }

    pub fn check_grinding(&mut self, bits: u32) -> Result<(), Rejection> {
        let seed = self.transcript.seed();
        let digest = blake3::hash(&work_input(&seed, u64::from_le_bytes(self.receive()?)));
        if work(digest.as_bytes()) >= bits { Ok(()) } else { Err(Rejection::Grinding) }
    }

    pub fn finish(self) -> Result<(), Rejection> {
        if self.unread.is_empty() { Ok(()) } else { Err(Rejection::TrailingBytes) }
    }
}
