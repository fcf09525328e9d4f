//! Rewriting what some tools print as a plain table or list. Every line keeps its number.

use super::edit::{Edit, edit_lines, enclose};
use super::header::{filled_lines, strip_comment};
use super::number::{Syntax, is_decimal};
use super::row::is_filled;

pub fn rewrite(
    mut text: String,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    if text.contains("\\\n") {
        text = join_continued_lines(text)?;
    }
    if text.contains("Mod(") {
        text = edit_lines(text, &mut |number, line| {
            let lifted = lift_residues(strip_comment(line), syntax);
            lifted.map(Edit::line).map_err(|cause| format!("line {number}: {cause}"))
        })?;
    }
    if is_r_vector(&text) {
        return r_vector_as_list(text);
    }
    match flint_width(&text, syntax, notes) {
        Some(width) => flint_as_list(text, width),
        None => Ok(text),
    }
}

/// Magma, GAP, Mathematica and `bc` break a long number with a backslash.
fn join_continued_lines(text: String) -> Result<String, String> {
    let mut owed = 0;
    let joined = edit_lines(text, &mut |_, line| {
        let line = if owed > 0 { strip_comment(line).trim_start() } else { strip_comment(line) };
        let is_cut =
            |start: &&str| start.ends_with(|c: char| c.is_ascii_hexdigit() || ", ".contains(c));
        Ok(if let Some(start) = line.strip_suffix('\\').filter(is_cut) {
            owed += 1;
            Edit { text: start.into(), line_ends: 0 }
        } else {
            Edit { text: line.into(), line_ends: 1 + std::mem::take(&mut owed) }
        })
    })?;
    // The file ends in the middle of a number, which must not pass for a whole one.
    Ok(if owed > 0 { enclose(joined, 0, ["", "\\"]) } else { joined })
}

/// PARI's and Sage's `Mod(3, p)` becomes `3`.
fn lift_residues(line: &str, syntax: &Syntax) -> Result<String, String> {
    let mut pieces = line.split("Mod(");
    let mut lifted = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let call =
            piece.split_once(')').and_then(|(inside, rest)| Some((inside.split_once(',')?, rest)));
        match call {
            Some(((value, modulus), rest)) if is_decimal(modulus.trim()) => {
                syntax.check_modulus(modulus.trim())?;
                lifted.extend([value.trim(), rest]);
            }
            _ => lifted.extend(["Mod(", piece]),
        }
    }
    Ok(lifted)
}

/// R starts each line of a vector with the position of its first value: `[1] 3 1 4`.
fn split_r_line(line: &str) -> Option<(&str, &str)> {
    let (position, values) = line.trim().strip_prefix('[')?.split_once("] ")?;
    is_decimal(position).then_some((position, values))
}

fn is_r_vector(text: &str) -> bool {
    let first = filled_lines(text).next().and_then(|(_, line)| split_r_line(line));
    first.is_some_and(|(position, values)| position == "1" && !values.contains('['))
}

fn r_vector_as_list(text: String) -> Result<String, String> {
    let mut count = 0;
    let values = edit_lines(text, &mut |number, line| match split_r_line(strip_comment(line)) {
        Some((position, values)) if position == (count + 1).to_string() => {
            count += values.split_whitespace().count();
            Ok(Edit::line(values))
        }
        _ if strip_comment(line).trim().is_empty() => Ok(Edit::line("")),
        _ => Err(format!(
            "line {number}: R's vector should go on with [{}]; print it in full",
            count + 1
        )),
    })?;
    Ok(enclose(values, 0, ["[", "]"]))
}

/// FLINT prints a length, or a length and the modulus, or a matrix's shape; then two spaces; then
/// the values, one space apart. Returns the number of columns, if the text is such a line.
fn flint_width(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Option<usize> {
    let mut lines = filled_lines(text);
    let (number, line) = lines.next().filter(|_| lines.next().is_none())?;
    let (sizes, values) = line.trim().split_once("  ")?;
    let count = values
        .split(' ')
        .try_fold(0, |count, value| syntax.is_integer(value).then_some(count + 1))?;
    let (rows, second) =
        sizes.split_once(' ').map_or((sizes, None), |(rows, second)| (rows, Some(second)));
    let rows = rows.parse::<usize>().ok().filter(|&rows| rows > 0 && count > 1)?;
    let width = match second {
        Some(width) if syntax.check_modulus(width).is_err() => width.parse().ok()?,
        _ => 1,
    };
    if rows.checked_mul(width) != Some(count) {
        return None;
    }
    notes.push(format!(
        "line {number} is read as FLINT prints {rows} rows, so `{sizes}` at its start is skipped"
    ));
    Some(width)
}

fn flint_as_list(text: String, width: usize) -> Result<String, String> {
    let values = edit_lines(text, &mut |_, line| {
        let line = Some(strip_comment(line)).filter(|line| is_filled(line)).unwrap_or_default();
        Ok(Edit::line(line.trim().split_once("  ").map_or("", |(_, values)| values)))
    })?;
    let (start, end) = (values.len() - values.trim_start().len(), values.trim_end().len());
    let mut bytes = values.into_bytes();
    bytes.truncate(end);
    let row_ends = bytes.iter_mut().filter(|byte| **byte == b' ').skip(width - 1).step_by(width);
    row_ends.for_each(|byte| *byte = b';');
    let rows = String::from_utf8(bytes).expect("only spaces were replaced");
    Ok(enclose(rows, start, ["[", ";]"]))
}
