//! Curves over a prime chosen at run time.

use core::fmt;
use core::ops::ControlFlow;

use num_bigint::BigUint;

use super::Field;
use super::field::integer;
use crate::domain::ceil_log2;
use crate::error::check_log_size;
use crate::{CurveSearch, Error, SearchProgress, curve};

/// An affine point. Functions that take one check that it is on their curve.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    x: BigUint,
    y: BigUint,
}

impl Point {
    /// The point `(x, y)`.
    pub fn new(x: BigUint, y: BigUint) -> Self {
        Self { x, y }
    }

    /// The x-coordinate.
    pub fn x(&self) -> &BigUint {
        &self.x
    }

    /// The y-coordinate.
    pub fn y(&self) -> &BigUint {
        &self.y
    }

    pub(super) fn of(point: &curve::Point) -> Self {
        Self { x: integer(&point.x), y: integer(&point.y) }
    }
}

impl Field {
    pub(super) fn point(&self, point: &Point) -> Result<curve::Point, Error> {
        let [x, y] = [&point.x, &point.y].map(|value| self.scalar(value, "a point's coordinate"));
        Ok(curve::Point { x: x?, y: y? })
    }
}

/// An elliptic curve `y² = x³ + a2·x² + a4·x`, with a generator of order `2^K` and an offset point.
///
/// It carries domains of up to `2^(K−1)` points, and is always valid and cheap to clone. With the
/// `serde` feature it has the stored form of the typed [`Curve`](crate::Curve), and a loaded one
/// brings its own [`field`](Self::field).
#[derive(Clone)]
pub struct Curve {
    pub(crate) inner: curve::Curve,
    field: Field,
}

impl Curve {
    fn over(field: &Field, inner: curve::Curve) -> Self {
        Self { inner, field: field.clone() }
    }

    /// A curve from your own coefficients and points. `generator` must have order `2^log_order`,
    /// with `(0, 0)` among its multiples.
    ///
    /// # Errors
    /// [`Error::InvalidCurve`], naming the defect.
    pub fn new(
        field: &Field,
        a2: &BigUint,
        a4: &BigUint,
        log_order: u32,
        generator: &Point,
        offset: &Point,
    ) -> Result<Self, Error> {
        let (a2, a4) = (field.scalar(a2, "a2")?, field.scalar(a4, "a4")?);
        let (generator, offset) = (field.point(generator)?, field.point(offset)?);
        let numbers = [a2, a4, generator.x, generator.y, offset.x, offset.y];
        Ok(Self::over(field, curve::Curve::new(&field.kernel, log_order, numbers)?))
    }

    /// The curve `y² = x³ + a·x + b`, moved so that it has this crate's form, and the `shift` that
    /// moved it. See [the typed one](crate::Curve::import).
    pub fn import(
        field: &Field,
        a: &BigUint,
        b: &BigUint,
        generator: &Point,
        offset: Option<&Point>,
    ) -> Result<(Self, BigUint), Error> {
        let coefficients = [field.scalar(a, "a")?, field.scalar(b, "b")?];
        let offset = offset.map(|offset| field.point(offset)).transpose()?;
        let (inner, shift) =
            curve::Curve::import(&field.kernel, coefficients, field.point(generator)?, offset)?;
        Ok((Self::over(field, inner), integer(&shift)))
    }

    /// The built-in curve of one of the [named](Field::names) primes.
    ///
    /// # Errors
    /// [`Error::NoBuiltinCurve`] for any other prime.
    pub fn builtin(field: &Field) -> Result<Self, Error> {
        Ok(Self::over(field, curve::Curve::builtin(&field.kernel)?))
    }

    /// The curve that domains and codes take unless they are given one. It never changes.
    ///
    /// It is the built-in curve if there is one. Otherwise it is what seed 0 finds for `2^16`
    /// points, or for the largest power of two up to `2√p` if that is less. The search runs once
    /// for a field and its clones.
    ///
    /// # Errors
    /// [`Error::FieldTooSmall`] for a prime below 23 that has no curve.
    pub fn default_for(field: &Field) -> Result<Self, Error> {
        Self::default_with(field, |_| ControlFlow::Continue(()))
    }

