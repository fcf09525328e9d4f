//! Montgomery arithmetic on `L` signed limbs of base `B`, with `R = B^L`: its constants, carries and
//! reductions.
//!
//! A fixed width has `B = 2^29` and the headroom `C = 4`. The other widths have too many limbs for
//! that, and take `B = 2^28` and `C = 8`. Either way `C·B = 2^31`.
//!
//! # Limbs
//! The limbs of a reduced number are *balanced*: they lie in `[−B/2, B/2)`. A lazy sum has at most `C`
//! terms, and its first is never negated. So an operand's limbs lie in `[−2^30, 2^30)`, and the
//! difference of two of them fits in 32 bits. An operand is multiplied as it is, with no carries
//! beforehand. A column of a product is then within `±L·(C + 1)·B²/4`, which is less than `2^63`.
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

use super::unroll::{each, invariant};
use crate::kernel::backend::prime::Prime;
use crate::kernel::backend::vector::limbs::{self, Scratch, Width, inlined, limbs_of};
use crate::kernel::simd::{Bits, Lanes, LimbLanes, reload};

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
    /// Whether all of those are zero but the lowest two and the highest. That is so for secp256k1's
    /// prime, and for others just below a power of two.
    pub is_sparse: bool,
    /// The carried limbs of `p`.
    carried_modulus: Vec<u64>,
    /// `−1/p mod B`, in the top bits of a word.
    negated_inverse: V,
    estimate: Estimate<V>,
}

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    pub const BITS: u32 = if W::IS_FIXED { 29 } else { 28 };
    pub const HEADROOM: u32 = 1 << (31 - Self::BITS);

    /// `T`: a reduced number is within this many times `±p`.
    pub const BOUND: usize = if W::IS_FIXED { W::MAX_LIMBS + 2 } else { 5 };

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
        assert!(2 * width.words() <= W::MAX_LIMBS, "a cell's 32-bit words must fit in a scratch");

        let (top, unit) = (used - 1, bits - ESTIMATE_BITS);
        let reciprocal = (BigUint::from(1u8) << (unit + FRACTION_BITS)) / p;
        let estimate = Estimate {
            top: top as usize,
            up: (top * Self::BITS).saturating_sub(unit),
            down: unit.saturating_sub(top * Self::BITS),
            reciprocal: V::splat(reciprocal.iter_u64_digits().sum()),
        };
        let carried_modulus = limbs_of(p, Self::BITS, width.limbs());
        let (mut modulus, mut is_sparse) = (Vec::new(), true);
        let push = |j: usize, limb: V| {
            let is_zero = !limb.any_negative() && !V::splat(0).sub(limb).any_negative();
            is_sparse &= is_zero || j < 2 || j + 1 == width.limbs();
            modulus.push(limb);
        };
        Self::balance(width, |j| V::splat(carried_modulus[j]), push);
        let negated_inverse = (prime.negated_inverse() << (32 - Self::BITS)) as i32;
        Some(Self {
            width,
            modulus,
            is_sparse: is_sparse && width.limbs() > 2,
            carried_modulus,
            negated_inverse: V::splat(negated_inverse as u64),
            estimate,
        })
    }

    /// Limb `j` of `p`.
    ///
    /// # Safety
    /// The width must have that limb.
    #[inline(always)]
    pub unsafe fn p(&self, j: usize) -> V {
        // SAFETY: the caller's contract.
        reload(unsafe { self.modulus.get_unchecked(j) })
    }

    /// Takes a number's carried limbs, and calls `emit` with the index and value of each balanced one.
    #[inline(always)]
    pub fn balance(width: W, carried: impl Fn(usize) -> V, mut emit: impl FnMut(usize, V)) {
        let (half, mut carry) = (V::splat(Self::HALF), V::splat(0));
        each::<W>(
            0..width.limbs(),
            #[inline(always)]
            |j| {
                let raised = carried(j).add(half).add(carry);
                carry = raised.shr(Self::BITS);
                emit(j, raised.low_bits(Self::BITS).sub(half));
            },
        );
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

    /// Divides a factor by `B` modulo `p`, which leaves it within `±(p/B + p/2)`. The limbs of both
    /// lie `stride` registers apart.
    ///
    /// # Safety
    /// Those of `from` must be initialised, and those of `to` writable.
    #[inline(always)]
    pub unsafe fn divide(&self, from: *const V, to: *mut V, stride: usize) {
        let (last, one) = (self.width.limbs() - 1, V::splat(1));
        // SAFETY: the caller's contract.
        unsafe {
            let m = self.clearing(*from);
            let lowest = from.read().times(one).add(m.times(self.p(0)));
            let mut carry = lowest.add(Lanes::splat(1 << 63)).shr(Self::BITS);
            each::<W>(
                0..last,
                #[inline(always)]
                |j| {
                    let column = from.add((j + 1) * stride).read().times(one);
                    let column = column.add(Lanes::splat(Self::COLUMN_BIAS + Self::HALF));
                    let limb = Self::next_limb(column.add(m.times(self.p(j + 1))), &mut carry);
                    to.add(j * stride).write(limb);
                },
            );
            to.add(last * stride).write(V::low_words(carry));
        }
    }

    /// Writes `a − ⌊a/p + offset⌋·p`, to within the estimate's error. Its lower limbs lie in
    /// `[−rounding, B − rounding)`.
    ///
    /// # Safety
    /// `a` must hold an operand, and `result` be a row. They may be the same.
    #[inline(always)]
    unsafe fn subtract_quotient(&self, a: *const V, offset: u64, rounding: u64, result: *mut V) {
        let Estimate { top, up, down, ref reciprocal } = self.estimate;
        let (last, rounding) = (self.width.limbs() - 1, V::splat(rounding));
        // SAFETY: the caller's contract, and `top` is one of the limbs above the lowest.
        unsafe {
            let (highest, second) = (*a.add(top), *a.add(top - 1));
            let leading = highest.shl(up).add(second.shr_signed(Self::BITS - up)).shr_signed(down);
            let scaled = leading.times(reload(reciprocal)).add(Lanes::splat(offset));
            let quotient = V::low_words(scaled.shr(32)).shr_signed(FRACTION_BITS - 32);
            let multiple = inlined!(|j| invariant::<W, V>(&quotient).times(self.p(j)));

            let mut carry = V::Columns::splat(Self::CARRY_BIAS);
            each::<W>(
                0..last,
                #[inline(always)]
                |j| {
                    let column = a.add(j).read().add(rounding).times(V::splat(1)).sub(multiple(j));
                    let sum = column.add(Lanes::splat(Self::COLUMN_BIAS)).add(carry);
                    carry = sum.shr(Self::BITS);
                    result.add(j).write(V::low_words(sum).low_bits(Self::BITS).sub(rounding));
                },
            );
            // The top limb of the quotient's multiple is close to the operand's, so it cannot overflow.
            let rest = a.add(last).read().sub(quotient.low_product(self.p(last)));
            result.add(last).write(rest.add(V::low_words(carry)));
        }
    }

    /// Brings an operand within `±0.51·p`, which also makes it a factor.
    ///
    /// # Safety
    /// `a` must hold an operand.
    #[inline(always)]
    pub unsafe fn reduce_row(&self, a: *mut V) {
        // SAFETY: the caller's contract.
        unsafe { self.subtract_quotient(a, 1 << (FRACTION_BITS - 1), Self::HALF, a) }
    }

    /// The carried limbs of an operand's canonical value. The estimated quotient is never too small.
    /// It is too large only just below a multiple of `p`, so the correction is rarely needed.
    ///
    /// # Safety
    /// `a` must hold an operand.
    #[inline(always)]
    pub unsafe fn canonical<'a>(&self, a: *const V, room: &'a mut Scratch<V, W>) -> &'a [V] {
        let (len, first) = (self.width.limbs(), room.as_mut_ptr());
        // SAFETY: the caller's contract, and the limbs are written before the slice is made.
        let result = unsafe {
            self.subtract_quotient(a, ESTIMATE_ERROR, 0, first);
            core::slice::from_raw_parts_mut(first, len)
        };
        if result[len - 1].any_negative() {
            self.add_modulus_if_negative(result);
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn add_modulus_if_negative(&self, carried: &mut [V]) {
        limbs::add_if_negative(carried, &self.carried_modulus, Self::BITS);
    }
}
