//! The kernels on doubles. Without IFMA, the fused multiply-add is the widest multiplier there is.

mod barrett;
mod columns;
mod secp256k1;

use super::limbs::{AnyWidth, Fixed};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::simd::{Doubles, Gather};

pub(in crate::kernel::backend) fn arithmetic<V: Gather + Doubles>(
    prime: &Prime,
) -> Option<Box<dyn Arithmetic>> {
    if prime.is_secp256k1() {
        return Some(secp256k1::arithmetic::<V>(prime));
    }
    barrett::arithmetic::<V, Fixed<2, 3>, 3>(prime)
        .or_else(|| barrett::arithmetic::<V, Fixed<3, 5>, 5>(prime))
        .or_else(|| barrett::arithmetic::<V, Fixed<4, 6>, 6>(prime))
        .or_else(|| barrett::arithmetic::<V, Fixed<6, 9>, 3>(prime))
        .or_else(|| barrett::arithmetic::<V, AnyWidth, 4>(prime))
}
