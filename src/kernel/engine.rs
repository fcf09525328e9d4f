//! The kernel's operations with the field type erased, so that the tuned backends are compiled
//! once, in this crate, whatever types its users bring.

use core::any::Any;
use std::sync::Arc;

use super::arithmetic::{Arithmetic, Buffer, LaneCells, MAX_LANES};
use super::formula::interpreter::{self, Code};
use super::network::table::{Role, Table};
use super::network::tile;
use super::network::transform::{Side, transform};
use crate::Error;
use crate::field::Layout;

pub(super) type AnyTable = dyn Any + Send + Sync;

pub(super) struct AnySide<'a> {
    pub layout: &'a Layout,
    pub twiddles: Option<&'a AnyTable>,
    pub weights: Option<&'a AnyTable>,
}

/// # Safety
/// In every method, all layouts must be of the field type that the engine was made for, and meet
/// the contract of the function of the same name. Constants are a readable column.
pub(super) trait Engine: Send + Sync {
    unsafe fn table(
        &self,
        entries: &Layout,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error>;

    /// `scale` has one cell or none.
    unsafe fn transform(&self, source: &AnySide, scale: &Layout, targets: &[AnySide]);

    /// There is at least one constant.
    unsafe fn run(&self, code: &Code, constants: &Layout, inputs: &[&Layout], outputs: &[&Layout]);

    /// Runs both networks `rounds` times on one tile of these constants, and discards the result.
    unsafe fn spin(&self, constants: &Layout, rounds: usize);

    fn lanes(&self) -> usize;

    /// The bytes that a large table takes for each entry.
    fn entry_size(&self) -> usize;
}

/// One row for each cell of the column, with that cell in every lane.
///
/// # Safety
/// `column` must be readable, evenly spaced and of the arithmetic's field type.
unsafe fn broadcast_each(a: &dyn Arithmetic, column: &Layout) -> Buffer {
    let (rows, (first, step)) = (Buffer::new(column.rows * a.shape().row_bytes), column.cell(0, 0));
    let lanes = [first; MAX_LANES];
    let cells = LaneCells::new(&lanes, step);
    // SAFETY: these are the column's cells, and the buffer has a row for each.
    unsafe { a.load(cells, rows.rows(a.shape()), column.rows) };
    rows
}

fn typed<'a>(side: &AnySide<'a>) -> Side<'a> {
    let typed = |table: &'a AnyTable| table.downcast_ref().expect("the table is this backend's");
    Side {
        layout: side.layout,
        twiddles: side.twiddles.map(typed),
        weights: side.weights.map(typed),
    }
}

/// The engine of any [`Arithmetic`].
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
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error> {
        let a = &*self.0;
        // SAFETY: the caller's contract.
        Ok(Box::new(unsafe { Table::new(a, entries, role, &broadcast_each(a, conversion)) }?))
    }

    unsafe fn transform(&self, source: &AnySide, scale: &Layout, targets: &[AnySide]) {
        let (a, targets): (_, Vec<_>) = (&*self.0, targets.iter().map(typed).collect());
        // SAFETY: the caller's contract.
        unsafe {
            let scale = (scale.rows > 0).then(|| broadcast_each(a, scale));
            transform(a, &typed(source), scale.as_ref(), &targets);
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
        self.0.shape().lanes
    }

    fn entry_size(&self) -> usize {
        self.0.shape().packed_bytes / self.lanes()
    }
}
