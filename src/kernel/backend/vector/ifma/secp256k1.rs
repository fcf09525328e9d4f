//! Arithmetic modulo `p = 2^256 − FOLD` on five 52-bit limbs.
//!
//! Since `2^256 ≡ FOLD`, whatever lies above bit 256 folds back in one step, so only the limbs need
//! bounds. A reduced number's limbs are sums of at most 12 parts, below `2^56`. An operand has
//! magnitude at most 32, so its limbs are within `±2^61`.

use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::{FOLD, Prime};
use crate::kernel::backend::vector::limbs::{self, Fixed, inlined, limbs_of};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::backend::vector::rows::Vector;
use crate::kernel::simd::{Gather, Ifma, Lanes, Pair};

/// The bits of the top limb that lie below `2^256`.
const TOP_BITS: u32 = 48;

struct Secp256k1 {
    modulus: Vec<u64>,
}

pub(super) fn arithmetic<V: Gather + Ifma>(prime: &Prime) -> Box<dyn Arithmetic> {
    assert!(prime.is_secp256k1());
    let modulus = limbs_of(&prime.value, 52, 5);
    Box::new(Vector::<V, _, _>::new(Fixed, Secp256k1 { modulus }))
}

/// Subtracts a multiple of `p` that leaves `keep` above bit 48 of the top limb. The result is within
/// `2^218` of `[keep·2^256, (keep + 1)·2^256)`.
#[inline(always)]
fn fold_top<V: Ifma>(a: &[V], keep: u64) -> [V; 5] {
    let excess = a[4].shr_signed(TOP_BITS).sub(V::splat(keep));
    let top = a[4].low_bits(TOP_BITS).or(V::splat(keep << TOP_BITS));
    [a[0].add(excess.mul_signed(V::splat(FOLD))), a[1], a[2], a[3], top]
}

/// Carries without masking: the multiplier ignores the bits above 52.
#[inline(always)]
fn carry_unmasked<V: Ifma>(mut a: [V; 5]) -> [V; 5] {
    for i in 0..4 {
        a[i + 1] = a[i + 1].add(a[i].shr_signed(52));
    }
    a
}

/// Makes an operand positive and below `2^258`, by keeping one `2^256`, and carries it.
#[inline(always)]
fn digits<V: Ifma>(operand: &[V]) -> [V; 5] {
    carry_unmasked(fold_top(operand, 1))
}

/// Adds `x·y` to the first six columns.
#[inline(always)]
fn add_row<V: Ifma>(columns: &mut [V], x: V, y: [V; 5]) {
    for j in 0..5 {
        columns[j] = columns[j].madd_low(x, y[j]);
    }
    for j in 0..5 {
        columns[j + 1] = columns[j + 1].madd_high(x, y[j]);
    }
}

/// `add_row`, and then a barrier on each column. It is written without a loop, because the compiler
/// would not unroll one that has barriers in it.
#[inline(always)]
fn add_row_with_barrier<V: Ifma>(c: &mut [Pair<V>], x: Pair<V>, y: [Pair<V>; 5]) {
    add_row(c, x, y);
    (c[0], c[1], c[2], c[3], c[4]) =
        (c[0].barrier(), c[1].barrier(), c[2].barrier(), c[3].barrier(), c[4].barrier());
}

/// Folds the sixth column, which must be below `2^52`. Its place value is `2^260 ≡ 16·FOLD`.
#[inline(always)]
fn fold_spill<V: Ifma>([a, b, c, d, e, spill]: [V; 6]) -> [V; 5] {
    let fold = V::splat(FOLD << 4);
    [a.madd_low(spill, fold), b.madd_high(spill, fold), c, d, e]
}

/// The high half of a product folds as a sixth column does. Its top limb is below `2^49`, so what it
/// spills in turn is below `2^34`.
#[inline(always)]
fn fold_half<V: Ifma>(c: [V; 10]) -> [V; 5] {
    let mut low = [c[0], c[1], c[2], c[3], c[4], V::splat(0)];
    add_row(&mut low, V::splat(FOLD << 4), carry_unmasked([c[5], c[6], c[7], c[8], c[9]]));
    fold_spill(low)
}

