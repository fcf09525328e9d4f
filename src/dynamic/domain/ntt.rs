//! Transforms of a matrix of machine words.

use core::fmt;

use num_bigint::BigUint;

use crate::Error;
use crate::domain::ntt::{self, Form, Input, Matrix, MatrixMut};
use crate::dynamic::Field;
use crate::field::{self, Cells, CellsMut, Scalar};
use crate::kernel::Kernel;
use crate::memory::{collected, ensure_room};

/// What an [`Ntt`]'s elements are made of: `u64`, or `u32` for a prime that fits one.
#[allow(private_bounds)]
pub trait Word: Digit {}

impl Word for u32 {}
impl Word for u64 {}

/// Being private, this trait also seals the public one.
trait Digit: Copy + Default + Ord + Send + Sync + 'static {
    /// The digits of `integer`, lowest first.
    fn digits(integer: &BigUint) -> Vec<Self>;

    fn integer(digits: &[Self]) -> BigUint;

    /// `field`'s kernel for cells of these digits.
    fn kernel(field: &Field) -> Result<Kernel, Error>;
}

impl Digit for u32 {
    fn digits(integer: &BigUint) -> Vec<Self> {
        integer.to_u32_digits()
    }

    fn integer(digits: &[Self]) -> BigUint {
        BigUint::from_slice(digits)
    }

    fn kernel(field: &Field) -> Result<Kernel, Error> {
        let narrow = field.handle().in_half_words().ok_or(Error::WordTooNarrow)?;
        Ok(Kernel::new(&narrow).with_backend(field.backend()))
    }
}

impl Digit for u64 {
    fn digits(integer: &BigUint) -> Vec<Self> {
        integer.to_u64_digits()
    }

    fn integer(digits: &[Self]) -> BigUint {
        field::integer_of(digits)
    }

    fn kernel(field: &Field) -> Result<Kernel, Error> {
        Ok(field.kernel.clone())
    }
}

/// [Number-theoretic transforms](crate::ntt) on your own words. An element is one `u32`, or
/// [`Field::words`] of `u64`, lowest first. A matrix's width counts elements.
///
/// A transform is linear, so it works on another crate's Montgomery form as it lies. The root and the
/// offsets are plain integers. An element that is not below the prime is taken modulo it, at the cost
/// of a copy of the input. Results are always below the prime.
///
/// ```
/// use ecfft_lde::dynamic::{Field, Ntt};
/// use ecfft_lde::ntt::{Form, MatrixMut};
///
/// // Modulo 17, the powers of 4 are 1, 4, 16 and 13.
/// let ntt = Ntt::<u32>::with_root(&"17".parse::<Field>()?, &4u8.into(), 2)?;
/// let mut words = [1, 1, 0, 0];
/// let (from, to) = (Form::coefficients(), Form::values(1u8.into()));
/// ntt.transform_in_place(MatrixMut::by_rows(&mut words, 1), 2, from, to)?;
/// assert_eq!(words, [2, 5, 0, 14]);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Ntt<W> {
    inner: ntt::Ntt,
    /// As many digits as an element has.
    modulus: Vec<W>,
    scans_input: bool,
}

impl<W: Word> Ntt<W> {
    /// On the powers of `root`, whose order is `2^log_order`, and on `field`'s backend.
    ///
    /// # Errors
    /// [`Error::WrongRootOfUnity`] if it has another order, and [`Error::WordTooNarrow`].
    pub fn with_root(field: &Field, root: &BigUint, log_order: u32) -> Result<Self, Error> {
        let kernel = W::kernel(field)?;
        let root = scalar(kernel.field(), root, "the root of unity")?;
        let inner = ntt::Ntt::new(kernel, root, log_order)?;
        Ok(Self { inner, modulus: W::digits(field.modulus()), scans_input: true })
    }

    /// The same transforms for elements that are known to be below the prime, which saves a pass
    /// over each input. If one is not, the results are wrong.
    #[must_use]
    pub fn assume_reduced(self) -> Self {
        Self { scans_input: false, ..self }
    }

    /// The words of `len` elements that are 0.
    pub fn zeros(&self, len: usize) -> Result<Vec<W>, Error> {
        ensure_room(self.handle().bytes(len))?;
        Ok(self.handle().zeros(len)?.into_vec())
    }

    /// Writes to `output`, in the form `to`, the polynomials that `input` holds in the form `from`.
    pub fn transform(
        &self,
        input: Matrix<W>,
        from: Form<BigUint>,
        output: MatrixMut<W>,
        to: Form<BigUint>,
    ) -> Result<(), Error> {
        input.check_width(&output)?;
        let reduced = self.reduced_copy(&input, usize::MAX)?;
        let input = reduced.as_ref().map_or(input.clone(), |slices| input.with_slices(slices));
        self.run(self.view(input)?, from, output, to)
    }

