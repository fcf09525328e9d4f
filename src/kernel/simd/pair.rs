//! Two registers that go through the same instructions side by side.
//!
//! A product is one long chain of dependent instructions, longer than the processor's reorder
//! window. Interleaving two products gives it independent work, which matters most while another
//! thread shares the core.

use super::lanes::*;

/// `LEN` registers, which are its *parts*.
pub trait Bundle<V>: Bits {
    const LEN: usize;

    fn of(part: impl Fn(usize) -> V) -> Self;

    fn part(self, index: usize) -> V;
}

impl<V: Bits> Bundle<V> for V {
    const LEN: usize = 1;

    #[inline(always)]
    fn of(part: impl Fn(usize) -> V) -> V {
        part(0)
    }

    #[inline(always)]
    fn part(self, _index: usize) -> V {
        self
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Pair<V>(V, V);

impl<V: Bits> Bundle<V> for Pair<V> {
    const LEN: usize = 2;

    #[inline(always)]
    fn of(part: impl Fn(usize) -> V) -> Self {
        Self(part(0), part(1))
    }

    #[inline(always)]
    fn part(self, index: usize) -> V {
        if index == 0 { self.0 } else { self.1 }
    }
}

macro_rules! on_both {
    ($($name:ident($($other:ident),* $(; $bits:ident)?)),*) => {$(
        #[inline(always)]
        fn $name(self, $($other: Self),* $($bits: u32)?) -> Self {
            Self(self.0.$name($($other.0),* $($bits)?), self.1.$name($($other.1),* $($bits)?))
        }
    )*};
}

impl<V: Bits> Lanes for Pair<V> {
    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        V::enter(work)
    }

    #[inline(always)]
    fn splat(value: u64) -> Self {
        let both = V::splat(value);
        Self(both, both)
    }

    on_both!(add(other), sub(other));
}

impl<V: Bits> Bits for Pair<V> {
    on_both!(and(other), or(other), shl(; bits), shr(; bits), shr_signed(; bits));
}

impl<V: WideLanes> WordLanes for Pair<V> {
    on_both!(mul_low(other), unless_negative(more));

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let ([a, b], [c, d]) = (self.0.interleave(other.0), self.1.interleave(other.1));
        [Self(a, b), Self(c, d)]
    }
}

impl<V: WideLanes> WideLanes for Pair<V> {
    on_both!(mul_halves(other), low_half());
    on_both!(sub_or_wrap(other, modulus), sub_or_wrap_inner(other, modulus));
}

impl<V: Ifma> Ifma for Pair<V> {
    on_both!(madd_low(a, b), madd_high(a, b), mul_signed(other));
}

impl<V: Ifma> Pair<V> {
    /// Makes the compiler compute both parts up to here before it goes on with either. Otherwise it
    /// may undo the interleaving, and run one part's whole chain first.
    #[inline(always)]
    pub fn barrier(self) -> Self {
        let (first, second) = self.0.barrier(self.1);
        Self(first, second)
    }
}
