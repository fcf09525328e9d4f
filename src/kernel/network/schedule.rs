//! The butterflies of one group, and the reductions between them.
//!
//! # Reductions
//! A row's magnitude must never pass the backend's headroom `C`. A product has magnitude 1, and a
//! sum that of both its rows together.
//!
//! **Inverse**, `(u, v) → (u + v, (u − v)·t)`. A layer splits each block of rows into a block of
//! sums, whose magnitude has doubled, and a block of products. So the magnitude in block `b` has
//! doubled once for each trailing zero of `b`:
//!
//! ```text
//! start           1
//! 1 layer     2       1
//! 2 layers  4   1   2   1
//! 3 layers 8 1 2 1 4 1 2 1
//! ```
//!
//! A block is reduced when it reaches the highest power of two within `C`. So none is left with
//! more than `C/2`.
//!
//! **Forward**, `(u, v) → (u + t·v, u − t·v)`. Both results have the magnitude of `u` plus 1,
//! whatever that of `v` was. Over `k ≤ C/2` layers, only one row in `2^k` is a `u` every time, and
//! that one is reduced beforehand. The others enter with at most `C/2 + 1`, and gain at most
//! `k − 1` before they are multiplied. All leave with at most `k + 1`. Nothing is reduced where the
//! remaining layers fit in the headroom anyway.

use super::plan::Stage;
use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Butterfly, Direction, Factors, Form, Rows, Spec,
};

/// A group's butterflies in the order that they run. It is the same for all groups of a stage.
#[derive(Default)]
pub(super) struct Schedule {
    /// The form and step of the twiddles that the list is for.
    twiddles: Option<(Form, usize)>,
    list: Vec<Butterfly>,
}

impl Schedule {
    /// Makes the list, unless it is already made for such twiddles. The other arguments must be the
    /// same in every call.
    ///
    /// The list serves every phase, because it holds each twiddle's offset from the group's first
    /// entry. That needs
    ///
    /// ```text
    /// offset(first + i·step) = offset(first) + offset(i·step)
    /// ```
    ///
    /// In the shared forms this fails if the two entries' indices modulo the lanes sum to the lanes
    /// or more. They do not if the
    /// step is a multiple of the lanes, or a power of two above `first`, or 1 with `first` a
    /// multiple of the group's rows.
    pub fn prepare(
        &mut self,
        spec: &Spec,
        direction: Direction,
        stage: Stage,
        row_step: usize,
        twiddles: &Factors,
    ) {
        let key = Some((twiddles.form, twiddles.step));
        if core::mem::replace(&mut self.twiddles, key) == key {
            return;
        }
        self.list.clear();
        self.list.reserve(stage.rows() / 2 * stage.layers as usize);
        for step in 0..stage.layers {
            let distance =
                1 << if direction == Direction::Forward { step } else { stage.layers - 1 - step };
            let butterfly = |pair| Butterfly::of(spec, pair, distance, row_step, twiddles);
            self.list.extend((0..stage.rows() / 2).map(butterfly));
        }
    }

    pub fn list(&self) -> &[Butterfly] {
        &self.list
    }
}

/// The layers of one group that are still to run.
pub(super) struct Layers<'a> {
    pub arithmetic: &'a dyn Arithmetic,
    pub work: Butterflies<'a>,
    pub rows: Rows,
    pub stage: Stage,
}

impl Layers<'_> {
    /// Runs layers until only `left` remain.
    ///
    /// # Safety
    /// The work must be the schedule of these rows, a group of the stage, with its twiddles.
    #[inline(always)]
    unsafe fn run_until(&mut self, left: u32) {
        let count = self.work.list.len() - left as usize * self.stage.rows() / 2;
        if count > 0 {
            let (list, rest) = self.work.list.split_at(count);
            let remaining = (self.work.list.len() >> (self.stage.layers - 1)) as u32;
            self.work.distance = 1
                << match self.work.direction {
                    Direction::Forward => self.stage.layers - remaining,
                    Direction::Inverse => remaining - 1,
                };
            self.work.list = list;
            // SAFETY: the caller's contract.
            unsafe { self.arithmetic.butterflies(&self.work) };
            self.work.list = rest;
            self.work.upcoming.advance_prefetch(count / 4);
        }
    }

    /// Runs all layers. Before each layer whose bit is set in `reductions`, it reduces the rows
    /// that the next `headroom/2` layers never multiply: those whose index has zeros in all these
    /// layers' bits.
    ///
    /// # Safety
    /// As for `run_until`.
    #[inline(always)]
    pub unsafe fn forward(&mut self, headroom: u32, mut reductions: u32) {
        let (a, rows, stage) = (self.arithmetic, self.rows, self.stage);
        // SAFETY: the caller's contract.
        unsafe {
            while reductions != 0 {
                let layer = reductions.trailing_zeros();
                let end = (layer + headroom / 2).min(stage.layers);
                self.run_until(stage.layers - layer);
                if layer == 0 {
                    a.reduce(rows.every(1 << end), stage.rows() >> end);
                } else {
                    (0..stage.rows() >> end)
                        .for_each(|block| a.reduce(rows.skip(block << end), 1 << layer));
                }
                reductions &= reductions - 1;
            }
            self.run_until(0);
        }
    }

    /// Runs all layers, and reduces each block of sums that reaches the limit.
    ///
    /// `block` is the number of the group's block in the tile, with a leading 1 above its bits.
    /// That bit keeps block 0 from having more trailing zeros than layers have run.
    ///
    /// # Safety
    /// As for `run_until`.
    #[inline(always)]
    pub unsafe fn inverse(&mut self, headroom: u32, block: usize) {
        let (period, layers) = (headroom.ilog2(), self.stage.layers);
        // SAFETY: the caller's contract.
        unsafe {
            for done in 0..layers {
                let (layer, mut index) = (layers - 1 - done, 0);
                while index < 1 << done {
                    let doublings = (block << done | index).trailing_zeros() + 1;
                    if doublings >= period && doublings.is_multiple_of(period) {
                        self.run_until(layer);
                        self.arithmetic.reduce(self.rows.skip(index << (layer + 1)), 1 << layer);
                    }
                    index += 1 << (period - 1);
                }
            }
            self.run_until(0);
        }
    }
}

/// The layers before which a forward stage must reduce, as the bits that `Layers::forward` takes.
/// `left` counts the tile's layers from the stage's first on. `magnitude` is the rows' largest, and
/// is updated to that after the stage.
pub(super) fn forward_reductions(
    headroom: u32,
    stage: Stage,
    left: u32,
    magnitude: &mut u32,
) -> u32 {
    let (mut reductions, mut layer) = (0, 0);
    while layer < stage.layers {
        let layers = (headroom / 2).min(stage.layers - layer);
        if *magnitude + left - layer > headroom {
            (reductions, *magnitude) = (reductions | 1 << layer, 1);
        }
        (layer, *magnitude) = (layer + layers, *magnitude + layers);
    }
    reductions
}

/// The largest magnitude of a row after this many inverse layers.
pub(super) fn inverse_magnitude(headroom: u32, layers: u32) -> u32 {
    1 << layers.min(headroom.ilog2() - 1)
}
