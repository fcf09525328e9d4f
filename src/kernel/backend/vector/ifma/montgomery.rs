//! Montgomery arithmetic on `L` limbs of base `B = 2^52`, for any odd `p` with `16p ≤ R = B^L`.
//!
//! # Values
//! Every reduced number lies in `[0, T·p)`, and so an operand of magnitude `C` in
//! `(−(C − 1)·T·p, C·T·p)`. The multiplier takes no negative numbers, so a product first adds the
//! *bias* `(C − 1)·T·p`. The headroom `C` is chosen with `2C·T·p ≤ R`, so the biased operand `a` is
//! in `[0, R − T·p)`.
//!
//! - `mul` returns less than `(a·p + R·p)/R < 2p`.
//! - `mul_by_multiples` sums each limb of `a` times a canonical multiple, less than `L·B·p`. One
//!   division by `B` leaves less than `(L + 1)·p`. Where that `T` leaves a headroom of 4, it is all.
//! - A *tight* prime has no such room, and `T = 2`. The lower limbs' products, once divided, are
//!   below `L·p`. With the top limb `t`, a second division leaves less than `(L + t + B − 1)·p/B`.
//!   That is below `2p`, because `a < R·(1 − 1/2C)` keeps `t` far below `B − L`.
//! - `reduce` returns a value in `(p/4, 7p/4)`.
//!
//! # Limbs
//! No limb of a reduced number is negative, so those above the top limb of `T·p` are zero. Each is
//! a sum of fewer than `4L` parts below `B`. We keep `4L·C ≤ 512`, so an operand's limbs are within
//! `±2^61`.

use num_bigint::BigUint;

use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::backend::vector::limbs::{self, Width, inlined, limbs_of};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::backend::vector::rows::Vector;
use crate::kernel::simd::{Gather, Ifma, Lanes, Pair};

const BITS: u32 = 52;

const MAX_HEADROOM: usize = 16;

/// Each lower limb of the bias borrows this much from the next, which keeps a biased limb positive.
const BORROWED: u64 = 1 << 62;

/// A quotient is estimated from this many leading bits of `p`.
const ESTIMATE_BITS: u32 = 20;

/// The quotient's estimate has this many bits after the point.
const FRACTION_BITS: u32 = 48;

/// The estimate is off by less than this, which is `2^−16`: see [`Estimate`].
const ESTIMATE_ERROR: u64 = 1 << (FRACTION_BITS - 16);

/// Estimates an operand's quotient by `p` from limbs `top` and `top − 1`, the highest that a
/// reduced number can have. The error has three parts:
///
/// - `p` is at least `2^32` units of the lower limb, so the limbs below move the quotient by less
///   than `2^−22`.
/// - The shifts lose `2^−18`.
/// - The quotient is within `±2^8` and the reciprocal at least `2^28`, whose rounding loses
///   `2^−20`.
struct Estimate {
    top: usize,
    /// The leading bits are `((top << up) + (second >> 52 − up)) >> down`, within `±2^28`.
    up: u32,
    down: u32,
    /// `2^FRACTION_BITS` divided by the leading bits of `p`: at most `2^29`.
    reciprocal: u64,
}

struct Montgomery {
    modulus: Vec<u64>,
    bias: Vec<u64>,
    negated_inverse: u64,
    estimate: Estimate,
    headroom: u32,
    is_tight: bool,
}

/// Returns `None` if the prime does not suit the width.
pub(super) fn arithmetic<V: Gather + Ifma, W: Width>(prime: &Prime) -> Option<Box<dyn Arithmetic>> {
    let bits = prime.value.bits() as u32;
    let width =
        W::new(prime.words_in_cell()?, (bits + 4).div_ceil(BITS) as usize).filter(|_| bits > 32)?;
    Some(Box::new(Vector::<V, W, _>::new(
        width,
        Montgomery::new(prime, width.limbs(), W::IS_FIXED),
    )))
}

