//! The backends, and the one dispatcher that chooses among them at run time.

mod generic;
mod scalar;
#[cfg(any(target_arch = "x86_64", test))]
mod vector;

use core::cmp::Ordering;
use core::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::engine::{Engine, RowEngine};
use super::fork::RaceCell;
use super::word;
use crate::EcfftField;
use crate::field::{Field, MAX_MODULUS_BITS};

/// A kind of kernel. Later ones are faster, and all give identical results.
///
/// The library takes the fastest that suits the machine and the field. To set a limit, use
/// [`Curve::with_backend`](crate::Curve::with_backend), or set the environment variable
/// `ECFFT_LDE_BACKEND` to a backend's name: `generic`, `portable`, `avx2`, `avx512` or
/// `avx512-ifma`. Any other value is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain arithmetic on one element at a time. It serves every field.
    Generic,
    /// Tuned scalar code for primes of up to 1,024 bits, stored in 4 bytes or more.
    Portable,
    /// AVX2 with FMA, for the same primes as `Portable`.
    Avx2,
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
    pub(super) const ALL: [Self; 5] =
        [Self::Generic, Self::Portable, Self::Avx2, Self::Avx512, Self::Avx512Ifma];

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
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Avx512Ifma => "avx512-ifma",
        })
    }
}

/// A prime, and the size of the plain integer that holds an element.
struct Prime {
    value: BigUint,
    bytes: usize,
}

impl Prime {
    fn of(field: &Field) -> Option<Self> {
        let prime = || Self { value: field.characteristic().clone(), bytes: field.format().size() };
        field.has_integer_cells().then(prime)
    }

    fn is_secp256k1(&self) -> bool {
        self.bytes == 32 && self.value.to_u64_digits() == scalar::secp256k1::MODULUS
    }

    #[cfg(any(target_arch = "x86_64", test))]
    fn words_in_cell(&self) -> Option<usize> {
        self.bytes.is_multiple_of(8).then_some(self.bytes / 8)
    }

    fn words<const N: usize>(&self) -> [u64; N] {
        let mut digits = self.value.iter_u64_digits();
        core::array::from_fn(|_| digits.next().unwrap_or(0))
    }

    /// `−1/p mod 2^64`, by Newton's iteration, which doubles the correct bits each round.
    fn negated_inverse(&self) -> u64 {
        let low = self.value.to_u64_digits()[0];
        let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(x)));
        (0..6).fold(1, refine).wrapping_neg()
    }
}

/// The fastest engine for `field` that is no faster than `limit`.
pub(super) fn select(field: &Field, limit: Backend) -> (Backend, Arc<dyn Engine>) {
    const MAX_WORDS: usize = MAX_MODULUS_BITS as usize / 64;
    Prime::of(field).and_then(|prime| select_tuned(&prime, limit)).unwrap_or_else(|| {
        let engine = RowEngine::shared(match field.scalar_words() {
            ..=4 => Box::new(generic::Scalars::<4>(field.clone())),
            _ => Box::new(generic::Scalars::<MAX_WORDS>(field.clone())),
        });
        (Backend::Generic, engine)
    })
}

/// The engine on an ark type's own code.
pub(super) fn of_type<F: EcfftField>() -> Arc<dyn Engine> {
    RowEngine::shared(Box::new(generic::OwnCode::<F>::default()))
}

fn select_tuned(prime: &Prime, limit: Backend) -> Option<(Backend, Arc<dyn Engine>)> {
    let mut allowed = Backend::ALL.into_iter().rev().filter(|&backend| backend <= limit);
    allowed.find_map(|backend| {
        if prime.bytes <= size_of::<u64>() {
            let modulus = u64::try_from(&prime.value).ok()?;
            return Some((backend, word::engine(modulus, prime.bytes, backend)?));
        }
        let arithmetic = match backend {
            Backend::Portable => scalar::arithmetic(prime),
            #[cfg(target_arch = "x86_64")]
            _ => vector::arithmetic(prime, backend),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        };
        Some((backend, RowEngine::shared(arithmetic?)))
    })
}

/// The vector kernels on stand-in lanes that run anywhere and check their bounds.
#[cfg(test)]
pub(super) fn emulated(field: &Field) -> Vec<(Backend, Arc<dyn Engine>)> {
    let stand_ins = Prime::of(field).map_or(Vec::new(), |prime| vector::stand_ins(&prime));
    stand_ins.into_iter().map(|(backend, rows)| (backend, RowEngine::shared(rows))).collect()
}
