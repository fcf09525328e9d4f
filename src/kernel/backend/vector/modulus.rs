//! What a vector kernel needs to know of its prime.

use super::limbs::Width;
use crate::kernel::simd::{Bundle, Gather};

/// The part of a vector kernel that depends on the modulus. *Canonical*, *reduced*, *operand* and
/// *multiples* mean what they do in `Arithmetic`. Every slice is one element's limbs, lowest first.
pub(super) trait Modulus<V: Gather, W: Width>: Send + Sync + 'static {
    /// One register, or a pair of them if two rows are multiplied side by side.
    type Bundle: Bundle<V>;

    const BITS: u32;
    /// As in `Spec`.
    const MIN_USES: usize;
    /// The rows that a factor's multiples take, beyond one for each limb.
    const EXTRA_MULTIPLES: usize = 0;
    /// Whether `square` is quicker than `mul`.
    const SQUARES: bool = false;

    fn headroom(&self) -> u32;

    /// Converts an integer below `2^BITS` to a limb.
    #[inline(always)]
    fn limb(integer: V) -> V {
        integer
    }

    /// The inverse of `limb`.
    #[inline(always)]
    fn integer(limb: V) -> V {
        limb
    }

    #[inline(always)]
    fn add(a: V, b: V) -> V {
        a.add(b)
    }

    #[inline(always)]
    fn sub(a: V, b: V) -> V {
        a.sub(b)
    }

    /// All bits of `product` are zero on entry.
    fn mul(&self, operand: &[Self::Bundle], factor: &[Self::Bundle], product: &mut [Self::Bundle]);

    /// Congruent to the `mul` of a reduced row by itself. It is called only if `SQUARES` is set.
    fn square(&self, _reduced: &[Self::Bundle], _product: &mut [Self::Bundle]) {
        unreachable!()
    }

    /// Congruent to `mul`. `multiple(i, j)` is limb `j` in row `i` of the factor's multiples.
    fn mul_by_multiples(
        &self,
        operand: &[Self::Bundle],
        multiple: impl Fn(usize, usize) -> Self::Bundle,
        product: &mut [Self::Bundle],
    );

    /// Calls `emit` with each `i`, `j` and `multiple(i, j)`. `factor` is scratch space.
    fn multiples(&self, factor: &mut [V], emit: impl FnMut(usize, usize, V));

    /// Brings `a` to magnitude 1. `source` is a copy of `a` in memory. A limb whose index is known
    /// only at run time is read from there, since indexing `a` would force it out of its registers.
    fn reduce(&self, a: &mut [V], source: &[V]);

    /// Leaves the carried integer limbs of the canonical value.
    fn canonical_integers(&self, a: &mut [V], source: &[V]);
}
