//! From a file's bytes to its lines, however an editor or a spreadsheet saved them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Reads a file, or standard input for `None` or `-`, with every line end made `\n`.
pub fn read(path: Option<&Path>, limit: u64) -> Result<String, String> {
    let path = path.filter(|path| path.as_os_str() != "-");
    let name = path.map_or("standard input".into(), |path| path.display().to_string());
    let bytes = read_bytes(path, limit).map_err(|error| format!("cannot read {name}: {error}"))?;
    let mut text =
        decode(bytes).ok_or(format!("{name} is not text; save it as CSV, in UTF-8 or UTF-16"))?;
    for end in ["\r\r\n", "\r\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"] {
        if text.contains(end) {
            text = text.replace(end, "\n");
        }
    }
    // Byte-order marks turn up inside joined files too, and DOS ends a file with Ctrl-Z.
    if text.contains(['\u{feff}', '\u{200b}']) {
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\n']).len());
    Ok(text)
}

fn read_bytes(path: Option<&Path>, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::other(format!(
            "it is over the limit of {} MiB; split it, or use the library",
            limit >> 20
        ))
    };
    let source: Box<dyn Read> = match path.map(File::open).transpose()? {
        Some(file) if file.metadata()?.len() > limit => return Err(too_large()),
        Some(file) => Box::new(file),
        None => Box::new(io::stdin()),
    };
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Numbers are ASCII, so a legacy code page matters only in a header, where any reading will do.
fn decode(bytes: Vec<u8>) -> Option<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<String, _>>().ok()
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let latin1 = |&byte: &u8| {
                if (0x80..0xa0).contains(&byte) { '\u{fffd}' } else { char::from(byte) }
            };
            error
                .as_bytes()
                .strip_prefix(b"\xef\xbb\xbf")
                .unwrap_or(error.as_bytes())
                .iter()
                .map(latin1)
                .collect()
        }),
    };
    (!text.contains('\0')).then_some(text)
}
