//! Refusing a header that contradicts `--pairs`, which takes the points from the first column.

use super::header::filled_lines;
use super::index::leaves_first_column_unnamed;
use super::number::quote;
use super::row::{cells, delimiter_of};

/// Copies of the first few lines, while they are short and have no digit. They may name columns.
pub fn leading_words(text: &str) -> Vec<(usize, String)> {
    let is_words = |line: &str| line.len() < 1000 && !line.contains(|c: char| c.is_ascii_digit());
    let lines = filled_lines(text).take(8).take_while(|(_, line)| is_words(line));
    lines.map(|(number, line)| (number, line.into())).collect()
}

/// Fails if a header over `width` columns of pairs, such as `y,x`, puts the points after the first.
/// With `has_index`, it may also name the index that stands before those columns.
pub fn check_points_come_first(
    (number, line): (usize, &str),
    width: usize,
    has_index: bool,
) -> Result<(), String> {
    // The likeliest name comes first.
    const POINT_NAMES: [&str; 5] = ["x", "id", "identifier", "index", "point"];
    let mut names = cells(line, delimiter_of(line));
    names.retain(|name| !name.is_empty());
    if has_index && names.len() == width + 1 {
        names.remove(0);
    }
    let position = |known: &str| names.iter().position(|name| known.eq_ignore_ascii_case(name));
    let column = POINT_NAMES.into_iter().find_map(position);
    let unnamed = usize::from(!has_index && leaves_first_column_unnamed(line, width));
    match column {
        Some(column) if unnamed + column > 0 && unnamed + names.len() == width => Err(format!(
            "line {number}: {} seems to name the points, but --pairs takes them from the first column; move it there, or start this line with #",
            quote(&names[column])
        )),
        _ => Ok(()),
    }
}
