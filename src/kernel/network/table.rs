//! Twiddles and weights in a backend's own form, in the order that the passes read them.

use super::cells::{Lines, TileCells};
use super::plan::{MAX_LOG_TILE, Stage, passes, stages};
use crate::Error;
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Factors, Form, LaneCells, MAX_LANES, Rows, Spec,
};
use crate::kernel::pass::{Pass, Role};
use crate::kernel::threads::share;

/// Multiples take several times a twiddle's room, so a table keeps them for at most one twiddle in
/// this many.
const ENTRIES_PER_MULTIPLE: usize = 16;

/// A table of one tile keeps multiples for a first stage of up to this many layers.
const LOG_SMALL_MULTIPLES: u32 = 5;

/// The twiddles or the weights of one network.
///
/// A table of up to one tile's rows keeps its entries in natural order, and so serves any plan. A
/// larger one is made for the plan of [`passes`]:
///
/// - The narrowest pass's twiddles stay in natural order.
/// - Each other pass has a *section*, which it reads straight through. For each `lanes`
///   neighbouring phases there is one tile of packed rows, with one phase in each lane. Within that
///   tile, weights are in the order of the rows, and twiddles come stage by stage and group by
///   group.
///
/// Weights are kept only for the widest pass.
pub(in crate::kernel) struct Table {
    spec: Spec,
    natural: Buffer,
    sections: Vec<(Pass, Buffer)>,
    /// The multiples of the twiddles of the narrowest pass's first stages, group by group. Every
    /// line uses these, so they are computed once.
    multiples: Buffer,
    /// The last stage that `multiples` covers.
    last_with_multiples: Option<Stage>,
}

/// Some evenly spaced rows of a tile.
#[derive(Clone, Copy)]
struct SpacedRows {
    first: usize,
    log_step: u32,
    count: usize,
}

/// What all steps of building a table need.
struct Builder<'a> {
    arithmetic: &'a dyn Arithmetic,
    entries: &'a Layout,
    conversion: Option<&'a Buffer>,
}

impl Table {
    /// Multiplies each entry by the row in `conversion`, if there is one, to cancel the backend's drift.
    ///
    /// # Safety
    /// `entries` must be one readable column of the arithmetic's field type, evenly spaced and as
    /// long as `Engine::table` says. `conversion` must hold a canonical row.
    pub unsafe fn new(
        arithmetic: &dyn Arithmetic,
        entries: &Layout,
        log_n: u32,
        role: Role,
        conversion: Option<&Buffer>,
    ) -> Result<Self, Error> {
        let (spec, plan, size) = (arithmetic.spec(), plan_of_table(log_n), 1 << log_n);
        let wanted = |pass: &&Pass| role == Role::Twiddles || pass.span() == size;
        let natural_len = plan.first().filter(wanted).map_or(0, |pass| pass.rows());
        // The stages whose multiples are kept, and how many twiddles those may be. A small table
        // does not know its plan. But any first stage has one phase, whose twiddles are the first
        // entries in natural order.
        let (mut stages, most) = match log_n {
            ..=MAX_LOG_TILE => {
                (vec![Stage { low: 0, layers: log_n.min(LOG_SMALL_MULTIPLES) }], natural_len)
            }
            _ => (stages(plan[0].log_rows, spec), size / ENTRIES_PER_MULTIPLE),
        };
        stages.retain(|stage| {
            role == Role::Twiddles && spec.multiples > 0 && most >> stage.end() > 0
        });
        let builder = Builder { arithmetic, entries, conversion };
        // SAFETY: the caller's contract, and each length is at most the one that it draws on.
        unsafe {
            let natural = builder.natural(natural_len)?;
            let multiples = builder.multiples(&stages)?;
            let section = |&pass: &Pass| {
                let section = Buffer::for_table(pass.span() / spec.lanes * spec.packed_bytes)?;
                if pass.span() <= entries.rows {
                    builder.write_tiles(pass, role, &section, 0);
                }
                Ok((pass, section))
            };
            let sections =
                plan[1..].iter().filter(wanted).map(section).collect::<Result<_, Error>>()?;
            Ok(Self {
                spec,
                natural,
                sections,
                multiples,
                last_with_multiples: stages.last().copied(),
            })
        }
    }

    pub fn widest_pass(log_n: u32) -> Pass {
        plan_of_table(log_n).pop().expect("there is a pass")
    }

