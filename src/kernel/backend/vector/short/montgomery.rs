//! Montgomery arithmetic on `L` signed limbs of base `B`, with `R = B^L`: its constants, carries and
//! reductions.
//!
//! A fixed width has `B = 2^29` and the headroom `C = 4`. The other widths have too many limbs for
//! that, and take `B = 2^28` and `C = 8`. Either way `C·B = 2^31`.
//!
//! # Limbs
//! The limbs of a reduced number are *balanced*: they lie in `[−B/2, B/2)`. So an operand's lie in
//! `[−2^30, 2^30)`, and the difference of two of them fits in 32 bits. An operand is multiplied as it
//! is, with no carries beforehand. A column of a product is then within `±L·(C + 1)·B²/4`, which is
//! less than `2^63`.
//!
//! # Values
//! A reduced number is within `±T·p`, and `L` is chosen with `2(T + 1)·p ≤ R`, so that its top limb
//! is balanced too. A factor is within `±p`. It need not be canonical.
//!
//! | operation | its result is within |
//! |---|---|
//! | `mul` of an operand by a factor | `±(C·T·p·p/R + p/2)`, so `±(C + 1)·p/2` |
//! | `mul` of two reduced numbers | `±(T·p·T·p/R + p/2)`, so `±(T + 1)·p/2` |
//! | `mul_by_multiples` | `±(L + 2)·p` |
//! | `reduce` | `±0.51·p` |
//!
//! So `T` is `L + 2` for a fixed width. The other widths have no multiples, and `T = 5`.

use num_bigint::BigUint;

use crate::kernel::backend::prime::Prime;
use crate::kernel::backend::vector::limbs::{self, Width, limbs_of};
use crate::kernel::simd::{Bits, Lanes, LimbLanes};

/// A quotient is estimated from this many leading bits of `p`.
const ESTIMATE_BITS: u32 = 22;

/// The quotient's estimate has this many bits after the point.
const FRACTION_BITS: u32 = 51;

/// The estimate is off by less than this, which is `2^−18`: see [`Estimate`].
const ESTIMATE_ERROR: u64 = 1 << (FRACTION_BITS - 18);

/// Estimates an operand's quotient by `p` from limbs `top` and `top − 1`, the highest that a
/// reduced number can have. The quotient is within `±C·T`, which is at most 64.
///
/// - The lower limbs and the shifts lose less than 3 units, of which `p` has at least `2^21`.
/// - The reciprocal is at least `2^29`, so its rounding loses at most `2^−23`.
struct Estimate<V> {
    top: usize,
    /// The leading bits are `((top << up) + (second >> BITS − up)) >> down`, within `±2^29`.
    up: u32,
    down: u32,
    /// `2^FRACTION_BITS` divided by the leading bits of `p`: at most `2^30`.
    reciprocal: V,
}

pub(super) struct Montgomery<V, W> {
    pub width: W,
    /// The balanced limbs of `p`.
    modulus: Vec<V>,
    /// The carried limbs of `p`.
    carried_modulus: Vec<u64>,
    /// `−1/p mod B`, in the top bits of a word.
    negated_inverse: V,
    estimate: Estimate<V>,
}

