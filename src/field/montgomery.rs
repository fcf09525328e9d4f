//! Montgomery arithmetic on a number of words that is known at run time, with `R = 2^(64·words)`.

use num_bigint::BigUint;

use super::inversion::Inverter;
use super::scalar::Words;
use super::{MAX_MODULUS_BITS, Operator};

const MAX_WORDS: usize = MAX_MODULUS_BITS as usize / 64;

pub(super) struct Montgomery {
    modulus: Words,
    /// `−1/p mod 2^64`.
    negated_inverse: u64,
    /// `R²` and `R³` modulo `p`.
    square: Words,
    cube: Words,
    inverter: Inverter,
}

impl Montgomery {
    pub fn new(modulus: &BigUint, words: usize) -> Self {
        assert!(modulus.bit(0) && modulus.bits() <= 64 * words as u64 && words <= MAX_WORDS);
        let words_of =
            |value: &BigUint| value.iter_u64_digits().chain([0; MAX_WORDS]).take(words).collect();
        let power =
            |times: usize| words_of(&((BigUint::from(1u8) << (64 * words * times)) % modulus));
        let (square, cube, modulus): (Words, Words, Words) =
            (power(2), power(3), words_of(modulus));
        // Newton's iteration doubles the correct bits each round.
        let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(modulus[0].wrapping_mul(x)));
        let negated_inverse = (0..6).fold(1, refine).wrapping_neg();
        let inverter = Inverter::new(&modulus, negated_inverse);
        Self { modulus, negated_inverse, square, cube, inverter }
    }

    pub fn one(&self) -> Words {
        let mut one = self.square.clone();
        self.leave(&mut one);
        one
    }

    /// From `x` to `x·R`.
    pub fn enter(&self, a: &mut [u64]) {
        self.apply(Operator::Mul, a, &self.square);
    }

    /// From `x·R` to `x`.
    pub fn leave(&self, a: &mut [u64]) {
        let mut one = [0; MAX_WORDS];
        one[0] = 1;
        self.apply(Operator::Mul, a, &one);
    }

    /// Returns false for 0.
    pub fn invert(&self, a: &mut [u64]) -> bool {
        let is_unit = a.iter().any(|&word| word != 0);
        if is_unit {
            self.inverter.invert(a);
            self.apply(Operator::Mul, a, &self.cube);
        }
        is_unit
    }

    pub fn apply(&self, operator: Operator, a: &mut [u64], b: &[u64]) {
        // A constant length lets the compiler unroll the commonest widths.
        match self.modulus.len() {
            1 => self.apply_on(1, operator, a, b),
            4 => self.apply_on(4, operator, a, b),
            words => self.apply_on(words, operator, a, b),
        }
    }

    #[inline(always)]
    fn apply_on(&self, words: usize, operator: Operator, a: &mut [u64], b: &[u64]) {
        let (a, b, modulus) = (&mut a[..words], &b[..words], &self.modulus[..words]);
        let overflow = match operator {
            Operator::Add => add(a, b),
            Operator::Sub => {
                if sub(a, b) {
                    add(a, modulus);
                }
                return;
            }
            Operator::Mul => {
                // The running value `sum + top·R` stays below `2p`.
                let (sum, mut top) = (&mut [0; MAX_WORDS][..words], 0u128);
                for &word in b {
                    top += u128::from(add_product(sum, a, word));
                    let multiple = sum[0].wrapping_mul(self.negated_inverse);
                    top += u128::from(add_product(sum, modulus, multiple));
                    (1..words).for_each(|i| sum[i - 1] = sum[i]);
                    (sum[words - 1], top) = (top as u64, top >> 64);
                }
                a.copy_from_slice(sum);
                top != 0
            }
        };
        if overflow || a.iter().rev().ge(modulus.iter().rev()) {
            sub(a, modulus);
        }
    }
}

#[inline(always)]
fn add(a: &mut [u64], b: &[u64]) -> bool {
    let mut carry = false;
    a.iter_mut().zip(b).for_each(|(a, &b)| (*a, carry) = a.carrying_add(b, carry));
    carry
}

#[inline(always)]
fn sub(a: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    a.iter_mut().zip(b).for_each(|(a, &b)| (*a, borrow) = a.borrowing_sub(b, borrow));
    borrow
}

/// Returns the word above the sum.
#[inline(always)]
fn add_product(sum: &mut [u64], a: &[u64], b: u64) -> u64 {
    let mut carry = 0;
    sum.iter_mut().zip(a).for_each(|(sum, &a)| (*sum, carry) = a.carrying_mul_add(b, *sum, carry));
    carry
}
