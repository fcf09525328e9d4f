//! Which threads help the caller.
//!
//! rayon starts its global pool at first use, and panics then and ever after if one thread fails to
//! start. So the library starts that pool itself, and only once it has work to share: until then a
//! program may still build the pool as it likes.

use std::error::Error as _;
use std::thread;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::kernel::fork::{ForkSafeMutex, RaceCell, generation};

pub(super) enum Pool {
    /// The pool that the caller is a thread of, and else the global one.
    Current,
    /// A smaller pool, since the global one could not start.
    Own(ThreadPool),
    CallerAlone,
}

impl Pool {
    pub fn get() -> &'static Self {
        /// The generation of the process that began to start the pool.
        static STARTER: RaceCell<usize> = RaceCell::new();
        static POOL: RaceCell<Pool> = RaceCell::new();
        static TURN: ForkSafeMutex<()> = ForkSafeMutex::new(());

        // On WebAssembly rayon falls back to the calling thread, but only if left to itself.
        if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
            return &Self::Current;
        }
        // A forked child has none of the pool's threads, and may find the pool's locks held.
        if *STARTER.get_or_init(generation) != generation() {
            return &Self::CallerAlone;
        }
        POOL.get().unwrap_or_else(|| {
            let _turn = TURN.lock();
            POOL.get_or_init(Self::start)
        })
    }

    fn start() -> Self {
        let (mut started, mut wanted) = (Vec::new(), affordable_threads().unwrap_or(0));
        let builder = ThreadPoolBuilder::new().num_threads(wanted);
        match builder.spawn_handler(|worker| spawn(worker, &mut started)).build_global() {
            Ok(()) => return Self::Current,
            // An error without a cause says that the program has built the pool, or tried to.
            Err(error) if error.source().is_none() => {
                let is_usable = std::panic::catch_unwind(rayon::current_num_threads).is_ok();
                return if is_usable { Self::Current } else { Self::CallerAlone };
            }
            Err(_) => {}
        }
        loop {
            // Half as many as could start leave the program room for its own threads and data.
            wanted = started.len() / 2;
            started.drain(..).for_each(|thread| drop(thread.join()));
            if wanted < 2 {
                return Self::CallerAlone;
            }
            let builder = ThreadPoolBuilder::new().num_threads(wanted);
            if let Ok(pool) = builder.spawn_handler(|worker| spawn(worker, &mut started)).build() {
                return Self::Own(pool);
            }
        }
    }

    pub fn threads(&self) -> usize {
        match self {
            Self::Current => rayon::current_num_threads(),
            Self::Own(pool) => pool.current_num_threads(),
            Self::CallerAlone => 1,
        }
    }

    pub fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        match self {
            Self::Current => rayon::spawn(job),
            Self::Own(pool) => pool.spawn(job),
            Self::CallerAlone => job(),
        }
    }
}

fn spawn(worker: ThreadBuilder, started: &mut Vec<thread::JoinHandle<()>>) -> std::io::Result<()> {
    thread::Builder::new().spawn(|| worker.run()).map(|thread| started.push(thread))
}

/// How many threads fit in half of the address space, if `ulimit -v` makes that fewer than rayon
/// would start. Threads that used it all up would start, but leave nothing for the data.
#[cfg(all(target_os = "linux", not(miri)))]
fn affordable_threads() -> Option<usize> {
    /// A stack, and the arena that glibc's `malloc` reserves for a thread.
    const THREAD_BYTES: libc::rlim_t = (2 + 64) << 20;

    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: it writes only to `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    let affordable = usize::try_from(limit.rlim_cur / 2 / THREAD_BYTES).ok()?.max(1);
    let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    let wanted = chosen.or_else(|| thread::available_parallelism().ok())?;
    (affordable < wanted.get()).then_some(affordable)
}

#[cfg(not(all(target_os = "linux", not(miri))))]
fn affordable_threads() -> Option<usize> {
    None
}
