//! The moves themselves, for each size of cell and of word.

use core::marker::PhantomData;

use super::{Moves, Strand};
use crate::field::Layout;
use crate::kernel::word::tile::{MAX_WORDS, Row, Tiles};
use crate::memory::prefetch;

/// Strides defeat the hardware prefetcher, so about this many cache lines are prefetched ahead.
const PREFETCHED_LINES: usize = 32;

/// More rows than this would crowd one set of the cache, at a stride of a power of two.
const MAX_ROWS_AHEAD: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel::word) enum Way {
    Load,
    Store,
}

/// Loads or stores, between one size of cell and one size of word.
///
/// # Safety
/// The cells must be readable for a load, and for a store writable and no other thread's. The tiles
/// must be valid for both, and not borrowed.
pub(in crate::kernel::word) trait Mover: Send + Sync {
    /// Moves so many rows of each strand. A store leaves the tiles' words in any order.
    unsafe fn moves(&self, moves: &Moves, rows: usize, tiles: &dyn Tiles);

    /// Moves `count` cells from number `first` on, counting column by column, and as many words.
    /// A layout of one column stands for that column repeated.
    unsafe fn run(&self, layout: &Layout, first: usize, count: usize, tile_rows: &mut [Row]);
}

trait Word: Copy + Into<u64> + Send + Sync + 'static {
    /// Values are below the modulus, so nothing is lost.
    fn narrowed(value: u64) -> Self;
}

impl Word for u32 {
    #[inline(always)]
    fn narrowed(value: u64) -> Self {
        value as Self
    }
}

impl Word for u64 {
    #[inline(always)]
    fn narrowed(value: u64) -> Self {
        value
    }
}

struct Between<C, W, const STORES: bool>(PhantomData<(C, W)>);

/// The movers for each [`Way`].
pub(in crate::kernel::word) fn movers(cell_size: usize, lanes: usize) -> [&'static dyn Mover; 2] {
    fn both<C: Word, W: Word>() -> [&'static dyn Mover; 2] {
        [&Between::<C, W, false>(PhantomData), &Between::<C, W, true>(PhantomData)]
    }
    match (cell_size, lanes) {
        (4, MAX_WORDS) => both::<u32, u32>(),
        (4, _) => both::<u32, u64>(),
        (_, MAX_WORDS) => both::<u64, u32>(),
        _ => both::<u64, u64>(),
    }
}

impl<C: Word, W: Word, const STORES: bool> Between<C, W, STORES> {
    const LANES: usize = size_of::<Row>() / size_of::<W>();

    /// # Safety
    /// As for [`Mover`].
    #[inline(always)]
    unsafe fn one(cell: *mut u8, word: *mut W) {
        // SAFETY: the caller's contract.
        unsafe {
            if STORES {
                cell.cast::<C>().write_unaligned(C::narrowed(word.read().into()));
            } else {
                word.write(W::narrowed(cell.cast::<C>().read_unaligned().into()));
            }
        }
    }

    /// # Safety
    /// As for [`Mover`], for `count` adjacent cells and words.
    #[inline(always)]
    unsafe fn adjacent(cells: *mut u8, words: *mut W, count: usize) {
        // SAFETY: the caller's contract.
        unsafe {
            if size_of::<C>() != size_of::<W>() {
                (0..count).for_each(|i| Self::one(cells.add(i * size_of::<C>()), words.add(i)));
            } else if STORES {
                cells.copy_from_nonoverlapping(words.cast(), count * size_of::<W>());
            } else {
                cells.copy_to_nonoverlapping(words.cast(), count * size_of::<W>());
            }
        }
    }

    /// # Safety
    /// As for [`Mover`].
    #[inline(always)]
    unsafe fn row(moves: &Moves, row: usize, ahead: isize) {
        for strand in &moves.packed {
            let cells = strand.starts[0].wrapping_offset(row as isize * strand.steps[0]);
            let later = cells.wrapping_offset(ahead.wrapping_mul(strand.steps[0]));
            for offset in (0..Self::LANES * size_of::<C>()).step_by(size_of::<Row>()) {
                prefetch(later.wrapping_add(offset));
            }
            prefetch(later.wrapping_add(strand.lanes * size_of::<C>() - 1));
            // SAFETY: the caller's contract. A constant count compiles to a few vector moves.
            unsafe {
                match strand.lanes == Self::LANES {
                    true => Self::adjacent(cells, strand.tile.add(row).cast(), Self::LANES),
                    false => Self::adjacent(cells, strand.tile.add(row).cast(), strand.lanes),
                }
            }
        }
        for strand in &moves.across {
            let words = strand.tile.wrapping_add(row).cast::<W>();
            for (lane, (start, &step)) in
                strand.starts[..strand.lanes].iter().zip(&strand.steps).enumerate()
            {
                let cell = start.wrapping_offset(row as isize * step);
                if ahead > 0 {
                    prefetch(cell.wrapping_offset(ahead.wrapping_mul(step)));
                }
                // SAFETY: the caller's contract.
                unsafe { Self::one(cell, words.add(lane)) };
            }
        }
    }

