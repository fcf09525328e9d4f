//! Integers of `N` 64-bit words, lowest first, for the scalar backends.

#[inline(always)]
pub(super) fn add<const N: usize>(mut a: [u64; N], b: [u64; N]) -> ([u64; N], bool) {
    let mut carry = false;
    for i in 0..N {
        #[cfg(target_arch = "x86_64")]
        {
            carry = core::arch::x86_64::_addcarry_u64(carry.into(), a[i], b[i], &mut a[i]) != 0;
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            (a[i], carry) = a[i].carrying_add(b[i], carry);
        }
    }
    (a, carry)
}

#[inline(always)]
pub(super) fn sub<const N: usize>(mut a: [u64; N], b: [u64; N]) -> ([u64; N], bool) {
    let mut borrow = false;
    for i in 0..N {
        #[cfg(target_arch = "x86_64")]
        {
            borrow = core::arch::x86_64::_subborrow_u64(borrow.into(), a[i], b[i], &mut a[i]) != 0;
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            (a[i], borrow) = a[i].borrowing_sub(b[i], borrow);
        }
    }
    (a, borrow)
}

/// `sum + a·b`: the low words and the one above them. Two plain carry chains are shorter than one
/// that alternates between low and high halves.
#[inline(always)]
pub(super) fn mul_add<const N: usize>(sum: [u64; N], a: [u64; N], b: u64) -> ([u64; N], u64) {
    let (mut low, mut high, mut top) = ([0; N], [0; N], 0);
    for i in 0..N {
        high[i] = top;
        (low[i], top) = a[i].carrying_mul(b, 0);
    }
    let (product, carry) = add(low, high);
    let top = top + u64::from(carry);
    let (sum, carry) = add(sum, product);
    (sum, top + u64::from(carry))
}

/// Shifts right by one word, and puts `top` in the highest.
#[inline(always)]
pub(super) fn shift_in<const N: usize>(words: [u64; N], top: u64) -> [u64; N] {
    core::array::from_fn(|i| if i + 1 < N { words[i + 1] } else { top })
}

#[inline(always)]
pub(super) fn select<const N: usize>(choice: bool, yes: [u64; N], no: [u64; N]) -> [u64; N] {
    core::array::from_fn(|i| core::hint::select_unpredictable(choice, yes[i], no[i]))
}
