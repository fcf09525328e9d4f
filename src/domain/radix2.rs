//! The classical domain, a coset of the roots of unity, on the same kernel. Layer `i` has the
//! twiddles `x^(2^i)`, so the network's basis is the monomials.

use std::sync::Arc;

use super::blocks::{Blocks, ForwardNetwork, Geometry, Inverse, InverseNetwork};
use super::cache::{Cache, Key, TableKind};
use super::{Pair, ceil_log2};
use crate::error::{check_length, check_log_size};
use crate::field::{Column, Order, Scalar};
use crate::kernel::{Kernel, Network};
use crate::{Backend, Error};

/// The squares of `root`, whose order must be `2^log_order`. Entry `k` has order `2^k`.
pub(super) fn roots_of_unity(root: Scalar, log_order: u32) -> Result<Arc<[Scalar]>, Error> {
    let field = root.field();
    if u64::from(log_order) > field.characteristic().bits() * field.degree() as u64 {
        return Err(Error::WrongRootOfUnity);
    }
    let squares = core::iter::successors(Some(root), |root| Some(root.square()));
    let mut roots: Vec<_> = squares.take(log_order as usize + 1).collect();
    roots.reverse();
    if !roots[0].is_one() || roots.get(1).is_some_and(Scalar::is_one) {
        return Err(Error::WrongRootOfUnity);
    }
    Ok(roots.into())
}

/// The network of the `size` points `offset·root^i`.
pub(super) fn network_on_coset(
    kernel: &Kernel,
    size: usize,
    offset: Scalar,
    root: Scalar,
) -> Result<Network, Error> {
    kernel.network(twiddles_on_coset(kernel, size, offset, root)?.cells(), None)
}

/// Its twiddles, as field elements.
pub(crate) fn twiddles_on_coset(
    kernel: &Kernel,
    size: usize,
    mut offset: Scalar,
    mut root: Scalar,
) -> Result<Column, Error> {
    let mut twiddles = kernel.field().zeros(size)?;
    for distance in (0..size.ilog2()).rev().map(|layer| 1 << layer) {
        kernel.write_powers(&offset, &root, twiddles.range_mut(distance..2 * distance));
        (offset, root) = (offset.square(), root.square());
    }
    Ok(twiddles)
}

/// The points `offset·ω^i`.
#[derive(Clone)]
pub(crate) struct Radix2Domain {
    kernel: Kernel,
    /// Entry `k` has order `2^k`, and is the square of the next.
    roots: Arc<[Scalar]>,
    log_size: u32,
    offset: Scalar,
    /// Where a grown domain starts.
    grown_offset: Scalar,
    cache: Cache,
}

impl Radix2Domain {
    /// The smallest domain of at least `min_size` powers of `root`, which has order `2^log_order`.
    pub fn new(
        kernel: &Kernel,
        root: Scalar,
        log_order: u32,
        min_size: usize,
    ) -> Result<Self, Error> {
        let (log_size, one) = (ceil_log2(min_size), kernel.field().one());
        check_log_size(log_size, log_order)?;
        let roots = roots_of_unity(root, log_order)?;
        let (kernel, cache) = (kernel.clone(), Cache::default());
        Ok(Self { kernel, roots, log_size, offset: one.clone(), grown_offset: one, cache })
    }

    /// The domain of the same size whose point 0 is `offset`, with tables of its own.
    pub fn coset(&self, offset: Scalar) -> Result<Self, Error> {
        Ok(Self {
            offset: offset.clone(),
            cache: Cache::default(),
            ..self.with_lde_offset(offset)?
        })
    }

    /// The same domain, whose grown domains start at `offset`.
    pub fn with_lde_offset(&self, offset: Scalar) -> Result<Self, Error> {
        if offset.is_zero() {
            return Err(Error::CollidingOffset { log_size: self.log_size });
        }
        Ok(Self { grown_offset: offset, ..self.clone() })
    }

    pub fn with_backend(&self, limit: Backend) -> Self {
        Self { kernel: self.kernel.with_backend(limit), cache: Cache::default(), ..self.clone() }
    }

    pub fn grown(&self, log_blowup: u32) -> Self {
        Self {
            log_size: self.log_size + log_blowup,
            offset: self.grown_offset.clone(),
            ..self.clone()
        }
    }

    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    pub fn offset(&self) -> &Scalar {
        &self.offset
    }

