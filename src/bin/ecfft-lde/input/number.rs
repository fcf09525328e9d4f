//! One cell of a table.

use num_bigint::BigUint;

const MAX_LEN: usize = 1000;

/// Types that print an integer as `name(3)`.
const INTEGER_TYPES: [&str; 8] =
    ["int", "mpz", "fmpz", "Integer", "ZZ", "BigInt", "big", "toBigInt"];

/// What a cell may be.
pub struct Syntax {
    pub modulus: BigUint,
    /// Whether digits without `0x` are hex too.
    pub bare_hex: bool,
    /// Whether `?` may stand for a lost value.
    pub allow_lost: bool,
}

impl Syntax {
    /// The sign, the radix and the digits of a well-formed integer.
    fn split<'a>(&self, cell: &'a str) -> Option<(bool, u32, &'a str)> {
        let cell = without_type(cell);
        let negative = cell.strip_prefix(['-', '−']);
        let unsigned = negative.or(cell.strip_prefix('+')).unwrap_or(cell);
        let hex = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
        let radix = if hex.is_some() || self.bare_hex { 16 } else { 10 };
        let digits = hex.unwrap_or(unsigned);
        let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
        is_number.then_some((negative.is_some(), radix, digits))
    }

    pub(super) fn is_integer(&self, cell: &str) -> bool {
        self.split(cell).is_some() || without_exponent(cell).is_some()
    }

    /// The residue that a cell stands for, `None` if it is lost, or what is wrong with it.
    pub fn parse(&self, cell: &str) -> Result<Option<BigUint>, String> {
        if cell.len() > MAX_LEN {
            return Err(format!(
                "a number has at most {MAX_LEN} characters, and this has {}",
                cell.len()
            ));
        } else if self.allow_lost && cell == "?" {
            return Ok(None);
        }
        let plain = without_exponent(cell);
        let parts = match &plain {
            Some(digits) => Some((cell.starts_with('-'), 10, &digits[..])),
            None => self.split(cell),
        };
        let (negative, radix, digits) = parts.ok_or_else(|| self.explain(cell))?;
        match BigUint::parse_bytes(digits.as_bytes(), radix).filter(|value| *value < self.modulus) {
            None => Err(format!(
                "{} is not below the field's modulus; reduce it, or check --field or --modulus",
                quote(cell)
            )),
            Some(value) if negative && value != BigUint::ZERO => Ok(Some(&self.modulus - value)),
            value => Ok(value),
        }
    }

    /// Checks a modulus that the file states for itself, in decimal.
    pub(super) fn check_modulus(&self, stated: &str) -> Result<(), String> {
        if stated.len() <= MAX_LEN && stated.parse().as_ref() == Ok(&self.modulus) {
            return Ok(());
        }
        Err(format!(
            "the values are modulo {}, which is not the field's modulus; check --field or --modulus",
            quote(stated)
        ))
    }

    fn explain(&self, cell: &str) -> String {
        let shown = quote(cell);
        let numeric = cell.contains(|c: char| c.is_ascii_digit());
        if cell.is_empty() {
            "the cell is empty; write 0 for zero".into()
        } else if cell == "?" {
            "? marks a lost value, which only `rs decode` takes".into()
        } else if is_elision(cell) {
            format!("{shown} stands for elided values; print the list in full")
        } else if is_hex(cell) && cell.parse::<f64>().is_err() {
            format!("{shown} is not an integer in decimal; for hex without 0x, pass --input-hex")
        } else if is_hex(cell) {
            format!(
                "{shown} is a rounded number, or hex without 0x; write the whole integer, or pass --input-hex"
            )
        } else if numeric
            && cell.replace(',', ".").parse::<f64>().is_ok()
            && cell.contains(['.', 'e', 'E'])
        {
            format!(
                "{shown} is a rounded or fractional number; write the whole integer (in a spreadsheet, format the cells as text)"
            )
        } else if numeric
            && self
                .split(&cell.replace([',', '.', '_', '\'', ' ', '\u{a0}', '\u{202f}'], ""))
                .is_some()
        {
            format!(
                "{shown} has a separator inside; write each integer as plain digits, with one kind of delimiter between them"
            )
        } else {
            format!("{shown} is not an integer; write it in decimal, or in hex after 0x")
        }
    }
}

/// `3` for `mpz(3)` or `np.int64(3)`, and any other cell as it is.
fn without_type(cell: &str) -> &str {
    let call = cell.strip_suffix(')').and_then(|call| call.split_once('('));
    let is_integer_type = |name: &str| {
        INTEGER_TYPES.contains(&name) || name.starts_with("np.int") || name.starts_with("np.uint")
    };
    call.filter(|(name, _)| is_integer_type(name)).map_or(cell, |(_, argument)| unwrap(argument))
}

/// The digits of an integer such as `3.100e+01`, if it shows them all and a float can hold them.
pub fn without_exponent(cell: &str) -> Option<String> {
    let (mantissa, exponent) = cell.split_once('+')?;
    let mantissa = mantissa.strip_prefix('-').unwrap_or(mantissa).strip_suffix(['e', 'E'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shifted, rest) = fraction.split_at_checked(exponent.parse().ok()?)?;
    let digits = format!("{whole}{shifted}");
    let is_exact = whole.len() == 1 && digits.len() <= 15 && rest.bytes().all(|byte| byte == b'0');
    (is_exact && is_decimal(&digits)).then_some(digits)
}

pub fn is_decimal(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_hex(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// What tools print in place of the middle of a long list.
pub fn is_elision(cell: &str) -> bool {
    cell.contains(['…', '⋯', '⋮', '⋱'])
        || ["..", "<<", "+++"].iter().any(|mark| cell.contains(mark))
}

/// A cell without its padding, or the quotes and marks that make a spreadsheet keep it as text.
pub fn unwrap(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = cell.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(cell);
    let quoted = [('"', '"'), ('\'', '\''), ('“', '”')]
        .into_iter()
        .find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    quoted.or(cell.strip_prefix('\'')).unwrap_or(cell).trim()
}

/// A cell, shortened and escaped for a message.
pub fn quote(cell: &str) -> String {
    let start: String = cell.chars().take(40).collect();
    format!("`{}{}`", start.escape_debug(), if start.len() < cell.len() { "..." } else { "" })
}
