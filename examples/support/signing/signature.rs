//! Signatures.

use der::Decode;
use der::asn1::UintRef;
use num_bigint::BigUint;

use super::line;

/// `r` and `s`, as yet unchecked.
pub type Pair = [BigUint; 2];

/// What a signature's encoding may stand for.
pub struct Readings {
    pub usual: Pair,
    /// Of 65 bytes, Ethereum puts the odd one last and Bitcoin's signed messages put it first.
    /// Only the key can tell which is meant.
    pub after_header: Option<Pair>,
}

impl From<Pair> for Readings {
    fn from(usual: Pair) -> Self {
        Self { usual, after_header: None }
    }
}

/// `r,s`, `r,s,v`, or the hex of what [`from_bytes`] reads. `v` is no part of a statement.
pub fn from_cells(cells: &[&str]) -> Result<Readings, String> {
    match *cells {
        [] => Err("expected a signature, and there is none".into()),
        [cell] => from_bytes(&line::bytes(cell).ok_or("the signature is not hex")?),
        [_, _, v] if line::number("v", v)?.bits() > 64 => {
            Err("v is not a recovery byte or a chain's id; is there a cell too many?".into())
        }
        [r, s] | [r, s, _] => Ok([line::number("r", r)?, line::number("s", s)?].into()),
        _ => Err(format!("expected a signature of 1 to 3 cells, and there are {}", cells.len())),
    }
}

/// DER with or without Bitcoin's sighash byte, or `r` and `s` with or without a recovery byte.
pub fn from_bytes(bytes: &[u8]) -> Result<Readings, String> {
    let halves = |bytes: &[u8]| [&bytes[..32], &bytes[32..64]].map(BigUint::from_bytes_be);
    let cause = match Vec::<UintRef>::from_der_partial(bytes) {
        Ok((pair, [] | [_])) if pair.len() == 2 => {
            return Ok([0, 1].map(|index| BigUint::from_bytes_be(pair[index].as_bytes())).into());
        }
        _ if matches!(bytes.len(), 64 | 65) => {
            let has_header = bytes.len() == 65 && (27..=42).contains(&bytes[0]);
            let after_header = has_header.then(|| halves(&bytes[1..]));
            return Ok(Readings { usual: halves(bytes), after_header });
        }
        Ok((list, rest)) => {
            format!("its DER holds {} integers, and {} bytes follow", list.len(), rest.len())
        }
        Err(error) if bytes.starts_with(&[0x30]) => format!("its DER is damaged ({error})"),
        Err(_) => format!("its length in bytes is {}", bytes.len()),
    };
    Err(format!("expected a signature as r,s, as 64 or 65 bytes, or in DER, but {cause}"))
}
