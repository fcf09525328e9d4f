//! The domain of polynomials: the x-coordinates of a coset of `G_k`.
//!
//! The network's basis, the products of the twiddles `t_i`, spans `{P / D_k : deg P < n}`. So the
//! inverse network first divides by `D_k`, and the forward one multiplies by it last.

use core::fmt;
use std::sync::Arc;

use super::blocks::{Blocks, Geometry};
use super::cache::{Cache, Key};
use super::ladder::{Ladder, coset_points};
use super::{Extension, Lde, Pair, ceil_log2};
use crate::error::check_log_size;
use crate::field::Ring;
use crate::kernel::{GridMut, Kernel, Network, Order};
use crate::{Curve, EcfftField, Error, Point};

/// Points that the iterator computes at a time.
const LOG_ELEMENT_BATCH: u32 = 14;

/// A domain for polynomials of degree below its size `n = 2^k`: the paper's *basic set*.
///
/// Point `i` is the x-coordinate of `offset + i·g_k`, where `g_k` is the curve's generator doubled
/// down to order `n`. Every second point gives the domain of half the size, so row `blowup·i` of
/// an LDE is row `i` of its input. No domain contains 0.
///
/// Most methods come from [`Domain`](crate::Domain) and [`Lde`]. Clones, moieties and LDE domains
/// share one set of tables, built on demand and freed when the last of them is dropped.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Lde, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(4)?;
/// let extended = domain.lde(&[3, 1, 4, 1].map(Fq::from), 2)?;
/// assert_eq!(extended[4], Fq::from(4));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyDomain<F> {
    curve: Curve<F>,
    offset: Point<F>,
    log_size: u32,
    cache: Cache<F>,
}

impl<F: EcfftField> PolyDomain<F> {
    /// The smallest domain on `curve` with at least `min_size` points. For a built-in curve,
    /// [`Domain::new`](crate::Domain::new) is shorter.
    ///
    /// # Errors
    /// [`Error::DomainTooLarge`] if the curve does not carry that many.
    pub fn with_curve(curve: &Curve<F>, min_size: usize) -> Result<Self, Error> {
        let (offset, log_size) = (curve.offset(), ceil_log2(min_size));
        check_log_size(log_size, curve.max_log_size())?;
        Ok(Self { curve: curve.clone(), offset, log_size, cache: Cache::default() })
    }

    /// The domain of the same size at another offset: another tree of the paper's FFForest.
    /// It has tables of its own.
    ///
    /// # Errors
    /// If `offset` is not on the curve, or makes points collide.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(8)?;
    /// let offset = (1..).find_map(|x: u64| domain.curve().point_with_x(x.into())).unwrap();
    /// assert_eq!(domain.coset(offset)?.element(0), offset.x());
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn coset(&self, offset: Point<F>) -> Result<Self, Error> {
        if !self.curve.contains(offset) {
            return Err(Error::NotOnCurve);
        }
        let coset = Self { offset, cache: Cache::default(), ..self.clone() };
        coset.check_size(self.log_size).map(|()| coset)
    }

    /// The domains of the even and of the odd points, or `None` for a single point.
    pub fn moieties(&self) -> Option<[Self; 2]> {
        let even = self.resized(self.log_size.checked_sub(1)?);
        let odd = even.block(1, 1);
        Some([even, odd])
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The curve point whose x-coordinate is point 0.
    pub fn offset(&self) -> Point<F> {
        self.offset
    }

    pub(crate) fn kernel(&self) -> &Kernel<F> {
        self.curve.kernel()
    }

    /// Fails unless this offset has a domain of `2^log_size` points.
    pub(crate) fn check_size(&self, log_size: u32) -> Result<(), Error> {
        check_log_size(log_size, self.curve.max_log_size())?;
        if self.offset != self.curve.offset() && self.curve.collides(self.offset, log_size) {
            return Err(Error::CollidingOffset { log_size });
        }
        Ok(())
    }

    /// The domain of another size at the same offset.
    pub(crate) fn resized(&self, log_size: u32) -> Self {
        Self { log_size, ..self.clone() }
    }

    /// The single point at the curve's own offset, sharing these tables.
    pub(crate) fn at_standard_offset(&self) -> Self {
        Self { offset: self.curve.offset(), log_size: 0, ..self.clone() }
    }

    /// Every `2^log_blowup`-th point of the grown domain, from point `index` on.
    pub(crate) fn block(&self, log_blowup: u32, index: usize) -> Self {
        let k = self.log_size + log_blowup;
        let key = (self.key("").0, k, "point", index);
        let offset = *self.cache.get_or_build(key, || self.curve.walk(self.offset, k, index));
        Self { offset, ..self.clone() }
    }

    fn key(&self, name: &'static str) -> Key<F> {
        ([self.offset.x(), self.offset.y()], self.log_size, name, 0)
    }

    /// A table that depends on this domain alone.
    pub(crate) fn cached<T: Send + Sync + 'static>(
        &self,
        name: &'static str,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        self.cache.get_or_build(self.key(name), build)
    }

