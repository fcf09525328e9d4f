//! Keys as OpenSSL prints them: PEM blocks, and the description beside a block.

use super::text::Cursor;
use super::{der_key, line};
use crate::curve::Curve;
use crate::error::Error;
use crate::key::PublicKey;

const BEGIN: &str = "-----BEGIN ";
pub const END: &str = "-----END PUBLIC KEY-----";

pub fn starts_block(text: &str) -> bool {
    text.starts_with(BEGIN)
}

/// Reads a block. Its line ends may be missing, or be written `\n` as in a JSON string.
pub fn block(curve: Curve, cursor: &mut Cursor) -> Result<PublicKey, Error> {
    cursor.advance(BEGIN.len());
    check_label(cursor.advance_while(|c| !matches!(c, '-' | '\n')).trim())?;
    cursor.advance_while(|c| c == '-');
    let body = cursor.advance(cursor.rest.find("-----").unwrap_or(cursor.rest.len()));
    if !cursor.rest.starts_with(END) {
        return Err(Error::Malformed(format!("the PEM block lacks its line {END}")));
    }
    cursor.advance(END.len());
    let base64: String = body.split("\\n").flat_map(str::split_whitespace).collect();
    let der = line::exact_base64(&base64);
    der_key::key(curve, &der.ok_or_else(|| Error::malformed("the PEM block is not Base64"))?)
}

fn check_label(label: &str) -> Result<(), Error> {
    let remedy = match label {
        "PUBLIC KEY" => return Ok(()),
        "OPENSSH PRIVATE KEY" => "make a public key with `ssh-keygen -y -f FILE`",
        "RSA PUBLIC KEY" => der_key::ONLY_ECDSA,
        _ if label.starts_with("PGP") => "export its key with `gpg --export-ssh-key`",
        _ if label.contains("CERTIFICATE") => der_key::FROM_CERTIFICATE,
        _ => der_key::FROM_PRIVATE_KEY,
    };
    Err(Error::unsupported(format!("the PEM block is {label:.32}, not PUBLIC KEY"), remedy))
}

pub fn starts_description(text: &str) -> bool {
    text.starts_with("Public-Key: (")
}

/// Reads what `openssl pkey -text` prints beside a block, and gives the key that it describes.
///
/// ```text
/// Public-Key: (256 bit)
/// pub:
///     04:87:09:c8:24:30:2f:2d:33:f0:0e:a3:c0:e5:10:
///     …
///     57:6b:46:2f:42
/// ASN1 OID: prime256v1
/// NIST CURVE: P-256
/// ```
pub fn description(curve: Curve, cursor: &mut Cursor) -> Result<PublicKey, Error> {
    let skip_label = |cursor: &mut Cursor, label: &str| {
        let mut ahead = cursor.clone();
        let line = ahead.take_line().trim_start();
        if line.starts_with(label) && !line::may_hold_key(line) {
            *cursor = ahead;
        }
    };
    skip_label(cursor, "Public-Key:");
    skip_label(cursor, "pub:");
    // Every line of the hex but the last ends in a colon.
    let mut hex = String::from(cursor.take_line().trim());
    while hex.ends_with(':') && !cursor.rest.is_empty() {
        hex.push_str(cursor.take_line().trim());
    }
    skip_label(cursor, "ASN1 OID:");
    skip_label(cursor, "NIST CURVE:");
    let bytes = line::hex(&hex);
    PublicKey::from_sec1(
        curve,
        &bytes.ok_or_else(|| Error::malformed("this describes no ECDSA key"))?,
    )
}
