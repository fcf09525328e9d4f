//! Decoding under one pattern of erasures.

use core::fmt;
use std::sync::Arc;

use super::ReedSolomon;
use super::recovery::Recovery;
use crate::error::{check_columns, check_index};
use crate::poly::check_distinct;
use crate::{EcfftField, Error};

/// Decodes words that all kept the same positions, each in `O(n·log n)`.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::ReedSolomon;
///
/// let code = ReedSolomon::<Fq>::new(2, 6)?;
/// let decoder = code.decoder(&[5, 3])?;
/// for message in [[1, 2].map(Fq::from), [3, 4].map(Fq::from)] {
///     let codeword = code.encode(&message)?;
///     assert_eq!(decoder.decode(&[codeword[5], codeword[3]])?, message);
/// }
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder<F> {
    code: ReedSolomon<F>,
    /// (position, index in the caller's order), by position. The first `k` give the message, and
    /// the others check it.
    survivors: Arc<[(usize, usize)]>,
    recovery: Arc<Recovery<F>>,
}

impl<F: EcfftField> Decoder<F> {
    pub(super) fn new(code: &ReedSolomon<F>, positions: &[usize]) -> Result<Self, Error> {
        positions.iter().try_for_each(|&position| check_index(position, code.size()))?;
        let mut survivors: Vec<(usize, usize)> = positions.iter().copied().zip(0..).collect();
        survivors.sort_unstable();
        if survivors.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            check_distinct(positions)?;
        }
        let needed = code.message_size();
        let chosen = survivors
            .get(..needed)
            .ok_or(Error::TooFewSurvivors { survivors: positions.len(), needed })?;
        let recovery =
            Recovery::new(code, &chosen.iter().map(|survivor| survivor.0).collect::<Vec<_>>())?;
        Ok(Self { code: code.clone(), survivors: survivors.into(), recovery: Arc::new(recovery) })
    }

    /// The message, from the surviving values in the order of their positions as given.
    ///
    /// # Errors
    /// [`Error::InconsistentSurvivors`] if no codeword has these values, and
    /// [`Error::LengthMismatch`] unless there is one a position.
    pub fn decode(&self, values: &[F]) -> Result<Vec<F>, Error> {
        Ok(self.decode_columns(&[values])?.remove(0))
    }

    /// [`decode`](Self::decode) for many words.
    pub fn decode_columns(&self, columns: &[impl AsRef<[F]>]) -> Result<Vec<Vec<F>>, Error> {
        let columns: Vec<&[F]> = columns.iter().map(AsRef::as_ref).collect();
        check_columns(self.survivors.len(), columns.iter().map(|column| column.len()))?;
        let len = self.survivors[self.survivors.len() - 1].0 + 1;
        self.code.ensure_room(len, columns.len())?;

        let (chosen, spare) = self.survivors.split_at(self.code.message_size());
        let choose = |column: &&[F]| chosen.iter().map(|&(_, index)| column[index]).collect();
        let mut messages =
            self.recovery.first_blocks(&columns.iter().map(choose).collect::<Vec<Vec<F>>>())?;
        if !spare.is_empty() {
            let disagrees = |(word, column): (&Vec<F>, &&[F])| {
                spare.iter().any(|&(position, index)| word[position] != column[index])
            };
            if let Some(column) =
                self.code.spread(&messages, len).iter().zip(&columns).position(disagrees)
            {
                return Err(Error::InconsistentSurvivors { column });
            }
        }
        messages.iter_mut().for_each(|message| message.truncate(chosen.len()));
        Ok(messages)
    }
}

impl<F> fmt::Debug for Decoder<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("code", &self.code)
            .field("survivors", &self.survivors.len())
            .finish_non_exhaustive()
    }
}
