//! Tables with one row a line.

use std::borrow::Cow;
use std::ops::Range;

use super::header::{filled_lines, is_header, note_headers, numbered_lines, resembles_number};
use super::index::{self, Indexed};
use super::number::{Syntax, is_elision};
use super::row::{cells, delimiter_of, is_filled, is_row};
use super::table::{Cells, MAX_COLUMNS, Table};

/// Where the values stand on a line, as the first well-formed row shows it.
struct Shape {
    model_line: usize,
    delimiter: Option<char>,
    cell_count: usize,
    columns: Range<usize>,
    has_index: bool,
}

fn is_lost_row(cells: &[Cow<str>]) -> bool {
    cells.first().is_some_and(|cell| cell == "?") && cells[1..].iter().all(|cell| cell.is_empty())
}

impl Shape {
    fn find(text: &str, indexed: Option<Indexed>, syntax: &Syntax) -> Result<Self, String> {
        let (lines, split) = (filled_lines(text), |line| cells(line, delimiter_of(line)));
        let is_model = |&(number, line): &(usize, _)| match indexed {
            Some(indexed) => number == indexed.first_row_line,
            None => is_row(line, syntax) && !is_lost_row(&split(line)),
        };
        // Without a well-formed row, the first bad row is reported.
        let is_numeric =
            |&(_, line): &(usize, _)| split(line).iter().any(|cell| resembles_number(cell));
        let (model_line, model) = (lines.clone().find(is_model).or_else(|| lines.clone().find(is_numeric)))
            .ok_or("the input has no rows of numbers; give one row a line, and pass --input-hex for hex without 0x")?;
        let rows = lines.skip_while(|&(number, _)| number < model_line).map(|(_, line)| line);

        // A tab at a line's end is padding, unless the next row has a value beyond it.
        let next_delimiter = rows.clone().nth(1).and_then(delimiter_of);
        let delimiter = delimiter_of(model)
            .or(next_delimiter.filter(|&next| next == '\t' && model.contains(next)));
        let model = cells(model, delimiter);

        // A spreadsheet pads every row alike, so an edge where most rows are empty is no column.
        let mut is_column: Vec<bool> = model.iter().map(|cell| !cell.is_empty()).collect();
        if is_column.contains(&false) {
            let (mut filled, mut count) = (vec![0; model.len()], 0);
            for row in
                rows.take(1000).map(|line| cells(line, delimiter)).filter(|row| !is_lost_row(row))
            {
                filled
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, cell)| *sum += usize::from(!cell.is_empty()));
                count += 1;
            }
            is_column.iter_mut().zip(filled).for_each(|(is, filled)| *is |= 2 * filled >= count);
        }
        let start = is_column.iter().position(|&is| is).unwrap_or(0).max(indexed.is_some().into());
        let end = is_column.iter().rposition(|&is| is).unwrap_or(start) + 1;
        if end > MAX_COLUMNS {
            return Err(format!(
                "line {model_line}: a table has at most {MAX_COLUMNS} columns; for one column, write a value a line, or a flat list in brackets"
            ));
        }
        let has_index = indexed.is_some();
        Ok(Self { model_line, delimiter, cell_count: model.len(), columns: start..end, has_index })
    }

    fn read_row(
        &self,
        number: usize,
        line: &str,
        syntax: &Syntax,
        values: &mut Cells,
    ) -> Result<(), String> {
        let cells = cells(line, self.delimiter);
        if syntax.allow_lost && is_lost_row(&cells) {
            return self.columns.clone().try_for_each(|_| values.push(None));
        }
        let hint = if number < self.model_line {
            " (if this line is a header, start it with #)"
        } else {
            ""
        };
        let filled = || {
            (0..cells.len()).skip(self.has_index.into()).filter(|&index| !cells[index].is_empty())
        };
        if cells.len() < self.columns.end || filled().any(|index| !self.columns.contains(&index)) {
            if is_elision(line) {
                return Err(format!(
                    "line {number}: rows or columns are elided; print the table in full{hint}"
                ));
            }
            return Err(format!(
                "line {number}: the row is ragged: it has {} values where line {} has {}, or an empty cell; fill every row alike{hint}",
                filled().count(),
                self.model_line,
                self.columns.len()
            ));
        }
        self.columns.clone().try_for_each(|index| {
            let value = syntax.parse(&cells[index]);
            values.push(
                value.map_err(|cause| {
                    format!("line {number}, column {}: {cause}{hint}", index + 1)
                })?,
            )
        })
    }
}

pub fn parse(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Result<Table, String> {
    let indexed = index::find(text, syntax);
    let shape = Shape::find(text, indexed, syntax)?;
    let rows = filled_lines(text).skip_while(|&(number, line)| {
        number < shape.model_line
            && (indexed.is_some_and(|at| at.header_line == number)
                || is_header(line, shape.delimiter, shape.cell_count))
    });
    let first_line = rows.clone().next().map_or(shape.model_line, |(number, _)| number);
    note_headers(text, first_line, notes);
    if shape.has_index {
        notes.push(
            "column 1 is skipped as a dataframe's index; if it is data, give it a name".into(),
        );
    }

    let (mut values, width, mut last_line) = (Cells::new(syntax), shape.columns.len(), first_line);
    values.reserve(rows.clone().count().saturating_mul(width))?;
    for (number, line) in rows {
        shape.read_row(number, line, syntax, &mut values)?;
        last_line = number;
    }
    let first_filled = filled_lines(text).next().map_or(1, |(number, _)| number);
    note_empty_rows(text, first_filled..last_line, width, notes);
    Ok(values.into_table(width, last_line))
}

/// A row of empty cells may be a gap in the data. With one column, it is a blank line.
fn note_empty_rows(text: &str, lines: Range<usize>, width: usize, notes: &mut Vec<String>) {
    let mut empty =
        numbered_lines(text).zip(text.split('\n')).filter(|&((number, line), whole)| {
            let is_blank = whole.trim_matches(' ').is_empty();
            let is_comment = line.len() < whole.len();
            let is_gap =
                if is_blank { width == 1 && lines.contains(&number) } else { number < lines.end };
            is_gap && !is_filled(line) && !is_comment
        });
    if let Some(((number, _), _)) = empty.next() {
        let others = match empty.count() {
            0 => String::new(),
            count => format!(", and so are {count} more"),
        };
        notes.push(format!("line {number} is skipped as an empty row{others}; write 0 for zero"));
    }
}
