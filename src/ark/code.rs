//! Reed–Solomon codes over ark's fields.

use core::fmt;
use core::marker::PhantomData;
use std::sync::Arc;

use super::cast::{all_values, matrix};
use crate::error::check_length;
use crate::field::{Cells, CellsMut};
use crate::kernel::Kernel;
use crate::memory::collected;
use crate::poly::PolyRing;
use crate::{Curve, EcfftField, Error, reed_solomon};

/// A systematic Reed–Solomon code: `k` message values become `n`, and any `k` of those give the
/// message back.
///
/// [`decode`](Self::decode) **recovers erasures and only detects errors**: with more than `k`
/// survivors that disagree, it fails. [`correct`](Self::correct) also finds and mends wrong values.
/// With exactly `k` survivors, a corrupt value goes unnoticed by both.
///
/// A codeword holds the values of the polynomial of degree below `k` whose first `k` values are the
/// message. Its points are a curve's, which is fastest, or your own:
/// [`on_integers`](Self::on_integers) and [`on_points`](Self::on_points) need no curve.
///
/// On a curve, let `K` be `k` rounded up to a power of two. Position `c·K + i`, for `i < K`, belongs
/// to point `i·B + reverse(c)` of the standard [`PolyDomain`](crate::PolyDomain) of `B·K` points,
/// where `B` is any power of two above `c` and `reverse` reverses `log B` bits. The points do not
/// depend on `n`, so a longer codeword starts with the shorter one. This layout will never change.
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

    /// The code on the points `first, first + 1, …`, over any field. Its tables are built on first
    /// use.
    ///
    /// # Errors
    /// [`Error::InvalidCode`] unless `1 ≤ k ≤ n`, and [`Error::TooManyPoints`] if `n` is above the
    /// field's characteristic.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let code = ecfft_lde::ReedSolomon::on_integers(Fq::from(1), 3, 5)?;
    /// assert_eq!(code.encode(&[1, 4, 9].map(Fq::from))?, [1, 4, 9, 16, 25].map(Fq::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn on_integers(first: F, message_size: usize, size: usize) -> Result<Self, Error> {
        let ring = PolyRing::without_curve(&Kernel::of::<F>()?);
        let first = ring.field().scalar(first);
        let inner = reed_solomon::ReedSolomon::on_integers(&ring, first, message_size, size)?;
        Ok(Self { inner, field: PhantomData })
    }

    /// The code with one position for each of `points`, over any field. Unless they are consecutive
    /// integers, each word takes `O(n·log² n)` to encode or decode.
    ///
    /// # Errors
    /// [`Error::InvalidCode`] unless `1 ≤ k ≤ n`, [`Error::TooManyPoints`] or
    /// [`Error::RepeatedPoint`].
    pub fn on_points(points: &[F], message_size: usize) -> Result<Self, Error> {
        let ring = PolyRing::without_curve(&Kernel::of::<F>()?);
        let points = Cells::new(ring.field(), points);
        let inner = reed_solomon::ReedSolomon::on_points(&ring, points, message_size)?;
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

    /// [`encode`](Self::encode) into a buffer of `n` values.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode), and [`Error::LengthMismatch`] for a buffer of another length.
    pub fn encode_into(&self, message: &[F], codeword: &mut [F]) -> Result<(), Error> {
        let field = self.inner.field();
        self.inner.encode_into(Cells::new(field, message), CellsMut::new(field, codeword))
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
        let (survivors, values) = self.survivors(received)?;
        self.decoder(&survivors)?.decode(&values)
    }

    /// The values at `positions`, in that order. To repair many words with the same losses, use a
    /// [`repairer`](Self::repairer).
    ///
    /// # Errors
    /// As for [`decode`](Self::decode), and [`Error::OutOfRange`].
    pub fn repair(&self, received: &[Option<F>], positions: &[usize]) -> Result<Vec<F>, Error> {
        let (survivors, values) = self.survivors(received)?;
        self.repairer(&survivors, positions)?.decode(&values)
    }

    /// The whole codeword, and the increasing positions whose values were wrong, in `O(n·log² n)`.
    ///
    /// It succeeds for `e` wrong and `s` lost values if `2e + s ≤ n − k`. Past that bound it fails,
    /// or returns another codeword that is within the bound of `received`.
    ///
    /// # Errors
    /// [`Error::TooManyErrors`], [`Error::TooFewSurvivors`], or if the length is not `n`.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let code = ecfft_lde::ReedSolomon::on_integers(Fq::from(0), 2, 5)?;
    /// let received = [Some(10), None, Some(99), Some(13), Some(14)].map(|y| y.map(Fq::from));
    /// let (codeword, wrong) = code.correct(&received)?;
    /// assert_eq!((codeword, wrong), ([10, 11, 12, 13, 14].map(Fq::from).to_vec(), vec![2]));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn correct(&self, received: &[Option<F>]) -> Result<(Vec<F>, Vec<usize>), Error> {
        let (survivors, values) = self.survivors(received)?;
        Ok(self.correct_columns(&survivors, &[values])?.remove(0))
    }

    /// [`correct`](Self::correct) for many words, each given by its values at `survivors`. The bound
    /// holds for each word alone. Words whose wrong positions are the same share most of the work.
    ///
    /// # Errors
    /// As for [`correct`](Self::correct) and [`decoder`](Self::decoder), or unless each word has one
    /// value a survivor.
    #[allow(clippy::type_complexity, reason = "it is a list of what `correct` returns")]
    pub fn correct_columns(
        &self,
        survivors: &[usize],
        columns: &[impl AsRef<[F]>],
    ) -> Result<Vec<(Vec<F>, Vec<usize>)>, Error> {
        let columns = matrix::<F, F>(self.inner.field(), columns).columns;
        let corrected = self.inner.correct(survivors, &columns)?;
        Ok(corrected.into_iter().map(|(word, wrong)| (word.into_vec(), wrong)).collect())
    }

    fn survivors(&self, received: &[Option<F>]) -> Result<(Vec<usize>, Vec<F>), Error> {
        check_length(self.size(), received.len())?;
        let positions = (0..received.len()).filter(|&position| received[position].is_some());
        Ok((collected(positions)?, collected(received.iter().filter_map(|&value| value))?))
    }

    /// Prepares to decode from the values at `survivors`, positions in any order, in `O(n·log² n)`.
    ///
    /// # Errors
    /// [`Error::TooFewSurvivors`], [`Error::RepeatedPoint`] or [`Error::OutOfRange`].
    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder<F>, Error> {
        Ok(Decoder { inner: self.inner.decoder(survivors)?.into(), field: PhantomData })
    }

    /// A [`decoder`](Self::decoder) that returns the values at `positions` in place of the message.
    /// Survivors beyond `k` are checked, so for the least work give exactly `k`.
    ///
    /// # Errors
    /// As for [`decoder`](Self::decoder); [`Error::OutOfRange`] for `positions` too.
    pub fn repairer(&self, survivors: &[usize], positions: &[usize]) -> Result<Decoder<F>, Error> {
        Ok(Decoder { inner: self.inner.repairer(survivors, positions)?.into(), field: PhantomData })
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
    /// The message, or a repairer's positions, from the surviving values in the order of their
    /// positions as given.
    ///
    /// # Errors
    /// [`Error::InconsistentSurvivors`] if no codeword has these values, and
    /// [`Error::LengthMismatch`] unless there is one a position.
    pub fn decode(&self, values: &[F]) -> Result<Vec<F>, Error> {
        Ok(self.decode_columns(&[values])?.remove(0))
    }

    /// [`decode`](Self::decode) into a buffer as long as the result.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode), and [`Error::LengthMismatch`] for a buffer of another length.
    pub fn decode_into(&self, values: &[F], out: &mut [F]) -> Result<(), Error> {
        let field = self.inner.code().field();
        self.inner.decode_into(Cells::new(field, values), CellsMut::new(field, out))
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
