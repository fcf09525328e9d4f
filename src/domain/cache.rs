//! Tables built once, on demand, and shared by related domains.

use core::any::{Any, TypeId};
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use std::collections::HashMap;
use std::sync::{Arc, MutexGuard};

use crate::Error;
use crate::field::Scalar;
use crate::kernel::fork::{ForkSafeMutex, RaceCell};

/// A value that one thread builds while the others wait. A failed build is tried again.
///
/// A build may be parallel only through `kernel::threads::share`, which says why.
pub(crate) struct Once<T> {
    value: RaceCell<T>,
    building: ForkSafeMutex<()>,
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self { value: RaceCell::new(), building: ForkSafeMutex::new(()) }
    }
}

impl<T> Once<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    pub fn get_or_build(&self, build: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
        let _turn = self.get().is_none().then(|| self.building.lock());
        match self.get() {
            Some(value) => Ok(value),
            None => build().map(|built| self.value.get_or_init(|| built)),
        }
    }
}

/// A kind of table, named by a unit type that [`table_kinds`] declares beside the code that builds it.
pub(crate) trait TableKind: 'static {
    type Table: Send + Sync + 'static;
}

/// Declares a [`TableKind`] for each `Name: TypeOfTheTable`.
macro_rules! table_kinds {
    ($($(#[$doc:meta])* $visibility:vis $kind:ident: $table:ty),+ $(,)?) => {$(
        $(#[$doc])*
        $visibility struct $kind;

        impl $crate::domain::TableKind for $kind {
            type Table = $table;
        }
    )+};
}

pub(crate) use table_kinds;

/// Names one table of type `T`.
pub(super) struct Key<T>(UntypedKey, PhantomData<T>);

impl<T> Key<T> {
    /// The table of this kind for the domain of `2^log_size` points that starts at `origin`.
    /// `index` tells several such tables apart.
    pub fn new<K: TableKind<Table = T>>(
        _: K,
        origin: &[&Scalar],
        log_size: u32,
        index: usize,
    ) -> Self {
        Self(UntypedKey::new(TypeId::of::<K>(), origin, log_size, index), PhantomData)
    }
}

#[derive(PartialEq, Eq)]
struct UntypedKey {
    kind: TypeId,
    origin: smallvec::SmallVec<[u64; 12]>,
    log_size: u32,
    index: usize,
}

impl UntypedKey {
    fn new(kind: TypeId, origin: &[&Scalar], log_size: u32, index: usize) -> Self {
        let mut key = Self { kind, origin: Default::default(), log_size, index };
        origin.iter().for_each(|scalar| key.origin.extend_from_slice(scalar.words()));
        key
    }
}

/// One word of the origin tells domains apart well enough. Hashing all of them would be a
/// noticeable part of a small transform's time.
impl Hash for UntypedKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let place = (self.index as u64) << 8 | u64::from(self.log_size);
        state.write_u64(self.origin.first().map_or(place, |word| word.rotate_left(32) ^ place));
        self.kind.hash(state);
    }
}

type AnyTable = Arc<dyn Any + Send + Sync>;

type Entry = Arc<Once<AnyTable>>;

/// A table must not hold a domain, which would keep its own cache alive for ever.
#[derive(Clone, Default)]
pub(super) struct Cache(Arc<ForkSafeMutex<HashMap<UntypedKey, Entry>>>);

impl Cache {
    fn entries(&self) -> MutexGuard<'_, HashMap<UntypedKey, Entry>> {
        self.0.lock()
    }

    pub fn contains<T>(&self, key: &Key<T>) -> bool {
        self.entries().get(&key.0).is_some_and(|entry| entry.get().is_some())
    }

    pub fn get_or_build<T: Send + Sync + 'static>(
        &self,
        key: Key<T>,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        self.fetch(key, true, build)
    }

    /// As `get_or_build`, but a table that was not there is kept only if `keep` is set.
    pub fn fetch<T: Send + Sync + 'static>(
        &self,
        key: Key<T>,
        keep: bool,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        let mut build = Some(build);
        let mut build = || Ok(Arc::new(build.take().expect("it is built once")()?) as AnyTable);
        Ok(self.fetch_any(key.0, keep, &mut build)?.downcast().expect("a kind has one type"))
    }

    /// One copy serves every table, in this crate and in its users'.
    #[inline(never)]
    fn fetch_any(
        &self,
        key: UntypedKey,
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
