//! The checks of shapes and sizes that every entry point shares.

use super::Error;

pub(crate) fn check_length(expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::LengthMismatch { expected, actual }) }
}

pub(crate) fn check_width(expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::WidthMismatch { expected, actual }) }
}

pub(crate) fn check_index(index: usize, len: usize) -> Result<(), Error> {
    if index < len { Ok(()) } else { Err(Error::OutOfRange { index, len }) }
}

/// Checks that every column has the length `expected`.
pub(crate) fn check_columns(
    expected: usize,
    lengths: impl IntoIterator<Item = usize>,
) -> Result<(), Error> {
    let mut lengths = lengths.into_iter().enumerate();
    let Some((_, first)) = lengths.next() else { return Ok(()) };
    match lengths.find(|&(_, actual)| actual != first) {
        Some((column, actual)) => Err(Error::RaggedColumns { column, expected: first, actual }),
        None => check_length(expected, first),
    }
}

/// Checks a domain's size against a limit, and against `usize`.
pub(crate) fn check_log_size(log_size: u32, max_log_size: u32) -> Result<(), Error> {
    let max_log_size = max_log_size.min(usize::BITS - 1);
    if log_size > max_log_size {
        Err(Error::DomainTooLarge { log_size, max_log_size })
    } else {
        Ok(())
    }
}
