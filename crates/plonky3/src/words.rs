//! Vectors of Plonky3's one-word elements as vectors of words, without a copy.

use core::any::TypeId;
use core::mem::ManuallyDrop;

use p3_baby_bear::BabyBear;
use p3_field::PrimeField64;
use p3_goldilocks::Goldilocks;
use p3_koala_bear::KoalaBear;

/// A word that some fields' elements are stored as.
pub trait InPlace: Sized {
    /// Whether `F` is a `repr(transparent)` wrapper of this word. Only types known to be so count.
    fn is_word_of<F: 'static>() -> bool;

    /// Brings a stored word below the prime.
    fn reduce(&mut self) {}

    /// Words below the prime. It panics unless [`is_word_of`](Self::is_word_of) holds.
    fn into_words<F: 'static>(elements: Vec<F>) -> Vec<Self> {
        assert!(Self::is_word_of::<F>());
        // SAFETY: an element is one word.
        let mut words: Vec<Self> = unsafe { cast(elements) };
        words.iter_mut().for_each(Self::reduce);
        words
    }

    /// The inverse, for words below the prime.
    fn from_words<F: 'static>(words: Vec<Self>) -> Vec<F> {
        assert!(Self::is_word_of::<F>());
        // SAFETY: an element is one word, and any word is a valid value of the wrapper.
        unsafe { cast(words) }
    }
}

impl InPlace for u32 {
    fn is_word_of<F: 'static>() -> bool {
        [TypeId::of::<KoalaBear>(), TypeId::of::<BabyBear>()].contains(&TypeId::of::<F>())
    }
}

impl InPlace for u64 {
    fn is_word_of<F: 'static>() -> bool {
        TypeId::of::<F>() == TypeId::of::<Goldilocks>()
    }

    /// Plonky3 lets a Goldilocks element be any word.
    fn reduce(&mut self) {
        if *self >= Goldilocks::ORDER_U64 {
            *self -= Goldilocks::ORDER_U64;
        }
    }
}

/// # Safety
/// Each value must be a valid `B` as it lies.
unsafe fn cast<A, B>(values: Vec<A>) -> Vec<B> {
    assert!(size_of::<A>() == size_of::<B>() && align_of::<A>() == align_of::<B>());
    let mut values = ManuallyDrop::new(values);
    // SAFETY: the caller's contract, and the allocation's layout is the same for both types.
    unsafe { Vec::from_raw_parts(values.as_mut_ptr().cast(), values.len(), values.capacity()) }
}
