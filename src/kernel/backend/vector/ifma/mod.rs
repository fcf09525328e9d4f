//! The kernels on 52-bit integer limbs.

mod montgomery;
mod secp256k1;

use super::limbs::{AnyWidth, Fixed};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::simd::{Gather, Ifma};

pub(in crate::kernel::backend) fn arithmetic<V: Gather + Ifma>(
    prime: &Prime,
) -> Option<Box<dyn Arithmetic>> {
    if prime.is_secp256k1() {
        return Some(secp256k1::arithmetic::<V>(prime));
    }
    montgomery::arithmetic::<V, Fixed<2, 3>>(prime)
        .or_else(|| montgomery::arithmetic::<V, Fixed<3, 4>>(prime))
        .or_else(|| montgomery::arithmetic::<V, Fixed<4, 5>>(prime))
        .or_else(|| montgomery::arithmetic::<V, Fixed<5, 7>>(prime))
        .or_else(|| montgomery::arithmetic::<V, Fixed<6, 8>>(prime))
        .or_else(|| montgomery::arithmetic::<V, AnyWidth>(prime))
}
