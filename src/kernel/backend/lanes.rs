//! What the vector backends need of an instruction set, and the limb handling they share.
//!
//! An element is `L` limbs of nominally `LIMB_BITS` bits, each a signed 64-bit integer in its own
//! vector. The spare bits let sums and differences skip their carries. Limbs are *carried* when all
//! but the top one lie in `[0, 2^LIMB_BITS)`.

use num_bigint::BigUint;

use crate::kernel::arithmetic::Addresses;

/// Repeats the body for each index below `$count`, at most 9. The optimiser would leave the larger
/// loops rolled, and their limbs in memory.
macro_rules! unroll {
    ($i:ident < $count:expr => $body:expr) => {
        unroll!(@each $i, $count, $body, 0 1 2 3 4 5 6 7 8)
    };
    (@each $i:ident, $count:expr, $body:expr, $($index:literal)*) => {
        $(if const { $index < $count } {
            let $i: usize = core::convert::identity($index);
            $body;
        })*
    };
}

/// A vector of 64-bit lanes.
///
/// The methods are safe to call because an implementing type is only named by the dispatcher, after
/// it has detected the instructions.
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    /// One carried limb a lane, in as few bytes as is convenient.
    type Packed: Copy + Send + Sync + 'static;

    const COUNT: usize;
    const LIMB_BITS: u32;
    /// Whether a product is split at `LIMB_BITS`. If not, `mul_low` adds the whole product of
    /// its operands' low 32 bits.
    const SPLITS_PRODUCTS: bool;

    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: u64) -> Self;
    fn pack(self) -> Self::Packed;
    fn unpack(packed: &Self::Packed) -> Self;
    fn lane(packed: &Self::Packed, index: usize) -> u64;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    fn shr_signed(self, bits: u32) -> Self;
    fn any_negative(self) -> bool;

    /// Adds the low part of the product of the low `LIMB_BITS` bits of `a` and `b`.
    fn mul_low(self, a: Self, b: Self) -> Self;
    /// Adds the high part.
    fn mul_high(self, a: Self, b: Self) -> Self;
    /// The signed product. Without `SPLITS_PRODUCTS`, both operands fit 32 bits.
    fn mul_signed(self, other: Self) -> Self;

    /// Word `i` of every lane's element.
    ///
    /// # Safety
    /// Each lane's address must be readable for `BYTES` bytes.
    unsafe fn gather<const BYTES: usize, const N: usize>(from: &Addresses) -> [Self; N];

    /// # Safety
    /// Each lane's address must be writable for `BYTES` bytes.
    unsafe fn scatter<const BYTES: usize, const N: usize>(to: &Addresses, words: [Self; N]);

    #[inline(always)]
    fn low_bits(self, bits: u32) -> Self {
        self.and(Self::splat((1 << bits) - 1))
    }

    /// Runs a large `#[inline(always)]` closure. A debug build keeps one copy of it, where inlining
    /// would take minutes to compile and, unoptimised, overflow a thread's stack.
    #[inline(always)]
    fn inline_in_release<R>(work: impl FnOnce() -> R) -> R {
        if cfg!(debug_assertions) { Self::enter(work) } else { work() }
    }

    /// The low limb, as far as the multiplier needs it isolated.
    #[inline(always)]
    fn operand(self) -> Self {
        if Self::SPLITS_PRODUCTS { self } else { self.low_bits(Self::LIMB_BITS) }
    }
}

/// The carried limbs of `value`.
pub(super) fn limbs_of<V: Lanes, const L: usize>(value: &BigUint) -> [u64; L] {
    core::array::from_fn(|i| {
        let shifted = value >> (i * V::LIMB_BITS as usize);
        shifted.iter_u64_digits().next().unwrap_or(0) & ((1 << V::LIMB_BITS) - 1)
    })
}

#[inline(always)]
pub(super) fn splat<V: Lanes, const L: usize>(limbs: &[u64; L]) -> [V; L] {
    let mut result = [V::splat(0); L];
    unroll!(i < L => result[i] = V::splat(limbs[i]));
    result
}

#[inline(always)]
pub(super) fn add<V: Lanes, const L: usize>(mut a: [V; L], b: [V; L]) -> [V; L] {
    unroll!(i < L => a[i] = a[i].add(b[i]));
    a
}

#[inline(always)]
pub(super) fn sub<V: Lanes, const L: usize>(mut a: [V; L], b: [V; L]) -> [V; L] {
    unroll!(i < L => a[i] = a[i].sub(b[i]));
    a
}

#[inline(always)]
pub(super) fn carry<V: Lanes, const L: usize>(mut a: [V; L]) -> [V; L] {
    unroll!(i < L - 1 => {
        a[i + 1] = a[i + 1].add(a[i].shr_signed(V::LIMB_BITS));
        a[i] = a[i].low_bits(V::LIMB_BITS);
    });
    a
}

/// Makes a carried value in `[−p, 2p)` canonical. The top limb nearly always shows that it is
/// already.
#[inline(always)]
pub(super) fn canonical<V: Lanes, const L: usize>(a: [V; L], modulus: &[u64; L]) -> [V; L] {
    let room = V::splat(modulus[L - 1].wrapping_sub(1)).sub(a[L - 1]);
    if !room.or(a[L - 1]).any_negative() {
        return a;
    }
    let modulus = splat(modulus);
    add_if_negative(carry(sub(add_if_negative(a, modulus), modulus)), modulus)
}

