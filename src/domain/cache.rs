//! Tables built on demand and shared by related domains.

use core::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ark_ff::Field;

/// Names a table among those of its type: an origin, a size, and what the table is.
pub(super) type Key<F> = ([F; 2], u32, &'static str, usize);

type Entries<F> = HashMap<(TypeId, Key<F>), Arc<dyn Any + Send + Sync>>;

/// A table must not hold a domain, which would keep its own cache alive for ever.
#[derive(Clone, Default)]
pub(super) struct Cache<F>(Arc<Mutex<Entries<F>>>);

impl<F: Field> Cache<F> {
    fn entries(&self) -> MutexGuard<'_, Entries<F>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get<T: Send + Sync + 'static>(&self, key: Key<F>) -> Option<Arc<T>> {
        self.entries().get(&(TypeId::of::<T>(), key))?.clone().downcast().ok()
    }

    /// Builds outside the lock. A thread that waited for another's table could deadlock: rayon may
    /// hand the builder, in mid-build, the very job that waits. Racing threads build twice instead.
    pub fn get_or_build<T: Send + Sync + 'static>(
        &self,
        key: Key<F>,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        self.get(key).unwrap_or_else(|| {
            let built = Arc::new(build());
            let kept = self.entries().entry((TypeId::of::<T>(), key)).or_insert(built).clone();
            kept.downcast().expect("the key names the type")
        })
    }

    /// As `get_or_build`, but a table that was not there is kept only if `keep` is set.
    pub fn fetch<T: Send + Sync + 'static>(
        &self,
        key: Key<F>,
        keep: bool,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        if keep {
            self.get_or_build(key, build)
        } else {
            self.get(key).unwrap_or_else(|| Arc::new(build()))
        }
    }
}

/// `OnceLock::get_or_init` without its wait, for the reason given at [`Cache::get_or_build`].
pub(crate) fn get_or_race<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let built = build();
        cell.get_or_init(|| built)
    })
}
