//! The portable backend: one element at a time, on 64-bit words.

mod montgomery;
mod rows;
mod secp256k1;
mod wide;
mod words;

pub(super) use rows::OneLane;

use super::prime::Prime;
use crate::kernel::arithmetic::Arithmetic;

pub(super) fn arithmetic(prime: &Prime) -> Option<Box<dyn Arithmetic>> {
    Some(match prime.bytes {
        _ if prime.is_secp256k1() => Box::new(secp256k1::Secp256k1),
        16 => montgomery::arithmetic::<2>(prime),
        24 => montgomery::arithmetic::<3>(prime),
        32 => montgomery::arithmetic::<4>(prime),
        40 => montgomery::arithmetic::<5>(prime),
        48 => montgomery::arithmetic::<6>(prime),
        56 | 64 | 72 => wide::arithmetic::<9>(prime),
        80 | 88 | 96 => wide::arithmetic::<12>(prime),
        104 | 112 | 120 | 128 => wide::arithmetic::<16>(prime),
        _ => return None,
    })
}
