//! The backend for any field: its own arithmetic, one element at a time.

use core::marker::PhantomData;

use ark_ff::Field;

use crate::kernel::arithmetic::{Addresses, Arithmetic};

#[derive(Default)]
pub(super) struct Generic<F>(PhantomData<F>);

impl<F: Field> Arithmetic for Generic<F> {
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
