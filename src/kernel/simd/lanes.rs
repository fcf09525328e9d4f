//! What the kernels need of an instruction set.
//!
//! ```text
//! Lanes ─┬─ WordLanes ─┬─ NarrowLanes     primes below 2^31
//!        │             └─ WideLanes       primes below 2^64
//!        ├─ Bits ─┬─ Gather               wider primes, together with Ifma or with Doubles
//!        │        ├─ Ifma
//!        │        ├─ LimbLanes            wider primes, on words of 32 bits
//!        │        └─ Doubles ── ResidueLanes     products of polynomials
//!        └─ HashLanes                     BLAKE3
//! ```
//!
//! The methods are safe to call, because a type that uses optional instructions reaches a kernel
//! only through a [`Job`], after those instructions were detected. Every implementation must be
//! `#[inline(always)]`, so that it is compiled inside [`Lanes::enter`].

use super::limb_lanes::LimbLanes;

/// The most lanes of 64 bits that any register has.
pub const MAX_LANES: usize = 8;

/// The fractions that [`ResidueLanes::product_minus`] takes are multiples of `2^−FRACTION_BITS`.
pub const FRACTION_BITS: u32 = 48;

/// Work that is generic over lanes. An instruction set calls each method that it has types for,
/// until one returns a result. A job implements the methods that it can use.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only vectors call them all"))]
pub trait Job {
    type Output;

    fn on_words<N: NarrowLanes, W: WideLanes>(&mut self) -> Option<Self::Output> {
        None
    }

    /// For limbs in the general registers.
    fn on_scalar_limbs(&mut self) -> Option<Self::Output> {
        None
    }

    /// `plus_product` must be fused.
    fn on_double_limbs<V: Gather + Doubles>(&mut self) -> Option<Self::Output> {
        None
    }

    fn on_ifma_limbs<V: Gather + Ifma>(&mut self) -> Option<Self::Output> {
        None
    }

    #[cfg_attr(target_arch = "x86_64", allow(dead_code, reason = "x86 has wider multipliers"))]
    fn on_short_limbs<V: LimbLanes>(&mut self) -> Option<Self::Output> {
        None
    }

    fn on_residues<V: ResidueLanes>(&mut self) -> Option<Self::Output> {
        None
    }

    fn on_hashes<V: HashLanes<N>, const N: usize>(&mut self) -> Option<Self::Output> {
        None
    }
}

/// A register of `COUNT` words, which lies in memory as an array of them. It takes a power of two
/// of bytes, and at most a cache line. Integer arithmetic wraps.
pub trait Lanes: Copy + Send + Sync + 'static {
    /// The bytes in a word: 4 or 8.
    const WORD: usize = 8;
    const COUNT: usize = size_of::<Self>() / Self::WORD;

    /// Runs `work` with the instructions enabled. `work` must be `#[inline(always)]`.
    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Puts the low bits of `word` in every lane.
    fn splat(word: u64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
}

/// Logic and shifts on words of 64 bits. An unsigned shift by 64 gives 0.
pub trait Bits: Lanes {
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;

    /// Without a signed shift, `x >> b = ((x + 2^63) >> b) − (2^63 >> b)`.
    #[inline(always)]
    fn shr_signed(self, bits: u32) -> Self {
        let offset = Self::splat(1 << 63);
        self.add(offset).shr(bits).sub(offset.shr(bits))
    }

    #[inline(always)]
    fn low_bits(self, bits: u32) -> Self {
        self.and(Self::splat((1 << bits) - 1))
    }
}

/// The address of each lane's cell. A register with fewer lanes ignores the rest.
pub type Addresses = [*mut u8; MAX_LANES];

/// Transposing between cells, whose words are contiguous, and registers with one cell in each lane.
///
/// # Safety
/// Each method accesses two or four words, from `offset` bytes after each lane's address. Those must
/// be readable, or writable.
pub trait Gather: Bits {
    fn any_negative(self) -> bool;

    unsafe fn read_two(cells: &Addresses, offset: isize) -> [Self; 2];

    unsafe fn write_two(cells: &Addresses, offset: isize, words: [Self; 2]);

