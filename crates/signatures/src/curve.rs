//! The curves that signatures are made on.

use std::fmt;

use ark_ec::short_weierstrass::SWCurveConfig;
use ark_ff::PrimeField;
use ecfft_lde::EcfftField;
use num_bigint::BigUint;

/// A curve that ECDSA keys lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Curve {
    /// The curve of Bitcoin and Ethereum.
    Secp256k1,
    /// NIST's P-256, also called prime256v1 and secp256r1.
    P256,
}

impl Curve {
    /// `secp256k1` or `p256`.
    pub const fn name(self) -> &'static str {
        // A ring's proof hashes these names, so they cannot change.
        match self {
            Self::Secp256k1 => "secp256k1",
            Self::P256 => "p256",
        }
    }

    /// The curve with this name, in any letter case. `p-256`, `prime256v1` and `secp256r1` are
    /// known too.
    pub fn from_name(name: &str) -> Option<Self> {
        match &name.to_ascii_lowercase()[..] {
            "secp256k1" => Some(Self::Secp256k1),
            "p256" | "p-256" | "prime256v1" | "secp256r1" => Some(Self::P256),
            _ => None,
        }
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

pub(crate) type Secp256k1 = ark_secp256k1::Config;
pub(crate) type P256 = ark_secp256r1::Config;

/// A [`Curve`] as a type. Its field has 256 bits, and its order is a prime of 256 bits below the
/// field's.
pub(crate) trait NamedCurve: SWCurveConfig<BaseField: EcfftField + PrimeField> {
    const CURVE: Curve;
}

impl NamedCurve for Secp256k1 {
    const CURVE: Curve = Curve::Secp256k1;
}

impl NamedCurve for P256 {
    const CURVE: Curve = Curve::P256;
}

/// ark's own check passes `(0, 0)`, which is how it stores the point at infinity.
pub(crate) fn is_on_curve<C: NamedCurve>(x: C::BaseField, y: C::BaseField) -> bool {
    y * y == (x * x + C::COEFF_A) * x + C::COEFF_B
}

/// The integer as a field element, if it is below the modulus.
pub(crate) fn reduced<F: PrimeField>(integer: &BigUint) -> Option<F> {
    F::from_bigint(integer.clone().try_into().ok()?)
}