#[inline(always)]
fn add_if_negative<V: Lanes, const L: usize>(mut a: [V; L], addend: [V; L]) -> [V; L] {
    let negative = a[L - 1].shr_signed(63);
    unroll!(i < L => a[i] = a[i].add(addend[i].and(negative)));
    carry(a)
}

/// The columns of the schoolbook product. Each is a sum of at most `2L` parts.
#[inline(always)]
pub(super) fn product<V: Lanes, const L: usize>(a: [V; L], b: [V; L]) -> [[V; L]; 2] {
    let mut columns = [[V::splat(0); L]; 2];
    unroll!(i < L => add_row(&mut columns, i, a[i], b));
    columns
}

/// Adds `a·b`, shifted up by `shift` limbs.
#[inline(always)]
pub(super) fn add_row<V: Lanes, const L: usize>(
    columns: &mut [[V; L]; 2],
    shift: usize,
    a: V,
    b: [V; L],
) {
    let columns = &mut columns.as_flattened_mut()[shift..];
    unroll!(j < L => columns[j] = columns[j].mul_low(a, b[j]));
    unroll!(j < L => columns[j + 1] = columns[j + 1].mul_high(a, b[j]));
}

/// Cuts carried digits of `from` bits into digits of `to` bits, the top one taking all the rest.
#[inline(always)]
fn regroup<V: Lanes, const FROM: usize, const TO: usize>(
    digits: [V; FROM],
    from: u32,
    to: u32,
) -> [V; TO] {
    let mut result = [V::splat(0); TO];
    unroll!(i < TO => {
        let start = i as u32 * to;
        unroll!(j < FROM => {
            let position = j as u32 * from;
            if position <= start && start < position + from {
                result[i] = result[i].or(digits[j].shr(start - position));
            } else if start < position && position < start + to {
                result[i] = result[i].or(digits[j].shl(position - start));
            }
        });
        if to < 64 && i + 1 < TO {
            result[i] = result[i].low_bits(to);
        }
    });
    result
}

/// # Safety
/// As for [`Lanes::gather`].
#[inline(always)]
pub(super) unsafe fn load<V: Lanes, const BYTES: usize, const N: usize, const L: usize>(
    from: &Addresses,
) -> [V; L] {
    // SAFETY: the caller's contract.
    regroup(unsafe { V::gather::<BYTES, N>(from) }, 64, V::LIMB_BITS)
}

/// # Safety
/// As for [`Lanes::scatter`].
#[inline(always)]
pub(super) unsafe fn store<V: Lanes, const BYTES: usize, const N: usize, const L: usize>(
    to: &Addresses,
    canonical: [V; L],
) {
    // SAFETY: the caller's contract.
    unsafe { V::scatter::<BYTES, N>(to, regroup(canonical, V::LIMB_BITS, 64)) }
}

/// The part of `Arithmetic` that does not depend on how a backend reduces.
macro_rules! limb_arithmetic {
    ($lanes:ty, $bytes:tt, $words:tt, $limbs:tt) => {
        type Value = [$lanes; $limbs];
        type Packed = [<$lanes as Lanes>::Packed; $limbs];

        const LANES: usize = <$lanes>::COUNT;

        #[inline(always)]
        fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
            <$lanes>::enter(work)
        }

        #[inline(always)]
        unsafe fn load(&self, from: &Addresses) -> Self::Value {
            // SAFETY: the field type is a plain integer of this many bytes.
            unsafe { lanes::load::<$lanes, $bytes, $words, $limbs>(from) }
        }

        #[inline(always)]
        unsafe fn store(&self, to: &Addresses, value: Self::Value) {
            // SAFETY: as for `load`.
            unsafe { lanes::store::<$lanes, $bytes, $words, $limbs>(to, value) }
        }

        #[inline(always)]
        fn pack(&self, value: Self::Value) -> Self::Packed {
            let mut packed = [value[0].pack(); $limbs];
            unroll!(i < $limbs => packed[i] = value[i].pack());
            packed
        }

        #[inline(always)]
        fn unpack(&self, packed: &Self::Packed) -> Self::Value {
            let mut value = [<$lanes>::splat(0); $limbs];
            unroll!(i < $limbs => value[i] = <$lanes>::unpack(&packed[i]));
            value
        }

        #[inline(always)]
        fn broadcast(&self, packed: &Self::Packed, lane: usize) -> Self::Value {
            let mut value = [<$lanes>::splat(0); $limbs];
            unroll!(i < $limbs => value[i] = <$lanes>::splat(<$lanes>::lane(&packed[i], lane)));
            value
        }

        #[inline(always)]
        fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value {
            lanes::add(a, b)
        }

        #[inline(always)]
        fn sub(&self, a: Self::Value, b: Self::Value) -> Self::Value {
            lanes::sub(a, b)
        }

        #[inline(always)]
        fn canonical(&self, a: Self::Value) -> Self::Value {
            lanes::canonical(self.reduce(a), &self.modulus)
        }
    };
}
