//! The butterfly network on one tile that fits in cache.
//!
//! The layer that pairs rows `d` apart takes twiddle `d + j` for the `j`-th pair of every block. A
//! tile runs stage by stage and group by group. The first stage loads each group as it comes to it,
//! and the last stores it, so memory for the next group is on its way during every layer.

use super::ahead::Ahead;
use super::plan::{Stage, stages};
use super::port::{Group, Port};
use super::schedule::{Layers, Schedule, forward_reductions, inverse_weight};
use super::table::TileFactors;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Butterflies, Direction, Factors, Form, Hints, Passage, Rows, Shape,
};
use crate::memory::CACHE_LINE;

/// Rows a large stride apart share a set of the first-level cache, which has about this many ways.
const LEAD_ROWS: usize = 8;

/// A matrix that a tile is loaded from or stored to, with the weights that apply on the way.
#[derive(Clone, Copy)]
pub(super) struct Transfer<'a> {
    pub port: &'a Port,
    pub weights: Option<TileFactors>,
}

#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Matrix(Transfer<'a>),
    /// What a run left in a tile, which may be this one, and the weight that it returned.
    Tile(&'a Buffer, u32),
}

/// One network on one tile. Weights are for an inverse one's input and a forward one's output.
pub(super) struct Run<'a> {
    pub direction: Direction,
    /// Without twiddles the tile is only loaded, scaled and stored.
    pub twiddles: Option<TileFactors>,
    pub input: Input<'a>,
    /// A canonical row that multiplies the coefficients.
    pub scale: Option<&'a Buffer>,
    pub output: Option<Transfer<'a>>,
    /// Whether the factors are read here for the first time, and so from memory.
    pub has_cold_tables: bool,
    /// Lines that will be needed after this run's layers, to ask for during them.
    pub upcoming: Option<&'a Port>,
    /// The next tile's input, whose first group is asked for at the end of this run.
    pub following: Option<(&'a Port, Direction)>,
}

/// The shape of a pass's tiles, and one thread's scratch space for them.
pub(super) struct Tiling<'a> {
    arithmetic: &'a dyn Arithmetic,
    shape: Shape,
    log_rows: u32,
    stages: Vec<Stage>,
    multiples: Buffer,
    /// For each stage and direction, the list that its groups last ran.
    schedules: Vec<[Schedule; 2]>,
    ahead: Ahead,
}

/// What a run does to each group of one stage, in this order.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    /// The stage's number.
    index: usize,
    input: Option<Input<'a>>,
    twiddles: Option<TileFactors>,
    /// Bit `i` is set if a forward run reduces before the stage's layer `i`.
    reductions: u32,
    /// Comes before a forward run's layers, and after an inverse one's.
    scale: Option<&'a Buffer>,
    output: Option<Transfer<'a>>,
}

