//! Reinterpretations of slices of field elements.

use core::slice;

use crate::{EcfftField, ValueOver};

const fn assert_packed<F, E: ValueOver<F>>() {
    assert!(size_of::<E>() == E::COMPONENTS * size_of::<F>());
    assert!(align_of::<E>() >= align_of::<F>());
}

/// The components of `values`, in an order that is unspecified but the same for every value.
pub(crate) fn components<F, E: ValueOver<F>>(values: &[E]) -> &[F] {
    const { assert_packed::<F, E>() };
    // SAFETY: the sealed trait says that `E` consists of `COMPONENTS` fields of type `F`, and the
    // assertion that they fill it without padding.
    unsafe { slice::from_raw_parts(values.as_ptr().cast(), values.len() * E::COMPONENTS) }
}

pub(crate) fn components_mut<F, E: ValueOver<F>>(values: &mut [E]) -> &mut [F] {
    const { assert_packed::<F, E>() };
    // SAFETY: as in `components`; any values of the components make a valid `E`.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len() * E::COMPONENTS) }
}

/// Returns `values` as a vector of `F` if `T` is `F`.
pub(crate) fn same_vector_mut<F: EcfftField, T>(values: &mut Vec<T>) -> Option<&mut Vec<F>> {
    // SAFETY: `typeid::of` ignores lifetimes only, and the field types have no lifetime that could
    // differ: their parameters are `'static` by ark's own bounds. So the two types are one.
    (typeid::of::<T>() == typeid::of::<F>())
        .then(|| unsafe { &mut *core::ptr::from_mut(values).cast() })
}

/// The bytes that `values` occupy, if `F` is a plain integer.
#[cfg(feature = "winterfell")]
pub(crate) fn raw_bytes<F: EcfftField>(values: &[F]) -> Option<&[u8]> {
    // SAFETY: a plain integer has no padding, so every byte is initialised.
    F::is_plain_integer()
        .then(|| unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) })
}
