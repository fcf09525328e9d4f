//! Lists of butterflies, with their addresses worked out once for all groups of a stage.

use super::cells::LaneCells;
use super::factors::{Factors, Form};
use super::rows::Spec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) enum Direction {
    /// `(u, v) → (u + v, (u − v)·t)`
    Inverse,
    /// `(u, v) → (u + t·v, u − t·v)`
    Forward,
}

/// Where a butterfly's rows and factor lie, in bytes from the first row and from the first entry.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Butterfly {
    pub low: u32,
    pub high: u32,
    pub factor: u32,
}

impl Butterfly {
    /// Butterfly number `pair` of the layer that joins rows `d = distance` apart:
    ///
    /// ```text
    /// j = pair mod d,   low = 2·(pair − j) + j,   high = low + d,   twiddle = d + j
    /// ```
    #[inline(always)]
    pub fn of(
        spec: &Spec,
        pair: usize,
        distance: usize,
        row_step: usize,
        twiddles: &Factors,
    ) -> Self {
        let j = pair & (distance - 1);
        let low = (2 * pair - j) * row_step;
        // A tile, and a table's part for it, take a few mebibytes at most.
        Self {
            low: low as u32,
            high: (low + distance * row_step) as u32,
            factor: spec.offset(twiddles.form, (distance + j) * twiddles.step) as u32,
        }
    }
}

/// Consecutive whole layers of one group. A layer has an even number of butterflies, or the list
/// has only that layer, so two neighbours in the list never share a row.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Butterflies<'a> {
    pub direction: Direction,
    /// Each layer in the order of [`Butterfly::of`].
    pub list: &'a [Butterfly],
    /// The butterflies in a layer.
    pub layer_len: usize,
    /// How far apart the first layer's paired rows are. The distance doubles from layer to layer in
    /// a forward network, and halves in an inverse one.
    pub distance: usize,
    pub rows: *mut u8,
    pub form: Form,
    pub factors: *const u8,
    /// How many bytes ahead in their table the twiddles are prefetched, or 0 for not at all.
    pub prefetch_distance: usize,
    /// Cells that will soon be loaded or stored. A backend that runs two layers at a time
    /// prefetches one row of them in each step of four butterflies.
    pub upcoming: LaneCells<'a>,
}

impl Butterflies<'_> {
    /// The addresses for one radix-4 step: four rows `distance` apart, the narrower layer's
    /// twiddle, and the wider layer's two. `narrow` and `wide` are where those layers begin in the
    /// list.
    ///
    /// ```text
    /// narrower layer: (a, b) and (c, d), with one twiddle
    /// wider layer:    (a, c) and (b, d), with one each
    /// ```
    ///
    /// # Safety
    /// The list must hold both layers, and the step be less than half a layer's length. `distance`
    /// must be the narrower layer's, so that twice it divides that length.
    #[inline(always)]
    pub unsafe fn quad(
        &self,
        step: usize,
        distance: usize,
        [narrow, wide]: [usize; 2],
    ) -> ([*mut u8; 4], *const u8, [*const u8; 2]) {
        let pair = 2 * step - (step & (distance - 1));
        // SAFETY: a layer is whole blocks of `2·distance` pairs, so both pairs lie within it.
        unsafe {
            let ([a, b], [c, d], factors) = self.addresses([wide + pair, wide + pair + distance]);
            ([a, b, c, d], self.addresses([narrow + pair; 2]).2[0], factors)
        }
    }

    /// The low rows, high rows and factors of two butterflies.
    ///
    /// # Safety
    /// Both must be in the list.
    #[inline(always)]
    pub unsafe fn addresses(
        &self,
        [a, b]: [usize; 2],
    ) -> ([*mut u8; 2], [*mut u8; 2], [*const u8; 2]) {
        // SAFETY: the caller's contract.
        let (a, b) = unsafe { (*self.list.get_unchecked(a), *self.list.get_unchecked(b)) };
        let row = |offset: u32| self.rows.wrapping_add(offset as usize);
        let factor = |offset: u32| self.factors.wrapping_add(offset as usize);
        ([row(a.low), row(b.low)], [row(a.high), row(b.high)], [factor(a.factor), factor(b.factor)])
    }
}
