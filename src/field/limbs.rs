//! A view of field elements as their Montgomery limbs, and of limbs as the multiplier's digits.
//!
//! A host's trait may be generic over every `PrimeField`, and then no trait bound can say that `F` is ark's `Fp`.
//! Its name says so.

use core::any::type_name;

use ark_ff::{BigInteger, Fp64, MontBackend, MontConfig, PrimeField};

#[derive(MontConfig)]
#[modulus = "17"]
#[generator = "3"]
struct SampleConfig;

/// Whether `F` is some `Fp<MontBackend<_, N>, N>`, which holds `x·R mod p` in `N` limbs and nothing else.
fn has_limbs<F: PrimeField>() -> bool {
    let sample = type_name::<Fp64<MontBackend<SampleConfig, 1>>>();
    let Some((wrappers, _)) = sample.split_once(type_name::<SampleConfig>()) else { return false };
    wrappers.contains("ark_ff::")
        && type_name::<F>().starts_with(wrappers)
        && size_of::<F>() == F::BigInt::NUM_LIMBS * size_of::<u64>()
        && align_of::<F>() == align_of::<u64>()
}

/// The words in which `values` are stored, if `F` is one of ark's `Fp` in Montgomery form. They can be
/// given to [`dynamic::Ntt`](crate::dynamic::Ntt) as they lie.
///
/// It serves a plug-in whose host does not let it demand [`EcfftField`](crate::EcfftField). Whatever
/// is written to an element must be below the prime, or ark's arithmetic on it is wrong.
pub fn limbs_mut<F: PrimeField>(values: &mut [F]) -> Option<&mut [u64]> {
    let len = values.len() * F::BigInt::NUM_LIMBS;
    // SAFETY: `F` wraps an array of `u64` that fills it, and any limbs make a valid value of the type.
    has_limbs::<F>()
        .then(|| unsafe { core::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), len) })
}

// What a product is made of. WebAssembly has no instruction for the high word of a product, so there
// a word is two digits.
cfg_select! {
    target_family = "wasm" => {
        pub(super) type Digit = u32;
        pub(super) type TwoDigits = u64;
    }
    _ => {
        pub(super) type Digit = u64;
        pub(super) type TwoDigits = u128;
    }
}

pub(super) const DIGITS_IN_WORD: usize = size_of::<u64>() / size_of::<Digit>();

/// Lowest first, since WebAssembly is little-endian.
#[inline(always)]
pub(super) fn digits(words: &[u64]) -> &[Digit] {
    // SAFETY: a word is a whole number of aligned digits, and any bits make either.
    unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), words.len() * DIGITS_IN_WORD) }
}

#[inline(always)]
pub(super) fn digits_mut(words: &mut [u64]) -> &mut [Digit] {
    // SAFETY: as for `digits`.
    unsafe {
        core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len() * DIGITS_IN_WORD)
    }
}

#[test]
fn arks_big_fields_have_limbs_and_its_small_ones_do_not() {
    ark_ff::define_field!(modulus = "18446744069414584321", generator = "7", name = Small);
    assert!(has_limbs::<ark_bn254::Fr>() && has_limbs::<ark_bls12_381::Fq>());
    assert!(!has_limbs::<Small>());
}
