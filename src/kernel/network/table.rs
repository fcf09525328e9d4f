//! Twiddles and weights in a backend's own form, in the order that the passes read them.

use super::plan::{MAX_LOG_TILE, Pass, Stage, passes, stages};
use super::port::{Lines, Port};
use crate::Error;
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Factors, Form, LaneCells, MAX_LANES, Rows, Shape,
};
use crate::kernel::threads::share;

/// The multiples of at most one twiddle in this many are kept.
const ENTRIES_PER_MULTIPLE: usize = 16;

/// But a small table keeps those of a first stage of this many layers.
const LOG_SMALL_MULTIPLES: u32 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) enum Role {
    /// Entry `d + j` is the twiddle of pair `j` in the layer of distance `d`.
    Twiddles,
    /// Entry `i` multiplies row `i`. Only the widest pass reads them.
    Weights,
}

/// A table that fits one tile keeps its natural order, and so serves any plan. A larger one does so
/// for the narrowest pass. For each other pass it has a section, where a packed row has the factors of
/// neighbouring phases, and a tile's rows follow each other: weights in order, and twiddles stage by
/// stage and group by group.
pub(in crate::kernel) struct Table {
    shape: Shape,
    natural: Buffer,
    /// With their `log_stride`.
    sections: Vec<(u32, Buffer)>,
    /// Those of the narrowest pass's first stages, which all its lines use. They lie group by group.
    multiples: Buffer,
    /// The last of those stages.
    reach: Option<Stage>,
}

/// Some evenly spaced rows of a tile.
#[derive(Clone, Copy)]
struct Group {
    first: usize,
    log_step: u32,
    count: usize,
}

/// What all steps of building a table need.
struct Builder<'a> {
    arithmetic: &'a dyn Arithmetic,
    entries: &'a Layout,
    conversion: &'a Buffer,
}

impl Table {
    /// Multiplies each entry by the row in `conversion`.
    ///
    /// # Safety
    /// `entries` must be one readable column of the arithmetic's field type, evenly spaced and a
    /// power of two long. `conversion` must hold a canonical row.
    pub unsafe fn new(
        arithmetic: &dyn Arithmetic,
        entries: &Layout,
        role: Role,
        conversion: &Buffer,
    ) -> Result<Self, Error> {
        let (shape, log_n) = (arithmetic.shape(), entries.rows.ilog2());
        let plan = if log_n <= MAX_LOG_TILE { vec![Pass::whole(log_n)] } else { passes(log_n) };
        let wanted = |pass: &&Pass| role == Role::Twiddles || pass.span() == entries.rows;
        let natural_len = plan.first().filter(wanted).map_or(0, |pass| pass.rows());
        // The first stage of any plan has one group, whose twiddles are in natural order.
        let (mut stages, most) = match log_n {
            ..=MAX_LOG_TILE => {
                (vec![Stage { low: 0, layers: log_n.min(LOG_SMALL_MULTIPLES) }], natural_len)
            }
            _ => (stages(plan[0].log_rows, shape), entries.rows / ENTRIES_PER_MULTIPLE),
        };
        stages.retain(|stage| {
            role == Role::Twiddles && shape.multiples > 0 && most >> stage.end() > 0
        });
        let builder = Builder { arithmetic, entries, conversion };
        // SAFETY: the caller's contract, and each length is at most the one that it draws on.
        unsafe {
            let natural = builder.natural(natural_len)?;
            let multiples = builder.multiples(&stages)?;
            let section = |&pass: &Pass| Ok((pass.log_stride, builder.section(pass, role)?));
            let sections =
                plan[1..].iter().filter(wanted).map(section).collect::<Result<_, Error>>()?;
            Ok(Self { shape, natural, sections, multiples, reach: stages.last().copied() })
        }
    }

    /// The factors of the lines of this phase or, if `per_lane`, of one phase a lane from this one
    /// on, which is then a multiple of the lanes.
    pub(super) fn of_tile(&self, pass: Pass, phase: usize, per_lane: bool) -> TileFactors {
        let lanes = self.shape.lanes;
        let section = self.sections.iter().find(|section| section.0 == pass.log_stride);
        let (base, first, step) = match section {
            Some((_, rows)) => {
                let tile = phase >> lanes.ilog2() << pass.log_rows;
                (rows.at(tile * self.shape.packed_bytes), phase & (lanes - 1), lanes)
            }
            None => (self.natural.at(0), phase, pass.stride()),
        };
        let is_packed = section.is_some() && self.shape.packed_bytes < self.shape.row_bytes;
        let (whole, shared) =
            if is_packed { (Form::Packed, Form::SharedPacked) } else { (Form::Rows, Form::Shared) };
        let (form, shift) = if per_lane { (whole, lanes.ilog2()) } else { (shared, 0) };
        TileFactors {
            factors: Factors { form, base, first: first >> shift, step: step >> shift },
            is_in_order_of_use: section.is_some(),
            is_cold: false,
            multiples: self.multiples.at(0),
            reach: self.reach.filter(|_| pass.log_stride == 0),
        }
    }
}

/// One tile's part of a table.
#[derive(Clone, Copy)]
pub(super) struct TileFactors {
    pub factors: Factors,
    pub is_in_order_of_use: bool,
    /// Whether they are also read from memory, and so worth prefetching.
    pub is_cold: bool,
    pub multiples: *const u8,
    /// The last stage that has multiples there.
    pub reach: Option<Stage>,
}

