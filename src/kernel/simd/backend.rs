//! The backends, and the library's one detection of the processor.

use core::cmp::Ordering;
use core::fmt;

use super::lanes::Job;
use crate::kernel::fork::RaceCell;

/// A kind of kernel. Later ones are faster, and all give identical results.
///
/// The library takes the fastest that suits the machine and the field. To set a limit, use
/// [`Curve::with_backend`](crate::Curve::with_backend), or set the environment variable
/// `ECFFT_LDE_BACKEND` to a backend's name: `generic`, `portable`, `simd128`, `neon`, `avx2`,
/// `avx512` or `avx512-ifma`. Any other value is ignored.
///
/// A limit allows itself and every backend before it, whichever architecture it belongs to. So
/// `Avx2` allows `Neon` on ARM, and `Neon` leaves x86-64 with `Portable`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain arithmetic on one element at a time. It serves every field.
    Generic,
    /// Tuned scalar code for primes of up to 1,024 bits, stored in 4 bytes or more.
    Portable,
    /// WebAssembly's 128-bit vectors, for the same primes as `Portable`. A module cannot detect
    /// them, so it must be built with `-C target-feature=+simd128`.
    Simd128 = 5,
    /// The 128-bit vectors of 64-bit ARM, for the same primes as `Portable`.
    ///
    /// Above 31 bits, scalar code is faster on some cores. So the first use of each kind of prime
    /// times both for a moment, and takes the winner. A limit of exactly `Neon` skips that race.
    Neon = 6,
    /// AVX2 with FMA, for the same primes as `Portable`.
    Avx2 = 2,
    /// AVX-512 without IFMA, for the same primes as `Portable`.
    Avx512 = 4,
    /// AVX-512 with IFMA, for the same primes as `Portable`.
    Avx512Ifma = 3,
}

/// By speed. The discriminants are in the order of release.
impl Ord for Backend {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |backend| Self::ALL.iter().position(|other| other == backend);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Backend {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Backend {
    pub(in crate::kernel) const ALL: [Self; 7] = [
        Self::Generic,
        Self::Portable,
        Self::Simd128,
        Self::Neon,
        Self::Avx2,
        Self::Avx512,
        Self::Avx512Ifma,
    ];

    /// The limit that `ECFFT_LDE_BACKEND` sets.
    pub(crate) fn allowed() -> Self {
        static LIMIT: RaceCell<Backend> = RaceCell::new();
        *LIMIT.get_or_init(|| {
            let wanted = std::env::var("ECFFT_LDE_BACKEND").unwrap_or_default();
            let named = |backend: &Self| backend.to_string().eq_ignore_ascii_case(&wanted);
            Self::ALL.into_iter().find(named).unwrap_or(Self::Avx512Ifma)
        })
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Generic => "generic",
            Self::Portable => "portable",
            Self::Simd128 => "simd128",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Avx512Ifma => "avx512-ifma",
        })
    }
}

/// Offers `job` the lanes of exactly this backend, if the processor has its instructions.
pub(in crate::kernel) fn offer<J: Job>(backend: Backend, job: &mut J) -> Option<J::Output> {
    match backend {
        Backend::Portable => super::portable::offer(job),
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        Backend::Simd128 => super::simd128::offer(job),
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        Backend::Neon => super::neon::offer(job),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2 if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") => {
            // SAFETY: the instructions were just detected.
            unsafe { super::avx2::offer(job) }
        }
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512 | Backend::Avx512Ifma
            if is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && (backend == Backend::Avx512 || is_x86_feature_detected!("avx512ifma")) =>
        {
            // SAFETY: the instructions were just detected.
            unsafe { super::avx512::offer(job, backend == Backend::Avx512Ifma) }
        }
        _ => None,
    }
}

/// Offers `job` each backend from `limit` down, until it gives a result.
pub(in crate::kernel) fn offer_fastest<J: Job>(
    limit: Backend,
    job: &mut J,
) -> Option<(Backend, J::Output)> {
    let mut allowed = Backend::ALL.into_iter().rev().skip_while(|&backend| backend != limit);
    allowed.find_map(|backend| Some((backend, offer(backend, job)?)))
}

/// Runs `work` with the optional instructions that speed up scalar limbs: `mulx` on x86-64. `work`
/// must be `#[inline(always)]`.
#[inline(always)]
pub(in crate::kernel) fn with_scalar_extensions<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "bmi2")]
        fn with_bmi2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the feature was just detected.
        return unsafe { with_bmi2(work) };
    }
    work()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::{HashLanes, NarrowLanes, ResidueLanes, WideLanes};

    /// Accepts one kind of lanes.
    #[derive(Clone, Copy, Debug, PartialEq)]
    enum Wanted {
        Words,
        Residues,
        Hashes,
    }

    impl Job for Wanted {
        type Output = ();

        fn on_words<N: NarrowLanes, W: WideLanes>(&mut self) -> Option<()> {
            (*self == Self::Words).then_some(())
        }

        fn on_residues<V: ResidueLanes>(&mut self) -> Option<()> {
            (*self == Self::Residues).then_some(())
        }

        fn on_hashes<V: HashLanes<N>, const N: usize>(&mut self) -> Option<()> {
            (*self == Self::Hashes).then_some(())
        }
    }

    #[test]
    fn discriminants_follow_the_releases_and_the_order_follows_speed() {
        let described = Backend::ALL.map(|backend| format!("{backend}={}", backend as u8));
        let expected = "generic=0 portable=1 simd128=5 neon=6 avx2=2 avx512=4 avx512-ifma=3";
        assert_eq!(described.join(" "), expected);
        assert!(Backend::ALL.is_sorted_by(|slower, faster| slower < faster));
    }

    #[test]
    fn a_limit_of_any_architecture_selects_the_best_lanes_up_to_it() {
        let is_present = |backend: &Backend| offer(*backend, &mut Wanted::Words).is_some();
        for limit in Backend::ALL {
            let best = Backend::ALL.into_iter().filter(is_present).rfind(|&own| own <= limit);
            for mut job in [Wanted::Words, Wanted::Residues, Wanted::Hashes] {
                // Portable code leaves hashing to the `blake3` crate.
                let expected = best.filter(|&own| own > Backend::Portable || job != Wanted::Hashes);
                let selected = offer_fastest(limit, &mut job).map(|(backend, ())| backend);
                assert_eq!(selected, expected, "{job:?} up to {limit}");
            }
        }
    }
}
