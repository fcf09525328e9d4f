//! The points of a coset on every curve of the chain, and the twiddles and weights they give.
//!
//! Points half a coset apart are *partners*. Their x-coordinates have `x·x′ = b²`, and the next
//! curve's is `x₁ = x + x′ − 2b`. That spares most inversions, and half of all powers.

use crate::Error;
use crate::curve::{Curve, Point, sum_along};
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::Term;

/// The x- and y-coordinates of `start + i·g_k` for `i < 2^log_count`, with `start` outside `G_k`.
pub(crate) fn coset_points(
    curve: &Curve,
    start: &Point,
    k: u32,
    log_count: u32,
) -> Result<[Column; 2], Error> {
    let (mut xs, mut ys) =
        (curve.field().zeros(1 << log_count)?, curve.field().zeros(1 << log_count)?);
    fill_points(curve, start, k, xs.cells_mut(), ys.cells_mut())?;
    Ok([xs, ys])
}

/// The x-coordinates of [`coset_points`] alone. None may be 0.
pub(super) fn coset_xs(
    curve: &Curve,
    start: &Point,
    k: u32,
    log_count: u32,
) -> Result<Column, Error> {
    let (kernel, count) = (curve.kernel(), 1usize << log_count);
    let added = if log_count == k { count.div_ceil(2) } else { count };
    let (mut xs, mut ys) = (curve.field().zeros(count)?, curve.field().zeros(added.div_ceil(2))?);
    let [mut low, mut partners] = xs.cells_mut().split_at(added);
    fill_points(curve, start, k, low.reborrow(), ys.cells_mut())?;
    if added < count {
        let inverse_square = curve.a4().inverted();
        let (from, to) = (Grid::column(low.read()), GridMut::column(partners.reborrow()));
        kernel.map([from], [to], |[x]| [x * &inverse_square]);
        kernel.invert(partners)?;
    }
    Ok(xs)
}

/// Each round doubles the list by adding one point to all of it, with one shared inversion. `ys`
/// may be half as long as `xs`, and then the last round leaves them out.
fn fill_points(
    curve: &Curve,
    start: &Point,
    k: u32,
    mut xs: CellsMut,
    mut ys: CellsMut,
) -> Result<(), Error> {
    let kernel = curve.kernel();
    xs.set(0, &start.x);
    ys.set(0, &start.y);
    for round in 0..xs.len().ilog2() {
        let step = curve.subgroup_generator(k - round).expect("the count is at most 2^k");
        let [old_xs, mut new_xs] = xs.reborrow().range(..2 << round).split_at(1 << round);
        let [old_ys, later_ys] = ys.reborrow().split_at(1 << round);
        let old = [old_xs.read(), old_ys.read()].map(Grid::column);
        kernel.map([old[0].clone()], [GridMut::column(new_xs.reborrow())], |[x]| [x - &step.x]);
        kernel.invert(new_xs.reborrow())?;
        let new_xs = GridMut::column(new_xs);
        if later_ys.len() == 0 {
            kernel.update([new_xs], old, |[inverse], old| [add_step(curve, old, step, inverse)[0]]);
        } else {
            let new = [new_xs, GridMut::column(later_ys.range(..1 << round))];
            kernel.update(new, old, |[inverse, _], old| add_step(curve, old, step, inverse));
        }
    }
    Ok(())
}

/// `inverse` is `1/(x − step.x)`.
fn add_step<'a>(
    curve: &Curve,
    [x, y]: [Term<'a>; 2],
    step: &Point,
    inverse: Term<'a>,
) -> [Term<'a>; 2] {
    sum_along((y - &step.y) * inverse, [x, y], x.constant(&step.x), x.constant(curve.a2()))
}

/// Level `i` holds `x_i` of the first `n / 2^i` points, which is each value that it takes.
pub(super) struct Ladder<'a> {
    curve: &'a Curve,
    levels: Vec<Column>,
}