impl Montgomery {
    fn new(prime: &Prime, len: usize, has_multiples: bool) -> Self {
        let p = &prime.value;
        let room: BigUint = (BigUint::from(1u8) << (len * BITS as usize)) / p;
        let room = usize::try_from(room).unwrap_or(usize::MAX);
        let is_tight = !has_multiples || room / (2 * (len + 1)) < 4;
        let bound = if is_tight { 2 } else { len + 1 };
        let headroom = (room / (2 * bound)).min(512 / (4 * len)).min(MAX_HEADROOM);
        assert!(headroom >= 4);

        let mut bias = limbs_of(&(p * ((headroom - 1) * bound)), BITS, len);
        for i in 0..len - 1 {
            bias[i] = bias[i].wrapping_add(BORROWED);
            bias[i + 1] = bias[i + 1].wrapping_sub(BORROWED >> BITS);
        }

        let top = (((p * bound).bits() as u32 - 1) / BITS).max(1);
        let unit = p.bits() as u32 - ESTIMATE_BITS;
        let reciprocal = (BigUint::from(1u8) << (unit + FRACTION_BITS)) / p;
        let estimate = Estimate {
            top: top as usize,
            up: (top * BITS).saturating_sub(unit),
            down: unit.saturating_sub(top * BITS),
            reciprocal: reciprocal.iter_u64_digits().sum(),
        };
        Self {
            modulus: limbs_of(p, BITS, len),
            bias,
            negated_inverse: prime.negated_inverse(),
            estimate,
            headroom: headroom as u32,
            is_tight,
        }
    }

    /// The `m < B` for which adding `m·p` makes a number with this lowest column divisible by `B`.
    #[inline(always)]
    fn clearing<X: Ifma>(&self, column: X) -> X {
        X::splat(0).madd_low(column, X::splat(self.negated_inverse))
    }

    /// One step of Montgomery's reduction: divides the columns, and the one `above` them, by `B`
    /// modulo `p`.
    #[inline(always)]
    fn divide<X: Ifma>(&self, columns: &mut [X], above: X) {
        let (len, m) = (columns.len(), self.clearing(columns[0]));
        let p = &self.modulus[..len];
        let carry = columns[0].madd_low(m, X::splat(p[0])).shr(BITS);
        for j in 1..len {
            columns[j - 1] =
                columns[j].madd_high(m, X::splat(p[j - 1])).madd_low(m, X::splat(p[j]));
        }
        columns[len - 1] = above.madd_high(m, X::splat(p[len - 1]));
        columns[0] = columns[0].add(carry);
    }

    /// `add_row` and `divide` in one sweep, for columns that live in memory. A column's new parts
    /// are summed first and added to it last, so that the multiplications need not wait for its
    /// load.
    #[inline(always)]
    fn add_row_and_divide<X: Ifma>(&self, columns: &mut [X], x: X, y: &[X]) {
        let len = columns.len();
        let (p, y) = (&self.modulus[..len], &y[..len]);
        let lowest = columns[0].madd_low(x, y[0]);
        let m = self.clearing(lowest);
        let carry = lowest.madd_low(m, X::splat(p[0])).shr(BITS);
        columns[1] = columns[1].add(carry);
        let mut high = X::splat(0).madd_high(x, y[0]).madd_high(m, X::splat(p[0]));
        for j in 1..len {
            columns[j - 1] = columns[j].add(high.madd_low(x, y[j]).madd_low(m, X::splat(p[j])));
            high = X::splat(0).madd_high(x, y[j]).madd_high(m, X::splat(p[j]));
        }
        columns[len - 1] = high;
    }

    /// Subtracts `⌊a/p + offset⌋·p`, to within the estimate's error, and carries.
    #[inline(always)]
    fn subtract_quotient<V: Ifma>(&self, a: &mut [V], source: &[V], offset: u64) {
        let Estimate { top, up, down, reciprocal } = self.estimate;
        let leading = source[top].shl(up).add(source[top - 1].shr_signed(BITS - up));
        let scaled = leading.shr_signed(down).mul_signed(V::splat(reciprocal));
        let quotient = scaled.add(V::splat(offset)).shr_signed(FRACTION_BITS);
        let p = &self.modulus[..a.len()];
        for j in 0..a.len() {
            a[j] = a[j].sub(quotient.mul_signed(V::splat(p[j])));
        }
        limbs::carry(a, BITS);
    }
}

