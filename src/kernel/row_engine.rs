//! The engine of any [`Arithmetic`]: the networks and the interpreter for elements of several limbs.

use std::sync::Arc;

use super::arithmetic::{Arithmetic, Buffer, LaneCells, MAX_LANES};
use super::engine::Engine;
use super::formula::interpreter::{self, Code};
use super::network::table::Table;
use super::network::tile;
use super::network::transform::transform;
use super::pass::{AnyTable, Pass, Role, Side};
use crate::Error;
use crate::field::Layout;

/// One row for each cell of the column, with that cell in every lane.
///
/// # Safety
/// `column` must be readable, evenly spaced and of the arithmetic's field type.
unsafe fn broadcast_each(a: &dyn Arithmetic, column: &Layout) -> Buffer {
    let (rows, (first, step)) = (Buffer::new(column.rows * a.spec().row_bytes), column.cell(0, 0));
    let lanes = [first; MAX_LANES];
    let cells = LaneCells::new(&lanes, step);
    // SAFETY: these are the column's cells, and the buffer has a row for each.
    unsafe { a.load(cells, rows.rows(a.spec()), column.rows) };
    rows
}

pub(super) struct RowEngine(Box<dyn Arithmetic>);

impl RowEngine {
    pub fn shared(arithmetic: Box<dyn Arithmetic>) -> Arc<dyn Engine> {
        Arc::new(Self(arithmetic))
    }
}

impl Engine for RowEngine {
    unsafe fn table(
        &self,
        entries: &Layout,
        log_size: u32,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error> {
        let a = &*self.0;
        // SAFETY: the caller's contract.
        unsafe {
            let conversion = (conversion.rows > 0).then(|| broadcast_each(a, conversion));
            Ok(Box::new(Table::new(a, entries, log_size, role, conversion.as_ref())?))
        }
    }

    fn widest_pass(&self, log_size: u32) -> Pass {
        Table::widest_pass(log_size)
    }

    unsafe fn write_block(&self, table: &AnyTable, role: Role, first_phase: usize, block: &Layout) {
        let table: &Table = table.downcast_ref().expect("the table is this engine's");
        // SAFETY: the caller's contract.
        unsafe { table.write_block(&*self.0, role, first_phase, block) }
    }

    unsafe fn transform(
        &self,
        source: &Side<AnyTable>,
        scale: &Layout,
        targets: &[Side<AnyTable>],
    ) {
        let (a, targets): (_, Vec<_>) = (&*self.0, targets.iter().map(Side::downcast).collect());
        // SAFETY: the caller's contract.
        unsafe {
            let scale = (scale.rows > 0).then(|| broadcast_each(a, scale));
            transform(a, &source.downcast(), scale.as_ref(), &targets);
        }
    }

    unsafe fn run(&self, code: &Code, constants: &Layout, inputs: &[&Layout], outputs: &[&Layout]) {
        let a = &*self.0;
        // SAFETY: the caller's contract.
        unsafe { interpreter::run(a, code, &broadcast_each(a, constants), inputs, outputs) }
    }

    unsafe fn spin(&self, constants: &Layout, rounds: usize) {
        let a = &*self.0;
        // SAFETY: the caller's contract.
        unsafe { tile::spin(a, constants.rows.ilog2(), &broadcast_each(a, constants), rounds) }
    }

    fn lanes(&self) -> usize {
        self.0.spec().lanes
    }

    fn entry_size(&self) -> usize {
        self.0.spec().packed_bytes / self.lanes()
    }
}
