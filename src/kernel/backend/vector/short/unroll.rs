//! Control over the optimiser, which must leave each product of limbs as one pair of instructions.
//!
//! LLVM sees such a product as two widenings and a product of 64-bit lanes, and fuses them only
//! within one block. If it hoists a widening out of a loop, it emits WebAssembly's `i64x2.mul`, which
//! is several times slower. It also turns a loop that copies limbs into `memory.copy`, which engines
//! run as a call into their runtime. So a fixed width's loops are written out.

use core::ops::Range;

use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::simd::{Bits, reload};

/// Calls `step`, which must be `#[inline(always)]`, with each index. There may be as many as the
/// width has limbs.
#[inline(always)]
pub(super) fn each<W: Width>(indices: Range<usize>, mut step: impl FnMut(usize)) {
    macro_rules! steps {
        ($($offset:literal)*) => {{
            assert!(indices.len() <= W::MAX_LIMBS && W::MAX_LIMBS <= [$($offset),*].len());
            $(if const { $offset < W::MAX_LIMBS } && indices.start + $offset < indices.end {
                step(indices.start + $offset);
            })*
        }};
    }
    // A debug build keeps its loops, and so compiles far sooner.
    if const { W::IS_FIXED && !cfg!(debug_assertions) } {
        steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13);
    } else {
        for index in indices {
            step(index);
        }
    }
}

/// An element in `room`, with these limbs.
#[inline(always)]
pub(super) fn collect<V: Bits, W: Width>(
    width: W,
    room: &mut Scratch<V, W>,
    mut limb: impl FnMut(usize) -> V,
) -> &[V] {
    let first = room.as_mut_ptr();
    // SAFETY: there is room for the width's limbs, and they are written before the slice is made.
    unsafe {
        each::<W>(0..width.limbs(), inlined!(|i| first.add(i).write(limb(i))));
        core::slice::from_raw_parts(first, width.limbs())
    }
}

/// Keeps the widening of a factor that several blocks share beside its product, if [`each`] is a real
/// loop.
#[inline(always)]
pub(super) fn invariant<W: Width, V: Copy>(factor: &V) -> V {
    if const { W::IS_FIXED } { *factor } else { reload(factor) }
}