impl<'a> Tiling<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, log_rows: u32) -> Self {
        let shape = arithmetic.shape();
        let stages = stages(log_rows, shape);
        let shared = stages.iter().filter(|stage| 1 << (log_rows - stage.end()) >= shape.min_uses);
        let twiddles = shared.map(|stage| stage.rows()).max().unwrap_or(0);
        let multiples = Buffer::new(twiddles * shape.multiples * shape.row_bytes);
        Self {
            arithmetic,
            shape,
            log_rows,
            schedules: stages.iter().map(|_| Default::default()).collect(),
            stages,
            multiples,
            ahead: Ahead::default(),
        }
    }

    pub fn new_tile(&self) -> Buffer {
        Buffer::new(self.offset(1 << self.log_rows))
    }

    /// Where a row lies in a tile. A cache line of padding for each stage keeps the rows of a group
    /// in different sets of the cache.
    #[inline(always)]
    fn offset(&self, row: usize) -> usize {
        let mut offset = row * self.shape.row_bytes;
        for stage in &self.stages[1..] {
            offset += (row >> stage.low) * CACHE_LINE;
        }
        offset
    }

    /// Returns the weight of the rows that it leaves in the tile.
    ///
    /// # Safety
    /// The tiles must be this tiling's, and the factors of its arithmetic and its rows. An input
    /// must be readable, and an output writable by this thread alone. If the two are matrices, they
    /// must have the same cells in the same rows, or none in common.
    pub unsafe fn run(&mut self, tile: &Buffer, run: &Run<'_>) -> u32 {
        let (headroom, is_forward) = (self.shape.headroom, run.direction == Direction::Forward);
        let count = if run.twiddles.is_some() { self.stages.len() } else { 1 };
        let (mut input, mut output) = (Some(run.input), run.output);
        let mut weight = match run.input {
            Input::Matrix(_) => 1,
            Input::Tile(_, weight) => weight,
        };
        let idle = Sweep {
            index: 0,
            input: None,
            twiddles: None,
            reductions: 0,
            scale: None,
            output: None,
        };
        let mut upcoming_row = 0;
        // The widest stage would visit a matrix's rows out of order. A sweep of its own keeps
        // the order, and spreads the wait for memory and tables over two sweeps.
        if !is_forward
            && count > 1
            && matches!(run.input, Input::Matrix(t) if t.port.is_visited_in_order())
        {
            // SAFETY: the caller's contract.
            unsafe {
                self.sweep(tile, run, &Sweep { input: input.take(), ..idle }, &mut upcoming_row)
            };
        }
        let late_output =
            output.take_if(|t| is_forward && count > 1 && t.port.is_visited_in_order());
        for step in 0..count {
            let index = if is_forward { step } else { count - 1 - step };
            let (stage, mut reductions) = (self.stages[index], 0);
            if is_forward && run.twiddles.is_some() {
                reductions =
                    forward_reductions(headroom, stage, self.log_rows - stage.low, &mut weight);
            }
            let sweep = Sweep {
                index,
                input: input.take(),
                twiddles: run.twiddles,
                reductions,
                scale: run.scale.filter(|_| index == 0),
                output: output.filter(|_| step + 1 == count),
            };
            // SAFETY: the caller's contract.
            unsafe { self.sweep(tile, run, &sweep, &mut upcoming_row) };
        }
        if late_output.is_some() {
            // SAFETY: the caller's contract.
            unsafe {
                self.sweep(tile, run, &Sweep { output: late_output, ..idle }, &mut upcoming_row)
            };
        }
        if !is_forward && run.twiddles.is_some() && run.scale.is_none() {
            weight = inverse_weight(headroom, self.log_rows);
        }
        weight
    }

    /// # Safety
    /// As for `run`, which has brought the tile this far.
    unsafe fn sweep(&mut self, tile: &Buffer, run: &Run, sweep: &Sweep, upcoming_row: &mut usize) {
        let (a, shape, stage) = (self.arithmetic, self.shape, self.stages[sweep.index]);
        let (count, blocks) = (stage.rows(), 1 << (self.log_rows - stage.end()));
        let row_step = self.offset(stage.phases());
        let source = match sweep.input {
            Some(Input::Matrix(transfer)) => Some(transfer),
            _ => None,
        };
        let weights = [source, sweep.output].map(|transfer| transfer?.weights);
        let layers = if sweep.twiddles.is_some() { stage.layers as usize } else { 0 };
        let products = count / 2 * layers + count * weights.iter().flatten().count();
        let [from, to] =
            [source, sweep.output].map(|t| Some(t?.port).filter(|port| port.is_prefetched()));
        // Weights alone are too little to spread a group's hints over, so each row asks for a later one.
        let is_streamed = layers == 0 && products > 0 && shape.lanes > 1;
        // With one lane, listing a row's hint would cost too much beside its arithmetic.
        let lead_rows = match shape.lanes {
            1 if stage.low == 0 => count,
            _ if is_streamed => LEAD_ROWS,
            _ => 0,
        };
        let lead =
            (lead_rows, if run.has_cold_tables { lead_rows * shape.packed_bytes } else { 0 });
        let [from, to] = [from, to].map(|port| port.filter(|_| lead_rows == 0));
        let upcoming = run
            .upcoming
            .filter(|port| port.is_prefetched() && products > 0 && port.has_adjoining_rows());
        let mut tables = [
            sweep
                .twiddles
                .and_then(|table| table.span(stage.phases()..1 << stage.end(), shape.packed_bytes)),
            weights[0]
                .or(weights[1])
                .and_then(|table| table.span(0..1 << self.log_rows, shape.packed_bytes)),
        ]
        .map(|span| span.filter(|_| run.has_cold_tables && !is_streamed));
        let table_bytes = count * shape.packed_bytes;
        // A phase's groups share their twiddles, but each has its own weights.
        let uses = if layers == 0 { 1 } else { blocks };
        let is_one_group = self.stages.len() == 1;
        for table in tables.iter_mut().flatten() {
            if is_one_group {
                // The tile before asked for this one's factors, and the next one's follow them.
                *table = table.end..table.end.wrapping_add(table_bytes);
            } else {
                self.ahead.add_bytes(table, table_bytes);
            }
        }
        // A lone group is stored to the very cells that it has just loaded.
        let to = to.filter(|&to| !from.is_some_and(|from| core::ptr::eq(from, to)));
        // The last layers also ask for the weights that come next: this tile's, or the next one's.
        let mut later_weights = match (run.direction, run.input, run.output) {
            _ if !run.has_cold_tables || layers == 0 || is_one_group => None,
            (Direction::Forward, _, Some(output)) if stage.end() == self.log_rows => {
                output.weights.map(|table| (table, 0))
            }
            (Direction::Inverse, Input::Matrix(input), _) if stage.low == 0 => {
                input.weights.map(|table| (table, 1))
            }
            _ => None,
        }
        .and_then(|(table, tile)| {
            table.span(tile << self.log_rows..(tile + 1) << self.log_rows, shape.packed_bytes)
        });
        for phase in 0..stage.phases() {
            let mut twiddles = sweep.twiddles.map(|twiddles| twiddles.twiddles(stage, phase));
            if let Some(factors) = &mut twiddles {
                if factors.form != Form::SharedMultiples
                    && shape.multiples > 0
                    && blocks >= shape.min_uses
                {
                    // SAFETY: `new` made room for the twiddles of every such stage.
                    unsafe {
                        a.fill_multiples(
                            &factors.skip(1),
                            self.multiples.at(shape.offset(Form::Multiples, 1)),
                            count - 1,
                        )
                    };
                    *factors = Factors {
                        form: Form::Multiples,
                        base: self.multiples.at(0),
                        first: 0,
                        step: 1,
                    };
                }
                if phase == 0 {
                    self.schedules[sweep.index][run.direction as usize].prepare(
                        &shape,
                        run.direction,
                        stage,
                        row_step,
                        factors,
                    );
                }
            }
            for block in 0..blocks {
                let group = Group::of(stage, phase + (block << stage.end()));
                let offset = self.offset(group.first);
                let rows = Rows { first: tile.at(offset), step: row_step };
                let next =
                    if block + 1 < blocks { group.first + (1 << stage.end()) } else { phase + 1 };
                let has_next = block + 1 < blocks || next < stage.phases();
                if let Some(port) = to {
                    if products > 0 {
                        self.ahead.add_rows(port, group);
                    } else if has_next {
                        self.ahead.add_rows(port, Group::of(stage, next));
                    }
                }
                if let Some(port) = from.filter(|_| has_next) {
                    self.ahead.add_rows(port, Group::of(stage, next));
                }
                for table in tables.iter_mut().flatten() {
                    self.ahead.add_bytes(table, table_bytes.div_ceil(uses));
                }
                if let Some(table) = &mut later_weights {
                    self.ahead.add_bytes(table, table_bytes);
                }
                if let Some(port) = upcoming {
                    let count = count
                        .div_ceil(self.stages.len())
                        .next_multiple_of(2)
                        .min((1 << self.log_rows) - *upcoming_row);
                    self.ahead.add_rows(port, Group { first: *upcoming_row, log_step: 0, count });
                    *upcoming_row += count;
                }
                if let Some((port, direction)) =
                    run.following.filter(|_| !has_next && sweep.output.is_some())
                {
                    let first = if direction == Direction::Forward || port.is_visited_in_order() {
                        0
                    } else {
                        self.stages.len() - 1
                    };
                    self.ahead.add_rows(port, Group::of(self.stages[first], 0));
                }
                let weights =
                    weights.map(|table| Some(table?.in_natural_order(stage, group.first)));
                let mut hints = self.ahead.hints(products);
                if products == 0 {
                    hints.issue_all();
                }
                // SAFETY: the rows are the group's, in the tile, and the factors are the group's.
                unsafe {
                    let scale = |wanted| {
                        if let Some(scale) = sweep.scale.filter(|_| run.direction == wanted) {
                            a.mul(
                                rows,
                                &Factors::constant(scale.at(0)),
                                rows,
                                count,
                                &Hints::default(),
                            );
                        }
                    };
                    match &sweep.input {
                        Some(Input::Matrix(Transfer { port, .. })) => {
                            let load = |passage: &Passage| a.load_weighted(passage);
                            port.each_passage(group, rows, weights[0], lead, &mut hints, load);
                        }
                        // Only a forward run starts from another tile, so the rows adjoin.
                        Some(Input::Tile(from, _)) if !core::ptr::eq(*from, tile) => {
                            rows.first.copy_from_nonoverlapping(from.at(offset), count * row_step);
                        }
                        _ => {}
                    }
                    scale(Direction::Forward);
                    if let Some(twiddles) = &twiddles {
                        let work = Butterflies {
                            direction: run.direction,
                            list: self.schedules[sweep.index][run.direction as usize].list(),
                            layer_len: count / 2,
                            distance: 0,
                            rows: rows.first,
                            form: twiddles.form,
                            factors: twiddles.address(&shape, 0),
                        };
                        let mut layers =
                            Layers { arithmetic: a, work, rows, stage, hints: &mut hints };
                        match run.direction {
                            Direction::Forward => layers.forward(shape.headroom, sweep.reductions),
                            Direction::Inverse => layers.inverse(shape.headroom, block | blocks),
                        }
                    }
                    scale(Direction::Inverse);
                    if let Some(Transfer { port, .. }) = sweep.output {
                        let store = |passage: &Passage| a.store_weighted(passage);
                        port.each_passage(group, rows, weights[1], lead, &mut hints, store);
                    }
                }
                self.ahead.clear();
            }
        }
    }
}