    /// Moves `LANES` rows, from `first` on, of a braid of `N` strands. One lane's `N` contiguous
    /// cells, from `LANES/N` rows, fill one row of a square. The square's transpose is then rows of
    /// the tiles.
    ///
    /// # Safety
    /// As for [`Mover`].
    unsafe fn braid<const N: usize>(strands: &[Strand], first: usize, tiles: &dyn Tiles) {
        let (mut square, lead) = ([Row::default(); MAX_WORDS], &strands[0]);
        for first in (first..first + Self::LANES).step_by((Self::LANES / N).max(1)) {
            let tile_row = |index: usize| strands[index % N].tile.wrapping_add(first + index / N);
            // SAFETY: the caller's contract.
            unsafe {
                if STORES {
                    (0..Self::LANES).for_each(|index| square[index] = *tile_row(index));
                    tiles.transpose(&mut square);
                }
                for ((words, start), &step) in
                    square.iter_mut().zip(&lead.starts[..lead.lanes]).zip(&lead.steps)
                {
                    let (words, mut cells) =
                        ((&raw mut *words).cast::<W>(), start.offset(first as isize * step));
                    for row in 0..Self::LANES / N {
                        prefetch(cells.wrapping_offset(step.wrapping_mul(MAX_ROWS_AHEAD as isize)));
                        Self::adjacent(cells, words.add(row * N), N);
                        cells = cells.wrapping_offset(step);
                    }
                }
                if !STORES {
                    tiles.transpose(&mut square);
                    (0..Self::LANES).for_each(|index| *tile_row(index) = square[index]);
                }
            }
        }
    }

    /// Moves `LANES` rows, from `first` on, of the strands that are not moved row by row.
    ///
    /// # Safety
    /// As for [`Mover`].
    #[inline(always)]
    unsafe fn square(moves: &Moves, first: usize, tiles: &dyn Tiles) {
        for strand in &moves.transposed {
            // The next strand most often follows this one in memory.
            let gap = strand.starts[1].addr().wrapping_sub(strand.starts[0].addr());
            // SAFETY: the caller's contract.
            unsafe {
                let tile_rows = strand.tile.add(first);
                if STORES {
                    tiles.transpose(core::slice::from_raw_parts_mut(tile_rows, Self::LANES));
                }
                for (lane, start) in strand.starts[..strand.lanes].iter().enumerate() {
                    let cells = start.add(first * size_of::<C>());
                    prefetch(cells.wrapping_add(gap.wrapping_mul(Self::LANES)));
                    Self::adjacent(cells, tile_rows.add(lane).cast(), Self::LANES);
                }
                if !STORES {
                    tiles.transpose(core::slice::from_raw_parts_mut(tile_rows, Self::LANES));
                }
            }
        }
        let mut strands = &moves.braided[..];
        for &len in &moves.braids {
            // SAFETY: the caller's contract.
            unsafe {
                match len {
                    2 => Self::braid::<2>(strands, first, tiles),
                    4 => Self::braid::<4>(strands, first, tiles),
                    16 if Self::LANES == 16 => Self::braid::<16>(strands, first, tiles),
                    _ => Self::braid::<8>(strands, first, tiles),
                }
            }
            strands = &strands[len..];
        }
        for strand in &moves.along {
            for (lane, (start, &step)) in
                strand.starts[..strand.lanes].iter().zip(&strand.steps).enumerate()
            {
                let mut cell = start.wrapping_offset(first as isize * step);
                let words = strand.tile.wrapping_add(first).cast::<W>().wrapping_add(lane);
                for row in 0..Self::LANES {
                    prefetch(cell.wrapping_offset(step.wrapping_mul(Self::LANES as isize)));
                    // SAFETY: the caller's contract.
                    unsafe { Self::one(cell, words.add(row * Self::LANES)) };
                    cell = cell.wrapping_offset(step);
                }
            }
        }
    }
}

impl<C: Word, W: Word, const STORES: bool> Mover for Between<C, W, STORES> {
    unsafe fn moves(&self, moves: &Moves, rows: usize, tiles: &dyn Tiles) {
        let by_rows = moves.packed.len() + moves.across.len();
        if let Some(ahead) = PREFETCHED_LINES.checked_div(by_rows) {
            let ahead =
                if rows < Self::LANES { 0 } else { ahead.clamp(2, MAX_ROWS_AHEAD) as isize };
            // SAFETY: the caller's contract.
            (0..rows).for_each(|row| unsafe { Self::row(moves, row, ahead) });
        }
        for first in (0..rows).step_by(Self::LANES) {
            // SAFETY: the caller's contract. Only long strands are moved this way.
            unsafe { Self::square(moves, first, tiles) };
        }
    }

    unsafe fn run(&self, layout: &Layout, first: usize, count: usize, tile_rows: &mut [Row]) {
        assert!(count <= tile_rows.len() * Self::LANES);
        let (mut column, mut row) = (first / layout.rows, first % layout.rows);
        let (mut words, mut left) = (tile_rows.as_mut_ptr().cast::<W>(), count);
        while left > 0 {
            let (start, step) = layout.cell(column.min(layout.columns - 1), row);
            let len = left.min(layout.run_end(row) - row);
            // SAFETY: the caller's contract, for the cells of one evenly spaced run.
            unsafe {
                if step == size_of::<C>() as isize && len >= Self::LANES {
                    Self::adjacent(start, words, len);
                } else {
                    (0..len).for_each(|i| Self::one(start.offset(i as isize * step), words.add(i)));
                }
                words = words.add(len);
            }
            (left, row) = (left - len, row + len);
            if row == layout.rows {
                (column, row) = (column + 1, 0);
            }
        }
    }
}
