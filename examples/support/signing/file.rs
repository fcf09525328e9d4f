//! Reading and writing whole files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Some 200,000 signatures, and many times any proof.
const MAX_BYTES: u64 = 64 << 20;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

pub fn unreadable(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot read {}: {cause}", path.display())
}

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let count = open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    if count.map_err(|error| unreadable(path, error))? as u64 > MAX_BYTES {
        return Err(unreadable(path, format!("it is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    std::fs::write(path, bytes).map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// The text in UTF-8, UTF-16 or a code page, with every line end made `\n`. Hex is ASCII, so what
/// cannot be decoded is either in a comment or refused later, with its line.
pub fn text(bytes: &[u8]) -> Result<String, String> {
    let units = bytes.as_chunks().0.iter().copied();
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => {
            String::from_utf16_lossy(&units.map(u16::from_le_bytes).collect::<Vec<_>>())
        }
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => {
            String::from_utf16_lossy(&units.map(u16::from_be_bytes).collect::<Vec<_>>())
        }
        _ => {
            let latin1 = |_| bytes.iter().map(|&byte| char::from(byte)).collect::<String>();
            str::from_utf8(bytes).map_or_else(latin1, String::from).replace("ï»¿", "")
        }
    };
    if text.contains('\0') {
        return Err("the file is not text; save it as CSV, in UTF-8 or UTF-16".into());
    }
    let text = text.replace(['\u{feff}', '\u{200b}', '\u{1a}'], "").replace("\r\r\n", "\n");
    Ok(text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}
