//! The ways in which a field element is written, in the input and in the output.

use clap::ValueEnum;
use num_bigint::BigUint;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// The input may still have hex after `0x`.
    Decimal,
    /// The output has `0x`, and the input need not.
    Hex,
    /// A string of bytes, as two hex digits each.
    Bytes(ByteOrder),
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ByteOrder {
    /// The most significant byte first
    Big,
    /// The least significant byte first
    Little,
}

impl Notation {
    /// From `--bytes`, and from `--hex` or `--input-hex`.
    pub fn of_flags(bytes: Option<ByteOrder>, hex: bool) -> Self {
        bytes.map_or(if hex { Self::Hex } else { Self::Decimal }, Self::Bytes)
    }
}

/// The fewest bytes that hold any element.
pub fn element_bytes(modulus: &BigUint) -> usize {
    modulus.bits().div_ceil(8) as usize
}
