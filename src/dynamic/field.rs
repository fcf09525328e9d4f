//! A prime field, and the checks that let an operand into the core.

use core::fmt;
use core::str::FromStr;
use std::sync::Arc;

use num_bigint::BigUint;

use super::expression;
use crate::curve::{self, all_names, builtin_names, named_modulus};
use crate::domain::Once;
use crate::field::{self, Scalar};
use crate::kernel::Kernel;
use crate::{Backend, Error};

/// The integers modulo an odd prime of up to 1,024 bits. It is cheap to clone.
///
/// It parses from a field's [name](Self::all_names), in any letter case, or from the prime:
/// decimal, `0x` hex, or an expression with `+`, `-`, `*`, `^` or `**`, and parentheses.
///
/// ```
/// use ecfft_lde::dynamic::Field;
///
/// let field: Field = "2^255 - 19".parse()?;
/// assert_eq!(field, "curve25519".parse()?);
/// assert_eq!(field.words(), 4);
/// assert!(Field::new(&561u32.into()).is_err());
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Field {
    pub(crate) kernel: Kernel,
    /// It is found once for this field and its clones.
    pub(super) default_curve: Arc<Once<curve::Curve>>,
}

impl Field {
    /// Checks that `modulus` is prime, by the Baillie–PSW test.
    ///
    /// # Errors
    /// [`Error::InvalidModulus`] for a composite, for 2, and above 1,024 bits.
    pub fn new(modulus: &BigUint) -> Result<Self, Error> {
        Ok(Self::on(Kernel::new(&field::Field::prime(modulus)?)))
    }

    fn on(kernel: Kernel) -> Self {
        Self { kernel, default_curve: Arc::default() }
    }

    /// The names of the fields that have a built-in curve.
    pub fn names() -> impl Iterator<Item = &'static str> {
        builtin_names()
    }

    /// Every name that parses: those of [`names`](Self::names), then `bn254-scalar` and
    /// `bls12-381-scalar`, which take the [default curve](super::Curve::default_for) that is
    /// searched for.
    ///
    /// A name without `-scalar` means a curve's base field. The data of circom and Ethereum lies in
    /// the scalar fields.
    pub fn all_names() -> impl Iterator<Item = &'static str> {
        all_names()
    }

    /// The prime.
    pub fn modulus(&self) -> &BigUint {
        self.handle().characteristic()
    }

    /// The 64-bit words of an element: as many as the prime has.
    pub fn words(&self) -> usize {
        self.handle().scalar_words()
    }

    /// The kernel that whatever is built from this field runs on.
    pub fn backend(&self) -> Backend {
        self.kernel.backend()
    }

    /// The same field on `limit` or, if the machine or the prime rules that out, on the next slower
    /// backend.
    #[must_use]
    pub fn with_backend(&self, limit: Backend) -> Self {
        Self::on(self.kernel.with_backend(limit))
    }

    pub(crate) fn handle(&self) -> &field::Field {
        self.kernel.field()
    }

    pub(super) fn check_same(&self, other: &Self) -> Result<(), Error> {
        if self == other { Ok(()) } else { Err(Error::DifferentFields) }
    }

    /// `name` is what an error calls the value.
    pub(super) fn scalar(&self, value: &BigUint, name: &'static str) -> Result<Scalar, Error> {
        self.handle().element(core::slice::from_ref(value)).ok_or(Error::UnreducedArgument { name })
    }
}

pub(super) fn integer(scalar: &Scalar) -> BigUint {
    scalar.components().remove(0)
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(&expression::evaluate(named_modulus(text.trim()).unwrap_or(text))?)
    }
}

/// Fields are equal when their primes are, whatever their backends.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.handle() == other.handle()
    }
}

impl Eq for Field {}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Field").field(self.modulus()).finish()
    }
}
