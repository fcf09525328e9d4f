//! The LDE of a matrix over any kind of domain: one inverse network, then one forward network for
//! each block of the larger domain.

use std::sync::Arc;

use super::cache::table_kinds;
use crate::Error;
use crate::field::{Grid, GridMut, Order, Scalar};
use crate::kernel::{Kernel, Network};

/// A block's tables have a fixed cost, so a small domain reaches a larger blowup than this in stages.
const MAX_LOG_DIRECT_BLOWUP: u32 = 5;

/// From this size on, a block is worth its tables at any blowup.
const MIN_LOG_BLOCK: u32 = 10;

/// An inverse network, and the factor that its coefficients still need.
pub(crate) struct Inverse {
    pub network: Arc<Network>,
    pub scale: Option<Scalar>,
}

impl Inverse {
    /// Turns each column's values into its coefficients, both in the networks' order.
    pub fn interpolate(&self, kernel: &Kernel, columns: GridMut) {
        kernel.transform(None, Some(&self.network), self.scale.as_ref(), vec![(columns, None)]);
    }
}

table_kinds!(pub(super) InverseNetwork: Inverse, pub(super) ForwardNetwork: Network);

/// A domain whose larger relatives split into blocks of its own size.
pub(crate) trait Blocks: Send + Sync {
    fn geometry(&self) -> Geometry<'_>;

    /// Fails if there is no domain `2^log_blowup` times as large.
    fn check_growth(&self, log_blowup: u32) -> Result<(), Error>;

    /// That domain.
    fn grown_boxed(&self, log_blowup: u32) -> Box<dyn Blocks>;

    fn cloned(&self) -> Box<dyn Blocks>;

    fn inverse(&self) -> Result<Arc<Inverse>, Error>;

    /// The forward network of one block of the grown domain. It is cached only if `keep` is set.
    fn block_network(
        &self,
        log_blowup: u32,
        index: usize,
        keep: bool,
    ) -> Result<Arc<Network>, Error>;

    fn has_inverse(&self) -> bool;

    fn has_block_network(&self, log_blowup: u32, index: usize) -> bool;

    fn size(&self) -> usize {
        1 << self.geometry().log_size
    }

    /// Validates a blowup, and returns its logarithm.
    fn check_blowup(&self, blowup: usize) -> Result<u32, Error> {
        if !blowup.is_power_of_two() {
            return Err(Error::InvalidBlowup { blowup });
        }
        self.check_growth(blowup.ilog2()).map(|()| blowup.ilog2())
    }

    /// The peak bytes of building and keeping this many networks.
    fn network_bytes(&self, networks: usize) -> u128 {
        let Geometry { kernel, tables, scratch_columns, .. } = self.geometry();
        let kept = kernel.table_bytes(self.size()) * tables * networks as u128;
        kept + if networks > 0 { kernel.field().bytes(self.size()) * scratch_columns } else { 0 }
    }

    /// The peak bytes of the tables that an LDE still lacks.
    fn lde_table_bytes(&self, log_blowup: u32) -> u128 {
        let Geometry { log_size, is_first_block, .. } = self.geometry();
        if is_staged(log_size, log_blowup) {
            let grown = self.grown_boxed(MAX_LOG_DIRECT_BLOWUP);
            return grown.lde_table_bytes(log_blowup - MAX_LOG_DIRECT_BLOWUP);
        }
        // Blocks are built in order, so the last one speaks for all.
        let blocks = 1usize << log_blowup;
        let has_blocks = self.has_block_network(log_blowup, blocks - 1);
        let forward = if has_blocks { 0 } else { blocks - usize::from(is_first_block) };
        self.network_bytes(forward + usize::from(!self.has_inverse()))
    }
}

pub(crate) struct Geometry<'a> {
    pub kernel: &'a Kernel,
    pub log_size: u32,
    pub order: Order,
    /// Whether block 0 of a grown domain is the domain itself.
    pub is_first_block: bool,
    /// A network's tables: twiddles, and perhaps weights.
    pub(super) tables: u128,
    /// The columns that are held while a network's last table is written.
    pub(super) scratch_columns: u128,
}

