//! From a cell to the words of its residue.

use num_bigint::BigUint;

use super::number::{Integer, MAX_LEN, Syntax, is_decimal, is_hex, quote, without_hex_prefix};
use crate::digits;
use crate::notation::{ByteOrder, Notation};

/// What the cells of a table have shown so far.
#[derive(Clone, Copy, Default)]
pub struct Findings {
    /// The bytes of every byte string, among the values and among the points.
    pub value_bytes: Option<usize>,
    point_bytes: Option<usize>,
    /// Whether a point was not below the modulus.
    pub has_reduced_point: bool,
    /// Among the points that were read as hex without `0x`: one that is not decimal, and one that is
    /// another number in decimal.
    has_plainly_hex_point: bool,
    has_ambiguous_point: bool,
}

impl Findings {
    /// Whether the points were read as hex, but could be other points in decimal.
    pub fn points_may_be_decimal(&self) -> bool {
        self.has_ambiguous_point && !self.has_plainly_hex_point
    }
}

pub struct CellReader<'a> {
    pub syntax: &'a Syntax,
    pub findings: Findings,
}

impl<'a> CellReader<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self { syntax, findings: Findings::default() }
    }

    /// A shortcut for the usual cell: the bare digits of a value below the modulus. It serves only
    /// a syntax that [has plain cells](Syntax::has_plain_cells).
    pub fn read_plain(&self, cell: &str, out: &mut [u64]) -> Option<()> {
        let digits = without_hex_prefix(cell);
        let is_hex = digits.len() < cell.len() || self.syntax.notation == Notation::Hex;
        let has_room = !digits.is_empty() && cell.len() <= MAX_LEN;
        has_room.then(|| self.read_digits(digits, if is_hex { 16 } else { 10 }, out))?
    }

    fn read_digits(&self, digits: &str, radix: u32, out: &mut [u64]) -> Option<()> {
        digits::parse(digits, radix, out)?;
        out.iter().rev().lt(self.syntax.modulus_words().iter().rev()).then_some(())
    }

    /// Reads a cell of the table's `column` into `out`, and returns whether it is lost.
    pub fn read(&mut self, cell: &str, column: usize, out: &mut [u64]) -> Result<bool, String> {
        let (syntax, is_point) = (self.syntax, column < self.syntax.point_columns);
        if cell.len() > MAX_LEN {
            return Err(format!(
                "a number has at most {MAX_LEN} characters, and this has {}",
                cell.len()
            ));
        } else if syntax.allow_lost && cell == "?" {
            out.fill(0);
            return Ok(true);
        }
        let notation = syntax.notation_of(column);
        let integer = match notation {
            Notation::Bytes(order) if cell != "?" => self.byte_string(cell, order, is_point)?,
            _ => syntax.integer(cell, column)?,
        };
        if self.read_digits(&integer.digits, integer.radix, out).is_none() {
            if !is_point {
                let order = if let Notation::Bytes(_) = notation { "--bytes, " } else { "" };
                return Err(format!(
                    "{} is not below the field's modulus; reduce it, or check {order}--field or --modulus",
                    quote(cell)
                ));
            }
            let point = BigUint::parse_bytes(integer.digits.as_bytes(), integer.radix);
            let residue = point.expect("the digits are checked") % syntax.modulus();
            out.fill(0);
            out.iter_mut().zip(residue.iter_u64_digits()).for_each(|(word, own)| *word = own);
            self.findings.has_reduced_point = true;
        }
        if integer.is_negative && out.iter().any(|&word| word != 0) {
            let mut borrow = false;
            for (word, modulus) in out.iter_mut().zip(syntax.modulus_words()) {
                (*word, borrow) = modulus.borrowing_sub(*word, borrow);
            }
        }
        if is_point && integer.radix == 16 && !cell.contains(['x', 'X']) {
            self.compare_with_decimal(cell, &integer, notation);
        }
        Ok(false)
    }

    fn byte_string<'c>(
        &mut self,
        cell: &'c str,
        order: ByteOrder,
        is_point: bool,
    ) -> Result<Integer<'c>, String> {
        let (digits, findings) = (without_hex_prefix(cell), &mut self.findings);
        let (known, hint) = match is_point {
            true => (&mut findings.point_bytes, "; for points in decimal, pass --decimal-points"),
            false => (&mut findings.value_bytes, ""),
        };
        if !is_hex(digits) || !digits.len().is_multiple_of(2) {
            return Err(format!(
                "{} is no byte string, which --bytes asks for; write two hex digits a byte{hint}",
                quote(cell)
            ));
        }
        let (width, first) = (digits.len() / 2, *known.get_or_insert(digits.len() / 2));
        if width != first {
            return Err(format!(
                "{} has {width} bytes where the first string has {first}; write all of them in full, with their zeros{hint}",
                quote(cell)
            ));
        }
        let digits = match order {
            ByteOrder::Big => digits.into(),
            ByteOrder::Little => (0..width).rev().map(|byte| &digits[2 * byte..][..2]).collect(),
        };
        Ok(Integer { is_negative: false, radix: 16, digits })
    }

    /// `cell` was read as `integer`, in hex without `0x`.
    fn compare_with_decimal(&mut self, cell: &str, integer: &Integer, notation: Notation) {
        // Nobody pads a decimal to the width of a field element, as in `0100…00`.
        const MAX_PADDED_DIGITS: usize = 20;
        let written = if notation == Notation::Hex { &integer.digits } else { cell };
        let is_padded = written.starts_with('0') && written.len() > MAX_PADDED_DIGITS;
        let [decimal, hex] =
            [written, &integer.digits].map(|digits| digits.trim_start_matches('0'));
        self.findings.has_plainly_hex_point |= !is_decimal(written) || is_padded;
        self.findings.has_ambiguous_point |= decimal.len() > 1 || decimal != hex;
    }
}
