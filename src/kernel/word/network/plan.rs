//! How a network is cut into passes, and a pass into tiles.

use crate::field::Layout;
use crate::kernel::pass::{Pass, fills_lanes};

/// A tile has at most `2^MAX_LOG_TILE` rows, which take 64 KB.
pub(super) const MAX_LOG_TILE: u32 = 10;

/// The passes, narrowest layers first. Every stride but the first is a multiple of `lanes`. Past
/// one tile they do not depend on `columns`, so tables can be laid out for them.
pub(super) fn passes(log_n: u32, columns: usize, lanes: usize) -> Vec<Pass> {
    let is_whole =
        log_n <= MAX_LOG_TILE && fills_lanes(columns, lanes) || log_n < lanes.ilog2() + 2;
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

/// Which lines share a tile, one a lane, and in what order the tiles come.
///
/// Lanes take what is contiguous in memory. In a row-major matrix that is columns, whose lines
/// share their twiddles. All other columns, and a few leftover ones, are *loose*. There the lanes
/// take successive lines of one column: neighbouring phases in a wide pass, and neighbouring blocks
/// in the narrowest.
pub(super) struct Tiling {
    pub pass: Pass,
    lanes: usize,
    is_row_major: bool,
    /// The lines that the pass cuts each column into.
    lines_per_column: usize,
    /// The columns before the loose ones.
    side_by_side: usize,
    loose: usize,
}

/// The lines of one tile.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub lanes: usize,
    /// The phase of the first lane's line.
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
    Successive {
        column: usize,
        line: usize,
    },
    /// The number of the first line among those of all loose columns, which are too short to fill
    /// the lanes alone.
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
        let lines_per_column = layout.rows >> pass.log_rows;
        Self { pass, lanes, is_row_major, lines_per_column, side_by_side: columns - loose, loose }
    }

    /// How many successive tiles share their rows of the matrix.
    pub fn tiles_per_row(&self) -> usize {
        if self.is_row_major && self.side_by_side == 0 { self.loose } else { self.width() }
    }

    fn width(&self) -> usize {
        self.side_by_side.div_ceil(self.lanes)
    }

    pub fn count(&self) -> usize {
        self.lines_per_column * self.width()
            + (self.lines_per_column * self.loose).div_ceil(self.lanes)
    }

    pub fn lines_of_tile(&self, index: usize) -> Lines {
        let (pass, lanes, width) = (self.pass, self.lanes, self.width());
        let Some(index) = index.checked_sub(self.lines_per_column * width) else {
            let (column, row) = (index % width * lanes, pass.first_row(index / width));
            let (lanes, phase) = (lanes.min(self.side_by_side - column), row % pass.stride());
            return Lines { lanes, phase, per_lane: false, first: Start::Columns { column, row } };
        };
        if pass.log_stride == 0 && self.lines_per_column < lanes {
            let first = index * lanes;
            let lanes = lanes.min(self.lines_per_column * self.loose - first);
            return Lines { lanes, phase: 0, per_lane: false, first: Start::Loose(first) };
        }
        let (column, run) = self.loose_place(index, self.lines_per_column / lanes);
        let (line, per_lane) = (run * lanes, pass.log_stride > 0);
        Lines {
            lanes,
            phase: line % pass.stride(),
            per_lane,
            first: Start::Successive { column, line },
        }
    }

    /// Each loose column has `places` items, a power of two. This gives the column of item `index`,
    /// and its place there, counting in the order of memory.
    #[inline(always)]
    fn loose_place(&self, index: usize, places: usize) -> (usize, usize) {
        if self.is_row_major && self.loose > 1 {
            (self.side_by_side + index % self.loose, index / self.loose)
        } else {
            (self.side_by_side + (index >> places.trailing_zeros()), index & (places - 1))
        }
    }

    /// The column and the first row of one lane's line.
    #[inline(always)]
    pub fn line_start(&self, lines: Lines, lane: usize) -> (usize, usize) {
        match lines.first {
            Start::Columns { column, row } => (column + lane, row),
            Start::Successive { column, line } => (column, self.pass.first_row(line + lane)),
            Start::Loose(first) => {
                let (column, line) = self.loose_place(first + lane, self.lines_per_column);
                (column, line << self.pass.log_rows)
            }
        }
    }
}
