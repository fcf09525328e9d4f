//! Rewriting what some tools print as a plain table or list. Every line keeps its number.

use super::header::{filled_lines, numbered_lines};
use super::number::{Syntax, is_decimal};

pub fn rewrite(
    mut text: String,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    if text.contains("\\\n") {
        text = join_continued_lines(&text);
    }
    if text.contains("Mod(") {
        let lift = |(number, line)| {
            lift_residues(line, syntax).map_err(|cause| format!("line {number}: {cause}"))
        };
        text = numbered_lines(&text).map(lift).collect::<Result<Vec<_>, _>>()?.join("\n");
    }
    if let Some(list) = r_vector(&text)? {
        return Ok(list);
    }
    Ok(flint(&text, syntax, notes).unwrap_or(text))
}

/// Magma, GAP, Mathematica and `bc` break a long number with a backslash.
fn join_continued_lines(text: &str) -> String {
    let (mut joined, mut owed) = (String::with_capacity(text.len()), 0);
    for (_, line) in numbered_lines(text) {
        let line = if owed > 0 { line.trim_start() } else { line };
        let is_cut =
            |start: &&str| start.ends_with(|c: char| c.is_ascii_hexdigit() || ", ".contains(c));
        if let Some(start) = line.strip_suffix('\\').filter(is_cut) {
            joined.push_str(start);
            owed += 1;
        } else {
            joined.push_str(line);
            joined.extend(std::iter::repeat_n('\n', 1 + std::mem::take(&mut owed)));
        }
    }
    // The file ends in the middle of a number, which must not pass for a whole one.
    joined + if owed > 0 { "\\" } else { "" }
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
fn r_vector(text: &str) -> Result<Option<String>, String> {
    fn split(line: &str) -> Option<(&str, &str)> {
        let (position, values) = line.trim().strip_prefix('[')?.split_once("] ")?;
        is_decimal(position).then_some((position, values))
    }
    let first = filled_lines(text).next().and_then(|(_, line)| split(line));
    if !first.is_some_and(|(position, values)| position == "1" && !values.contains('[')) {
        return Ok(None);
    }
    let (mut list, mut count) = (String::from("["), 0);
    for (number, line) in numbered_lines(text) {
        match split(line) {
            Some((position, values)) if position == (count + 1).to_string() => {
                count += values.split_whitespace().count();
                list.push_str(values);
            }
            _ if line.trim().is_empty() => {}
            _ => {
                return Err(format!(
                    "line {number}: R's vector should go on with [{}]; print it in full",
                    count + 1
                ));
            }
        }
        list.push('\n');
    }
    list.pop();
    Ok(Some(list + "]"))
}

/// FLINT prints a length, or a length and the modulus, or a matrix's shape; then two spaces; then
/// the values, one space apart.
fn flint(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Option<String> {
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
    let mut list = "\n".repeat(number - 1) + "[";
    for (index, value) in (1..).zip(values.split(' ')) {
        list.extend([value, if index % width == 0 { ";" } else { " " }]);
    }
    Some(list + "]")
}
