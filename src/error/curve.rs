//! The defects of a curve.

/// What is wrong with a curve's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveDefect {
    /// The stored curve has a format version that this release does not know.
    #[error("its format version {0} is unknown; upgrade the library")]
    UnknownVersion(u32),
    /// The stored curve is over another field.
    #[error("it is over another field; load it with the field that it was found for")]
    WrongField,
    /// A stored number is malformed or not reduced.
    #[error("a number is not a decimal or 0x hex integer below the modulus; restore the file")]
    BadNumber,
    /// The equation has a repeated root, or the field has characteristic 2.
    #[error("it is singular; a4 and a2² − 4·a4 must be non-zero, in odd characteristic")]
    Singular,
    /// The generator does not satisfy the equation.
    #[error("the generator is not on the curve; check its coordinates and the coefficients")]
    GeneratorNotOnCurve,
    /// The offset does not satisfy the equation.
    #[error("the offset is not on the curve; check its coordinates")]
    OffsetNotOnCurve,
    /// The generator's order is not the stated one.
    #[error(
        "the generator's order is not 2^log_order, or log_order is below 2; state its true order"
    )]
    WrongOrder,
    /// The generator's multiple of order 2 is not `(0, 0)`.
    #[error("the generator's multiple of order 2 is not (0, 0); shift x so that it is")]
    WrongTwoTorsion,
    /// The offset makes points of the largest domain collide or hit a pole.
    #[error(
        "the offset makes points collide or hit a pole; take one whose double is no even multiple of the generator"
    )]
    CollidingOffset,
    /// The stored modulus is malformed.
    #[error("its modulus is not a decimal or 0x hex integer; restore the file")]
    BadModulus,
    /// An imported equation has a repeated root.
    #[error("it is singular; 4·a³ + 27·b² must be non-zero")]
    ZeroDiscriminant,
    /// An imported generator's order is not one of 4, 8, 16 and so on.
    #[error(
        "the generator's order is not a power of two from 4 up; multiply it by the odd part of its order"
    )]
    OrderNotPowerOfTwo,
    /// No point of an imported curve can be the offset.
    #[error(
        "it has too few points beside the generator's multiples for an offset; double the generator"
    )]
    NoOffset,
}
