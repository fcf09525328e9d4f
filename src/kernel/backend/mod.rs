//! Choosing a field's engine, and the implementations of `Arithmetic` for primes above 64 bits.

mod generic;
mod prime;
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "it has short limbs instead"))]
mod scalar;
mod vector;

use std::sync::Arc;

use prime::Prime;

use super::engine::Engine;
use super::row_engine::RowEngine;
use super::simd::{Backend, Doubles, Gather, Ifma, Job, offer_fastest};
use super::word::WordPrime;
use crate::EcfftField;
use crate::field::{Field, MAX_MODULUS_BITS};

/// The fastest engine for `field` that is no faster than `limit`.
pub(super) fn select(field: &Field, limit: Backend) -> (Backend, Arc<dyn Engine>) {
    const MAX_WORDS: usize = MAX_MODULUS_BITS as usize / 64;
    let tuned = Prime::of(field).and_then(|mut prime| match prime.bytes {
        cell_size @ ..=8 => {
            offer_fastest(limit, &mut WordPrime { modulus: prime.words::<1>()[0], cell_size })
        }
        _ => offer_fastest(limit, &mut prime),
    });
    tuned.unwrap_or_else(|| {
        let engine = RowEngine::shared(match field.scalar_words() {
            ..=4 => Box::new(generic::Scalars::<4>(field.clone())),
            _ => Box::new(generic::Scalars::<MAX_WORDS>(field.clone())),
        });
        (Backend::Generic, engine)
    })
}

/// The engine on an ark type's own code.
pub(super) fn of_type<F: EcfftField>() -> Arc<dyn Engine> {
    RowEngine::shared(Box::new(generic::OwnCode::<F>::default()))
}

/// Each method returns `None` if the prime does not suit its limbs.
impl Job for Prime {
    type Output = Arc<dyn Engine>;

    #[cfg(not(target_family = "wasm"))]
    fn on_scalar_limbs(&mut self) -> Option<Self::Output> {
        scalar::arithmetic(self).map(RowEngine::shared)
    }

    /// WebAssembly has no product of 128 bits, so limbs of 64 would be several times slower.
    #[cfg(target_family = "wasm")]
    fn on_scalar_limbs(&mut self) -> Option<Self::Output> {
        self.on_short_limbs::<super::simd::OneLimb>()
    }

    #[cfg(any(test, not(target_arch = "x86_64")))]
    fn on_short_limbs<V: super::simd::LimbLanes>(&mut self) -> Option<Self::Output> {
        vector::short::arithmetic::<V>(self).map(RowEngine::shared)
    }

    fn on_double_limbs<V: Gather + Doubles>(&mut self) -> Option<Self::Output> {
        vector::floats::arithmetic::<V>(self).map(RowEngine::shared)
    }

    fn on_ifma_limbs<V: Gather + Ifma>(&mut self) -> Option<Self::Output> {
        vector::ifma::arithmetic::<V>(self).map(RowEngine::shared)
    }
}

/// The vector kernels on lanes that run anywhere, each with the backend that it stands in for.
#[cfg(test)]
pub(super) fn stand_ins(field: &Field) -> Vec<(Backend, Arc<dyn Engine>)> {
    use super::simd::{Checked, CheckedLimbs};
    let Some(mut prime) = Prime::of(field) else { return Vec::new() };
    let on_doubles = prime.on_double_limbs::<Checked>().map(|engine| (Backend::Avx2, engine));
    let on_ifma = prime.on_ifma_limbs::<Checked>().map(|engine| (Backend::Avx512Ifma, engine));
    let on_short = prime.on_short_limbs::<CheckedLimbs>().map(|engine| (Backend::Simd128, engine));
    [on_doubles, on_ifma, on_short].into_iter().flatten().collect()
}
