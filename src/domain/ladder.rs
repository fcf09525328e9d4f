//! The points of a coset on every curve of the chain, and the twiddles and weights they give.

use crate::field::invert;
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut};
use crate::{Curve, EcfftField, Point};

/// The x- and y-coordinates of `start + i·g_k` for `i < 2^log_count`, with `start` outside `G_k`.
///
/// Each round doubles the list by adding one point to all of it, with one shared inversion.
pub(crate) fn coset_points<F: EcfftField>(
    curve: &Curve<F>,
    start: Point<F>,
    k: u32,
    log_count: u32,
) -> [Vec<F>; 2] {
    let (kernel, a2) = (curve.kernel(), curve.a2());
    let (mut xs, mut ys) = (zeros(1 << log_count), zeros(1 << log_count));
    (xs[0], ys[0]) = (start.x(), start.y());
    for round in 0..log_count {
        let step = curve.subgroup_generator(k - round).expect("the count is at most 2^k");
        let (old_xs, new_xs) = xs[..2 << round].split_at_mut(1 << round);
        let (old_ys, new_ys) = ys[..2 << round].split_at_mut(1 << round);
        let inverses = kernel.inverses(kernel.compute([old_xs], |[x]| x - step.x()));
        kernel.map(
            [old_xs, old_ys, &inverses[..]].map(Grid::column),
            [new_xs, new_ys].map(GridMut::column),
            |[x, y, inverse]| {
                let slope = (y - step.y()) * inverse;
                let sum_x = slope * slope - (x + (a2 + step.x()));
                [sum_x, slope * (x - sum_x) - y]
            },
        );
    }
    [xs, ys]
}

/// Level `i` holds `x_i` of the first `n / 2^i` points, which is each value that it takes.
pub(super) struct Ladder<'a, F> {
    curve: &'a Curve<F>,
    levels: Vec<Vec<F>>,
}

impl<'a, F: EcfftField> Ladder<'a, F> {
    /// `xs` are the x-coordinates of a coset of `G_k` in which no two collide.
    pub fn new(curve: &'a Curve<F>, xs: Vec<F>) -> Self {
        let kernel = curve.kernel();
        let chain = curve.chain(xs.len().ilog2());
        let mut levels = vec![xs];
        for (level, &b) in chain.iter().enumerate() {
            // Points half the list apart have the product `b²`, so `(x − b)²/x` needs no inversion.
            let (low, high) = halves(&levels[level]);
            levels.push(kernel.compute([low, high], |[x, partner]| x + partner - b.double()));
        }
        Self { curve, levels }
    }

    fn steps(&self) -> impl DoubleEndedIterator<Item = (&Vec<F>, &F)> {
        self.levels.iter().zip(self.curve.chain(self.levels.len() as u32 - 1))
    }

    /// The twiddles `(x + b)/(x − b)` or their inverses, in the order that the kernel takes.
    pub fn twiddles(&self, inverse: bool) -> Vec<F> {
        let (kernel, size) = (self.curve.kernel(), self.levels[0].len());
        let signed = |b: F| if inverse { -b } else { b };
        let mut table = zeros(size);
        table[0] = F::ONE;
        for (xs, &b) in self.steps() {
            let layer = GridMut::column(&mut table[xs.len() / 2..xs.len()]);
            kernel.map([Grid::column(halves(xs).0)], [layer], |[x]| [x - signed(b)]);
        }
        let mut table = kernel.inverses(table);
        for (xs, &b) in self.steps() {
            let layer = GridMut::column(&mut table[xs.len() / 2..xs.len()]);
            kernel.update([layer], [], |[inverse], []| [inverse * signed(b).double() + F::ONE]);
        }
        table
    }

    /// `scale·D_k` at each point.
    ///
    /// On a level of `m` points, `D(x) = (x − b)·x^(m/2 − 1)·D'(ψ(x))` for the next level's `D'`,
    /// and `(x − b)/x = 1 − partner/b`.
    pub fn weights(&self, scale: F) -> Vec<F> {
        let mut weights = vec![scale];
        for (xs, &b) in self.steps().rev() {
            let (low, high) = halves(xs);
            let (exponent, factor) = ([low.len() as u64], -invert(b));
            let mut wider = zeros(xs.len());
            self.curve.kernel().map(
                [low, high, &weights].map(Grid::column),
                GridMut::column(&mut wider).halves(),
                |[x, other, next]| {
                    [(x, other), (other, x)]
                        .map(|(x, partner)| x.pow(&exponent) * (partner * factor + F::ONE) * next)
                },
            );
            weights = wider;
        }
        weights
    }
}

fn halves<F>(values: &[F]) -> (&[F], &[F]) {
    values.split_at(values.len() / 2)
}
