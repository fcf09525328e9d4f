//! The library's error type. An area with many causes has a type of its own, which `Error` wraps.

mod checks;
mod curve;
mod modulus;

pub(crate) use checks::*;
pub use curve::CurveDefect;
pub use modulus::ModulusDefect;

/// Why an operation was refused. The caller's data is unchanged after any error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A size must be a power of two.
    #[error("size {size} is not a power of two; pad to 1, 2, 4, 8, ...")]
    NotPowerOfTwo {
        /// The size given.
        size: usize,
    },

    /// A blowup must be a power of two.
    #[error("blowup {blowup} is not a power of two; use 1, 2, 4, 8, ...")]
    InvalidBlowup {
        /// The blowup given.
        blowup: usize,
    },

    /// An input or a buffer has the wrong length.
    #[error("expected {expected} values but got {actual}; give exactly one for each point")]
    LengthMismatch {
        /// The length needed.
        expected: usize,
        /// The length given.
        actual: usize,
    },

    /// The columns of a matrix differ in length.
    #[error(
        "column {column} has {actual} values but column 0 has {expected}; make all columns equally long"
    )]
    RaggedColumns {
        /// The first column that differs from column 0.
        column: usize,
        /// The length of column 0.
        expected: usize,
        /// That column's length.
        actual: usize,
    },

    /// A matrix has the wrong number of columns.
    #[error("expected {expected} columns but got {actual}; give exactly that many")]
    WidthMismatch {
        /// The number needed.
        expected: usize,
        /// The number given.
        actual: usize,
    },

    /// A polynomial has more coefficients than the domain has points.
    #[error("{count} coefficients do not fit a domain of {size} points; use a larger domain")]
    TooManyCoefficients {
        /// The number of coefficients.
        count: usize,
        /// The size of the domain.
        size: usize,
    },

    /// An index is past the end.
    #[error("position {index} is out of range; it must be below {len}")]
    OutOfRange {
        /// The index given.
        index: usize,
        /// The number of valid indices.
        len: usize,
    },

    /// The curve, the field's roots of unity or `usize` cannot carry a domain this large.
    #[error(
        "a domain of 2^{log_size} points is past the limit of 2^{max_log_size}; use a smaller size, \
         or search for a curve that carries more"
    )]
    DomainTooLarge {
        /// The base-2 logarithm of the size needed.
        log_size: u32,
        /// That of the largest size possible.
        max_log_size: u32,
    },

    /// The work would not fit in memory.
    #[error(
        "this needs about {bytes} bytes, more than the memory available; use a smaller size, work \
         coset by coset, or override the limit with `set_memory_limit` or ECFFT_LDE_MEMORY"
    )]
    OutOfMemory {
        /// An estimate of the need.
        bytes: u128,
    },

    /// No curve is built in for this field.
    #[error(
        "no curve is built in for the field of {order} elements; find one with \
         `Curve::search(log_size, seed)` and pass it to `with_curve`"
    )]
    NoBuiltinCurve {
        /// The number of elements of the field, in decimal.
        order: String,
    },

    /// The type's arithmetic is not that of a field.
    #[error(
        "this type does not compute like a field; check that its modulus is prime, and use `Fp64` \
         in place of ark 0.6's `SmallFp` for a prime below 2^16 or of exactly 32 bits"
    )]
    NotAField,

    /// The type's root of unity does not have the order that it states.
    #[error(
        "the field's two-adic root of unity does not have its stated order; give the field a \
         `generator` that is no square"
    )]
    WrongRootOfUnity,

    /// A modulus given at run time is unusable.
    #[error("invalid modulus: {0}")]
    InvalidModulus(#[from] ModulusDefect),

    /// Two operands have different primes.
    #[error("the operands are of different fields; make them all from the same `Field`")]
    DifferentFields,

    /// An element of a column is not below the modulus.
    #[error("the value at position {position} is not below the modulus; reduce it")]
    UnreducedValue {
        /// The index of the first such element.
        position: usize,
    },

    /// A single integer is not below the modulus.
    #[error("{name} is not below the modulus; reduce it")]
    UnreducedArgument {
        /// What the integer stands for.
        name: &'static str,
    },

    /// A buffer ends inside an element.
    #[error(
        "a buffer of {bytes} bytes does not hold whole elements of {width} bytes; pad each element to that width"
    )]
    PartialElement {
        /// The bytes of the buffer.
        bytes: usize,
        /// The bytes of an element.
        width: usize,
    },

    /// A prime does not fit the words that were chosen for its elements.
    #[error("the prime has more than 32 bits; hold its elements in `u64` words")]
    WordTooNarrow,

    /// A byte buffer cannot be viewed as words.
    #[error(
        "the buffer is not aligned for 64-bit words; align it, or copy it with `from_le_bytes`"
    )]
    MisalignedBuffer,

    /// Another crate's type does not encode its elements as their integers.
    #[error(
        "the type does not encode an element as its integer in either byte order; pass the integers with `Column::from_integers`"
    )]
    UnknownEncoding,

    /// Another crate's type has more elements than its characteristic.
    #[error(
        "the type is an extension field, not a prime field; pass each coordinate of its elements as \
         a column over the base field"
    )]
    NotAPrimeField,

    /// A curve's parameters are unusable.
    #[error("invalid curve: {0}")]
    InvalidCurve(#[from] CurveDefect),

    /// Two domains lie on different curves.
    #[error("the domains lie on different curves; build both from the same `Curve`")]
    DifferentCurves,

    /// A point does not satisfy the curve's equation.
    #[error("the point is not on the curve; take one from `Curve::point_with_x`")]
    NotOnCurve,

    /// A trace's columns have no value at this point.
    #[error(
        "trace columns have a pole at this point, whose order divides the trace length; take another point"
    )]
    Pole,

    /// A coset's offset makes points collide.
    #[error(
        "with this offset, points of a domain of 2^{log_size} collide or hit a pole; take another offset"
    )]
    CollidingOffset {
        /// The base-2 logarithm of the domain's size.
        log_size: u32,
    },

    /// No curve over the field carries a domain this large.
    #[error(
        "the field is too small for a domain of 2^{log_size} points; ask for at most 2·sqrt(q) \
         points, over a field of at least 23 elements"
    )]
    FieldTooSmall {
        /// The base-2 logarithm of the size asked for.
        log_size: u32,
    },

    /// A curve search ran out of candidates, or was bound to.
    #[error(
        "a budget of {budget} candidates is not enough to find a curve for 2^{log_size} points; \
         ask for fewer points, or try a larger budget or another seed"
    )]
    SearchExhausted {
        /// The base-2 logarithm of the size asked for.
        log_size: u32,
        /// The number of candidates allowed.
        budget: u64,
    },

    /// The progress callback stopped a curve search.
    #[error("the curve search was cancelled; run it again to get a curve")]
    SearchCancelled,

    /// Division by the zero polynomial.
    #[error("the divisor is the zero polynomial; use a non-zero one")]
    ZeroDivisor,

    /// Every element is a root of the zero polynomial.
    #[error("every element is a root of the zero polynomial; use a non-zero one")]
    ZeroPolynomial,

    /// A value that must be inverted is 0, or the constant term of a series is.
    #[error("entry {position} is 0, which has no inverse; use a non-zero one")]
    NotInvertible {
        /// Its index.
        position: usize,
    },

    /// A modulus is too large for its domain.
    #[error(
        "a modulus of degree {degree} needs a domain of twice as many points, and at least 2, not {size}; use a larger domain"
    )]
    ModulusTooLarge {
        /// The modulus's degree.
        degree: usize,
        /// The size of the domain.
        size: usize,
    },

    /// A modulus has roots in the domain where the operation allows none.
    #[error(
        "the modulus has roots in the domain (a quotient allows none, a remainder allows them in \
         one moiety); move to another coset with `PolyDomain::coset` and `extend`"
    )]
    ModulusVanishes,

    /// Two moduli share a factor.
    #[error("the moduli share a factor; Chinese remaindering needs coprime ones")]
    NotCoprime,

    /// A point, or a codeword position, appears twice.
    #[error("entries {first} and {second} are the same point; remove one")]
    RepeatedPoint {
        /// The index of its first appearance.
        first: usize,
        /// The index of its second.
        second: usize,
    },

    /// Another curve already serves this field.
    #[error("another curve is already the default for this field; use `ArkDomain::with_curve`")]
    DefaultCurveTaken,

    /// An auxiliary segment was given where none is due.
    #[error(
        "the trace has no auxiliary segment left to add; declare one in its `TraceInfo`, and add it once"
    )]
    UnexpectedSegment,

    /// A code needs `1 ≤ k ≤ n`.
    #[error(
        "a code of size {size} cannot hold a message of size {message_size}; choose 1 <= message size <= size"
    )]
    InvalidCode {
        /// `k`.
        message_size: usize,
        /// `n`.
        size: usize,
    },

    /// A code asks for more distinct points than there are.
    #[error(
        "a code of size {count} needs that many distinct points, but the field has only \
         {available}; use a shorter code or a larger prime"
    )]
    TooManyPoints {
        /// The size of the code.
        count: usize,
        /// The number of elements of the field, or for consecutive integers its characteristic.
        available: usize,
    },

    /// No codeword is near enough to the received word.
    #[error(
        "more values are wrong (in the column of index {column}) than the {limit} that these \
         survivors can correct; supply more of the codeword, or mark suspect values as lost"
    )]
    TooManyErrors {
        /// The first such column.
        column: usize,
        /// Half the survivors beyond the message size, rounded down.
        limit: usize,
    },

    /// Too much of a codeword is lost.
    #[error(
        "only {survivors} values survive but the message has {needed}; supply more of the codeword"
    )]
    TooFewSurvivors {
        /// The number of surviving values.
        survivors: usize,
        /// The message size.
        needed: usize,
    },

    /// The surviving values belong to no codeword.
    #[error(
        "the surviving values disagree (in the column of index {column}), so at least one is \
         corrupt; mark the corrupt ones as lost"
    )]
    InconsistentSurvivors {
        /// The first such column.
        column: usize,
    },
}
