//! COSE keys and their sets (RFC 9052 and 9053), in which WebAuthn holds a credential's key.

use coset::cbor::{self, Value};
use coset::iana::{self, Ec2KeyParameter, EllipticCurve, EnumI64};
use coset::{AsCborValue, CoseKey, KeyType, Label};

use super::{der_key, line};
use crate::curve::Curve;
use crate::error::{Error, Place, check_memory};
use crate::key::PublicKey;

/// What a tree of COSE keys takes in memory, for each byte of its CBOR.
const BYTES_HELD: u64 = 10;

/// Whether the bytes start as a CBOR array or map does, and hold the label of `kty`. That is the
/// byte 1, which no text has.
pub fn starts(bytes: &[u8]) -> bool {
    matches!(bytes, [0x81..=0xbf, ..]) && bytes.contains(&1)
}

/// Keys or key sets, joined.
pub fn keys(curve: Curve, mut bytes: &[u8]) -> Result<Vec<PublicKey>, Error> {
    check_memory(bytes.len(), BYTES_HELD)?;
    let mut keys = Vec::new();
    while !bytes.is_empty() {
        let place = |keys: &[PublicKey]| Place::Key(keys.len() + 1);
        let members = match value(&mut bytes).map_err(|cause| cause.at(place(&keys)))? {
            Value::Array(members) => members,
            single => vec![single],
        };
        for member in members {
            keys.push(from_value(curve, member).map_err(|cause| cause.at(place(&keys)))?);
        }
    }
    Ok(keys)
}

/// Exactly one key.
pub fn key(curve: Curve, mut bytes: &[u8]) -> Result<PublicKey, Error> {
    let value = value(&mut bytes)?;
    if !bytes.is_empty() {
        return Err(Error::Malformed(format!("{} bytes follow the COSE key", bytes.len())));
    }
    from_value(curve, value)
}

fn value(bytes: &mut &[u8]) -> Result<Value, Error> {
    cbor::de::from_reader(bytes)
        .map_err(|_| Error::malformed("this is no COSE key: its CBOR is damaged or ends early"))
}

fn from_value(curve: Curve, value: Value) -> Result<PublicKey, Error> {
    let mut labels = value.as_map().into_iter().flatten().map(|(label, _)| label.as_text());
    if labels.any(|label| label == Some("authData")) {
        let remedy = "give the credential's public key, which ends its `authData`";
        return Err(Error::unsupported("this is a WebAuthn attestation object", remedy));
    }
    let key = CoseKey::from_cbor_value(value)
        .map_err(|error| Error::Malformed(format!("this is no COSE key ({error})")))?;
    if key.kty != KeyType::Assigned(iana::KeyType::EC2) {
        let kind = match &key.kty {
            KeyType::Assigned(kind) => format!("{kind:?}"),
            KeyType::Text(kind) => format!("{kind:?}"),
        };
        let form = format!("the COSE key's type is {kind:.20}, not EC2");
        return Err(Error::unsupported(form, der_key::ONLY_ECDSA));
    }
    let parameter = |wanted: Ec2KeyParameter| {
        let found = key.params.iter().find(|(label, _)| *label == Label::Int(wanted.to_i64()));
        found.map(|(_, value)| value)
    };
    let missing = |name| Error::Malformed(format!("the COSE key has no valid {name}"));
    if parameter(Ec2KeyParameter::D).is_some() {
        return Err(Error::unsupported("the COSE key is a private key", "remove its label -4"));
    }
    let named = parameter(Ec2KeyParameter::Crv)
        .and_then(|id| EllipticCurve::from_i64(id.as_integer()?.try_into().ok()?))
        .ok_or_else(|| missing("curve"))?;
    der_key::check_curve(curve, &format!("{named:?}").replace('_', "-"))?;

    let coordinate = |label, name| {
        let number = parameter(label).and_then(|value| line::widened(value.as_bytes()?));
        number.ok_or_else(|| missing(name))
    };
    let x = coordinate(Ec2KeyParameter::X, "x")?;
    match parameter(Ec2KeyParameter::Y) {
        // A compressed point has only the parity of y.
        Some(&Value::Bool(is_odd)) => {
            PublicKey::from_sec1(curve, &[&[2 + u8::from(is_odd)], &x[..]].concat())
        }
        _ => PublicKey::from_coordinates(curve, x, coordinate(Ec2KeyParameter::Y, "y")?),
    }
}
