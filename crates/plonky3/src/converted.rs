//! The elements of any prime field as integers, through Plonky3's traits alone.

use core::any::Any;

use ecfft_lde::dynamic::BigUint;
use p3_field::{Field, PrimeField};

/// The canonical integer's words, lowest first, or `None` if `F` is an extension field.
fn digits<F: Field>(element: F) -> Option<Vec<u64>> {
    let element: &F::PrimeSubfield = (&element as &dyn Any).downcast_ref()?;
    Some(element.as_canonical_biguint().to_u64_digits())
}

/// Plonky3's `BigUint` may be of another version than the library's.
pub fn integer<F: Field>(element: F) -> Option<BigUint> {
    Some(digits(element)?.into_iter().rfold(BigUint::ZERO, |sum, word| (sum << 64u8) + word))
}

fn words_per_element<F: Field>() -> usize {
    F::bits().div_ceil(64)
}

/// It panics unless `F` is a prime field.
pub fn to_words<F: Field>(elements: &[F]) -> Vec<u64> {
    let len = words_per_element::<F>();
    let mut words = vec![0; elements.len() * len];
    for (words, &element) in words.chunks_exact_mut(len).zip(elements) {
        let digits = digits(element).expect("the field is prime");
        words[..digits.len()].copy_from_slice(&digits);
    }
    words
}

pub fn from_words<F: Field>(words: &[u64]) -> Vec<F> {
    let base = F::from_u64(1 << 32).square();
    let element =
        |words: &[u64]| words.iter().rfold(F::ZERO, |sum, &word| sum * base + F::from_u64(word));
    words.chunks_exact(words_per_element::<F>()).map(element).collect()
}
