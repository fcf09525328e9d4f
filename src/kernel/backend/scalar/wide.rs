//! Montgomery arithmetic on cells of seven words and more, for any odd modulus.
//!
//! The number of words is known only at run time. A value has room for `N` of them, and the rest
//! are zero. Values are always canonical.

use super::{OneLane, words};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;

struct Wide<const N: usize> {
    modulus: [u64; N],
    negated_inverse: u64,
    words: usize,
}

pub(super) fn arithmetic<const N: usize>(prime: &Prime) -> Box<dyn Arithmetic> {
    assert!(prime.bytes <= 8 * N);
    Box::new(Wide::<N> {
        modulus: prime.words(),
        negated_inverse: prime.negated_inverse(),
        words: prime.bytes / 8,
    })
}

impl<const N: usize> Wide<N> {
    /// Reduces `value + carry·2^(64N)`, which is below `2p`.
    #[inline(always)]
    fn subtract_once(&self, value: [u64; N], carry: bool) -> [u64; N] {
        let (less, borrow) = words::sub(value, self.modulus);
        words::select(borrow & !carry, value, less)
    }
}

impl<const N: usize> OneLane for Wide<N> {
    type Value = [u64; N];

    unsafe fn read(&self, from: *const u8) -> [u64; N] {
        let mut value = [0; N];
        // SAFETY: a cell is `words` words, and the value has room for them.
        unsafe { from.copy_to_nonoverlapping(value.as_mut_ptr().cast(), 8 * self.words) };
        value
    }

    unsafe fn write(&self, to: *mut u8, value: [u64; N]) {
        // SAFETY: as for `read`.
        unsafe { to.copy_from_nonoverlapping(value.as_ptr().cast(), 8 * self.words) }
    }

    #[inline(never)]
    fn sum(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (sum, carry) = words::add(a, b);
        self.subtract_once(sum, carry)
    }

    #[inline(never)]
    fn difference(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (difference, borrow) = words::sub(a, b);
        words::add(difference, words::select(borrow, self.modulus, [0; N])).0
    }

    /// Divides by `2^64` once for each word of a cell.
    #[inline(never)]
    fn product(&self, a: [u64; N], factor: [u64; N]) -> [u64; N] {
        // The running value `sum + overflow·2^(64N)` stays below `2p`.
        let (mut sum, mut overflow) = ([0; N], false);
        for &word in &factor[..self.words] {
            let (low, mut above) = a[0].carrying_mul(word, sum[0]);
            let multiple = low.wrapping_mul(self.negated_inverse);
            let mut carry = multiple.carrying_mul(self.modulus[0], low).1;
            for j in 1..N {
                let low;
                (low, above) = a[j].carrying_mul_add(word, sum[j], above);
                (sum[j - 1], carry) = multiple.carrying_mul_add(self.modulus[j], low, carry);
            }
            (sum[N - 1], overflow) = above.carrying_add(carry, overflow);
        }
        self.subtract_once(sum, overflow)
    }
}
