//! A header that names its columns, so that they may come in any order and among others.

use super::line::may_hold_key;

/// One way to write a part of a line: for each of its cells, the names that it goes by.
pub type Form = &'static [&'static [&'static str]];

pub const KEY: &[Form] = &[
    &[&["x", "publicx", "keyx", "pubx", "qx"], &["y", "publicy", "keyy", "puby", "qy"]],
    &[&["key", "pubkey", "publickey", "pub"]],
];
pub const DIGEST: &[Form] = &[&[&["digest", "messagehash", "msghash", "z", "hash"]]];
pub const SIGNATURE: &[Form] = &[&[&["r"], &["s"]], &[&["signature", "sig"]]];

pub struct Columns {
    delimiter: u8,
    names: Vec<String>,
    picked: Vec<usize>,
}

/// A line with more columns than any table has gives no fields, since they would fill the memory.
fn fields(line: &str, delimiter: u8) -> Vec<String> {
    const MOST_DELIMITERS: usize = 1 << 18;
    if line.bytes().filter(|&byte| byte == delimiter).count() > MOST_DELIMITERS {
        return Vec::new();
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(String::from).collect()
}

impl Columns {
    /// `None` unless the header names every one of `parts`.
    pub fn from_header(line: &str, parts: &[&[Form]]) -> Option<Self> {
        let delimiter = b";,\t".iter().copied().find(|byte| line.as_bytes().contains(byte))?;
        let names = fields(line, delimiter);
        let plain = |name: &String| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let find = |aliases: &&[&str]| {
            aliases.iter().find_map(|alias| names.iter().position(|name| plain(name) == *alias))
        };
        let mut picked = Vec::new();
        for forms in parts {
            picked.extend(
                forms.iter().find_map(|form| form.iter().map(find).collect::<Option<Vec<_>>>())?,
            );
        }
        Some(Self { delimiter, names, picked })
    }

    /// The names of the other columns.
    pub fn skipped(&self) -> Vec<&str> {
        let others =
            self.names.iter().enumerate().filter(|(index, _)| !self.picked.contains(index));
        others.map(|(_, name)| name.trim()).filter(|name| !name.is_empty()).collect()
    }

    /// Whether a key may be in a column that [`skipped`](Self::skipped) cannot name.
    pub fn skips_unnamed_key(&self, line: &str) -> bool {
        let is_unnamed = |name: &String| name.trim().is_empty();
        self.names.iter().any(is_unnamed)
            && (self.names.iter().zip(fields(line, self.delimiter)))
                .any(|(name, field)| is_unnamed(name) && may_hold_key(&field))
    }

    /// The named cells, in the order of the parts. A line of another width is left as it is.
    pub fn pick(&self, line: &str) -> String {
        let fields = fields(line, self.delimiter);
        if fields.len() != self.names.len() || line.trim_start().starts_with('#') {
            return line.into();
        }
        self.picked.iter().map(|&index| &fields[index][..]).collect::<Vec<_>>().join(",")
    }
}
