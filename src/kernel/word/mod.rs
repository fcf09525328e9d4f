//! The engine for primes of up to 64 bits, where an element is one lane of a vector.
//!
//! Passes, lines and tiles are those of `network`, but a tile's row is always one cache line of
//! words, every value is canonical, and there are no stages.

mod arithmetic;
mod cells;
mod interpreter;
pub(super) mod modular;
mod network;
#[cfg(test)]
mod tests;
mod tile;

use std::sync::Arc;

use arithmetic::WordArithmetic;
use modular::{FullWord, GOLDILOCKS, Shoup31, Shoup62};
use network::Table;
use tile::{Factors, Row, tiles};

use super::engine::Engine;
use super::formula::interpreter::Code;
use super::pass::{AnyTable, Pass, Role, Side};
use super::simd::{Job, NarrowLanes, WideLanes};
use crate::Error;
use crate::field::Layout;

/// An odd modulus, and the bytes of the cells that hold its residues. Only 4 and 8 have an engine.
pub(super) struct WordPrime {
    pub modulus: u64,
    pub cell_size: usize,
}

impl Job for WordPrime {
    type Output = Arc<dyn Engine>;

    fn on_words<N: NarrowLanes, W: WideLanes>(&mut self) -> Option<Self::Output> {
        let Self { modulus, cell_size } = *self;
        let tiles = match modulus.ilog2() + 1 {
            _ if cell_size != 4 && cell_size != 8 => return None,
            ..=31 => tiles::<Shoup31, N>(modulus),
            32..=62 => tiles::<Shoup62, W>(modulus),
            _ if modulus == GOLDILOCKS => tiles::<FullWord<true>, W>(modulus),
            _ => tiles::<FullWord<false>, W>(modulus),
        };
        Some(Arc::new(WordArithmetic::new(tiles, cell_size)))
    }
}

impl Engine for WordArithmetic {
    unsafe fn table(
        &self,
        entries: &Layout,
        log_size: u32,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error> {
        // SAFETY: the caller's contract.
        Ok(Box::new(unsafe {
            Table::new(self, entries, log_size, role, self.broadcast_each(conversion).first())
        }?))
    }

    fn widest_pass(&self, log_size: u32) -> Pass {
        Table::widest_pass(log_size, self.lanes())
    }

    unsafe fn write_block(&self, table: &AnyTable, _: Role, first_phase: usize, block: &Layout) {
        let table: &Table = table.downcast_ref().expect("the table is this engine's");
        // SAFETY: the caller's contract.
        unsafe { table.write_block(self, first_phase, block) }
    }

    unsafe fn transform(
        &self,
        source: &Side<AnyTable>,
        scale: &Layout,
        targets: &[Side<AnyTable>],
    ) {
        let targets: Vec<_> = targets.iter().map(Side::downcast).collect();
        // SAFETY: the caller's contract.
        unsafe {
            network::transform(
                self,
                source.downcast(),
                self.broadcast_each(scale).first(),
                &targets,
            )
        }
    }

    unsafe fn run(&self, code: &Code, constants: &Layout, inputs: &[&Layout], outputs: &[&Layout]) {
        // SAFETY: the caller's contract.
        unsafe { interpreter::run(self, code, &self.broadcast_each(constants), inputs, outputs) }
    }

    unsafe fn spin(&self, constants: &Layout, rounds: usize) {
        // SAFETY: the caller's contract.
        let mut tile = unsafe { self.broadcast_each(constants) };
        let twiddle = tile[0];
        for _ in 0..rounds {
            self.tiles.inverse(&mut tile, Factors::constant(&twiddle));
            self.tiles.forward(&mut tile, Factors::constant(&twiddle));
        }
    }

    fn lanes(&self) -> usize {
        self.tiles.lanes()
    }

    fn entry_size(&self) -> usize {
        size_of::<Row>() / self.tiles.lanes()
    }
}
