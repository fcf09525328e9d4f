//! The kernels on short limbs, for machines that multiply 32 bits by 32: WebAssembly and NEON.
//!
//! A limb takes 32 bits of a register, and only a column of a product takes 64. So a row of a tile
//! is half as large as it would be with a 64-bit lane for each limb, and sums cost half as much.

mod cells;
mod montgomery;
mod products;
mod rows;
#[cfg(test)]
mod tests;
mod unroll;

use super::limbs::{AnyWidth, Fixed, Width};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::simd::LimbLanes;
use montgomery::Montgomery;

/// 1,024 bits and a few to spare, at 28 bits a limb.
const MAX_LIMBS: usize = 37;

pub(in crate::kernel::backend) fn arithmetic<V: LimbLanes>(
    prime: &Prime,
) -> Option<Box<dyn Arithmetic>> {
    // A module with SIMD runs on one lane only when it is told to, so it holds one such kernel.
    if const { V::COUNT == 1 && cfg!(target_feature = "simd128") } {
        return of_width::<V, AnyWidth<MAX_LIMBS>>(prime);
    }
    of_width::<V, Fixed<2, 5>>(prime)
        .or_else(|| of_width::<V, Fixed<3, 7>>(prime))
        .or_else(|| of_width::<V, Fixed<4, 9>>(prime))
        .or_else(|| of_width::<V, Fixed<6, 14>>(prime))
        .or_else(|| of_width::<V, AnyWidth<MAX_LIMBS>>(prime))
}

fn of_width<V: LimbLanes, W: Width>(prime: &Prime) -> Option<Box<dyn Arithmetic>> {
    Some(Box::new(Montgomery::<V, W>::new(prime)?))
}