    #[inline(always)]
    unsafe fn read_four(cells: &Addresses, offset: isize) -> [Self; 4] {
        // SAFETY: the caller's contract.
        let ([a, b], [c, d]) =
            unsafe { (Self::read_two(cells, offset), Self::read_two(cells, offset + 16)) };
        [a, b, c, d]
    }

    unsafe fn write_four(cells: &Addresses, offset: isize, words: [Self; 4]);
}

/// A multiplier of 52 bits.
pub trait Ifma: Bits {
    /// `self + (a·b mod 2^52)`, where only the low 52 bits of `a` and `b` count.
    fn madd_low(self, a: Self, b: Self) -> Self;
    /// `self + ⌊a·b / 2^52⌋`, likewise.
    fn madd_high(self, a: Self, b: Self) -> Self;
    /// The product of the whole lanes, which must not overflow as a signed number.
    fn mul_signed(self, other: Self) -> Self;

    /// A barrier for the compiler's scheduler: both values are computed before either is used.
    #[inline(always)]
    fn barrier(self, other: Self) -> (Self, Self) {
        (self, other)
    }
}

/// The same lanes, read as doubles. Results are rounded to nearest.
pub trait Doubles: Bits {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// `self + a·b`. Only the convolution may be given one that rounds twice.
    fn plus_product(self, a: Self, b: Self) -> Self;

    #[inline(always)]
    fn float(value: f64) -> Self {
        Self::splat(value.to_bits())
    }
}

/// Doubles that hold residues modulo a prime of 49 bits. `COUNT` is 2, 4 or 8.
pub trait ResidueLanes: Doubles {
    fn times(self, other: Self) -> Self;

    /// Exactly `self·fraction − whole`, for integers `self` and `whole` that make it less than 1.
    fn product_minus(self, fraction: Self, whole: Self) -> Self;

    /// Exactly `self·factor − quotient·modulus`, for integers that make it less than `2^52`.
    /// `modulus` is below `2^49`, and 1 modulo `2^32`. `|quotient|` is at most `2^51`.
    ///
    /// With a fused multiply-add, both products are taken relative to the rounded first one. That
    /// leaves two numbers small enough to be exact.
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self;

    /// Shuffles a pair of vectors for the next of the `log COUNT` layers that lie within a vector.
    /// After steps `1..=step`, equal lanes hold points that were `COUNT >> step` apart.
    fn split(pair: [Self; 2], step: u32) -> [Self; 2];

    /// Undoes `split`.
    fn join(pair: [Self; 2], step: u32) -> [Self; 2];

    /// Gives each lane, as `split` leaves it, its own of the first `2^step` twiddles.
    fn spread(twiddles: &[f64], step: u32) -> Self;

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        // SAFETY: `Self` is `COUNT` words, and the slice has that many.
        unsafe { from[..Self::COUNT].as_ptr().cast::<Self>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        // SAFETY: as for `load`.
        unsafe { to[..Self::COUNT].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }
}

/// Words that each hold a whole element.
pub trait WordLanes: Lanes {
    /// The low word of the product.
    fn mul_low(self, other: Self) -> Self;

    /// `self` unless its top bit is set, and else `more`. `more` must exceed `self` as a signed
    /// number, and its own top bit may be set only where `self`'s is clear. So the result is also
    /// the unsigned minimum.
    fn unless_negative(self, more: Self) -> Self;

    /// `[a0 b0 a1 b1 …]`, as its first half and its second.
    fn interleave(self, other: Self) -> [Self; 2];
}

/// Words of 32 bits.
pub trait NarrowLanes: WordLanes {
    /// The high word of the product.
    fn mul_high(self, other: Self) -> Self;
}

/// Words of 64 bits, whose products are built from their halves of 32 bits.
pub trait WideLanes: WordLanes + Bits {
    /// The product of the low halves.
    fn mul_halves(self, other: Self) -> Self;

    #[inline(always)]
    fn low_half(self) -> Self {
        self.low_bits(32)
    }

    /// `self − other`, plus `modulus` if that borrows.
    fn sub_or_wrap(self, other: Self, modulus: Self) -> Self;

