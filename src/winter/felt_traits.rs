//! winterfell's field and serialization traits for [`Felt`].

use ark_ff::{BigInteger, PrimeField};
use winter_prover::math::{ExtensibleField, FieldElement, StarkField};
use winter_utils::{
    AsBytes, ByteReader, ByteWriter, Deserializable, DeserializationError, Randomizable,
    Serializable,
};

use super::{Felt, Uint};
use crate::EcfftField;
use crate::field::raw_bytes;

impl<F: PrimeField> Felt<F> {
    /// Reads a little-endian integer of any length, if it is below the modulus.
    pub(crate) fn from_le_bytes(bytes: &[u8]) -> Option<Self> {
        let mut integer = F::BigInt::default();
        for (index, chunk) in bytes.chunks(8).enumerate() {
            let word = chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            if word != 0 {
                *integer.as_mut().get_mut(index)? = word;
            }
        }
        (integer < F::MODULUS).then(|| F::from_bigint(integer))?.map(Self)
    }

    /// Reads uniform bytes, ignoring the bits above the modulus's length so that most succeed.
    pub(crate) fn from_uniform_bytes(bytes: &[u8]) -> Option<Self> {
        let bits = F::MODULUS_BIT_SIZE as usize;
        let mut bytes = bytes.get(..bits.div_ceil(8))?.to_vec();
        *bytes.last_mut()? &= u8::MAX >> (bits.next_multiple_of(8) - bits);
        Self::from_le_bytes(&bytes)
    }
}

fn out_of_range() -> DeserializationError {
    DeserializationError::InvalidValue("the value is not below the field's modulus".into())
}

impl<F: EcfftField + PrimeField> FieldElement for Felt<F> {
    type PositiveInteger = Uint<F::BigInt>;
    type BaseField = Self;

    const EXTENSION_DEGREE: usize = 1;
    const ELEMENT_BYTES: usize = size_of::<F>();
    /// ark stores Montgomery forms, which must not be hashed.
    const IS_CANONICAL: bool = false;
    const ZERO: Self = Self(F::ZERO);
    const ONE: Self = Self(F::ONE);

    fn square(self) -> Self {
        Self(self.0.square())
    }

    fn exp_vartime(self, power: Self::PositiveInteger) -> Self {
        Self(self.0.pow(power.0))
    }

    fn inv(self) -> Self {
        Self(self.0.inverse().unwrap_or(F::ZERO))
    }

    fn conjugate(&self) -> Self {
        *self
    }

    /// # Panics
    /// Unless `i` is 0.
    fn base_element(&self, i: usize) -> Self {
        [*self][i]
    }

    fn slice_as_base_elements(elements: &[Self]) -> &[Self] {
        elements
    }

    fn slice_from_base_elements(elements: &[Self]) -> &[Self] {
        elements
    }

    /// # Panics
    /// For a hand-written `SmallFpConfig` whose storage is no primitive integer.
    fn elements_as_bytes(elements: &[Self]) -> &[u8] {
        raw_bytes(Self::as_ark_slice(elements)).expect("the field is stored as plain integers")
    }

    /// Always fails: winterfell never calls it, and `Deserializable` checks what it reads.
    #[allow(unsafe_code, reason = "the trait declares it so; the body is safe")]
    unsafe fn bytes_as_elements(_: &[u8]) -> Result<&[Self], DeserializationError> {
        Err(DeserializationError::InvalidValue(
            "a Felt cannot be borrowed from bytes; use `read_from`".into(),
        ))
    }
}

impl<F: EcfftField + PrimeField> StarkField for Felt<F> {
    const MODULUS: Self::PositiveInteger = Uint(F::MODULUS);
    const MODULUS_BITS: u32 = F::MODULUS_BIT_SIZE;
    const GENERATOR: Self = Self(F::GENERATOR);
    const TWO_ADICITY: u32 = F::TWO_ADICITY;
    const TWO_ADIC_ROOT_OF_UNITY: Self = Self(F::TWO_ADIC_ROOT_OF_UNITY);

    /// winterfell passes any `ELEMENT_BYTES − 1` bytes, of a trace's metadata for one, and cannot
    /// take an error. Where the prime leaves spare bytes they may be past it, and are reduced.
    fn from_bytes_with_padding(bytes: &[u8]) -> Self {
        Self(F::from_le_bytes_mod_order(bytes))
    }

    fn get_modulus_le_bytes() -> Vec<u8> {
        F::MODULUS.to_bytes_le().into_iter().take(Self::ELEMENT_BYTES).collect()
    }

    fn as_int(&self) -> Self::PositiveInteger {
        Uint(self.0.into_bigint())
    }
}

fn no_extension() -> ! {
    panic!("a Felt has no extension field; use `FieldExtension::None`")
}

/// Reports itself unsupported, which winterfell checks first. The other methods panic.
impl<F: EcfftField + PrimeField, const N: usize> ExtensibleField<N> for Felt<F> {
    fn mul(_: [Self; N], _: [Self; N]) -> [Self; N] {
        no_extension()
    }

    fn mul_base(_: [Self; N], _: Self) -> [Self; N] {
        no_extension()
    }

    fn frobenius(_: [Self; N]) -> [Self; N] {
        no_extension()
    }

    fn is_supported() -> bool {
        false
    }
}

macro_rules! try_from_integer {
    ($($integer:ty),*) => {$(
        impl<F: PrimeField> TryFrom<$integer> for Felt<F> {
            type Error = DeserializationError;

            fn try_from(value: $integer) -> Result<Self, Self::Error> {
                Self::from_le_bytes(&value.to_le_bytes()).ok_or_else(out_of_range)
            }
        }
    )*};
}

try_from_integer!(u64, u128);

impl<F: PrimeField> TryFrom<&[u8]> for Felt<F> {
    type Error = DeserializationError;

    fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
        if bytes.len() != size_of::<F>() {
            let cause = format!("an element has {} bytes, not {}", size_of::<F>(), bytes.len());
            return Err(DeserializationError::InvalidValue(cause));
        }
        Self::from_le_bytes(bytes).ok_or_else(out_of_range)
    }
}

impl<F: EcfftField + PrimeField> AsBytes for Felt<F> {
    fn as_bytes(&self) -> &[u8] {
        Self::elements_as_bytes(core::slice::from_ref(self))
    }
}

impl<F: PrimeField> Randomizable for Felt<F> {
    const VALUE_SIZE: usize = size_of::<F>();

    fn from_random_bytes(source: &[u8]) -> Option<Self> {
        Self::from_uniform_bytes(source)
    }
}

impl<F: PrimeField> Serializable for Felt<F> {
    fn write_into<W: ByteWriter>(&self, target: &mut W) {
        // A hasher pays for each write, so up to eight words go together.
        for words in self.0.into_bigint().as_ref().chunks(8) {
            let mut bytes = [[0; 8]; 8];
            bytes.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_le_bytes());
            target.write_bytes(&bytes.as_flattened()[..size_of::<F>().min(8 * words.len())]);
        }
    }

    fn get_size_hint(&self) -> usize {
        size_of::<F>()
    }
}

impl<F: PrimeField> Deserializable for Felt<F> {
    fn read_from<R: ByteReader>(source: &mut R) -> Result<Self, DeserializationError> {
        Self::try_from(source.read_slice(size_of::<F>())?)
    }
}
