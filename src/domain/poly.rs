//! The domain of polynomials: the x-coordinates of a coset of `G_k`.
//!
//! The network's basis, the products of the twiddles `t_i`, spans `{P / D_k : deg P < n}`. So the
//! inverse network first divides by `D_k`, and the forward one multiplies by it last.

use std::borrow::Cow;
use std::sync::Arc;

use super::blocks::{Blocks, ForwardNetwork, Geometry, Inverse, InverseNetwork};
use super::cache::{Cache, Key, TableKind, table_kinds};
use super::ladder::{Contents, Tables, coset_xs};
use super::{Pair, ceil_log2};
use crate::Error;
use crate::curve::{Curve, Point};
use crate::error::{check_length, check_log_size};
use crate::field::{Column, Field, GridMut, Order, Scalar};
use crate::kernel::fork::RaceCell;
use crate::kernel::{Kernel, Network, Term};

table_kinds!(BlockOffset: Point, Points: Column, Image: Scalar);

/// Point `i` is the x-coordinate of `offset + i·g_k`. Clones, moieties and grown domains share tables.
#[derive(Clone)]
pub(crate) struct PolyDomain {
    curve: Curve,
    offset: Arc<Point>,
    log_size: u32,
    cache: Cache,
    shortcuts: Shortcuts,
}

/// The cache's networks for this very domain, once it has used them. Looking them up would take as
/// long as a short transform does.
#[derive(Default)]
struct Shortcuts {
    inverse: RaceCell<Arc<Inverse>>,
    forward: RaceCell<Arc<Network>>,
}

/// A clone starts without any, since related domains are made by changing a clone.
impl Clone for Shortcuts {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PolyDomain {
    /// The smallest domain with at least `min_size` points.
    pub fn new(curve: &Curve, min_size: usize) -> Result<Self, Error> {
        let (offset, log_size) = (curve.offset().clone(), ceil_log2(min_size));
        check_log_size(log_size, curve.max_log_size())?;
        let (cache, shortcuts) = Default::default();
        Ok(Self { curve: curve.clone(), offset, log_size, cache, shortcuts })
    }

    /// The domain of the same size at another offset, with tables of its own.
    pub fn coset(&self, offset: Point) -> Result<Self, Error> {
        if !self.curve.contains(&offset) {
            return Err(Error::NotOnCurve);
        }
        let coset = Self { offset: offset.into(), cache: Cache::default(), ..self.clone() };
        coset.check_size(self.log_size).map(|()| coset)
    }

    /// The domains of the even and of the odd points, or `None` for a single point.
    pub fn moieties(&self) -> Option<[Self; 2]> {
        let even = self.resized(self.log_size.checked_sub(1)?);
        let odd = even.block(1, 1);
        Some([even, odd])
    }

    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    pub fn offset(&self) -> &Point {
        &self.offset
    }

    pub fn kernel(&self) -> &Kernel {
        self.curve.kernel()
    }

    pub fn field(&self) -> &Field {
        self.curve.field()
    }

    pub fn log_size(&self) -> u32 {
        self.log_size
    }

    /// Fails unless this offset has a domain of `2^log_size` points.
    pub fn check_size(&self, log_size: u32) -> Result<(), Error> {
        check_log_size(log_size, self.curve.max_log_size())?;
        if self.offset != *self.curve.offset() && self.curve.collides(&self.offset, log_size) {
            return Err(Error::CollidingOffset { log_size });
        }
        Ok(())
    }

    /// The domain of another size at the same offset.
    pub fn resized(&self, log_size: u32) -> Self {
        Self { log_size, ..self.clone() }
    }

    pub fn grown(&self, log_blowup: u32) -> Self {
        self.resized(self.log_size + log_blowup)
    }

    /// The single point at the curve's own offset, sharing these tables.
    pub fn at_standard_offset(&self) -> Self {
        self.at(self.curve.offset().clone()).resized(0)
    }

    fn at(&self, offset: Arc<Point>) -> Self {
        Self { offset, ..self.clone() }
    }

    /// Every `2^log_blowup`-th point of the grown domain, from point `index` on.
    pub fn block(&self, log_blowup: u32, index: usize) -> Self {
        self.fetch_block(log_blowup, index, true)
    }

    fn fetch_block(&self, log_blowup: u32, index: usize, keep: bool) -> Self {
        let k = self.log_size + log_blowup;
        let key = Key::new(BlockOffset, &[&self.offset.x, &self.offset.y], k, index);
        let offset = self.cache.fetch(key, keep, || Ok(self.curve.walk(&self.offset, k, index)));
        self.at(offset.expect("walking cannot fail"))
    }

    fn key<K: TableKind>(&self, kind: K) -> Key<K::Table> {
        Key::new(kind, &[&self.offset.x, &self.offset.y], self.log_size, 0)
    }

    /// A table that depends on this domain alone.
    pub fn cached<K: TableKind>(
        &self,
        kind: K,
        build: impl FnOnce() -> Result<K::Table, Error>,
    ) -> Result<Arc<K::Table>, Error> {
        self.cache.get_or_build(self.key(kind), build)
    }

    pub fn is_cached(&self, kind: impl TableKind) -> bool {
        self.cache.contains(&self.key(kind))
    }

    pub fn points(&self) -> Result<Arc<Column>, Error> {
        self.cached(Points, || self.point_run(0, self.log_size))
    }

    pub fn point(&self, index: usize) -> Scalar {
        self.curve.walk(&self.offset, self.log_size, index).x
    }

