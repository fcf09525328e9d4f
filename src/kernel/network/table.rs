//! Twiddles and weights in a backend's own form, in the order that the passes read them.

use core::ops::Range;

use super::plan::{MAX_LOG_TILE, Pass, Stage, passes, stages};
use super::port::{Group, Lines, Port};
use crate::Error;
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Factors, Form, Hints, LaneCells, Rows, Shape};
use crate::kernel::threads::share;
use crate::memory::prefetch;

/// The multiples of at most one twiddle in this many are kept.
const ENTRIES_PER_MULTIPLE: usize = 16;

/// But a table keeps those of a tile of one stage.
const MIN_MULTIPLES: usize = 32;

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
    /// Those of the first `multiples_len` twiddles, which every line of the narrowest pass uses.
    multiples: Buffer,
    multiples_len: usize,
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
        let multiples_len = match role {
            Role::Twiddles if shape.multiples > 0 => {
                (entries.rows / ENTRIES_PER_MULTIPLE).max(MIN_MULTIPLES).min(natural_len)
            }
            _ => 0,
        };
        let builder = Builder { arithmetic, entries, conversion };
        // SAFETY: the caller's contract, and each length is at most the one that it draws on.
        unsafe {
            let natural = builder.natural(natural_len)?;
            let multiples = builder.multiples(&natural, multiples_len)?;
            let section = |&pass: &Pass| Ok((pass.log_stride, builder.section(pass, role)?));
            let sections =
                plan[1..].iter().filter(wanted).map(section).collect::<Result<_, Error>>()?;
            Ok(Self { shape, natural, sections, multiples, multiples_len })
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
            multiples: self.multiples.at(0),
            multiples_len: if pass.log_stride == 0 { self.multiples_len } else { 0 },
        }
    }
}

/// One tile's part of a table.
#[derive(Clone, Copy)]
pub(super) struct TileFactors {
    pub factors: Factors,
    pub is_in_order_of_use: bool,
    pub multiples: *const u8,
    pub multiples_len: usize,
}

impl TileFactors {
    /// A group's twiddles: factor `d + j` is that of pair `j` among its rows `d` apart. They are
    /// multiples if the table has those.
    #[inline(always)]
    pub fn twiddles(&self, stage: Stage, phase: usize) -> Factors {
        if self.multiples_len >> stage.end() > 0 {
            let form = Form::SharedMultiples;
            Factors { form, base: self.multiples, first: phase, step: stage.phases() }
        } else if self.is_in_order_of_use {
            self.factors.skip(first_twiddle(stage, phase) - 1)
        } else {
            self.in_natural_order(stage, phase)
        }
    }

    /// Where these rows lie, if they follow each other.
    pub fn span(&self, rows: Range<usize>, row_bytes: usize) -> Option<Range<*const u8>> {
        let at = |row: usize| self.factors.base.wrapping_add(row * row_bytes);
        self.is_in_order_of_use.then(|| at(rows.start)..at(rows.end))
    }

    /// The factors of the group that begins at this row, as weights always lie.
    #[inline(always)]
    pub fn in_natural_order(&self, stage: Stage, first: usize) -> Factors {
        Factors { step: self.factors.step << stage.low, ..self.factors.skip(first) }
    }
}

/// Where a group's twiddles begin among a tile's, in order of use. It has one fewer than rows.
#[inline(always)]
fn first_twiddle(stage: Stage, phase: usize) -> usize {
    stage.phases() + phase * (stage.rows() - 1)
}

impl Builder<'_> {
    /// # Safety
    /// The rows must be loaded.
    unsafe fn convert(&self, rows: Rows, count: usize) {
        let (a, conversion) = (self.arithmetic, Factors::constant(self.conversion.at(0)));
        // SAFETY: the caller's contract.
        unsafe {
            a.mul(rows, &conversion, rows, count, &Hints::default());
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
            self.arithmetic.load(
                LaneCells { lanes: &lanes, offset: 0, step },
                table.rows(shape),
                count,
            );
            self.convert(table.rows(shape), count);
        }
        Ok(table)
    }

    /// # Safety
    /// `natural` must hold `len` entries.
    unsafe fn multiples(&self, natural: &Buffer, len: usize) -> Result<Buffer, Error> {
        let shape = self.arithmetic.shape();
        let count = len.div_ceil(shape.lanes);
        let table = Buffer::for_table(shape.offset(Form::Multiples, count))?;
        let factors = Factors { form: Form::Rows, base: natural.at(0), first: 0, step: 1 };
        // SAFETY: the factors are in `natural`, and the table has room.
        unsafe { self.arithmetic.fill_multiples(&factors, table.at(0), count) };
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
            groups.extend(firsts.map(|first| (Group::of(stages[0], first), first)));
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
                for (index, &(group, place)) in groups.iter().enumerate() {
                    let to = table.at(tile * tile_bytes + place * shape.packed_bytes);
                    // SAFETY: the lines are entries, and the scratch space has room.
                    unsafe { port.load(self.arithmetic, group, rows) };
                    if let Some(&(next, _)) = groups.get(index + 1) {
                        port.each_cache_line(next, |row, offset| {
                            row.iter()
                                .for_each(|address| prefetch(address.wrapping_offset(offset)));
                        });
                    }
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
