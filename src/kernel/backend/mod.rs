//! The backends, and the one dispatcher that chooses among them at run time.

/// The part of `Arithmetic` that is the same for every backend of one lane.
macro_rules! one_lane {
    ($value:ty) => {
        type Value = $value;
        type Packed = $value;

        const LANES: usize = 1;

        #[inline(always)]
        fn pack(&self, value: $value) -> $value {
            value
        }

        #[inline(always)]
        fn unpack(&self, packed: &$value) -> $value {
            *packed
        }
    };
}

#[cfg(any(target_arch = "x86_64", test))]
#[macro_use]
mod lanes;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(test)]
mod emulated;
mod generic;
mod scalar_montgomery;
mod scalar_secp256k1;
#[cfg(any(target_arch = "x86_64", test))]
mod vector_montgomery;
#[cfg(any(target_arch = "x86_64", test))]
mod vector_secp256k1;
mod words;

use core::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::engine::Engine;
use super::word;
use crate::EcfftField;
use crate::field::{Field, MAX_MODULUS_BITS};

/// A kind of kernel. Later ones are faster, and all give identical results.
///
/// The library takes the fastest that suits the machine and the field. To set a limit, use
/// [`Curve::with_backend`](crate::Curve::with_backend), or set the environment variable
/// `ECFFT_LDE_BACKEND` to a backend's name: `generic`, `portable`, `avx2` or `avx512-ifma`.
/// Any other value is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain arithmetic on one element at a time. It serves every field.
    Generic,
    /// Tuned scalar code for primes of up to 384 bits, stored in 4 bytes or more.
    Portable,
    /// AVX2, for primes of up to 64 bits, and of 233 to 256 bits other than secp256k1's.
    Avx2,
    /// AVX-512 with IFMA, for the same primes as `Portable`.
    Avx512Ifma,
}

impl Backend {
    pub(super) const ALL: [Self; 4] = [Self::Generic, Self::Portable, Self::Avx2, Self::Avx512Ifma];

    pub(super) fn allowed() -> Self {
        static LIMIT: OnceLock<Backend> = OnceLock::new();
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
        self.bytes == 32 && self.value.to_u64_digits() == scalar_secp256k1::MODULUS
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
        match field.scalar_words() {
            ..=4 => (Backend::Generic, Arc::new(generic::Scalars::<4>(field.clone()))),
            _ => (Backend::Generic, Arc::new(generic::Scalars::<MAX_WORDS>(field.clone()))),
        }
    })
}

/// The engine on an ark type's own code.
pub(super) fn of_type<F: EcfftField>() -> Arc<dyn Engine> {
    Arc::new(generic::OwnCode::<F>::default())
}

fn select_tuned(prime: &Prime, limit: Backend) -> Option<(Backend, Arc<dyn Engine>)> {
    let mut allowed = Backend::ALL.into_iter().rev().filter(|&backend| backend <= limit);
    allowed.find_map(|backend| {
        if prime.bytes <= size_of::<u64>() {
            let modulus = u64::try_from(&prime.value).ok()?;
            return Some((backend, word::engine(modulus, prime.bytes, backend)?));
        }
        let engine = match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512Ifma if avx512::is_available() => ifma::<avx512::Avx512>(prime),
            #[cfg(target_arch = "x86_64")]
            // On secp256k1 the scalar kernel's cheap reduction makes it as fast.
            Backend::Avx2 if avx2::is_available() && prime.bytes == 32 && !prime.is_secp256k1() => {
                vector_montgomery::engine::<avx2::Avx2, 32, 4, 9>(prime)
            }
            Backend::Portable => portable(prime),
            _ => None,
        };
        Some((backend, engine?))
    })
}

fn portable(prime: &Prime) -> Option<Arc<dyn Engine>> {
    use scalar_montgomery::engine;
    Some(match prime.bytes {
        _ if prime.is_secp256k1() => Arc::new(scalar_secp256k1::Secp256k1),
        4 => engine::<4, 1>(prime),
        8 => engine::<8, 1>(prime),
        16 => engine::<16, 2>(prime),
        24 => engine::<24, 3>(prime),
        32 => engine::<32, 4>(prime),
        40 => engine::<40, 5>(prime),
        48 => engine::<48, 6>(prime),
        _ => return None,
    })
}

#[cfg(any(target_arch = "x86_64", test))]
fn ifma<V: lanes::Lanes>(prime: &Prime) -> Option<Arc<dyn Engine>> {
    use vector_montgomery::engine;
    match prime.bytes {
        _ if prime.is_secp256k1() => Some(Arc::new(vector_secp256k1::Secp256k1::<V>::new(prime))),
        4 => engine::<V, 4, 1, 2>(prime),
        8 => engine::<V, 8, 1, 2>(prime),
        16 => engine::<V, 16, 2, 3>(prime),
        24 => engine::<V, 24, 3, 4>(prime),
        32 => engine::<V, 32, 4, 5>(prime),
        40 => engine::<V, 40, 5, 6>(prime).or_else(|| engine::<V, 40, 5, 7>(prime)),
        48 => engine::<V, 48, 6, 7>(prime).or_else(|| engine::<V, 48, 6, 8>(prime)),
        _ => None,
    }
}

/// The IFMA kernel on stand-in lanes that run anywhere and check their bounds.
#[cfg(test)]
pub(super) fn emulated_ifma(field: &Field) -> Option<Arc<dyn Engine>> {
    ifma::<emulated::Emulated>(&Prime::of(field)?)
}
