//! A batch's file: one signature a line, as `KEY,DIGEST,SIGNATURE`.

use super::columns::{DIGEST, KEY, SIGNATURE};
use super::listing::Listing;
use super::records::Records;
use super::{jwk, line, one_key, openssh, pem, signature, text};
use crate::batch::Entry;
use crate::curve::Curve;
use crate::error::{Error, Place};

const CURVE: Curve = Curve::Secp256k1;
const LAYOUT: &str = "give one KEY,DIGEST,SIGNATURE a line";

/// Reads a file with one `KEY,DIGEST,SIGNATURE` a line. The digest is hex.
///
/// Blank lines, comments after `#` and headers are skipped. Under a header that names them, such as
/// `r,s,hash,pubkey`, the columns may come in any order and among others.
///
/// # Errors
/// For the first line that cannot be read, an [`Error::At`] that line; or [`Error::OutOfMemory`].
/// A signature that is merely invalid is no error here.
pub fn batch(bytes: &[u8]) -> Result<Listing<Entry>, Error> {
    let (text, mut records) = (text::decode(bytes)?, Records::new(&[KEY, DIGEST, SIGNATURE]));
    let mut found = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let entry = if pem::starts_block(line.trim_start()) {
            let remedy = "give its Base64 as the KEY of a line KEY,DIGEST,SIGNATURE";
            Err(Error::unsupported("this is a PEM block", remedy))
        } else if let Some(record) = records.data(number, line) {
            entry(&record).map_err(|cause| match cause {
                Error::Malformed(_) if is_json(&text) => Error::unsupported("this is JSON", LAYOUT),
                other => other,
            })
        } else {
            continue;
        };
        found.push((number, entry.map_err(|cause| cause.at(Place::Line(number)))?));
    }
    Ok(Listing::of_text(found, records.into_notes()))
}

/// Whether the file is JSON throughout, and not lines that each start with a JWK.
fn is_json(text: &str) -> bool {
    jwk::starts(text.trim_start()) && text.trim_end().ends_with(['}', ']'])
}

fn entry(record: &str) -> Result<Entry, Error> {
    let (jwk, rest) = match jwk::in_record(CURVE, record).transpose()? {
        Some((key, rest)) => (Some(key), rest),
        None => (None, record),
    };
    // OpenSSH has no keys on secp256k1, and the error says which curve this one is on.
    if let [kind, blob, ..] = line::first_cells(rest)[..] {
        openssh::in_line(CURVE, &format!("{kind} {blob}")).transpose()?;
    }
    let cells = line::first_cells(rest);
    let key_cells =
        cells.first().filter(|_| jwk.is_none()).map_or(0, |first| one_key::cell_count(first));
    let (key, rest) = cells.split_at(key_cells.min(cells.len()));
    if !(2..=4).contains(&rest.len()) {
        return Err(Error::malformed(
            "expected KEY,DIGEST,SIGNATURE, where KEY is x,y or SEC1; start any other line with #",
        ));
    }
    let digest = line::number("the digest", rest[0])?;
    let signature = signature::from_cells(&rest[1..])?;
    Entry::new(&jwk.map_or_else(|| one_key::from_cells(CURVE, key), Ok)?, digest, &signature)
}
