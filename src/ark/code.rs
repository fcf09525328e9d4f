//! Reed–Solomon codes over ark's fields.

use core::fmt;
use core::marker::PhantomData;
use std::sync::Arc;

use super::cast::{all_values, matrix};
use crate::error::check_length;
use crate::field::Cells;
use crate::memory::collected;
use crate::{Curve, EcfftField, Error, reed_solomon};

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
    inner: reed_solomon::ReedSolomon,
    field: PhantomData<F>,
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
        let inner = reed_solomon::ReedSolomon::new(&curve.inner, message_size, size)?;
        Ok(Self { inner, field: PhantomData })
    }

    /// `k`.
    pub fn message_size(&self) -> usize {
        self.inner.message_size()
    }

    /// `n`.
    pub fn size(&self) -> usize {
        self.inner.size()
    }

    /// The point that a position belongs to.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless `position < n`.
    pub fn point(&self, position: usize) -> Result<F, Error> {
        Ok(self.inner.point(position)?.to())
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
        self.inner
            .encode(&matrix::<F, F>(self.inner.field(), messages).columns)
            .map(all_values::<F, F>)
    }

    /// Whether `word` is a codeword.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless it has `n` values.
    pub fn is_codeword(&self, word: &[F]) -> Result<bool, Error> {
        self.inner.is_codeword(Cells::new(self.inner.field(), word))
    }

    /// The message, from a codeword whose lost values are `None`. To decode many words with the
    /// same losses, use a [`decoder`](Self::decoder).
    ///
    /// # Errors
    /// [`Error::TooFewSurvivors`], [`Error::InconsistentSurvivors`], or if the length is not `n`.
    pub fn decode(&self, received: &[Option<F>]) -> Result<Vec<F>, Error> {
        check_length(self.size(), received.len())?;
        let positions =
            collected((0..received.len()).filter(|&position| received[position].is_some()))?;
        self.decoder(&positions)?.decode(&collected(received.iter().filter_map(|&value| value))?)
    }

    /// Prepares to decode from the values at `survivors`, positions in any order, in `O(n·log² n)`.
    ///
    /// # Errors
    /// [`Error::TooFewSurvivors`], [`Error::RepeatedPoint`] or [`Error::OutOfRange`].
    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder<F>, Error> {
        Ok(Decoder { inner: self.inner.decoder(survivors)?.into(), field: PhantomData })
    }
}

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
    inner: Arc<reed_solomon::Decoder>,
    field: PhantomData<F>,
}

impl<F: EcfftField> Decoder<F> {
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
        self.inner
            .decode(&matrix::<F, F>(self.inner.code().field(), columns).columns)
            .map(all_values::<F, F>)
    }
}

impl<F> fmt::Debug for ReedSolomon<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl<F> fmt::Debug for Decoder<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
