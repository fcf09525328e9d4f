//! The first bytes of a stored proof, commitment or key: what it is, and its format's version.

use super::Rejection;

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub magic: [u8; 8],
    pub version: u8,
}

impl Header {
    pub const BYTES: usize = 9;

    pub fn to_bytes(self) -> Vec<u8> {
        [&self.magic[..], &[self.version]].concat()
    }

    /// What follows the header.
    pub fn strip(self, bytes: &[u8]) -> Result<&[u8], Rejection> {
        match bytes.strip_prefix(&self.magic) {
            Some([version, rest @ ..]) if *version == self.version => Ok(rest),
            Some([version, ..]) => Err(Rejection::UnknownVersion(*version)),
            _ if self.magic.starts_with(bytes) => Err(Rejection::Truncated),
            _ => Err(Rejection::WrongMagic),
        }
    }
}
