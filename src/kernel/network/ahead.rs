//! Listing the memory to ask for while a group runs. Strides defeat the hardware's prefetcher.

use core::ops::Range;

use super::port::{Group, Port};
use crate::kernel::arithmetic::Hints;
use crate::memory::CACHE_LINE;

/// More cache lines than this would push the group itself out of the cache.
const MAX_HINTS: usize = 512;

/// The cache lines to ask for during one group.
#[derive(Default)]
pub(super) struct Ahead {
    addresses: Vec<*const u8>,
}

impl Ahead {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.addresses.clear();
    }

    pub fn add_rows(&mut self, port: &Port, group: Group) {
        port.each_cache_line(group, |row, offset| {
            // A row of eight cells of 32 bytes is the common case, and worth a loop of known length.
            let moved = |address: &*const u8| address.wrapping_offset(offset);
            match row {
                [a, b, c, d] => self.addresses.extend_from_slice(&[a, b, c, d].map(moved)),
                [a, b, c, d, e] => self.addresses.extend_from_slice(&[a, b, c, d, e].map(moved)),
                _ => self.addresses.extend(row.iter().map(moved)),
            }
        });
    }

    /// Takes up to this many bytes from the front of the range.
    pub fn add_bytes(&mut self, range: &mut Range<*const u8>, bytes: usize) {
        let count =
            bytes.min(range.end.addr().saturating_sub(range.start.addr())).div_ceil(CACHE_LINE);
        self.add(range.start, CACHE_LINE as isize, count);
        range.start = range.start.wrapping_add(count * CACHE_LINE);
    }

    #[inline(always)]
    fn add(&mut self, first: *const u8, step: isize, count: usize) {
        self.addresses.extend((0..count as isize).map(|index| first.wrapping_offset(index * step)));
    }

    /// The list, to be spread over this many products.
    #[inline(always)]
    pub fn hints(&mut self, products: usize) -> Hints<'_> {
        let Some(&last) = self.addresses.last() else { return Hints::default() };
        self.addresses.push(last);
        self.addresses.truncate(MAX_HINTS);
        let addresses = self.addresses.as_chunks().0;
        Hints { addresses, per_product: addresses.len().div_ceil(products.max(1)) }
    }
}
