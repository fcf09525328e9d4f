//! Public keys.

use ark_ec::short_weierstrass::Affine;
use ark_ff::{BigInteger, PrimeField};
use der::Decode;
use num_bigint::BigUint;
use sec1::consts::U32;
use sec1::point::{Coordinates, EncodedPoint};
use spki::{ObjectIdentifier, SubjectPublicKeyInfoRef};

use super::curve::{NamedCurve, reduced};
use super::line;

const EC_PUBLIC_KEY: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.2.1");

/// A key as it was written, not yet checked against a curve.
pub enum Key {
    Coordinates(BigUint, BigUint),
    /// SEC1, the 64 bytes of Ethereum, or a `SubjectPublicKeyInfo` in DER.
    Encoded(Vec<u8>),
}

/// How many cells a key takes, given its first: a coordinate has at most 32 bytes.
pub fn cell_count(first: &str) -> usize {
    let is_long = match line::bytes(first) {
        Some(bytes) => bytes.iter().skip_while(|&&byte| byte == 0).count() > 32,
        None => first.trim_start_matches("0x").len() > 65,
    };
    if is_long { 1 } else { 2 }
}

impl Key {
    pub fn from_cells(cells: &[&str]) -> Result<Self, String> {
        match *cells {
            [x, y] => Ok(Self::Coordinates(
                line::number("the key's x", x)?,
                line::number("the key's y", y)?,
            )),
            [cell] => line::bytes(cell).map(Self::Encoded).ok_or("the key is not hex".into()),
            _ => Err("expected one key, as x,y or in SEC1 form".into()),
        }
    }

    /// A point of the curve, and never the point at infinity.
    pub fn point<C: NamedCurve>(&self) -> Result<Affine<C>, String> {
        match self {
            Self::Coordinates(x, y) => {
                let point = reduced(x).zip(reduced(y)).filter(|&(x, y)| is_on_curve::<C>(x, y));
                point.map(|(x, y)| Affine::new_unchecked(x, y)).ok_or_else(off_curve::<C>)
            }
            Self::Encoded(bytes) if bytes.len() == 64 => from_sec1(&[&[4], &bytes[..]].concat()),
            Self::Encoded(bytes) if bytes.len() > 33 && bytes[0] == 0x30 => from_der(bytes),
            Self::Encoded(bytes) => from_sec1(bytes),
        }
    }
}

/// ark's own check passes `(0, 0)`, which is how it stores the point at infinity.
pub fn is_on_curve<C: NamedCurve>(x: C::BaseField, y: C::BaseField) -> bool {
    y * y == (x * x + C::COEFF_A) * x + C::COEFF_B
}

fn off_curve<C: NamedCurve>() -> String {
    format!("the key is not a point of {}", C::NAME)
}

fn from_sec1<C: NamedCurve>(bytes: &[u8]) -> Result<Affine<C>, String> {
    let mut bytes = bytes.to_vec();
    // The hybrid form repeats the parity of y in its first byte.
    if let [tag @ (6 | 7), .., last] = &mut bytes[..]
        && *tag & 1 == *last & 1
    {
        *tag = 4;
    }
    let encoded = EncodedPoint::<U32>::from_bytes(&bytes).ok();
    match encoded.as_ref().map(EncodedPoint::coordinates) {
        Some(Coordinates::Uncompressed { x, y }) => {
            Key::Coordinates(BigUint::from_bytes_be(x), BigUint::from_bytes_be(y)).point()
        }
        Some(Coordinates::Compressed { x, y_is_odd }) => {
            let point = reduced(&BigUint::from_bytes_be(x))
                .and_then(|x| Affine::<C>::get_point_from_x_unchecked(x, false))
                .ok_or_else(off_curve::<C>)?;
            Ok(if point.y.into_bigint().is_odd() == y_is_odd { point } else { -point })
        }
        _ => Err(format!(
            "the key is not in SEC1 form: it has {} bytes, and needs 33 that start with 02 or 03, or 65 that start with 04",
            bytes.len()
        )),
    }
}

/// A `SubjectPublicKeyInfo`, as in a PEM block `PUBLIC KEY`.
pub fn from_der<C: NamedCurve>(bytes: &[u8]) -> Result<Affine<C>, String> {
    let info = SubjectPublicKeyInfoRef::from_der(bytes)
        .map_err(|error| format!("this is no public key in DER ({error})"))?;
    if info.algorithm.oid != EC_PUBLIC_KEY {
        return Err(format!("the key is not for ECDSA: its algorithm is {}", info.algorithm.oid));
    }
    match info.algorithm.parameters_oid() {
        Ok(curve) if curve == C::OID => from_sec1(info.subject_public_key.raw_bytes()),
        Ok(curve) => Err(format!("the key is not on {}, but on the curve {curve}", C::NAME)),
        Err(_) => Err("the key does not name its curve; rewrite it with `openssl ec -pubin -param_enc named_curve`".into()),
    }
}
