//! Transforms of a matrix of ark's elements.

use core::fmt;
use core::marker::PhantomData;

use ark_ff::FftField;

use super::cast::{cells, cells_mut, values};
use crate::domain::ntt::{self, Form, Input, Matrix, MatrixMut};
use crate::field::Field;
use crate::kernel::Kernel;
use crate::memory::ensure_room;
use crate::{Backend, EcfftField, Error, ValueOver};

/// Number-theoretic transforms over `F`, of any size that its roots of unity allow. It is cheap to
/// make and to clone. The [module](crate::ntt) has an example.
#[derive(Clone)]
pub struct Ntt<F> {
    inner: ntt::Ntt,
    field: PhantomData<F>,
}

impl<F: EcfftField> Ntt<F> {
    /// On the powers of the type's own `TWO_ADIC_ROOT_OF_UNITY`.
    ///
    /// # Errors
    /// As for [`with_root`](Self::with_root).
    pub fn new() -> Result<Self, Error>
    where
        F: FftField,
    {
        Self::with_root(F::TWO_ADIC_ROOT_OF_UNITY, F::TWO_ADICITY)
    }

    /// On the powers of `root`, whose order is `2^log_order`. The root of unity for `n` rows is
    /// `root^(2^log_order / n)`.
    ///
    /// # Errors
    /// [`Error::WrongRootOfUnity`] if it has another order, and [`Error::NotAField`].
    pub fn with_root(root: F, log_order: u32) -> Result<Self, Error> {
        let kernel = Kernel::of::<F>()?;
        let root = kernel.field().scalar(root);
        Ok(Self { inner: ntt::Ntt::new(kernel, root, log_order)?, field: PhantomData })
    }

    /// The same transforms on `limit`, or the next slower backend that is available.
    #[must_use]
    pub fn with_backend(&self, limit: Backend) -> Self {
        let inner = self.inner.with_kernel(self.inner.kernel().with_backend(limit));
        Self { inner, field: PhantomData }
    }

    /// A buffer of `len` zeros for an output. A large one is far quicker to make and to fill than
    /// one from `vec!`: it is not written here, and on Linux it asks for huge pages.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if it does not fit.
    pub fn zeros<E: ValueOver<F>>(&self, len: usize) -> Result<Vec<E>, Error> {
        ensure_room(self.handle().bytes(len) * E::COMPONENTS as u128)?;
        self.handle().zeros(len * E::COMPONENTS).map(values::<F, E>)
    }

    /// Writes to `output`, in the form `to`, the polynomials that `input` holds in the form `from`.
    /// The elements may lie in an extension of `F`.
    ///
    /// The output has a power of two of rows. The input may have fewer: any number of coefficients in
    /// natural order, and else a power of two.
    ///
    /// # Errors
    /// After any of these the output is unchanged:
    ///
    /// - [`Error::LengthMismatch`], [`Error::RaggedColumns`] or [`Error::WidthMismatch`] unless both
    ///   are whole matrices of one width;
    /// - [`Error::NotPowerOfTwo`], [`Error::TooManyCoefficients`] or [`Error::DomainTooLarge`] for
    ///   their numbers of rows;
    /// - [`Error::CollidingOffset`] for the offset 0;
    /// - [`Error::OutOfMemory`] if the tables do not fit.
    pub fn transform<E: ValueOver<F>>(
        &self,
        input: Matrix<E>,
        from: Form<F>,
        output: MatrixMut<E>,
        to: Form<F>,
    ) -> Result<(), Error> {
        input.check_width(&output)?;
        let input = input.grid((1, E::COMPONENTS), |slice| cells::<F, E>(self.handle(), slice))?;
        self.run(input.map_or(Input::InPlace { rows: 0 }, Input::Apart), from, output, to)
    }

    /// [`transform`](Self::transform) within one matrix, whose first `input_rows` rows hold the input.
    ///
    /// It needs no other memory if they are all its rows. Nor does it for bit-reversed values that
    /// are 2, 4, … or 32 times as many. Otherwise it copies the input first.
    pub fn transform_in_place<E: ValueOver<F>>(
        &self,
        matrix: MatrixMut<E>,
        input_rows: usize,
        from: Form<F>,
        to: Form<F>,
    ) -> Result<(), Error> {
        self.run(Input::InPlace { rows: input_rows }, from, matrix, to)
    }

    fn handle(&self) -> &Field {
        self.inner.kernel().field()
    }

    fn run<E: ValueOver<F>>(
        &self,
        input: Input,
        from: Form<F>,
        output: MatrixMut<E>,
        to: Form<F>,
    ) -> Result<(), Error> {
        let field = self.handle();
        let output = output.grid((1, E::COMPONENTS), |slice| cells_mut::<F, E>(field, slice))?;
        let untyped = |form: Form<F>| form.try_map(|&offset| Ok(field.scalar(offset)));
        let (from, to) = (untyped(from)?, untyped(to)?);
        output.map_or(Ok(()), |output| self.inner.transform(input, from, output, to))
    }
}

impl<F> fmt::Debug for Ntt<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
