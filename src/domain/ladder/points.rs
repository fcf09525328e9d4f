//! The points of a coset, by additions that share their inversions.

use crate::Error;
use crate::curve::{Curve, Point, sum_along};
use crate::field::{CellsMut, Column, Grid, GridMut};
use crate::kernel::Term;

/// The x- and y-coordinates of `start + i·g_k` for `i < 2^log_count`, with `start` outside `G_k`.
pub(crate) fn coset_points(
    curve: &Curve,
    start: &Point,
    k: u32,
    log_count: u32,
) -> Result<[Column; 2], Error> {
    sums(curve, start, &orders(k, log_count))
}

/// The subgroups whose generators step through `2^log_count` multiples of `g_k`.
pub(super) fn orders(k: u32, log_count: u32) -> Vec<u32> {
    (0..log_count).map(|bit| k - bit).collect()
}

/// Point `i` is `start` plus `g_(orders[j])` for each bit `j` that is set in `i`.
pub(super) fn sums(curve: &Curve, start: &Point, orders: &[u32]) -> Result<[Column; 2], Error> {
    let count = 1 << orders.len();
    let (mut xs, mut ys) = (curve.field().zeros(count)?, curve.field().zeros(count)?);
    fill_points(curve, start, orders, xs.cells_mut(), ys.cells_mut())?;
    Ok([xs, ys])
}

/// The x-coordinates of [`coset_points`] alone. None may be 0. Points half a coset apart have
/// `x·x′ = a4`, which spares half of the additions.
pub(in crate::domain) fn coset_xs(
    curve: &Curve,
    start: &Point,
    k: u32,
    log_count: u32,
) -> Result<Column, Error> {
    let (kernel, count) = (curve.kernel(), 1usize << log_count);
    let added = if log_count == k { count.div_ceil(2) } else { count };
    let (mut xs, mut ys) = (curve.field().zeros(count)?, curve.field().zeros(added.div_ceil(2))?);
    let [mut low, mut partners] = xs.cells_mut().split_at(added);
    fill_points(curve, start, &orders(k, added.ilog2()), low.reborrow(), ys.cells_mut())?;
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
    orders: &[u32],
    mut xs: CellsMut,
    mut ys: CellsMut,
) -> Result<(), Error> {
    let kernel = curve.kernel();
    xs.set(0, &start.x);
    ys.set(0, &start.y);
    for (round, &order) in orders.iter().enumerate() {
        let step = curve.subgroup_generator(order).expect("the count is at most 2^k");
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
