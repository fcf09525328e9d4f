//! Curves over ark's fields.

mod encoding;
mod point;

use core::any::TypeId;
use core::fmt;
use core::marker::PhantomData;
use core::ops::ControlFlow;

pub use point::Point;

use crate::field::characteristic;
use crate::kernel::Kernel;
use crate::kernel::fork::RaceMap;
use crate::{Backend, CurveSearch, EcfftField, Error, SearchProgress, curve};

/// An elliptic curve `y² = x³ + a2·x² + a4·x`, with a generator of order `2^K` and an offset point.
///
/// It carries domains of up to `2^(K−1)` points. A `Curve` is always valid, and cheap to clone.
/// It loads and saves through ark-serialize and, with the `serde` feature, through serde.
///
/// ```
/// use ecfft_lde::Curve;
///
/// let curve = Curve::<ark_secp256k1::Fq>::builtin()?;
/// assert_eq!(curve.max_log_size(), 35);
/// assert!(curve.contains(curve.generator()));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Curve<F> {
    pub(crate) inner: curve::Curve,
    field: PhantomData<F>,
}

impl<F: EcfftField> Curve<F> {
    /// `inner` must be over `F`'s handle.
    pub(crate) fn typed(inner: curve::Curve) -> Self {
        Self { inner, field: PhantomData }
    }

    /// A curve from your own coefficients and points. `generator` must have order `2^log_order`,
    /// with `(0, 0)` among its multiples.
    ///
    /// # Errors
    /// [`Error::InvalidCurve`], naming the defect, or [`Error::NotAField`].
    ///
    /// ```
    /// # use ecfft_lde::Curve;
    /// let known = Curve::<ark_secp256k1::Fq>::builtin()?;
    /// let half = known.add(known.generator(), known.generator()).unwrap();
    /// let smaller = Curve::new(known.a2(), known.a4(), 35, half, known.offset())?;
    /// assert_eq!(smaller.max_log_size(), 34);
    /// assert!(Curve::new(known.a2(), known.a4(), 36, half, known.offset()).is_err());
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn new(
        a2: F,
        a4: F,
        log_order: u32,
        generator: Point<F>,
        offset: Point<F>,
    ) -> Result<Self, Error> {
        Self::from_numbers(
            log_order,
            [a2, a4, generator.x(), generator.y(), offset.x(), offset.y()],
        )
    }

    pub(super) fn from_numbers(log_order: u32, numbers: [F; 6]) -> Result<Self, Error> {
        let kernel = Kernel::of::<F>()?;
        let numbers = numbers.map(|number| kernel.field().scalar(number));
        curve::Curve::new(&kernel, log_order, numbers).map(Self::typed)
    }

    pub(super) fn numbers(&self) -> [F; 6] {
        self.inner.numbers().map(|number| number.to())
    }

    /// The built-in curve for `F`. It is found by the modulus, so any ark type for one of these
    /// primes has it: the base and scalar fields of secp256k1, P-256 and Curve25519, the base
    /// fields of P-384, P-521, BN254 and BLS12-381, `2^31 − 1` and `2^61 − 1`.
    ///
    /// # Errors
    /// [`Error::NoBuiltinCurve`] for any other field; use [`Curve::search`] there.
    pub fn builtin() -> Result<Self, Error> {
        loaded_builtin(TypeId::of::<F>(), &Kernel::of::<F>()?).map(Self::typed)
    }

    /// The curve that [the run-time API](crate::dynamic::Curve::default_for) and the command line
    /// take for this field: the built-in one, or else the result of a short search. Keep it.
    ///
    /// # Errors
    /// [`Error::FieldTooSmall`] for a field of fewer than 23 elements that has no curve.
    pub fn default_for_field() -> Result<Self, Error> {
        curve::Curve::default_for(&Kernel::of::<F>()?).map(Self::typed)
    }

    /// The curve `y² = x³ + a·x + b`, moved by `x → x − shift` so that it has this crate's form, and
    /// that shift. It finds the generator's order, and an offset if none is given.
    ///
    /// Point `i` of a domain is `x(offset + i·g_k) − shift`. Degrees survive a shift, so EXTEND and
    /// the LDE give exactly the values that they give on the original curve. Points and
    /// coefficients are in the shifted variable.
    ///
    /// # Errors
    /// [`Error::InvalidCurve`], naming the defect. The generator's order must be a power of two
    /// from 4 up.
    pub fn import(
        a: F,
        b: F,
        generator: Point<F>,
        offset: Option<Point<F>>,
    ) -> Result<(Self, F), Error> {
        let kernel = Kernel::of::<F>()?;
        let field = kernel.field();
        let (generator, offset) = (generator.untyped(field), offset.map(|p| p.untyped(field)));
        let (curve, shift) =
            curve::Curve::import(&kernel, [a, b].map(|c| field.scalar(c)), generator, offset)?;
        Ok((Self::typed(curve), shift.to()))
    }

