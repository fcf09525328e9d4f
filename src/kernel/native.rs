//! Formulas on cells in the backend's *native form*, and networks built from them block by block.
//!
//! A backend's product of two cells is their true product times a constant, its drift `δ`. An
//! ordinary formula spends a multiplication on each output to cancel that. A cell in native form
//! holds `v/δ` for the value `v`, and a product of two such cells is in native form again:
//! `(u/δ)·(v/δ)·δ = u·v/δ`. So a chain of short formulas needs no corrections. The networks' tables
//! hold native values too, and so take such cells as they are.

use core::ops::Range;

use super::formula::Body;
use super::formula::compiler::{self, Drift, Program};
use super::handle::Network;
use super::pass::Role;
use super::threads::try_share_chunks;
use super::{Formula, Kernel};
use crate::Error;
use crate::field::{Cells, CellsMut, Grid, Scalar};

/// A block has about this many entries, so that the work on it stays in the second-level cache.
const BLOCK_ENTRIES: usize = 1 << 13;

/// How the tables of a large network are cut into blocks.
///
/// Write the entries as a matrix, with entry `i·stride + j` in row `i` and column `j`. A block is
/// `width` neighbouring columns, listed row by row. The widest pass reads the tables in that order.
/// Row 0 of the twiddles belongs to the narrower passes, and is in no block.
#[derive(Clone, Copy)]
pub(crate) struct Blocking {
    pub log_rows: u32,
    pub log_stride: u32,
    pub log_width: u32,
}

impl Blocking {
    pub fn blocks(self) -> usize {
        1 << (self.log_stride - self.log_width)
    }
}

/// Takes the next block's twiddles, and its weights if the network has any.
pub(crate) type BlockSink<'a> = &'a mut dyn FnMut(Cells, Option<Cells>);

/// Hands each block of a range to the sink, in order.
type BlockSource<'a> = &'a (dyn Fn(Range<usize>, BlockSink) -> Result<(), Error> + Sync);

impl Kernel {
    /// The native form of 1. A value times this is in native form.
    pub fn native_one(&self) -> &Scalar {
        &self.drift().1
    }

    /// Compiles a formula whose inputs and outputs are in native form. Its constants are not.
    #[inline(never)]
    pub fn compile_native(&self, inputs: usize, body: Body) -> Program {
        let (formula, one) = (Formula::record(self.field(), inputs, body), self.field().one());
        let program = compiler::compile(&formula, &Drift(one.clone(), one), self.native_one());
        Program { product_drift: self.drift().0.clone(), ..program }
    }

    /// Inverts cells in native form, of which none may be 0.
    pub fn invert_native(&self, values: CellsMut) -> Result<(), Error> {
        let has_inverses = self.divide_into(&self.native_one().square(), values)?;
        assert!(has_inverses, "a value is zero");
        Ok(())
    }

    /// [`network`](Self::network) from cells in native form.
    pub fn native_network(
        &self,
        twiddles: Cells,
        weights: Option<Cells>,
    ) -> Result<Network, Error> {
        self.whole_network(twiddles, weights, None)
    }

    /// `None` if a network of this size is too small for blocks.
    pub fn blocking(&self, log_size: u32) -> Option<Blocking> {
        let (pass, lanes) = self.call(|engine| (engine.widest_pass(log_size), engine.lanes()));
        let log_width = (BLOCK_ENTRIES / pass.rows()).max(lanes).ilog2();
        let blocking = Blocking { log_rows: pass.log_rows, log_stride: pass.log_stride, log_width };
        (log_width < pass.log_stride).then_some(blocking)
    }

    /// A network that has a [`blocking`](Self::blocking), from cells in native form. `narrow` is row
    /// 0 of its twiddles. `source` may run on several threads, and takes about `cost` multiplications
    /// an entry.
    pub fn network_in_blocks(
        &self,
        log_size: u32,
        narrow: Cells,
        has_weights: bool,
        cost: usize,
        source: BlockSource,
    ) -> Result<Network, Error> {
        let blocking = self.blocking(log_size).expect("the size has blocks");
        assert_eq!(narrow.len(), 1 << blocking.log_stride);
        // SAFETY: that is the stride of the widest pass, and the network is returned only after every
        // block has been written.
        let table = |role| unsafe { self.table(narrow, log_size, role, None) };
        let weights = has_weights.then(|| table(Role::Weights)).transpose()?;
        let network = Network { size: 1 << log_size, twiddles: table(Role::Twiddles)?, weights };

        let len = 1 << (blocking.log_rows + blocking.log_width);
        try_share_chunks(&mut vec![(); blocking.blocks()], 1, cost * len, |first, part| {
            let mut blocks = first..first + part.len();
            source(blocks.clone(), &mut |twiddles, weights| {
                let phase = blocks.next().expect("the block is in the range") << blocking.log_width;
                let write = |table, cells: Cells, role| {
                    assert_eq!(cells.len(), len);
                    let cells = Grid::column(cells);
                    // SAFETY: the table is this engine's, the block has whole lanes of phases, and
                    // no other range has them.
                    self.call(|engine| unsafe {
                        engine.write_block(table, role, phase, self.layout(&cells))
                    });
                };
                write(&*network.twiddles, twiddles, Role::Twiddles);
                if let Some(table) = &network.weights {
                    write(&**table, weights.expect("the network has weights"), Role::Weights);
                }
            })?;
            assert!(blocks.is_empty(), "a block is missing");
            Ok(())
        })
        .map(|()| network)
    }
}
