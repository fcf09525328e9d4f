//! Curves with a large cyclic subgroup of order `2^K`, and their chains of isogenies.

mod builtin;
mod chain;
#[cfg(feature = "serde")]
mod file;
mod halving;
mod import;
mod point;
mod roots;
mod search;

use std::sync::Arc;

pub(crate) use builtin::{all_names, builtin_names, named_modulus};
pub(crate) use chain::{Step, twiddle_fractions};
#[cfg(feature = "serde")]
pub(crate) use file::CurveFile;
use point::Equation;
pub(crate) use point::{Point, sum_along};
use roots::SquareRoots;
pub use search::{CurveSearch, SearchProgress};

use crate::field::{Column, Field, Sampler, Scalar};
use crate::kernel::Kernel;
use crate::kernel::fork::RaceCell;
use crate::{Backend, CurveDefect, Error};

/// Of both stored forms.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// A valid curve `y² = x³ + a2·x² + a4·x`, with a generator of order `2^K` and an offset point.
#[derive(Clone)]
pub(crate) struct Curve {
    parts: Arc<CurveParts>,
    kernel: Kernel,
}

/// Everything about a curve that does not depend on the backend. Clones share it.
struct CurveParts {
    equation: Equation,
    offset: Arc<Point>,
    /// Entry `k − 1` is `g_k`, of order `2^k`. Each is the double of the next.
    generators: Vec<Point>,
    /// `b_i`, for `i < K − 1`.
    chain: Column,
    roots: RaceCell<SquareRoots>,
}

impl Curve {
    /// `numbers` are `a2`, `a4`, and the coordinates of the generator and of the offset.
    pub fn new(kernel: &Kernel, log_order: u32, numbers: [Scalar; 6]) -> Result<Self, Error> {
        let [a2, a4, x, y, offset_x, offset_y] = numbers;
        let offset = Point { x: offset_x, y: offset_y };
        Self::validated(kernel, Equation { a2, a4 }, log_order, &Point { x, y }, offset)
    }

    fn validated(
        kernel: &Kernel,
        equation: Equation,
        log_order: u32,
        generator: &Point,
        offset: Point,
    ) -> Result<Self, Error> {
        if equation.is_singular() {
            return Err(CurveDefect::Singular.into());
        } else if !equation.contains(generator) {
            return Err(CurveDefect::GeneratorNotOnCurve.into());
        } else if !equation.contains(&offset) {
            return Err(CurveDefect::OffsetNotOnCurve.into());
        }
        let generators = equation.doublings(generator, log_order)?;
        let chain = chain::constants(kernel.field(), &generators);
        let parts = CurveParts {
            equation,
            offset: offset.into(),
            generators,
            chain,
            roots: RaceCell::new(),
        };
        let curve = Self { parts: Arc::new(parts), kernel: kernel.clone() };
        if curve.collides(curve.offset(), curve.max_log_size()) {
            return Err(CurveDefect::CollidingOffset.into());
        }
        Ok(curve)
    }

    /// Takes the first offset that serves, among the points that `seed` gives. It fails if the curve
    /// has none beside the generator's multiples.
    fn with_some_offset(
        kernel: &Kernel,
        equation: &Equation,
        log_order: u32,
        generator: &Point,
        roots: &SquareRoots,
        seed: u64,
    ) -> Option<Self> {
        equation.sample_points(roots, &mut Sampler(!seed)).find_map(|offset| {
            Self::validated(kernel, equation.clone(), log_order, generator, offset).ok()
        })
    }

    /// The arguments of [`new`](Self::new).
    pub fn numbers(&self) -> [&Scalar; 6] {
        let (generator, offset) = (self.generator(), self.offset());
        [self.a2(), self.a4(), &generator.x, &generator.y, &offset.x, &offset.y]
    }

    pub fn with_backend(&self, limit: Backend) -> Self {
        Self { parts: self.parts.clone(), kernel: self.kernel.with_backend(limit) }
    }

    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    pub fn field(&self) -> &Field {
        self.kernel.field()
    }

    pub fn a2(&self) -> &Scalar {
        &self.parts.equation.a2
    }

    pub fn a4(&self) -> &Scalar {
        &self.parts.equation.a4
    }

    /// `K`.
    pub fn log_order(&self) -> u32 {
        self.parts.generators.len() as u32
    }

    /// The base-2 logarithm of the largest domain.
    pub fn max_log_size(&self) -> u32 {
        self.log_order() - 1
    }

    pub fn generator(&self) -> &Point {
        &self.parts.generators[self.parts.generators.len() - 1]
    }

    pub fn offset(&self) -> &Arc<Point> {
        &self.parts.offset
    }

    pub fn contains(&self, point: &Point) -> bool {
        self.parts.equation.contains(point)
    }

    pub fn add(&self, p: &Point, q: &Point) -> Option<Point> {
        self.parts.equation.add(Some(p), Some(q))
    }

    /// Of the two points with this x-coordinate, the one with the smaller `y`.
    pub fn point_with_x(&self, x: Scalar) -> Option<Point> {
        self.parts.equation.lift(x, self.parts.roots.get_or_init(|| SquareRoots::new(self.field())))
    }

    /// `g_k`; the point at infinity for `k = 0`.
    pub fn subgroup_generator(&self, k: u32) -> Option<&Point> {
        Some(&self.parts.generators[k.checked_sub(1)? as usize])
    }

    /// `start + times·g_k`, for a `start` outside `G_k`.
    pub fn walk(&self, start: &Point, k: u32, times: usize) -> Point {
        let set_bits = (0..k.min(usize::BITS)).filter(|bit| times >> bit & 1 == 1);
        set_bits.fold(start.clone(), |sum, bit| {
            let step = self.subgroup_generator(k - bit);
            self.parts.equation.add(Some(&sum), step).expect("the start is outside the subgroup")
        })
    }

    /// Whether `point` is in `G_k`.
    pub fn in_subgroup(&self, point: &Point, k: u32) -> bool {
        // It is if and only if `x_(k−1)` is 0 or infinite.
        k.checked_sub(1).is_some_and(|level| {
            let step = self.descend(&point.x, level);
            step.numerator.is_zero() || step.denominator.is_zero()
        })
    }

    /// Whether two points of `offset + G_k` share their x-coordinate. If none do, none is a pole
    /// or a zero of a twiddle either, and none has `x = 0`.
    pub fn collides(&self, offset: &Point, k: u32) -> bool {
        self.add(offset, offset).is_none_or(|double| self.in_subgroup(&double, k))
    }
}

/// Curves are equal when their coefficients and points are, whatever their backends.
impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.parts, &other.parts) || self.numbers() == other.numbers()
    }
}

impl Eq for Curve {}