/// The next limb of the biased and carried operand. The multiplier ignores the bits above 52.
#[inline(always)]
fn next_digit<X: Ifma>(limb: X, bias: u64, carry: &mut X) -> X {
    let sum = limb.add(X::splat(bias)).add(*carry);
    *carry = sum.shr(BITS);
    sum
}

/// Adds `x·y` to the columns, and to the one `above` them.
#[inline(always)]
fn add_row<X: Ifma>(columns: &mut [X], above: &mut X, x: X, y: impl Fn(usize) -> X) {
    let mut previous = y(0);
    columns[0] = columns[0].madd_low(x, previous);
    for j in 1..columns.len() {
        let limb = y(j);
        columns[j] = columns[j].madd_high(x, previous).madd_low(x, limb);
        previous = limb;
    }
    *above = above.madd_high(x, previous);
}

impl<V: Gather + Ifma, W: Width> Modulus<V, W> for Montgomery {
    type Bundle = Pair<V>;

    const BITS: u32 = BITS;
    const MIN_USES: usize = 8;

    fn headroom(&self) -> u32 {
        self.headroom
    }

    #[inline(always)]
    fn mul(&self, operand: &[Pair<V>], factor: &[Pair<V>], product: &mut [Pair<V>]) {
        let (bias, mut carry) = (&self.bias[..operand.len()], Pair::splat(0));
        for i in 0..operand.len() {
            let x = next_digit(operand[i], bias[i], &mut carry);
            if const { W::IS_FIXED } {
                let mut above = Pair::splat(0);
                add_row(product, &mut above, x, inlined!(|j| factor[j]));
                self.divide(product, above);
            } else {
                self.add_row_and_divide(product, x, factor);
            }
        }
    }

    #[inline(always)]
    fn mul_by_multiples(
        &self,
        operand: &[Pair<V>],
        multiple: impl Fn(usize, usize) -> Pair<V>,
        product: &mut [Pair<V>],
    ) {
        let top = operand.len() - 1;
        let (bias, mut carry, mut above) = (&self.bias[..=top], Pair::splat(0), Pair::splat(0));
        for i in 0..top {
            let x = next_digit(operand[i], bias[i], &mut carry);
            add_row(product, &mut above, x, inlined!(|j| multiple(i, j)));
        }
        if self.is_tight {
            self.divide(product, above);
            above = Pair::splat(0);
        }
        let x = next_digit(operand[top], bias[top], &mut carry);
        add_row(product, &mut above, x, inlined!(|j| multiple(top, j)));
        self.divide(product, above);
    }

    /// Multiple `i` is multiple `i + 1` divided by `B`, and the last is the factor itself. Each is
    /// canonical, being below `(p + (B − 1)·p)/B`. For a tight prime the last two are equal, since
    /// `mul_by_multiples` has one more division between them.
    #[inline(always)]
    fn multiples(&self, factor: &mut [V], mut emit: impl FnMut(usize, usize, V)) {
        let len = factor.len();
        for i in (0..len).rev() {
            if i + 1 + usize::from(self.is_tight) < len {
                self.divide(factor, V::splat(0));
                limbs::carry(factor, BITS);
            }
            for j in 0..len {
                emit(i, j, factor[j]);
            }
        }
    }

    #[inline(always)]
    fn reduce(&self, a: &mut [V], source: &[V]) {
        self.subtract_quotient(a, source, (1u64 << (FRACTION_BITS - 1)).wrapping_neg());
    }

    /// The estimated quotient is never too small. It is too large only just below a multiple of
    /// `p`, so the correction is rarely needed.
    #[inline(always)]
    fn canonical_integers(&self, a: &mut [V], source: &[V]) {
        self.subtract_quotient(a, source, ESTIMATE_ERROR);
        if a[a.len() - 1].any_negative() {
            limbs::add_if_negative(a, &self.modulus[..a.len()], BITS);
        }
    }
}
