//! The vector backends: one element in each 64-bit lane, cut into limbs.
//!
//! With IFMA the limbs are 52-bit integers, and without it doubles of 44 bits. The common widths
//! have a kernel whose limbs stay in registers. All others share one that counts its limbs at run
//! time. Both come from the same source.

#![expect(
    clippy::needless_range_loop,
    reason = "plain counted loops are what the optimiser unrolls"
)]

mod floats;
mod ifma;
mod isa;
mod limbs;
mod modulus;
mod rows;

use super::{Backend, Prime};
use crate::kernel::arithmetic::Arithmetic;

/// Returns `None` if the machine lacks the instructions, or the prime does not suit them.
#[cfg(target_arch = "x86_64")]
pub(super) fn arithmetic(prime: &Prime, backend: Backend) -> Option<Box<dyn Arithmetic>> {
    use isa::{avx2, avx512};
    match backend {
        Backend::Avx512Ifma if avx512::has_ifma() => {
            ifma::arithmetic::<avx512::Avx512<true>>(prime)
        }
        Backend::Avx512 if avx512::is_available() => {
            floats::arithmetic::<avx512::Avx512<false>>(prime)
        }
        Backend::Avx2 if avx2::is_available() => floats::arithmetic::<avx2::Avx2>(prime),
        _ => None,
    }
}

/// The kernels on lanes that run anywhere, each with the backend that it stands in for.
#[cfg(test)]
pub(super) fn stand_ins(prime: &Prime) -> Vec<(Backend, Box<dyn Arithmetic>)> {
    use isa::emulated::Emulated;
    let kernels = [
        (Backend::Avx2, floats::arithmetic::<Emulated>(prime)),
        (Backend::Avx512Ifma, ifma::arithmetic::<Emulated>(prime)),
    ];
    kernels.into_iter().filter_map(|(backend, kernel)| Some((backend, kernel?))).collect()
}
