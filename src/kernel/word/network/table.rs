//! Twiddles and weights as words, in the order that the passes read them.

use super::plan::{Lines, passes};
use crate::Error;
use crate::field::Layout;
use crate::kernel::arithmetic::Buffer;
use crate::kernel::pass::{Pass, Role};
use crate::kernel::threads::share;
use crate::kernel::word::arithmetic::WordArithmetic;
use crate::kernel::word::cells::Way;
use crate::kernel::word::tile::{Factors, Row};

/// A table of up to one tile's rows keeps its natural order, and so serves any plan. A larger one
/// has a section for each pass. There each `lanes` neighbouring phases have one tile of factors,
/// with one phase in each lane.
pub(in crate::kernel::word) struct Table {
    sections: Vec<Section>,
    lanes: usize,
}

struct Section {
    pass: Pass,
    rows: Buffer,
}

impl Section {
    /// Writes the tiles from `first_phase` on. `entries` lists their phases' entries row by row.
    ///
    /// # Safety
    /// `entries` must be a readable column of the engine's cells, with `width` of them for each row
    /// of the pass. Those phases must be the section's, whole lanes of them unless the pass is the
    /// narrowest, and no other thread may access them.
    unsafe fn write(
        &self,
        arithmetic: &WordArithmetic,
        entries: &Layout,
        [first_phase, width]: [usize; 2],
        conversion: Option<&Row>,
    ) {
        let (pass, lanes) = (self.pass, arithmetic.tiles.lanes());
        share((width * pass.rows()).div_ceil(lanes), 4, &|indices| {
            for index in indices {
                let first = match pass.log_stride {
                    0 => index * lanes,
                    _ => (index & (pass.rows() - 1)) * width + (index >> pass.log_rows) * lanes,
                };
                let (mut words, count) = ([Row::default()], lanes.min(entries.rows));
                // SAFETY: these are cells of `entries`.
                unsafe { arithmetic.mover(Way::Load).run(entries, first, count, &mut words) };
                if let Some(conversion) = conversion {
                    arithmetic.tiles.multiply(&mut words, Factors::constant(conversion));
                }
                let place = first_phase / lanes * pass.rows() + index;
                // SAFETY: the row is in the section, and this job's alone.
                unsafe { self.rows.at(0).cast::<Row>().add(place).write(words[0]) };
            }
        });
    }

    fn rows(&self, lanes: usize) -> &[Row] {
        let len = self.pass.span().div_ceil(lanes);
        // SAFETY: a table is read only after all its rows are written, and never written again.
        unsafe { core::slice::from_raw_parts(self.rows.at(0).cast(), len) }
    }
}

impl Table {
    /// Multiplies each entry by `conversion`, if there is one.
    ///
    /// # Safety
    /// `entries` must be one readable column of the engine's cells, as long as `Engine::table` says.
    pub unsafe fn new(
        arithmetic: &WordArithmetic,
        entries: &Layout,
        log_n: u32,
        role: Role,
        conversion: Option<&Row>,
    ) -> Result<Self, Error> {
        let lanes = arithmetic.tiles.lanes();
        let plan = passes(log_n, lanes, lanes);
        let read = if role == Role::Weights { &plan[plan.len() - 1..] } else { &plan };
        let section = |&pass: &Pass| {
            let rows = Buffer::for_table(pass.span().div_ceil(lanes) * size_of::<Row>())?;
            let section = Section { pass, rows };
            if pass.span() <= entries.rows {
                // SAFETY: the caller's contract, and these are all of the pass's phases.
                unsafe { section.write(arithmetic, entries, [0, pass.stride()], conversion) };
            }
            Ok(section)
        };
        Ok(Self { sections: read.iter().map(section).collect::<Result<_, Error>>()?, lanes })
    }

    pub fn widest_pass(log_n: u32, lanes: usize) -> Pass {
        passes(log_n, lanes, lanes).pop().expect("there is a pass")
    }

    /// # Safety
    /// As for `Engine::write_block`.
    pub unsafe fn write_block(
        &self,
        arithmetic: &WordArithmetic,
        first_phase: usize,
        block: &Layout,
    ) {
        let section = &self.sections[self.sections.len() - 1];
        let width = block.rows >> section.pass.log_rows;
        // SAFETY: the caller's contract.
        unsafe { section.write(arithmetic, block, [first_phase, width], None) }
    }

    pub(super) fn factors(&self, pass: Pass, lines: Lines) -> Factors<'_> {
        let (Lines { phase, per_lane, .. }, lanes) = (lines, self.lanes);
        let is_own = |section: &&Section| section.pass.log_stride == pass.log_stride;
        match self.sections.iter().find(is_own).filter(|_| pass.log_stride > 0) {
            Some(section) => {
                let rows = &section.rows(lanes)[phase / lanes * pass.rows()..];
                Factors { rows, first: phase % lanes, step: lanes, per_lane }
            }
            None => {
                let rows = self.sections[0].rows(lanes);
                Factors { rows, first: phase, step: pass.stride(), per_lane }
            }
        }
    }
}
