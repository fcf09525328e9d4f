//! All the layers of one block, depth first, so that most of them run in the first-level cache.

use core::mem::MaybeUninit;

use super::layers::{inner_layer, one_layer, two_layers};
use crate::kernel::convolution::primes::{KEPT_TWIDDLES, Prime, Roots};
use crate::kernel::simd::ResidueLanes;

/// The most points of a block that is run layer by layer.
const LEAF: usize = 2 * KEPT_TWIDDLES;

#[inline(always)]
fn roots<const FORWARD: bool>(prime: &Prime) -> &Roots {
    if FORWARD { &prime.forward } else { &prime.inverse }
}

/// Entry `i` is twiddle `index·2^i`.
fn first_twiddles<V: ResidueLanes>(prime: &Prime, roots: &Roots, index: usize) -> [f64; 16] {
    let mut twiddles = [1.0; 16];
    V::enter(
        #[inline(always)]
        || {
            let mut bits = index;
            while bits != 0 {
                let generators = &roots.generators[bits.trailing_zeros() as usize..];
                for first in (0..LEAF.ilog2() as usize).step_by(V::COUNT) {
                    let [a, b] = [V::load(&twiddles[first..]), V::load(&generators[first..])];
                    prime.modulus().mul(a, b).store(&mut twiddles[first..]);
                }
                bits &= bits - 1;
            }
        },
    );
    twiddles
}

pub(super) fn twiddle<V: ResidueLanes, const FORWARD: bool>(prime: &Prime, index: usize) -> f64 {
    let roots = roots::<FORWARD>(prime);
    roots
        .twiddles
        .get(index)
        .copied()
        .unwrap_or_else(|| first_twiddles::<V>(prime, roots, index)[0])
}

/// Transforms block `index`, which has a power of two of vectors, and at least two.
pub(super) fn transform<V: ResidueLanes, const FORWARD: bool>(
    prime: &Prime,
    block: &mut [V],
    index: usize,
) {
    let points = block.len() * V::COUNT;
    if points <= LEAF {
        return if index < LEAF >> points.ilog2() {
            leaf::<V, FORWARD>(prime, block, &roots::<FORWARD>(prime).twiddles, index)
        } else {
            distant_leaf::<V, FORWARD>(prime, block, index)
        };
    }
    let [wide, left, right] =
        [index, 2 * index, 2 * index + 1].map(|index| twiddle::<V, FORWARD>(prime, index));
    if FORWARD {
        two_layers::<V, FORWARD>(prime, block, &[wide], &[left, right]);
    }
    for (part, quarter) in block.chunks_exact_mut(block.len() / 4).enumerate() {
        transform::<V, FORWARD>(prime, quarter, 4 * index + part);
    }
    if !FORWARD {
        two_layers::<V, FORWARD>(prime, block, &[wide], &[left, right]);
    }
}

/// A leaf whose twiddles are past the kept ones. Each is a kept twiddle times the first of its
/// layer, and computing that costs about what reading it from memory would.
#[inline(never)]
fn distant_leaf<V: ResidueLanes, const FORWARD: bool>(
    prime: &Prime,
    block: &mut [V],
    index: usize,
) {
    #[repr(align(64))]
    struct Scratch([MaybeUninit<f64>; LEAF]);

    let (roots, points) = (roots::<FORWARD>(prime), block.len() * V::COUNT);
    let firsts = first_twiddles::<V>(prime, roots, index);
    let mut scratch = Scratch([MaybeUninit::uninit(); LEAF]);
    scratch.0[0].write(0.0);
    let start = scratch.0.as_mut_ptr();
    V::enter(
        #[inline(always)]
        || {
            let modulus = prime.modulus();
            // A layer of less than a vector spills into the next ones, which then overwrite that.
            for (layer, &first) in firsts[..points.ilog2() as usize].iter().enumerate() {
                let kept = roots.twiddles[..V::COUNT.max(1 << layer)].chunks_exact(V::COUNT);
                for (at, kept) in (1 << layer..).step_by(V::COUNT).zip(kept) {
                    let product = modulus.mul(V::load(kept), V::float(first));
                    // SAFETY: the vector ends at or before `points`, which is at most `LEAF`.
                    unsafe { start.add(at).cast::<V>().write_unaligned(product) };
                }
            }
        },
    );
    // SAFETY: entry 0 was written, and the layers wrote the others.
    leaf::<V, FORWARD>(prime, block, unsafe { scratch.0[..points].assume_init_ref() }, 1);
}

/// `twiddles` has those of block `index` and of every block within it, by their numbers.
fn leaf<V: ResidueLanes, const FORWARD: bool>(
    prime: &Prime,
    block: &mut [V],
    twiddles: &[f64],
    index: usize,
) {
    let layer = |layer: u32| &twiddles[index << layer..][..1 << layer];
    let outer = block.len().ilog2();
    let widest_layer = |block: &mut [V]| {
        if outer % 2 == 1 {
            let (low, high) = block.split_at_mut(block.len() / 2);
            one_layer::<V, FORWARD>(prime, low, high, twiddles[index]);
        }
    };
    let pair_of_layers = |block: &mut [V], pair: u32| {
        let first = outer % 2 + 2 * pair;
        two_layers::<V, FORWARD>(prime, block, layer(first), layer(first + 1));
    };
    if FORWARD {
        widest_layer(block);
        (0..outer / 2).for_each(|pair| pair_of_layers(block, pair));
    }
    V::enter(
        #[inline(always)]
        || {
            if FORWARD {
                inner_layer::<V, FORWARD, 1>(prime, block, layer(outer));
            } else if V::COUNT == 8 {
                inner_layer::<V, FORWARD, 3>(prime, block, layer(outer + 2));
            }
            if V::COUNT >= 4 {
                inner_layer::<V, FORWARD, 2>(prime, block, layer(outer + 1));
            }
            if !FORWARD {
                inner_layer::<V, FORWARD, 1>(prime, block, layer(outer));
            } else if V::COUNT == 8 {
                inner_layer::<V, FORWARD, 3>(prime, block, layer(outer + 2));
            }
        },
    );
    if !FORWARD {
        (0..outer / 2).rev().for_each(|pair| pair_of_layers(block, pair));
        widest_layer(block);
    }
}
