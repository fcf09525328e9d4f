//! Lanes for limbs of under 32 bits, for machines whose widest product has 64.

use super::lanes::{Addresses, Bits};

/// Signed words of 32 bits. The operations of [`Bits`] act on those, and shift by less than 32.
/// No sum or difference of them may overflow.
///
/// A type may keep its limbs in wider words. So `splat` is given a sign-extended limb, `shr` no
/// negative one but a word of a cell, and `shl` may keep the bits that it shifts out.
#[cfg_attr(target_arch = "x86_64", allow(dead_code, reason = "x86 has wider multipliers"))]
pub trait LimbLanes: Bits {
    /// A word of 64 bits for each lane, in the lanes' order. Its sums wrap.
    type Columns: Bits;

    /// The whole signed product.
    fn times(self, other: Self) -> Self::Columns;

    /// The low word of the product.
    fn low_product(self, other: Self) -> Self;

    fn low_words(columns: Self::Columns) -> Self;

    fn any_negative(self) -> bool;

    /// Four words of each lane's cell, from `offset` bytes after its address.
    ///
    /// # Safety
    /// Those words must be readable.
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4];

    /// # Safety
    /// The words that [`read_four`](Self::read_four) names must be writable.
    unsafe fn write_four(cells: &Addresses, offset: isize, words: [Self; 4]);
}
