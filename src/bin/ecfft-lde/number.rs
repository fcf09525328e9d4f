//! One cell of a table.

use num_bigint::BigUint;

pub const MAX_LEN: usize = 1000;

/// A cell without its padding, or the quotes and marks that make a spreadsheet keep it as text.
pub fn unwrap(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = cell.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(cell);
    let quoted = [('"', '"'), ('\'', '\''), ('“', '”')]
        .into_iter()
        .find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    quoted.or(cell.strip_prefix('\'')).unwrap_or(cell).trim()
}

/// The sign, the radix and the digits of a well-formed integer.
pub fn split(cell: &str) -> Option<(bool, u32, &str)> {
    let negative = cell.strip_prefix(['-', '−']);
    let unsigned = negative.or(cell.strip_prefix('+')).unwrap_or(cell);
    let hex = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
    let (radix, digits) = hex.map_or((10, unsigned), |digits| (16, digits));
    (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then_some((
        negative.is_some(),
        radix,
        digits,
    ))
}

/// The residue that a cell stands for, or what is wrong with it.
pub fn parse(cell: &str, modulus: &BigUint) -> Result<BigUint, String> {
    if cell.len() > MAX_LEN {
        return Err(format!(
            "a number has at most {MAX_LEN} characters, and this has {}",
            cell.len()
        ));
    }
    let (negative, radix, digits) = split(cell).ok_or_else(|| explain(cell))?;
    match BigUint::parse_bytes(digits.as_bytes(), radix).filter(|value| value < modulus) {
        None => Err(format!(
            "{} is not below the field's modulus; reduce it, or check --field",
            quote(cell)
        )),
        Some(value) if negative && value != BigUint::ZERO => Ok(modulus - value),
        Some(value) => Ok(value),
    }
}

fn explain(cell: &str) -> String {
    let shown = quote(cell);
    let numeric = cell.contains(|c: char| c.is_ascii_digit());
    if cell.is_empty() {
        "the cell is empty; write 0 for zero".into()
    } else if cell == "?" {
        "? marks a lost value, which only `rs decode` takes".into()
    } else if numeric
        && cell.replace(',', ".").parse::<f64>().is_ok()
        && cell.contains(['.', 'e', 'E'])
    {
        format!(
            "{shown} is a rounded or fractional number; write the whole integer (in a spreadsheet, format the cells as text)"
        )
    } else if numeric
        && split(&cell.replace([',', '.', '_', '\'', ' ', '\u{a0}', '\u{202f}'], "")).is_some()
    {
        format!(
            "{shown} has a separator inside; write each integer as plain digits, with one kind of delimiter between them"
        )
    } else {
        format!("{shown} is not an integer; write it in decimal, or in hex after 0x")
    }
}

/// A cell, shortened and escaped for a message.
pub fn quote(cell: &str) -> String {
    let start: String = cell.chars().take(40).collect();
    format!("`{}{}`", start.escape_debug(), if start.len() < cell.len() { "..." } else { "" })
}
