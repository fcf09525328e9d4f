//! Evaluation and interpolation on arbitrary points.
//!
//! Both are sums of fractions over the tree of the points `b_i`, whose product is `M`. With `Z` the
//! vanishing polynomial of the tree's domain:
//!
//! ```text
//! interpolation   P = Σ_i P(b_i)/M'(b_i) · M/(X − b_i)                       up the tree
//! evaluation      P(b_i) = −Z(b_i) · Σ_s P(s)/(Z'(s)·M(s)) · M(s)/(s − b_i)  its transpose
//! ```
//!
//! That is one extension a level, where the paper's chain of remainders takes eight.

use core::fmt;
use core::hash::Hash;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;
use rayon::prelude::*;

use super::enter::{grow_table, table_of};
use super::exit::exit;
use super::ring::trimmed;
use super::roots::inverse_padding;
use super::tree::Tree;
use crate::domain::get_or_race;
use crate::error::check_length;
use crate::kernel::memory::{ensure_room, padded};
use crate::{EcfftField, Error, Lde, PolyDomain, PolyRing};

/// Horner's rule is faster up to this many points, or this many coefficients.
const HORNER_POINTS: usize = 56;
const HORNER_COEFFICIENTS: usize = 24;

/// Any points, prepared for evaluation and interpolation in `O(n·log² n)`.
///
/// Points may be 0 or lie in a domain, and for evaluation they may repeat. The preparation holds
/// `2n·log n` field elements. Clones share it.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{PointSet, PolyRing};
///
/// let ring = PolyRing::<Fq>::new()?;
/// let points = PointSet::new(&ring, &[0, 1, 2].map(Fq::from))?;
/// let squares = [0, 1, 4].map(Fq::from);
///
/// let parabola = points.interpolate(&squares)?;
/// assert_eq!(parabola.coeffs, [0, 0, 1].map(Fq::from));
/// assert_eq!(points.evaluate(&parabola)?, squares);
///
/// let elsewhere = PointSet::new(&ring, &[10, 11].map(Fq::from))?;
/// assert_eq!(points.extend(&squares, &elsewhere)?, [100, 121].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PointSet<F>(Arc<Prepared<F>>);

struct Prepared<F> {
    points: Vec<F>,
    domain: PolyDomain<F>,
    /// The formula for evaluation fails on the domain's own points, so this tree has 0 in their
    /// place, and their values are looked up: (index in the set, index in the domain).
    tree: Tree<F>,
    lookups: Vec<(usize, usize)>,
    /// `−1/(Z'(s)·M(s))` and `Z(b_i)`.
    domain_weights: Vec<F>,
    point_weights: Vec<F>,
    interpolation: OnceLock<Result<Interpolation<F>, Error>>,
}

struct Interpolation<F> {
    /// The tree of the true points, if it is not the tree for evaluation.
    tree: Option<Tree<F>>,
    inverse_padding: Vec<F>,
    /// `1/M'(b_i)`.
    weights: Vec<F>,
}

impl<F: EcfftField> PointSet<F> {
    /// Prepares `points`, in `O(n·log² n)`. The first interpolation adds its own share.
    ///
    /// # Errors
    /// If there are more points than the curve's largest domain has, or than memory allows.
    pub fn new(ring: &PolyRing<F>, points: &[F]) -> Result<Self, Error> {
        let domain = ring.domain(points.len())?;
        ensure_room::<F>(domain.size(), 2 * domain.log_size() as usize + super::ALGORITHM_ROOM)?;
        let kernel = domain.kernel();
        let point_weights = kernel.compute([points], |[point]| domain.vanishing(point));

        let (mut outside, mut lookups) = (points.to_vec(), Vec::new());
        if point_weights.contains(&F::ZERO) {
            let places: HashMap<F, usize> = domain.points().iter().copied().zip(0..).collect();
            for (index, point) in outside.iter_mut().enumerate() {
                if let Some(&place) = places.get(point) {
                    lookups.push((index, place));
                    *point = F::ZERO;
                }
            }
        }
        let tree = Tree::new(&domain, &outside);
        // `1/Z'(s)` leads the Lagrange polynomial of `s`, and every basis polynomial is monic.
        let leading = domain.cached("lagrange leading coefficients", || {
            domain.weights_of_form(&vec![(F::ONE, F::ONE); domain.log_size() as usize])
        });
        let inverse_root = kernel.inverses(tree.root.clone());
        let domain_weights = kernel.compute([&leading, &inverse_root], |[a, b]| -(a * b));
        let (points, interpolation) = (points.to_vec(), OnceLock::new());
        Ok(Self(Arc::new(Prepared {
            points,
            domain,
            tree,
            lookups,
            domain_weights,
            point_weights,
            interpolation,
        })))
    }

    /// The points, in the order given.
    pub fn points(&self) -> &[F] {
        &self.0.points
    }

