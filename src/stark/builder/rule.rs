//! A named constraint, with the rows that it holds on.

use core::ops::Range;

use super::expression::Expr;
use super::offsets::{MAX_OFFSET, Offsets};
use crate::stark::statement::MAX_DEGREE;

/// A selector takes one degree.
pub(super) const MAX_RULE_DEGREE: usize = MAX_DEGREE - 1;

#[derive(Clone, Copy)]
pub(super) enum Rows {
    /// All of the usable ones.
    Every,
    /// Those from which these offsets stay within the usable ones.
    Within(Offsets),
    /// The first so many.
    First(usize),
    /// The last so many usable ones.
    Last(usize),
    One(usize),
    /// Those that `Within(own)` has and `Within(wider)` lacks, before the latter or after it.
    Before {
        own: Offsets,
        wider: Offsets,
    },
    After {
        own: Offsets,
        wider: Offsets,
    },
}

#[derive(Clone)]
pub(super) struct Rule {
    pub name: String,
    pub rows: Rows,
    pub zero: Expr,
}

/// The rows from which `offsets` stay within the usable rows, or why there are none.
pub(super) fn rows_within(offsets: Offsets, usable_rows: usize) -> Result<Range<usize>, String> {
    let ((before, after), rows) = (offsets.reach(), offsets.rows_within(usable_rows));
    if after > MAX_OFFSET {
        Err(format!("reads a cell more than {MAX_OFFSET} rows away; carry it in a column"))
    } else if rows.is_empty() {
        Err(format!("spans {} rows, but the AIR has {usable_rows}; use more", before + after + 1))
    } else {
        Ok(rows)
    }
}

impl Rule {
    /// The rows that it holds on, or why it cannot. It reads no row past the usable ones: those
    /// are the prover's to choose.
    pub fn region(&self, usable_rows: usize) -> Result<Range<usize>, String> {
        let (allowed, degree) =
            (rows_within(self.zero.offsets(), usable_rows)?, self.zero.degree());
        let region = match self.rows {
            Rows::Every => 0..usable_rows,
            Rows::Within(offsets) => rows_within(offsets, usable_rows)?,
            Rows::First(count) => 0..count,
            Rows::Last(count) => usable_rows.saturating_sub(count)..usable_rows,
            Rows::One(row) => row..row.saturating_add(1),
            Rows::Before { own, wider } => own.reach().0..wider.reach().0,
            Rows::After { own, wider } => {
                wider.rows_within(usable_rows).end..own.rows_within(usable_rows).end
            }
        };
        if degree > MAX_RULE_DEGREE {
            Err(format!("has degree {degree}; add columns to get down to {MAX_RULE_DEGREE}"))
        } else if allowed.start <= region.start && region.end <= allowed.end {
            Ok(region)
        } else if let Rows::Every = self.rows {
            Err("reads other rows, so it cannot hold on every one; use `between_rows`".into())
        } else {
            let (first, last) = (allowed.start, allowed.end - 1);
            Err(format!(
                "is on row {}, but its cells exist only from rows {first} to {last}",
                region.start
            ))
        }
    }
}