/// Reads a constant where it is used. Otherwise the compiler may widen it once, outside a loop, and
/// then multiply whole 64-bit lanes by it, which is several times slower.
#[inline(always)]
pub(super) fn reload<V: Copy>(constant: &V) -> V {
    // SAFETY: a reference is readable.
    unsafe { core::ptr::read_volatile(constant) }
}

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    pub const BITS: u32 = if W::IS_FIXED { 29 } else { 28 };
    pub const HEADROOM: u32 = 1 << (31 - Self::BITS);

    /// `T`: a reduced number is within this many times `±p`.
    pub const BOUND: usize = if W::IS_FIXED { size_of::<W::Array<u8>>() + 2 } else { 5 };

    /// Added to a column, it rounds the carry to nearest, which leaves the limb balanced.
    pub const HALF: u64 = 1 << (Self::BITS - 1);

    /// x86 has no signed shift of 64-bit lanes. So a column is raised by `2^63` to make it positive,
    /// and its carry comes out too large by this. The low 32 bits of both are unchanged.
    pub const CARRY_BIAS: u64 = 1 << (63 - Self::BITS);

    /// What raises a column by `2^63`, together with the biased carry that comes into it.
    pub const COLUMN_BIAS: u64 = (1 << 63) - Self::CARRY_BIAS;

    /// Returns `None` if the prime does not suit the width.
    pub fn new(prime: &Prime) -> Option<Self> {
        let (p, bits) = (&prime.value, prime.value.bits() as u32);
        let used = ((p * (2 * (Self::BOUND + 1))).bits() as u32).div_ceil(Self::BITS);
        let width = W::new(prime.words_in_cell()?, used as usize).filter(|_| bits > 32)?;

        let (top, unit) = (used - 1, bits - ESTIMATE_BITS);
        let reciprocal = (BigUint::from(1u8) << (unit + FRACTION_BITS)) / p;
        let estimate = Estimate {
            top: top as usize,
            up: (top * Self::BITS).saturating_sub(unit),
            down: unit.saturating_sub(top * Self::BITS),
            reciprocal: V::splat(reciprocal.iter_u64_digits().sum()),
        };
        let carried_modulus = limbs_of(p, Self::BITS, width.limbs());
        let mut modulus: Vec<_> = carried_modulus.iter().map(|&limb| V::splat(limb)).collect();
        Self::balance(&mut modulus);
        let negated_inverse = (prime.negated_inverse() << (32 - Self::BITS)) as i32;
        let negated_inverse = V::splat(negated_inverse as u64);
        Some(Self { width, modulus, carried_modulus, negated_inverse, estimate })
    }

    /// Limb `j` of `p`, for any `j` below the width's limbs.
    #[inline(always)]
    pub fn modulus(&self) -> impl Fn(usize) -> V {
        let limbs = &self.modulus[..self.width.limbs()];
        limbs::inlined!(move |j: usize| reload(&limbs[j]))
    }

    /// From carried limbs to balanced ones.
    #[inline(always)]
    pub fn balance(a: &mut [V]) {
        let (half, top, mut carry) = (V::splat(Self::HALF), a.len() - 1, V::splat(0));
        for j in 0..top {
            let raised = a[j].add(half).add(carry);
            (a[j], carry) = (raised.low_bits(Self::BITS).sub(half), raised.shr(Self::BITS));
        }
        a[top] = a[top].add(carry);
    }

    /// The balanced `m` for which adding `m·p` makes a number with this lowest word divisible by `B`.
    #[inline(always)]
    pub fn clearing(&self, lowest: V) -> V {
        lowest.low_product(self.negated_inverse).shr_signed(32 - Self::BITS)
    }

    /// Adds the carry to a column that includes `COLUMN_BIAS + HALF`, and cuts the sum into a
    /// balanced limb and the next carry.
    #[inline(always)]
    pub fn next_limb(column: V::Columns, carry: &mut V::Columns) -> V {
        let sum = column.add(*carry);
        *carry = sum.shr(Self::BITS);
        V::low_words(sum).low_bits(Self::BITS).sub(V::splat(Self::HALF))
    }

    /// Divides a factor by `B` modulo `p`, and leaves it within `±(p/B + p/2)`.
    #[inline(always)]
    pub fn divide(&self, a: &mut [V]) {
        let (p, m, one) = (self.modulus(), self.clearing(a[0]), V::splat(1));
        let lowest = a[0].times(one).add(m.times(p(0)));
        let mut carry = lowest.add(Lanes::splat(1 << 63)).shr(Self::BITS);
        for j in 1..a.len() {
            let column = a[j].add(V::splat(Self::HALF)).times(one).add(m.times(p(j)));
            a[j - 1] = Self::next_limb(column.add(Lanes::splat(Self::COLUMN_BIAS)), &mut carry);
        }
        a[a.len() - 1] = V::low_words(carry);
    }

    /// Writes `a − ⌊a/p + offset⌋·p`, to within the estimate's error. Its lower limbs lie in
    /// `[−rounding, B − rounding)`.
    #[inline(always)]
    fn subtract_quotient(&self, a: &[V], offset: u64, rounding: u64, result: &mut [V]) {
        let Estimate { top, up, down, ref reciprocal } = self.estimate;
        let leading = a[top].shl(up).add(a[top - 1].shr_signed(Self::BITS - up)).shr_signed(down);
        let scaled = leading.times(reload(reciprocal)).add(Lanes::splat(offset));
        let quotient = V::low_words(scaled.shr(32)).shr_signed(FRACTION_BITS - 32);

        let (p, last, rounding) = (self.modulus(), a.len() - 1, V::splat(rounding));
        let mut carry = V::Columns::splat(Self::CARRY_BIAS);
        for j in 0..last {
            let column = a[j].add(rounding).times(V::splat(1)).sub(quotient.times(p(j)));
            let sum = column.add(Lanes::splat(Self::COLUMN_BIAS)).add(carry);
            carry = sum.shr(Self::BITS);
            result[j] = V::low_words(sum).low_bits(Self::BITS).sub(rounding);
        }
        result[last] = a[last].add(V::low_words(carry.sub(quotient.times(p(last)))));
    }

    /// Makes a factor of an operand.
    #[inline(always)]
    pub fn reduce_to(&self, a: &[V], result: &mut [V]) {
        self.subtract_quotient(a, 1 << (FRACTION_BITS - 1), Self::HALF, result);
    }

    /// The carried limbs of an operand's canonical value. The estimated quotient is never too small.
    /// It is too large only just below a multiple of `p`, so the correction is rarely needed.
    #[inline(always)]
    pub fn canonical(&self, a: &[V], result: &mut [V]) {
        self.subtract_quotient(a, ESTIMATE_ERROR, 0, result);
        if result[a.len() - 1].any_negative() {
            limbs::add_if_negative(result, &self.carried_modulus[..a.len()], Self::BITS);
        }
    }
}
