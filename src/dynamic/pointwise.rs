//! Arithmetic on columns, value by value, and random columns.

use ark_std::rand::{CryptoRng, RngCore};
use num_bigint::BigUint;

use super::column::is_below;
use super::{Column, Field};
use crate::Error;
use crate::error::check_length;
use crate::field::{self, Cells, Operator, Scalar, integer_of};
use crate::kernel::threads::share_chunks;
use crate::memory::ensure_room;

/// Up to this many products, scalars are faster than compiling a formula.
const SCALAR_LEN: usize = 64;

/// The elements that go through a step together. They stay in cache.
const BLOCK_LEN: usize = 1 << 12;

impl Column {
    /// `len` independent and uniform elements.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if they do not fit.
    pub fn random(
        field: &Field,
        len: usize,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Self, Error> {
        field.random(len, rng)
    }
}

/// Two columns must have the same length, or the call fails with [`Error::LengthMismatch`].
///
/// ```
/// use ecfft_lde::dynamic::{Column, Field};
///
/// let field: Field = "7".parse()?;
/// let a = Column::from_integers(&field, [2u8, 3])?;
/// assert_eq!(a.times(&a)?.add_integer(&1u8.into())?, Column::from_integers(&field, [5u8, 3])?);
/// assert_eq!(a.dot(&a.inverse()?)?, 2u8.into());
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
impl<W: AsRef<[u64]>> Column<W> {
    /// The sums, value by value.
    pub fn add(&self, other: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        self.view().with_column(Operator::Add, &other.view())
    }

    /// The differences, value by value.
    pub fn subtract(&self, other: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        self.view().with_column(Operator::Sub, &other.view())
    }

    /// The products, value by value. [`PolyRing::mul`](super::PolyRing::mul) multiplies polynomials.
    pub fn times(&self, other: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        self.view().with_column(Operator::Mul, &other.view())
    }

    /// Each value plus `term`.
    pub fn add_integer(&self, term: &BigUint) -> Result<Column, Error> {
        self.view().with_scalar(Operator::Add, &self.field().scalar(term, "term")?)
    }

    /// Each value minus `term`.
    pub fn subtract_integer(&self, term: &BigUint) -> Result<Column, Error> {
        self.view().with_scalar(Operator::Sub, &self.field().scalar(term, "term")?)
    }

    /// Each value times `factor`.
    pub fn times_integer(&self, factor: &BigUint) -> Result<Column, Error> {
        self.view().with_scalar(Operator::Mul, &self.field().scalar(factor, "factor")?)
    }

    /// The inverse of each value, at the cost of three products a value.
    ///
    /// # Errors
    /// [`Error::NotInvertible`], with the position of the first 0.
    pub fn inverse(&self) -> Result<Column, Error> {
        self.field().inverses(self.field().cells(self)?)
    }

    /// The sum of the products, value by value.
    pub fn dot(&self, other: &Column<impl AsRef<[u64]>>) -> Result<BigUint, Error> {
        self.field().dot(self.field().cells(self)?, self.field().cells(other)?)
    }
}

impl Column<&[u64]> {
    fn with_column(&self, operator: Operator, other: &Column<&[u64]>) -> Result<Column, Error> {
        let field = self.field();
        let (a, b) = (field.cells(self)?, field.cells(other)?);
        check_length(a.len(), b.len())?;
        ensure_room(field.handle().bytes(a.len()))?;
        let result = match operator {
            Operator::Mul => field.products(a, b),
            _ => field.combine(operator, a, b.as_slice(), field.words()),
        };
        Ok(field.column(result?))
    }

