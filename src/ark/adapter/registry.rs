//! The tables behind [`ArkDomain`](super::ArkDomain)s, which are `Copy` and so cannot own them.

use std::sync::Arc;

use crate::Error;
use crate::curve::Curve;
use crate::domain::PolyDomain;
use crate::field::{Field, Scalar};
use crate::kernel::fork::{ForkSafeMutex, RaceCell, RaceMap};

/// So many curves keep their tables. An older one builds them again if it is used again.
const MAX_FAMILIES: usize = 16;

/// The domains on one curve.
pub(super) struct Family {
    /// The domain of one point, which owns the tables.
    pub domain: PolyDomain,
    /// Point 1 of each larger domain.
    second_points: RaceCell<Vec<Scalar>>,
}

/// The most recently used is the last.
static FAMILIES: ForkSafeMutex<Vec<Arc<Family>>> = ForkSafeMutex::new(Vec::new());

/// These are the program's choices, so unlike a cache they must never be lost in a fork.
static DEFAULTS: RaceMap<Field, Curve> = RaceMap::new();

/// The family of the curve that `is_wanted` accepts and `make` gives.
pub(super) fn family(is_wanted: &dyn Fn(&Curve) -> bool, make: &dyn Fn() -> Curve) -> Arc<Family> {
    let mut families = FAMILIES.lock();
    let family = match families.iter().rposition(|family| is_wanted(family.domain.curve())) {
        Some(index) => families.remove(index),
        None => Arc::new(Family {
            domain: PolyDomain::new(&make(), 1).expect("every curve carries one point"),
            second_points: RaceCell::new(),
        }),
    };
    if families.len() == MAX_FAMILIES {
        families.remove(0);
    }
    families.push(family.clone());
    family
}

/// Whether `value` is point 1 of a domain on a curve in use.
pub(super) fn is_second_point(value: &Scalar) -> bool {
    let families = FAMILIES.lock().clone();
    families.iter().filter(|family| family.domain.field() == value.field()).any(|family| {
        let log_sizes = 1..=family.domain.curve().max_log_size();
        let points =
            || log_sizes.map(|log_size| family.domain.resized(log_size).point(1)).collect();
        family.second_points.get_or_init(points).contains(value)
    })
}

pub(super) fn default_curve(field: &Field) -> Option<Curve> {
    DEFAULTS.get(field).cloned()
}

pub(super) fn set_default_curve(curve: &Curve) -> Result<(), Error> {
    let known = DEFAULTS.get_or_insert(curve.field().clone(), curve.clone());
    if known == curve { Ok(()) } else { Err(Error::DefaultCurveTaken) }
}
