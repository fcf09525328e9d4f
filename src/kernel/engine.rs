//! The kernel's operations with the field type erased, so that the tuned backends are compiled
//! once, in this crate, whatever types its users bring.

use super::formula::interpreter::Code;
use super::pass::{AnyTable, Pass, Role, Side};
use crate::Error;
use crate::field::Layout;

/// # Safety
/// In every method, all layouts must be of the field that the engine was made for, and meet the
/// contract of `Table::new`, `network::transform::transform` or `interpreter::run`. `conversion`,
/// `scale` and `constants` are readable columns.
pub(super) trait Engine: Send + Sync {
    /// A table of `2^log_size` entries. If there is more than one pass, `entries` may be only as many
    /// as the widest one's stride. Then `write_block` must supply all its phases before any use.
    /// `conversion` has one cell or none.
    unsafe fn table(
        &self,
        entries: &Layout,
        log_size: u32,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error>;

    /// The widest pass that a table of this size is laid out for.
    fn widest_pass(&self, log_size: u32) -> Pass;

    /// Writes the widest pass's entries for whole lanes of phases, from `first_phase` on, which no
    /// other thread may access. `block` lists them row by row.
    unsafe fn write_block(&self, table: &AnyTable, role: Role, first_phase: usize, block: &Layout);

    /// `scale` has one cell or none.
    unsafe fn transform(&self, source: &Side<AnyTable>, scale: &Layout, targets: &[Side<AnyTable>]);

    /// There is at least one constant.
    unsafe fn run(&self, code: &Code, constants: &Layout, inputs: &[&Layout], outputs: &[&Layout]);

    /// Runs both networks `rounds` times on one tile of these constants, and discards the result.
    unsafe fn spin(&self, constants: &Layout, rounds: usize);

    fn lanes(&self) -> usize;

    /// The bytes that a large table takes for each entry.
    fn entry_size(&self) -> usize;
}
