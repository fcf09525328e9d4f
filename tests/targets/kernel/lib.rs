//! The library's kernel and the modules beneath it, compiled from their own sources for their unit
//! tests. Those compare every backend that the target has, so `backends` checks which it has.
#![cfg(test)]
#![allow(dead_code, unused_imports, reason = "the kernel's callers are left out")]

#[path = "../../../src/error/mod.rs"]
mod error;
#[path = "../../../src/field/mod.rs"]
mod field;
#[path = "../../../src/kernel/mod.rs"]
mod kernel;
#[path = "../../../src/memory/mod.rs"]
mod memory;

mod backends;
#[cfg(target_arch = "aarch64")]
mod rounding;

use error::{Error, ModulusDefect};
use field::EcfftField;
