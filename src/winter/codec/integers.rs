//! Any `StarkField`, stored as canonical integers.
//!
//! Nothing here looks at how a type lies in memory. The canonical integer is also what winterfell's
//! own fields give BLAKE3, so their rows are hashed as they lie.

use core::marker::PhantomData;

use num_bigint::BigUint;
use smallvec::SmallVec;
use winter_prover::math::StarkField;
use winter_prover::math::fields::{f62, f64, f128};
use winter_utils::ByteWriter;

use super::Codec;

/// How many integers a type's serialization is tried on, beside 0, 1 and −1.
const SAMPLES: usize = 29;

/// A cell is the element's integer in `u64` words, lowest first.
pub(in crate::winter) struct Integers<B> {
    modulus: Vec<u64>,
    /// The length of an element's serialization, if that has proved to be its little-endian integer.
    serialized_len: Option<usize>,
    element: PhantomData<fn() -> B>,
}

impl<B: StarkField> Integers<B> {
    pub fn new() -> Self {
        let (modulus, len) = (Self::modulus(), B::ONE.to_bytes().len());
        let agrees = |sample: &BigUint| {
            let (element, mut bytes) =
                (by_horner::<B>(&sample.to_u64_digits()), sample.to_bytes_le());
            bytes.resize(len.max(bytes.len()), 0);
            element.to_bytes() == bytes && B::read_from_bytes(&bytes) == Ok(element)
        };
        let serialized_len = samples(&modulus).iter().all(agrees).then_some(len);
        Self { modulus: modulus.to_u64_digits(), serialized_len, element: PhantomData }
    }

    pub fn modulus() -> BigUint {
        BigUint::from_bytes_le(&B::get_modulus_le_bytes())
    }

    /// Whether `TryFrom<u64>` or `TryFrom<u128>` is known to take every canonical integer.
    #[inline(always)]
    fn is_winterfells_own() -> bool {
        let id = typeid::of::<B>();
        id == typeid::of::<f64::BaseElement>()
            || id == typeid::of::<f62::BaseElement>()
            || id == typeid::of::<f128::BaseElement>()
    }
}

impl<B: StarkField> Codec for Integers<B> {
    type Element = B;
    type Part = u64;

    #[inline(always)]
    fn parts(&self) -> usize {
        if Self::is_winterfells_own() { B::ELEMENT_BYTES / 8 } else { self.modulus.len() }
    }

    #[inline(always)]
    fn encode(&self, element: B, cell: &mut [u64]) {
        if Self::is_winterfells_own() {
            return element.write_into(&mut WordWriter::new(cell));
        }
        if self.serialized_len.is_some() {
            let mut writer = WordWriter::new(cell);
            element.write_into(&mut writer);
            // A type that reduces lazily might write a larger integer now and then.
            if writer.overflow == 0 && cell.iter().rev().lt(self.modulus.iter().rev()) {
                return;
            }
        }
        write_bit_by_bit(element, cell);
    }

    #[inline(always)]
    fn decode(&self, cell: &[u64]) -> B {
        let converted = match *cell {
            [word] if Self::is_winterfells_own() => B::try_from(word).ok(),
            [low, high] if Self::is_winterfells_own() => {
                B::try_from(u128::from(high) << 64 | u128::from(low)).ok()
            }
            _ => self.serialized_len.and_then(|len| deserialize(cell, len)),
        };
        converted.unwrap_or_else(|| by_horner(cell))
    }
}

fn samples(modulus: &BigUint) -> Vec<BigUint> {
    let next = |x: &BigUint| Some((x * x * 0x9e37_79b9_7f4a_7c15u64 + 1u8) % modulus);
    let scattered = core::iter::successors(Some(modulus / 3u8), next).take(SAMPLES);
    [BigUint::ZERO, 1u8.into(), modulus - 1u8].into_iter().chain(scattered).collect()
}

fn deserialize<B: StarkField>(words: &[u64], len: usize) -> Option<B> {
    let mut bytes = SmallVec::<[u8; 64]>::from_elem(0, len.max(8 * words.len()));
    bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(to, word)| *to = word.to_le_bytes());
    B::read_from_bytes(&bytes[..len]).ok()
}

/// The element of an integer, from the field's arithmetic alone. Its digits are bytes, which even
/// a small field takes.
#[cold]
fn by_horner<B: StarkField>(words: &[u64]) -> B {
    let (base, bytes) =
        (B::from(u8::MAX) + B::ONE, words.iter().flat_map(|word| word.to_le_bytes()));
    bytes.rev().fold(B::ZERO, |sum, byte| sum * base + B::from(byte))
}

/// winterfell's integers can be shifted, masked and compared, but not converted.
#[cold]
fn write_bit_by_bit<B: StarkField>(element: B, words: &mut [u64]) {
    let (mut rest, one) = (element.as_int(), B::PositiveInteger::from(1u32));
    for word in words {
        *word = 0;
        for bit in 0..u64::BITS {
            *word |= u64::from(rest & one == one) << bit;
            rest >>= one;
        }
    }
}

/// Reads what is written to it as one little-endian integer.
struct WordWriter<'a> {
    words: &'a mut [u64],
    bytes: usize,
    /// Not 0 if the integer does not fit.
    overflow: u64,
}

impl<'a> WordWriter<'a> {
    #[inline(always)]
    fn new(words: &'a mut [u64]) -> Self {
        words.fill(0);
        Self { words, bytes: 0, overflow: 0 }
    }

    /// The `bytes` of `value` must not cross into another word.
    #[inline(always)]
    fn push(&mut self, value: u64, bytes: usize) {
        *self.words.get_mut(self.bytes / 8).unwrap_or(&mut self.overflow) |=
            value << (self.bytes % 8 * 8);
        self.bytes += bytes;
    }
}

impl ByteWriter for WordWriter<'_> {
    #[inline(always)]
    fn write_u8(&mut self, value: u8) {
        self.push(value.into(), 1);
    }

    #[inline(always)]
    fn write_bytes(&mut self, values: &[u8]) {
        let (words, rest) =
            if self.bytes.is_multiple_of(8) { values.as_chunks() } else { (&[][..], values) };
        words.iter().for_each(|&word| self.push(u64::from_le_bytes(word), 8));
        rest.iter().for_each(|&byte| self.write_u8(byte));
    }
}
