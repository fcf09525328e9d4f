//! What a backend is told of its field.

use num_bigint::BigUint;

use crate::field::Field;
use crate::kernel::word::modular::inverse_modulo_word;

/// secp256k1's prime is `2^256 − FOLD`.
pub(super) const FOLD: u64 = (1 << 32) + 977;
pub(super) const SECP256K1: [u64; 4] = [FOLD.wrapping_neg(), u64::MAX, u64::MAX, u64::MAX];

/// A prime, and the size of the plain integer that holds an element.
pub(super) struct Prime {
    pub value: BigUint,
    pub bytes: usize,
}

impl Prime {
    pub fn of(field: &Field) -> Option<Self> {
        let prime = || Self { value: field.characteristic().clone(), bytes: field.format().size() };
        field.has_integer_cells().then(prime)
    }

    pub fn is_secp256k1(&self) -> bool {
        self.bytes == 32 && self.value.to_u64_digits() == SECP256K1
    }

    pub fn words_in_cell(&self) -> Option<usize> {
        self.bytes.is_multiple_of(8).then_some(self.bytes / 8)
    }

    pub fn words<const N: usize>(&self) -> [u64; N] {
        let mut digits = self.value.iter_u64_digits();
        core::array::from_fn(|_| digits.next().unwrap_or(0))
    }

    /// `−1/p mod 2^64`.
    pub fn negated_inverse(&self) -> u64 {
        inverse_modulo_word(self.words::<1>()[0]).wrapping_neg()
    }
}
