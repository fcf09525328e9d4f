//! The chain of 2-isogenies, `x_(i+1) = (x_i − b_i)² / x_i` with `b_i = x_i(g_(i+2))`.

use ark_ff::Field;

use super::{Curve, Point};
use crate::EcfftField;
use crate::field::Ring;

/// `x_i = U_i / V_i`, kept as a fraction so that it has no poles.
#[derive(Clone, Copy)]
pub(crate) struct Step<T> {
    /// `U_i`: monic, of degree `2^i` in `x_0`.
    pub numerator: T,
    /// `V_i`: of lower degree, and zero exactly on the x-coordinates of `G_i`.
    pub denominator: T,
}

impl<T> Step<T> {
    fn first<F: Field>(x: T) -> Self
    where
        T: Ring<F>,
    {
        Self { numerator: x, denominator: F::ONE.into() }
    }

    fn next<F: Field>(self, b: F) -> Self
    where
        T: Ring<F>,
    {
        let factor = self.numerator - self.denominator * b;
        Self { numerator: factor * factor, denominator: self.numerator * self.denominator }
    }
}

impl<F: Field> Step<F> {
    /// `x_i`, for a point outside `G_i`.
    pub fn value(self) -> F {
        self.numerator / self.denominator
    }
}

/// `b_0` to `b_(K−2)`, from `g_1` to `g_K`.
pub(super) fn constants<F: Field>(generators: &[Point<F>]) -> Vec<F> {
    let mut chain = Vec::new();
    for generator in &generators[1..] {
        let step = chain.iter().fold(Step::first(generator.x()), |step, &b| step.next(b));
        chain.push(step.value());
    }
    chain
}

impl<F: EcfftField> Curve<F> {
    /// `b_0` to `b_(levels−1)`.
    pub(crate) fn chain(&self, levels: u32) -> &[F] {
        &self.shape.chain[..levels as usize]
    }

    /// `x_levels`.
    pub(crate) fn descend<T: Ring<F>>(&self, x: T, levels: u32) -> Step<T> {
        self.chain(levels).iter().fold(Step::first(x), |step, &b| step.next(b))
    }

    /// The denominator and numerator of each twiddle `t_i = (x_i + b_i) / (x_i − b_i)`.
    pub(crate) fn twiddle_fractions<T: Ring<F>>(&self, x: T, levels: u32) -> Vec<(T, T)> {
        let mut step = Step::first(x);
        let fraction = |&b: &F| {
            let (u, v) = (step.numerator, step.denominator * b);
            step = step.next(b);
            (u - v, u + v)
        };
        self.chain(levels).iter().map(fraction).collect()
    }
}
