//! Columns from and to slices of the `ff` crate's prime fields.

use num_bigint::BigUint;

use super::{Column, Field};
use crate::Error;
use crate::memory::{filled, with_capacity};

/// Every `PrimeField` of `ff` 0.13 or 0.14, such as those of k256, p256, curve25519-dalek and
/// halo2curves. An extension field that implements that trait, as halo2curves' `Fq2` does, is
/// refused. The compiler infers `Version`, so write `_` for it.
///
/// ```
/// use ecfft_lde::dynamic::{Column, Field, Lde, PolyDomain};
///
/// fn extend<F: ff::PrimeField>(values: &[F]) -> Result<Vec<F>, ecfft_lde::Error> {
///     let field = Field::of_ff::<F, _>()?;
///     let domain = PolyDomain::new(&field, values.len())?;
///     domain.lde(&Column::from_ff(&field, values)?, 8)?.to_ff()
/// }
/// ```
#[allow(private_bounds)]
pub trait FfField<Version>: sealed::Element<Version> {}

impl<Version, F: sealed::Element<Version>> FfField<Version> for F {}

mod sealed {
    use core::ops::{Mul, Neg};

    pub(super) trait Element<Version>:
        Copy + From<u64> + Neg<Output = Self> + Mul<Output = Self>
    {
        fn encode(&self) -> impl AsRef<[u8]>;

        /// `write` fills the type's own encoding.
        fn decode(write: impl FnOnce(&mut [u8])) -> Option<Self>;
    }

    macro_rules! version {
        ($marker:ident, $krate:ident) => {
            #[derive(Debug)]
            pub enum $marker {}

            impl<F: ::$krate::PrimeField> Element<$marker> for F {
                fn encode(&self) -> impl AsRef<[u8]> {
                    self.to_repr()
                }

                fn decode(write: impl FnOnce(&mut [u8])) -> Option<Self> {
                    let mut repr = F::Repr::default();
                    write(repr.as_mut());
                    F::from_repr(repr).into()
                }
            }
        };
    }

    version!(V0_13, ff_0_13);
    version!(V0_14, ff);
}

/// `ff` leaves the byte order to each type, so it is found from the encodings of known elements.
struct Encoding {
    modulus: BigUint,
    is_big_endian: bool,
}

impl Encoding {
    fn of<F: FfField<V>, V>() -> Result<Self, Error> {
        const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
        /// Its fifth squaring fills the widest field.
        const SQUARINGS: u32 = 5;
        let power = (0..SQUARINGS).fold(F::from(BASE), |power, _| power * power);
        let samples =
            [F::from(1), -F::from(1), power].map(|value| value.encode().as_ref().to_vec());
        let fitting = |is_big_endian| {
            let read = if is_big_endian { BigUint::from_bytes_be } else { BigUint::from_bytes_le };
            let [one, minus_one, power] = samples.each_ref().map(|bytes| read(bytes));
            let modulus = minus_one + 1u8;
            let expected = BigUint::from(BASE).pow(1 << SQUARINGS) % &modulus;
            (one.bits() == 1 && power == expected).then_some(Self { modulus, is_big_endian })
        };
        let encoding = fitting(false).or_else(|| fitting(true)).ok_or(Error::UnknownEncoding)?;
        if encoding.has_elements_past_the_modulus::<F, V>(samples[0].len()) {
            return Err(Error::NotAPrimeField);
        }
        Ok(encoding)
    }

    /// Arithmetic on integers never leaves the prime subfield, so it cannot tell an extension field
    /// from a prime one. But an extension's encoding has further coordinates. So this sets each of
    /// the bytes above the modulus in turn, and sees whether the type keeps it.
    fn has_elements_past_the_modulus<F: FfField<V>, V>(&self, encoded_len: usize) -> bool {
        (self.modulus_len()..encoded_len).any(|place| {
            let element = F::decode(|bytes| {
                bytes.fill(0);
                bytes[if self.is_big_endian { encoded_len - 1 - place } else { place }] = 1;
            });
            element.is_some_and(|element| !self.fits(element.encode().as_ref(), self.modulus_len()))
        })
    }

    fn modulus_len(&self) -> usize {
        self.modulus.bits().div_ceil(8) as usize
    }

    /// Whether all but the `len` least significant bytes are 0.
    fn fits(&self, bytes: &[u8], len: usize) -> bool {
        let surplus = bytes.len().saturating_sub(len);
        let first = if self.is_big_endian { 0 } else { bytes.len() - surplus };
        bytes[first..][..surplus].iter().all(|&byte| byte == 0)
    }

    fn checked<F: FfField<V>, V>(field: &Field) -> Result<Self, Error> {
        let encoding = Self::of::<F, V>()?;
        if encoding.modulus == *field.modulus() {
            Ok(encoding)
        } else {
            Err(Error::DifferentFields)
        }
    }

    fn read(&self, bytes: &[u8], words: &mut [u64]) -> Result<(), Error> {
        if !self.fits(bytes, size_of_val(words)) {
            return Err(Error::NotAPrimeField);
        }
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        if self.is_big_endian {
            let runs = words.iter_mut().zip(bytes.rchunks(8));
            runs.for_each(|(word, bytes)| *word = bytes.iter().fold(0, push));
        } else {
            let runs = words.iter_mut().zip(bytes.chunks(8));
            runs.for_each(|(word, bytes)| *word = bytes.iter().rfold(0, push));
        }
        Ok(())
    }

    /// `bytes` can hold `p − 1`, so whatever part of `words` does not fit is 0.
    fn write(&self, words: &[u64], bytes: &mut [u8]) {
        bytes.fill(0);
        for (bytes, word) in bytes.chunks_mut(8).zip(words) {
            bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]);
        }
        if self.is_big_endian {
            bytes.reverse();
        }
    }
}

impl Field {
    /// The field of an [`ff` type](FfField).
    ///
    /// # Errors
    /// [`Error::UnknownEncoding`] unless the type encodes an element as its integer, in either byte
    /// order; [`Error::NotAPrimeField`] for an extension field; and as for [`new`](Self::new).
    pub fn of_ff<F: FfField<V>, V>() -> Result<Self, Error> {
        Self::new(&Encoding::of::<F, V>()?.modulus)
    }
}

impl Column {
    /// A copy of the elements of an [`ff` type](FfField) whose prime is `field`'s.
    ///
    /// # Errors
    /// [`Error::DifferentFields`] if it has another, and as for [`Field::of_ff`].
    pub fn from_ff<F: FfField<V>, V>(field: &Field, values: &[F]) -> Result<Self, Error> {
        let encoding = Encoding::checked::<F, V>(field)?;
        let mut words = filled(values.len().saturating_mul(field.words()), 0)?;
        for (words, value) in words.chunks_exact_mut(field.words()).zip(values) {
            encoding.read(value.encode().as_ref(), words)?;
        }
        Self::from_words(field, words)
    }
}

impl<W: AsRef<[u64]>> Column<W> {
    /// A copy of the elements as an [`ff` type](FfField) of the same prime.
    ///
    /// # Errors
    /// As for [`from_ff`](Column::from_ff).
    pub fn to_ff<F: FfField<V>, V>(&self) -> Result<Vec<F>, Error> {
        let encoding = Encoding::checked::<F, V>(self.field())?;
        let mut values = with_capacity(self.len())?;
        for words in self.words().chunks_exact(self.field().words()) {
            let value = F::decode(|bytes| encoding.write(words, bytes));
            values.push(value.ok_or(Error::UnknownEncoding)?);
        }
        Ok(values)
    }
}
