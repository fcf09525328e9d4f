//! The kernel's operations with the field type erased, so that the tuned backends are compiled
//! once, in this crate, whatever types its users bring.

use super::formula::interpreter::Code;
use super::pass::{AnyTable, Role, Side};
use crate::Error;
use crate::field::Layout;

/// # Safety
/// In every method, all layouts must be of the field that the engine was made for, and meet the
/// contract of `Table::new`, `network::transform::transform` or `interpreter::run`. `conversion`,
/// `scale` and `constants` are readable columns.
pub(super) trait Engine: Send + Sync {
    unsafe fn table(
        &self,
        entries: &Layout,
        role: Role,
        conversion: &Layout,
    ) -> Result<Box<AnyTable>, Error>;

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
