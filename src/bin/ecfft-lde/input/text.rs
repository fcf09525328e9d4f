//! From a file's bytes to its lines, however an editor or a spreadsheet saved them.
//!
//! A text may fill most of the memory, so it is never held twice: UTF-16 is decoded as it arrives,
//! and every other change is made in place.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::growth::make_room;

/// The bytes that are read at a time. It is even, so only a file's end can cut a unit of UTF-16.
const CHUNK: u64 = 1 << 16;

/// Other line ends, and the byte-order marks that turn up inside joined files too.
const REPLACEMENTS: [(&str, &str); 8] = [
    ("\r\n", "\n"),
    ("\r\r\n", "\n"),
    ("\r", "\n"),
    ("\u{85}", "\n"),
    ("\u{2028}", "\n"),
    ("\u{2029}", "\n"),
    ("\u{feff}", ""),
    ("\u{200b}", ""),
];

/// Reads a file, or standard input for `None` or `-`, with every line end made `\n`.
pub fn read(path: Option<&Path>, limit: u64) -> Result<String, String> {
    let path = path.filter(|path| path.as_os_str() != "-");
    let name = path.map_or("standard input".into(), |path| path.display().to_string());
    let bytes = read_bytes(path, limit).map_err(|error| format!("cannot read {name}: {error}"))?;
    text_of(bytes, &name)
}

/// As [`read`], for a file that is in memory already.
pub fn decode(bytes: Vec<u8>, name: &str) -> Result<String, String> {
    match Utf16::detect(&bytes) {
        Some(mut utf16) => text_of(utf16.decode(&bytes, true).map(<[u8]>::to_vec), name),
        None => text_of(Some(bytes), name),
    }
}

fn text_of(bytes: Option<Vec<u8>>, name: &str) -> Result<String, String> {
    let mut bytes = (bytes.filter(|bytes| !bytes.contains(&0)))
        .ok_or(format!("{name} is not text; save it as CSV, in UTF-8 or UTF-16"))?;
    let is_ascii = bytes.is_ascii();
    if !is_ascii && str::from_utf8(&bytes).is_err() {
        decode_latin1(&mut bytes);
    }
    if !is_ascii || bytes.contains(&b'\r') {
        apply_replacements(&mut bytes);
    }
    let mut text = String::from_utf8(bytes).expect("only whole characters were replaced");
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\n']).len());
    text.shrink_to_fit();
    Ok(text)
}

/// The bytes, with UTF-16 made UTF-8, or `None` if it is damaged.
fn read_bytes(path: Option<&Path>, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let check_size = |size: u64| match size <= limit {
        true => Ok(size),
        false => Err(io::Error::other(format!(
            "it is over the limit of {} MiB; split it, or use the library",
            limit >> 20
        ))),
    };
    let (known_size, mut source): (_, Box<dyn Read>) = match path.map(File::open).transpose()? {
        Some(file) => (check_size(file.metadata()?.len())?, Box::new(file)),
        None => (0, Box::new(io::stdin())),
    };
    let (mut bytes, mut chunk, mut size) = (Vec::new(), Vec::new(), 0);
    source.by_ref().take(CHUNK).read_to_end(&mut chunk)?;
    let mut utf16 = Utf16::detect(&chunk);
    let expected = if utf16.is_some() { known_size / 2 } else { known_size };
    make_room(&mut bytes, expected.try_into().unwrap_or(usize::MAX))?;
    loop {
        size = check_size(size + chunk.len() as u64)?;
        // A terminal reports its end only once, so a short chunk must be the last.
        let is_last = (chunk.len() as u64) < CHUNK;
        let decoded = match &mut utf16 {
            Some(utf16) => utf16.decode(&chunk, is_last),
            None => Some(&chunk[..]),
        };
        let Some(decoded) = decoded else { return Ok(None) };
        make_room(&mut bytes, decoded.len())?;
        bytes.extend_from_slice(decoded);
        if is_last {
            return Ok(Some(bytes));
        }
        chunk.clear();
        source.by_ref().take(CHUNK).read_to_end(&mut chunk)?;
    }
}

struct Utf16 {
    is_little_endian: bool,
    /// The first half of a surrogate pair that the last chunk cut.
    carried: Option<u16>,
    decoded: String,
}

impl Utf16 {
    fn detect(start: &[u8]) -> Option<Self> {
        let is_little_endian = match start {
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => true,
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => false,
            _ => return None,
        };
        Some(Self { is_little_endian, carried: None, decoded: String::new() })
    }

    fn decode(&mut self, chunk: &[u8], is_last: bool) -> Option<&[u8]> {
        let (pairs, []) = chunk.as_chunks() else { return None };
        let unit = |&pair: &[u8; 2]| match self.is_little_endian {
            true => u16::from_le_bytes(pair),
            false => u16::from_be_bytes(pair),
        };
        let cut = pairs.last().map(unit).filter(|last| !is_last && (0xd800..0xdc00).contains(last));
        let whole = pairs[..pairs.len() - usize::from(cut.is_some())].iter().map(unit);
        self.decoded.clear();
        for character in char::decode_utf16(self.carried.into_iter().chain(whole)) {
            self.decoded.push(character.ok()?);
        }
        self.carried = cut;
        Some(self.decoded.as_bytes())
    }
}

/// Numbers are ASCII, so a legacy code page matters only in a header, where any reading will do.
fn decode_latin1(bytes: &mut Vec<u8>) {
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    let decode = |byte| if (0x80..0xa0).contains(&byte) { '\u{fffd}' } else { char::from(byte) };
    let (len, mut end) = (bytes.len(), bytes.iter().map(|&byte| decode(byte).len_utf8()).sum());
    bytes.reserve_exact(end - len);
    bytes.resize(end, 0);
    // From the back, so that no byte is overwritten before it is read.
    for index in (0..len).rev() {
        let character = decode(bytes[index]);
        end -= character.len_utf8();
        character.encode_utf8(&mut bytes[end..]);
    }
}

/// `bytes` are UTF-8.
fn apply_replacements(bytes: &mut Vec<u8>) {
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let rest = &bytes[read..];
        let plain = rest.iter().position(|&byte| byte == b'\r' || !byte.is_ascii());
        let plain = plain.unwrap_or(rest.len());
        let found = REPLACEMENTS.iter().find(|(old, _)| rest[plain..].starts_with(old.as_bytes()));
        let kept = if found.is_some() { plain } else { rest.len().min(plain + 1) };
        let (old, new) = found.unwrap_or(&("", ""));
        bytes.copy_within(read..read + kept, written);
        bytes[written + kept..][..new.len()].copy_from_slice(new.as_bytes());
        (read, written) = (read + kept + old.len(), written + kept + new.len());
    }
    bytes.truncate(written);
}