    /// As [`default_for`](Self::default_for), calling `report` as [`search_with`](Self::search_with)
    /// does if there is a search. While another thread searches for the same field, this call
    /// waits for it, and reports nothing.
    ///
    /// # Errors
    /// Also [`Error::SearchCancelled`] if `report` breaks. The next call then searches afresh.
    pub fn default_with(
        field: &Field,
        mut report: impl FnMut(SearchProgress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let search = || curve::Curve::default_with(&field.kernel, &mut report);
        Ok(Self::over(field, field.default_curve.get_or_build(search)?.clone()))
    }

    /// The [`max_log_size`](Self::max_log_size) of the default curve, without its search.
    ///
    /// # Errors
    /// As for [`default_for`](Self::default_for).
    pub fn default_max_log_size(field: &Field) -> Result<u32, Error> {
        match field.default_curve.get() {
            Some(curve) => Ok(curve.max_log_size()),
            None => curve::Curve::default_max_log_size(&field.kernel),
        }
    }

    /// The default curve, for a domain of `size` points. The search can take seconds, so a size that
    /// is too large is refused first, and before that whatever `other_checks` found.
    pub(super) fn default_carrying(
        field: &Field,
        size: usize,
        other_checks: Result<(), Error>,
    ) -> Result<Self, Error> {
        let max_log_size = Self::default_max_log_size(field)?;
        other_checks?;
        check_log_size(ceil_log2(size), max_log_size)?;
        Self::default_for(field)
    }

    /// Finds a curve that carries `2^log_size` points.
    ///
    /// # Errors
    /// As for [`CurveSearch::run`].
    pub fn search(field: &Field, log_size: u32, seed: u64) -> Result<Self, Error> {
        Self::search_with(field, CurveSearch::new(log_size).seed(seed), |_| {
            ControlFlow::Continue(())
        })
    }

    /// Runs `search`, calling `report` before each batch of candidates.
    ///
    /// # Errors
    /// As for [`CurveSearch::run_with`].
    pub fn search_with(
        field: &Field,
        search: CurveSearch,
        mut report: impl FnMut(SearchProgress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        Ok(Self::over(field, search.run_on(&field.kernel, &mut report)?))
    }

    /// The field that the curve lies over.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The coefficient of `x²`.
    pub fn a2(&self) -> BigUint {
        integer(self.inner.a2())
    }

    /// The coefficient of `x`.
    pub fn a4(&self) -> BigUint {
        integer(self.inner.a4())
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
    pub fn generator(&self) -> Point {
        Point::of(self.inner.generator())
    }

    /// The point whose x-coordinate is point 0 of every standard polynomial domain.
    pub fn offset(&self) -> Point {
        Point::of(self.inner.offset())
    }

    fn own_point(&self, point: &Point) -> Result<curve::Point, Error> {
        let point = self.field.point(point)?;
        if self.inner.contains(&point) { Ok(point) } else { Err(Error::NotOnCurve) }
    }

    /// Whether `point` is reduced and satisfies the curve's equation.
    pub fn contains(&self, point: &Point) -> bool {
        self.own_point(point).is_ok()
    }

    /// The sum of two points, or `None` for the point at infinity.
    ///
    /// # Errors
    /// [`Error::NotOnCurve`] unless both are on the curve.
    pub fn add(&self, p: &Point, q: &Point) -> Result<Option<Point>, Error> {
        Ok(self.inner.add(&self.own_point(p)?, &self.own_point(q)?).as_ref().map(Point::of))
    }

    /// Of the two points with this x-coordinate, if there are any, the one with the smaller `y`.
    ///
    /// # Errors
    /// [`Error::UnreducedArgument`] unless `x` is below the prime.
    pub fn point_with_x(&self, x: &BigUint) -> Result<Option<Point>, Error> {
        Ok(self.inner.point_with_x(self.field.scalar(x, "x")?).as_ref().map(Point::of))
    }
}

/// Curves are equal when their primes, coefficients and points are, whatever their backends.
impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Eq for Curve {}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Curve")
            .field("field", &self.field)
            .field("a2", &self.a2())
            .field("a4", &self.a4())
            .field("log_order", &self.log_order())
            .field("generator", &self.generator())
            .field("offset", &self.offset())
            .finish()
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Curve {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        curve::CurveFile::new(&self.inner).serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Curve {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let load = |file: curve::CurveFile| -> Result<Self, Error> {
            let field = Field::new(&file.modulus()?)?;
            Ok(Self::over(&field, file.validate(&field.kernel)?))
        };
        load(curve::CurveFile::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
