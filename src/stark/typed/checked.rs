//! Constructors for winterfell's types that return an error where winterfell's own panic.
//!
//! Call them where an AIR is built, and keep their results in it.
//!
//! ```
//! use ecfft_lde::stark::checked;
//!
//! assert_eq!(checked::trace_info(2, 16)?.length(), 16);
//! let refusal = checked::trace_info(2, 11).unwrap_err();
//! assert!(refusal.to_string().ends_with("pad it to 16"));
//! # Ok::<(), ecfft_lde::stark::StarkError>(())
//! ```

use winter_prover::math::FieldElement;

use super::{Assertion, ColMatrix, TraceInfo};
use crate::stark::StarkError;
use crate::stark::error::require;

fn check_rows(rows: usize) -> Result<(), StarkError> {
    let least = TraceInfo::MIN_TRACE_LENGTH;
    require(rows >= least && rows.is_power_of_two(), || {
        let padded = (rows.max(least) as u128).next_power_of_two();
        format!("a trace of {rows} rows needs a power of two from {least} up; pad it to {padded}")
    })
}

fn check_stride(column: usize, first_row: usize, stride: usize) -> Result<(), StarkError> {
    require(stride >= 2 && stride.is_power_of_two() && first_row < stride, || {
        format!(
            "the assertion on column {column} has stride {stride}; use a power of two that is at least 2 and above its first row, {first_row}"
        )
    })
}

/// The shape of a trace with no auxiliary segment.
///
/// # Errors
/// Unless there are 1 to 255 columns, and the rows are a power of two from 8 up.
pub fn trace_info(width: usize, rows: usize) -> Result<TraceInfo, StarkError> {
    multi_segment_trace_info(width, 0, 0, rows, Vec::new())
}

/// The shape of a trace whose auxiliary segment is built from `random_elements` challenges. `meta`
/// is any bytes to bind into the proof.
///
/// # Errors
/// As for [`trace_info`], where the limit is on both widths together; or if there are more than 255
/// random elements or 65,535 bytes of `meta`, or random elements without auxiliary columns.
pub fn multi_segment_trace_info(
    main_width: usize,
    aux_width: usize,
    random_elements: usize,
    rows: usize,
    meta: Vec<u8>,
) -> Result<TraceInfo, StarkError> {
    check_rows(rows)?;
    require(main_width > 0, || "its main segment has no columns; give it at least one".into())?;
    let limits = [
        (main_width.saturating_add(aux_width), TraceInfo::MAX_TRACE_WIDTH, "columns"),
        (random_elements, TraceInfo::MAX_RAND_SEGMENT_ELEMENTS, "random elements"),
        (meta.len(), TraceInfo::MAX_META_LENGTH, "bytes of metadata"),
    ];
    for (count, most, what) in limits {
        require(count <= most, || format!("it has {count} {what}; use at most {most}"))?;
    }
    require(aux_width > 0 || random_elements == 0, || {
        "it has random elements but no auxiliary columns; declare both or neither".into()
    })?;
    Ok(TraceInfo::new_multi_segment(main_width, aux_width, random_elements, rows, meta))
}

/// The assertion that every row `first_row + stride·j` has `value`.
///
/// # Errors
/// Unless the stride is a power of two that is at least 2 and above the first row.
pub fn periodic_assertion<E: FieldElement>(
    column: usize,
    first_row: usize,
    stride: usize,
    value: E,
) -> Result<Assertion<E>, StarkError> {
    check_stride(column, first_row, stride)?;
    Ok(Assertion::periodic(column, first_row, stride, value))
}

/// The assertion that row `first_row + stride·j` has `values[j]`. With one value it is about the
/// first row alone.
///
/// # Errors
/// As for [`periodic_assertion`], or if the number of values is no power of two.
pub fn sequence_assertion<E: FieldElement>(
    column: usize,
    first_row: usize,
    stride: usize,
    values: Vec<E>,
) -> Result<Assertion<E>, StarkError> {
    check_stride(column, first_row, stride)?;
    require(values.len().is_power_of_two(), || {
        format!(
            "the assertion on column {column} has {} values; give one for every {stride} rows of the trace",
            values.len()
        )
    })?;
    Ok(Assertion::sequence(column, first_row, stride, values))
}

/// A segment of a trace, from its columns.
///
/// # Errors
/// If there are no columns, their lengths differ, or that length is no power of two from 8 up.
pub fn col_matrix<E: FieldElement>(columns: Vec<Vec<E>>) -> Result<ColMatrix<E>, StarkError> {
    require(!columns.is_empty(), || "its trace has no columns; give it at least one".into())?;
    let rows = columns[0].len();
    for (index, column) in columns.iter().enumerate() {
        require(column.len() == rows, || {
            format!(
                "column {index} of its trace has {} rows, but column 0 has {rows}; make them equal",
                column.len()
            )
        })?;
    }
    check_rows(rows)?;
    Ok(ColMatrix::new(columns))
}
