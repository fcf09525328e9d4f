//! The backend for any field: its plain arithmetic, one element at a time.

use core::marker::PhantomData;
use core::slice;

use crate::field::{Cells, CellsMut, Field, Operator};
use crate::kernel::arithmetic::{Addresses, Arithmetic};

/// A field's scalar arithmetic, on up to `WORDS` words.
pub(super) struct Scalars<const WORDS: usize>(pub Field);

impl<const WORDS: usize> Scalars<WORDS> {
    #[inline(never)]
    fn apply(&self, operator: Operator, mut a: [u64; WORDS], b: [u64; WORDS]) -> [u64; WORDS] {
        let words = self.0.scalar_words();
        self.0.apply(operator, &mut a[..words], &b[..words]);
        a
    }
}

impl<const WORDS: usize> Arithmetic for Scalars<WORDS> {
    one_lane!([u64; WORDS]);

    #[inline(always)]
    fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(never)]
    unsafe fn load(&self, from: &Addresses) -> [u64; WORDS] {
        let mut words = [0; WORDS];
        // SAFETY: the caller's contract makes these bytes one readable cell of the field.
        let cell = unsafe {
            Cells::from_bytes(
                &self.0,
                slice::from_raw_parts(from[0].cast(), self.0.format().size()),
            )
        };
        self.0.read(cell, &mut words[..self.0.scalar_words()]);
        words
    }

    #[inline(never)]
    unsafe fn store(&self, to: &Addresses, words: [u64; WORDS]) {
        // SAFETY: the caller's contract makes these bytes one writable cell of the field.
        let cell = unsafe {
            let bytes = slice::from_raw_parts_mut(to[0].cast(), self.0.format().size());
            CellsMut::from_bytes(&self.0, bytes)
        };
        self.0.write(cell, &words[..self.0.scalar_words()]);
    }

    fn add(&self, a: [u64; WORDS], b: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Add, a, b)
    }

    fn sub(&self, a: [u64; WORDS], b: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Sub, a, b)
    }

    fn mul(&self, a: [u64; WORDS], factor: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Mul, a, factor)
    }
}

/// An ark type's own code, for extension fields and the widest primes. It is the one part of the
/// kernel that is compiled in the user's crate.
#[derive(Default)]
pub(super) struct OwnCode<F>(PhantomData<F>);

impl<F: ark_ff::Field> Arithmetic for OwnCode<F> {
    one_lane!(F);

    #[inline(always)]
    fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        work()
    }

    unsafe fn load(&self, from: &Addresses) -> F {
        // SAFETY: the caller's contract.
        unsafe { from[0].cast::<F>().read() }
    }

    unsafe fn store(&self, to: &Addresses, value: F) {
        // SAFETY: the caller's contract.
        unsafe { to[0].cast::<F>().write(value) }
    }

    #[inline(never)]
    fn add(&self, a: F, b: F) -> F {
        a + b
    }

    #[inline(never)]
    fn sub(&self, a: F, b: F) -> F {
        a - b
    }

    #[inline(never)]
    fn mul(&self, a: F, factor: F) -> F {
        a * factor
    }
}
