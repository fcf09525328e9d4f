//! Evaluation and interpolation on arbitrary points, by the ECFFT (the paper's 7.2 and 7.3).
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

use super::distinct::{invert_derivative, map_with_capacity};
use super::roots::inverse_padding;
use super::table_tree::TableTree;
use crate::Error;
use crate::domain::{Blocks, Once, PolyDomain};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::Tables;
use crate::poly::tables::{Conversion, Direction, grow_table, table_of};

pub(crate) struct TableSet {
    points: Column,
    domain: PolyDomain,
    /// The formula for evaluation fails on the domain's own points, so this tree has 0 in their
    /// place, and their values are looked up: (index in the set, index in the domain).
    tree: TableTree,
    lookups: Vec<(usize, usize)>,
    /// `−1/(Z'(s)·M(s))` and `Z(b_i)`.
    domain_weights: Column,
    point_weights: Column,
    interpolation: Once<Interpolation>,
}

struct Interpolation {
    /// The tree of the true points, if it is not the tree for evaluation.
    tree: Option<TableTree>,
    inverse_padding: Column,
    /// `1/M'(b_i)`.
    weights: Column,
}

impl TableSet {
    /// `domain` is the smallest standard one with as many points.
    pub fn new(domain: PolyDomain, points: Cells) -> Result<Self, Error> {
        domain.ensure_room(
            2 * domain.log_size() as usize + 9,
            &[Tables::Upward, Tables::Vanishing],
        )?;
        let kernel = domain.kernel();
        let point_weights = kernel.compute([points], |[point]| domain.vanishing_term(point))?;

        let (mut outside, mut lookups) = (points.to_column()?, Vec::new());
        if point_weights.cells().contains_zero() {
            let own = domain.points()?;
            let mut places = map_with_capacity(own.len())?;
            places.extend((0..own.len()).map(|place| (own.cells().stored(place), place)));
            for index in 0..points.len() {
                if let Some(&place) = places.get(&points.stored(index)) {
                    lookups.push((index, place));
                    outside.set(index, &domain.field().zero());
                }
            }
        }
        let tree = TableTree::new(&domain, outside.cells())?;
        let leading = domain.inverse_derivative()?;
        let mut domain_weights = kernel.inverses(tree.root.cells().to_column()?)?;
        kernel.update(
            [GridMut::column(&mut domain_weights)],
            [Grid::column(&leading)],
            |[a], [b]| [-(a * b)],
        );
        outside.cells_mut().copy_from(points);
        let interpolation = Once::default();
        Ok(Self {
            points: outside,
            domain,
            tree,
            lookups,
            domain_weights,
            point_weights,
            interpolation,
        })
    }

    pub fn points(&self) -> Cells<'_> {
        self.points.cells()
    }

    /// The coefficients must fit the domain.
    pub fn evaluate(&self, coefficients: Cells) -> Result<Column, Error> {
        self.domain.ensure_room(4, Tables::ENTER)?;
        self.evaluate_table(table_of(&self.domain, coefficients)?)
    }

    pub fn interpolate(&self, values: Cells) -> Result<Column, Error> {
        let mut table = self.interpolate_table(values)?;
        let conversion = Conversion::fastest(&self.domain, Direction::Interpolate, table.len());
        conversion.ensure_room(1, 0)?;
        conversion.run(table.cells_mut(), 1).map(|()| table.trimmed())
    }

    /// Whether a table of this set can grow into one of `target`.
    pub fn fits(&self, target: &Self) -> bool {
        self.domain.curve() == target.domain.curve() && self.domain.size() <= target.domain.size()
    }

    /// The values on a `target` that it fits of the polynomial that takes these values here.
    pub fn extend(&self, values: Cells, target: &Self) -> Result<Column, Error> {
        let (here, there) = (&self.domain, &target.domain);
        let table = self.interpolate_table(values)?;
        there.ensure_room(4, &[])?;
        target.evaluate_table(grow_table(here, table, there.size())?)
    }

    fn evaluate_table(&self, table: Column) -> Result<Column, Error> {
        let kernel = self.domain.kernel();
        let weighted =
            kernel.compute([table.cells(), self.domain_weights.cells()], |[p, w]| p * w)?;
        let mut values = self.tree.scatter(weighted)?;
        values.truncate(self.points.len());
        kernel.multiply(values.cells_mut(), self.point_weights.cells());
        values.cells_mut().copy_each(table.cells(), self.lookups.iter().copied());
        Ok(values)
    }

    /// The interpolant's table on the smallest standard domain that holds it.
    pub fn interpolate_table(&self, values: Cells) -> Result<Column, Error> {
        let interpolation = self.interpolation.get_or_build(|| self.prepare_interpolation())?;
        self.domain.ensure_room(3, &[])?;
        self.gather(interpolation, values)
    }

    /// `1/M'(b_i)`.
    pub fn weights(&self) -> Result<&Column, Error> {
        Ok(&self.interpolation.get_or_build(|| self.prepare_interpolation())?.weights)
    }

    /// The table of `Σ values_i·weights_i·M/(X − b_i)`.
    fn gather(&self, interpolation: &Interpolation, values: Cells) -> Result<Column, Error> {
        let (kernel, mut numerators) = (self.domain.kernel(), values.padded(self.domain.size())?);
        kernel.multiply(numerators.range_mut(..values.len()), interpolation.weights.cells());
        let mut table = interpolation.tree.as_ref().unwrap_or(&self.tree).gather(numerators)?;
        kernel.multiply(table.cells_mut(), interpolation.inverse_padding.cells());
        Ok(table)
    }

    fn prepare_interpolation(&self) -> Result<Interpolation, Error> {
        let (domain, points, has_own_tree) =
            (&self.domain, self.points(), !self.lookups.is_empty());
        domain
            .ensure_room(7 + if has_own_tree { 2 * domain.log_size() as usize } else { 0 }, &[])?;
        let mut interpolation = Interpolation {
            tree: has_own_tree.then(|| TableTree::new(domain, points)).transpose()?,
            inverse_padding: inverse_padding(domain, domain.size() - points.len())?,
            weights: domain.kernel().repeat(&domain.field().one(), points.len())?,
        };
        let derivative =
            self.evaluate_table(self.gather(&interpolation, interpolation.weights.cells())?)?;
        interpolation.weights = invert_derivative(domain.kernel(), points, derivative)?;
        Ok(interpolation)
    }
}
