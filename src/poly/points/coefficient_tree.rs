//! The tree of products of linear factors, with every node held as coefficients. It needs no curve.
//!
//! A node over `h` points `b_i` is `Q = Π (1 − b_i·X)`, their vanishing polynomial reversed, in
//! `h + 1` cells. A level's nodes lie one after another, and its last may have fewer points.

use super::leaves::{self, LEAF, Task};
use crate::Error;
use crate::field::{Cells, CellsMut, Column};
use crate::kernel::threads::share_each;
use crate::poly::PolyRing;

/// What a node costs for each of its points, in multiplications.
const COST: usize = 16;

/// Each node of a level with its two children, or its only one, and its `len` cells of `out`.
fn families<'a>(
    children: &'a Column,
    half: usize,
    out: &'a mut Column,
    len: usize,
) -> impl Iterator<Item = ([Cells<'a>; 2], CellsMut<'a>)> {
    let mut rest = Some(out.cells_mut());
    children.cells().chunks(2 * (half + 1)).map(move |pair| {
        let cells = rest.take().expect("it is put back");
        let middle = len.min(cells.len());
        let [own, tail] = cells.split_at(middle);
        rest = Some(tail);
        (pair.split_at(pair.len().min(half + 1)), own)
    })
}

/// The root, handing each lower level to `keep`.
pub(super) fn climb(
    ring: &PolyRing,
    points: Cells,
    keep: &mut dyn FnMut(Column),
) -> Result<Column, Error> {
    let (field, len, mut half) = (ring.field(), points.len(), LEAF);
    if len == 0 {
        return Ok(ring.constant(field.one()));
    }
    let mut nodes = field.zeros(len + len.div_ceil(LEAF))?;
    leaves::run(ring, Task::Node, points, nodes.cells_mut())?;
    while half < len {
        let mut parents = field.zeros(len + len.div_ceil(2 * half))?;
        let jobs = families(&nodes, half, &mut parents, 2 * half + 1);
        share_each(jobs, COST * half, |([left, right], mut out)| {
            if right.is_empty() {
                out.copy_from(left);
                return Ok(());
            }
            let (degree, one) = (out.len() - 1, field.one());
            let plan = ring.cyclic(degree);
            let known = out.reborrow().range(..plan.len().min(degree + 1));
            plan.multiply(left, &plan.transform(right)?, 0, known)?;
            if plan.len() == degree {
                // The top coefficient wrapped round onto the constant 1.
                out.set(degree, &(out.read().get(0) - &one));
                out.set(0, &one);
            }
            Ok(())
        })?;
        keep(core::mem::replace(&mut nodes, parents));
        half *= 2;
    }
    Ok(nodes)
}

pub(super) struct CoefficientTree {
    pub ring: PolyRing,
    pub points: Column,
    levels: Vec<Column>,
    pub root: Column,
}

impl CoefficientTree {
    pub fn new(ring: &PolyRing, points: Cells) -> Result<Self, Error> {
        let mut levels = Vec::new();
        let root = climb(ring, points, &mut |nodes| levels.push(nodes))?;
        Ok(Self { ring: ring.clone(), points: points.to_column()?, levels, root })
    }

    /// `Σ c_i·Q/(1 − b_i·X)`, with a coefficient a point, from the `c_i`.
    pub fn gather(&self, weights: Cells) -> Result<Column, Error> {
        let (ring, mut sums) = (&self.ring, self.ring.field().zeros(weights.len())?);
        leaves::run(ring, Task::Gather { weights }, self.points.cells(), sums.cells_mut())?;
        for level in 0..self.levels.len() {
            self.for_each_node(level, &mut sums, |[left, right], sum| {
                let plan = ring.cyclic(sum.len());
                let [a, b] = sum.read().split_at(left.len() - 1);
                let [a, b, left, right] = [a, b, left, right].map(|cells| plan.transform(cells));
                plan.combine(&[[&a?, &right?], [&b?, &left?]], 0, sum)
            })?;
        }
        Ok(sums)
    }

    /// The transpose of `gather`: a linear form's value on each `Q/(1 − b_i·X)`, from its values on
    /// the monomials, highest first.
    pub fn scatter(&self, mut form: Column) -> Result<Column, Error> {
        let ring = &self.ring;
        for level in (0..self.levels.len()).rev() {
            self.for_each_node(level, &mut form, |[left, right], form| {
                let plan = ring.cyclic(form.len());
                let parent = plan.transform(form.read())?;
                let [a, b] = form.split_at(left.len() - 1);
                plan.multiply(right, &parent, right.len() - 1, a)?;
                plan.multiply(left, &parent, left.len() - 1, b)
            })?;
        }
        let mut values = ring.field().zeros(form.len())?;
        let task = Task::Scatter { form: form.cells() };
        leaves::run(ring, task, self.points.cells(), values.cells_mut())?;
        Ok(values)
    }

    /// Hands each pair of siblings of a level to `work`, with the values of their points.
    fn for_each_node(
        &self,
        level: usize,
        values: &mut Column,
        work: impl Fn([Cells; 2], CellsMut) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let half = LEAF << level;
        let jobs = families(&self.levels[level], half, values, 2 * half);
        share_each(jobs, COST * half, |(pair, cells)| match pair[1].is_empty() {
            true => Ok(()),
            false => work(pair, cells),
        })
    }
}
