//! The engine for primes of up to 64 bits, where an element is one lane of a vector.

mod cells;
mod interpreter;
mod lanes;
mod modular;
mod network;
#[cfg(test)]
mod tests;
mod tile;

use std::sync::Arc;

use cells::{Mover, Way};
use lanes::plain::{Quad, Single};
use lanes::{NarrowLanes, WideLanes};
use modular::{FullWord, GOLDILOCKS, Shoup31, Shoup62};
use network::{Side, Table};
use tile::{Factors, Line, Tiles, tiles};

use super::Backend;
use super::engine::{AnySide, AnyTable, Engine};
use super::formula::interpreter::Code;
use super::network::table::Role;
use crate::Error;
use crate::field::Layout;

struct WordEngine {
    tiles: Box<dyn Tiles>,
    movers: [&'static dyn Mover; 2],
}

/// The engine on exactly this backend, if the machine has it and the cells are of 4 or 8 bytes.
pub(super) fn engine(modulus: u64, cell_size: usize, backend: Backend) -> Option<Arc<dyn Engine>> {
    #[cfg(target_arch = "x86_64")]
    use lanes::{avx2, avx2::Avx2, avx512, avx512::Avx512};
    let on_lanes = match backend {
        _ if cell_size != 4 && cell_size != 8 => return None,
        Backend::Generic => return None,
        Backend::Portable => on_lanes::<Quad, Single>,
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2 if avx2::is_available() => on_lanes::<Avx2<4>, Avx2<8>>,
        #[cfg(target_arch = "x86_64")]
        // IFMA is of no use here, but a backend that the machine lacks must not be reported.
        Backend::Avx512Ifma if !is_x86_feature_detected!("avx512ifma") => return None,
        #[cfg(target_arch = "x86_64")]
        _ if backend > Backend::Avx2 && avx512::is_available() => on_lanes::<Avx512<4>, Avx512<8>>,
        _ => return None,
    };
    Some(on_lanes(modulus, cell_size))
}

fn on_lanes<N: NarrowLanes, W: WideLanes>(modulus: u64, cell_size: usize) -> Arc<dyn Engine> {
    let tiles = match modulus.ilog2() + 1 {
        ..=31 => tiles::<Shoup31, N>(modulus),
        32..=62 => tiles::<Shoup62, W>(modulus),
        _ if modulus == GOLDILOCKS => tiles::<FullWord<true>, W>(modulus),
        _ => tiles::<FullWord<false>, W>(modulus),
    };
    Arc::new(WordEngine { movers: cells::movers(cell_size, tiles.lanes()), tiles })
}

impl WordEngine {
    fn mover(&self, way: Way) -> &'static dyn Mover {
        self.movers[way as usize]
    }

    /// One line for each cell of the column, with that cell in every lane.
    ///
    /// # Safety
    /// `column` must be readable and of the engine's cells.
    unsafe fn broadcast_each(&self, column: &Layout) -> Vec<Line> {
        let broadcast = |row| {
            let mut line = [Line::default()];
            // SAFETY: the caller's contract.
            unsafe { self.mover(Way::Load).run(column, row, 1, &mut line) };
            line[0].first_in_all(self.tiles.lanes())
        };
        (0..column.rows).map(broadcast).collect()
    }
}

fn typed<'a>(side: &AnySide<'a>) -> Side<'a> {
    let table =
        |table: Option<&'a AnyTable>| Some(table?.downcast_ref().expect("it is this engine's"));
    Side { layout: side.layout, twiddles: table(side.twiddles), weights: table(side.weights) }
}

impl Engine for WordEngine {
    unsafe fn table(
        &self,
        entries: &Layout,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error> {
        // SAFETY: the caller's contract.
        Ok(Box::new(unsafe {
            Table::new(self, entries, role, &self.broadcast_each(conversion)[0])
        }?))
    }

    unsafe fn transform(&self, source: &AnySide, scale: &Layout, targets: &[AnySide]) {
        let targets: Vec<_> = targets.iter().map(typed).collect();
        // SAFETY: the caller's contract.
        unsafe {
            network::transform(self, typed(source), self.broadcast_each(scale).first(), &targets)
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
        size_of::<Line>() / self.tiles.lanes()
    }
}