    /// `2^log_count` points from point `first` on.
    pub fn point_run(&self, first: usize, log_count: u32) -> Result<Column, Error> {
        coset_xs(
            &self.curve,
            &self.curve.walk(&self.offset, self.log_size, first),
            self.log_size,
            log_count,
        )
    }

    /// The twiddles and weights of one direction, as field elements.
    pub fn plain_tables(&self, inverse: bool) -> Result<[Column; 2], Error> {
        let (twiddles, weights) = self.tables(Contents::Weighted, inverse)?.columns()?;
        Ok([twiddles, weights.expect("they were asked for")])
    }

    /// The forward network's twiddles alone, as field elements.
    pub fn twiddles(&self) -> Result<Column, Error> {
        Ok(self.tables(Contents::Twiddles, false)?.columns()?.0)
    }

    fn tables(&self, contents: Contents, inverse: bool) -> Result<Tables<'_>, Error> {
        Tables::new(&self.curve, &self.offset, self.log_size, contents, inverse)
    }

    fn build_network(&self, inverse: bool) -> Result<Network, Error> {
        self.tables(Contents::Weighted, inverse)?.network()
    }

    fn forward_network(&self, keep: bool) -> Result<Arc<Network>, Error> {
        self.cache.fetch(self.key(ForwardNetwork), keep, || self.build_network(false))
    }

    /// The value `c` of `x_k` on the domain, whose vanishing polynomial is `U_k − c·V_k`.
    pub fn image(&self) -> Arc<Scalar> {
        let image =
            self.cached(Image, || Ok(self.curve.descend(&self.offset.x, self.log_size).value()));
        image.expect("descending cannot fail")
    }

    pub fn vanishing_at(&self, x: &Scalar) -> Scalar {
        let step = self.curve.descend(x, self.log_size);
        step.numerator - step.denominator * &*self.image()
    }

    /// [`vanishing_at`](Self::vanishing_at) in a formula.
    pub fn vanishing_term<'a>(&self, x: Term<'a>) -> Term<'a> {
        let step = self.curve.descend_term(x, self.log_size);
        step.numerator - step.denominator * &*self.image()
    }

    /// What each point's value contributes to a linear form, given the form's values on the
    /// numerator and denominator of each twiddle: the transposed inverse network.
    pub fn weights_of_form(&self, fractions: &[(Scalar, Scalar)]) -> Result<Column, Error> {
        let (inverse, mut weights) = (self.inverse()?, self.kernel().tensor(fractions)?);
        let target = (GridMut::column(&mut weights), Some(&*inverse.network));
        self.kernel().transform(None, None, None, vec![target]);
        Ok(weights)
    }
}

impl Blocks for PolyDomain {
    fn geometry(&self) -> Geometry<'_> {
        let (kernel, log_size, order) = (self.kernel(), self.log_size, Order::Natural);
        Geometry { kernel, log_size, order, is_first_block: true, tables: 2, scratch_columns: 0 }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        self.check_size(self.log_size + log_blowup)
    }

    fn grown_boxed(&self, log_blowup: u32) -> Box<dyn Blocks> {
        Box::new(self.grown(log_blowup))
    }

    fn cloned(&self) -> Box<dyn Blocks> {
        Box::new(self.clone())
    }

    fn inverse(&self) -> Result<Arc<Inverse>, Error> {
        if let Some(inverse) = self.shortcuts.inverse.get() {
            return Ok(inverse.clone());
        }
        let inverse = self.cached(InverseNetwork, || {
            Ok(Inverse { network: self.build_network(true)?.into(), scale: None })
        })?;
        Ok(self.shortcuts.inverse.get_or_init(|| inverse).clone())
    }

    fn block_network(
        &self,
        log_blowup: u32,
        index: usize,
        keep: bool,
    ) -> Result<Arc<Network>, Error> {
        self.fetch_block(log_blowup, index, keep).forward_network(keep)
    }

    fn has_inverse(&self) -> bool {
        self.shortcuts.inverse.get().is_some() || self.is_cached(InverseNetwork)
    }

    fn has_block_network(&self, log_blowup: u32, index: usize) -> bool {
        self.fetch_block(log_blowup, index, false).is_cached(ForwardNetwork)
    }
}

impl PolyDomain {
    /// Tables are in one backend's form, so a target on another gets a set here.
    fn own_view_of<'a>(&self, target: &'a Self) -> Cow<'a, Self> {
        match self.kernel().backend() == target.kernel().backend() {
            true => Cow::Borrowed(target),
            false => Cow::Owned(self.at(target.offset.clone())),
        }
    }
}

impl Pair for (&PolyDomain, &PolyDomain) {
    fn source(&self) -> &dyn Blocks {
        self.0
    }

    fn check(&self) -> Result<(), Error> {
        check_length(self.1.size(), self.0.size())?;
        if self.0.curve == self.1.curve { Ok(()) } else { Err(Error::DifferentCurves) }
    }

    fn forward_network(&self) -> Result<Arc<Network>, Error> {
        let target = self.0.own_view_of(self.1);
        if let Some(network) = target.shortcuts.forward.get() {
            return Ok(network.clone());
        }
        let network = target.forward_network(true)?;
        Ok(target.shortcuts.forward.get_or_init(|| network).clone())
    }

    fn has_forward_network(&self) -> bool {
        let target = self.0.own_view_of(self.1);
        target.shortcuts.forward.get().is_some() || target.is_cached(ForwardNetwork)
    }
}

impl PartialEq for PolyDomain {
    fn eq(&self, other: &Self) -> bool {
        (&self.curve, &self.offset, self.log_size) == (&other.curve, &other.offset, other.log_size)
    }
}
