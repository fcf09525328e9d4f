//! The traits that say which ark types the library accepts.

use core::any::TypeId;

use ark_ff::{
    CubicExtConfig, CubicExtField, Field, Fp, MontBackend, MontConfig, QuadExtConfig, QuadExtField,
    SmallFp, SmallFpConfig,
};

use super::MAX_MODULUS_BITS;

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

pub(crate) mod sealed {
    pub trait Storage {
        /// Whether the library's own arithmetic can never serve the type.
        const IS_FOREIGN: bool = true;

        /// Whether the type is certainly an integer `x·R mod p`, for the `R` that its 1 holds.
        const IS_MONTGOMERY: bool = false;

        /// Whether a value is one primitive integer or `u64` words, with no padding.
        fn is_one_integer() -> bool {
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
    const IS_FOREIGN: bool = 64 * N as u64 > MAX_MODULUS_BITS || size_of::<Self>() != 8 * N;
    const IS_MONTGOMERY: bool = !Self::IS_FOREIGN;

    fn is_one_integer() -> bool {
        size_of::<Self>() == 8 * N
    }
}

impl<T: SmallFpConfig> sealed::Storage for SmallFp<T> {
    const IS_FOREIGN: bool = false;

    fn is_one_integer() -> bool {
        [TypeId::of::<u8>(), TypeId::of::<u16>(), TypeId::of::<u32>(), TypeId::of::<u64>()]
            .contains(&TypeId::of::<T::T>())
            && size_of::<Self>() == size_of::<T::T>()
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
