//! What the algorithms on a domain need of memory. `tests/memory.rs` holds the figures to the truth.

use super::Level;
use super::tables::{EvenVanishingOnOdd, LeadingMonomial, LevelSplitter};
use crate::Error;
use crate::domain::{Blocks, Pair, PolyDomain};
use crate::memory::ensure_room;

/// A kind of table that an algorithm keeps for every level of a domain.
#[derive(Clone, Copy)]
pub(crate) enum Tables {
    /// The networks from each even moiety to the odd one.
    Upward,
    /// The networks from each odd moiety to the even one.
    Downward,
    /// Each moiety's points, and a power of them.
    Monomials,
    /// EXIT's reducers.
    Splitters,
    /// The vanishing polynomial of each even moiety on the odd one, with the points.
    Vanishing,
}

impl Tables {
    pub const ENTER: &[Self] = &[Self::Upward, Self::Monomials];
    pub const EXIT: &[Self] = &[Self::Upward, Self::Downward, Self::Monomials, Self::Splitters];

    /// The bytes that are still to build. The levels are built in order, so `top` speaks for all.
    fn lacking(self, top: &Level) -> u128 {
        let (kernel, size) = (top.whole.kernel(), top.whole.size());
        let (networks, columns) = (4 * kernel.table_bytes(size), kernel.field().bytes(size));
        let (is_built, bytes) = match self {
            Self::Upward => ((&top.even, &top.odd).table_bytes() == 0, networks),
            Self::Downward => ((&top.odd, &top.even).table_bytes() == 0, networks),
            Self::Monomials => (top.odd.is_cached(LeadingMonomial), 4 * columns),
            Self::Splitters => (top.whole.is_cached(LevelSplitter), 5 * columns),
            Self::Vanishing => (top.whole.is_cached(EvenVanishingOnOdd), 2 * columns),
        };
        if is_built { 0 } else { bytes }
    }
}

impl PolyDomain {
    /// Fails unless there is room for `columns` columns of this size, and for `tables`.
    pub fn ensure_room(&self, columns: usize, tables: &[Tables]) -> Result<(), Error> {
        ensure_room(self.bytes_needed(columns, tables))
    }

    pub(super) fn bytes_needed(&self, columns: usize, tables: &[Tables]) -> u128 {
        let top = self.log_size().checked_sub(1).map(|log_half| Level::new(self, log_half));
        let lacking = top.map_or(0, |top| tables.iter().map(|kind| kind.lacking(&top)).sum());
        self.field().bytes(self.size()) * columns as u128 + lacking
    }
}
