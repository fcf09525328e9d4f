//! Large columns that one proof has finished with, kept for the next.
//!
//! The operating system clears each fresh page when it is first touched. For a large proof that takes
//! a quarter of the time, and on a virtual machine that has given its free pages back, most of it.

use crate::Error;
use crate::field::{Column, Field};
use crate::kernel::fork::ForkSafeMutex;
use crate::memory::ensure_room;

/// The allocator reuses smaller blocks by itself.
const MIN_BYTES: u128 = 1 << 20;

/// One proof leaves no more columns than this. If several run at once, the oldest are freed.
const MAX_COLUMNS: usize = 10;

pub(crate) struct Spares {
    field: Field,
    columns: ForkSafeMutex<Vec<Column>>,
}

impl Spares {
    /// The field's cells must be words.
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), columns: ForkSafeMutex::new(Vec::new()) }
    }

    fn find(&self, len: usize) -> Option<Column> {
        let mut columns = self.columns.lock();
        let index = columns.iter().position(|column| column.len() == len)?;
        Some(columns.remove(index))
    }

    /// A column of any elements, for a caller that overwrites them all.
    pub fn any(&self, len: usize) -> Result<Column, Error> {
        self.find(len).map_or_else(|| self.field.zeros(len), Ok)
    }

    pub fn zeros(&self, len: usize) -> Result<Column, Error> {
        let Some(mut column) = self.find(len) else { return self.field.zeros(len) };
        column.cells_mut().clear();
        Ok(column)
    }

    pub fn keep(&self, column: Column) {
        if self.field.bytes(column.len()) >= MIN_BYTES {
            let mut columns = self.columns.lock();
            columns.push(column);
            if columns.len() > MAX_COLUMNS {
                columns.remove(0);
            }
        }
    }

    /// Fails unless work that takes `bytes` fits in memory, given that it will reuse these columns.
    pub fn ensure_room(&self, bytes: u128) -> Result<(), Error> {
        let kept: u128 = self.columns.lock().iter().map(|c| self.field.bytes(c.len())).sum();
        ensure_room(bytes.saturating_sub(kept))
    }
}