    fn xs(&self) -> Vec<F> {
        let [xs, _] = coset_points(&self.curve, self.offset, self.log_size, self.log_size);
        xs
    }

    pub(crate) fn points(&self) -> Arc<Vec<F>> {
        self.cached("points", || self.xs())
    }

    pub(crate) fn point(&self, index: usize) -> F {
        self.curve.walk(self.offset, self.log_size, index).x()
    }

    pub(crate) fn stream_points(&self) -> impl Iterator<Item = F> + Send + use<F> {
        let (curve, offset, k) = (self.curve.clone(), self.offset, self.log_size);
        let log_batch = k.min(LOG_ELEMENT_BATCH);
        (0..self.size()).step_by(1 << log_batch).flat_map(move |first| {
            let [xs, _] = coset_points(&curve, curve.walk(offset, k, first), k, log_batch);
            xs
        })
    }

    /// The twiddles and weights of one direction, as field elements.
    pub(crate) fn plain_tables(&self, inverse: bool) -> [Vec<F>; 2] {
        let ladder = Ladder::new(&self.curve, self.xs());
        let weights = if inverse {
            self.kernel().inverses(ladder.weights(F::from(self.size() as u64)))
        } else {
            ladder.weights(F::ONE)
        };
        [ladder.twiddles(inverse), weights]
    }

    fn build_network(&self, inverse: bool) -> Network<F> {
        let [twiddles, weights] = self.plain_tables(inverse);
        self.kernel().network(&twiddles, Some(&weights))
    }

    fn forward_network(&self, keep: bool) -> Arc<Network<F>> {
        self.cache.fetch(self.key("forward"), keep, || self.build_network(false))
    }

    /// `U_k − c·V_k` at `x`, where `c` is the value of `x_k` on the domain.
    pub(crate) fn vanishing<T: Ring<F>>(&self, x: T) -> T {
        let image =
            self.cached("image", || self.curve.descend(self.offset.x(), self.log_size).value());
        let step = self.curve.descend(x, self.log_size);
        step.numerator - step.denominator * *image
    }

    /// What each point's value contributes to a linear form, given the form's values on the
    /// numerator and denominator of each twiddle: the transposed inverse network.
    pub(crate) fn weights_of_form(&self, fractions: &[(F, F)]) -> Vec<F> {
        let (mut weights, (network, _)) = (self.kernel().tensor(fractions), self.inverse_network());
        let target = (GridMut::column(&mut weights), Some(&*network));
        self.kernel().transform(None, None, None, vec![target]);
        weights
    }
}

impl<F: EcfftField> Blocks<F> for PolyDomain<F> {
    fn geometry(&self) -> Geometry<'_, F> {
        let (kernel, log_size) = (self.kernel(), self.log_size);
        Geometry { kernel, log_size, order: Order::Natural, is_first_block: true }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        self.check_size(self.log_size + log_blowup)
    }

    fn grown(&self, log_blowup: u32) -> Self {
        self.resized(self.log_size + log_blowup)
    }

    fn inverse_network(&self) -> (Arc<Network<F>>, Option<F>) {
        (self.cached("inverse", || self.build_network(true)), None)
    }

    fn block_network(&self, log_blowup: u32, index: usize, keep: bool) -> Arc<Network<F>> {
        if keep {
            return self.block(log_blowup, index).forward_network(true);
        }
        let offset = self.curve.walk(self.offset, self.log_size + log_blowup, index);
        Self { offset, ..self.clone() }.forward_network(false)
    }
}

impl<F: EcfftField> Lde<F> for PolyDomain<F> {}

impl<F: EcfftField> Pair<F> for PolyDomain<F> {
    fn check_pair(&self, target: &Self) -> Result<(), Error> {
        if self.curve == target.curve { Ok(()) } else { Err(Error::DifferentCurves) }
    }

    fn extension_to(&self, target: &Self) -> Extension<F> {
        // Tables are in one backend's form, so a target on another gets a set here.
        let forward = if self.backend() == target.backend() {
            target.forward_network(true)
        } else {
            Self { offset: target.offset, ..self.clone() }.forward_network(true)
        };
        let (inverse, scale) = self.inverse_network();
        Extension { kernel: self.kernel().clone(), inverse, scale, forward }
    }
}

impl<F: EcfftField> PartialEq for PolyDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        (&self.curve, self.offset, self.log_size) == (&other.curve, other.offset, other.log_size)
    }
}

impl<F: EcfftField> Eq for PolyDomain<F> {}

impl<F: EcfftField> fmt::Debug for PolyDomain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolyDomain")
            .field("size", &self.size())
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
