//! What the networks and the interpreter know of one prime on one kind of lanes.

use super::cells::{Mover, Way, movers};
use super::tile::{Row, Tiles};
use crate::field::Layout;

pub(super) struct WordArithmetic {
    pub tiles: Box<dyn Tiles>,
    movers: [&'static dyn Mover; 2],
}

impl WordArithmetic {
    pub fn new(tiles: Box<dyn Tiles>, cell_size: usize) -> Self {
        Self { movers: movers(cell_size, tiles.lanes()), tiles }
    }

    pub fn mover(&self, way: Way) -> &'static dyn Mover {
        self.movers[way as usize]
    }

    /// One row for each cell of the column, with that cell in every lane.
    ///
    /// # Safety
    /// `column` must be readable and of the engine's cells.
    pub unsafe fn broadcast_each(&self, column: &Layout) -> Vec<Row> {
        let broadcast = |row| {
            let mut words = [Row::default()];
            // SAFETY: the caller's contract.
            unsafe { self.mover(Way::Load).run(column, row, 1, &mut words) };
            words[0].first_in_all(self.tiles.lanes())
        };
        (0..column.rows).map(broadcast).collect()
    }
}