    /// # Safety
    /// As for `Engine::write_block`.
    pub unsafe fn write_block(
        &self,
        arithmetic: &dyn Arithmetic,
        role: Role,
        first_phase: usize,
        block: &Layout,
    ) {
        let (pass, section) = &self.sections[self.sections.len() - 1];
        // The block is laid out as a whole table would be for a pass with fewer phases.
        let pass = Pass { log_stride: block.rows.ilog2() - pass.log_rows, ..*pass };
        let builder = Builder { arithmetic, entries: block, conversion: None };
        // SAFETY: the caller's contract.
        unsafe { builder.write_tiles(pass, role, section, first_phase / self.spec.lanes) }
    }

    /// The factors for one tile of a pass. All its lines have this phase or, if `per_lane`, lane
    /// `l` has `phase + l`, and `phase` is a multiple of the lanes.
    pub(super) fn of_tile(&self, pass: Pass, phase: usize, per_lane: bool) -> TileFactors {
        let lanes = self.spec.lanes;
        let section = self.sections.iter().find(|section| section.0.log_stride == pass.log_stride);
        let (base, first, step) = match section {
            Some((_, rows)) => {
                let first_row = phase >> lanes.ilog2() << pass.log_rows;
                (rows.at(first_row * self.spec.packed_bytes), phase & (lanes - 1), lanes)
            }
            None => (self.natural.at(0), phase, pass.stride()),
        };
        let is_packed = section.is_some() && self.spec.packed_bytes < self.spec.row_bytes;
        let (whole, shared) =
            if is_packed { (Form::Packed, Form::SharedPacked) } else { (Form::Rows, Form::Shared) };
        let (form, shift) = if per_lane { (whole, lanes.ilog2()) } else { (shared, 0) };
        TileFactors {
            factors: Factors { form, base, first: first >> shift, step: step >> shift },
            is_in_order_of_use: section.is_some(),
            is_cold: false,
            multiples: self.multiples.at(0),
            last_with_multiples: self.last_with_multiples.filter(|_| pass.log_stride == 0),
        }
    }
}

fn plan_of_table(log_n: u32) -> Vec<Pass> {
    if log_n <= MAX_LOG_TILE { vec![Pass::narrowest(log_n)] } else { passes(log_n) }
}

/// One tile's part of a table.
#[derive(Clone, Copy)]
pub(super) struct TileFactors {
    pub factors: Factors,
    /// Whether the factors are from a section. If not, they are in natural order.
    pub is_in_order_of_use: bool,
    /// Whether they are from a section and probably not in cache, and so worth prefetching.
    pub is_cold: bool,
    pub multiples: *const u8,
    /// The last stage that `multiples` covers, if this pass may use them.
    pub last_with_multiples: Option<Stage>,
}

impl TileFactors {
    /// A group's twiddles: factor `d + j` is that of pair `j` among its rows `d` apart. They are
    /// multiples if the table has those.
    #[inline(always)]
    pub fn twiddles(&self, stage: Stage, phase: usize) -> Factors {
        if self
            .last_with_multiples
            .is_some_and(|last| stage.low <= last.low && stage.end() <= last.end())
        {
            let form = Form::SharedMultiples;
            Factors { form, base: self.multiples, first: first_multiple(stage, phase), step: 1 }
        } else if self.is_in_order_of_use {
            self.factors.skip(first_twiddle(stage, phase) - 1)
        } else {
            self.in_natural_order(stage, phase)
        }
    }

    /// The twiddles of the groups of phase `first`: entry `first + i·2^low` of the tile is the
    /// group's `i`.
    #[inline(always)]
    fn in_natural_order(&self, stage: Stage, first: usize) -> Factors {
        Factors { step: self.factors.step << stage.low, ..self.factors.skip(first) }
    }
}

/// Where the twiddles of a phase's groups begin, in a tile of a section. Place 0 is unused, the
/// earlier stages take the next `phases − 1`, and each phase has `rows − 1` twiddles.
#[inline(always)]
fn first_twiddle(stage: Stage, phase: usize) -> usize {
    stage.phases() + phase * (stage.rows() - 1)
}

/// Where the multiples of a phase's groups begin. The earlier stages end before `2·phases`. A stage
/// starts at a whole row of lanes, and each phase at a multiple of `rows`, as `Schedule::prepare`
/// requires.
#[inline(always)]
fn first_multiple(stage: Stage, phase: usize) -> usize {
    let start =
        if stage.low == 0 { 0 } else { (2 * stage.phases()).max(stage.rows()).max(MAX_LANES) };
    start + phase * stage.rows()
}

