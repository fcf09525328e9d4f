//! The backend for any field: its plain arithmetic, one element at a time.

use core::marker::PhantomData;
use core::slice;

use super::scalar::OneLane;
use crate::field::{Cells, CellsMut, Field, Operator};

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

impl<const WORDS: usize> OneLane for Scalars<WORDS> {
    type Value = [u64; WORDS];

    #[inline(never)]
    unsafe fn read(&self, from: *const u8) -> [u64; WORDS] {
        let mut words = [0; WORDS];
        // SAFETY: the caller's contract makes these bytes one readable cell of the field.
        let cell = unsafe {
            Cells::from_bytes(&self.0, slice::from_raw_parts(from.cast(), self.0.format().size()))
        };
        self.0.read(cell, &mut words[..self.0.scalar_words()]);
        words
    }

    #[inline(never)]
    unsafe fn write(&self, to: *mut u8, words: [u64; WORDS]) {
        // SAFETY: the caller's contract makes these bytes one writable cell of the field.
        let cell = unsafe {
            let bytes = slice::from_raw_parts_mut(to.cast(), self.0.format().size());
            CellsMut::from_bytes(&self.0, bytes)
        };
        self.0.write(cell, &words[..self.0.scalar_words()]);
    }

    fn sum(&self, a: [u64; WORDS], b: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Add, a, b)
    }

    fn difference(&self, a: [u64; WORDS], b: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Sub, a, b)
    }

    fn product(&self, a: [u64; WORDS], factor: [u64; WORDS]) -> [u64; WORDS] {
        self.apply(Operator::Mul, a, factor)
    }
}

/// An ark type's own code, for extension fields and the widest primes. It is the one part of the
/// kernel that is compiled in the user's crate.
#[derive(Default)]
pub(super) struct OwnCode<F>(PhantomData<F>);

impl<F: ark_ff::Field> OneLane for OwnCode<F> {
    type Value = F;

    unsafe fn read(&self, from: *const u8) -> F {
        // SAFETY: the caller's contract.
        unsafe { from.cast::<F>().read() }
    }

    unsafe fn write(&self, to: *mut u8, value: F) {
        // SAFETY: the caller's contract.
        unsafe { to.cast::<F>().write(value) }
    }

    #[inline(never)]
    fn sum(&self, a: F, b: F) -> F {
        a + b
    }

    #[inline(never)]
    fn difference(&self, a: F, b: F) -> F {
        a - b
    }

    #[inline(never)]
    fn product(&self, a: F, factor: F) -> F {
        a * factor
    }
}
