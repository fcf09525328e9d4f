//! What a vector kernel needs to know of its prime.

use super::isa::{Bundle, Lanes};
use super::limbs::Width;

/// The part of a vector kernel that depends on the modulus. The words *canonical*, *term* and
/// *operand* are those of `Arithmetic`. Every slice is one element's limbs.
pub(super) trait Modulus<V: Lanes, W: Width>: Send + Sync + 'static {
    /// The rows that are multiplied side by side.
    type Bundle: Bundle<V>;

    const BITS: u32;
    /// As in `Shape`.
    const MIN_USES: usize;
    /// The rows that a factor's multiples take, beyond one for each limb.
    const EXTRA_MULTIPLES: usize = 0;
    /// Whether `square` is quicker than `mul`.
    const SQUARES: bool = false;

    fn headroom(&self) -> u32;

    /// The limb for an integer below `2^BITS`.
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

    /// Congruent to `mul`, for any term. It is called only if `SQUARES` is set.
    fn square(&self, _term: &[Self::Bundle], _product: &mut [Self::Bundle]) {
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

    /// `source` is `a` in memory, for a limb whose number is only known at run time.
    fn reduce(&self, a: &mut [V], source: &[V]);

    /// Leaves the carried integer limbs of the canonical value.
    fn canonical_integers(&self, a: &mut [V], source: &[V]);
}
