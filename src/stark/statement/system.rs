//! An AIR as data. Both ways of writing one come down to this.

use core::ops::Range;
use std::sync::Arc;

use super::graph::{Graph, Input, Operand};
use crate::commit::Digest;
use crate::field::{Column, Scalar};

/// A polynomial that is 0 on each row of a region.
#[derive(Clone, Copy)]
pub(crate) struct Constraint {
    pub node: usize,
    pub region: usize,
}

/// The columns that are read at one offset other than 0, in increasing order.
pub(crate) struct Shift {
    pub offset: isize,
    pub columns: Vec<usize>,
}

/// The columns are numbered through three segments: fixed, main and auxiliary.
///
/// A *frame* is all that the constraints read for one row, in this order:
///
/// ```text
/// every column at offset 0 | each shift's columns | periodic columns | perhaps a selector a region
/// ```
pub(crate) struct System {
    /// The power of two at which rows wrap round.
    pub height: usize,
    /// The rows that the statement is about, which are the first ones.
    pub usable_rows: usize,
    pub fixed_width: usize,
    /// The commitment to the fixed columns, if there are any.
    pub fixed_root: Option<Digest>,
    pub main_width: usize,
    pub aux_width: usize,
    /// How many challenges the auxiliary segment is built from.
    pub challenges: usize,
    pub shifts: Vec<Shift>,
    /// One cycle of each.
    pub periodic: Vec<Column>,
    pub graph: Graph,
    pub constraints: Vec<Constraint>,
    /// The runs of rows on which constraints hold.
    pub regions: Vec<Range<usize>>,
    /// At least that of every constraint.
    pub degree: usize,
}

impl System {
    pub fn width(&self) -> usize {
        self.fixed_width + self.main_width + self.aux_width
    }

    /// The column and the offset of each of a frame's cells.
    pub fn frame_cells(&self) -> impl Iterator<Item = (usize, isize)> {
        let shifted = self.shifts.iter().flat_map(|s| s.columns.iter().map(|&c| (c, s.offset)));
        (0..self.width()).map(|column| (column, 0)).chain(shifted)
    }

    pub fn frame_cell_count(&self) -> usize {
        self.width() + self.shifts.iter().map(|shift| shift.columns.len()).sum::<usize>()
    }

    /// A variable's value in a frame.
    pub fn read<T: Operand>(&self, input: Input, frame: &[T], parameters: &[Scalar]) -> T {
        let index = match input {
            Input::Parameter(index) => return frame[0].lift(&parameters[index]),
            Input::Periodic(index) => self.frame_cell_count() + index,
            Input::Cell { column, offset: 0 } => column,
            Input::Cell { column, offset } => {
                let before = |shift: &Shift| match shift.offset.cmp(&offset) {
                    core::cmp::Ordering::Less => shift.columns.len(),
                    core::cmp::Ordering::Equal => shift.columns.partition_point(|&c| c < column),
                    core::cmp::Ordering::Greater => 0,
                };
                self.width() + self.shifts.iter().map(before).sum::<usize>()
            }
        };
        frame[index].clone()
    }
}

/// An assertion that `column` has `values`, repeated, on the rows `first + stride·j`.
#[derive(Clone)]
pub(crate) struct Claim {
    pub column: usize,
    pub first: usize,
    pub stride: usize,
    pub values: Arc<Column>,
}

/// What differs between two proofs about one system.
#[derive(Clone, Default)]
pub(crate) struct Instance {
    /// The public inputs that the constraints can read, then the challenges once they are drawn.
    pub parameters: Vec<Scalar>,
    pub claims: Vec<Claim>,
}
