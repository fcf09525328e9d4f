//! [`barrett`](super::barrett)'s limbs and bounds for `p = 2^256 − FOLD`, whose products need no
//! quotient: what lies above bit 256 comes back in multiplied by `FOLD`.
//!
//! An operand's limbs are within `±2^48`, and its top one within `±2^43`.
//!
//! - By balanced multiples, a column is below `6·2^48·2^43.1 < 2^94`, and the top one below `2^86`.
//! - By a factor, a column is below `6·2^92 < 2^94.6`. So a digit of the upper half is within `±2^51`,
//!   and adds less than `2^91.1` where it folds in. The highest is within `±2^39`, and leaves the
//!   top column below `2^80`.
//! - So what the top column has above bit 36 is exact in one double, and adds less than `2^83` to
//!   the lowest. The result is within `±(p/2 + 2^228)`.

use super::barrett::Barrett;
use super::columns::{BASE, BITS, ColumnSum, INTEGER_ROUNDER, carry, round};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::{FOLD, Prime};
use crate::kernel::backend::vector::limbs::{Fixed, inlined};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::backend::vector::rows::Vector;
use crate::kernel::simd::{Doubles, Gather};

type Width = Fixed<4, 6>;

/// `2^256` in units of the top limb.
const TOP: f64 = (1u64 << 36) as f64;

/// `B^6 mod p`.
const WRAP: f64 = (FOLD << 8) as f64;

struct Secp256k1(Barrett<6>);

pub(super) fn arithmetic<V: Gather + Doubles>(prime: &Prime) -> Box<dyn Arithmetic> {
    assert!(prime.is_secp256k1());
    Box::new(Vector::<V, Width, _>::new(Fixed, Secp256k1(Barrett::new(&prime.value, 6))))
}

/// Turns six columns into carried limbs. The top column is computed first, since its excess over
/// `2^256` is added to the lowest.
#[inline(always)]
fn settle<V: Doubles>(column: impl Fn(usize) -> ColumnSum<V>, result: &mut [V]) {
    let (mut above, mut handed) = (V::float(-0.0), V::float(-0.0));
    let (top, fifth) = (column(5).finish(&mut above), column(4).finish(&mut handed));
    let top = top.plus_product(handed, V::float(1.0 / BASE));
    let excess = round(top, INTEGER_ROUNDER * TOP);
    (result[5], handed) = (top.minus(excess), V::float(-0.0));
    result[0] = column(0).plus(above.plus(excess), V::float(FOLD as f64 / TOP)).finish(&mut handed);
    result[1] = column(1).finish(&mut handed);
    result[2] = column(2).finish(&mut handed);
    result[3] = column(3).finish(&mut handed);
    result[4] = fifth.plus_product(handed, V::float(1.0 / BASE));
    carry(result);
}

/// Reduces a product, given its eleven columns.
#[inline(always)]
fn fold<V: Doubles>(column: impl Fn(usize) -> ColumnSum<V>, result: &mut [V]) {
    let mut handed = V::float(-0.0);
    let mut next = inlined!(|index| column(index).finish(&mut handed));
    let (middle, digits) = (next(5), [next(6), next(7), next(8), next(9), next(10)]);
    let folded = inlined!(|j: usize| match j {
        5 => ColumnSum::new(middle).plus(handed, V::float(WRAP / BASE)),
        _ => column(j).plus(digits[j], V::float(WRAP)),
    });
    settle(folded, result);
}

impl<V: Gather + Doubles> Modulus<V, Width> for Secp256k1 {
    type Bundle = V;

    const BITS: u32 = BITS;
    const MIN_USES: usize = 16;
    const SQUARES: bool = true;

    super::columns::limbs_are_doubles!();

    fn headroom(&self) -> u32 {
        16
    }

    #[inline(always)]
    fn mul(&self, operand: &[V], factor: &[V], product: &mut [V]) {
        let column = inlined!(|index: usize| {
            let mut column = ColumnSum::empty();
            for i in index.saturating_sub(5)..index.min(5) + 1 {
                column = column.plus(operand[i], factor[index - i]);
            }
            column
        });
        fold(column, product);
    }

    #[inline(always)]
    fn square(&self, reduced: &[V], product: &mut [V]) {
        let column = inlined!(|index: usize| {
            let mut column = ColumnSum::empty();
            for i in index.saturating_sub(5)..index / 2 + 1 {
                let x = if 2 * i < index { reduced[i].plus(reduced[i]) } else { reduced[i] };
                column = column.plus(x, reduced[index - i]);
            }
            column
        });
        fold(column, product);
    }

    #[inline(always)]
    fn mul_by_multiples(
        &self,
        operand: &[V],
        multiple: impl Fn(usize, usize) -> V,
        product: &mut [V],
    ) {
        let column = inlined!(|j: usize| {
            let mut column = ColumnSum::empty();
            for i in 0..6 {
                column = column.plus(operand[i], multiple(i, j));
            }
            column
        });
        settle(column, product);
    }

    /// Barrett's, without their ratios.
    #[inline(always)]
    fn multiples(&self, factor: &mut [V], mut emit: impl FnMut(usize, usize, V)) {
        let emit = inlined!(|i, j, limb| if i < 6 {
            emit(i, j, limb)
        });
        Modulus::<V, Width>::multiples(&self.0, factor, emit);
    }

    #[inline(always)]
    fn reduce(&self, a: &mut [V], source: &[V]) {
        Modulus::<V, Width>::reduce(&self.0, a, source);
    }

    #[inline(always)]
    fn canonical_integers(&self, a: &mut [V], source: &[V]) {
        Modulus::<V, Width>::canonical_integers(&self.0, a, source);
    }
}