/// Runs both networks `rounds` times on one tile, with no matrix and with `value` for every row and
/// twiddle. As in a transform of two passes, half of the rounds find all their multiples in a table.
///
/// # Safety
/// `value` must hold a canonical row, with the same element in all lanes.
pub(in crate::kernel) unsafe fn spin(
    a: &dyn Arithmetic,
    log_rows: u32,
    value: &Buffer,
    rounds: usize,
) {
    let (mut tiling, shape, rows) = (Tiling::new(a, log_rows), a.shape(), 1usize << log_rows);
    let (tile, factors) = (tiling.new_tile(), Factors::constant(value.at(0)));
    let multiples = Buffer::new(shape.offset(Form::Multiples, rows.div_ceil(shape.lanes)));
    // SAFETY: the buffers have room, and every row and factor is written before it is read.
    unsafe {
        if shape.multiples > 0 {
            a.fill_multiples(&factors, multiples.at(0), rows.div_ceil(shape.lanes));
        }
        for row in 0..rows {
            tile.at(tiling.offset(row)).copy_from_nonoverlapping(value.at(0), shape.row_bytes);
        }
        for round in 0..rounds {
            let multiples_len = if shape.multiples > 0 && round < rounds / 2 { rows } else { 0 };
            let twiddles = Some(TileFactors {
                factors,
                is_in_order_of_use: false,
                multiples: multiples.at(0),
                multiples_len,
            });
            // A round's rows have more terms than this says, which only spoils the result.
            let mut weight = 1;
            for direction in [Direction::Inverse, Direction::Forward] {
                let input = Input::Tile(&tile, weight);
                let run = Run {
                    direction,
                    twiddles,
                    input,
                    scale: None,
                    output: None,
                    has_cold_tables: false,
                    upcoming: None,
                    following: None,
                };
                weight = tiling.run(&tile, &run);
            }
        }
    }
}