impl<'a> Ladder<'a> {
    /// `xs` are the x-coordinates of a coset of `G_k` in which no two collide.
    pub fn new(curve: &'a Curve, xs: Column) -> Result<Self, Error> {
        let (chain, mut levels) = (curve.chain(xs.len().ilog2()), vec![xs]);
        for (level, b) in chain.iter().enumerate() {
            let halves = levels[level].cells().halves();
            levels.push(curve.kernel().compute(halves, |[x, partner]| x + partner - &b.double())?);
        }
        Ok(Self { curve, levels })
    }

    fn chain(&self) -> Cells<'a> {
        self.curve.chain(self.levels.len() as u32 - 1)
    }

    /// Writes the twiddles or their inverses, in the order that the kernel takes:
    /// `t = (x + b)/(x − b) = (x − x′)/x₁`, and `1/t = (x − x′)/(x₁ + 4b)`.
    pub fn write_twiddles(&self, inverse: bool, mut table: CellsMut) -> Result<(), Error> {
        let (kernel, chain) = (self.curve.kernel(), self.chain());
        table.set(0, &kernel.field().one());
        for (level, b) in chain.iter().enumerate() {
            let ([low, high], next) =
                (self.levels[level].cells().halves(), self.levels[level + 1].cells());
            let mut layer = table.reborrow().range(next.len()..2 * next.len());
            if !inverse && next.len() > 1 {
                // `1/x₁` is its own partner over `b₁²`.
                let (factor, layer) =
                    (chain.get(level + 1).square().inverted(), GridMut::column(layer));
                for (half, layer) in layer.halves().into_iter().enumerate() {
                    let inputs = [low.halves()[half], high.halves()[half], next.halves()[1 - half]];
                    kernel.map(inputs.map(Grid::column), [layer], |[x, partner, other]| {
                        [(x - partner) * other * &factor]
                    });
                }
                continue;
            }
            let shift = if inverse { b.double().double() } else { kernel.field().zero() };
            kernel
                .map([Grid::column(next)], [GridMut::column(layer.reborrow())], |[x]| [x + &shift]);
            kernel.invert(layer.reborrow())?;
            kernel.update(
                [GridMut::column(layer)],
                [low, high].map(Grid::column),
                |[inverse], [x, partner]| [(x - partner) * inverse],
            );
        }
        Ok(())
    }

    /// Writes `scale·D_k` at each point, or `scale/D_k`.
    ///
    /// On a level of `m` points, `D(x) = A(x)·D′(x₁)` for the next level's `D′`, where
    /// `A(x) = (x − b)·x^(m/2 − 1) = x^(m/2)·(1 − x′/b)`. And `A(x)·A(x′) = −b^(m − 1)·x₁`. So of two
    /// partners' weights, one has `A(x)` as a factor and the other as a divisor.
    pub fn write_weights(
        mut self,
        inverse: bool,
        scale: &Scalar,
        mut weights: CellsMut,
    ) -> Result<(), Error> {
        let kernel = self.curve.kernel();
        weights.set(0, scale);
        for b in self.chain().iter().rev() {
            // The lower level is done with, and serves as scratch.
            let mut next = self.levels.pop().expect("there is one more level than steps");
            let [low, high] = self.levels[self.levels.len() - 1].cells().halves();
            let (half, slope) = (low.len(), -b.inverted());
            let product = -b.pow(&[2 * half as u64 - 1]);
            let [mut own, mut partners] = weights.reborrow().range(..2 * half).split_at(half);
            kernel.update(
                [own.reborrow(), partners.reborrow(), next.cells_mut()].map(GridMut::column),
                [low, high].map(Grid::column),
                |[lower, _, next], [x, partner]| {
                    let factor = x.pow(&[half as u64]) * (partner * &slope + x.one());
                    let both = next * &product;
                    match inverse {
                        false => [lower * factor, factor, lower * both],
                        true => [lower * both, factor * both, lower * factor * factor],
                    }
                },
            );
            kernel.invert(partners.reborrow())?;
            if inverse {
                let outputs = [own, partners].map(GridMut::column);
                kernel.update(outputs, [Grid::column(&next)], |[own, inverse], [partner]| {
                    [own * inverse, partner * inverse]
                });
            } else {
                kernel.multiply(partners, next.cells());
            }
        }
        Ok(())
    }
}