    /// The same, where the result is an operand of another such subtraction.
    #[inline(always)]
    fn sub_or_wrap_inner(self, other: Self, modulus: Self) -> Self {
        self.sub_or_wrap(other, modulus)
    }

    /// The product's bits 0 to 31 in one low half, its bits 32 to 63 in another, and its high word.
    #[inline(always)]
    fn mul_wide(self, other: Self) -> [Self; 3] {
        wide_by_halves(self, other)
    }

    /// The high word of the product, less at most 2: it may leave out the carry from the low word.
    #[inline(always)]
    fn rough_mul_high(self, other: Self) -> Self {
        high_by_halves(self, other)
    }
}

#[inline(always)]
pub(super) fn wide_by_halves<V: WideLanes>(a: V, b: V) -> [V; 3] {
    // A product of halves leaves room to add two more halves.
    let (a_high, b_high, lowest) = (a.shr(32), b.shr(32), a.mul_halves(b));
    let cross = a_high.mul_halves(b).add(lowest.shr(32));
    let middle = a.mul_halves(b_high).add(cross.low_half());
    [lowest, middle, a_high.mul_halves(b_high).add(cross.shr(32)).add(middle.shr(32))]
}

#[inline(always)]
pub(super) fn high_by_halves<V: WideLanes>(a: V, b: V) -> V {
    let (a_high, b_high) = (a.shr(32), b.shr(32));
    let crosses = a_high.mul_halves(b).shr(32).add(a.mul_halves(b_high).shr(32));
    a_high.mul_halves(b_high).add(crosses)
}

/// `N` words of 32 bits, each of another message.
pub trait HashLanes<const N: usize>: Lanes {
    fn xor(self, other: Self) -> Self;
    fn rotate_right<const BITS: i32>(self) -> Self;

    /// Each word of the `len` bytes at `offset` in each message, padded with zeros to 64 bytes.
    /// `len` is a multiple of 4.
    fn read_block(messages: &[&[u8]; N], offset: usize, len: usize) -> [Self; 16];

    fn write_digests(words: [Self; 8], digests: &mut [[u8; 32]; N]);
}

/// Defines methods by intrinsics that touch only registers. `name(a, b; bits) = …` is the method
/// `name(self, b: Self, bits: u32)`, in whose body `a` and `b` are registers of the given type.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! intrinsics {
    ($register:ty: $($name:ident($own:ident $(, $other:ident)* $(; $bits:ident)?) = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(clippy::useless_transmute)]
        fn $name(self $(, $other: Self)* $(, $bits: u32)?) -> Self {
            // SAFETY: the instructions were detected, and any bits make any kind of register. A
            // cast intrinsic would be one more call to inline in every product.
            unsafe {
                let $own = core::mem::transmute::<Register, $register>(self.0);
                $(let $other = core::mem::transmute::<Register, $register>($other.0);)*
                Self(core::mem::transmute::<$register, Register>($body))
            }
        }
    )*};
}
#[allow(unused_imports, reason = "some targets have no vectors")]
pub(super) use intrinsics;

/// As `intrinsics`, for an array of words: the body computes one lane.
macro_rules! lane_by_lane {
    (#[$inline:meta] $($name:ident($own:ident $(, $other:ident)* $(; $bits:ident)?) = $body:expr;)*) => {$(
        #[$inline]
        fn $name(mut self $(, $other: Self)* $(, $bits: u32)?) -> Self {
            // Lane 0 is outside the loop, so that one lane is plain scalar code from the start. The
            // optimiser then hoists more out of the kernels' loops.
            self.0[0] = {
                let ($own, $($other),*) = (self.0[0], $($other.0[0]),*);
                $body
            };
            if const { Self::COUNT > 1 } {
                #[allow(clippy::reversed_empty_ranges)]
                for lane in 1..Self::COUNT {
                    let ($own, $($other),*) = (self.0[lane], $($other.0[lane]),*);
                    self.0[lane] = $body;
                }
            }
            self
        }
    )*};
}
pub(super) use lane_by_lane;
