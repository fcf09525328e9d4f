//! Hashing many short messages at once.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod blake3;
#[cfg(target_arch = "x86_64")]
mod lanes;

pub(crate) use self::blake3::{Digest, hash_each};
