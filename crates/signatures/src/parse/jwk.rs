//! JSON Web Keys and their sets (RFC 7517, 7518 and 8812).

use serde_json::{Deserializer, Value};

use super::text::Cursor;
use super::{der_key, line};
use crate::curve::Curve;
use crate::error::{Error, check_memory};
use crate::key::PublicKey;

/// Whether JSON starts here, and not a title in brackets.
pub fn starts(text: &str) -> bool {
    let is_followed = |bracket, next: &[char]| {
        text.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    is_followed('{', &['"']) || is_followed('[', &['{', '"'])
}

/// Fails unless the JSON in `text` fits in memory.
pub fn check_room(text: &str) -> Result<(), Error> {
    // An object takes a node of a B-tree, and each member or element a slot in a list that doubles.
    let held = |byte| match byte {
        b'{' => 700,
        b'[' | b',' => 128,
        _ => 1,
    };
    check_memory(1, text.bytes().map(held).sum())
}

/// Reads one value, and leaves the cursor after it.
pub fn value(cursor: &mut Cursor) -> Result<Value, Error> {
    let mut values = Deserializer::from_str(cursor.rest).into_iter::<Value>();
    let value = values.next().unwrap_or(Ok(Value::Null)).map_err(|error| {
        Error::Malformed(format!("the JSON is damaged: {error}, counted from its first bracket"))
    })?;
    cursor.advance(values.byte_offset());
    Ok(value)
}

/// The members of a JWK set or of an array, or `None` if the value is neither.
pub fn members(value: &Value) -> Option<&[Value]> {
    let set = value.get("keys").filter(|_| value.get("kty").is_none());
    set.unwrap_or(value).as_array().map(Vec::as_slice)
}

/// The names of a JWK set's other members that may hold a key.
pub fn skipped_members(value: &Value) -> impl Iterator<Item = &String> {
    let set = value.as_object().filter(|_| members(value).is_some());
    let others = set.into_iter().flatten().filter(|(name, _)| *name != "keys");
    others.filter(|(_, member)| line::may_hold_key(&member.to_string())).map(|(name, _)| name)
}

pub fn key(curve: Curve, jwk: &Value) -> Result<PublicKey, Error> {
    let member = |name: &str| {
        let missing =
            || Error::Malformed(format!("the JSON is no JWK: it has no string \"{name}\""));
        jwk.get(name).and_then(Value::as_str).map(str::trim).ok_or_else(missing)
    };
    let kind = member("kty")?;
    if !kind.eq_ignore_ascii_case("EC") {
        let form = format!("the JWK's \"kty\" is {:.20}, not \"EC\"", format!("{kind:?}"));
        return Err(Error::unsupported(form, der_key::ONLY_ECDSA));
    } else if jwk.get("d").is_some_and(|secret| !secret.is_null()) {
        return Err(Error::unsupported("the JWK is a private key", "remove its member \"d\""));
    }
    match member("crv")? {
        // The name in the drafts of RFC 8812, which some key stores still write.
        "P-256K" => der_key::check_curve(curve, "secp256k1")?,
        name => der_key::check_curve(curve, name)?,
    }
    // The RFC demands 32 bytes, but some libraries drop a leading zero or add one.
    let coordinate = |name| {
        let number = line::exact_base64(member(name)?).and_then(|bytes| line::widened(&bytes));
        number.ok_or_else(|| {
            Error::Malformed(format!("the JWK's \"{name}\" is not 32 bytes in Base64url"))
        })
    };
    PublicKey::from_coordinates(curve, coordinate("x")?, coordinate("y")?)
}

/// If a record starts with a JWK, bare or quoted as in CSV: its key, and the rest of the record.
pub fn in_record(curve: Curve, record: &str) -> Option<Result<(PublicKey, &str), Error>> {
    let record = record.trim_start();
    let unquoted = record.strip_prefix('"').unwrap_or(record);
    let (json, rest) = unquoted.split_at(unquoted.strip_prefix('{')?.find('}')? + 2);
    let json = if record.starts_with('"') { json.replace("\"\"", "\"") } else { json.into() };
    let key = value(&mut Cursor::new(&json)).and_then(|jwk| key(curve, &jwk));
    Some(key.map(|key| (key, rest)))
}