    /// `ω`.
    pub fn root(&self) -> &Scalar {
        &self.roots[self.log_size as usize]
    }

    pub fn point(&self, index: usize) -> Scalar {
        self.root().pow(&[index as u64]) * &self.offset
    }

    /// `2^log_count` points from point `first` on.
    pub fn point_run(&self, first: usize, log_count: u32) -> Result<Column, Error> {
        let mut points = self.kernel.field().zeros(1 << log_count)?;
        self.kernel.write_powers(&self.point(first), self.root(), points.cells_mut());
        Ok(points)
    }

    fn build_network(&self, offset: Scalar, root: Scalar) -> Result<Network, Error> {
        network_on_coset(&self.kernel, self.size(), offset, root)
    }

    fn key<K: TableKind>(&self, offset: &Scalar, kind: K) -> Key<K::Table> {
        Key::new(kind, &[offset], self.log_size, 0)
    }

    /// The forward network onto the coset at `offset`.
    pub fn network_onto(&self, offset: &Scalar, keep: bool) -> Result<Arc<Network>, Error> {
        let build = || self.build_network(offset.clone(), self.root().clone());
        self.cache.fetch(self.key(offset, ForwardNetwork), keep, build)
    }

    pub fn has_network_onto(&self, offset: &Scalar) -> bool {
        self.cache.contains(&self.key(offset, ForwardNetwork))
    }

    /// Tables are in one backend's form, so a target on another gets a set here.
    fn owner_of_tables<'a>(&'a self, target: &'a Self) -> &'a Self {
        if self.kernel.backend() == target.kernel.backend() { target } else { self }
    }
}

impl Blocks for Radix2Domain {
    fn geometry(&self) -> Geometry<'_> {
        let (kernel, log_size, order) = (&self.kernel, self.log_size, Order::Natural);
        let is_first_block = self.offset == self.grown_offset;
        Geometry { kernel, log_size, order, is_first_block, tables: 1, scratch_columns: 1 }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        check_log_size(self.log_size + log_blowup, self.roots.len() as u32 - 1)
    }

    fn grown_boxed(&self, log_blowup: u32) -> Box<dyn Blocks> {
        Box::new(self.grown(log_blowup))
    }

    fn cloned(&self) -> Box<dyn Blocks> {
        Box::new(self.clone())
    }

    fn inverse(&self) -> Result<Arc<Inverse>, Error> {
        self.cache.get_or_build(self.key(&self.offset, InverseNetwork), || {
            let network =
                self.build_network(self.offset.inverted(), self.root().inverted())?.into();
            Ok(Inverse {
                network,
                scale: self.kernel.field().integer(self.size() as u64).inverse(),
            })
        })
    }

    fn block_network(
        &self,
        log_blowup: u32,
        index: usize,
        keep: bool,
    ) -> Result<Arc<Network>, Error> {
        self.network_onto(&self.grown(log_blowup).point(index), keep)
    }

    fn has_inverse(&self) -> bool {
        self.cache.contains(&self.key(&self.offset, InverseNetwork))
    }

    fn has_block_network(&self, log_blowup: u32, index: usize) -> bool {
        self.has_network_onto(&self.grown(log_blowup).point(index))
    }
}

impl Pair for (&Radix2Domain, &Radix2Domain) {
    fn source(&self) -> &dyn Blocks {
        self.0
    }

    fn check(&self) -> Result<(), Error> {
        check_length(self.1.size(), self.0.size())?;
        if self.0.root() == self.1.root() { Ok(()) } else { Err(Error::WrongRootOfUnity) }
    }

    fn forward_network(&self) -> Result<Arc<Network>, Error> {
        self.0.owner_of_tables(self.1).network_onto(&self.1.offset, true)
    }

    fn has_forward_network(&self) -> bool {
        self.0.owner_of_tables(self.1).has_network_onto(&self.1.offset)
    }
}

impl PartialEq for Radix2Domain {
    fn eq(&self, other: &Self) -> bool {
        (&self.offset, &self.grown_offset, self.root())
            == (&other.offset, &other.grown_offset, other.root())
    }
}
