//! Reading and writing whole files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Some 200,000 signatures, and many times any proof.
const MAX_BYTES: u64 = 64 << 20;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

pub fn unreadable(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot read {}: {cause}", path.display())
}

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    // Room for the whole file spares the doubling of a buffer that grows. A pipe has no length.
    let length = std::fs::metadata(path).map_or(0, |file| file.len().min(MAX_BYTES + 1));
    ecfft_lde::check_memory(length)
        .map_err(|_| unreadable(path, "it does not fit in the memory available"))?;
    let mut bytes = Vec::with_capacity(length as usize);
    let count = open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    if count.map_err(|error| unreadable(path, error))? as u64 > MAX_BYTES {
        return Err(unreadable(path, format!("it is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    std::fs::write(path, bytes).map_err(|error| format!("cannot write {}: {error}", path.display()))
}
