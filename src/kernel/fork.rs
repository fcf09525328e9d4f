//! Shared state that survives a `fork`.
//!
//! A forked child has only the thread that forked. A lock that another thread held at that moment
//! stays held for ever, and so does a `OnceLock` that it was filling. So whatever threads share,
//! and every static above all, is kept in one of these types:
//!
//! | type | for | in a child |
//! |---|---|---|
//! | [`RaceCell`] | a value that is cheap to build, and built once | is kept |
//! | [`RaceMap`] | a few such values, by key | is kept |
//! | [`ForkSafeMutex`] | a cache, or the turn to build something costly | starts afresh if it was locked |

use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::panic::RefUnwindSafe;
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};

/// A number from 1 up, which is larger in a forked child than in all of its ancestors.
pub(super) fn generation() -> usize {
    static GENERATION: AtomicUsize = AtomicUsize::new(1);
    #[cfg(all(unix, not(miri), not(target_family = "wasm")))]
    {
        use core::sync::atomic::AtomicBool;

        type Handler = Option<extern "C" fn()>;
        unsafe extern "C" {
            safe fn pthread_atfork(before: Handler, parent: Handler, child: Handler) -> i32;
        }
        extern "C" fn in_child() {
            GENERATION.fetch_add(1, Ordering::Relaxed);
        }
        // Two threads may both register the handler, which only makes the number grow faster.
        static IS_COUNTING: AtomicBool = AtomicBool::new(false);
        if !IS_COUNTING.load(Ordering::Acquire) {
            pthread_atfork(None, None, Some(in_child));
            IS_COUNTING.store(true, Ordering::Release);
        }
    }
    GENERATION.load(Ordering::Relaxed)
}

/// A `OnceLock` that never waits. Threads that find it empty each build a value, and the first to
/// finish wins.
pub(crate) struct RaceCell<T>(AtomicPtr<T>, PhantomData<OnceLock<T>>);

impl<T> RaceCell<T> {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(core::ptr::null_mut()), PhantomData)
    }

    pub fn get(&self) -> Option<&T> {
        // SAFETY: the pointer is null, or a box that the cell owns and never replaces.
        unsafe { self.0.load(Ordering::Acquire).as_ref() }
    }

    pub fn get_or_init(&self, build: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.offer(Box::new(build())).0)
    }

    /// Returns the cell's value, and gives `value` back if that is another.
    fn offer(&self, value: Box<T>) -> (&T, Option<Box<T>>) {
        let (empty, own) = (core::ptr::null_mut(), Box::into_raw(value));
        // SAFETY: the cell owns the box from now on if the exchange succeeds, and else this thread
        // still does. The winner's box lives as long as the cell.
        unsafe {
            match self.0.compare_exchange(empty, own, Ordering::AcqRel, Ordering::Acquire) {
                Ok(_) => (&*own, None),
                Err(winner) => (&*winner, Some(Box::from_raw(own))),
            }
        }
    }
}

impl<T> Default for RaceCell<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<T> for RaceCell<T> {
    fn from(value: T) -> Self {
        Self(AtomicPtr::new(Box::into_raw(Box::new(value))), PhantomData)
    }
}

impl<T> Drop for RaceCell<T> {
    fn drop(&mut self) {
        if !self.0.get_mut().is_null() {
            // SAFETY: the cell owns this box.
            drop(unsafe { Box::from_raw(*self.0.get_mut()) });
        }
    }
}

/// A list of [`RaceCell`]s by key. It only grows, and is searched from its start.
pub(crate) struct RaceMap<K, V>(RaceCell<(K, V, RaceMap<K, V>)>);

impl<K: PartialEq, V> RaceMap<K, V> {
    pub const fn new() -> Self {
        Self(RaceCell::new())
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        let mut entries = core::iter::successors(self.0.get(), |(_, _, rest)| rest.0.get());
        entries.find(|entry| entry.0 == *key).map(|entry| &entry.1)
    }

    /// Returns the key's value, which is `value` unless it had one already.
    pub fn get_or_insert(&self, key: K, value: V) -> &V {
        let (mut cell, mut own) = (&self.0, Box::new((key, value, Self::new())));
        loop {
            match cell.offer(own) {
                (entry, Some(refused)) if entry.0 != refused.0 => {
                    (cell, own) = (&entry.2.0, refused)
                }
                (entry, _) => return &entry.1,
            }
        }
    }
}

/// A mutex that a forked child can always lock, and that ignores poisoning.
///
/// If it was locked during the fork, its value may be half changed. The child then leaks that value
/// and starts from the default. A thread must not fork while it holds the lock itself.
#[derive(Default)]
pub(crate) struct ForkSafeMutex<T> {
    /// Twice the [`generation`] that may use the mutex, plus 1 while a thread checks it for that one.
    state: AtomicUsize,
    mutex: UnsafeCell<Mutex<T>>,
}

// SAFETY: the mutex is replaced only while `state` keeps every other thread away from it.
unsafe impl<T: Send> Sync for ForkSafeMutex<T> {}

impl<T> RefUnwindSafe for ForkSafeMutex<T> {}

impl<T: Default> ForkSafeMutex<T> {
    pub const fn new(value: T) -> Self {
        Self { state: AtomicUsize::new(0), mutex: UnsafeCell::new(Mutex::new(value)) }
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        let (mutex, usable) = (self.mutex.get(), 2 * generation());
        while self.state.load(Ordering::Acquire) != usable {
            let claim = |state| (state < usable).then_some(usable + 1);
            if self.state.fetch_update(Ordering::Acquire, Ordering::Relaxed, claim).is_err() {
                std::thread::yield_now();
                continue;
            }
            // SAFETY: no thread of this process has come past the loop, so the mutex is not
            // borrowed, and whoever holds it is a thread of an ancestor.
            unsafe {
                if matches!((*mutex).try_lock(), Err(TryLockError::WouldBlock)) {
                    mutex.write(Mutex::default());
                }
            }
            self.state.store(usable, Ordering::Release);
        }
        // SAFETY: the mutex is never replaced again in this process.
        unsafe { &*mutex }.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_value_of_a_key_stays() {
        let map = RaceMap::new();
        let winners: Vec<Vec<u32>> = std::thread::scope(|scope| {
            let map = &map;
            let insert_all = move |own| (0..50).map(|key| *map.get_or_insert(key, own)).collect();
            let threads = [1, 2, 3].map(|own| scope.spawn(move || insert_all(own)));
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        let kept: Vec<_> = (0..50).map(|key| *map.get(&key).unwrap()).collect();
        assert!(winners.iter().all(|seen| *seen == kept) && map.get(&50).is_none());
    }

    #[test]
    #[cfg(all(target_os = "linux", not(miri)))]
    fn a_child_resets_only_the_mutex_that_was_held() {
        let [held, free] = [7, 8].map(ForkSafeMutex::new);
        drop(free.lock());
        // A forgotten guard is what a thread that the child lacks leaves behind.
        core::mem::forget(held.lock());
        // SAFETY: the child only locks the two mutexes, and exits.
        let status = unsafe {
            let (child, mut status) = (libc::fork(), -1);
            if child == 0 {
                libc::alarm(30);
                libc::_exit(10 * *held.lock() + *free.lock());
            }
            libc::waitpid(child, &mut status, 0);
            status
        };
        assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) == 8);
    }
}
