//! The LDE of a matrix over any kind of domain: one inverse network, then one forward network for
//! each block of the larger domain.

use std::sync::Arc;

use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut, Kernel, Network, Order};
use crate::{EcfftField, Error};

/// Field elements' worth of memory that a point's tables take, with the room to build them.
pub(crate) const TABLE_ROOM: usize = 5;

/// A block's tables have a fixed cost, so a small domain reaches a larger blowup than this in stages.
const MAX_LOG_DIRECT_BLOWUP: u32 = 5;

/// From this size on, a block is worth its tables at any blowup.
const MIN_LOG_BLOCK: u32 = 10;

/// A domain whose larger relatives split into blocks of its own size. Being unnameable, this trait
/// also seals the public ones.
pub trait Blocks<F>: Send + Sync {
    #[doc(hidden)]
    fn geometry(&self) -> Geometry<'_, F>;

    /// Fails if there is no domain `2^log_blowup` times as large.
    #[doc(hidden)]
    fn check_growth(&self, log_blowup: u32) -> Result<(), Error>;

    #[doc(hidden)]
    fn grown(&self, log_blowup: u32) -> Self
    where
        Self: Sized;

    /// The inverse network, and the factor that its coefficients still need.
    #[doc(hidden)]
    fn inverse_network(&self) -> (Arc<Network<F>>, Option<F>);

    /// The forward network of one block of the grown domain. It is cached only if `keep` is set.
    #[doc(hidden)]
    fn block_network(&self, log_blowup: u32, index: usize, keep: bool) -> Arc<Network<F>>;
}

#[allow(missing_debug_implementations, reason = "only sealed traits name it")]
pub struct Geometry<'a, F> {
    pub(crate) kernel: &'a Kernel<F>,
    pub(crate) log_size: u32,
    pub(crate) order: Order,
    /// Whether block 0 of a grown domain is the domain itself.
    pub(crate) is_first_block: bool,
}

impl<F> Geometry<'_, F> {
    pub(crate) fn size(&self) -> usize {
        1 << self.log_size
    }
}

/// Validates a blowup, and returns its logarithm.
pub(super) fn check_blowup<F>(domain: &dyn Blocks<F>, blowup: usize) -> Result<u32, Error> {
    if !blowup.is_power_of_two() {
        return Err(Error::InvalidBlowup { blowup });
    }
    domain.check_growth(blowup.ilog2()).map(|()| blowup.ilog2())
}

/// Fails unless there is room for an LDE's tables, and for `new_columns` columns of it.
pub(crate) fn ensure_lde_room<F>(
    size: usize,
    blowup: usize,
    new_columns: usize,
) -> Result<(), Error> {
    // Tables stay at 5/2 elements a point; only the block being built takes more.
    let tables = blowup.saturating_mul(5).div_ceil(2).saturating_add(TABLE_ROOM);
    ensure_room::<F>(size, blowup.saturating_mul(new_columns).saturating_add(tables))
}

/// Whether the blocks are too many and too small to take one by one.
pub(crate) fn is_staged(log_size: u32, log_blowup: u32) -> bool {
    log_blowup > MAX_LOG_DIRECT_BLOWUP && log_size < MIN_LOG_BLOCK
}

/// Writes the LDE of `values` to `extended`, whose rows give the blowup. `coefficients` receives
/// the columns' coefficients in bit-reversed order.
pub(crate) fn extend_blocks<F: EcfftField, D: Blocks<F>>(
    domain: &D,
    values: Grid<F>,
    extended: GridMut<F>,
    coefficients: Option<GridMut<F>>,
) {
    let Geometry { kernel, log_size, order, is_first_block } = domain.geometry();
    let log_blowup = extended.rows().ilog2() - log_size;
    if is_staged(log_size, log_blowup) {
        let grown = domain.grown(MAX_LOG_DIRECT_BLOWUP);
        let mut stage = zeros(values.rows() << MAX_LOG_DIRECT_BLOWUP);
        let mut coefficients = coefficients.into_iter().flat_map(GridMut::each_column);
        for (values, extended) in values.each_column().into_iter().zip(extended.each_column()) {
            extend_blocks(domain, values, GridMut::column(&mut stage), coefficients.next());
            extend_blocks(&grown, Grid::column(&stage), extended, None);
        }
        return;
    }

    let values = values.part(0, 1, order);
    let mut blocks = extended.parts(1 << log_blowup, order).into_iter().enumerate();
    if is_first_block && let Some((_, first)) = blocks.next() {
        kernel.copy(values.clone(), first);
    }
    write_blocks(domain, Input::Values { values, coefficients }, log_blowup, blocks);
}

/// Columns in the networks' order.
pub(crate) enum Input<'a, F> {
    /// `coefficients` receives theirs on the way.
    Values { values: Grid<'a, F>, coefficients: Option<GridMut<'a, F>> },
    #[cfg(feature = "stark")]
    Coefficients(Grid<'a, F>),
}

/// Writes each of the numbered blocks of the grown domain to its grid.
pub(crate) fn write_blocks<'a, F: EcfftField>(
    domain: &dyn Blocks<F>,
    input: Input<'a, F>,
    log_blowup: u32,
    blocks: impl IntoIterator<Item = (usize, GridMut<'a, F>)>,
) {
    let with_network = |(index, grid)| (grid, domain.block_network(log_blowup, index, true));
    let (grids, networks): (Vec<_>, Vec<_>) = blocks.into_iter().map(with_network).unzip();
    let mut targets: Vec<_> = grids.into_iter().zip(networks.iter().map(|n| Some(&**n))).collect();
    let kernel = domain.geometry().kernel;
    match input {
        Input::Values { values, coefficients } => {
            targets.splice(..0, coefficients.map(|grid| (grid, None)));
            if !targets.is_empty() {
                let (inverse, scale) = domain.inverse_network();
                kernel.transform(Some(values), Some(&inverse), scale, targets);
            }
        }
        #[cfg(feature = "stark")]
        Input::Coefficients(source) => kernel.transform(Some(source), None, None, targets),
    }
}
