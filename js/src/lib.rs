//! The WebAssembly half of the npm package. `lib/` checks what users pass, turns it into the words
//! that this half takes, and holds the public interface.
//!
//! Values cross as 64-bit words, lowest first. A matrix crosses row by row, with its `width`, which
//! is at least 1.
#![forbid(unsafe_code)]

mod circuit;
mod code;
mod columns;
mod failure;
mod field;
mod points;
mod pointwise;
mod polynomials;
mod randomness;
mod ring;
