//! The code's points, and encoding.

use core::fmt;
use std::sync::{Arc, OnceLock};

use super::Decoder;
use super::recovery::Recovery;
use crate::domain::{
    Input, ceil_log2, ensure_lde_room, extend_blocks, get_or_race, is_staged, reverse_bits,
    write_blocks,
};
use crate::error::{check_columns, check_index, check_length};
use crate::kernel::memory::{padded, zeros};
use crate::kernel::{Grid, GridMut};
use crate::{Curve, Domain, EcfftField, Error, Lde, PolyDomain};

/// A systematic Reed–Solomon code: `k` message values become `n`, and any `k` of those give the
/// message back.
///
/// It **recovers erasures and only detects errors**: with more than `k` survivors that disagree,
/// decoding fails. With exactly `k`, a corrupt value goes unnoticed.
///
/// A codeword holds the values of the polynomial of degree below `k` whose first `k` values are the
/// message. Let `K` be `k` rounded up to a power of two. Position `c·K + i`, for `i < K`, belongs to
/// point `i·B + reverse(c)` of the standard [`PolyDomain`] of `B·K` points, where `B` is any power of
/// two above `c` and `reverse` reverses `log B` bits. The points do not depend on `n`, so a longer
/// codeword starts with the shorter one. This layout will never change.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::ReedSolomon;
///
/// let code = ReedSolomon::<Fq>::new(3, 5)?;
/// let message = [10, 20, 30].map(Fq::from);
/// let mut received: Vec<_> = code.encode(&message)?.into_iter().map(Some).collect();
/// (received[0], received[2]) = (None, None);
/// assert_eq!(code.decode(&received)?, message);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct ReedSolomon<F> {
    message_size: usize,
    size: usize,
    /// The domain of the first `K` positions.
    pub(super) first_block: PolyDomain<F>,
    /// Fills that block from the message.
    completion: Arc<OnceLock<Result<Recovery<F>, Error>>>,
}

impl<F: EcfftField> ReedSolomon<F> {
    /// The code with `k = message_size` and `n = size`, on the built-in curve.
    ///
    /// # Errors
    /// [`Error::InvalidCode`] unless `1 ≤ k ≤ n`; or if the field has no built-in curve, or the
    /// curve carries fewer than `n` points.
    pub fn new(message_size: usize, size: usize) -> Result<Self, Error> {
        Self::with_curve(&Curve::builtin()?, message_size, size)
    }

    /// As [`new`](Self::new), on `curve`.
    pub fn with_curve(curve: &Curve<F>, message_size: usize, size: usize) -> Result<Self, Error> {
        if !(1..=size).contains(&message_size) {
            return Err(Error::InvalidCode { message_size, size });
        }
        let first_block = PolyDomain::with_curve(curve, size)?.resized(ceil_log2(message_size));
        Ok(Self { message_size, size, first_block, completion: Arc::default() })
    }

    /// `k`.
    pub fn message_size(&self) -> usize {
        self.message_size
    }

    /// `n`.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The point that a position belongs to.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `position < n`.
    pub fn point(&self, position: usize) -> Result<F, Error> {
        check_index(position, self.size)?;
        let domain = self.domain_holding(position + 1);
        Ok(domain.element(self.index_in(&domain, position)))
    }

    /// The codeword of `message`, in `O(n·log n)`.
    ///
    /// # Errors
    /// If `message` does not have `k` values, or the codeword does not fit in memory.
    pub fn encode(&self, message: &[F]) -> Result<Vec<F>, Error> {
        Ok(self.encode_columns(&[message])?.remove(0))
    }