    /// Finds a curve that carries `2^log_size` points. See [`CurveSearch`] for progress reports,
    /// cancellation and a budget.
    ///
    /// # Errors
    /// As for [`CurveSearch::run`].
    pub fn search(log_size: u32, seed: u64) -> Result<Self, Error> {
        CurveSearch::new(log_size).seed(seed).run()
    }

    /// The same curve, whose domains run on `limit` or, if the machine or the field rules that out,
    /// on the next slower backend.
    ///
    /// ```
    /// # use ecfft_lde::{Backend, Curve};
    /// let curve = Curve::<ark_secp256k1::Fq>::builtin()?.with_backend(Backend::Portable);
    /// assert_eq!(curve.backend(), Backend::Portable);
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    #[must_use]
    pub fn with_backend(&self, limit: Backend) -> Self {
        Self::typed(self.inner.with_backend(limit))
    }

    /// The kernel that this curve's domains run on.
    pub fn backend(&self) -> Backend {
        self.inner.kernel().backend()
    }

    /// The coefficient of `x²`.
    pub fn a2(&self) -> F {
        self.inner.a2().to()
    }

    /// The coefficient of `x`.
    pub fn a4(&self) -> F {
        self.inner.a4().to()
    }

    /// `K`, where the generator has order `2^K`.
    pub fn log_order(&self) -> u32 {
        self.inner.log_order()
    }

    /// The base-2 logarithm of the largest domain: `K − 1`.
    pub fn max_log_size(&self) -> u32 {
        self.inner.max_log_size()
    }

    /// The point of order `2^K`.
    pub fn generator(&self) -> Point<F> {
        Point::typed(self.inner.generator())
    }

    /// The point whose x-coordinate is point 0 of every standard polynomial domain.
    pub fn offset(&self) -> Point<F> {
        Point::typed(self.inner.offset())
    }

    /// Whether `point` satisfies the curve's equation.
    pub fn contains(&self, point: Point<F>) -> bool {
        self.inner.contains(&point.untyped(self.inner.field()))
    }

    /// The sum of two points of the curve, or `None` for the point at infinity.
    pub fn add(&self, p: Point<F>, q: Point<F>) -> Option<Point<F>> {
        let [p, q] = [p, q].map(|point| point.untyped(self.inner.field()));
        self.inner.add(&p, &q).as_ref().map(Point::typed)
    }

    /// A point with this x-coordinate, if there is one, as there is for about half the field.
    /// Of the two it is the one with the smaller `y`, in ark's order.
    pub fn point_with_x(&self, x: F) -> Option<Point<F>> {
        self.inner.point_with_x(self.inner.field().scalar(x)).as_ref().map(Point::typed)
    }
}

fn loaded_builtin(key: TypeId, kernel: &Kernel) -> Result<curve::Curve, Error> {
    static LOADED: RaceMap<TypeId, curve::Curve> = RaceMap::new();
    match LOADED.get(&key) {
        Some(curve) => Ok(curve.clone()),
        None => Ok(LOADED.get_or_insert(key, curve::Curve::builtin(kernel)?).clone()),
    }
}

impl CurveSearch {
    /// Runs the search.
    ///
    /// # Errors
    /// [`Error::FieldTooSmall`] at once if no such curve can exist. From 23 up, a prime has one
    /// for every size up to `2√p`. [`Error::SearchExhausted`] if the budget runs out.
    pub fn run<F: EcfftField>(self) -> Result<Curve<F>, Error> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Runs the search, calling `report` every few milliseconds.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and [`Error::SearchCancelled`] once `report` breaks.
    pub fn run_with<F: EcfftField>(
        self,
        mut report: impl FnMut(SearchProgress) -> ControlFlow<()>,
    ) -> Result<Curve<F>, Error> {
        self.check_room(&characteristic::<F>().pow(F::extension_degree() as u32))?;
        self.run_on(&Kernel::of::<F>()?, &mut report).map(Curve::typed)
    }
}

/// Curves are equal when their coefficients and points are, whatever their backends.
impl<F: EcfftField> PartialEq for Curve<F> {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<F: EcfftField> Eq for Curve<F> {}

impl<F: EcfftField> fmt::Debug for Curve<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Curve")
            .field("a2", &self.a2())
            .field("a4", &self.a4())
            .field("log_order", &self.log_order())
            .field("generator", &self.generator())
            .field("offset", &self.offset())
            .finish()
    }
}
