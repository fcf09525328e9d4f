//! The kernel's operations with the field type erased, so that the tuned backends are compiled
//! once, in this crate, whatever types its users bring.

use core::any::Any;

use super::arithmetic::{Arithmetic, MAX_LANES};
use super::formula::interpreter::{self, Code};
use super::network::butterflies;
use super::network::table::{Role, Shared, Table};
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

    /// Runs both networks `rounds` times on one tile of these constants, and discards the result,
    /// which is meaningless: later rounds exceed the arithmetic's bounds.
    unsafe fn spin(&self, constants: &Layout, rounds: usize);

    fn lanes(&self) -> usize;

    /// The bytes that a large table takes for each entry.
    fn entry_size(&self) -> usize;
}

/// # Safety
/// `column` must be readable and of `A`'s field type.
unsafe fn broadcast_each<A: Arithmetic>(a: &A, column: &Layout) -> Vec<A::Value> {
    let load = |row| {
        let from = [column.cell(0, row).0; MAX_LANES];
        a.enter(
            #[inline(always)]
            // SAFETY: the address is a cell of `column`.
            || unsafe { a.load(&from) },
        )
    };
    (0..column.rows).map(load).collect()
}

fn typed<'a, A: Arithmetic>(side: &AnySide<'a>) -> Side<'a, A> {
    let typed = |table: &'a AnyTable| table.downcast_ref().expect("the table is this backend's");
    Side {
        layout: side.layout,
        twiddles: side.twiddles.map(typed),
        weights: side.weights.map(typed),
    }
}

impl<A: Arithmetic> Engine for A {
    unsafe fn table(
        &self,
        entries: &Layout,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error> {
        // SAFETY: the caller's contract.
        Ok(Box::new(unsafe {
            Table::new(self, entries, role, broadcast_each(self, conversion)[0])
        }?))
    }

    unsafe fn transform(&self, source: &AnySide, scale: &Layout, targets: &[AnySide]) {
        let targets: Vec<_> = targets.iter().map(typed).collect();
        // SAFETY: the caller's contract.
        unsafe {
            transform(
                self,
                &typed(source),
                broadcast_each(self, scale).pop().map(|scale| self.pack(scale)),
                &targets,
            )
        }
    }

    unsafe fn run(&self, code: &Code, constants: &Layout, inputs: &[&Layout], outputs: &[&Layout]) {
        // SAFETY: the caller's contract.
        unsafe { interpreter::run(self, code, &broadcast_each(self, constants), inputs, outputs) }
    }

    unsafe fn spin(&self, constants: &Layout, rounds: usize) {
        // SAFETY: the caller's contract.
        let mut tile = unsafe { broadcast_each(self, constants) };
        let twiddle = self.pack(tile[0]);
        for _ in 0..rounds {
            butterflies::inverse(self, &mut tile, &Shared::constant(&twiddle));
            butterflies::forward(self, &mut tile, &Shared::constant(&twiddle));
            core::hint::black_box(&mut tile);
        }
    }

    fn lanes(&self) -> usize {
        A::LANES
    }

    fn entry_size(&self) -> usize {
        size_of::<A::Packed>() / A::LANES
    }
}