impl<V: Gather + Ifma> Modulus<V, Fixed<4, 5>> for Secp256k1 {
    type Bundle = Pair<V>;

    const BITS: u32 = 52;
    const MIN_USES: usize = 16;
    const SQUARES: bool = true;

    fn headroom(&self) -> u32 {
        32
    }

    #[inline(always)]
    fn mul(&self, operand: &[Pair<V>], factor: &[Pair<V>], product: &mut [Pair<V>]) {
        let (x, y) = (digits(operand), [factor[0], factor[1], factor[2], factor[3], factor[4]]);
        let mut c = [Pair::splat(0); 10];
        let mut row = inlined!(|i: usize| add_row_with_barrier(&mut c[i..], x[i], y));
        let _ = [row(0), row(1), row(2), row(3), row(4)];
        product.copy_from_slice(&fold_half(c));
    }

    /// The products of two different digits are summed once, and doubled.
    #[inline(always)]
    fn square(&self, reduced: &[Pair<V>], product: &mut [Pair<V>]) {
        let (x, mut c) = (digits(reduced), [Pair::splat(0); 10]);
        for i in 0..4 {
            for j in i + 1..5 {
                c[i + j] = c[i + j].madd_low(x[i], x[j]);
                c[i + j + 1] = c[i + j + 1].madd_high(x[i], x[j]);
            }
        }
        for i in 0..5 {
            c[2 * i] = c[2 * i].add(c[2 * i]).madd_low(x[i], x[i]);
            c[2 * i + 1] = c[2 * i + 1].add(c[2 * i + 1]).madd_high(x[i], x[i]);
        }
        product.copy_from_slice(&fold_half(c));
    }

    #[inline(always)]
    fn mul_by_multiples(
        &self,
        operand: &[Pair<V>],
        multiple: impl Fn(usize, usize) -> Pair<V>,
        product: &mut [Pair<V>],
    ) {
        let mut columns = [Pair::splat(0); 6];
        let digits = digits(operand);
        let mut row = inlined!(|i: usize| {
            let y =
                [multiple(i, 0), multiple(i, 1), multiple(i, 2), multiple(i, 3), multiple(i, 4)];
            add_row_with_barrier(&mut columns, digits[i], y);
        });
        let _ = [row(0), row(1), row(2), row(3), row(4)];
        // The sixth column is five high parts, each below `2^48`.
        product.copy_from_slice(&fold_spill(columns));
    }

    /// Multiple `i` is `factor·2^(52i)`, carried, with a top limb of at most `2^48`.
    #[inline(always)]
    fn multiples(&self, factor: &mut [V], mut emit: impl FnMut(usize, usize, V)) {
        let mut a = [factor[0], factor[1], factor[2], factor[3], factor[4]];
        for i in 0..5 {
            if i > 0 {
                a = fold_top(&fold_spill([V::splat(0), a[0], a[1], a[2], a[3], a[4]]), 0);
                limbs::carry(&mut a, 52);
            }
            for j in 0..5 {
                emit(i, j, a[j]);
            }
        }
    }

    #[inline(always)]
    fn reduce(&self, a: &mut [V], _source: &[V]) {
        let mut folded = fold_top(a, 1);
        limbs::carry(&mut folded, 52);
        a.copy_from_slice(&folded);
    }

    /// The folded value is in `(−p, 2p)`, and its top limb nearly always shows that it is canonical.
    #[inline(always)]
    fn canonical_integers(&self, a: &mut [V], _source: &[V]) {
        let mut value = fold_top(a, 0);
        limbs::carry(&mut value, 52);
        if V::splat((1 << TOP_BITS) - 2).sub(value[4]).or(value[4]).any_negative() {
            let p = &self.modulus[..5];
            limbs::add_if_negative(&mut value, p, 52);
            for j in 0..5 {
                value[j] = value[j].sub(V::splat(p[j]));
            }
            limbs::carry(&mut value, 52);
            limbs::add_if_negative(&mut value, p, 52);
        }
        a.copy_from_slice(&value);
    }
}
