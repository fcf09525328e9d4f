//! Affine points and the group law. Inside the crate, `None` is the point at infinity.

use core::ops::Neg;

use ark_ff::{BitIteratorBE, Field};

use super::roots::SquareRoots;
use crate::field::order;
use crate::{CurveDefect, EcfftField};

/// An affine point. Functions that take one check that it is on their curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point<F> {
    x: F,
    y: F,
}

impl<F: Copy> Point<F> {
    /// The point `(x, y)`.
    pub const fn new(x: F, y: F) -> Self {
        Self { x, y }
    }

    /// The x-coordinate.
    pub const fn x(&self) -> F {
        self.x
    }

    /// The y-coordinate.
    pub const fn y(&self) -> F {
        self.y
    }
}

impl<F: Field> Neg for Point<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { x: self.x, y: -self.y }
    }
}

/// `y² = x³ + a2·x² + a4·x`.
#[derive(Clone, Copy)]
pub(super) struct Equation<F> {
    pub a2: F,
    pub a4: F,
}

impl<F: EcfftField> Equation<F> {
    pub fn is_singular(&self) -> bool {
        (self.a4.double() * (self.a2.square() - self.a4.double().double())).is_zero()
    }

    fn cubic(&self, x: F) -> F {
        ((x + self.a2) * x + self.a4) * x
    }

    pub fn contains(&self, point: Point<F>) -> bool {
        point.y.square() == self.cubic(point.x)
    }

    pub fn lift(&self, x: F, roots: &SquareRoots<F>) -> Option<Point<F>> {
        roots.sqrt(self.cubic(x)).map(|y| Point { x, y: y.min(-y) })
    }

    pub fn add(&self, p: Option<Point<F>>, q: Option<Point<F>>) -> Option<Point<F>> {
        let (Some(p), Some(q)) = (p, q) else { return p.or(q) };
        let slope = if p.x == q.x {
            let derivative = (p.x.double() + p.x + self.a2.double()) * p.x + self.a4;
            derivative * (p.y + q.y).inverse()?
        } else {
            (q.y - p.y) / (q.x - p.x)
        };
        Some(self.along(p, q, slope))
    }

    /// `p + q`, given the slope of the line through them.
    pub fn along(&self, p: Point<F>, q: Point<F>, slope: F) -> Point<F> {
        let x = slope.square() - self.a2 - p.x - q.x;
        Point { x, y: slope * (p.x - x) - p.y }
    }

    pub fn sum(&self, points: impl Iterator<Item = Option<Point<F>>>) -> Option<Point<F>> {
        points.fold(None, |sum, point| self.add(sum, point))
    }

    /// `scalar` is in little-endian words.
    pub fn multiply(&self, point: Point<F>, scalar: &[u64]) -> Option<Point<F>> {
        BitIteratorBE::without_leading_zeros(scalar)
            .fold(None, |sum, bit| self.add(self.add(sum, sum), bit.then_some(point)))
    }

    /// `g_1` to `g_K`, if `generator` has order `2^K` and `g_1` is `(0, 0)`.
    pub fn doublings(&self, generator: Point<F>, k: u32) -> Result<Vec<Point<F>>, CurveDefect> {
        // By Hasse's bound a larger order is impossible, so do not loop on it.
        if k < 2 || u64::from(k) > order::<F>().bits() + 1 {
            return Err(CurveDefect::WrongOrder);
        }
        let doubles = core::iter::successors(Some(generator), |&g| self.add(Some(g), Some(g)));
        let mut generators: Vec<_> = doubles.take(k as usize + 1).collect();
        generators.reverse();
        if generators.len() != k as usize {
            Err(CurveDefect::WrongOrder)
        } else if !generators[0].x.is_zero() {
            Err(CurveDefect::WrongTwoTorsion)
        } else {
            Ok(generators)
        }
    }
}