impl Builder<'_> {
    /// # Safety
    /// The rows must be loaded.
    unsafe fn convert(&self, rows: Rows, count: usize) {
        let Some(conversion) = self.conversion else { return };
        let (a, conversion) = (self.arithmetic, Factors::constant(conversion.at(0)));
        // SAFETY: the caller's contract.
        unsafe {
            a.mul(rows, &conversion, rows, count);
            a.make_canonical(rows, count);
        }
    }

    /// # Safety
    /// As for [`Table::new`], and there must be `len` entries: none, or a power of two.
    unsafe fn natural(&self, len: usize) -> Result<Buffer, Error> {
        let spec = self.arithmetic.spec();
        let count = len.div_ceil(spec.lanes);
        let table = Buffer::for_table(count * spec.row_bytes)?;
        let lanes = core::array::from_fn(|lane| self.entries.cell(0, lane % self.entries.rows).0);
        let step = self.entries.cell(0, 0).1 * spec.lanes as isize;
        // SAFETY: the cells are entries, and the table has room.
        unsafe {
            self.arithmetic.load(LaneCells::new(&lanes, step), table.rows(spec), count);
            self.convert(table.rows(spec), count);
        }
        Ok(table)
    }

    /// # Safety
    /// As for [`Table::new`], and these must be the first stages of a tile within the entries.
    unsafe fn multiples(&self, stages: &[Stage]) -> Result<Buffer, Error> {
        let spec = self.arithmetic.spec();
        let end = stages.last().map_or(0, |&last| first_multiple(last, last.phases()));
        let table = Buffer::for_table(spec.offset(Form::Multiples, end.div_ceil(spec.lanes)))?;
        let scratch = Buffer::new(spec.row_bytes);
        for &stage in stages {
            for first in (0..1 << stage.end()).step_by(spec.lanes) {
                let lanes = core::array::from_fn(|lane| {
                    let place = (first + lane) & ((1 << stage.end()) - 1);
                    let (phase, index) = (place >> stage.layers, place & (stage.rows() - 1));
                    self.entries.cell(0, phase + (index << stage.low)).0
                });
                let to =
                    table.at(spec.offset(Form::SharedMultiples, first_multiple(stage, 0) + first));
                // SAFETY: the cells are entries, and the table has room.
                unsafe {
                    self.arithmetic.load(LaneCells::new(&lanes, 0), scratch.rows(spec), 1);
                    self.convert(scratch.rows(spec), 1);
                    self.arithmetic.fill_multiples(&Factors::constant(scratch.at(0)), to, 1);
                }
            }
        }
        Ok(table)
    }

    /// Writes a tile for each `lanes` phases of the pass, from the section's `first_tile` on.
    ///
    /// # Safety
    /// As for [`Table::new`], and the entries must span the pass. The section must have those tiles,
    /// and no other thread may access them.
    unsafe fn write_tiles(&self, pass: Pass, role: Role, section: &Buffer, first_tile: usize) {
        let spec = self.arithmetic.spec();
        let (tiles, tile_bytes) = (pass.stride() / spec.lanes, pass.rows() * spec.packed_bytes);
        // Each run of a tile's entries that is stored together, and its place in the section's
        // tile.
        let (mut groups, stages) = (Vec::new(), stages(pass.log_rows, spec));
        if role == Role::Weights {
            let firsts = (0..pass.rows()).step_by(stages[0].rows());
            groups.extend(
                firsts.map(|first| {
                    (SpacedRows { first, log_step: 0, count: stages[0].rows() }, first)
                }),
            );
        } else {
            for stage in stages {
                groups.extend((0..stage.phases()).map(|phase| {
                    let (first, count) = (phase + stage.phases(), stage.rows() - 1);
                    (SpacedRows { first, log_step: stage.low, count }, first_twiddle(stage, phase))
                }));
            }
        }
        share(tiles, 2 * spec.lanes * pass.rows(), &|tiles| {
            let longest = groups.iter().map(|(group, _)| group.count).max().unwrap_or(0);
            let (mut tile_cells, scratch) =
                (TileCells::new(), Buffer::new(longest * spec.row_bytes));
            let rows = scratch.rows(spec);
            for tile in tiles {
                let starts = core::array::from_fn(|lane| (0, tile * spec.lanes + lane));
                tile_cells.locate(self.entries, &Lines { pass, lanes: spec.lanes, starts });
                for &(group, place) in &groups {
                    let to =
                        section.at((first_tile + tile) * tile_bytes + place * spec.packed_bytes);
                    // SAFETY: the lines are evenly spaced entries, and the scratch space has room.
                    tile_cells.each_stretch(
                        group.first,
                        group.log_step,
                        group.count,
                        |cells, at, len| unsafe { self.arithmetic.load(cells, rows.skip(at), len) },
                    );

                    // SAFETY: the rows were just loaded, and the place is this group's alone.
                    unsafe {
                        self.convert(rows, group.count);
                        self.arithmetic.pack(rows, to, group.count);
                    }
                }
            }
        });
    }
}
