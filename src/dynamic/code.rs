//! Reed–Solomon codes over a prime chosen at run time.

use core::{fmt, slice};
use std::sync::Arc;

use num_bigint::BigUint;

use super::field::integer;
use super::{Column, Curve, Field};
use crate::error::check_length;
use crate::memory::collected;
use crate::poly::PolyRing;
use crate::{Error, reed_solomon};

/// A systematic Reed–Solomon code: `k` message values become `n`, and any `k` of those give the
/// message back. Its codewords are those of [the typed code](crate::ReedSolomon).
#[derive(Clone)]
pub struct ReedSolomon {
    inner: reed_solomon::ReedSolomon,
    field: Field,
}

impl ReedSolomon {
    /// The code with `k = message_size` and `n = size`, on the [default curve](Curve::default_for).
    pub fn new(field: &Field, message_size: usize, size: usize) -> Result<Self, Error> {
        let is_valid = (1..=size).contains(&message_size);
        let sizes = is_valid.then_some(()).ok_or(Error::InvalidCode { message_size, size });
        Self::with_curve(&Curve::default_carrying(field, size, sizes)?, message_size, size)
    }

    /// As [`new`](Self::new), on `curve`.
    pub fn with_curve(curve: &Curve, message_size: usize, size: usize) -> Result<Self, Error> {
        let inner = reed_solomon::ReedSolomon::new(&curve.inner, message_size, size)?;
        Ok(Self { inner, field: curve.field().clone() })
    }

    /// The code on the points `first, first + 1, …`, modulo the prime. It needs no curve.
    ///
    /// ```
    /// use ecfft_lde::dynamic::{Column, Field, ReedSolomon};
    ///
    /// let field: Field = "7".parse()?;
    /// let code = ReedSolomon::on_integers(&field, &0u8.into(), 3, 7)?;
    /// let received = [0u8, 1, 4, 2, 6, 4, 1].map(|value| Some(value.into()));
    /// let squares = Column::from_integers(&field, [0u8, 1, 4, 2, 2, 4, 1])?;
    /// assert_eq!(code.correct(&received)?, (squares, vec![4]));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn on_integers(
        field: &Field,
        first: &BigUint,
        message_size: usize,
        size: usize,
    ) -> Result<Self, Error> {
        let (ring, first) = (PolyRing::without_curve(&field.kernel), field.scalar(first, "first")?);
        let inner = reed_solomon::ReedSolomon::on_integers(&ring, first, message_size, size)?;
        Ok(Self { inner, field: field.clone() })
    }

    /// The code with one position for each of `points`, which must differ. It needs no curve.
    pub fn on_points(
        points: &Column<impl AsRef<[u64]>>,
        message_size: usize,
    ) -> Result<Self, Error> {
        let field = points.field();
        let (ring, points) = (PolyRing::without_curve(&field.kernel), field.cells(points)?);
        let inner = reed_solomon::ReedSolomon::on_points(&ring, points, message_size)?;
        Ok(Self { inner, field: field.clone() })
    }

    /// The field of the values.
    pub fn field(&self) -> &Field {
        &self.field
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
    pub fn point(&self, position: usize) -> Result<BigUint, Error> {
        Ok(integer(&self.inner.point(position)?))
    }

    /// The codeword of `message`.
    pub fn encode(&self, message: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        Ok(self.encode_columns(slice::from_ref(message))?.remove(0))
    }

    /// [`encode`](Self::encode) into a column of `n` values.
    pub fn encode_into(
        &self,
        message: &Column<impl AsRef<[u64]>>,
        codeword: &mut Column<impl AsMut<[u64]>>,
    ) -> Result<(), Error> {
        self.inner.encode_into(self.field.cells(message)?, self.field.cells_mut(codeword)?)
    }

    /// [`encode`](Self::encode) for many messages.
    pub fn encode_columns(
        &self,
        messages: &[Column<impl AsRef<[u64]>>],
    ) -> Result<Vec<Column>, Error> {
        Ok(self.field.columns(self.inner.encode(&self.field.matrix(messages)?.columns)?))
    }

    /// Whether `word` is a codeword.
    pub fn is_codeword(&self, word: &Column<impl AsRef<[u64]>>) -> Result<bool, Error> {
        self.inner.is_codeword(self.field.cells(word)?)
    }

    /// The message, from a codeword whose lost values are `None`.
    pub fn decode(&self, received: &[Option<BigUint>]) -> Result<Column, Error> {
        let (survivors, values) = self.survivors(received)?;
        self.decoder(&survivors)?.decode(&values)
    }

    /// The values at `positions`, in that order.
    pub fn repair(
        &self,
        received: &[Option<BigUint>],
        positions: &[usize],
    ) -> Result<Column, Error> {
        let (survivors, values) = self.survivors(received)?;
        self.repairer(&survivors, positions)?.decode(&values)
    }

    /// The whole codeword, and the increasing positions whose values were wrong.
    pub fn correct(&self, received: &[Option<BigUint>]) -> Result<(Column, Vec<usize>), Error> {
        let (survivors, values) = self.survivors(received)?;
        Ok(self.correct_columns(&survivors, &[values])?.remove(0))
    }

    /// [`correct`](Self::correct) for many words, each given by its values at `survivors`.
    pub fn correct_columns(
        &self,
        survivors: &[usize],
        columns: &[Column<impl AsRef<[u64]>>],
    ) -> Result<Vec<(Column, Vec<usize>)>, Error> {
        let corrected = self.inner.correct(survivors, &self.field.matrix(columns)?.columns)?;
        Ok(corrected.into_iter().map(|(word, wrong)| (self.field.column(word), wrong)).collect())
    }

    fn survivors(&self, received: &[Option<BigUint>]) -> Result<(Vec<usize>, Column), Error> {
        check_length(self.size(), received.len())?;
        let survivors = collected((0..self.size()).filter(|&index| received[index].is_some()))?;
        let integers = received.iter().map(|value| value.clone().unwrap_or_default());
        let word = Column::from_integers(&self.field, integers)?;
        let values = self.field.cells(&word)?.select(survivors.iter().copied())?;
        Ok((survivors, self.field.column(values)))
    }

    /// Prepares to decode from the values at `survivors`, positions in any order.
    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder, Error> {
        Ok(Decoder { inner: self.inner.decoder(survivors)?.into(), field: self.field.clone() })
    }

    /// A [`decoder`](Self::decoder) that returns the values at `positions` in place of the message.
    pub fn repairer(&self, survivors: &[usize], positions: &[usize]) -> Result<Decoder, Error> {
        let inner = self.inner.repairer(survivors, positions)?.into();
        Ok(Decoder { inner, field: self.field.clone() })
    }
}

/// Decodes words that all kept the same positions.
#[derive(Clone)]
pub struct Decoder {
    inner: Arc<reed_solomon::Decoder>,
    field: Field,
}

impl Decoder {
    /// The message, or a repairer's positions, from the surviving values in the order of their
    /// positions as given.
    pub fn decode(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        Ok(self.decode_columns(slice::from_ref(values))?.remove(0))
    }

    /// [`decode`](Self::decode) into a column as long as the result.
    pub fn decode_into(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        out: &mut Column<impl AsMut<[u64]>>,
    ) -> Result<(), Error> {
        self.inner.decode_into(self.field.cells(values)?, self.field.cells_mut(out)?)
    }

    /// [`decode`](Self::decode) for many words.
    pub fn decode_columns(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
    ) -> Result<Vec<Column>, Error> {
        Ok(self.field.columns(self.inner.decode(&self.field.matrix(columns)?.columns)?))
    }
}

impl fmt::Debug for ReedSolomon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
