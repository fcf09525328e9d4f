//! Reading, writing and rearranging columns, and the few sums that go one element at a time.

use core::fmt;
use core::ops::RangeBounds;

use super::scalar::Words;
use super::{Cells, CellsMut, Column, Field, Operator, Scalar};
use crate::Error;

impl Field {
    /// A column of a few scalars. Like a small `Vec`, it takes its memory for granted.
    #[inline(never)]
    pub fn list(&self, scalars: &[Scalar]) -> Column {
        let mut column = self.zeros(scalars.len()).expect("a few cells fit in memory");
        scalars.iter().enumerate().for_each(|(index, scalar)| column.set(index, scalar));
        column
    }
}

impl Column {
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(never)]
    pub fn get(&self, index: usize) -> Scalar {
        self.cells().get(index)
    }

    #[inline(never)]
    pub fn set(&mut self, index: usize, value: &Scalar) {
        self.cells_mut().set(index, value);
    }

    pub fn range(&self, cells: impl RangeBounds<usize>) -> Cells<'_> {
        self.cells().range(cells)
    }

    pub fn range_mut(&mut self, cells: impl RangeBounds<usize>) -> CellsMut<'_> {
        self.cells_mut().range(cells)
    }

    /// Cut, or padded with zeros, to `len`.
    #[inline(never)]
    pub fn resized(mut self, len: usize) -> Result<Self, Error> {
        self.truncate(len);
        if len > self.len() { self.cells().padded(len) } else { Ok(self) }
    }

    /// Without zeros at the end.
    pub fn trimmed(mut self) -> Self {
        self.truncate(self.cells().trimmed().len());
        self
    }
}

impl<'a> Cells<'a> {
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn get(self, index: usize) -> Scalar {
        self.field().scalar_of_stored(self.stored(index))
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Scalar> + ExactSizeIterator + use<'a> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub fn split_at(self, middle: usize) -> [Self; 2] {
        [self.range(..middle), self.range(middle..)]
    }

    pub fn halves(self) -> [Self; 2] {
        self.split_at(self.len() / 2)
    }

    /// Runs of `len` cells; the last may be shorter.
    pub fn chunks(self, len: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let firsts = (0..self.len()).step_by(len);
        firsts.map(move |first| self.range(first..self.len().min(first + len)))
    }

    pub fn to_column(self) -> Result<Column, Error> {
        self.padded(self.len())
    }

    /// A copy, padded with zeros to `len`.
    #[inline(never)]
    pub fn padded(self, len: usize) -> Result<Column, Error> {
        let mut column = self.field().zeros(len)?;
        column.range_mut(..self.len()).copy_from(self);
        Ok(column)
    }

    /// The cells at `indices`.
    pub fn select(self, indices: impl ExactSizeIterator<Item = usize>) -> Result<Column, Error> {
        let mut column = self.field().zeros(indices.len())?;
        column.cells_mut().copy_each(self, indices.enumerate());
        Ok(column)
    }

    pub fn reversed(self) -> Result<Column, Error> {
        self.select((0..self.len()).rev())
    }

    pub fn is_zero_at(self, index: usize) -> bool {
        self.stored(index).iter().all(|&word| word == 0)
    }

    pub fn contains_zero(self) -> bool {
        match self.integer_bytes() {
            Some(bytes) => bytes
                .chunks_exact(self.field().format().size())
                .any(|cell| cell.iter().all(|&byte| byte == 0)),
            None => (0..self.len()).any(|index| self.is_zero_at(index)),
        }
    }

    /// Without zeros at the end.
    pub fn trimmed(self) -> Self {
        let len = match self.integer_bytes() {
            Some(bytes) => {
                let zeros = bytes.rchunks_exact(32).take_while(|run| *run == [0; 32]).count();
                let top = bytes[..bytes.len() - 32 * zeros].iter().rposition(|&byte| byte != 0);
                top.map(|top| top / self.field().format().size())
            }
            None => (0..self.len()).rposition(|index| !self.is_zero_at(index)),
        };
        self.range(..len.map_or(0, |top| top + 1))
    }

    /// The value at `x` of the polynomial with these coefficients, by Horner's rule.
    pub fn evaluate_at(self, x: &Scalar) -> Scalar {
        let (field, mut sum) = (self.field(), self.field().zero_words());
        for index in (0..self.len()).rev() {
            field.apply(Operator::Mul, &mut sum, x.words());
            field.apply(Operator::Add, &mut sum, &self.stored(index));
        }
        field.scalar_of_stored(sum)
    }

    /// `Σ self[i]·other[i]`. Unlike the kernel, it has no cost to start.
    pub fn dot(self, other: Self) -> Scalar {
        let (field, mut sum) = (self.field(), self.field().zero_words());
        for index in 0..self.len() {
            let mut product = self.stored(index);
            field.apply(Operator::Mul, &mut product, &other.stored(index));
            field.apply(Operator::Add, &mut sum, &product);
        }
        // Both factors were stored words, so the sum needs their conversion twice.
        field.scalar_of_stored(Words::from_slice(field.scalar_of_stored(sum).words()))
    }

    /// Words that tell elements apart, and that a scalar's words can multiply.
    pub fn stored(self, index: usize) -> Words {
        let mut words = self.field().zero_words();
        self.field().read(self.range(index..=index), &mut words);
        words
    }
}

impl CellsMut<'_> {
    pub fn len(&self) -> usize {
        self.read().len()
    }

    pub fn set(&mut self, index: usize, value: &Scalar) {
        assert!(value.field() == self.field());
        self.set_stored(index, &self.field().stored_of_scalar(value));
    }

    /// Sets every cell to 0. It panics unless the cells are integers.
    pub fn clear(&mut self) {
        self.reborrow().into_integer_bytes().expect("the cells are integers").fill(0);
    }

    fn set_stored(&mut self, index: usize, words: &[u64]) {
        self.field().write(self.reborrow().range(index..=index), words);
    }

    /// Runs of `len` cells, which must divide the length.
    pub fn chunks(self, len: usize) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        core::iter::from_fn(move || {
            let [chunk, tail] = rest.take().filter(|rest| rest.len() > 0)?.split_at(len);
            rest = Some(tail);
            Some(chunk)
        })
    }

    /// Replaces each cell by the sum of those before it.
    pub fn sum_earlier_cells(&mut self) {
        let mut sum = self.field().zero_words();
        for index in 0..self.len() {
            let cell = self.read().stored(index);
            self.set_stored(index, &sum);
            self.field().apply(Operator::Add, &mut sum, &cell);
        }
    }

    /// Adds `factor·terms` to as many of the first cells. Unlike the kernel, it has no cost to start.
    pub fn add_multiple(&mut self, terms: Cells, factor: &Scalar) {
        let (field, is_one) = (self.field(), factor.is_one());
        for index in 0..terms.len() {
            let mut sum = terms.stored(index);
            if !is_one {
                field.apply(Operator::Mul, &mut sum, factor.words());
            }
            field.apply(Operator::Add, &mut sum, &self.read().stored(index));
            self.set_stored(index, &sum);
        }
    }
}

impl PartialEq for Cells<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.field() == other.field()
            && match self.integer_bytes() {
                Some(bytes) => Some(bytes) == other.integer_bytes(),
                None => self.iter().eq(other.iter()),
            }
    }
}

impl fmt::Debug for Cells<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
