//! Keys in DER: a `SubjectPublicKeyInfo`, as in a PEM block `PUBLIC KEY`.

use der::Decode;
use der::asn1::AnyRef;
use spki::SubjectPublicKeyInfoRef;

use crate::curve::Curve;
use crate::error::{Error, Place};
use crate::key::PublicKey;

pub const FROM_PRIVATE_KEY: &str = "make a public key with `openssl pkey -pubout -in FILE`";
pub const FROM_CERTIFICATE: &str = "take out its key with `openssl x509 -pubkey -noout -in FILE`";
pub const ONLY_ECDSA: &str = "leave it out, since only ECDSA keys are read";

const EC_PUBLIC_KEY: &str = "1.2.840.10045.2.1";

/// The usual name of an algorithm or a curve, or else its object identifier.
fn name_of(identifier: &str) -> &str {
    match identifier {
        "1.3.132.0.10" => "secp256k1",
        "1.2.840.10045.3.1.7" => "P-256",
        "1.3.132.0.34" => "P-384",
        "1.3.132.0.35" => "P-521",
        "1.2.840.113549.1.1.1" => "RSA",
        "1.3.101.110" => "X25519",
        "1.3.101.112" => "Ed25519",
        "1.3.101.113" => "Ed448",
        other => other,
    }
}

/// Fails unless `name`, a key's own word for its curve, means `expected`.
pub fn check_curve(expected: Curve, name: &str) -> Result<(), Error> {
    match Curve::from_name(name) {
        Some(curve) if curve == expected => Ok(()),
        _ => Err(Error::WrongCurve {
            expected,
            found: format!("{:.40}", name.escape_debug().to_string()),
        }),
    }
}

pub fn key(curve: Curve, bytes: &[u8]) -> Result<PublicKey, Error> {
    let info = SubjectPublicKeyInfoRef::from_der(bytes).map_err(|error| {
        let damaged = || Error::Malformed(format!("this is no public key in DER ({error})"));
        other_structure(bytes).unwrap_or_else(damaged)
    })?;
    let algorithm = info.algorithm.oid.to_string();
    if algorithm != EC_PUBLIC_KEY {
        let form = format!("the key is not for ECDSA: its algorithm is {}", name_of(&algorithm));
        return Err(Error::unsupported(form, ONLY_ECDSA));
    }
    let named = info.algorithm.parameters_oid().map_err(|_| {
        let remedy = "rewrite it with `openssl ec -pubin -param_enc named_curve`";
        Error::unsupported("the key does not name its curve", remedy)
    })?;
    check_curve(curve, name_of(&named.to_string()))?;
    PublicKey::from_sec1(curve, info.subject_public_key.raw_bytes())
}

/// Names what else a DER sequence is, by its first member.
fn other_structure(bytes: &[u8]) -> Option<Error> {
    let (first, _) = AnyRef::from_der_partial(AnyRef::from_der(bytes).ok()?.value()).ok()?;
    Some(match (der::Tagged::tag(&first), first.value()) {
        (der::Tag::Integer, [0 | 1]) => {
            Error::unsupported("this is a private key in DER", FROM_PRIVATE_KEY)
        }
        (der::Tag::Integer, _) => Error::unsupported(
            "this is a signature or an RSA key in DER",
            "give an ECDSA public key",
        ),
        // A certificate's body starts with its version, or else with its serial number.
        (der::Tag::Sequence, [0xa0 | 0x02, ..]) => {
            Error::unsupported("this is a certificate in DER", FROM_CERTIFICATE)
        }
        _ => return None,
    })
}

/// Whether a file starts as a key, a private key or a certificate in DER does, and no text would.
pub fn starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x30, _, 0x30, _, 0x06, ..] | [0x30, 0x81 | 0x82, ..] | [0x30, _, 0x02, ..])
}

/// One or more files of `openssl pkey -pubout -outform DER`, joined.
pub fn keys(curve: Curve, mut bytes: &[u8]) -> Result<Vec<PublicKey>, Error> {
    let mut keys = Vec::new();
    while !bytes.is_empty() {
        let after = AnyRef::from_der_partial(bytes).map_or(0, |(_, rest)| rest.len());
        let (first, rest) = bytes.split_at(bytes.len() - after);
        keys.push(key(curve, first).map_err(|cause| cause.at(Place::Key(keys.len() + 1)))?);
        bytes = rest;
    }
    Ok(keys)
}
