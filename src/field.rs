//! The traits that say which ark types the library accepts.

use core::any::TypeId;
use core::ops::{Add, Mul, Sub};

use ark_ff::{
    CubicExtConfig, CubicExtField, Field, Fp, MontBackend, MontConfig, PrimeField, QuadExtConfig,
    QuadExtField, SmallFp, SmallFpConfig,
};
use num_bigint::BigUint;

/// A field that domains can be built over.
///
/// Every ark field type has it: [`Fp`], [`SmallFp`] and their quadratic and cubic extension
/// towers. There is nothing to implement, and the trait is sealed because the kernels rely on how
/// those types lie in memory.
pub trait EcfftField: Field + ValueOver<Self> + sealed::Storage {}

/// A value that a domain over `F` can extend: `F` itself, or an extension of the prime field `F`.
///
/// An extension element is extended component by component, at the speed of `F`'s kernel.
pub trait ValueOver<F>: Field + sealed::MadeOf<F> {}

impl<F, E: Field + sealed::MadeOf<F>> ValueOver<F> for E {}

/// A field element, or a term of a formula that the kernel is recording.
pub(crate) trait Ring<F>:
    Copy
    + From<F>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Add<F, Output = Self>
    + Sub<F, Output = Self>
    + Mul<F, Output = Self>
{
}

impl<F: Field> Ring<F> for F {}

pub(crate) mod sealed {
    pub trait Storage {
        /// Whether an element is one unpadded integer `x·R mod p` for some fixed `R`, stored as
        /// one primitive integer or as `u64` words, lowest first.
        fn is_plain_integer() -> bool {
            false
        }
    }

    /// The type's fields are `COMPONENTS` values of `F` and nothing else.
    pub trait MadeOf<F> {
        const COMPONENTS: usize;
    }
}

type MontFp<T, const N: usize> = Fp<MontBackend<T, N>, N>;

impl<T: MontConfig<N>, const N: usize> sealed::Storage for MontFp<T, N> {
    fn is_plain_integer() -> bool {
        size_of::<Self>() == 8 * N
    }
}

impl<T: SmallFpConfig> sealed::Storage for SmallFp<T> {
    fn is_plain_integer() -> bool {
        [TypeId::of::<u8>(), TypeId::of::<u16>(), TypeId::of::<u32>(), TypeId::of::<u64>()]
            .contains(&TypeId::of::<T::T>())
            && size_of::<Self>() == size_of::<T::T>()
            && [0, 2, 3, 1000, T::MODULUS_U128 - 1].into_iter().all(|k| {
                // A hand-written config might store logarithms, say.
                let stored = |element: Self| element.value.into() % T::MODULUS_U128;
                stored(k.into()) == k * stored(Self::ONE) % T::MODULUS_U128
            })
    }
}

impl<T: MontConfig<N>, const N: usize> sealed::MadeOf<Self> for MontFp<T, N> {
    const COMPONENTS: usize = 1;
}

impl<T: SmallFpConfig> sealed::MadeOf<Self> for SmallFp<T> {
    const COMPONENTS: usize = 1;
}

impl<T: MontConfig<N>, const N: usize> EcfftField for MontFp<T, N> {}
impl<T: SmallFpConfig> EcfftField for SmallFp<T> {}

macro_rules! extension_field {
    ($field:ident, $config:ident, $degree:literal) => {
        impl<P: $config> EcfftField for $field<P> {}
        impl<P: $config> sealed::Storage for $field<P> {}

        impl<P: $config> sealed::MadeOf<Self> for $field<P> {
            const COMPONENTS: usize = 1;
        }

        impl<P: $config, T: MontConfig<N>, const N: usize> sealed::MadeOf<MontFp<T, N>>
            for $field<P>
        where
            P::BaseField: sealed::MadeOf<MontFp<T, N>>,
        {
            const COMPONENTS: usize =
                $degree * <P::BaseField as sealed::MadeOf<MontFp<T, N>>>::COMPONENTS;
        }

        impl<P: $config, T: SmallFpConfig> sealed::MadeOf<SmallFp<T>> for $field<P>
        where
            P::BaseField: sealed::MadeOf<SmallFp<T>>,
        {
            const COMPONENTS: usize =
                $degree * <P::BaseField as sealed::MadeOf<SmallFp<T>>>::COMPONENTS;
        }
    };
}

extension_field!(QuadExtField, QuadExtConfig, 2);
extension_field!(CubicExtField, CubicExtConfig, 3);

pub(crate) fn characteristic<F: Field>() -> BigUint {
    let bytes = F::characteristic().iter().flat_map(|word| word.to_le_bytes());
    BigUint::from_bytes_le(&bytes.collect::<Vec<_>>())
}

/// The number of elements of `F`.
pub(crate) fn order<F: Field>() -> BigUint {
    characteristic::<F>().pow(F::extension_degree() as u32)
}

/// The inverse of a value that the caller has shown to be non-zero.
pub(crate) fn invert<F: Field>(value: F) -> F {
    value.inverse().expect("the value is non-zero")
}

/// Reads a decimal integer below the modulus.
pub(crate) fn parse_decimal<F: PrimeField>(digits: &str) -> Option<F> {
    // Three bits a digit overestimates the length, and keeps a huge string from the slow parser.
    let plausible = digits.len() <= F::MODULUS_BIT_SIZE as usize / 3 + 1
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    let value: BigUint = plausible.then(|| digits.parse().ok())??;
    (value < characteristic::<F>()).then(|| F::from(value))
}
