//! A curve point with ark's elements as its coordinates.

use core::ops::Neg;

use crate::field::Field;
use crate::{EcfftField, curve};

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

impl<F: EcfftField> Point<F> {
    pub(crate) fn typed(point: &curve::Point) -> Self {
        Self { x: point.x.to(), y: point.y.to() }
    }

    pub(crate) fn untyped(self, field: &Field) -> curve::Point {
        curve::Point { x: field.scalar(self.x), y: field.scalar(self.y) }
    }
}

impl<F: ark_ff::Field> Neg for Point<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { x: self.x, y: -self.y }
    }
}
