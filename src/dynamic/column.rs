//! Elements in a caller's words or in their own, and the step from there to the core's cells.

use core::fmt;

use num_bigint::BigUint;

use super::Field;
use crate::Error;
use crate::domain::{Matrix, MatrixMut};
use crate::field::{self, Cells, CellsMut, integer_of};
use crate::memory::{collected, ensure_room, reserve};

/// Elements of one field, each an integer below the prime in [`Field::words`] 64-bit words, lowest
/// first.
///
/// `W` holds the words. Results own a `Vec`. A column over your own `&[u64]` or `&mut [u64]` copies
/// nothing: it is checked once, when it is made, and serves wherever an owned one does.
///
/// ```
/// use ecfft_lde::dynamic::{Column, Field, Lde, PolyDomain};
///
/// let field: Field = "2^127 - 1".parse()?;
/// let (input, mut output) = ([7, 0, 9, 0], [0; 16]);
/// let values = Column::from_words(&field, &input)?;
/// let mut out = Column::from_words(&field, &mut output)?;
/// PolyDomain::new(&field, 2)?.lde_into(&values, 4, &mut out)?;
/// assert_eq!(output[2 * 4..][..2], [9, 0]);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
///
/// # Montgomery form
/// The LDE, EXTEND, `fft`, `ifft`, evaluation, interpolation and the codes are linear in their
/// values. Given `x·R mod p` for each value `x`, they return their results times the same `R`. So
/// they work on the limbs of another crate's field type as they lie. Points, divisors and both
/// factors of a product must be plain integers.
#[derive(Clone)]
pub struct Column<W = Vec<u64>> {
    field: Field,
    words: W,
}

impl Column {
    /// `len` zeros.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if they do not fit.
    pub fn zeros(field: &Field, len: usize) -> Result<Self, Error> {
        ensure_room(field.handle().bytes(len))?;
        Ok(field.column(field.handle().zeros(len)?))
    }

    /// A column of these integers.
    ///
    /// # Errors
    /// [`Error::UnreducedValue`], with the position of the first that is not below the prime.
    pub fn from_integers(
        field: &Field,
        integers: impl IntoIterator<Item: Into<BigUint>>,
    ) -> Result<Self, Error> {
        let integers = integers.into_iter();
        let mut column = Self::zeros(field, 0)?;
        column.make_room(integers.size_hint().0)?;
        integers.map(Into::into).try_for_each(|integer| column.push(&integer)).map(|()| column)
    }

    /// A copy of little-endian integers of `width` bytes each, at any alignment.
    ///
    /// # Errors
    /// [`Error::PartialElement`] unless the bytes are whole integers, and
    /// [`Error::UnreducedValue`].
    pub fn from_le_bytes(field: &Field, bytes: &[u8], width: usize) -> Result<Self, Error> {
        if width == 0 || !bytes.len().is_multiple_of(width) {
            return Err(Error::PartialElement { bytes: bytes.len(), width });
        }
        let mut column = Self::zeros(field, bytes.len() / width)?;
        let modulus = field.modulus().to_u64_digits();
        let elements = column.words.chunks_exact_mut(modulus.len()).zip(bytes.chunks_exact(width));
        for (position, (words, bytes)) in elements.enumerate() {
            let (low, excess) = bytes.split_at(width.min(8 * words.len()));
            for (word, bytes) in words.iter_mut().zip(low.chunks(8)) {
                *word = bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            }
            if !is_below(words, &modulus) || excess.iter().any(|&byte| byte != 0) {
                return Err(Error::UnreducedValue { position });
            }
        }
        Ok(column)
    }

    fn make_room(&mut self, len: usize) -> Result<(), Error> {
        ensure_room(self.field.handle().bytes(len))?;
        reserve(&mut self.words, len * self.field.words())
    }

    fn push(&mut self, integer: &BigUint) -> Result<(), Error> {
        let (position, end) = (self.len(), self.words.len() + self.field.words());
        if integer >= self.field.modulus() {
            return Err(Error::UnreducedValue { position });
        } else if end > self.words.capacity() {
            self.make_room(2 * position + 1)?;
        }
        self.words.extend(integer.iter_u64_digits());
        self.words.resize(end, 0);
        Ok(())
    }
}

#[cfg(target_endian = "little")]
impl<'a> Column<&'a [u64]> {
    /// [`from_words`](Self::from_words) on little-endian bytes, with no copy.
    ///
    /// # Errors
    /// Also [`Error::MisalignedBuffer`], unless the bytes start at a word's boundary.
    pub fn from_bytes(field: &Field, bytes: &'a [u8]) -> Result<Self, Error> {
        field.check_whole(bytes.len())?;
        Self::from_words(field, field::words_in(bytes).ok_or(Error::MisalignedBuffer)?)
    }
}

