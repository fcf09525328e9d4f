//! The curves that signatures are made on.

use ark_ec::short_weierstrass::SWCurveConfig;
use ark_ff::PrimeField;
use ecfft_lde::EcfftField;
use num_bigint::BigUint;
use spki::ObjectIdentifier;

pub type Secp256k1 = ark_secp256k1::Config;
pub type P256 = ark_secp256r1::Config;

/// A curve over a field of 256 bits, whose order is a prime of 256 bits below the field's.
pub trait NamedCurve: SWCurveConfig<BaseField: EcfftField + PrimeField> {
    const NAME: &str;
    /// How a key file names the curve.
    const OID: ObjectIdentifier;
}

impl NamedCurve for Secp256k1 {
    const NAME: &str = "secp256k1";
    const OID: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.132.0.10");
}

impl NamedCurve for P256 {
    const NAME: &str = "p256";
    const OID: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.3.1.7");
}

/// The integer as a field element, if it is below the modulus.
pub fn reduced<F: PrimeField>(integer: &BigUint) -> Option<F> {
    F::from_bigint(integer.clone().try_into().ok()?)
}