impl TileFactors {
    /// A group's twiddles: factor `d + j` is that of pair `j` among its rows `d` apart. They are
    /// multiples if the table has those.
    #[inline(always)]
    pub fn twiddles(&self, stage: Stage, phase: usize) -> Factors {
        if self.reach.is_some_and(|last| stage.low <= last.low && stage.end() <= last.end()) {
            let form = Form::SharedMultiples;
            Factors { form, base: self.multiples, first: first_multiple(stage, phase), step: 1 }
        } else if self.is_in_order_of_use {
            self.factors.skip(first_twiddle(stage, phase) - 1)
        } else {
            self.in_natural_order(stage, phase)
        }
    }

    /// The factors of the group that begins at this row.
    #[inline(always)]
    fn in_natural_order(&self, stage: Stage, first: usize) -> Factors {
        Factors { step: self.factors.step << stage.low, ..self.factors.skip(first) }
    }
}

/// Where a group's twiddles begin among a tile's, in order of use. It has one fewer than rows.
#[inline(always)]
fn first_twiddle(stage: Stage, phase: usize) -> usize {
    stage.phases() + phase * (stage.rows() - 1)
}

/// Where a group's multiples begin. That is a multiple of its rows, so that offsets within it add up,
/// and a stage begins a row of lanes. The stages before it end below `2·phases`.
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
        let (a, conversion) = (self.arithmetic, Factors::constant(self.conversion.at(0)));
        // SAFETY: the caller's contract.
        unsafe {
            a.mul(rows, &conversion, rows, count);
            a.make_canonical(rows, count);
        }
    }

    /// # Safety
    /// As for [`Table::new`], and there must be `len` entries: none, or a power of two.
    unsafe fn natural(&self, len: usize) -> Result<Buffer, Error> {
        let shape = self.arithmetic.shape();
        let count = len.div_ceil(shape.lanes);
        let table = Buffer::for_table(count * shape.row_bytes)?;
        let lanes = core::array::from_fn(|lane| self.entries.cell(0, lane % self.entries.rows).0);
        let step = self.entries.cell(0, 0).1 * shape.lanes as isize;
        // SAFETY: the cells are entries, and the table has room.
        unsafe {
            self.arithmetic.load(LaneCells::new(&lanes, step), table.rows(shape), count);
            self.convert(table.rows(shape), count);
        }
        Ok(table)
    }

    /// # Safety
    /// As for [`Table::new`], and these must be the first stages of a tile within the entries.
    unsafe fn multiples(&self, stages: &[Stage]) -> Result<Buffer, Error> {
        let shape = self.arithmetic.shape();
        let end = stages.last().map_or(0, |&last| first_multiple(last, last.phases()));
        let table = Buffer::for_table(shape.offset(Form::Multiples, end.div_ceil(shape.lanes)))?;
        let scratch = Buffer::new(shape.row_bytes);
        for &stage in stages {
            for first in (0..1 << stage.end()).step_by(shape.lanes) {
                let lanes = core::array::from_fn(|lane| {
                    let place = (first + lane) & ((1 << stage.end()) - 1);
                    let (phase, index) = (place >> stage.layers, place & (stage.rows() - 1));
                    self.entries.cell(0, phase + (index << stage.low)).0
                });
                let to =
                    table.at(shape.offset(Form::SharedMultiples, first_multiple(stage, 0) + first));
                // SAFETY: the cells are entries, and the table has room.
                unsafe {
                    self.arithmetic.load(LaneCells::new(&lanes, 0), scratch.rows(shape), 1);
                    self.convert(scratch.rows(shape), 1);
                    self.arithmetic.fill_multiples(&Factors::constant(scratch.at(0)), to, 1);
                }
            }
        }
        Ok(table)
    }

    /// # Safety
    /// As for [`Table::new`], and the pass must be one of the entries' plan.
    unsafe fn section(&self, pass: Pass, role: Role) -> Result<Buffer, Error> {
        let shape = self.arithmetic.shape();
        let (tiles, tile_bytes) = (pass.stride() / shape.lanes, pass.rows() * shape.packed_bytes);
        let table = Buffer::for_table(tiles * tile_bytes)?;
        // Each group of a tile's rows, and its place in the section.
        let (mut groups, stages) = (Vec::new(), stages(pass.log_rows, shape));
        if role == Role::Weights {
            let firsts = (0..pass.rows()).step_by(stages[0].rows());
            groups.extend(
                firsts.map(|first| (Group { first, log_step: 0, count: stages[0].rows() }, first)),
            );
        } else {
            for stage in stages {
                groups.extend((0..stage.phases()).map(|phase| {
                    let (first, count) = (phase + stage.phases(), stage.rows() - 1);
                    (Group { first, log_step: stage.low, count }, first_twiddle(stage, phase))
                }));
            }
        }
        share(tiles, 2 * shape.lanes * pass.rows(), &|tiles| {
            let longest = groups.iter().map(|(group, _)| group.count).max().unwrap_or(0);
            let (mut port, scratch) = (Port::new(), Buffer::new(longest * shape.row_bytes));
            let rows = scratch.rows(shape);
            for tile in tiles {
                let starts = core::array::from_fn(|lane| (0, tile * shape.lanes + lane));
                port.locate(self.entries, &Lines { pass, lanes: shape.lanes, starts });
                for &(group, place) in &groups {
                    let to = table.at(tile * tile_bytes + place * shape.packed_bytes);
                    // SAFETY: the lines are evenly spaced entries, and the scratch space has room.
                    port.each_stretch(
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
        Ok(table)
    }
}
