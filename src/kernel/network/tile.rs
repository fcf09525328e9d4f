//! Moving one line a lane between a matrix and a tile.
//!
//! Weights are applied on the way, where their arithmetic hides some of the wait for memory.

use super::butterflies::Factors;
use super::plan::Pass;
use crate::field::Layout;
use crate::kernel::arithmetic::{Addresses, Arithmetic, MAX_LANES};
use crate::memory::prefetch;

/// Strides defeat the hardware prefetcher, so rows are requested this far ahead.
const PREFETCH_ROWS: isize = 8;

/// The lines in one tile: each lane's column and first row. Lanes may repeat a line.
pub(in crate::kernel) struct Lines {
    pub pass: Pass,
    pub starts: [(usize, usize); MAX_LANES],
}

struct Cursor {
    addresses: Addresses,
    steps: [isize; MAX_LANES],
    last_byte: isize,
}

impl Cursor {
    /// Valid for half a line from `row`, since a layout changes direction only at its middle.
    #[inline(always)]
    fn new<A: Arithmetic>(layout: &Layout, lines: &Lines, row: usize) -> Self {
        let mut cursor = Self {
            addresses: [core::ptr::null_mut(); MAX_LANES],
            steps: [0; MAX_LANES],
            last_byte: layout.cell_size as isize - 1,
        };
        for (lane, &(column, first)) in lines.starts.iter().enumerate().take(A::LANES) {
            let (address, step) = layout.cell(column, first + row * lines.pass.stride());
            cursor.addresses[lane] = address;
            cursor.steps[lane] = step << lines.pass.log_stride;
        }
        cursor
    }

    #[inline(always)]
    fn advance<A: Arithmetic>(&mut self) {
        // Neighbouring lanes cover each other's ends, but an outer one may reach into another line.
        for lane in [0, A::LANES - 1] {
            let ahead = PREFETCH_ROWS.wrapping_mul(self.steps[lane]).wrapping_add(self.last_byte);
            prefetch(self.addresses[lane].wrapping_offset(ahead));
        }
        for (address, step) in self.addresses.iter_mut().zip(self.steps).take(A::LANES) {
            prefetch(address.wrapping_offset(PREFETCH_ROWS.wrapping_mul(step)));
            *address = address.wrapping_offset(step);
        }
    }
}

/// # Safety
/// The lines must be readable cells of `from`, of `A`'s field type.
pub(in crate::kernel) unsafe fn load<A: Arithmetic>(
    a: &A,
    from: &Layout,
    lines: &Lines,
    tile: &mut Vec<A::Value>,
    weights: Option<impl Factors<A>>,
) {
    let half = lines.pass.rows().div_ceil(2);
    tile.clear();
    a.enter(
        #[inline(always)]
        move || {
            for first in (0..lines.pass.rows()).step_by(half) {
                let mut cursor = Cursor::new::<A>(from, lines, first);
                for _ in 0..half {
                    // SAFETY: the cursor is on the lines.
                    let value = unsafe { a.load(&cursor.addresses) };
                    tile.push(match weights {
                        Some(weights) => a.mul_canonical(value, weights.get(a, tile.len())),
                        None => value,
                    });
                    cursor.advance::<A>();
                }
            }
        },
    );
}

/// # Safety
/// The lines must be writable cells of `to`, of `A`'s field type, that no other thread accesses.
pub(in crate::kernel) unsafe fn store<A: Arithmetic>(
    a: &A,
    to: &Layout,
    lines: &Lines,
    tile: &[A::Value],
    weights: Option<impl Factors<A>>,
) {
    assert_eq!(tile.len(), lines.pass.rows());
    let half = tile.len().div_ceil(2);
    a.enter(
        #[inline(always)]
        move || {
            for (index, values) in tile.chunks_exact(half).enumerate() {
                let mut cursor = Cursor::new::<A>(to, lines, index * half);
                for (row, &value) in (index * half..).zip(values) {
                    let value = match weights {
                        Some(weights) => a.mul(value, weights.get(a, row)),
                        None => value,
                    };
                    // SAFETY: the cursor is on the lines.
                    unsafe { a.store(&cursor.addresses, a.canonical(value)) };
                    cursor.advance::<A>();
                }
            }
        },
    );
}
