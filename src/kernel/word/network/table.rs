//! Twiddles and weights as words, in the order that the passes read them.

use super::plan::{Lines, passes};
use crate::Error;
use crate::field::Layout;
use crate::kernel::pass::{Pass, Role};
use crate::kernel::threads::tabulate;
use crate::kernel::word::arithmetic::WordArithmetic;
use crate::kernel::word::cells::Way;
use crate::kernel::word::tile::{Factors, Row};

/// A table of up to one tile's rows keeps its natural order, and so serves any plan. A larger one
/// has a section for each pass. There each `lanes` neighbouring phases have one tile of factors,
/// with one phase in each lane.
pub(in crate::kernel::word) struct Table {
    /// Each with its pass's `log_stride`.
    sections: Vec<(u32, Vec<Row>)>,
    lanes: usize,
}

impl Table {
    /// Multiplies each entry by `conversion`.
    ///
    /// # Safety
    /// `entries` must be one readable column of the engine's cells, a power of two long.
    pub unsafe fn new(
        arithmetic: &WordArithmetic,
        entries: &Layout,
        role: Role,
        conversion: &Row,
    ) -> Result<Self, Error> {
        let (log_n, lanes) = (entries.rows.ilog2(), arithmetic.tiles.lanes());
        let plan = passes(log_n, lanes, lanes);
        let read = if role == Role::Weights { &plan[plan.len() - 1..] } else { &plan };
        let section = |&pass: &Pass| {
            let words = |index: usize| {
                let first = match pass.log_stride {
                    0 => index * lanes,
                    _ => {
                        (index & (pass.rows() - 1)) * pass.stride()
                            + (index >> pass.log_rows) * lanes
                    }
                };
                let mut words = [Row::default()];
                // SAFETY: these are cells of `entries`.
                unsafe {
                    arithmetic.mover(Way::Load).run(
                        entries,
                        first,
                        lanes.min(entries.rows),
                        &mut words,
                    )
                };
                arithmetic.tiles.multiply(&mut words, Factors::constant(conversion));
                words[0]
            };
            Ok((pass.log_stride, tabulate(pass.span().div_ceil(lanes), 4, words)?))
        };
        Ok(Self { sections: read.iter().map(section).collect::<Result<_, Error>>()?, lanes })
    }

    pub(super) fn factors(&self, pass: Pass, lines: Lines) -> Factors<'_> {
        let (Lines { phase, per_lane, .. }, lanes) = (lines, self.lanes);
        match self.sections.iter().find(|section| section.0 == pass.log_stride && section.0 > 0) {
            Some((_, table_rows)) => {
                let table_rows = &table_rows[phase / lanes * pass.rows()..];
                Factors { rows: table_rows, first: phase % lanes, step: lanes, per_lane }
            }
            None => {
                Factors { rows: &self.sections[0].1, first: phase, step: pass.stride(), per_lane }
            }
        }
    }
}
