//! One key, in bytes or in the cells of a line.

use super::{cose, der_key, line, openssh};
use crate::curve::Curve;
use crate::error::Error;
use crate::key::PublicKey;

const GIVE_SEC1: &str = "give the public key itself, in SEC1 form or as x,y";

/// SEC1, the 64 bytes of Ethereum, DER, COSE or SSH's wire format.
pub fn from_bytes(curve: Curve, bytes: &[u8]) -> Result<PublicKey, Error> {
    match (bytes, bytes.len()) {
        (_, 20) => Err(Error::unsupported(
            "this is an Ethereum address or another hash of a key, by its 20 bytes",
            GIVE_SEC1,
        )),
        (_, 32) => Err(Error::unsupported(
            "the key is not in SEC1 form: its 32 bytes may be an x-only key, an Ed25519 key or a secret",
            "give an x-only key with 02 before it",
        )),
        (_, 64) => PublicKey::from_sec1(curve, &[&[4], bytes].concat()),
        ([0x30, ..], 34..) => der_key::key(curve, bytes),
        ([0xa1..=0xbf, ..], 34..) => cose::key(curve, bytes),
        ([0, 0, 0, ..], 34..) => openssh::key(curve, bytes),
        _ => PublicKey::from_sec1(curve, bytes),
    }
}

/// How many cells a key takes, given its first: a coordinate is hex, and has at most 32 bytes.
pub fn cell_count(first: &str) -> usize {
    let is_whole_key = match line::hex(first) {
        Some(bytes) => line::widened(&bytes).is_none(),
        None => {
            first.trim_start_matches("0x").len() > 65
                || line::base64(first).is_some_and(|bytes| bytes.len() > 32)
                || unread_form(first).is_some()
        }
    };
    if is_whole_key { 1 } else { 2 }
}

/// `x,y` in hex, or what [`from_bytes`] reads in hex or Base64.
pub fn from_cells(curve: Curve, cells: &[&str]) -> Result<PublicKey, Error> {
    let read = match *cells {
        [cell] => from_cell(curve, cell),
        [x, y] => line::number("the key's x", x)
            .and_then(|x| PublicKey::from_coordinates(curve, x, line::number("the key's y", y)?)),
        _ => Err(Error::malformed(
            "expected one key: x,y, SEC1, DER or COSE, a JWK in strict JSON, or an OpenSSH key; start any other line with #",
        )),
    };
    read.map_err(|cause| cells.iter().find_map(|cell| unread_form(cell)).unwrap_or(cause))
}

fn from_cell(curve: Curve, cell: &str) -> Result<PublicKey, Error> {
    if let Some(bytes) = line::hex(cell) {
        return from_bytes(curve, &bytes);
    }
    let bytes = line::base64(cell).ok_or_else(|| {
        Error::malformed("the key is not hex or Base64; start any other line with #")
    })?;
    from_bytes(curve, &bytes).map_err(|error| match error {
        Error::Malformed(cause) => {
            Error::Malformed(format!("the key is not hex, and read as Base64, {cause}"))
        }
        other => other,
    })
}

/// Names a form of key or address that is not read, by how it starts.
fn unread_form(cell: &str) -> Option<Error> {
    const FORMS: &[(&[&str], &str)] = &[
        (&["xpub", "ypub", "zpub", "tpub"], "a BIP 32 extended key"),
        (&["xprv", "yprv", "zprv", "tprv", "nsec1"], "a private key"),
        (&["npub1"], "a Nostr key in Bech32"),
        (&["bc1", "tb1"], "a Bitcoin address"),
        (&["did:"], "a decentralised identifier"),
        (&["age1"], "an age recipient"),
        (&["eyJ"], "a JWT, or JSON in Base64"),
        (&["<"], "XML"),
    ];
    let is_alphanumeric = cell.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_base58_address =
        is_alphanumeric && cell.starts_with(['1', '3']) && (26..=35).contains(&cell.len());
    let named = FORMS.iter().find(|(starts, _)| starts.iter().any(|start| cell.starts_with(start)));
    let name = named.map(|&(_, name)| name).or(is_base58_address.then_some("a Bitcoin address"))?;
    // Hex, whole or damaged, may start as some of these do.
    (cell.len() > 20 && !line::is_nearly_hex(cell))
        .then(|| Error::unsupported(format!("this is {name}"), GIVE_SEC1))
}
