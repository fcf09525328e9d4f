//! Twiddles and weights as words, in the order that the passes read them.

use super::plan::{Group, Pass, passes};
use crate::Error;
use crate::field::Layout;
use crate::kernel::network::table::Role;
use crate::kernel::threads::tabulate;
use crate::kernel::word::WordEngine;
use crate::kernel::word::cells::Way;
use crate::kernel::word::tile::{Factors, Line};

/// A table that fits one tile keeps its natural order, and so serves any plan. A larger one has a
/// section for each pass, where the lines for one line's worth of phases follow each other.
pub(in crate::kernel::word) struct Table {
    /// Each with its pass's `log_stride`.
    sections: Vec<(u32, Vec<Line>)>,
    lanes: usize,
}

impl Table {
    /// Multiplies each entry by `conversion`.
    ///
    /// # Safety
    /// `entries` must be one readable column of the engine's cells, a power of two long.
    pub unsafe fn new(
        engine: &WordEngine,
        entries: &Layout,
        role: Role,
        conversion: &Line,
    ) -> Result<Self, Error> {
        let (log_n, lanes) = (entries.rows.ilog2(), engine.tiles.lanes());
        let plan = passes(log_n, lanes, lanes);
        let read = if role == Role::Weights { &plan[plan.len() - 1..] } else { &plan };
        let section = |&pass: &Pass| {
            let line = |index: usize| {
                let first = match pass.log_stride {
                    0 => index * lanes,
                    _ => {
                        (index & (pass.rows() - 1)) * pass.stride()
                            + (index >> pass.log_rows) * lanes
                    }
                };
                let mut line = [Line::default()];
                // SAFETY: these are cells of `entries`.
                unsafe {
                    engine.mover(Way::Load).run(entries, first, lanes.min(entries.rows), &mut line)
                };
                engine.tiles.multiply(&mut line, Factors::constant(conversion));
                line[0]
            };
            Ok((pass.log_stride, tabulate(pass.span().div_ceil(lanes), 4, line)?))
        };
        Ok(Self { sections: read.iter().map(section).collect::<Result<_, Error>>()?, lanes })
    }

    pub(super) fn factors(&self, pass: Pass, group: Group) -> Factors<'_> {
        let (Group { phase, per_lane, .. }, lanes) = (group, self.lanes);
        match self.sections.iter().find(|section| section.0 == pass.log_stride && section.0 > 0) {
            Some((_, lines)) => {
                let lines = &lines[phase / lanes * pass.rows()..];
                Factors { lines, first: phase % lanes, step: lanes, per_lane }
            }
            None => {
                Factors { lines: &self.sections[0].1, first: phase, step: pass.stride(), per_lane }
            }
        }
    }
}
