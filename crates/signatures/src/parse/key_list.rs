//! A file of keys, in any mixture of forms.

use std::collections::HashSet;

use serde_json::Value;

use super::columns::KEY;
use super::listing::Listing;
use super::records::Records;
use super::text::{self, Cursor};
use super::{cose, der_key, jwk, line, one_key, openssh, pem};
use crate::curve::Curve;
use crate::error::{Error, Place, check_memory};
use crate::key::PublicKey;

/// Reads a file of keys on `curve`. A text may mix all the forms.
///
/// Blank lines, comments after `#` and headers are skipped. Any other line that may be a key is read,
/// or it is an error. If a whole line is a comment that may hold one, it gets a note.
///
/// # Errors
/// For the first key that is damaged, not on `curve` or in a form that is not read, an
/// [`Error::At`] its place; or [`Error::OutOfMemory`].
pub fn keys(curve: Curve, bytes: &[u8]) -> Result<Listing<PublicKey>, Error> {
    check_memory(bytes.len(), 2)?;
    Ok(Listing::of_binary(match (bytes, bytes.len()) {
        ([2 | 3, ..], 33) | ([4 | 6 | 7, ..], 65) => vec![PublicKey::from_sec1(curve, bytes)?],
        _ if der_key::starts(bytes) => der_key::keys(curve, bytes)?,
        _ if cose::starts(bytes) => cose::keys(curve, bytes)?,
        _ => return keys_in_text(curve, &text::decode(bytes)?),
    }))
}

/// Reads a file that holds one key on `curve`, in any form that [`keys`] reads.
///
/// # Errors
/// As for [`keys`], and [`Error::Malformed`] unless there is exactly one key.
pub fn key(curve: Curve, bytes: &[u8]) -> Result<PublicKey, Error> {
    match keys(curve, bytes)?.items() {
        [key] => Ok(*key),
        keys => Err(Error::Malformed(format!("expected one key, and there are {}", keys.len()))),
    }
}

fn keys_in_text(curve: Curve, text: &str) -> Result<Listing<PublicKey>, Error> {
    let (mut cursor, mut records) = (Cursor::new(text), Records::new(&[KEY]));
    let (mut found, mut described, mut has_json) = (Vec::new(), Vec::new(), false);
    while !cursor.rest.is_empty() {
        let number = cursor.line;
        let at_line = |cause: Error| cause.at(Place::Line(number));
        // A tab may start a record, whose first cell is then empty.
        let mut indented = cursor.clone();
        indented.advance_while(|c| c.is_whitespace() && c != '\n');

        if pem::starts_block(indented.rest) {
            cursor = indented;
            found.push((number, pem::block(curve, &mut cursor).map_err(at_line)?));
        } else if pem::starts_description(indented.rest) {
            described.push((number, pem::description(curve, &mut cursor).map_err(at_line)?));
            records.note(format!(
                "line {number} starts a key's description, which is skipped; only its PEM block counts"
            ));
        } else if indented.rest.starts_with("---- BEGIN SSH2 ") {
            let remedy = "convert it with `ssh-keygen -i -f FILE`";
            return Err(at_line(Error::unsupported("this is an SSH2 key file (RFC 4716)", remedy)));
        } else if jwk::starts(indented.rest) {
            if !std::mem::replace(&mut has_json, true) {
                jwk::check_room(indented.rest)?;
            }
            cursor = indented;
            let value = jwk::value(&mut cursor).map_err(at_line)?;
            let keys = keys_in_json(curve, &value).map_err(at_line)?;
            found.extend(keys.into_iter().map(|key| (number, key)));
            for name in jwk::skipped_members(&value) {
                records
                    .note(format!("the JWK set's member {name:?} may hold a key, but is skipped"));
            }
            cursor.advance_while(|c| c == ',');
        } else if let Some(record) = records.data(number, cursor.take_line()) {
            let key = key_in_record(curve, &record)
                .or_else(|cause| wrapped_key(curve, &record, &mut cursor).unwrap_or(Err(cause)));
            found.push((number, key.map_err(at_line)?));
        }
    }
    if !described.is_empty() {
        let listed: HashSet<_> = found.iter().map(|(_, key)| key).collect();
        if let Some(&(number, _)) = described.iter().find(|(_, key)| !listed.contains(key)) {
            let form = "this describes a key, but the key's PEM block is missing";
            return Err(
                Error::unsupported(form, "print it without `-noout`").at(Place::Line(number))
            );
        }
    }
    Ok(Listing::of_text(found, records.into_notes()))
}

/// A JWK; or a set or an array, whose members are JWKs or strings that hold one key each.
fn keys_in_json(curve: Curve, value: &Value) -> Result<Vec<PublicKey>, Error> {
    let Some(members) = jwk::members(value) else { return Ok(vec![jwk::key(curve, value)?]) };
    let read = |(number, member): (usize, &Value)| {
        let key = match member.as_str() {
            Some(text) if pem::starts_block(text) => key(curve, text.as_bytes()),
            Some(text) => key_in_record(curve, text),
            None => jwk::key(curve, member),
        };
        key.map_err(|cause| cause.at(Place::Key(number)))
    };
    (1..).zip(members).map(read).collect()
}

fn key_in_record(curve: Curve, record: &str) -> Result<PublicKey, Error> {
    match jwk::in_record(curve, record).transpose()? {
        Some((key, rest)) if line::cells(rest).next().is_none() => Ok(key),
        _ => openssh::in_line(curve, record)
            .unwrap_or_else(|| one_key::from_cells(curve, &line::first_cells(record))),
    }
}

/// A key that `base64` or `xxd -p` has cut into lines, of which `first` is the first. `None` if the
/// next lines do not complete one.
fn wrapped_key(curve: Curve, first: &str, cursor: &mut Cursor) -> Option<Result<PublicKey, Error>> {
    const MOST_LINES: usize = 6;
    let only_cell = |line| match line::first_cells(line)[..] {
        [cell] => Some(cell),
        _ => None,
    };
    let (mut joined, mut ahead) = (String::from(only_cell(first)?), cursor.clone());
    let width = joined.len();
    for _ in 1..MOST_LINES {
        // All lines but the last are as long as the first.
        let piece = only_cell(ahead.take_line())?;
        if piece.len() > width || !joined.len().is_multiple_of(width) {
            return None;
        }
        joined.push_str(piece);
        match one_key::from_cells(curve, &[&joined]) {
            Ok(_) if ahead.rest.trim_start().starts_with(pem::END) => {
                return Some(Err(Error::malformed(
                    "the key is not hex, but a PEM block that lacks its line -----BEGIN PUBLIC KEY-----",
                )));
            }
            outcome @ (Ok(_) | Err(Error::WrongCurve { .. })) => {
                *cursor = ahead;
                return Some(outcome);
            }
            Err(_) => {}
        }
    }
    None
}
