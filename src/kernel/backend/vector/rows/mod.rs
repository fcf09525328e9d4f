//! Rows of several lanes, from a way to multiply and reduce limbs.

mod butterflies;
mod operations;

use core::marker::PhantomData;

use super::limbs::{self, Scratch, Width, inlined};
use super::modulus::Modulus;
use crate::kernel::arithmetic::{Arithmetic, Form, prefetch_entry};
use crate::kernel::simd::{Bundle, Gather};

pub(super) struct Vector<V, W, M> {
    width: W,
    modulus: M,
    lanes: PhantomData<V>,
}

/// The address of a row or a factor for each part of a bundle.
type Parts<T> = [T; 2];

impl<V: Gather, W: Width, M: Modulus<V, W>> Vector<V, W, M> {
    const PARTS: usize = <M::Bundle as Bundle<V>>::LEN;

    /// Whether large tables hold words, and not limbs. With IFMA, reading the extra limb from
    /// memory costs more than cutting words into limbs does.
    const PACKS: bool = W::IS_FIXED && M::BITS == 52;

    pub fn new(width: W, modulus: M) -> Self {
        Self { width, modulus, lanes: PhantomData }
    }

    /// The indices `0..count`, a bundle at a time, as those of its first and last part. With pairs
    /// and an odd count, the last index fills both parts.
    #[inline(always)]
    fn bundles(count: usize) -> impl Iterator<Item = Parts<usize>> {
        (0..count.div_ceil(Self::PARTS)).map(move |bundle| {
            let first = bundle.wrapping_mul(Self::PARTS);
            [first, first.wrapping_add(Self::PARTS - 1).min(count.wrapping_sub(1))]
        })
    }

    /// # Safety
    /// `row` must be an initialised row that is not written while the slice is in use.
    #[inline(always)]
    unsafe fn row<'a>(&self, row: *const u8) -> &'a [V] {
        // SAFETY: the caller's contract.
        unsafe { core::slice::from_raw_parts(row.cast(), self.width.limbs()) }
    }

    /// # Safety
    /// `row` must be a row.
    #[inline(always)]
    unsafe fn set(&self, row: *mut u8, limb: impl Fn(usize) -> V) {
        for i in 0..self.width.limbs() {
            // SAFETY: the caller's contract.
            unsafe { row.cast::<V>().add(i).write(limb(i)) };
        }
    }

    /// Limb `i` of the row at each address.
    ///
    /// # Safety
    /// They must be initialised.
    #[inline(always)]
    unsafe fn get(from: Parts<*const u8>, i: usize) -> M::Bundle {
        // SAFETY: the caller's contract.
        Bundle::of(inlined!(|part: usize| unsafe { *from[part].cast::<V>().add(i) }))
    }

    /// As `get`, but each address names one lane of a row, which is broadcast to all lanes.
    ///
    /// # Safety
    /// As for `get`.
    #[inline(always)]
    unsafe fn get_shared(from: Parts<*const u8>, i: usize) -> M::Bundle {
        // SAFETY: the caller's contract.
        Bundle::of(inlined!(|part: usize| V::splat(unsafe {
            *from[part].cast::<u64>().add(i * V::COUNT)
        })))
    }

    /// Writes limb `i` of each row.
    ///
    /// # Safety
    /// They must be rows.
    #[inline(always)]
    unsafe fn put(to: Parts<*mut u8>, i: usize, limb: M::Bundle) {
        // SAFETY: the caller's contract.
        unsafe {
            to[0].cast::<V>().add(i).write(limb.part(0));
            if const { Self::PARTS > 1 } {
                to[1].cast::<V>().add(i).write(limb.part(1));
            }
        }
    }

    /// Prefetches the table `prefetch_distance` bytes after each entry, and returns the entries.
    #[inline(always)]
    fn prefetched(&self, entries: Parts<*const u8>, prefetch_distance: usize) -> Parts<*const u8> {
        for part in 0..Self::PARTS {
            prefetch_entry(entries[part], prefetch_distance, self.spec().packed_bytes);
        }
        entries
    }

    /// # Safety
    /// The entries must be factors of this form, and not multiples.
    #[inline(always)]
    unsafe fn plain_product(
        &self,
        operand: &[M::Bundle],
        form: Form,
        entries: Parts<*const u8>,
        product: &mut [M::Bundle],
    ) {
        Self::multiply(
            operand,
            product,
            #[inline(always)]
            move |operand, product| {
                let mut scratch = Scratch::<_, W>::new();
                // SAFETY: the caller's contract.
                let factor = unsafe { self.factor(form, entries, &mut scratch) };
                self.modulus.mul(operand, factor, product);
            },
        );
    }

    /// # Safety
    /// The entries must be multiples, each of one lane if `SHARED`, and else of whole rows.
    #[inline(always)]
    unsafe fn product_by_multiples<const SHARED: bool>(
        &self,
        operand: &[M::Bundle],
        entries: Parts<*const u8>,
        product: &mut [M::Bundle],
    ) {
        Self::multiply(
            operand,
            product,
            #[inline(always)]
            move |operand, product| {
                // SAFETY: the caller's contract.
                let multiple = inlined!(|i: usize, j: usize| unsafe {
                    if const { SHARED } {
                        Self::get_shared(entries, i * operand.len() + j)
                    } else {
                        Self::get(entries, i * operand.len() + j)
                    }
                });
                self.modulus.mul_by_multiples(operand, multiple, product);
            },
        );
    }

    /// Runs `mul`, which must be `#[inline(always)]`. A debug build calls one shared copy of it,
    /// and so compiles far sooner. A release build inlines it, since the call would make it a third
    /// slower, even at 384 bits.
    #[inline(always)]
    fn multiply(
        operand: &[M::Bundle],
        product: &mut [M::Bundle],
        mul: impl FnOnce(&[M::Bundle], &mut [M::Bundle]),
    ) {
        if const { cfg!(debug_assertions) } {
            Self::multiply_out_of_line(operand, product, mul);
        } else {
            mul(operand, product);
        }
    }

    #[inline(never)]
    fn multiply_out_of_line(
        operand: &[M::Bundle],
        product: &mut [M::Bundle],
        mul: impl FnOnce(&[M::Bundle], &mut [M::Bundle]),
    ) {
        // The closure is passed directly. Through `inlined!` it would be called by a shim that is
        // compiled without the vector instructions.
        V::enter(
            #[inline(always)]
            move || mul(operand, product),
        );
    }

    /// # Safety
    /// As for `plain_product`.
    #[inline(always)]
    unsafe fn factor<'a>(
        &self,
        form: Form,
        entries: Parts<*const u8>,
        scratch: &'a mut Scratch<M::Bundle, W>,
    ) -> &'a [M::Bundle] {
        let (len, count, mut words) =
            (self.width.limbs(), self.width.words(), Scratch::<_, W>::new());
        // SAFETY: each arm reads the entries as their form lays them out.
        unsafe {
            let (whole, shared) =
                (inlined!(|i| Self::get(entries, i)), inlined!(|i| Self::get_shared(entries, i)));
            if const { Self::PACKS } && matches!(form, Form::Packed | Form::SharedPacked) {
                let words = if form == Form::Packed {
                    words.fill(count, whole)
                } else {
                    words.fill(count, shared)
                };
                let factor = scratch.zeros(len);
                limbs::split(words, M::BITS, factor);
                factor
            } else if form == Form::Shared {
                scratch.fill(len, shared)
            } else {
                scratch.fill(len, whole)
            }
        }
    }
}
