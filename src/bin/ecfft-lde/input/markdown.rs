//! Taking a table out of Markdown: from a code fence, or from between pipes. Every line keeps its
//! number.
//!
//! The prose around the table is skipped with a note. If there are rows out there too, the text is
//! left as it is, to be read or refused as a whole.

use std::ops::Range;

use super::edit::{Edit, edit_lines};
use super::header::{filled_lines, is_header, note_skipped, resembles_number, strip_comment};
use super::list;
use super::number::{Syntax, after_fence, quote, unwrap};
use super::row::{cells, cells_of_text, is_row, is_value};

pub fn rewrite(
    mut text: String,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<String, String> {
    let stands_alone = |text: &str, lines: &Range<usize>| {
        filled_lines(text).all(|(number, line)| lines.contains(&number) || is_prose(line, syntax))
    };
    if let Some(lines) = fenced_lines(&text, syntax).filter(|lines| stands_alone(&text, lines)) {
        note_prose(&text, &lines, notes);
        let inside = lines.start + 1..lines.end - 1;
        text = edit_lines(text, &mut |number, line| {
            Ok(if inside.contains(&number) { Edit::line(line) } else { Edit::skipped() })
        })?;
    }
    let Some(lines) = pipe_table_lines(&text).filter(|lines| stands_alone(&text, lines)) else {
        return Ok(text);
    };
    note_prose(&text, &lines, notes);
    edit_lines(text, &mut |number, line| {
        if !lines.contains(&number) || number == lines.start + 1 {
            return Ok(Edit::skipped());
        }
        let row = without_pipes(line);
        if number == lines.start && !is_plain_header(&row, syntax) {
            notes.push(format!("line {number}, {}, is skipped as a header", quote(line.trim())));
            return Ok(Edit::skipped());
        }
        Ok(Edit::line(row))
    })
}

/// Whether a line cannot be part of a table or of a list, even a damaged one.
fn is_prose(line: &str, syntax: &Syntax) -> bool {
    !is_row(line, syntax)
        && !line.trim_start().starts_with('|')
        && !cells_of_text(line).iter().any(|cell| resembles_number(cell))
        && list::find(line, syntax).is_none()
}

fn note_prose(text: &str, table: &Range<usize>, notes: &mut Vec<String>) {
    let lines = filled_lines(text);
    let above = lines.clone().take_while(|&(number, _)| number < table.start);
    note_skipped(above, |_| "text above the table", notes);
    note_skipped(
        lines.skip_while(|&(number, _)| number < table.end),
        |_| "text below the table",
        notes,
    );
}

/// Whether a line is a fence with at most a language's name. Chat programs show whatever else
/// follows a fence as the block's first line, so it may be data.
fn is_fence(line: &str, syntax: &Syntax) -> bool {
    after_fence(line).is_some_and(|name| {
        name.chars().all(|c| c.is_ascii_alphanumeric() || "+-".contains(c))
            && !resembles_number(name)
            && !is_value(name, syntax)
    })
}

/// The numbers of the lines from the opening fence to the closing one, if there is just one pair,
/// and it holds something.
fn fenced_lines(text: &str, syntax: &Syntax) -> Option<Range<usize>> {
    if !text.contains("```") && !text.contains("~~~") {
        return None;
    }
    let mut fences = filled_lines(text).filter(|(_, line)| is_fence(line, syntax));
    let (Some((open, _)), Some((close, _)), None) = (fences.next(), fences.next(), fences.next())
    else {
        return None;
    };
    // A fence left empty, above a list, is a header as any other text is.
    filled_lines(text).any(|(number, _)| open < number && number < close).then_some(open..close + 1)
}

/// The numbers of the lines of a header, a rule such as `|---|--:|`, and the rows below it.
fn pipe_table_lines(text: &str) -> Option<Range<usize>> {
    if !text.contains('|') {
        return None;
    }
    let is_rule = |line: &str| {
        line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t".contains(c))
    };
    let mut lines = text.split('\n');
    let header = lines.position(is_rule).filter(|&header| header > 0)?;
    let rows = lines.take_while(|line| strip_comment(line).contains('|')).count();
    (rows > 0).then_some(header..header + 2 + rows)
}

/// `"3";"1"` for ``| 3 | `1` |``.
fn without_pipes(line: &str) -> String {
    let line = line.trim();
    let line = line.strip_prefix('|').unwrap_or(line);
    let mut row = String::new();
    for cell in line.strip_suffix('|').unwrap_or(line).split('|') {
        let cell = cell.trim();
        let unmarked =
            ["`", "**"].iter().find_map(|mark| cell.strip_prefix(mark)?.strip_suffix(mark));
        row.extend(["\"", &unwrap(unmarked.unwrap_or(cell)).replace('"', "\"\""), "\";"]);
    }
    row.pop();
    // A line that starts with a quoted `# ` would be a comment.
    if row.starts_with("\"# ") {
        row.remove(2);
    }
    row
}

/// Whether the line would be a header in a plain table too, where it can name an index or remarks.
/// Any other, such as `| 0 | 1 |`, is known to be one only by the rule below it.
fn is_plain_header(row: &str, syntax: &Syntax) -> bool {
    let names = cells(row, Some(';'));
    names[0].is_empty() || (!is_row(row, syntax) && is_header(row, Some(';'), names.len()))
}
