//! The file of signatures: one a line, as hex, `public_x,public_y,digest,r,s`.

use num_bigint::BigUint;

use super::signature::Signature;

const COLUMNS: [&str; 5] = ["public_x", "public_y", "digest", "r", "s"];

fn number(cell: &str) -> Option<BigUint> {
    let digits = cell.strip_prefix("0x").or(cell.strip_prefix("0X")).unwrap_or(cell);
    let is_hex = digits.len() <= 64 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_hex.then(|| BigUint::parse_bytes(digits.as_bytes(), 16))?
}

/// Skips blank lines, `#` comments, and a header that names the columns.
pub fn parse(text: &str) -> Result<Vec<Signature>, String> {
    let mut signatures = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let content = text.split('#').next().unwrap_or_default();
        let cells = content.split(|c: char| c.is_whitespace() || ",;\"'".contains(c));
        let cells: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
        if cells.is_empty() || cells.iter().map(|cell| cell.to_lowercase()).eq(COLUMNS) {
            continue;
        }
        let Ok(cells) = <[&str; 5]>::try_from(cells) else {
            return Err(format!(
                "line {line}: expected {}; start any other line with #",
                COLUMNS.join(",")
            ));
        };
        let [public_x, public_y, digest, r, s] = [0, 1, 2, 3, 4].map(|index| {
            number(cells[index]).ok_or(format!(
                "line {line}: {} is not a hex number of at most 64 digits",
                COLUMNS[index]
            ))
        });
        signatures.push(Signature {
            public_x: public_x?,
            public_y: public_y?,
            digest: digest?,
            r: r?,
            s: s?,
        });
    }
    Ok(signatures)
}
