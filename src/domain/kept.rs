//! The process's one cache of tables, for plug-ins whose hosts give them no place to keep any.

use core::any::Any;
use core::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;
use crate::kernel::fork::ForkSafeMutex;

/// The bound on the tables of all entries but the last one used.
static MAX_OLDER_BYTES: AtomicUsize = AtomicUsize::new(256 << 20);

/// The most recently used is the last.
static ENTRIES: ForkSafeMutex<Vec<Entry>> = ForkSafeMutex::new(Vec::new());

/// Everything that a set of tables depends on.
pub(crate) trait Key: PartialEq + Send + 'static {
    /// A cheap handle to the tables, which builds them on demand.
    type Tables: Clone + Send + 'static;

    /// How many keys of this type the cache may hold, however small their tables.
    const MAX_KEPT: usize;
}

struct Entry {
    /// A key and its tables.
    pair: Box<dyn Any + Send>,
    bytes: u128,
}

impl Entry {
    fn of_type<K: Key>(&self) -> Option<&(K, K::Tables)> {
        self.pair.downcast_ref()
    }
}

fn total_bytes(entries: &[Entry]) -> u128 {
    entries.iter().map(|entry| entry.bytes).sum()
}

fn drop_oldest_past_the_limit(entries: &mut Vec<Entry>) {
    let limit = MAX_OLDER_BYTES.load(Ordering::Relaxed) as u128;
    while entries.split_last().is_some_and(|(_, older)| total_bytes(older) > limit) {
        entries.remove(0);
    }
}

/// The tables of `key`. If there are none, `make` gives their handle and the bytes that they will
/// take. It runs under the cache's lock, so it must not build them.
pub(crate) fn kept_tables<K: Key>(
    key: K,
    make: &dyn Fn() -> Result<(K::Tables, u128), Error>,
) -> Result<K::Tables, Error> {
    let mut entries = ENTRIES.lock();
    let known = entries.iter().enumerate().rev().find_map(|(index, entry)| {
        entry.of_type::<K>().filter(|pair| pair.0 == key).map(|pair| (index, pair.1.clone()))
    });
    let (entry, tables) = match known {
        Some((index, tables)) => (entries.remove(index), tables),
        None => {
            let (tables, bytes) = make()?;
            let mut alike = (0..entries.len()).filter(|&i| entries[i].of_type::<K>().is_some());
            if let Some(oldest) = alike.nth_back(K::MAX_KEPT - 1) {
                entries.remove(oldest);
            }
            (Entry { pair: Box::new((key, tables.clone())), bytes }, tables)
        }
    };
    entries.push(entry);
    drop_oldest_past_the_limit(&mut entries);
    Ok(tables)
}

/// Frees the tables that all plug-ins keep between calls, and returns about how many bytes they took.
/// A call that is under way keeps the tables that it has.
pub fn clear_table_cache() -> u64 {
    let cleared = core::mem::take(&mut *ENTRIES.lock());
    total_bytes(&cleared).try_into().unwrap_or(u64::MAX)
}

/// Sets how many bytes of tables are kept beside those that were used last. It starts at 256 MiB.
///
/// A prover whose transforms need more than that builds some tables again for each proof.
pub fn set_table_cache_limit(bytes: u64) {
    MAX_OLDER_BYTES.store(bytes.try_into().unwrap_or(usize::MAX), Ordering::Relaxed);
    drop_oldest_past_the_limit(&mut ENTRIES.lock());
}