    fn with_scalar(&self, operator: Operator, scalar: &Scalar) -> Result<Column, Error> {
        let (field, values) = (self.field(), self.field().cells(self)?);
        ensure_room(field.handle().bytes(values.len()))?;
        let result = match operator {
            Operator::Mul if values.len() > SCALAR_LEN => {
                field.kernel.compute([values], |[value]| value * scalar)
            }
            // A scalar's words carry the `R` that a product of residues divides by.
            Operator::Mul => field.combine(operator, values, scalar.words(), 0),
            _ => {
                let term = field.handle().list(core::slice::from_ref(scalar));
                field.combine(operator, values, term.cells().as_slice(), 0)
            }
        };
        Ok(field.column(result?))
    }
}

impl Field {
    /// `a[i] ∘ b[i·stride..]` for each `i`, where a product is divided by Montgomery's `R`.
    fn combine(
        &self,
        operator: Operator,
        a: Cells,
        b: &[u64],
        stride: usize,
    ) -> Result<field::Column, Error> {
        let (mut result, words) = (self.handle().zeros(a.len())?, self.words());
        let (a, out) = (a.as_slice::<u64>(), result.cells_mut().into_slice::<u64>());
        share_chunks(out, BLOCK_LEN * words, BLOCK_LEN / 2, |first, part| {
            let (a, b) = (&a[first..], &b[first / words * stride..]);
            self.handle().with_residues(
                #[inline(always)]
                |residues| {
                    let words = residues.words();
                    let pairs = part.chunks_exact_mut(words).zip(a.chunks_exact(words));
                    for (index, (value, a)) in pairs.enumerate() {
                        value.copy_from_slice(a);
                        residues.apply(operator, value, &b[index * stride..]);
                    }
                },
            );
        });
        Ok(result)
    }

    fn products(&self, a: Cells, b: Cells) -> Result<field::Column, Error> {
        if a.len() > SCALAR_LEN {
            return self.kernel.compute([a, b], |[a, b]| a * b);
        }
        let factors: Vec<u64> = b.iter().fold(Vec::new(), |mut words, factor| {
            words.extend_from_slice(factor.words());
            words
        });
        self.combine(Operator::Mul, a, &factors, self.words())
    }

    fn dot(&self, a: Cells, b: Cells) -> Result<BigUint, Error> {
        check_length(a.len(), b.len())?;
        let mut sum = vec![0; self.words()];
        for (a, b) in a.chunks(BLOCK_LEN).zip(b.chunks(BLOCK_LEN)) {
            let products = self.products(a, b)?;
            let terms = products.cells().as_slice::<u64>().chunks_exact(sum.len());
            terms.for_each(|term| self.handle().apply(Operator::Add, &mut sum, term));
        }
        Ok(integer_of(&sum))
    }

    fn inverses(&self, values: Cells) -> Result<Column, Error> {
        if values.contains_zero() {
            let position = (0..values.len()).take_while(|&index| !values.is_zero_at(index)).count();
            return Err(Error::NotInvertible { position });
        }
        ensure_room(self.handle().bytes(values.len() + values.len() / 4))?;
        Ok(self.column(self.kernel.inverses(values.to_column()?)?))
    }

    /// Draws integers as wide as the prime, and keeps those below it, which are more than half.
    fn random(&self, len: usize, rng: &mut dyn RngCore) -> Result<Column, Error> {
        let (modulus, words) = (self.modulus().to_u64_digits(), self.words());
        let top_mask = u64::MAX >> modulus[words - 1].leading_zeros();
        let (mut result, mut filled) = (Column::zeros(self, len)?.into_words(), 0);
        let mut buffer = vec![[0; 8]; len.min(BLOCK_LEN) * words];
        while filled < len {
            let drawn = &mut buffer[..(len - filled).min(BLOCK_LEN) * words];
            rng.fill_bytes(drawn.as_flattened_mut());
            for candidate in drawn.chunks_exact(words) {
                let value = &mut result[filled * words..][..words];
                value
                    .iter_mut()
                    .zip(candidate)
                    .for_each(|(to, &from)| *to = u64::from_le_bytes(from));
                value[words - 1] &= top_mask;
                filled += usize::from(is_below(value, &modulus));
            }
        }
        Column::from_words(self, result)
    }
}
