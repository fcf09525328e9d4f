//! Two registers that go through the same instructions side by side.
//!
//! A product is one long chain of dependent instructions. The processor looks ahead too little to
//! overlap it with the next, above all while another thread shares the core.

use super::{Ifma, Integers};

/// `LEN` registers.
pub(in crate::kernel::backend::vector) trait Bundle<V>:
    Integers
{
    const LEN: usize;

    fn of(part: impl Fn(usize) -> V) -> Self;

    fn part(self, index: usize) -> V;
}

impl<V: Integers> Bundle<V> for V {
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
pub(in crate::kernel::backend::vector) struct Pair<V>(V, V);

impl<V: Integers> Bundle<V> for Pair<V> {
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

impl<V: Integers> Integers for Pair<V> {
    #[inline(always)]
    fn splat(value: u64) -> Self {
        let both = V::splat(value);
        Self(both, both)
    }

    on_both!(add(other), sub(other), and(other), or(other));
    on_both!(shl(; bits), shr(; bits), shr_signed(; bits));
}

impl<V: Ifma> Ifma for Pair<V> {
    on_both!(mul_low(a, b), mul_high(a, b), mul_signed(other));
}

impl<V: Ifma> Pair<V> {
    /// Keeps both parts level up to here. Left alone, the compiler may run one part's chain first.
    #[inline(always)]
    pub fn level(self) -> Self {
        let (first, second) = self.0.in_step(self.1);
        Self(first, second)
    }
}
