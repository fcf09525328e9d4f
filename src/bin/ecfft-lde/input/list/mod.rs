//! Tables in brackets. A flat list is one column. Rows are inner lists, lists on lines of their
//! own, or the parts between semicolons.

mod scanner;

use std::cmp::Ordering;

use scanner::{Opening, Scanner, without_label};

use super::edit::{Edit, edit_lines};
use super::header::{filled_lines, is_header, note_headers, strip_comment};
use super::number::{Syntax, quote};
use super::row::is_row;
use super::table::{MAX_COLUMNS, Table, TableBuilder};

/// What JSON, Python and Julia write where a value is lost.
const ABSENT: [&str; 4] = ["null", "None", "nothing", "missing"];

/// The line on which a list starts, unless the text is a plain table.
pub fn find(text: &str, syntax: &Syntax) -> Option<usize> {
    let mut first = None;
    for (number, line) in filled_lines(text) {
        if Scanner::new(without_label(line), number).open(true).is_some() {
            first = first.or(Some(number));
            if line.matches(['[', '(', '{']).count() > line.matches([']', ')', '}']).count() {
                break;
            }
        } else if is_row(line, syntax) {
            // Any brackets so far were closed, and so belong to a header.
            return None;
        }
    }
    first
}

pub fn parse(
    text: String,
    first_line: usize,
    syntax: &Syntax,
    notes: &mut Vec<String>,
) -> Result<Table, String> {
    let stray = (filled_lines(&text).take_while(|&(number, _)| number < first_line))
        .find(|&(_, line)| !is_title(line, syntax));
    if let Some((number, line)) = stray {
        return Err(format!(
            "line {number}: {} stands outside the list; if it is a header, start it with #",
            quote(line.trim())
        ));
    }
    note_headers(&text, first_line, notes);
    let body = edit_lines(text, &mut |number, line| {
        Ok(Edit::line(match number.cmp(&first_line) {
            Ordering::Less => "",
            Ordering::Equal => without_label(strip_comment(line)),
            Ordering::Greater => strip_comment(line),
        }))
    })?;
    let scanner = Scanner::new(body.trim_end(), 1);
    let mut reader = Reader { scanner, syntax, values: TableBuilder::new(syntax), width: None };
    match reader.read() {
        Ok(last_line) => Ok(reader.values.into_table(reader.width.unwrap_or(1), last_line)),
        Err(cause) => Err(format!("line {}: {cause}", reader.scanner.line())),
    }
}

/// FLINT's title for a matrix is `<2 x 2 integer matrix mod 7>`.
fn is_title(line: &str, syntax: &Syntax) -> bool {
    match line.trim().strip_suffix('>').and_then(|line| line.split_once(" matrix mod ")) {
        Some((_, modulus)) => syntax.check_modulus(modulus).is_ok(),
        None => is_header(line, None, 0),
    }
}

/// What a list turned out to hold.
enum Content {
    Values(usize),
    Rows,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    syntax: &'a Syntax,
    values: TableBuilder<'a>,
    /// That of the first row.
    width: Option<usize>,
}

impl Reader<'_> {
    /// Reads the whole text, and returns the line on which its last list ends.
    fn read(&mut self) -> Result<usize, String> {
        let (mut is_first, mut last_line) = (true, 0);
        while !self.scanner.is_at_end() {
            let opening = self.scanner.open(true).filter(|_| self.scanner.line() > last_line);
            let opening = opening.ok_or("there is more after the list's end; check its brackets, and give one list, or one row a line")?;
            let content = self.list(opening, false)?;
            last_line = self.scanner.line();
            match content {
                _ if is_first && self.scanner.ends_after_list() => break,
                Content::Values(count) => self.end_row(count)?,
                Content::Rows => {
                    return Err("there is more after this list of rows; give one table".into());
                }
            }
            self.scanner.skip_list_end();
            is_first = false;
        }
        Ok(last_line)
    }

    fn end_row(&mut self, count: usize) -> Result<(), String> {
        match *self.width.get_or_insert(count) {
            _ if count > MAX_COLUMNS => Err(format!("a table has at most {MAX_COLUMNS} columns")),
            width if width != count => Err(format!(
                "the list is ragged: this row has {count} values where the first has {width}; fill every row alike"
            )),
            _ => Ok(()),
        }
    }

    /// Reads up to the bracket that closes `opening`.
    fn list(&mut self, opening: Opening, is_inner: bool) -> Result<Content, String> {
        const TOO_DEEP: &str = "the lists are nested too deep; give a flat list, or a list of rows";
        let first_line = self.scanner.line();
        // Since the last semicolon.
        let (mut values, mut lists) = (0, 0);
        let (mut has_rows, mut has_commas, mut after_comma) = (false, None, false);
        loop {
            let is_first = values + lists == 0;
            if self.scanner.is_at_end() {
                return Err(format!(
                    "the list from line {first_line} is not closed; the file may be cut short, or lack a `{}`",
                    opening.closer
                ));
            }
            match self.scanner.punctuation() {
                Some(',' | ';') if is_first || after_comma => {
                    return Err("a cell is empty; write 0 for zero".into());
                }
                Some(',') => after_comma = true,
                Some(';') if is_inner || lists > 0 => return Err(TOO_DEEP.into()),
                Some(';') => {
                    self.end_row(values)?;
                    (values, has_rows) = (0, true);
                }
                Some(closer) if closer == opening.closer => break,
                Some(other) => {
                    return Err(format!(
                        "the list from line {first_line} is not closed by `{}`, but by `{other}`",
                        opening.closer
                    ));
                }
                None => {
                    match self.scanner.open(false) {
                        Some(_) if is_inner || has_rows => return Err(TOO_DEEP.into()),
                        Some(inner) => {
                            if let Content::Values(count) = self.list(inner, true)? {
                                self.end_row(count)?;
                            }
                            lists += 1;
                        }
                        None => {
                            self.value(values)?;
                            values += 1;
                        }
                    }
                    if values > 0 && lists > 0 {
                        return Err("the list is ragged: it holds both numbers and lists; make every row a list".into());
                    } else if !is_first && *has_commas.get_or_insert(after_comma) != after_comma {
                        return Err("commas separate some values and spaces others; write each integer as plain digits, with one kind of delimiter between them".into());
                    }
                    after_comma = false;
                }
            }
        }
        self.scanner.close(opening, self.syntax)?;
        match values {
            0 if lists > 0 || has_rows => Ok(Content::Rows),
            0 => Err("the list is empty".into()),
            // Accountants write (5) for -5.
            1 if opening.is_bare_parenthesis && !after_comma => Err(
                "a number in parentheses is no list; write it with its sign, or in square brackets"
                    .into(),
            ),
            _ if has_rows => self.end_row(values).map(|()| Content::Rows),
            _ => Ok(Content::Values(values)),
        }
    }

    /// Reads the value at `position` in its row, or in a flat list.
    fn value(&mut self, position: usize) -> Result<(), String> {
        let cell = self.scanner.cell();
        if cell.contains(':') || self.scanner.is_at(':') {
            return Err("this is an object or a dictionary; give the list of values alone".into());
        }
        // JavaScript's and Python 2's big integers, and R's integers.
        let plain = cell.strip_suffix(['n', 'L']).filter(|digits| self.syntax.is_integer(digits));
        let is_lost = self.syntax.allow_lost && ABSENT.contains(&cell);
        self.values.push(if is_lost { "?" } else { plain.unwrap_or(cell) }, position)
    }
}
