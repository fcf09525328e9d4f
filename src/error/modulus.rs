//! The defects of a modulus.

/// Why a number cannot be a field's modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModulusDefect {
    /// It is 0, 1 or a composite.
    #[error("it is not a prime; check its digits")]
    NotPrime,
    /// It is 2.
    #[error("2 is the one prime that is not supported; use an odd prime, or a binary-field coder")]
    Two,
    /// It has more than 1,024 bits.
    #[error("it has more than 1024 bits; use a smaller prime, or an ark field type of that width")]
    TooWide,
    /// Its text is no number, expression or name.
    #[error(
        "it cannot be read; write it in decimal, in hex after 0x, as an expression such as 2^255-19, or as a built-in field's name"
    )]
    Malformed,
}
