//! The chain of 2-isogenies, `x_(i+1) = (x_i − b_i)² / x_i` with `b_i = x_i(g_(i+2))`.

use super::{Curve, Point};
use crate::field::{Cells, Column, Field, Ring, Scalar};
use crate::kernel::Term;

/// `x_i = U_i / V_i`, kept as a fraction so that it has no poles.
pub(crate) struct Step<T> {
    /// `U_i`: monic, of degree `2^i` in `x_0`.
    pub numerator: T,
    /// `V_i`: of lower degree, and zero exactly on the x-coordinates of `G_i`.
    pub denominator: T,
}

impl<T: Ring> Step<T> {
    /// Goes one curve down for each `b_i`, showing `visit` each `U_i` and `b_i·V_i` on the way.
    pub fn descend(
        x: T,
        one: T,
        chain: impl Iterator<Item = T>,
        mut visit: impl FnMut(&T, &T),
    ) -> Self {
        chain.fold(Self { numerator: x, denominator: one }, |Self { numerator, denominator }, b| {
            let scaled = denominator.clone() * b;
            visit(&numerator, &scaled);
            let factor = numerator.clone() - scaled;
            Self { numerator: factor.clone() * factor, denominator: numerator * denominator }
        })
    }
}

impl Step<Scalar> {
    /// `x_i`, for a point outside `G_i`.
    pub fn value(self) -> Scalar {
        self.numerator * self.denominator.inverted()
    }
}

/// The denominator and numerator of each twiddle `t_i = (x_i + b_i) / (x_i − b_i)`.
pub(crate) fn twiddle_fractions<T: Ring>(
    x: T,
    one: T,
    chain: impl Iterator<Item = T>,
) -> Vec<(T, T)> {
    let mut fractions = Vec::with_capacity(chain.size_hint().0);
    Step::descend(x, one, chain, |u, v| {
        fractions.push((u.clone() - v.clone(), u.clone() + v.clone()))
    });
    fractions
}

/// `b_0` to `b_(K−2)`, from `g_1` to `g_K`.
pub(super) fn constants(field: &Field, generators: &[Point]) -> Column {
    let mut chain = Vec::<Scalar>::new();
    for generator in &generators[1..] {
        let step =
            Step::descend(generator.x.clone(), field.one(), chain.iter().cloned(), |_, _| ());
        chain.push(step.value());
    }
    field.list(&chain)
}

impl Curve {
    /// `b_0` to `b_(levels−1)`.
    pub fn chain(&self, levels: u32) -> Cells<'_> {
        self.parts.chain.range(..levels as usize)
    }

    /// `x_levels`.
    pub fn descend(&self, x: &Scalar, levels: u32) -> Step<Scalar> {
        Step::descend(x.clone(), self.field().one(), self.chain(levels).iter(), |_, _| ())
    }

    /// [`descend`](Self::descend) in a formula.
    pub fn descend_term<'a>(&self, x: Term<'a>, levels: u32) -> Step<Term<'a>> {
        Step::descend(x, x.one(), self.chain(levels).iter().map(|b| x.constant(&b)), |_, _| ())
    }

    /// [`twiddle_fractions`] on this curve.
    pub fn twiddle_fractions(&self, x: &Scalar, levels: u32) -> Vec<(Scalar, Scalar)> {
        twiddle_fractions(x.clone(), self.field().one(), self.chain(levels).iter())
    }
}
