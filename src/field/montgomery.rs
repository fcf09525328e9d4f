//! Montgomery arithmetic on a number of words that is known at run time, with `R = 2^(64·words)`.

use num_bigint::BigUint;

use super::inversion::Inverter;
use super::limbs::{DIGITS_IN_WORD, Digit, TwoDigits, digits, digits_mut};
use super::scalar::Words;
use super::{MAX_MODULUS_BITS, Operator};

pub(crate) const MAX_WORDS: usize = MAX_MODULUS_BITS as usize / 64;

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
        self.with_residues(
            #[inline(always)]
            |residues| residues.apply(operator, a, b),
        );
    }

    /// Runs `work`, which must be `#[inline(always)]`. It is compiled again for the commonest
    /// widths, where a constant length lets the compiler unroll the arithmetic.
    #[inline(always)]
    pub fn with_residues(&self, mut work: impl FnMut(Residues)) {
        let (modulus, negated_inverse) = (&self.modulus[..], self.negated_inverse);
        match modulus.len() {
            1 => work(Residues { modulus: &modulus[..1], negated_inverse }),
            4 => work(Residues { modulus: &modulus[..4], negated_inverse }),
            _ => work(Residues { modulus, negated_inverse }),
        }
    }
}

/// Arithmetic on integers below `p`, for loops that cannot afford a call for each element.
#[derive(Clone, Copy)]
pub(crate) struct Residues<'a> {
    modulus: &'a [u64],
    negated_inverse: u64,
}

impl Residues<'_> {
    /// The words of an integer.
    #[inline(always)]
    pub fn words(self) -> usize {
        self.modulus.len()
    }

    /// `a = a ∘ b mod p`, where a product is divided by `R`.
    #[inline(always)]
    pub fn apply(self, operator: Operator, a: &mut [u64], b: &[u64]) {
        let (words, modulus) = (self.words(), self.modulus);
        let (a, b) = (&mut a[..words], &b[..words]);
        let is_negative = match operator {
            Operator::Add => {
                let overflow = add(a, b);
                sub(a, modulus) & !overflow
            }
            Operator::Sub => sub(a, b),
            Operator::Mul => {
                // The running value `sum + top·R` stays below `2p`.
                let (len, p) = (words * DIGITS_IN_WORD, digits(modulus));
                let (sum, mut top) = (&mut [0; MAX_WORDS * DIGITS_IN_WORD][..len], 0 as TwoDigits);
                for &digit in digits(b) {
                    top += TwoDigits::from(add_product(sum, digits(a), digit));
                    let multiple = sum[0].wrapping_mul(self.negated_inverse as Digit);
                    // Adding `multiple·p` clears the lowest digit, so the others move down as they are summed.
                    let mut carry = p[0].carrying_mul(multiple, sum[0]).1;
                    for i in 1..len {
                        (sum[i - 1], carry) = p[i].carrying_mul_add(multiple, sum[i], carry);
                    }
                    top += TwoDigits::from(carry);
                    (sum[len - 1], top) = (top as Digit, top >> Digit::BITS);
                }
                digits_mut(a).copy_from_slice(sum);
                sub(a, modulus) & (top == 0)
            }
        };
        // The sign is a coin toss, so a mask is quicker than a branch.
        let (mask, mut carry) = (core::hint::select_unpredictable(is_negative, u64::MAX, 0), false);
        a.iter_mut().zip(modulus).for_each(|(a, &p)| (*a, carry) = a.carrying_add(p & mask, carry));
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

/// Returns the digit above the sum.
#[inline(always)]
fn add_product(sum: &mut [Digit], a: &[Digit], b: Digit) -> Digit {
    let mut carry = 0;
    sum.iter_mut().zip(a).for_each(|(sum, &a)| (*sum, carry) = a.carrying_mul_add(b, *sum, carry));
    carry
}
