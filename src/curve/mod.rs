//! Curves with a large cyclic subgroup of order `2^K`, and their chains of isogenies.

mod builtin;
mod chain;
mod encoding;
mod halving;
#[cfg(feature = "serde")]
mod json;
mod point;
mod roots;
mod sampler;
mod search;

use core::fmt;
use std::sync::Arc;

use point::Equation;
pub use point::Point;
use roots::SquareRoots;
pub use search::{CurveSearch, SearchProgress};

use crate::kernel::Kernel;
use crate::{Backend, CurveDefect, EcfftField, Error};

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
    shape: Arc<Shape<F>>,
    kernel: Kernel<F>,
}

struct Shape<F> {
    equation: Equation<F>,
    offset: Point<F>,
    /// Entry `k − 1` is `g_k`, of order `2^k`. Each is the double of the next.
    generators: Vec<Point<F>>,
    /// `b_i`, for `i < K − 1`.
    chain: Vec<F>,
    roots: std::sync::OnceLock<SquareRoots<F>>,
}

impl<F: EcfftField> Curve<F> {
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
        roots::check_field::<F>()?;
        Self::validated(Equation { a2, a4 }, log_order, generator, offset)
    }

    fn validated(
        equation: Equation<F>,
        log_order: u32,
        generator: Point<F>,
        offset: Point<F>,
    ) -> Result<Self, Error> {
        if equation.is_singular() {
            return Err(CurveDefect::Singular.into());
        } else if !equation.contains(generator) {
            return Err(CurveDefect::GeneratorNotOnCurve.into());
        } else if !equation.contains(offset) {
            return Err(CurveDefect::OffsetNotOnCurve.into());
        }
        let generators = equation.doublings(generator, log_order)?;
        let chain = chain::constants(&generators);
        let shape = Shape { equation, offset, generators, chain, roots: Default::default() };
        let curve = Self { shape: Arc::new(shape), kernel: Kernel::new() };
        if curve.collides(offset, curve.max_log_size()) {
            return Err(CurveDefect::CollidingOffset.into());
        }
        Ok(curve)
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
        Self { shape: self.shape.clone(), kernel: Kernel::at_most(limit) }
    }

    /// The kernel that this curve's domains run on.
    pub fn backend(&self) -> Backend {
        self.kernel.backend()
    }

    /// The coefficient of `x²`.
    pub fn a2(&self) -> F {
        self.shape.equation.a2
    }

    /// The coefficient of `x`.
    pub fn a4(&self) -> F {
        self.shape.equation.a4
    }

    /// `K`, where the generator has order `2^K`.
    pub fn log_order(&self) -> u32 {
        self.shape.generators.len() as u32
    }

    /// The base-2 logarithm of the largest domain: `K − 1`.
    pub fn max_log_size(&self) -> u32 {
        self.log_order() - 1
    }

    /// The point of order `2^K`.
    pub fn generator(&self) -> Point<F> {
        self.shape.generators[self.shape.generators.len() - 1]
    }

    /// The point whose x-coordinate is point 0 of every standard polynomial domain.
    pub fn offset(&self) -> Point<F> {
        self.shape.offset
    }

    /// Whether `point` satisfies the curve's equation.
    pub fn contains(&self, point: Point<F>) -> bool {
        self.shape.equation.contains(point)
    }

    /// The sum of two points of the curve, or `None` for the point at infinity.
    pub fn add(&self, p: Point<F>, q: Point<F>) -> Option<Point<F>> {
        self.shape.equation.add(Some(p), Some(q))
    }

    /// A point with this x-coordinate, if there is one, as there is for about half the field.
    /// Of the two it is the one with the smaller `y`, in ark's order.
    pub fn point_with_x(&self, x: F) -> Option<Point<F>> {
        self.shape.equation.lift(x, self.shape.roots.get_or_init(SquareRoots::new))
    }

    pub(crate) fn kernel(&self) -> &Kernel<F> {
        &self.kernel
    }

    /// `g_k`; the point at infinity for `k = 0`.
    pub(crate) fn subgroup_generator(&self, k: u32) -> Option<Point<F>> {
        Some(self.shape.generators[k.checked_sub(1)? as usize])
    }

    /// `start + times·g_k`, for a `start` outside `G_k`.
    pub(crate) fn walk(&self, start: Point<F>, k: u32, times: usize) -> Point<F> {
        let set_bits = (0..k.min(usize::BITS)).filter(|bit| times >> bit & 1 == 1);
        let steps = set_bits.map(|bit| self.subgroup_generator(k - bit));
        self.shape
            .equation
            .sum(steps.chain([Some(start)]))
            .expect("the start is outside the subgroup")
    }

    /// The sum of each pair, with one inversion. The two points of a pair must differ in `x`.
    #[cfg(feature = "stark")]
    pub(crate) fn add_pairs(&self, pairs: &[(Point<F>, Point<F>)]) -> Vec<Point<F>> {
        let mut inverses: Vec<F> = pairs.iter().map(|(p, q)| q.x() - p.x()).collect();
        ark_ff::serial_batch_inversion_and_mul(&mut inverses, &F::ONE);
        let sum = |(&(p, q), inverse): (&(Point<F>, Point<F>), F)| {
            self.shape.equation.along(p, q, (q.y() - p.y()) * inverse)
        };
        pairs.iter().zip(inverses).map(sum).collect()
    }

    /// Whether `point` is in `G_k`.
    pub(crate) fn in_subgroup(&self, point: Point<F>, k: u32) -> bool {
        // It is if and only if `x_(k−1)` is 0 or infinite.
        k.checked_sub(1).is_some_and(|level| {
            let step = self.descend(point.x(), level);
            step.numerator.is_zero() || step.denominator.is_zero()
        })
    }

    /// Whether two points of `offset + G_k` share their x-coordinate. If none do, none is a pole
    /// or a zero of a twiddle either, and none has `x = 0`.
    pub(crate) fn collides(&self, offset: Point<F>, k: u32) -> bool {
        self.add(offset, offset).is_none_or(|double| self.in_subgroup(double, k))
    }
}

/// Curves are equal when their coefficients and points are, whatever their backends.
impl<F: EcfftField> PartialEq for Curve<F> {
    fn eq(&self, other: &Self) -> bool {
        let key = |curve: &Self| (curve.a2(), curve.a4(), curve.generator(), curve.offset());
        key(self) == key(other)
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
