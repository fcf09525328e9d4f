//! A line of cells, each in hex or Base64.

use base64ct::{Base64Unpadded, Encoding};

use crate::error::Error;

/// The cells before any `#`, without quotes or padding.
pub fn cells(line: &str) -> impl Iterator<Item = &str> + Clone {
    let content = line.split('#').next().unwrap_or_default();
    let cells = content.split(|c: char| c.is_whitespace() || ",;\"'“”".contains(c));
    // A spreadsheet keeps a cell as text if it is written `="..."`.
    cells.filter(|cell| !matches!(*cell, "" | "="))
}

/// The first cells: enough for any record, and for telling that a line has too many.
pub fn first_cells(line: &str) -> Vec<&str> {
    cells(line).take(8).collect()
}

/// Whether a line is Markdown's fence around a block of code.
pub fn is_fence(line: &str) -> bool {
    ["```", "~~~"].into_iter().any(|fence| {
        let language = line.trim().strip_prefix(fence).map(|x| x.trim_start_matches(&fence[..1]));
        language.is_some_and(|name| name.len() < 12 && name.chars().all(char::is_alphanumeric))
    })
}

/// Whether a line is words, and cannot be a key or a signature, even one that is damaged or in a
/// form that is not read.
pub fn is_header(line: &str) -> bool {
    let is_data = |cell: &str| {
        let mut hex_runs = cell.split(|c: char| !c.is_ascii_hexdigit() && c != ':');
        cell.len() > 60
            || hex_runs.any(|run| run.bytes().filter(u8::is_ascii_hexdigit).count() > 15)
            || base64_runs(cell).any(looks_random)
    };
    // Every binary form of a key has a tag below the tab's code.
    let is_binary = line.contains(|c| c < '\t');
    // The whole line counts here: in `member #7: 04a1…` the `#` starts no comment.
    !may_hold_key(line)
        && !is_binary
        && !cells(line).any(is_data)
        && 2 * cells(line).filter_map(hex).count() <= cells(line).count()
}

/// Whether the text has a run of characters that could spell 32 bytes in hex, Base32, Base58 or
/// Base64.
pub fn may_hold_key(text: &str) -> bool {
    const SHORTEST: usize = 42;
    base64_runs(text).filter(|run| run.len() >= SHORTEST).any(|run| {
        let has_both_cases = run.contains(char::is_uppercase) && run.contains(char::is_lowercase);
        has_both_cases || run.split(['+', '/', '-', '_']).any(|part| part.len() >= SHORTEST)
    })
}

fn base64_runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && !"+/-_".contains(c))
}

/// Whether a run mixes capitals, small letters and digits as Base64 does, and words do not.
fn looks_random(run: &str) -> bool {
    let is_common = |class: fn(&u8) -> bool| 5 * run.bytes().filter(class).count() >= run.len();
    run.len() >= 20
        && is_common(u8::is_ascii_uppercase)
        && is_common(u8::is_ascii_lowercase)
        && run.contains(|c: char| c.is_ascii_digit())
}

/// A cell without `0x` and colons.
fn hex_digits(cell: &str) -> impl Iterator<Item = char> {
    let digits = cell.strip_prefix("0x").or(cell.strip_prefix("0X")).unwrap_or(cell);
    digits.chars().filter(|&c| c != ':')
}

/// Hex with or without `0x`, and with or without colons. A leading zero may be missing.
pub fn hex(cell: &str) -> Option<Vec<u8>> {
    let padding = (hex_digits(cell).count() % 2 == 1).then_some('0');
    let digits: String = padding.into_iter().chain(hex_digits(cell)).collect();
    hex::decode(digits).ok().filter(|bytes| !bytes.is_empty())
}

/// One string of hex that is cut into cells, as `xxd -p` and `od` cut it. No digit may be missing.
pub fn joined_hex<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Vec<u8>> {
    hex::decode(cells.flat_map(hex_digits).collect::<String>()).ok()
}

/// Whether nine characters of ten are hex digits. In Base64 a third of them are.
pub fn is_nearly_hex(text: &str) -> bool {
    10 * text.bytes().filter(u8::is_ascii_hexdigit).count() >= 9 * text.len()
}

/// Base64 or Base64url, with or without padding. Hex with a typing error is Base64 too, but is not
/// taken, so that it keeps its own error.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    // A run of zero bytes is a run of `A`, which says nothing either way.
    if is_nearly_hex(&text.replace("AAAA", "")) { None } else { exact_base64(text) }
}

/// As [`base64`], where the form says that the text is Base64.
pub fn exact_base64(text: &str) -> Option<Vec<u8>> {
    Base64Unpadded::decode_vec(&text.trim_end_matches('=').replace('-', "+").replace('_', "/")).ok()
}

/// A big-endian integer in exactly 32 bytes, if it fits them.
pub fn widened(bytes: &[u8]) -> Option<[u8; 32]> {
    let digits = &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..];
    let mut number = [0; 32];
    number[32usize.checked_sub(digits.len())?..].copy_from_slice(digits);
    Some(number)
}

pub fn number(name: &str, cell: &str) -> Result<[u8; 32], Error> {
    let number = hex(cell).and_then(|bytes| widened(&bytes));
    number
        .ok_or_else(|| Error::Malformed(format!("{name} is not a hex number of at most 64 digits")))
}

/// The line without the `EC-SHA2-256(message)= ` that `openssl dgst` starts it with.
pub fn without_openssl_label(line: &str) -> &str {
    line.rsplit_once(")= ").map_or(line, |(_, hex)| hex)
}
