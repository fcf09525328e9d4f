//! The twiddles and weights of one network, as columns or in the kernel's own form.
//!
//! The upper levels of the ladder never mix points that differ modulo some stride. So a large
//! network is built a few such sub-cosets at a time, from their points to the kernel's tables, in
//! memory that stays in cache. Only the levels below, which have `stride` points, are built whole.

use core::ops::Range;

use super::levels::{Ladder, Rungs, bottom_weight};
use super::points::{coset_xs, orders, sums};
use crate::Error;
use crate::curve::{Curve, Point};
use crate::field::{CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::{Blocking, Kernel, Network};
use crate::memory::collected;

/// What an entry costs in multiplications, besides its weight's power.
const COST: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::domain) enum Contents {
    /// The twiddles `t_i` of the x-coordinates.
    Twiddles,
    /// Those, and the weights.
    Weighted,
    /// The twiddles of half as many x-coordinates, under a widest layer of `y/x`.
    Trace,
}

/// The recipe for the tables of one coset in one direction.
pub(in crate::domain) struct Tables<'a> {
    curve: &'a Curve,
    kernel: &'a Kernel,
    start: Point,
    log_size: u32,
    contents: Contents,
    inverse: bool,
    /// `1/b_i` for each level. The x-coordinates are those of `start + G_k` for this many levels.
    inverse_chain: Column,
}

impl<'a> Tables<'a> {
    /// For a network of `2^log_size` rows whose first is at `start`. No two x-coordinates may collide.
    pub fn new(
        curve: &'a Curve,
        start: &Point,
        log_size: u32,
        contents: Contents,
        inverse: bool,
    ) -> Result<Self, Error> {
        let levels = log_size.saturating_sub(u32::from(contents == Contents::Trace));
        let (kernel, start) = (curve.kernel(), start.clone());
        let inverse_chain = kernel.inverses(curve.chain(levels).to_column()?)?;
        Ok(Self { curve, kernel, start, log_size, contents, inverse, inverse_chain })
    }

    /// The twiddles and the weights as field elements, in the order that the kernel takes.
    pub fn columns(&self) -> Result<(Column, Option<Column>), Error> {
        let (Rungs { mut twiddles, mut weights, .. }, kernel) = (self.whole()?, self.kernel);
        let factor = kernel.native_one().inverted();
        for column in [&mut twiddles].into_iter().chain(&mut weights) {
            kernel.update([GridMut::column(column)], [], |[entry], []| [entry * &factor]);
        }
        Ok((twiddles, weights))
    }

    pub fn network(&self) -> Result<Network, Error> {
        if let Some(blocking) = self.kernel.blocking(self.log_size) {
            return self.network_in_blocks(blocking);
        }
        let Rungs { twiddles, weights, .. } = self.whole()?;
        self.kernel.native_network(twiddles.cells(), weights.as_ref().map(Column::cells))
    }

    fn levels(&self) -> u32 {
        self.inverse_chain.len() as u32
    }

    fn has_weights(&self) -> bool {
        self.contents == Contents::Weighted
    }

