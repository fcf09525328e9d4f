//! Tables with one row a line.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::cell::{CellReader, Findings};
use super::header::{filled_lines, is_header, note_headers, numbered_lines, resembles_number};
use super::index::{self, Indexed, leaves_first_column_unnamed};
use super::number::{Syntax, is_elision};
use super::pairs::check_points_come_first;
use super::row::{cells, delimiter_of, is_filled, is_row};
use super::table::{MAX_COLUMNS, Table};

/// A thread reads about this much text at a time.
const PIECE_BYTES: usize = 1 << 18;

/// Where the values stand on a line, as the first well-formed row shows it.
struct RowLayout {
    model_line: usize,
    delimiter: Option<char>,
    cell_count: usize,
    columns: Range<usize>,
    has_index: bool,
}

fn is_lost_row(cells: &[Cow<str>]) -> bool {
    cells.first().is_some_and(|cell| cell == "?") && cells[1..].iter().all(|cell| cell.is_empty())
}

impl RowLayout {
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

    /// A shortcut for the usual row: bare values and their delimiters, and nothing else.
    fn read_plain_row(&self, line: &str, reader: &CellReader, out: &mut [u64]) -> Option<()> {
        (self.columns.start == 0 && reader.syntax.has_plain_cells()).then_some(())?;
        let mut cells = line.split(self.delimiter.unwrap_or(' '));
        for value in out.chunks_exact_mut(reader.syntax.modulus_words().len()) {
            reader.read_plain(cells.next()?, value)?;
        }
        cells.next().is_none().then_some(())
    }

    /// Fills a row's `words`, and marks its values that are `lost`.
    fn read_row(
        &self,
        (number, line): (usize, &str),
        reader: &mut CellReader,
        (words, lost): (&mut [u64], &mut [bool]),
    ) -> Result<(), String> {
        if self.read_plain_row(line, reader, words).is_some() {
            return Ok(());
        }
        let cells = cells(line, self.delimiter);
        if reader.syntax.allow_lost && is_lost_row(&cells) {
            words.fill(0);
            lost.fill(true);
            return Ok(());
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
        let values = words.chunks_exact_mut(words.len() / lost.len());
        for (column, (index, value)) in self.columns.clone().zip(values).enumerate() {
            lost[column] = (reader.read(&cells[index], column, value))
                .map_err(|cause| format!("line {number}, column {}: {cause}{hint}", index + 1))?;
        }
        Ok(())
    }
}

/// A run of whole lines, which one thread reads.
struct Piece<'a> {
    text: &'a str,
    first_line: usize,
    lines: usize,
    rows: usize,
    /// The number of its lines up to and including the last row.
    lines_to_last_row: usize,
}

impl<'a> Piece<'a> {
    /// Cuts `text`, which starts on `first_line`, at the first line end after every `len` bytes.
    fn cut(text: &'a str, len: usize, mut first_line: usize) -> Vec<Self> {
        let (mut texts, mut rest) = (Vec::new(), text);
        while let Some(end) =
            rest.as_bytes().iter().enumerate().skip(len).find(|(_, byte)| **byte == b'\n')
        {
            texts.push(&rest[..end.0]);
            rest = &rest[end.0 + 1..];
        }
        texts.push(rest);
        let mut pieces: Vec<_> = texts.into_par_iter().map(Self::count).collect();
        for piece in &mut pieces {
            piece.first_line = first_line;
            first_line += piece.lines;
        }
        pieces
    }

    fn count(text: &'a str) -> Self {
        let mut piece = Self { text, first_line: 1, lines: 0, rows: 0, lines_to_last_row: 0 };
        for (number, line) in numbered_lines(text) {
            piece.lines = number;
            if is_filled(line) {
                (piece.rows, piece.lines_to_last_row) = (piece.rows + 1, number);
            }
        }
        piece
    }

    fn read(
        &self,
        layout: &RowLayout,
        syntax: &Syntax,
        (words, lost): (&mut [u64], &mut [bool]),
    ) -> Result<Findings, String> {
        let (mut reader, width) = (CellReader::new(syntax), layout.columns.len());
        let row_words = words.chunks_exact_mut(width * syntax.modulus_words().len());
        for ((number, line), row) in
            filled_lines(self.text).zip(row_words.zip(lost.chunks_exact_mut(width)))
        {
            layout.read_row((self.first_line + number - 1, line), &mut reader, row)?;
        }
        Ok(reader.findings)
    }
}

