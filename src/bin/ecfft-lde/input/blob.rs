//! One string of bytes that holds a whole column, as an Ethereum blob does.

use super::header::{filled_lines, is_header, note_headers};
use super::number::{Syntax, is_hex, unwrap, without_hex_prefix};
use super::row::is_row;
use super::table::{Table, TableBuilder};
use crate::notation::{Notation, element_bytes};

/// The column, if byte strings are asked for and the text is a single one of several elements.
pub fn parse(
    text: &str,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<Option<Table>, String> {
    let Notation::Bytes(_) = syntax.notation_of(0) else { return Ok(None) };
    // The string may be the one item of a list.
    let is_bracket = |c: char| c.is_whitespace() || "[],;".contains(c);
    let mut lines = (filled_lines(text)
        .map(|(number, line)| (number, line.trim_matches(is_bracket))))
    .filter(|(_, line)| !line.is_empty())
    .skip_while(|(_, line)| !is_row(line, syntax) && is_header(line, None, 1));
    let (Some((number, line)), None) = (lines.next(), lines.next()) else { return Ok(None) };
    let (digits, width) = (without_hex_prefix(unwrap(line)), element_bytes(syntax.modulus()));
    let count = digits.len() / (2 * width);
    if count < 2 || !digits.len().is_multiple_of(2 * width) || !is_hex(digits) {
        return Ok(None);
    }
    let is_text = |&(_, line): &(usize, &str)| !line.trim_matches(is_bracket).is_empty();
    let last_header = filled_lines(text).take_while(|line| line.0 < number).filter(is_text).last();
    note_headers(text, last_header.map_or(0, |(number, _)| number + 1), notes);

    let mut values = TableBuilder::new(syntax);
    for index in 0..count {
        (values.push(&digits[2 * width * index..][..2 * width], 0))
            .map_err(|cause| format!("line {number}, value {} of {count}: {cause}", index + 1))?;
    }
    notes.push(format!("line {number} is cut into a column of {count} values of {width} bytes"));
    Ok(Some(values.into_table(1, number)))
}
