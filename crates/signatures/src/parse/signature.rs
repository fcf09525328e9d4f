//! One signature, in a file of its own or in the cells of a line.

use super::columns::SIGNATURE;
use super::records::Records;
use super::{line, text};
use crate::error::Error;
use crate::signature::Signature;

/// Reads a file that holds one signature: what [`Signature::from_bytes`] reads, in binary, hex,
/// Base64 or Base64url, on any number of lines; `r,s` or `r,s,v` in hex; or a whole JWT.
///
/// # Errors
/// [`Error::Malformed`], [`Error::UnsupportedForm`] or [`Error::OutOfMemory`].
pub fn signature(bytes: &[u8]) -> Result<Signature, Error> {
    if bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
        return in_text(&text::decode(bytes)?);
    }
    // What is not ASCII is binary, or else text in another encoding.
    Signature::from_bytes(bytes).or_else(|cause| {
        let text = text::decode(bytes).map_err(|_| cause.clone())?;
        let is_surely_text = str::from_utf8(bytes).is_ok() || bytes.starts_with(&[0xff, 0xfe]);
        in_text(&text).map_err(|error| if is_surely_text { error } else { cause })
    })
}

fn in_text(text: &str) -> Result<Signature, Error> {
    let (mut records, mut data) = (Records::new(&[SIGNATURE]), String::new());
    for (number, line) in (1..).zip(text.lines().map(line::without_openssl_label)) {
        let record = records.data(number, line).unwrap_or_default();
        line::cells(&record).for_each(|cell| data.extend([cell, " "]));
    }
    let cells = line::first_cells(&data);
    let as_cells = from_cells(&cells);
    if cells.len() == 1 && as_cells.is_ok() {
        return as_cells;
    }
    if let Some(bytes) = line::joined_hex(line::cells(&data)).filter(|_| cells.len() > 1) {
        // Three lines of hex may be `r`, `s` and `v`, or one string that was wrapped.
        return Signature::from_der(&bytes).or_else(|_| {
            match (as_cells, Signature::from_bytes(&bytes)) {
                (Ok(numbers), Ok(wrapped)) => Ok(numbers.or(wrapped)),
                (Err(_), wrapped) if wrapped.is_ok() || cells.len() > 3 => wrapped,
                (numbers, _) => numbers,
            }
        });
    }
    as_cells.or_else(|cause| {
        // Short lines of Base64 can pass for a header, so the whole text gets a try too.
        let wrapped = [&data, text].into_iter().find_map(|text| {
            Signature::from_bytes(&line::base64(&text.split_whitespace().collect::<String>())?).ok()
        });
        wrapped.ok_or_else(|| unread_form(text).unwrap_or(cause))
    })
}

/// `r,s` or `r,s,v` in hex, or one cell. `v` is no part of a statement.
pub fn from_cells(cells: &[&str]) -> Result<Signature, Error> {
    match *cells {
        [] => Err(Error::malformed("expected a signature, and there is none")),
        [cell] => from_cell(cell),
        [_, _, v] if line::number("v", v)?[..24] != [0; 24] => Err(Error::malformed(
            "v is not a recovery byte or a chain's id; is there a cell too many?",
        )),
        [r, s] | [r, s, _] => Ok(Signature::new(line::number("r", r)?, line::number("s", s)?)),
        _ => Err(Error::malformed(
            "expected a signature of 1 to 3 cells; one in more pieces must be all hex, in whole bytes, or all Base64",
        )),
    }
}

fn from_cell(cell: &str) -> Result<Signature, Error> {
    // A JWT is `header.payload.signature`, and its header is JSON.
    let is_token = cell.starts_with("ey") && cell.matches('.').count() == 2;
    let bytes = match cell.rsplit_once('.') {
        Some((_, signature)) if is_token => line::exact_base64(signature),
        _ => line::hex(cell).or_else(|| line::base64(cell)),
    };
    Signature::from_bytes(
        &bytes.ok_or_else(|| Error::malformed("the signature is not hex or Base64"))?,
    )
}

/// Names a form of signature that is not read.
fn unread_form(text: &str) -> Option<Error> {
    const BARE: &str = "give the bare ECDSA signature, as DER, 64 bytes or r,s";
    let text = text.trim_start();
    if let Some((_, rest)) = text.split_once("-----BEGIN ") {
        let label = rest.split(['-', '\n']).next().unwrap_or_default();
        Some(Error::unsupported(format!("this is a PEM block {label:.32}"), BARE))
    } else if text.starts_with(['{', '[']) {
        Some(Error::unsupported("this is JSON", "give only the value of its signature, or r,s"))
    } else {
        None
    }
}
