//! Printing tables.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::mem;
use std::ops::Range;

use ecfft_lde::dynamic::{BigUint, Column, Field};

use crate::digits;
use crate::notation::{ByteOrder, Notation, element_bytes};

/// A thread formats at most this much text at a time.
const PIECE_BYTES: usize = 1 << 17;

pub struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    style: Style,
}

#[derive(Clone, Copy)]
struct Style {
    notation: Notation,
    /// The bytes of a byte string.
    byte_width: usize,
}

impl Output {
    pub fn new(notation: Notation, field: &Field) -> Self {
        let style = Style { notation, byte_width: element_bytes(field.modulus()) };
        Self { writer: BufWriter::with_capacity(1 << 16, io::stdout().lock()), style }
    }

    /// Gives byte strings `width` bytes, unless a value in `columns` needs more. Returns their width.
    pub fn choose_byte_width(&mut self, width: usize, columns: &[Column]) -> usize {
        let fits = |value: &[u64]| (width..8 * value.len()).all(|index| byte(value, index) == 0);
        let all_fit = |column: &Column| column.words().chunks(column.field().words()).all(fits);
        if width >= self.style.byte_width || columns.iter().all(all_fit) {
            self.style.byte_width = width;
        }
        self.style.byte_width
    }

    pub fn format(&self, value: &BigUint) -> String {
        let mut text = Vec::new();
        self.style.write(&value.to_u64_digits(), &mut text);
        String::from_utf8(text).expect("digits are ASCII")
    }

    /// One or more equally long columns, side by side. While one batch of pieces is written, the
    /// other threads format the next.
    pub fn table(&mut self, columns: &[Column]) -> io::Result<()> {
        let (style, count) = (self.style, columns.len() * columns[0].len());
        let value_bytes = style.max_len(columns[0].field().words()) + 1;
        let piece_len = (PIECE_BYTES / value_bytes).min(count).max(1);
        let batch = count.div_ceil(piece_len).clamp(1, 2 * rayon::current_num_threads());
        // All of the memory is taken before anything is printed.
        let [mut ready, mut next] = [(); 2].map(|()| {
            (0..batch).map(|_| Vec::with_capacity(piece_len * value_bytes)).collect::<Vec<_>>()
        });
        for first in (0..count).step_by(batch * piece_len) {
            rayon::in_place_scope(|scope| {
                for (text, start) in next.iter_mut().zip((first..).step_by(piece_len)) {
                    let values = start..count.min(start + piece_len);
                    scope.spawn(move |_| *text = style.piece(columns, values, mem::take(text)));
                }
                self.write_pieces(&ready)
            })?;
            mem::swap(&mut ready, &mut next);
        }
        self.write_pieces(&ready)
    }

    fn write_pieces(&mut self, pieces: &[Vec<u8>]) -> io::Result<()> {
        pieces.iter().try_for_each(|text| self.writer.write_all(text))
    }

    pub fn line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.writer, "{line}")
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Style {
    /// A bound on the characters of a value of this many words.
    fn max_len(self, words: usize) -> usize {
        (20 * words).max(2 * self.byte_width)
    }

    fn write(self, value: &[u64], text: &mut Vec<u8>) {
        let bytes = (0..self.byte_width).map(|index| digits::hex_pair(byte(value, index)));
        match self.notation {
            Notation::Decimal => digits::write_decimal(value, text),
            Notation::Hex => {
                text.extend_from_slice(b"0x");
                digits::write_hex(value, text);
            }
            Notation::Bytes(ByteOrder::Little) => text.extend(bytes.flatten()),
            Notation::Bytes(ByteOrder::Big) => text.extend(bytes.rev().flatten()),
        }
    }

    /// Refills `text` with these values of the table, counted row by row.
    fn piece(self, columns: &[Column], values: Range<usize>, mut text: Vec<u8>) -> Vec<u8> {
        let (width, words) = (columns.len(), columns[0].field().words());
        text.clear();
        for index in values {
            let (row, column) = (index / width, index % width);
            self.write(&columns[column].words()[row * words..][..words], &mut text);
            text.push(if column + 1 == width { b'\n' } else { b',' });
        }
        text
    }
}

/// Byte `index`, counting from the least significant.
fn byte(value: &[u64], index: usize) -> u8 {
    value.get(index / 8).map_or(0, |word| word.to_le_bytes()[index % 8])
}
