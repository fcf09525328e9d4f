//! Affine points and the group law. `None` is the point at infinity.

use ark_ff::BitIteratorBE;

use super::roots::SquareRoots;
use crate::CurveDefect;
use crate::field::{Ring, Sampler, Scalar};

/// Each try at a point succeeds with a chance of about 1/4 or more, if any point will do.
const POINT_TRIES: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub x: Scalar,
    pub y: Scalar,
}

/// The sum of `(x, y)` and a point at `other_x`, given the slope of the line through them.
pub(crate) fn sum_along<T: Ring>(slope: T, [x, y]: [T; 2], other_x: T, a2: T) -> [T; 2] {
    let sum_x = slope.clone() * slope.clone() - (x.clone() + (other_x + a2));
    [sum_x.clone(), slope * (x - sum_x) - y]
}

/// `y² = x³ + a2·x² + a4·x`.
#[derive(Clone, PartialEq)]
pub(super) struct Equation {
    pub a2: Scalar,
    pub a4: Scalar,
}

impl Equation {
    pub fn is_singular(&self) -> bool {
        self.a4.is_zero() || self.a2.square() == self.a4.double().double()
    }

    pub fn cubic(&self, x: &Scalar) -> Scalar {
        ((x + &self.a2) * x + &self.a4) * x
    }

    pub fn contains(&self, point: &Point) -> bool {
        point.y.square() == self.cubic(&point.x)
    }

    pub fn lift(&self, x: Scalar, roots: &SquareRoots) -> Option<Point> {
        let y = roots.sqrt(&self.cubic(&x))?;
        Some(Point { x, y: core::cmp::min_by(-&y, y, Scalar::compare) })
    }

    pub fn sample_points(
        &self,
        roots: &SquareRoots,
        sampler: &mut Sampler,
    ) -> impl Iterator<Item = Point> {
        (0..POINT_TRIES).filter_map(move |_| self.lift(sampler.element(self.a2.field()), roots))
    }

    pub fn add(&self, p: Option<&Point>, q: Option<&Point>) -> Option<Point> {
        let (Some(p), Some(q)) = (p, q) else { return p.or(q).cloned() };
        let slope = if p.x == q.x {
            let derivative = (p.x.double() + &p.x + self.a2.double()) * &p.x + &self.a4;
            derivative * (&p.y + &q.y).inverse()?
        } else {
            (&q.y - &p.y) * (&q.x - &p.x).inverted()
        };
        let [x, y] = sum_along(slope, [p.x.clone(), p.y.clone()], q.x.clone(), self.a2.clone());
        Some(Point { x, y })
    }

    /// `scalar` is in little-endian words.
    pub fn multiply(&self, point: &Point, scalar: &[u64]) -> Option<Point> {
        BitIteratorBE::without_leading_zeros(scalar).fold(None, |sum, bit| {
            self.add(self.add(sum.as_ref(), sum.as_ref()).as_ref(), bit.then_some(point))
        })
    }

    /// `point`, its double and so on, until the point at infinity. If its order is no power of two,
    /// they stop where Hasse's bound shows that, and the last has not order 2.
    pub fn doubles(&self, point: &Point) -> Vec<Point> {
        let doubles = core::iter::successors(Some(point.clone()), |p| self.add(Some(p), Some(p)));
        doubles.take(self.a2.field().order().bits() as usize + 2).collect()
    }

    /// `g_1` to `g_K`, if `generator` has order `2^K` and `g_1` is `(0, 0)`.
    pub fn doublings(&self, generator: &Point, k: u32) -> Result<Vec<Point>, CurveDefect> {
        let mut generators = self.doubles(generator);
        generators.reverse();
        if k < 2 || generators.len() != k as usize || !generators[0].y.is_zero() {
            Err(CurveDefect::WrongOrder)
        } else if !generators[0].x.is_zero() {
            Err(CurveDefect::WrongTwoTorsion)
        } else {
            Ok(generators)
        }
    }
}
