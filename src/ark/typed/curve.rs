//! What a prover and a verifier need of a curve and a trace domain, beyond their public methods.

use super::{Kernel, Ring};
use crate::curve::{Step, sum_along, twiddle_fractions};
use crate::domain::coset_points;
use crate::field::{Column, GridMut};
use crate::{Curve, EcfftField, Error, Lde, Point, TraceDomain};

impl<F: EcfftField> Curve<F> {
    /// `b_0` to `b_(levels−1)`.
    pub(crate) fn chain(&self, levels: u32) -> &[F] {
        self.inner.chain(levels).as_slice()
    }

    /// `x_levels`, for a point outside `G_levels`.
    pub(crate) fn descend(&self, x: F, levels: u32) -> F {
        let step = Step::descend(x, F::ONE, self.chain(levels).iter().copied(), |_, _| ());
        step.numerator * super::invert(step.denominator)
    }

    /// The denominator and numerator of each twiddle `t_i = (x_i + b_i) / (x_i − b_i)`.
    pub(crate) fn twiddle_fractions<T: Ring<F>>(&self, x: T, levels: u32) -> Vec<(T, T)> {
        twiddle_fractions(x, F::ONE.into(), self.chain(levels).iter().map(|&b| b.into()))
    }

    /// `g_k`; the point at infinity for `k = 0`.
    pub(crate) fn subgroup_generator(&self, k: u32) -> Option<Point<F>> {
        self.inner.subgroup_generator(k).map(Point::typed)
    }

    /// Whether `point` is in `G_k`.
    pub(crate) fn in_subgroup(&self, point: Point<F>, k: u32) -> bool {
        self.inner.in_subgroup(&point.untyped(self.inner.field()), k)
    }

    /// `start + times·g_k`, for a `start` outside `G_k`.
    pub(crate) fn walk(&self, start: Point<F>, k: u32, times: usize) -> Point<F> {
        Point::typed(&self.inner.walk(&start.untyped(self.inner.field()), k, times))
    }

    /// The coordinates of `start + i·g_k` for `i < 2^log_count`, with `start` outside `G_k`.
    pub(crate) fn coset_points(
        &self,
        start: Point<F>,
        k: u32,
        log_count: u32,
    ) -> Result<[Vec<F>; 2], Error> {
        Ok(coset_points(&self.inner, &start.untyped(self.inner.field()), k, log_count)?
            .map(Column::into_vec))
    }

    /// The sum of each pair, with one inversion. The two points of a pair must differ in `x`.
    pub(crate) fn add_pairs(&self, pairs: &[(Point<F>, Point<F>)]) -> Vec<Point<F>> {
        let (a2, mut inverses) =
            (self.a2(), pairs.iter().map(|(p, q)| q.x() - p.x()).collect::<Vec<_>>());
        ark_ff::serial_batch_inversion_and_mul(&mut inverses, &F::ONE);
        let sum = |(&(p, q), inverse): (&(Point<F>, Point<F>), F)| {
            let [x, y] = sum_along((q.y() - p.y()) * inverse, [p.x(), p.y()], q.x(), a2);
            Point::new(x, y)
        };
        pairs.iter().zip(inverses).map(sum).collect()
    }
}

impl<F: EcfftField> TraceDomain<F> {
    pub(crate) fn kernel(&self) -> Kernel<F> {
        Kernel::typed(self.inner.kernel())
    }

    /// The denominator and numerator of each twiddle at `(x, y)`.
    pub(crate) fn twiddle_fractions<T: Ring<F>>(&self, x: T, y: T) -> Vec<(T, T)> {
        let line = self.curve().twiddle_fractions(x, self.log_size().saturating_sub(1));
        [(x, y)].into_iter().chain(line).take(self.log_size() as usize).collect()
    }

    /// Every product of a point's twiddles, in the networks' order of coefficients.
    pub(crate) fn basis(&self, twiddles: &[F]) -> Result<Vec<F>, Error> {
        self.inner.basis(self.kernel().cells(twiddles).iter()).map(Column::into_vec)
    }

    /// The coordinates of the first half of a block's points; the others are their negatives.
    pub(crate) fn block_points(&self, log_blowup: u32, index: usize) -> Result<[Vec<F>; 2], Error> {
        Ok(self.inner.block_points(log_blowup, index)?.map(Column::into_vec))
    }

    /// Turns a column's values on one block into its coefficients, both in the networks' order.
    pub(crate) fn interpolate_block(
        &self,
        log_blowup: u32,
        index: usize,
        values: &mut [F],
    ) -> Result<(), Error> {
        let (inverse, kernel) = (self.inner.block_inverse(log_blowup, index)?, self.inner.kernel());
        let target = (GridMut::column(values), None);
        kernel.transform(None, Some(&inverse.network), inverse.scale.as_ref(), vec![target]);
        Ok(())
    }
}