    /// [`encode`](Self::encode) for many messages.
    pub fn encode_columns(&self, messages: &[impl AsRef<[F]>]) -> Result<Vec<Vec<F>>, Error> {
        let messages: Vec<&[F]> = messages.iter().map(AsRef::as_ref).collect();
        check_columns(self.message_size, messages.iter().map(|message| message.len()))?;
        if self.size == self.message_size {
            return Ok(messages.into_iter().map(Vec::from).collect());
        }
        self.ensure_room(self.size, messages.len())?;
        if self.message_size == self.first_block.size() {
            return Ok(self.spread(&messages, self.size));
        }
        let prepare = || Recovery::new(self, &(0..self.message_size).collect::<Vec<_>>());
        let completion = get_or_race(&self.completion, prepare).as_ref().map_err(Clone::clone)?;
        Ok(self.spread(&completion.first_blocks(&messages)?, self.size))
    }

    /// Whether `word` is a codeword.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless it has `n` values.
    pub fn is_codeword(&self, word: &[F]) -> Result<bool, Error> {
        check_length(self.size, word.len())?;
        Ok(self.encode(&word[..self.message_size])? == word)
    }

    /// The message, from a codeword whose lost values are `None`. To decode many words with the
    /// same losses, use a [`decoder`](Self::decoder).
    ///
    /// # Errors
    /// [`Error::TooFewSurvivors`], [`Error::InconsistentSurvivors`], or if the length is not `n`.
    pub fn decode(&self, received: &[Option<F>]) -> Result<Vec<F>, Error> {
        check_length(self.size, received.len())?;
        let survivors = received.iter().enumerate().filter_map(|(i, value)| Some((i, (*value)?)));
        let (positions, values): (Vec<usize>, Vec<F>) = survivors.unzip();
        self.decoder(&positions)?.decode(&values)
    }

    /// Prepares to decode from the values at `survivors`, positions in any order, in `O(n·log² n)`.
    ///
    /// # Errors
    /// [`Error::TooFewSurvivors`], [`Error::RepeatedPoint`] or [`Error::OutOfRange`].
    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder<F>, Error> {
        Decoder::new(self, survivors)
    }

    pub(super) fn ensure_room(&self, len: usize, columns: usize) -> Result<(), Error> {
        let size = self.first_block.size();
        ensure_lde_room::<F>(size, self.domain_holding(len).size() / size, 2 * columns)
    }

    /// The smallest domain that holds the first block and the first `len` positions.
    pub(super) fn domain_holding(&self, len: usize) -> PolyDomain<F> {
        self.first_block.resized(ceil_log2(len).max(self.first_block.log_size()))
    }

    pub(super) fn index_in(&self, domain: &PolyDomain<F>, position: usize) -> usize {
        let (log_block, size) = (self.first_block.log_size(), self.first_block.size());
        let log_blowup = domain.log_size() - log_block;
        (position % size) << log_blowup | reverse_bits(position / size, log_blowup)
    }

    /// The first `len` positions of each codeword, from its first block.
    pub(super) fn spread(&self, first_blocks: &[impl AsRef<[F]>], len: usize) -> Vec<Vec<F>> {
        let (block, whole) = (&self.first_block, self.domain_holding(len));
        let (size, log_blowup) = (block.size(), whole.log_size() - block.log_size());
        let sources = first_blocks.iter().map(AsRef::as_ref);
        if is_staged(block.log_size(), log_blowup) {
            let reorder = |source| {
                let mut natural = zeros(whole.size());
                extend_blocks(block, Grid::column(source), GridMut::column(&mut natural), None);
                (0..len).map(|position| natural[self.index_in(&whole, position)]).collect()
            };
            return sources.map(reorder).collect();
        }
        let blocks = len.div_ceil(size);
        let mut words: Vec<_> =
            sources.clone().map(|source| padded(source, blocks * size)).collect();
        if blocks > 1 && !words.is_empty() {
            let later = GridMut::of_columns(words.iter_mut().map(|word| &mut word[size..]));
            let indices = (1..blocks).map(|c| reverse_bits(c, log_blowup));
            let input = Input::Values { values: Grid::of_columns(sources), coefficients: None };
            write_blocks(block, input, log_blowup, indices.zip(later.row_chunks(size)));
        }
        words.iter_mut().for_each(|word| word.truncate(len));
        words
    }
}

impl<F> fmt::Debug for ReedSolomon<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReedSolomon")
            .field("message_size", &self.message_size)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}
