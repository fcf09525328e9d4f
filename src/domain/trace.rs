//! The domain of traces: the curve points of order `2n`, on which there is a next row.
//!
//! The widest layer pairs `P` with `−P` under the twiddle `y/x`; the others are the polynomial
//! network's on the x-line. So a block lists half its rows forwards, then their negatives.

use std::sync::Arc;

use super::Matrix;
use super::blocks::{Blocks, ForwardNetwork, Geometry, Inverse, InverseNetwork};
use super::cache::{Cache, Key, TableKind};
use super::ladder::{Contents, Tables, coset_points};
use crate::Error;
use crate::curve::{Curve, Point};
use crate::error::check_log_size;
use crate::field::{Column, Grid, GridMut, Order, Scalar};
use crate::kernel::{Kernel, Network};
use crate::memory::ensure_room;

/// Row `i` of `2^k` lies at the point `(2i + 1)·g_(k+1)`.
#[derive(Clone)]
pub(crate) struct TraceDomain {
    curve: Curve,
    log_size: u32,
    cache: Cache,
}

impl TraceDomain {
    pub fn new(curve: &Curve, size: usize) -> Result<Self, Error> {
        if !size.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size });
        }
        check_log_size(size.ilog2(), curve.max_log_size())?;
        Ok(Self { curve: curve.clone(), log_size: size.ilog2(), cache: Cache::default() })
    }

    pub fn kernel(&self) -> &Kernel {
        self.curve.kernel()
    }

    pub fn grown(&self, log_blowup: u32) -> Self {
        Self { log_size: self.log_size + log_blowup, ..self.clone() }
    }

    /// The point of a row, counted cyclically.
    pub fn point(&self, row: usize) -> Point {
        let first = self.curve.subgroup_generator(self.log_size + 1).expect("its order is even");
        self.curve.walk(first, self.log_size, row)
    }

    pub fn next_point(&self, point: &Point) -> Result<Point, Error> {
        self.check_point(point).map(|()| self.curve.walk(point, self.log_size, 1))
    }

    /// Each column's value at `point`.
    pub fn evaluate_at(&self, columns: &Matrix, point: &Point) -> Result<Column, Error> {
        let (values, weights) = (columns.grid(self.size())?, self.block_lagrange(0, point)?);
        match values {
            Some(values) => self.kernel().dot(values.part(0, 1, Order::Mirrored), weights.cells()),
            None => self.curve.field().zeros(0),
        }
    }

    /// The value at `point` of each column that is 1 on one row and 0 on the others.
    pub fn lagrange_at(&self, point: &Point) -> Result<Column, Error> {
        let weights = self.block_lagrange(0, point)?;
        ensure_room(self.curve.field().bytes(self.size()))?;
        let mut natural = self.curve.field().zeros(self.size())?;
        let rows = GridMut::column(&mut natural).part(0, 1, Order::Mirrored);
        self.kernel().copy(Grid::column(&weights), rows);
        Ok(natural)
    }

    /// The weights that take a column's values on block 0 of a grown domain, in the network's
    /// order, to its value at `point`: the transpose of that block's inverse network.
    pub fn block_lagrange(&self, log_blowup: u32, point: &Point) -> Result<Column, Error> {
        let twiddles = self.twiddles_at(point)?;
        let is_cold = !self.cache.contains(&self.key(InverseNetwork, log_blowup, 0));
        ensure_room(self.curve.field().bytes(self.size()).max(self.network_bytes(is_cold.into())))?;
        let (inverse, mut weights) =
            (self.block_inverse(log_blowup, 0)?, self.basis(twiddles.cells().iter())?);
        let target = (GridMut::column(&mut weights), Some(&*inverse.network));
        self.kernel().transform(None, None, inverse.scale.as_ref(), vec![target]);
        Ok(weights)
    }

    /// `x_(k−1) − b_(k−1)`, whose zeros are the rows.
    pub fn vanishing_at(&self, point: &Point) -> Result<Scalar, Error> {
        if !self.curve.contains(point) {
            return Err(Error::NotOnCurve);
        }
        let level = self.log_size.checked_sub(1).ok_or(Error::Pole)?;
        let step = self.curve.descend(&point.x, level);
        let inverse = step.denominator.inverse().ok_or(Error::Pole)?;
        Ok(step.numerator * inverse - self.curve.chain(self.log_size).get(level as usize))
    }

    fn check_point(&self, point: &Point) -> Result<(), Error> {
        if !self.curve.contains(point) {
            Err(Error::NotOnCurve)
        } else if self.curve.in_subgroup(point, self.log_size) {
            Err(Error::Pole)
        } else {
            Ok(())
        }
    }

    /// `y/x, t_0, …, t_(k−2)` at `point`.
    pub fn twiddles_at(&self, point: &Point) -> Result<Column, Error> {
        self.check_point(point)?;
        let line = self.curve.twiddle_fractions(&point.x, self.log_size.saturating_sub(1));
        let fractions = [(point.x.clone(), point.y.clone())].into_iter().chain(line);
        let (denominators, numerators): (Vec<_>, Vec<_>) =
            fractions.take(self.log_size as usize).unzip();
        let mut twiddles = self.kernel().inverses(self.curve.field().list(&denominators))?;
        self.kernel().multiply(twiddles.cells_mut(), self.curve.field().list(&numerators).cells());
        Ok(twiddles)
    }

    /// Every product of a point's twiddles, in the networks' order of coefficients.
    pub fn basis(&self, twiddles: impl Iterator<Item = Scalar>) -> Result<Column, Error> {
        self.kernel().tensor(
            &twiddles.map(|twiddle| (self.curve.field().one(), twiddle)).collect::<Vec<_>>(),
        )
    }

    /// The coordinates of the first half of a block's points; the others are their negatives.
    pub fn block_points(&self, log_blowup: u32, index: usize) -> Result<[Column; 2], Error> {
        let level = self.log_size - 1;
        coset_points(&self.curve, &self.grown(log_blowup).point(index), level, level)
    }

    /// A block's twiddles or their inverses, in the order that the kernel takes.
    #[cfg(all(test, feature = "stark"))]
    pub fn block_twiddles(
        &self,
        log_blowup: u32,
        index: usize,
        inverse: bool,
    ) -> Result<Column, Error> {
        Ok(self.block_tables(log_blowup, index, inverse)?.columns()?.0)
    }

    fn block_tables(
        &self,
        log_blowup: u32,
        index: usize,
        inverse: bool,
    ) -> Result<Tables<'_>, Error> {
        let start = self.grown(log_blowup).point(index);
        Tables::new(&self.curve, &start, self.log_size, Contents::Trace, inverse)
    }

    fn key<K: TableKind>(&self, kind: K, log_blowup: u32, index: usize) -> Key<K::Table> {
        // The leading 1 marks the blowup.
        Key::new(kind, &[], self.log_size, 1 << log_blowup | index)
    }

    /// The inverse network of one block of a grown domain.
    pub fn block_inverse(&self, log_blowup: u32, index: usize) -> Result<Arc<Inverse>, Error> {
        self.cache.get_or_build(self.key(InverseNetwork, log_blowup, index), || {
            let network = self.block_tables(log_blowup, index, true)?.network()?.into();
            Ok(Inverse { network, scale: self.curve.field().integer(self.size() as u64).inverse() })
        })
    }
}

