//! The floating-point mode that the library computes in.
//!
//! Several kernels hold integers in doubles, and are exact only if every operation rounds to
//! nearest. A host program may have chosen another mode with `fesetround`, and a new thread inherits
//! its parent's. So the mode is checked wherever such work starts, on whichever thread that is.

/// Runs `work` with rounding to nearest, subnormals kept and no traps. The thread's own mode is
/// restored afterwards, also on a panic.
pub(crate) fn with_standard_floats<R>(work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    run(&mut || result = work.take().map(|work| work()));
    result.expect("the work ran once")
}

/// The compiler assumes that the mode never changes, so it may move a floating-point operation
/// across the instruction that sets it. It cannot move one out of a call whose target it does not
/// know, and `black_box` hides the target.
#[inline(never)]
fn run(work: &mut dyn FnMut()) {
    struct Restore(control::Word);

    impl Drop for Restore {
        fn drop(&mut self) {
            control::write(self.0);
        }
    }

    let own = control::read();
    let _restore = (!control::is_standard(own)).then(|| {
        control::write(control::STANDARD);
        Restore(own)
    });
    core::hint::black_box(work)();
}

/// The register MXCSR.
#[cfg(target_arch = "x86_64")]
mod control {
    use core::arch::asm;

    pub type Word = u32;
    pub const STANDARD: Word = 0x1F80;

    /// The low six bits only record which exceptions have occurred.
    pub fn is_standard(word: Word) -> bool {
        word & !0x3F == STANDARD
    }

    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: it writes four bytes, to `word`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut word, options(nostack, preserves_flags)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: `word` is the mode that Rust assumes, or the one that the thread came with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const word, options(nostack)) };
    }
}

/// The register FPCR.
#[cfg(target_arch = "aarch64")]
mod control {
    use core::arch::asm;

    pub type Word = u64;
    pub const STANDARD: Word = 0;

    pub fn is_standard(word: Word) -> bool {
        word == STANDARD
    }

    pub fn read() -> Word {
        let word;
        // SAFETY: any thread may read this register.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nomem, nostack, preserves_flags)) };
        word
    }

    pub fn write(word: Word) {
        // SAFETY: `word` is the mode that Rust assumes, or the one that the thread came with.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack)) };
    }
}

/// The rounding direction, through C's `fenv.h`. WebAssembly has only one.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Word = core::ffi::c_int;
    pub const STANDARD: Word = 0;

    #[cfg(all(target_os = "linux", not(miri)))]
    unsafe extern "C" {
        safe fn fegetround() -> Word;
        safe fn fesetround(direction: Word) -> Word;
    }

    pub fn is_standard(word: Word) -> bool {
        word == STANDARD
    }

    pub fn read() -> Word {
        cfg_select! {
            all(target_os = "linux", not(miri)) => fegetround(),
            _ => STANDARD,
        }
    }

    pub fn write(_word: Word) {
        #[cfg(all(target_os = "linux", not(miri)))]
        fesetround(_word);
    }
}
