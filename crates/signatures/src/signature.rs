//! Signatures.

use std::fmt;

use ark_ff::PrimeField;
use der::Decode;
use der::asn1::UintRef;
use num_bigint::BigUint;

use crate::curve::reduced;
use crate::error::Error;

/// `r` and `s`, as yet unchecked.
pub(crate) type Pair = [BigUint; 2];

/// An ECDSA signature, not yet checked against a curve or a key. A high `s` is as good as a low one.
///
/// [`parse::signature`](crate::parse::signature) reads one from hex, Base64 or a JWT. In a ring the
/// signature is the secret, so `Debug` does not print it.
#[derive(Clone)]
pub struct Signature {
    /// What the encoding may stand for, the likeliest first. Of 65 bytes, Ethereum puts the odd one
    /// last and Bitcoin's signed messages put it first; only the key can tell which is meant.
    readings: Vec<Pair>,
}

impl Signature {
    /// The signature with these big-endian numbers.
    pub fn new(r: [u8; 32], s: [u8; 32]) -> Self {
        Self::from_pair([r, s].map(|number| BigUint::from_bytes_be(&number)))
    }

    /// Reads DER, with or without Bitcoin's sighash byte; or `r` and `s` as 64 bytes, with or
    /// without a recovery byte before or after them.
    ///
    /// # Errors
    /// [`Error::Malformed`] for any other bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let halves = |bytes: &[u8]| [&bytes[..32], &bytes[32..64]].map(BigUint::from_bytes_be);
        match Self::from_der(bytes) {
            Err(_) if matches!(bytes.len(), 64 | 65) => {
                let mut readings = vec![halves(bytes)];
                if bytes.len() == 65 && (27..=42).contains(&bytes[0]) {
                    readings.push(halves(&bytes[1..]));
                }
                Ok(Self { readings })
            }
            outcome => outcome,
        }
    }

    pub(crate) fn from_der(bytes: &[u8]) -> Result<Self, Error> {
        // No signature comes near this length, so a longer list of integers is never decoded.
        const LONGEST: usize = 1024;
        let cause = match Vec::<UintRef>::from_der_partial(&bytes[..bytes.len().min(LONGEST)]) {
            Ok((pair, [] | [_])) if pair.len() == 2 && bytes.len() < LONGEST => {
                let number = |index: usize| BigUint::from_bytes_be(pair[index].as_bytes());
                return Ok(Self::from_pair([number(0), number(1)]));
            }
            Ok((list, rest)) if bytes.len() < LONGEST => {
                format!("its DER holds {} integers, and {} bytes follow", list.len(), rest.len())
            }
            Err(error) if bytes.starts_with(&[0x30]) => format!("its DER is damaged ({error})"),
            _ => format!("its length in bytes is {}", bytes.len()),
        };
        Err(Error::Malformed(format!(
            "expected a signature as r,s, as 64 or 65 bytes, or in DER, but {cause}"
        )))
    }

    pub(crate) fn from_pair(pair: Pair) -> Self {
        Self { readings: vec![pair] }
    }

    /// A signature that is this one, or else `other`.
    pub(crate) fn or(mut self, other: Self) -> Self {
        self.readings.extend(other.readings);
        self
    }

    /// The first reading that is valid, and the likeliest if none is. A single one is not tested.
    pub(crate) fn reading(&self, is_valid: impl Fn(&Pair) -> bool) -> &Pair {
        match &self.readings[..] {
            [only] => only,
            several => several.iter().find(|pair| is_valid(pair)).unwrap_or(&several[0]),
        }
    }
}

impl fmt::Debug for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signature").finish_non_exhaustive()
    }
}

/// The signature's `r` or `s` as a scalar, if it is in range.
pub(crate) fn scalar<F: PrimeField>(name: char, number: &BigUint) -> Result<F, Error> {
    reduced::<F>(number).filter(|scalar| !scalar.is_zero()).ok_or(Error::OutOfRange(name))
}