    fn ladder(&self, levels: Range<u32>) -> Ladder<'a> {
        Ladder::new(
            self.curve,
            self.inverse_chain.cells(),
            levels,
            self.inverse,
            self.has_weights(),
        )
    }

    /// Room for this many entries of the widest layers.
    fn rungs(&self, entries: usize) -> Result<Rungs, Error> {
        let points = entries >> (self.log_size - self.levels());
        Rungs::new(self.kernel, points, entries, self.has_weights())
    }

    fn native(&self, value: Scalar) -> Scalar {
        value * self.kernel.native_one()
    }

    fn whole(&self) -> Result<Rungs, Error> {
        let mut rungs = self.rungs(1 << self.log_size)?;
        if self.levels() > 0 {
            self.write_top(
                &self.base(&orders(self.levels(), self.levels() - 1))?,
                None,
                &mut rungs,
            )?;
        } else if self.log_size == 1 {
            // A trace of two rows has one x-coordinate, and so no partners.
            let Point { x, y } = &self.start;
            let twiddle = if self.inverse { x * y.inverted() } else { y * x.inverted() };
            rungs.twiddles.set(1, &self.native(twiddle));
        }
        self.climb_from_bottom(0, &mut rungs).map(|()| rungs)
    }

    /// Runs the ladder between the bottom and `level`, whose points are in place.
    fn climb_from_bottom(&self, level: u32, rungs: &mut Rungs) -> Result<(), Error> {
        rungs.twiddles.set(0, self.kernel.native_one());
        if let Some(weights) = &mut rungs.weights {
            let weight = bottom_weight(self.curve, &self.start.x, self.levels(), self.inverse);
            weights.set(0, &self.native(weight));
        }
        self.ladder(level..self.levels()).climb(rungs)
    }

    /// The tables from `level` down, from the images of the coset's first points.
    fn lower_levels(&self, level: u32) -> Result<Rungs, Error> {
        let (kernel, log_count) = (self.kernel, self.levels() - level);
        let xs = coset_xs(self.curve, &self.start, self.levels(), log_count - 1)?;
        let mut rungs = Rungs::new(kernel, 1 << log_count, 1 << log_count, self.has_weights())?;
        let [mut zs, mut partners, _] = rungs.top();
        let factor = self.native(self.inverse_chain.get(level as usize));
        let outputs = [zs.reborrow(), partners.reborrow()].map(GridMut::column);
        kernel.map([Grid::column(&xs)], outputs, |[x]| {
            let image = self.curve.descend_term(x, level);
            [image.numerator * &factor, image.denominator]
        });
        kernel.invert(partners.reborrow())?;
        kernel.multiply(zs.reborrow(), partners.read());
        partners.copy_from(zs.read());
        kernel.invert_native(partners)?;
        self.climb_from_bottom(level, &mut rungs).map(|()| rungs)
    }

    fn network_in_blocks(&self, blocking: Blocking) -> Result<Network, Error> {
        let (curve, k, Blocking { log_rows, log_stride, log_width }) =
            (self.curve, self.levels(), blocking);
        let upper = k - log_stride;
        let (ladder, lower) = (self.ladder(0..upper), self.lower_levels(upper)?);
        // Block 0 has the points `i·stride + j`, and each later block is the last one plus `width·g`.
        let base = self.base(&[orders(k, log_width), orders(upper, upper - 1)].concat())?;
        let step = curve.subgroup_generator(k - log_width).expect("a block has several rows");
        let shifts = core::iter::successors(Some(step.clone()), |shift| curve.add(shift, step));
        let shifts = collected(shifts.take(blocking.blocks() - 1))?;

        let (narrow, has_weights) = (lower.twiddles.cells(), self.has_weights());
        let cost = COST + if has_weights { k as usize } else { 0 };
        self.kernel.network_in_blocks(self.log_size, narrow, has_weights, cost, &|blocks, sink| {
            let mut rungs = self.rungs(1 << (log_rows + log_width))?;
            for block in blocks {
                self.write_top(&base, block.checked_sub(1).map(|i| &shifts[i]), &mut rungs)?;
                if let Some((weights, lower)) = rungs.weights.as_mut().zip(lower.weights.as_ref()) {
                    let own = lower.range(block << log_width..(block + 1) << log_width);
                    weights.range_mut(..own.len()).copy_from(own);
                }
                ladder.climb(&mut rungs)?;
                sink(rungs.twiddles.cells(), rungs.weights.as_ref().map(Column::cells));
            }
            Ok(())
        })
    }

    /// `x/b_0` and `y/b_0` in native form, for [`sums`] of the start and these generators.
    fn base(&self, orders: &[u32]) -> Result<[Column; 2], Error> {
        let (mut points, factor) =
            (sums(self.curve, &self.start, orders)?, self.native(self.inverse_chain.get(0)));
        let outputs = points.each_mut().map(GridMut::column);
        self.kernel.update(outputs, [], |point, []| point.map(|coordinate| coordinate * &factor));
        Ok(points)
    }

    /// Writes level 0 for the base plus `shift`, and a trace's widest layer.
    fn write_top(
        &self,
        base: &[Column; 2],
        shift: Option<&Point>,
        rungs: &mut Rungs,
    ) -> Result<(), Error> {
        let (kernel, [mut zs, mut partners, widest]) = (self.kernel, rungs.top());
        let half = widest.len() / 2;
        let [mut ys, negated] = widest.split_at(half);
        let has_ys = self.contents == Contents::Trace;
        if let Some(shift) = shift {
            self.add(base, shift, zs.reborrow(), has_ys.then(|| ys.reborrow()))?;
        } else {
            zs.copy_from(base[0].cells());
            ys.copy_from(base[1].range(..half));
        }
        partners.copy_from(zs.read());
        kernel.invert_native(partners.reborrow())?;
        if has_ys {
            // The twiddle is `y·z′`, or `z/y`. A partner has its negative.
            if self.inverse {
                kernel.invert_native(ys.reborrow())?;
            }
            let factors = Grid::column(if self.inverse { zs.read() } else { partners.read() });
            let program = kernel.compile_native(2, &mut |t| {
                let twiddle = t[0] * t[1];
                vec![twiddle, -twiddle]
            });
            kernel.run(&program, &[factors], &mut [ys, negated].map(GridMut::column));
        }
        Ok(())
    }

    /// Writes the base plus `shift`, scaled as the base is. Dividing both coordinates by `b_0` leaves
    /// slopes as they are.
    fn add(
        &self,
        base: &[Column; 2],
        shift: &Point,
        mut zs: CellsMut,
        mut ys: Option<CellsMut>,
    ) -> Result<(), Error> {
        let (kernel, scale) = (self.kernel, self.inverse_chain.get(0));
        let (shift_z, shift_y) = (&shift.x * &scale, &shift.y * &scale);
        let (offset, base) =
            (self.curve.a2() * &scale + &shift_z, base.each_ref().map(Grid::column));
        let difference = kernel.compile_native(1, &mut |t| vec![t[0] - &shift_z]);
        kernel.run(&difference, &base[..1], &mut [GridMut::column(zs.reborrow())]);
        kernel.invert_native(zs.reborrow())?;
        let mut outputs: Vec<_> = [zs.reborrow()]
            .into_iter()
            .chain(ys.as_mut().map(CellsMut::reborrow))
            .map(GridMut::column)
            .collect();
        let count = outputs.len();
        let sum = kernel.compile_native(3, &mut |t| {
            let (z, y, slope) = (t[0], t[1], (t[1] - &shift_y) * t[2]);
            let sum_z = slope * slope * &scale - (z + &offset);
            [sum_z, slope * (z - sum_z) - y][..count].to_vec()
        });
        kernel.run(&sum, &base, &mut outputs);
        Ok(())
    }
}
