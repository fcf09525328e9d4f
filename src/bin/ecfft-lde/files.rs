//! Reading whole binary files, and writing several so that a failure leaves none of them changed.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let read = || {
        let (size, source): (_, Box<dyn Read>) = if path.as_os_str() == "-" {
            (0, Box::new(io::stdin()))
        } else {
            let file = File::open(path)?;
            (file.metadata()?.len(), Box::new(file))
        };
        let mut bytes = Vec::new();
        if size <= limit {
            ecfft_lde::check_memory(size).map_err(io::Error::other)?;
            bytes.try_reserve_exact(size as usize)?;
            source.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        }
        match size.max(bytes.len() as u64) <= limit {
            true => Ok(bytes),
            false => Err(io::Error::other(format!("it is over the limit of {} MiB", limit >> 20))),
        }
    };
    read().map_err(|error| format!("cannot read {}: {error}", path.display()))
}

/// The file that a path means, with links followed. It need not exist yet, but its directory must.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let directory = path.parent().filter(|parent| *parent != Path::new(""));
        Ok(directory.unwrap_or(Path::new(".")).canonicalize()?.join(path.file_name().ok_or(error)?))
    })
}

/// A device or a pipe is written to, and never replaced.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot write {}: {cause}", path.display())
}

/// Refuses, before any work is done, outputs that cannot be files, or that are an input or each other.
pub fn check_outputs(outputs: &[&Path], inputs: &[&Path]) -> Result<(), String> {
    let mut taken: Vec<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in outputs.iter().filter(|path| !is_stream(path)) {
        let file = resolve(path).map_err(|error| cannot_write(path, error))?;
        if file.is_dir() {
            return Err(cannot_write(path, "it is a directory; name a file"));
        } else if taken.contains(&file) {
            return Err(cannot_write(path, "it is also another argument; give each its own file"));
        }
        taken.push(file);
    }
    Ok(())
}

/// A file beside its destination, which is removed unless it has been moved there.
struct Draft {
    path: PathBuf,
    destination: PathBuf,
}

impl Draft {
    fn new(destination: &Path, contents: &[u8]) -> io::Result<Self> {
        let destination = resolve(destination)?;
        let path = destination.with_added_extension(format!("{}.part", std::process::id()));
        let mut file = File::create_new(&path)?;
        let draft = Self { path, destination };
        file.write_all(contents).map(|()| draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Every file is written in full before any takes its place.
pub fn write_all(files: &[(&Path, &[u8])]) -> Result<(), String> {
    let mut drafts = Vec::new();
    for &(path, contents) in files {
        let written = match is_stream(path) {
            true => fs::write(path, contents),
            false => Draft::new(path, contents).map(|draft| drafts.push(draft)),
        };
        written.map_err(|error| cannot_write(path, error))?;
    }
    drafts.iter().try_for_each(|Draft { path, destination }| {
        fs::rename(path, destination).map_err(|error| cannot_write(destination, error))
    })
}
