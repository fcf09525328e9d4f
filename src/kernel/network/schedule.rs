//! The butterflies of one group, and the reductions between them.
//!
//! # Reductions
//! Let `C` be the backend's headroom, and a row's *weight* the number of terms that it sums.
//!
//! - Inverse, a product has weight 1 and a sum twice that of its rows. So after some layers, the
//!   weight in block `b` has doubled once for each trailing zero of `b`. A sum is reduced when it
//!   reaches the highest power of two within `C`. What is left has weight at most `C/2`.
//! - Forward, each layer adds one term to the first row of a pair, and multiplies the second. Over
//!   `k ≤ C/2` layers only one row in `2^k` is never multiplied, and that one is reduced beforehand.
//!   The others enter with at most `C/2 + 1` terms and gain at most `k − 1`. All leave with at most
//!   `k + 1`. Nothing is reduced where the remaining layers fit in the headroom anyway.

use super::plan::Stage;
use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Butterfly, Direction, Factors, Form, Rows, Shape,
};

/// A group's butterflies in the order that they run. It is the same for all groups of a stage.
#[derive(Default)]
pub(super) struct Schedule {
    /// The form and step of the twiddles that the list is for.
    twiddles: Option<(Form, usize)>,
    list: Vec<Butterfly>,
}

impl Schedule {
    /// All but the twiddles must be the same in every call.
    ///
    /// The twiddles' first entry and their step must be such that offsets add up. They do if the
    /// step is a multiple of the lanes, or a power of two above the first entry, or 1 with a first
    /// entry that is a multiple of the group's rows.
    pub fn prepare(
        &mut self,
        shape: &Shape,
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
            let butterfly = |pair| Butterfly::of(shape, pair, distance, row_step, twiddles);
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
    /// Runs on until `left` layers remain.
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
            self.work.later.look_further(count / 4);
        }
    }

    /// Reduces before each layer whose bit is set in `reductions`.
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

    /// `block` is the group's block in the tile plus the number of blocks. That bit stops the count
    /// of trailing zeros at the layers that have run.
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

/// Where a forward stage reduces, as `Layers::forward` takes it. `weight` is that of its rows, and
/// `left` the number of the tile's layers from the stage's first on.
pub(super) fn forward_reductions(headroom: u32, stage: Stage, left: u32, weight: &mut u32) -> u32 {
    let (mut reductions, mut layer) = (0, 0);
    while layer < stage.layers {
        let layers = (headroom / 2).min(stage.layers - layer);
        if *weight + left - layer > headroom {
            (reductions, *weight) = (reductions | 1 << layer, 1);
        }
        (layer, *weight) = (layer + layers, *weight + layers);
    }
    reductions
}

/// The most terms in a row after this many inverse layers.
pub(super) fn inverse_weight(headroom: u32, layers: u32) -> u32 {
    1 << layers.min(headroom.ilog2() - 1)
}