    /// The polynomial's value at each point. It may have any degree.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the tables do not fit.
    pub fn evaluate(&self, polynomial: &DensePolynomial<F>) -> Result<Vec<F>, Error> {
        let (coefficients, Prepared { points, domain, .. }) = (trimmed(polynomial), &*self.0);
        if points.len() <= HORNER_POINTS || coefficients.len() <= HORNER_COEFFICIENTS {
            let horner = |x: &F| coefficients.iter().rfold(F::ZERO, |sum, &c| sum * x + c);
            return Ok(points
                .par_iter()
                .with_min_len(1 + 4096 / (1 + coefficients.len()))
                .map(horner)
                .collect());
        }
        ensure_room::<F>(domain.size(), super::ALGORITHM_ROOM)?;
        // Horner's rule in `X^n`, on pieces that fit the domain.
        let pieces = coefficients.chunks(domain.size()).rev();
        let values = pieces.map(|piece| self.0.evaluate_table(table_of(domain, piece)));
        let combined = values.reduce(|high, low| {
            let power = [domain.size() as u64];
            domain
                .kernel()
                .compute([&high, &low, points], |[high, low, x]| high * x.pow(&power) + low)
        });
        Ok(combined.expect("there are coefficients"))
    }

    /// The polynomial of degree below the number of points that takes these values.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`] if two points are equal, and [`Error::LengthMismatch`] unless there
    /// is one value a point.
    pub fn interpolate(&self, values: &[F]) -> Result<DensePolynomial<F>, Error> {
        let table = self.0.interpolate_table(values)?;
        Ok(DensePolynomial::from_coefficients_vec(exit(&self.0.domain, table)))
    }

    /// The values on `target` of the polynomial that takes these values here.
    ///
    /// # Errors
    /// As for [`interpolate`](Self::interpolate). Only the target may have repeated points.
    pub fn extend(&self, values: &[F], target: &Self) -> Result<Vec<F>, Error> {
        let (here, there) = (&self.0.domain, &target.0.domain);
        if here.curve() != there.curve() || here.size() > there.size() {
            return target.evaluate(&self.interpolate(values)?);
        }
        Ok(target.0.evaluate_table(grow_table(
            here,
            self.0.interpolate_table(values)?,
            there.size(),
        )))
    }

    /// The interpolant's table on the smallest standard domain that holds it.
    pub(crate) fn interpolate_table(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.0.interpolate_table(values)
    }
}

impl<F: EcfftField> Prepared<F> {
    fn evaluate_table(&self, table: Vec<F>) -> Vec<F> {
        let kernel = self.domain.kernel();
        let mut values =
            self.tree.scatter(kernel.compute([&table, &self.domain_weights], |[p, w]| p * w));
        values.truncate(self.points.len());
        kernel.multiply(&mut values, &self.point_weights);
        for &(index, place) in &self.lookups {
            values[index] = table[place];
        }
        values
    }

    fn interpolate_table(&self, values: &[F]) -> Result<Vec<F>, Error> {
        check_length(self.points.len(), values.len())?;
        let interpolation = get_or_race(&self.interpolation, || self.prepare_interpolation());
        Ok(self.gather(interpolation.as_ref().map_err(Clone::clone)?, values))
    }

    /// The table of `Σ values_i·weights_i·M/(X − b_i)`.
    fn gather(&self, interpolation: &Interpolation<F>, values: &[F]) -> Vec<F> {
        let (kernel, mut numerators) = (self.domain.kernel(), padded(values, self.domain.size()));
        kernel.multiply(&mut numerators[..values.len()], &interpolation.weights);
        let mut table = interpolation.tree.as_ref().unwrap_or(&self.tree).gather(numerators);
        kernel.multiply(&mut table, &interpolation.inverse_padding);
        table
    }

    fn prepare_interpolation(&self) -> Result<Interpolation<F>, Error> {
        check_distinct(&self.points)?;
        let mut interpolation = Interpolation {
            tree: (!self.lookups.is_empty()).then(|| Tree::new(&self.domain, &self.points)),
            inverse_padding: inverse_padding(&self.domain, self.domain.size() - self.points.len()),
            weights: vec![F::ONE; self.points.len()],
        };
        let derivative = self.gather(&interpolation, &interpolation.weights);
        interpolation.weights = self.domain.kernel().inverses(self.evaluate_table(derivative));
        Ok(interpolation)
    }
}

pub(crate) fn check_distinct<T: Eq + Hash>(items: &[T]) -> Result<(), Error> {
    let mut seen = HashMap::with_capacity(items.len());
    items.iter().enumerate().try_for_each(|(second, item)| match seen.insert(item, second) {
        Some(first) => Err(Error::RepeatedPoint { first, second }),
        None => Ok(()),
    })
}

impl<F> fmt::Debug for PointSet<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointSet").field("len", &self.0.points.len()).finish_non_exhaustive()
    }
}
