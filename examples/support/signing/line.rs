//! A line of hex cells.

use num_bigint::BigUint;

/// The cells before any `#`, without quotes or padding.
pub fn cells(line: &str) -> Vec<&str> {
    let content = line.split('#').next().unwrap_or_default();
    let cells = content.split(|c: char| c.is_whitespace() || ",;\"'“”".contains(c));
    // A spreadsheet keeps a cell as text if it is written `="..."`.
    cells.filter(|cell| !matches!(*cell, "" | "=")).collect()
}

/// Whether a line is words, and cannot be a damaged key or signature.
pub fn is_header(cells: &[&str]) -> bool {
    let is_data = |cell: &&str| {
        cell.len() > 60 || cell.split(|c: char| !c.is_ascii_hexdigit()).any(|run| run.len() > 15)
    };
    !cells.iter().any(is_data)
        && 2 * cells.iter().filter_map(|cell| bytes(cell)).count() <= cells.len()
}

/// Hex with or without `0x`, and with or without colons. A leading zero may be missing.
pub fn bytes(cell: &str) -> Option<Vec<u8>> {
    let digits = cell.strip_prefix("0x").or(cell.strip_prefix("0X")).unwrap_or(cell);
    let digits = digits.replace(':', "");
    hex::decode("0".repeat(digits.len() % 2) + &digits).ok().filter(|bytes| !bytes.is_empty())
}

pub fn number(name: &str, cell: &str) -> Result<BigUint, String> {
    let number = bytes(cell).map(|bytes| BigUint::from_bytes_be(&bytes));
    let number = number.filter(|number| number.bits() <= 256);
    number.ok_or_else(|| format!("{name} is not a hex number of at most 64 digits"))
}
