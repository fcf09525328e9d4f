//! Public keys.

use std::fmt;

use ark_ec::short_weierstrass::Affine;
use ark_ff::{BigInteger, PrimeField};
use sec1::consts::U32;
use sec1::point::{Coordinates, EncodedPoint};

use crate::curve::{Curve, NamedCurve, P256, Secp256k1, is_on_curve};
use crate::error::Error;

/// An ECDSA public key: a point of its curve, and never the point at infinity.
///
/// [`parse::key`](crate::parse::key) reads one from PEM, JWK, COSE, OpenSSH and other forms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PublicKey {
    curve: Curve,
    coordinates: [[u8; 32]; 2],
}

impl PublicKey {
    /// The key with these big-endian coordinates.
    ///
    /// # Errors
    /// [`Error::OffCurve`] unless they are reduced, and a point of `curve`.
    pub fn from_coordinates(curve: Curve, x: [u8; 32], y: [u8; 32]) -> Result<Self, Error> {
        let key = Self { curve, coordinates: [x, y] };
        match curve {
            Curve::Secp256k1 => key.point::<Secp256k1>().map(|_| key),
            Curve::P256 => key.point::<P256>().map(|_| key),
        }
    }

    /// Reads SEC1's compressed, uncompressed or hybrid form.
    ///
    /// # Errors
    /// [`Error::Malformed`] or [`Error::OffCurve`].
    pub fn from_sec1(curve: Curve, bytes: &[u8]) -> Result<Self, Error> {
        let encoded = match bytes {
            // The hybrid form repeats the parity of y in its first byte.
            [tag @ (6 | 7), point @ ..] if point.len() == 64 && tag & 1 == point[63] & 1 => {
                EncodedPoint::<U32>::from_bytes([&[4], point].concat())
            }
            _ => EncodedPoint::<U32>::from_bytes(bytes),
        };
        match encoded.as_ref().map(EncodedPoint::coordinates) {
            Ok(Coordinates::Uncompressed { x, y }) => Self::from_coordinates(curve, x.0, y.0),
            Ok(Coordinates::Compressed { x, y_is_odd }) => {
                let y = match curve {
                    Curve::Secp256k1 => ordinate::<Secp256k1>(&x.0, y_is_odd),
                    Curve::P256 => ordinate::<P256>(&x.0, y_is_odd),
                };
                Self::from_coordinates(curve, x.0, y.ok_or(Error::OffCurve(curve))?)
            }
            _ => Err(Error::Malformed(format!(
                "the key is not in SEC1 form: it has {} bytes, and needs 33 that start with 02 or 03, or 65 that start with 04",
                bytes.len()
            ))),
        }
    }

    /// The key's curve.
    pub fn curve(&self) -> Curve {
        self.curve
    }

    /// `x` and `y`, big-endian.
    pub fn coordinates(&self) -> [[u8; 32]; 2] {
        self.coordinates
    }

    pub(crate) fn point<C: NamedCurve>(&self) -> Result<Affine<C>, Error> {
        if self.curve != C::CURVE {
            return Err(Error::WrongCurve { expected: C::CURVE, found: self.curve.name().into() });
        }
        let [x, y] = self.coordinates.each_ref().map(element::<C::BaseField>);
        let point = x.zip(y).filter(|&(x, y)| is_on_curve::<C>(x, y));
        point.map(|(x, y)| Affine::new_unchecked(x, y)).ok_or(Error::OffCurve(C::CURVE))
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PublicKey({}, 04{})", self.curve, hex::encode(self.coordinates.as_flattened()))
    }
}

/// `None` unless the big-endian integer is below the modulus.
fn element<F: PrimeField>(bytes: &[u8; 32]) -> Option<F> {
    let mut integer = F::BigInt::default();
    for (word, &bytes) in integer.as_mut().iter_mut().zip(bytes.as_chunks().0.iter().rev()) {
        *word = u64::from_be_bytes(bytes);
    }
    F::from_bigint(integer)
}

/// The `y` of the point with this `x` and this parity, if there is one.
fn ordinate<C: NamedCurve>(x: &[u8; 32], is_odd: bool) -> Option<[u8; 32]> {
    let y = Affine::<C>::get_point_from_x_unchecked(element(x)?, false)?.y;
    let y = if y.into_bigint().is_odd() == is_odd { y } else { -y };
    y.into_bigint().to_bytes_be().try_into().ok()
}
