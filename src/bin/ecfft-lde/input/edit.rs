//! Rewriting a text line by line, within its own buffer.
//!
//! ```text
//! [ new lines | gap | old lines ]
//!       written     read
//! ```

use std::borrow::Cow;
use std::io::BufRead;

use super::growth;

/// What takes the place of a line.
pub struct Edit<'a> {
    /// A part of the old line is moved, and never copied.
    pub text: Cow<'a, str>,
    pub line_ends: usize,
}

impl<'a> Edit<'a> {
    pub fn line(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), line_ends: 1 }
    }

    /// An empty comment, which unlike a blank line is never reported as a gap in the data.
    pub fn skipped() -> Self {
        Self::line("#")
    }
}

/// Hands each line to `edit`, with its number.
pub fn edit_lines(
    text: String,
    edit: &mut dyn FnMut(usize, &str) -> Result<Edit<'_>, String>,
) -> Result<String, String> {
    let (mut bytes, mut written, mut read) = (text.into_bytes(), 0, 0);
    for number in 1.. {
        let len = (&bytes[read..]).skip_until(b'\n').expect("a slice is read without errors");
        let whole = str::from_utf8(&bytes[read..read + len]).expect("it is a line of a string");
        let line = whole.strip_suffix('\n').unwrap_or(whole);
        let is_last = line.len() == len;
        let Edit { text, line_ends } = edit(number, line)?;
        let (new_len, line_ends) = (text.len(), line_ends.saturating_sub(is_last.into()));
        let offset = text.as_ptr().addr().checked_sub(line.as_ptr().addr());
        let source = match offset.filter(|offset| offset + new_len <= line.len()) {
            Some(offset) => Ok(read + offset),
            None => Err(text.into_owned()),
        };

        read += len;
        let end = written + new_len + line_ends;
        if end > read {
            let (old_len, gap) = (bytes.len(), growth::step(bytes.len()).max(end - read));
            bytes
                .try_reserve_exact(gap)
                .map_err(|_| "the text does not fit in memory; split it")?;
            bytes.resize(old_len + gap, 0);
            bytes.copy_within(read..old_len, read + gap);
            read += gap;
        }
        match source {
            Ok(start) => bytes.copy_within(start..start + new_len, written),
            Err(text) => bytes[written..][..new_len].copy_from_slice(text.as_bytes()),
        }
        bytes[written + new_len..end].fill(b'\n');
        written = end;
        if is_last {
            break;
        }
    }
    bytes.truncate(written);
    bytes.shrink_to_fit();
    Ok(String::from_utf8(bytes).expect("it is made of strings"))
}

/// Puts `open` at byte `start` and `close` at the end, with no spare capacity.
pub fn enclose(mut text: String, start: usize, [open, close]: [&str; 2]) -> String {
    text.reserve_exact(open.len() + close.len());
    text.insert_str(start, open);
    text + close
}