    /// [`transform`](Self::transform) within one matrix, whose first `input_rows` rows hold the input.
    pub fn transform_in_place(
        &self,
        matrix: MatrixMut<W>,
        input_rows: usize,
        from: Form<BigUint>,
        to: Form<BigUint>,
    ) -> Result<(), Error> {
        let Some(reduced) = self.reduced_copy(&matrix.read(), input_rows)? else {
            return self.run(Input::InPlace { rows: input_rows }, from, matrix, to);
        };
        match self.view(matrix.read().with_slices(&reduced))? {
            Input::Apart(input) if input.rows() < input_rows => {
                Err(Error::TooManyCoefficients { count: input_rows, size: input.rows() })
            }
            input => self.run(input, from, matrix, to),
        }
    }

    /// [`transform`](Self::transform) of a matrix by rows that owns its memory. The output, of
    /// `output_rows` rows, replaces it: in the same memory if the vector has the capacity.
    ///
    /// This is quicker than padding the vector for [`transform_in_place`](Self::transform_in_place).
    pub fn transform_vec(
        &self,
        words: &mut Vec<W>,
        width: usize,
        from: Form<BigUint>,
        output_rows: usize,
        to: Form<BigUint>,
    ) -> Result<(), Error> {
        let input = Matrix::by_rows(words, width);
        let mut reduced =
            self.reduced_copy(&input, usize::MAX)?.and_then(|mut slices| slices.pop());
        if let Input::InPlace { .. } = self.view(input)? {
            // There are no columns.
            return Ok(());
        }
        let (from, to) = (self.untyped(from)?, self.untyped(to)?);
        let cells = reduced.as_mut().unwrap_or(words);
        self.inner.transform_vec(cells, [width, self.modulus.len()], from, (output_rows, to))?;
        if let Some(output) = reduced {
            *words = output;
        }
        Ok(())
    }

    fn untyped(&self, form: Form<BigUint>) -> Result<Form<Scalar>, Error> {
        form.try_map(|offset| scalar(self.handle(), offset, "the offset"))
    }

    fn handle(&self) -> &field::Field {
        self.inner.kernel().field()
    }

    fn view<'a>(&'a self, input: Matrix<'a, W>) -> Result<Input<'a>, Error> {
        let grid = input.grid((self.modulus.len(), 1), |slice| Cells::new(self.handle(), slice))?;
        Ok(grid.map_or(Input::InPlace { rows: 0 }, Input::Apart))
    }

    fn run(
        &self,
        input: Input,
        from: Form<BigUint>,
        output: MatrixMut<W>,
        to: Form<BigUint>,
    ) -> Result<(), Error> {
        let field = self.handle();
        let output = output.grid((self.modulus.len(), 1), |slice| CellsMut::new(field, slice))?;
        let (from, to) = (self.untyped(from)?, self.untyped(to)?);
        output.map_or(Ok(()), |output| self.inner.transform(input, from, output, to))
    }

    fn is_reduced(&self, words: &[W]) -> bool {
        match self.modulus[..] {
            // With no early exit, this compiles to vector instructions.
            [modulus] => words.iter().fold(true, |all, &word| all & (word < modulus)),
            _ => (words.chunks_exact(self.modulus.len()))
                .all(|element| element.iter().rev().lt(self.modulus.iter().rev())),
        }
    }

    /// The first `rows` rows modulo the prime, or `None` if they can be used as they are.
    fn reduced_copy(&self, input: &Matrix<W>, rows: usize) -> Result<Option<Vec<Vec<W>>>, Error> {
        let slices = || input.leading_rows(rows, self.modulus.len());
        if !self.scans_input || slices().all(|slice| self.is_reduced(slice)) {
            return Ok(None);
        }
        ensure_room(slices().map(|slice| size_of_val(slice) as u128).sum())?;
        let reduce = |slice: &[W]| {
            let mut copy = collected(slice.iter().copied())?;
            for element in copy.chunks_exact_mut(self.modulus.len()) {
                if !self.is_reduced(element) {
                    let digits = W::digits(&(W::integer(element) % self.handle().characteristic()));
                    element.fill(W::default());
                    element[..digits.len()].copy_from_slice(&digits);
                }
            }
            Ok(copy)
        };
        slices().map(reduce).collect::<Result<_, _>>().map(Some)
    }
}

fn scalar(field: &field::Field, value: &BigUint, name: &'static str) -> Result<Scalar, Error> {
    field.element(core::slice::from_ref(value)).ok_or(Error::UnreducedArgument { name })
}

impl<W> fmt::Debug for Ntt<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
