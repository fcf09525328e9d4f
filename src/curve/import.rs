//! Importing a short Weierstrass curve, the form in which other projects publish theirs.

use super::point::Equation;
use super::roots::SquareRoots;
use super::{Curve, Point};
use crate::field::Scalar;
use crate::kernel::Kernel;
use crate::{CurveDefect, Error};

impl Curve {
    /// `y² = x³ + a·x + b`, moved by `x → x − shift` so that the generator's multiple of order 2 is
    /// `(0, 0)`, and that shift. A missing offset is found as seed 0 of a search finds one.
    pub fn import(
        kernel: &Kernel,
        [a, b]: [Scalar; 2],
        generator: Point,
        offset: Option<Point>,
    ) -> Result<(Self, Scalar), Error> {
        let field = kernel.field();
        // The group law does not involve the constant term.
        let law = Equation { a2: field.zero(), a4: a.clone() };
        if (a.pow(&[3]) * field.integer(4) + b.square() * field.integer(27)).is_zero() {
            return Err(CurveDefect::ZeroDiscriminant.into());
        } else if generator.y.square() != law.cubic(&generator.x) + b {
            return Err(CurveDefect::GeneratorNotOnCurve.into());
        }
        let doubles = law.doubles(&generator);
        let shift = match &doubles[..] {
            [_, .., last] if last.y.is_zero() => last.x.clone(),
            _ => return Err(CurveDefect::OrderNotPowerOfTwo.into()),
        };
        let a2 = &shift * field.integer(3);
        let (equation, log_order) = (Equation { a4: &a2 * &shift + a, a2 }, doubles.len() as u32);
        let moved = |point: Point| Point { x: point.x - &shift, y: point.y };
        let generator = moved(generator);
        let curve = match offset {
            Some(offset) => {
                Self::validated(kernel, equation, log_order, &generator, moved(offset))?
            }
            None => {
                let roots = SquareRoots::new(field);
                Self::with_some_offset(kernel, &equation, log_order, &generator, &roots, 0)
                    .ok_or(CurveDefect::NoOffset)?
            }
        };
        Ok((curve, shift))
    }
}
