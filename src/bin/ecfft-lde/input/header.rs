//! Telling headers and comments from damaged rows, which must not be skipped in silence.

use super::number::{Syntax, is_hex, quote};
use super::row::{cells, cells_of_text, delimiter_of, is_filled, is_value};

/// What spreadsheets and data frames write where a number should be.
const MISSING: [&str; 18] = [
    "#N/A", "#VALUE!", "#NUM!", "#REF!", "#DIV/0!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!",
    "#ERROR!", "NaN", "N/A", "NA", "null", "None", "inf", "-inf", "Infinity",
];

/// The lines with their numbers, and without their comments.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split('\n').map(strip_comment))
}

/// Those of the [`numbered_lines`] that hold something.
pub fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| is_filled(line))
}

pub fn strip_comment(line: &str) -> &str {
    let indent = line.len() - line.trim_start().len();
    let starts_comment = |&(index, _): &(usize, &str)| {
        let (before, rest) = line.split_at(index);
        let is_error_value = MISSING.iter().any(|word| rest.starts_with(word));
        // After a delimiter or inside a word, a `#` is a damaged cell.
        let stands_apart =
            index == indent || before.ends_with([' ', '\t']) || rest.starts_with("# ");
        stands_apart && !is_error_value
    };
    let is_quoted_comment = line[indent..].starts_with("\"# ");
    if is_quoted_comment {
        ""
    } else {
        line.match_indices('#').find(starts_comment).map_or(line, |(index, _)| &line[..index])
    }
}

/// Whether a cell was probably meant as a value, even if it is none.
pub fn resembles_number(cell: &str) -> bool {
    let digits = cell.chars().filter(char::is_ascii_digit).count();
    let is_word = |word: &str| {
        word.chars().filter(|c| c.is_alphabetic()).count() >= 3
            && !word.contains(|c: char| c.is_numeric())
    };
    let is_prose = cell.contains(' ') && cell.split(' ').any(is_word);
    let starts_like_one =
        cell.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(char::is_numeric);
    let misread_digits =
        digits > 0 && cell.chars().all(|c| c.is_ascii_digit() || "OoIl".contains(c));
    let bare_hex = cell.len() >= 8 && cell.chars().all(|c| c.is_ascii_hexdigit());
    let mostly_digits = digits >= 4 && 2 * digits > cell.len();
    let mistyped_hex = ["Ox", "ox"].iter().any(|prefix| digits > 0 && cell.starts_with(prefix));
    cell == "?"
        || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || (!is_prose
            && (starts_like_one || misread_digits || bare_hex || mostly_digits || mistyped_hex))
}

/// Whether a line above the first well-formed row is text, given that row's shape.
pub fn is_header(line: &str, delimiter: Option<char>, width: usize) -> bool {
    let cells = cells(line, delimiter_of(line).or(delimiter));
    let numeric = cells.iter().filter(|cell| resembles_number(cell)).count();
    // Julia prints `4-element Vector{Int64}:` or `2×2 Matrix{Int64}:` above an array.
    let is_summary = line.trim_end().ends_with("}:");
    // A title may have a number in it, but then not a row's shape.
    numeric == 0
        || is_summary
        || (cells.len() != width && 2 * numeric <= cells.len() && !resembles_number(&cells[0]))
}

/// Whether a line that is all comment may be a row whose first cell starts with `#`: a label such as
/// `#2`, or a spreadsheet's error in any language, such as `#WERT!`, `#NV` or `#####`.
fn comment_may_be_row(line: &str, syntax: &Syntax) -> bool {
    let cells = cells_of_text(line);
    let is_error = |cell: &str| {
        let is_word = cell.len() > 2 && cell.len() < 16 && !cell.contains(' ');
        is_word && (!cell.contains(char::is_lowercase) || cell.eq_ignore_ascii_case("#N/A"))
    };
    !line.trim_start().trim_start_matches('#').starts_with(' ')
        && (is_error(&cells[0]) || cells[1..].iter().any(|cell| is_value(cell, syntax)))
}

/// Says which comments may be rows.
pub fn note_doubtful_comments(text: &str, syntax: &Syntax, notes: &mut Vec<String>) {
    if text.contains('#') {
        let doubtful = (1..).zip(text.split('\n')).filter(|&(_, line)| {
            is_filled(line) && !is_filled(strip_comment(line)) && comment_may_be_row(line, syntax)
        });
        note_skipped(doubtful, |_| "a comment, since it starts with #", notes);
    }
}

/// Says that the lines above line `end` are skipped.
pub fn note_headers(text: &str, end: usize, notes: &mut Vec<String>) {
    let describe =
        |line: &str| match cells(line, delimiter_of(line)).iter().all(|cell| is_hex(cell)) {
            true => "a header; if it is hex, pass --input-hex",
            false => "a header",
        };
    note_skipped(filled_lines(text).take_while(|&(number, _)| number < end), describe, notes);
}

/// Says that these lines are skipped, and as what. Only the first few are shown.
pub fn note_skipped<'a>(
    mut lines: impl Iterator<Item = (usize, &'a str)>,
    describe: impl Fn(&str) -> &'static str,
    notes: &mut Vec<String>,
) {
    const MAX_NOTES: usize = 5;
    for (number, line) in lines.by_ref().take(MAX_NOTES) {
        notes.push(format!(
            "line {number}, {}, is skipped as {}",
            quote(line.trim()),
            describe(line)
        ));
    }
    if let Some((first, _)) = lines.next() {
        let last = lines.last().map_or(first, |(number, _)| number);
        notes.push(format!("so are the lines from {first} to {last}"));
    }
}
