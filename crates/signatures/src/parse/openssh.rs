//! OpenSSH's public keys: a line of a `.pub` file, of `authorized_keys` or of `known_hosts`.

use ssh_key::public::KeyData;

use super::{der_key, line};
use crate::curve::Curve;
use crate::error::Error;
use crate::key::PublicKey;

/// The line's key, if it has a key type followed by Base64. What stands before them is options or
/// hosts, and what follows is a comment.
pub fn in_line(curve: Curve, text: &str) -> Option<Result<PublicKey, Error>> {
    let is_type =
        |cell: &str| ["ssh-", "ecdsa-", "sk-"].iter().any(|start| cell.starts_with(start));
    let cells = || line::cells(text);
    let at = cells()
        .zip(cells().skip(1))
        .position(|(kind, blob)| is_type(kind) && blob.starts_with("AAAA"))?;
    let blob = cells().nth(at + 1)?;
    // `cat` joins two files on one line if the first lacks its line end.
    let holds_another =
        cells().enumerate().any(|(index, cell)| index != at + 1 && line::may_hold_key(cell));
    Some(if holds_another {
        Err(Error::malformed(
            "the line may hold another key beside its OpenSSH key; give each a line, or put # before the comment",
        ))
    } else if cells().next() == Some("@revoked") {
        Err(Error::unsupported("the OpenSSH key is marked as revoked", "leave it out"))
    } else {
        let bytes = line::exact_base64(blob);
        bytes
            .ok_or_else(|| Error::malformed("the OpenSSH key is not Base64"))
            .and_then(|bytes| key(curve, &bytes))
    })
}

/// A key in SSH's wire format.
pub fn key(curve: Curve, bytes: &[u8]) -> Result<PublicKey, Error> {
    let key = ssh_key::PublicKey::from_bytes(bytes)
        .map_err(|error| Error::Malformed(format!("the OpenSSH key is damaged ({error})")))?;
    let (name, point) = match key.key_data() {
        KeyData::Ecdsa(key) => (key.curve().as_str(), key.as_sec1_bytes()),
        KeyData::SkEcdsaSha2NistP256(key) => ("nistp256", key.ec_point().as_bytes()),
        KeyData::Certificate(_) => {
            let remedy = "give the public key that it certifies";
            return Err(Error::unsupported("this is an OpenSSH certificate", remedy));
        }
        other => {
            let form = format!("the OpenSSH key's type is {:.64}", other.algorithm().as_str());
            return Err(Error::unsupported(form, der_key::ONLY_ECDSA));
        }
    };
    der_key::check_curve(curve, &name.replace("nistp", "P-"))?;
    PublicKey::from_sec1(curve, point)
}
