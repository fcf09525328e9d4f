//! The tables behind [`ArkDomain`](super::ArkDomain)s, which are `Copy` and so cannot own them.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::Error;
use crate::curve::Curve;
use crate::domain::PolyDomain;
use crate::field::{Field, Scalar};

/// So many curves keep their tables. An older one builds them again if it is used again.
const MAX_FAMILIES: usize = 16;

/// The domains on one curve.
pub(super) struct Family {
    /// The domain of one point, which owns the tables.
    pub domain: PolyDomain,
    /// Point 1 of each larger domain.
    second_points: OnceLock<Vec<Scalar>>,
}

struct Registry {
    /// The most recently used is the last.
    families: Vec<Arc<Family>>,
    /// At most one for each field.
    defaults: Vec<Curve>,
}

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> =
        Mutex::new(Registry { families: Vec::new(), defaults: Vec::new() });
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The family of the curve that `is_wanted` accepts and `make` gives.
pub(super) fn family(is_wanted: &dyn Fn(&Curve) -> bool, make: &dyn Fn() -> Curve) -> Arc<Family> {
    let families = &mut registry().families;
    let family = match families.iter().rposition(|family| is_wanted(family.domain.curve())) {
        Some(index) => families.remove(index),
        None => Arc::new(Family {
            domain: PolyDomain::new(&make(), 1).expect("every curve carries one point"),
            second_points: OnceLock::new(),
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
    let families = registry().families.clone();
    families.iter().filter(|family| family.domain.field() == value.field()).any(|family| {
        let log_sizes = 1..=family.domain.curve().max_log_size();
        let points =
            || log_sizes.map(|log_size| family.domain.resized(log_size).point(1)).collect();
        family.second_points.get_or_init(points).contains(value)
    })
}

pub(super) fn default_curve(field: &Field) -> Option<Curve> {
    registry().defaults.iter().find(|curve| curve.field() == field).cloned()
}

pub(super) fn set_default_curve(curve: &Curve) -> Result<(), Error> {
    let defaults = &mut registry().defaults;
    match defaults.iter().find(|known| known.field() == curve.field()) {
        Some(known) if known == curve => Ok(()),
        Some(_) => Err(Error::DefaultCurveTaken),
        None => {
            defaults.push(curve.clone());
            Ok(())
        }
    }
}