impl Blocks for TraceDomain {
    fn geometry(&self) -> Geometry<'_> {
        let (kernel, log_size, order) = (self.kernel(), self.log_size, Order::Mirrored);
        Geometry { kernel, log_size, order, is_first_block: false, tables: 1, scratch_columns: 0 }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        check_log_size(self.log_size + log_blowup, self.curve.max_log_size())
    }

    fn grown_boxed(&self, log_blowup: u32) -> Box<dyn Blocks> {
        Box::new(self.grown(log_blowup))
    }

    fn cloned(&self) -> Box<dyn Blocks> {
        Box::new(self.clone())
    }

    fn inverse(&self) -> Result<Arc<Inverse>, Error> {
        self.block_inverse(0, 0)
    }

    fn block_network(
        &self,
        log_blowup: u32,
        index: usize,
        keep: bool,
    ) -> Result<Arc<Network>, Error> {
        self.cache.fetch(self.key(ForwardNetwork, log_blowup, index), keep, || {
            self.block_tables(log_blowup, index, false)?.network()
        })
    }

    fn has_inverse(&self) -> bool {
        self.cache.contains(&self.key(InverseNetwork, 0, 0))
    }

    fn has_block_network(&self, log_blowup: u32, index: usize) -> bool {
        self.cache.contains(&self.key(ForwardNetwork, log_blowup, index))
    }
}

impl PartialEq for TraceDomain {
    fn eq(&self, other: &Self) -> bool {
        (&self.curve, self.log_size) == (&other.curve, other.log_size)
    }
}
