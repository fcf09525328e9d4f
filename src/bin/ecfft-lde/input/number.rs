//! How the cells of a table are written.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::notation::Notation;

pub const MAX_LEN: usize = 1000;

/// Types that print an integer as `name(3)`.
const INTEGER_TYPES: [&str; 8] =
    ["int", "mpz", "fmpz", "Integer", "ZZ", "BigInt", "big", "toBigInt"];

/// What a cell may be.
#[derive(Clone)]
pub struct Syntax {
    modulus: BigUint,
    modulus_words: Vec<u64>,
    pub(super) notation: Notation,
    /// Whether points are decimal, whatever the notation.
    decimal_points: bool,
    /// So many columns, from the first on, hold points. Those may lie past the modulus.
    pub point_columns: usize,
    /// Whether `?` may stand for a lost value.
    pub allow_lost: bool,
}

/// A well-formed integer. Its most significant digit comes first.
pub(super) struct Integer<'a> {
    pub is_negative: bool,
    pub radix: u32,
    pub digits: Cow<'a, str>,
}

impl Syntax {
    pub const ALL_COLUMNS: usize = usize::MAX;

    pub fn new(modulus: &BigUint, notation: Notation, decimal_points: bool) -> Self {
        Self {
            modulus: modulus.clone(),
            modulus_words: modulus.to_u64_digits(),
            notation,
            decimal_points,
            point_columns: 0,
            allow_lost: false,
        }
    }

    pub(super) fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    pub fn modulus_words(&self) -> &[u64] {
        &self.modulus_words
    }

    pub(super) fn notation_of(&self, column: usize) -> Notation {
        if self.is_decimal_point(column) { Notation::Decimal } else { self.notation }
    }

    fn is_decimal_point(&self, column: usize) -> bool {
        self.decimal_points && column < self.point_columns
    }

    /// Whether digits without `0x` are hex in any column.
    pub(super) fn has_bare_hex(&self) -> bool {
        self.notation_of(Self::ALL_COLUMNS - 1) != Notation::Decimal
    }

    /// Whether each cell is an integer that is read without regard to the others.
    pub(super) fn has_plain_cells(&self) -> bool {
        self.point_columns == 0 && !matches!(self.notation, Notation::Bytes(_))
    }

    /// Whether the first column holds the points, and the others the values.
    pub(super) fn has_pairs(&self) -> bool {
        self.point_columns == 1
    }

    pub(super) fn is_integer(&self, cell: &str) -> bool {
        split(cell, self.has_bare_hex()).is_some() || without_exponent(cell).is_some()
    }

    /// The integer in a cell of `column`, or what is wrong with it.
    pub(super) fn integer<'a>(&self, cell: &'a str, column: usize) -> Result<Integer<'a>, String> {
        if let Some(digits) = without_exponent(cell) {
            return Ok(Integer {
                is_negative: cell.starts_with('-'),
                radix: 10,
                digits: digits.into(),
            });
        }
        split(cell, self.notation_of(column) != Notation::Decimal).ok_or_else(|| {
            if self.is_decimal_point(column) && is_hex(cell) {
                return format!("{} is not decimal, which --decimal-points asks for", quote(cell));
            }
            self.explain(cell)
        })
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
        } else if after_fence(cell).is_some() {
            format!(
                "{shown} is a Markdown fence; give one table, with a fence on a line of its own above it and below"
            )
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
            && self.is_integer(&cell.replace([',', '.', '_', '\'', ' ', '\u{a0}', '\u{202f}'], ""))
        {
            format!(
                "{shown} has a separator inside; write each integer as plain digits, with one kind of delimiter between them"
            )
        } else {
            format!("{shown} is not an integer; write it in decimal, or in hex after 0x")
        }
    }
}

/// `bare_hex` says whether digits without `0x` are hex too.
fn split(cell: &str, bare_hex: bool) -> Option<Integer<'_>> {
    let cell = without_type(cell);
    let negative = cell.strip_prefix(['-', '−']);
    let unsigned = negative.or(cell.strip_prefix('+')).unwrap_or(cell);
    let digits = without_hex_prefix(unsigned);
    let radix = if bare_hex || digits.len() < unsigned.len() { 16 } else { 10 };
    let is_number = if radix == 16 { is_hex(digits) } else { is_decimal(digits) };
    is_number.then(|| Integer { is_negative: negative.is_some(), radix, digits: digits.into() })
}

pub fn without_hex_prefix(cell: &str) -> &str {
    cell.strip_prefix("0x").or(cell.strip_prefix("0X")).unwrap_or(cell)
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

/// If the text opens or closes a block of code in Markdown, what follows the fence on its line.
pub fn after_fence(text: &str) -> Option<&str> {
    ['`', '~'].into_iter().find_map(|mark| {
        let rest = text.trim().trim_start_matches(mark);
        (rest.len() + 3 <= text.trim().len() && !rest.contains(mark)).then(|| rest.trim())
    })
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