#[cfg(target_endian = "little")]
impl<'a> Column<&'a mut [u64]> {
    /// [`from_bytes`](Column::from_bytes), for a column that can be written to.
    pub fn from_bytes_mut(field: &Field, bytes: &'a mut [u8]) -> Result<Self, Error> {
        field.check_whole(bytes.len())?;
        Self::from_words(field, field::words_in_mut(bytes).ok_or(Error::MisalignedBuffer)?)
    }
}

impl<W: AsRef<[u64]>> Column<W> {
    /// A column over these words, with no copy.
    ///
    /// # Errors
    /// [`Error::PartialElement`] unless they are whole elements, and [`Error::UnreducedValue`],
    /// with the position of the first that is not below the prime.
    pub fn from_words(field: &Field, words: W) -> Result<Self, Error> {
        field.check_words(words.as_ref()).map(|()| Self { field: field.clone(), words })
    }

    /// The field of the elements.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.words().len() / self.field.words()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.words().is_empty()
    }

    /// The element at `index`, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<BigUint> {
        self.words().chunks_exact(self.field.words()).nth(index).map(integer_of)
    }

    /// The elements, in order.
    pub fn integers(&self) -> impl DoubleEndedIterator<Item = BigUint> + ExactSizeIterator {
        self.words().chunks_exact(self.field.words()).map(integer_of)
    }

    /// The words of all elements.
    pub fn words(&self) -> &[u64] {
        self.words.as_ref()
    }

    /// Gives the words back.
    pub fn into_words(self) -> W {
        self.words
    }

    /// The words as little-endian bytes, `8·words` an element.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the copy does not fit.
    pub fn to_le_bytes(&self) -> Result<Vec<u8>, Error> {
        collected(self.words().iter().flat_map(|word| word.to_le_bytes()))
    }

    /// The same elements, borrowed, as for a list of columns that have different owners.
    pub fn view(&self) -> Column<&[u64]> {
        Column { field: self.field.clone(), words: self.words() }
    }
}

/// The top word nearly always decides.
pub(super) fn is_below(element: &[u64], modulus: &[u64]) -> bool {
    element.iter().rev().lt(modulus.iter().rev())
}

impl Field {
    fn check_whole(&self, bytes: usize) -> Result<(), Error> {
        let width = 8 * self.words();
        if bytes.is_multiple_of(width) {
            Ok(())
        } else {
            Err(Error::PartialElement { bytes, width })
        }
    }

    fn check_words(&self, words: &[u64]) -> Result<(), Error> {
        self.check_whole(size_of_val(words))?;
        let modulus = self.modulus().to_u64_digits();
        match words.chunks_exact(modulus.len()).position(|element| !is_below(element, &modulus)) {
            Some(position) => Err(Error::UnreducedValue { position }),
            None => Ok(()),
        }
    }

    pub(crate) fn cells<'a>(
        &'a self,
        column: &'a Column<impl AsRef<[u64]>>,
    ) -> Result<Cells<'a>, Error> {
        self.check_same(&column.field).map(|()| Cells::new(self.handle(), column.words()))
    }

    pub(super) fn cells_mut<'a>(
        &'a self,
        column: &'a mut Column<impl AsMut<[u64]>>,
    ) -> Result<CellsMut<'a>, Error> {
        self.check_same(&column.field).map(|()| CellsMut::new(self.handle(), column.words.as_mut()))
    }

    pub(super) fn matrix<'a>(
        &'a self,
        columns: &'a [Column<impl AsRef<[u64]>>],
    ) -> Result<Matrix<'a>, Error> {
        let columns = columns.iter().map(|column| self.cells(column)).collect::<Result<_, _>>()?;
        Ok(Matrix { columns, components: 1 })
    }

    pub(super) fn matrix_mut<'a>(
        &'a self,
        columns: &'a mut [Column<impl AsMut<[u64]>>],
    ) -> Result<MatrixMut<'a>, Error> {
        columns.iter_mut().map(|column| self.cells_mut(column)).collect()
    }

    /// `column` must be of this field.
    pub(crate) fn column(&self, column: field::Column) -> Column {
        Column { field: self.clone(), words: column.into_vec() }
    }

    pub(super) fn columns(&self, columns: Vec<field::Column>) -> Vec<Column> {
        columns.into_iter().map(|column| self.column(column)).collect()
    }

    /// As [`column`](Self::column), without zeros on top.
    pub(super) fn polynomial(&self, coefficients: field::Column) -> Column {
        self.column(coefficients.trimmed())
    }

    /// `cells` must be of this field.
    pub(super) fn view<'a>(&self, cells: Cells<'a>) -> Column<&'a [u64]> {
        Column { field: self.clone(), words: cells.as_slice() }
    }
}

impl<W: AsRef<[u64]>, V: AsRef<[u64]>> PartialEq<Column<V>> for Column<W> {
    fn eq(&self, other: &Column<V>) -> bool {
        self.field == other.field && self.words() == other.words()
    }
}

impl<W: AsRef<[u64]>> Eq for Column<W> {}

impl<W: AsRef<[u64]>> fmt::Debug for Column<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.integers()).finish()
    }
}
