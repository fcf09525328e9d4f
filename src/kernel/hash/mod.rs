//! Hashing many short messages at once.

mod blake3;

pub(crate) use self::blake3::{Digest, hash_each};
