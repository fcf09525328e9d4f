//! From a file's bytes to its lines.

use crate::error::{Error, check_memory};

/// For each byte of a file: the decoded text, and the lists of what is read from it as they grow.
const BYTES_HELD: u64 = 6;

/// The text in UTF-8, UTF-16 or a code page, with every line end made `\n`. Keys and signatures are
/// ASCII, so what cannot be decoded is either in a comment or refused later, with its line.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    check_memory(bytes.len(), BYTES_HELD)?;
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        tidy(&mut char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
    };
    match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..] | [1..=0xff, 0, ..], _) => utf16(u16::from_le_bytes),
        ([0xfe, 0xff, ..] | [0, 1..=0xff, ..], _) => utf16(u16::from_be_bytes),
        (_, Ok(text)) => tidy(&mut text.chars()),
        (_, Err(_)) => tidy(&mut bytes.iter().copied().map(char::from)),
    }
}

fn tidy(characters: &mut dyn Iterator<Item = char>) -> Result<String, Error> {
    /// UTF-8's byte-order mark, read as Latin-1.
    const MISREAD_MARK: &str = "ï»¿";
    let (mut text, mut returns) = (String::new(), 0);
    for character in characters.filter(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')) {
        match character {
            '\0' => {
                return Err(Error::malformed(
                    "the file is not text, nor in a binary form that is read; save it as text, in UTF-8 or UTF-16",
                ));
            }
            // Each CR has ended a line already. CR CR LF is one line end that was converted twice.
            '\n' if returns > 0 => text.truncate(text.len() - usize::from(returns > 1)),
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            _ => text.push(character),
        }
        if character == '¿' && text.ends_with(MISREAD_MARK) {
            text.truncate(text.len() - MISREAD_MARK.len());
        }
        returns = if character == '\r' { returns + 1 } else { 0 };
    }
    Ok(text)
}

/// The lines of a text, for readers whose items may span several lines or end within one.
#[derive(Clone)]
pub struct Cursor<'a> {
    /// What has not been read.
    pub rest: &'a str,
    /// The number of the line on which `rest` starts.
    pub line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub fn advance(&mut self, bytes: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(bytes);
        (self.rest, self.line) = (rest, self.line + passed.matches('\n').count());
        passed
    }

    pub fn advance_while(&mut self, is_passed: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.len() - self.rest.trim_start_matches(is_passed).len())
    }

    /// What is left of the current line, which is empty at the end of the text.
    pub fn take_line(&mut self) -> &'a str {
        let line = self.advance_while(|c| c != '\n');
        self.advance(self.rest.len().min(1));
        line
    }
}
