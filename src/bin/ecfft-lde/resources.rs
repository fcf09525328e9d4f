//! Fitting the program into the threads and the address space that the system allows it.

use std::sync::mpsc::{self, Sender};
use std::{env, io, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

const STACK_BYTES: usize = 2 << 20;

/// Each thread takes several memory mappings, and Linux allows a process only so many.
const MAX_THREADS: usize = 1024;

/// Under `ulimit -v`, stacks take at most one part in this many of the address space.
const STACK_SHARE: usize = 32;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: crate::limits::ExitWhenFull = crate::limits::ExitWhenFull;

/// Makes rayon's global pool out of this thread and as many others as are wanted and can start.
pub fn start_threads() {
    let asked = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let wanted = asked
        .filter(|&count| count > 0)
        .unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let affordable =
        prepare_address_space().map_or(usize::MAX, |bytes| bytes / STACK_SHARE / STACK_BYTES);
    // The global pool gets a single attempt, which fails if any thread does. So they start first.
    let mut idle: Vec<_> =
        (1..wanted.min(affordable).min(MAX_THREADS)).map_while(|_| start_thread().ok()).collect();
    ThreadPoolBuilder::new()
        .num_threads(idle.len() + 1)
        .use_current_thread()
        .spawn_handler(|worker| {
            let thread = idle.pop().ok_or(io::ErrorKind::NotFound)?;
            thread.send(worker).map_err(|_| io::ErrorKind::BrokenPipe.into())
        })
        .build_global()
        .expect("there is no pool yet, and a thread waits for each worker");
}

/// A thread that waits to be given its place in the pool.
fn start_thread() -> io::Result<Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
    let work = move || receiver.recv().map(ThreadBuilder::run);
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(|_| sender)
}

/// Returns the limit on the address space, if there is one, and prepares to live within it.
#[cfg(target_os = "linux")]
fn prepare_address_space() -> Option<usize> {
    /// The main thread's stack grows on demand, and crashes if the address space is full by then.
    #[inline(never)]
    fn grow_stack() {
        std::hint::black_box(&mut [0u8; STACK_BYTES / 4]);
    }
    let limit = crate::limits::address_space_limit()?;
    crate::limits::share_one_heap();
    grow_stack();
    Some(limit)
}

#[cfg(not(target_os = "linux"))]
fn prepare_address_space() -> Option<usize> {
    None
}
