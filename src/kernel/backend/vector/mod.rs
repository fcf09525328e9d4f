//! The vector backends: one element in each lane, cut into limbs.
//!
//! On x86 the limbs are 52-bit integers with IFMA, and without it doubles that hold 44 bits.
//! Elsewhere they are short integers, of 29 bits. Each common width has its own copy of the kernel,
//! whose limbs stay in registers. All other widths share one copy that counts its limbs at run time.

#![expect(
    clippy::needless_range_loop,
    reason = "plain counted loops are what the optimiser unrolls"
)]

pub(super) mod floats;
pub(super) mod ifma;
mod limbs;
mod modulus;
mod rows;
#[cfg(any(test, not(target_arch = "x86_64")))]
pub(super) mod short;
