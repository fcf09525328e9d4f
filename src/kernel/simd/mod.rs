//! The vector instructions under every kernel.
//!
//! Kernels are generic over the traits in [`lanes`]. Each instruction set is one file, which
//! implements those traits that it can, and offers its types to a [`Job`]. [`backend`] detects the
//! processor, and is the only way to reach those types.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod lanes;
mod limb_lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;
#[cfg(any(test, target_family = "wasm"))]
mod one_limb;
mod pair;
mod portable;
#[cfg(any(
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
))]
mod quads;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(test)]
mod stand_in;
#[cfg(any(test, all(target_arch = "wasm32", target_feature = "simd128")))]
mod unfused;

pub use backend::Backend;
pub(super) use backend::{offer, offer_fastest, with_scalar_extensions};
pub(super) use lanes::*;
#[cfg(any(test, not(target_arch = "x86_64")))]
pub(super) use limb_lanes::LimbLanes;
#[cfg(any(test, target_family = "wasm"))]
pub(super) use one_limb::OneLimb;
pub(super) use pair::{Bundle, Pair};
pub(super) use portable::Plain64;
#[cfg(test)]
pub(super) use stand_in::CheckedLimbs;
#[cfg(test)]
pub(super) use {portable::Plain32, stand_in::Checked};

/// Reads a value where it is used, and hides its origin from the optimiser.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
pub(super) fn reload<V: Copy>(value: &V) -> V {
    // SAFETY: a reference is readable.
    unsafe { core::ptr::read_volatile(value) }
}

/// Whether the tests also run the kernels on stand-ins. `.ci/targets` leaves them out: they check
/// nothing new there, and would take most of the emulator's time.
#[cfg(test)]
pub(super) const WITH_STAND_INS: bool = option_env!("WITHOUT_STAND_INS").is_none();
