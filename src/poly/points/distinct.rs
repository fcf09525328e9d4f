//! Finding repeated points.

use core::hash::Hash;
use std::collections::HashMap;

use crate::Error;
use crate::field::{Cells, Column};
use crate::kernel::Kernel;

pub(super) fn map_with_capacity<K: Eq + Hash>(len: usize) -> Result<HashMap<K, usize>, Error> {
    let mut map = HashMap::new();
    let bytes = 2 * len as u128 * size_of::<(K, usize)>() as u128;
    map.try_reserve(len).map(|()| map).map_err(|_| Error::OutOfMemory { bytes })
}

pub(crate) fn check_distinct(items: impl ExactSizeIterator<Item: Eq + Hash>) -> Result<(), Error> {
    let mut seen = map_with_capacity(items.len())?;
    items.enumerate().try_for_each(|(second, item)| match seen.insert(item, second) {
        Some(first) => Err(Error::RepeatedPoint { first, second }),
        None => Ok(()),
    })
}

/// Inverts the values on `points` of their vanishing polynomial's derivative, which is 0 at the
/// repeated points, and only there.
pub(super) fn invert_derivative(
    kernel: &Kernel,
    points: Cells,
    values: Column,
) -> Result<Column, Error> {
    if values.cells().contains_zero() {
        check_distinct((0..points.len()).map(|index| points.stored(index)))?;
    }
    kernel.inverses(values)
}
