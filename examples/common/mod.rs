//! What the programs `ring` and `ecdsa` share: files, output, and a start that keeps within limits.

pub mod file;
#[cfg(target_os = "linux")]
#[cfg_attr(test, allow(dead_code, reason = "the tests keep the system's allocator"))]
#[path = "../../src/memory/program.rs"]
mod limits;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::num::NonZero;
use std::process::ExitCode;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Large needs are refused beforehand. Under a tight `ulimit -v` a small one can fail too, and this
/// makes that an error and not an abort.
#[cfg(all(target_os = "linux", not(test)))]
#[global_allocator]
static ALLOCATOR: limits::ExitWhenFull = limits::ExitWhenFull;

/// Writes a line to standard error. If that is closed or full, there is nowhere left to say so.
pub fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// Runs `work`, and prints its report or its error.
pub fn finish(work: impl FnOnce() -> Result<String, String> + Send) -> ExitCode {
    let printed = pool().install(work).and_then(|report| {
        match writeln!(io::stdout(), "{report}").and_then(|()| io::stdout().flush()) {
            // A reader that has left, as `head` does, wanted no more.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(format!("cannot write to standard output: {error}"))
            }
            _ => Ok(()),
        }
    });
    printed
        .inspect_err(|cause| tell("error", cause))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// As many threads as rayon would start, or fewer if they do not fit or cannot start.
fn pool() -> ThreadPool {
    let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    let wanted = chosen.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let counts = std::iter::successors(Some(wanted.min(affordable_threads())), |n| Some(n / 2));
    let with = |threads| ThreadPoolBuilder::new().num_threads(threads);
    let started = counts.take_while(|&count| count > 1).find_map(|count| with(count).build().ok());
    started.unwrap_or_else(|| with(1).use_current_thread().build().expect("it starts no thread"))
}

/// Under a limit on the address space, the threads' stacks and tiles get a small part of it.
fn affordable_threads() -> usize {
    #[cfg(target_os = "linux")]
    if let Some(bytes) = limits::address_space_limit() {
        limits::share_one_heap();
        return bytes / (64 << 20);
    }
    usize::MAX
}
