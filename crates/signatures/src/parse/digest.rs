//! A message's digest.

use super::{line, text};
use crate::error::Error;

/// Reads a file that holds a digest: 32 bytes, or 64 hex digits with or without `0x`. The hex may
/// stand as `sha256sum`, `openssl dgst` or `xxd -p` print it.
///
/// # Errors
/// [`Error::Malformed`] for anything else, such as the message itself; or [`Error::OutOfMemory`].
pub fn digest(bytes: &[u8]) -> Result<[u8; 32], Error> {
    // A file of 32 hex digits is half a digest, and no raw one.
    let is_hex = |text: &str| line::hex(text.trim()).is_some();
    if let Ok(raw) = bytes.try_into()
        && !str::from_utf8(bytes).is_ok_and(is_hex)
    {
        return Ok(raw);
    }
    let refusal = || {
        Error::Malformed(format!(
            "expected one digest, as 32 bytes or 64 hex digits, but the file holds {} bytes of something else",
            bytes.len()
        ))
    };
    let text = text::decode(bytes).map_err(|cause| match cause {
        Error::Malformed(_) => refusal(),
        other => other,
    })?;
    let lines = text.lines().filter(|line| !line::is_fence(line)).map(without_file_name);
    let digest = line::joined_hex(lines.flat_map(line::cells));
    digest.and_then(|digest| digest.try_into().ok()).ok_or_else(refusal)
}

/// `sha256sum` writes the file's name after the digest, two spaces or a space and `*` away.
fn without_file_name(line: &str) -> &str {
    match line.split_at_checked(64) {
        Some((digest, name)) if name.starts_with("  ") || name.starts_with(" *") => digest,
        _ => line::without_openssl_label(line),
    }
}