/// Whether the blocks are too many and too small to take one by one.
pub(crate) fn is_staged(log_size: u32, log_blowup: u32) -> bool {
    log_blowup > MAX_LOG_DIRECT_BLOWUP && log_size < MIN_LOG_BLOCK
}

/// Writes the LDE of `values` to `extended`, whose rows give the blowup, or fails before it writes
/// anything there. `coefficients` receives the columns' coefficients in bit-reversed order.
pub(crate) fn extend_blocks(
    domain: &dyn Blocks,
    values: Grid,
    extended: GridMut,
    coefficients: Option<GridMut>,
) -> Result<(), Error> {
    let Geometry { kernel, log_size, order, is_first_block, .. } = domain.geometry();
    let log_blowup = extended.rows().ilog2() - log_size;
    if is_staged(log_size, log_blowup) {
        return extend_in_stages(domain, values, extended, coefficients);
    }

    let values = values.part(0, 1, order);
    let mut blocks = extended.parts(1 << log_blowup, order).into_iter().enumerate();
    let own_block = if is_first_block { blocks.next() } else { None };
    write_blocks(
        domain,
        Input::Values { values: values.clone(), coefficients },
        log_blowup,
        blocks,
    )?;
    if let Some((_, block)) = own_block {
        kernel.copy(values, block);
    }
    Ok(())
}

/// Column by column. The first builds every table before its last stage, so no later one fails.
fn extend_in_stages(
    domain: &dyn Blocks,
    values: Grid,
    extended: GridMut,
    coefficients: Option<GridMut>,
) -> Result<(), Error> {
    let (mut domains, mut stages) = (vec![domain.cloned()], Vec::new());
    while let Some(last) = domains
        .last()
        .filter(|last| is_staged(last.geometry().log_size, (extended.rows() / last.size()).ilog2()))
    {
        stages.push(domain.geometry().kernel.field().zeros(last.size() << MAX_LOG_DIRECT_BLOWUP)?);
        domains.push(last.grown_boxed(MAX_LOG_DIRECT_BLOWUP));
    }
    let mut coefficients = coefficients.into_iter().flat_map(GridMut::each_column);
    for (mut values, extended) in values.each_column().into_iter().zip(extended.each_column()) {
        let mut coefficients = coefficients.next();
        for (domain, stage) in domains.iter().zip(&mut stages) {
            extend_blocks(&**domain, values, GridMut::column(&mut *stage), coefficients.take())?;
            values = Grid::column(&*stage);
        }
        extend_blocks(&*domains[domains.len() - 1], values, extended, None)?;
    }
    Ok(())
}

/// Columns in the networks' order.
pub(crate) enum Input<'a> {
    /// `coefficients` receives theirs on the way.
    Values {
        values: Grid<'a>,
        coefficients: Option<GridMut<'a>>,
    },
    Coefficients(Grid<'a>),
}

/// Writes each of the numbered blocks of the grown domain to its grid, or fails before it writes.
pub(crate) fn write_blocks<'a>(
    domain: &dyn Blocks,
    input: Input<'a>,
    log_blowup: u32,
    blocks: impl IntoIterator<Item = (usize, GridMut<'a>)>,
) -> Result<(), Error> {
    let (indices, grids): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
    let network = |index| domain.block_network(log_blowup, index, true);
    let networks: Vec<_> = indices.into_iter().map(network).collect::<Result<_, _>>()?;
    let mut targets: Vec<_> = grids.into_iter().zip(networks.iter().map(|n| Some(&**n))).collect();
    let kernel = domain.geometry().kernel;
    match input {
        Input::Values { values, coefficients } => {
            targets.splice(..0, coefficients.map(|grid| (grid, None)));
            if !targets.is_empty() {
                let Inverse { network, scale } = &*domain.inverse()?;
                kernel.transform(Some(values), Some(network), scale.as_ref(), targets);
            }
        }
        Input::Coefficients(source) => kernel.transform(Some(source), None, None, targets),
    }
    Ok(())
}
