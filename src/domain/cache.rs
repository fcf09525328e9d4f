//! Tables built once, on demand, and shared by related domains.

use core::any::Any;
use core::hash::{Hash, Hasher};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::Error;
use crate::field::Scalar;

/// A value that one thread builds while the others wait. A failed build is tried again.
///
/// A build may be parallel only through `kernel::threads::share`, which says why.
pub(crate) struct Once<T> {
    value: OnceLock<T>,
    building: Mutex<()>,
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), building: Mutex::new(()) }
    }
}

impl<T> Once<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_build(&self, build: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
        let _turn = self
            .get()
            .is_none()
            .then(|| self.building.lock().unwrap_or_else(PoisonError::into_inner));
        match self.get() {
            Some(value) => Ok(value),
            None => build().map(|built| self.value.get_or_init(|| built)),
        }
    }
}

/// Names a table: where its domain starts, how large that is, and what the table is.
#[derive(PartialEq, Eq)]
pub(super) struct Key {
    origin: smallvec::SmallVec<[u64; 12]>,
    log_size: u32,
    name: &'static str,
    index: usize,
}

/// One word of the origin tells domains apart well enough, and a small transform would feel more.
impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let place =
            (self.index as u64) << 16 | u64::from(self.log_size) << 8 | self.name.len() as u64;
        state.write_u64(self.origin.first().map_or(place, |word| word.rotate_left(32) ^ place));
    }
}

impl Key {
    pub fn new(origin: &[&Scalar], log_size: u32, name: &'static str, index: usize) -> Self {
        let mut key = Self { origin: Default::default(), log_size, name, index };
        origin.iter().for_each(|scalar| key.origin.extend_from_slice(scalar.words()));
        key
    }
}

type AnyTable = Arc<dyn Any + Send + Sync>;

type Entry = Arc<Once<AnyTable>>;

/// A table must not hold a domain, which would keep its own cache alive for ever.
#[derive(Clone, Default)]
pub(super) struct Cache(Arc<Mutex<HashMap<Key, Entry>>>);

impl Cache {
    fn entries(&self) -> MutexGuard<'_, HashMap<Key, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn contains(&self, key: &Key) -> bool {
        self.entries().get(key).is_some_and(|entry| entry.get().is_some())
    }

    pub fn get_or_build<T: Send + Sync + 'static>(
        &self,
        key: Key,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        self.fetch(key, true, build)
    }

    /// As `get_or_build`, but a table that was not there is kept only if `keep` is set.
    pub fn fetch<T: Send + Sync + 'static>(
        &self,
        key: Key,
        keep: bool,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        let mut build = Some(build);
        let mut build = || Ok(Arc::new(build.take().expect("it is built once")()?) as AnyTable);
        Ok(self.fetch_any(key, keep, &mut build)?.downcast().expect("a name has one type"))
    }

    /// One copy serves every table, in this crate and in its users'.
    #[inline(never)]
    fn fetch_any(
        &self,
        key: Key,
        keep: bool,
        build: &mut dyn FnMut() -> Result<AnyTable, Error>,
    ) -> Result<AnyTable, Error> {
        if !keep {
            let known = self.entries().get(&key).and_then(|entry| entry.get().cloned());
            return known.map_or_else(build, Ok);
        }
        let entry = self.entries().entry(key).or_default().clone();
        entry.get_or_build(build).cloned()
    }
}
