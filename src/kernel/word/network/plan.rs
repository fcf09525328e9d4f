//! How a network is cut into passes, and a pass into tiles.

use crate::field::Layout;

/// A tile has at most `2^MAX_LOG_TILE` rows, which take 64 KB.
pub(super) const MAX_LOG_TILE: u32 = 10;

/// The layers that pair rows `2^log_stride` to `2^(log_stride + log_rows − 1)` apart.
///
/// They split each column into independent *chains* of `2^log_rows` rows, `2^log_stride` apart.
/// Those with the same *phase*, their first row modulo the stride, have the same twiddles.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub log_stride: u32,
    pub log_rows: u32,
}

impl Pass {
    pub fn stride(self) -> usize {
        1 << self.log_stride
    }

    pub fn rows(self) -> usize {
        1 << self.log_rows
    }

    pub fn span(self) -> usize {
        self.stride() << self.log_rows
    }

    /// The first row of a column's chain number `index`.
    fn first_row(self, index: usize) -> usize {
        (index >> self.log_stride) * self.span() + (index & (self.stride() - 1))
    }
}

/// The passes, narrowest layers first. Every stride but the first is a multiple of `lanes`. Past
/// one tile they do not depend on `columns`, so tables can be laid out for them.
pub(super) fn passes(log_n: u32, columns: usize, lanes: usize) -> Vec<Pass> {
    let fills_lanes = columns.is_multiple_of(lanes) || columns >= 4 * lanes;
    let is_whole = log_n <= MAX_LOG_TILE && fills_lanes || log_n < lanes.ilog2() + 2;
    let count = if is_whole { 1 } else { log_n.div_ceil(MAX_LOG_TILE).max(2) };
    let mut log_stride = 0;
    let pass = |left| {
        let least = if log_stride == 0 && left > 1 { lanes.ilog2() } else { 0 };
        let pass = Pass { log_stride, log_rows: (log_n - log_stride).div_ceil(left).max(least) };
        log_stride += pass.log_rows;
        pass
    };
    (1..=count).rev().map(pass).collect()
}

/// Whether lanes that take neighbouring columns of this layout are at least half used.
pub(super) fn has_wide_rows(layout: &Layout, lanes: usize) -> bool {
    layout.is_row_major() && 2 * layout.columns >= lanes
}

/// Which chains share a tile, one a lane, and in what order the tiles come.
///
/// Lanes take what is adjacent in memory. In a row-major matrix that is columns, which share their
/// twiddles. Any other columns are *loose*: there the lanes of a wide pass take neighbouring phases,
/// and those of the narrow pass, where all have phase 0, take any chains.
pub(super) struct Tiling {
    pub pass: Pass,
    lanes: usize,
    is_row_major: bool,
    /// Chains in a column.
    chains: usize,
    /// The columns before the loose ones.
    side_by_side: usize,
    loose: usize,
}

/// The chains of one tile.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub lanes: usize,
    /// The first lane's.
    pub phase: usize,
    /// Whether the lanes have successive phases, and not the same one.
    pub per_lane: bool,
    first: Start,
}

#[derive(Clone, Copy)]
enum Start {
    Columns {
        column: usize,
        row: usize,
    },
    Chains {
        column: usize,
        chain: usize,
    },
    /// For columns too short to fill the lanes.
    Loose(usize),
}

impl Tiling {
    pub fn new(pass: Pass, layout: &Layout, lanes: usize) -> Self {
        let (columns, is_row_major) = (layout.columns, layout.is_row_major());
        let loose = match columns % lanes {
            _ if !is_row_major => columns,
            rest if 2 * rest < lanes => rest,
            _ => 0,
        };
        let chains = layout.rows >> pass.log_rows;
        Self { pass, lanes, is_row_major, chains, side_by_side: columns - loose, loose }
    }

    /// How many successive tiles share their rows of the matrix.
    pub fn abreast(&self) -> usize {
        if self.is_row_major && self.side_by_side == 0 { self.loose } else { self.width() }
    }

    fn width(&self) -> usize {
        self.side_by_side.div_ceil(self.lanes)
    }

    pub fn count(&self) -> usize {
        self.chains * self.width() + (self.chains * self.loose).div_ceil(self.lanes)
    }

    pub fn group(&self, index: usize) -> Group {
        let (pass, lanes, width) = (self.pass, self.lanes, self.width());
        let Some(index) = index.checked_sub(self.chains * width) else {
            let (column, row) = (index % width * lanes, pass.first_row(index / width));
            let (lanes, phase) = (lanes.min(self.side_by_side - column), row % pass.stride());
            return Group { lanes, phase, per_lane: false, first: Start::Columns { column, row } };
        };
        if pass.log_stride == 0 && self.chains < lanes {
            let first = index * lanes;
            let lanes = lanes.min(self.chains * self.loose - first);
            return Group { lanes, phase: 0, per_lane: false, first: Start::Loose(first) };
        }
        let (column, run) = self.loose_place(index, self.chains / lanes);
        let (chain, per_lane) = (run * lanes, pass.log_stride > 0);
        Group {
            lanes,
            phase: chain % pass.stride(),
            per_lane,
            first: Start::Chains { column, chain },
        }
    }

    /// Counts the places in the loose columns, each with a power of two of them, in memory's order.
    #[inline(always)]
    fn loose_place(&self, index: usize, places: usize) -> (usize, usize) {
        if self.is_row_major && self.loose > 1 {
            (self.side_by_side + index % self.loose, index / self.loose)
        } else {
            (self.side_by_side + (index >> places.trailing_zeros()), index & (places - 1))
        }
    }

    /// The column and the first row of one lane's chain.
    #[inline(always)]
    pub fn chain(&self, group: Group, lane: usize) -> (usize, usize) {
        match group.first {
            Start::Columns { column, row } => (column + lane, row),
            Start::Chains { column, chain } => (column, self.pass.first_row(chain + lane)),
            Start::Loose(first) => {
                let (column, chain) = self.loose_place(first + lane, self.chains);
                (column, chain << self.pass.log_rows)
            }
        }
    }
}