pub fn parse(text: &str, syntax: &Syntax, notes: &mut Vec<String>) -> Result<Table, String> {
    let indexed = index::find(text, syntax);
    let layout = RowLayout::find(text, indexed, syntax)?;
    let mut rows = filled_lines(text).skip_while(|&(number, line)| {
        number < layout.model_line
            && (indexed.is_some_and(|at| at.header_line == number)
                || is_header(line, layout.delimiter, layout.cell_count))
    });
    let first_line = rows.next().map_or(layout.model_line, |(number, _)| number);
    let (headers, width) =
        (filled_lines(text).take_while(|&(number, _)| number < first_line), layout.columns.len());
    if syntax.has_pairs() {
        headers
            .clone()
            .try_for_each(|line| check_points_come_first(line, width, layout.has_index))?;
    }
    note_headers(text, first_line, notes);
    if layout.has_index {
        notes.push(
            "column 1 is skipped as a dataframe's index; if it is data, give it a name".into(),
        );
    } else if headers.into_iter().any(|(_, line)| leaves_first_column_unnamed(line, width)) {
        notes.push(
            "column 1 has no name, and is read as data; if it is a dataframe's index, leave it out"
                .into(),
        );
    }

    let start: usize = text.split('\n').take(first_line - 1).map(|line| line.len() + 1).sum();
    // Points and byte strings are checked against each other, so one thread reads them all.
    let piece_bytes = if syntax.has_plain_cells() { PIECE_BYTES } else { text.len() };
    let pieces = Piece::cut(&text[start..], piece_bytes, first_line);
    let table = read_pieces(&pieces, &layout, syntax)?;

    let first_filled = filled_lines(text).next().map_or(1, |(number, _)| number);
    let has_gaps = pieces.iter().any(|piece| piece.rows < piece.lines);
    let with_gaps = text.split('\n').take(if has_gaps { usize::MAX } else { first_line - 1 });
    note_empty_rows(with_gaps, first_filled..table.last_line(), table.width(), notes);
    Ok(table)
}

/// The table, or the error on its earliest line.
fn read_pieces(pieces: &[Piece], layout: &RowLayout, syntax: &Syntax) -> Result<Table, String> {
    let (rows, width) = (pieces.iter().map(|piece| piece.rows).sum(), layout.columns.len());
    let last = pieces.iter().rfind(|piece| piece.rows > 0).expect("the model line is a row");
    let mut table =
        Table::zeros(syntax, [rows, width], last.first_line + last.lines_to_last_row - 1)?;
    let (mut words, mut lost) = (&mut table.words[..], &mut table.lost[..]);
    let own_part = |piece: &Piece| {
        let values = piece.rows * width;
        (words
            .split_off_mut(..values * syntax.modulus_words().len())
            .zip(lost.split_off_mut(..values)))
        .expect("the table has the rows of all pieces")
    };
    let parts: Vec<_> = pieces.iter().map(own_part).collect();
    let outcomes: Vec<_> = pieces
        .par_iter()
        .zip(parts)
        .map(|(piece, part)| piece.read(layout, syntax, part))
        .collect();
    // Only a table that is read as one piece has findings.
    for outcome in outcomes {
        table.findings = outcome?;
    }
    Ok(table)
}

/// A row of empty cells may be a gap in the data. With one column, it is a blank line.
fn note_empty_rows<'a>(
    text: impl Iterator<Item = &'a str>,
    lines: Range<usize>,
    width: usize,
    notes: &mut Vec<String>,
) {
    let mut empty = (1..).zip(text).filter(|&(number, line)| {
        let is_blank = || line.trim_matches(' ').is_empty();
        // A comment's `#` counts as filling its line.
        !is_filled(line)
            && if is_blank() { width == 1 && lines.contains(&number) } else { number < lines.end }
    });
    if let Some((number, _)) = empty.next() {
        let others = match empty.count() {
            0 => String::new(),
            count => format!(", and so are {count} more"),
        };
        notes.push(format!("line {number} is skipped as an empty row{others}; write 0 for zero"));
    }
}
