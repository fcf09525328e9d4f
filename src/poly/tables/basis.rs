//! Evaluation and interpolation by a change of basis, in `O(n·log² n)`.
//!
//! The inverse network takes a table to the coefficients `c` of its polynomial in the basis
//!
//! ```text
//! B_j = Π_i (U_i − b_i·V_i  if bit i of j is clear, else  U_i + b_i·V_i)
//! ```
//!
//! Horner's rule on one bit after the other turns those into monomials. That is a tree of products,
//! as for arbitrary points, but all nodes of a level have the same factors. So there is no tree to
//! build, each factor is transformed once, and the only network is the domain's own.
//!
//! Evaluation is the transpose. Let `Z` vanish on the points `x_i`. Then `P/Z = Σ s_l·X^(−l−1)` has
//! the coefficients `s_l = Σ_i x_i^l·P(x_i)/Z′(x_i)`, and transposed interpolation takes those power
//! sums back to the summands `P(x_i)/Z′(x_i)`.

use std::sync::Arc;

use super::fractions::Fraction;
use crate::Error;
use crate::domain::{Blocks, Once, PolyDomain, bit_reverse, table_kinds};
use crate::field::{CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::threads::share_each;
use crate::kernel::{Formula, Program, Term};
use crate::poly::{Factor, PolyRing};

/// The nodes up to this size, or to half of it, are one formula.
const LOG_LEAF: u32 = 4;

/// A node with four children takes five transforms for two levels, and not six, and converts its
/// coefficients half as often. But its factors take twice the memory, so the top levels have two.
const BINARY_TOP_LEVELS: u32 = 2;

/// What a node costs for each of its coefficients, in multiplications.
const COST: usize = 16;

table_kinds!(BasisTree: Tree, EvaluationTables: Evaluation);

/// The coefficients of `U_i` and of `b_i·V_i`, for a level within a leaf.
type LeafLevel = [Vec<Scalar>; 2];

struct Tree {
    ring: Arc<PolyRing>,
    leaf_levels: Vec<LeafLevel>,
    expand_leaves: Once<Program>,
    contract_leaves: Once<Program>,
    /// Lowest first: the length of a node, and each child's factor.
    levels: Vec<(usize, Vec<Factor>)>,
}

struct Evaluation {
    /// The inverse series of `Z` reversed.
    inverse_series: Column,
    /// `Z′` on the domain.
    derivative: Column,
}

/// The logarithms of the nodes' lengths, from the leaves' to the root's.
fn node_sizes(log_size: u32) -> Vec<u32> {
    let binary_from = log_size.saturating_sub(BINARY_TOP_LEVELS).max(LOG_LEAF);
    let leaf = log_size.min(LOG_LEAF - binary_from % 2);
    let parent = |&size: &u32| Some(size + if size < binary_from { 2 } else { 1 });
    core::iter::successors(Some(leaf), parent).take_while(|&size| size <= log_size).collect()
}

impl Tree {
    fn new(domain: &PolyDomain) -> Result<Self, Error> {
        let (ring, sizes) = (domain.curveless_ring(), node_sizes(domain.log_size()));
        let chain: Vec<_> = domain.curve().chain(domain.log_size()).iter().collect();
        let (mut leaf_levels, mut levels) = (Vec::new(), Vec::new());
        let (mut fraction, mut factors) = (Fraction::first(&ring), Vec::<Column>::new());
        for (level, b) in chain.iter().enumerate() {
            if level > 0 {
                fraction = fraction.next(&chain[level - 1])?;
            }
            if level < sizes[0] as usize {
                let scaled = fraction.step.denominator.cells().iter().map(|v| v * b).collect();
                leaf_levels.push([fraction.step.numerator.cells().iter().collect(), scaled]);
                continue;
            }
            let own = [fraction.minus(b)?, fraction.minus(&-b)?];
            factors = if factors.is_empty() {
                own.into()
            } else {
                let pairs = own.iter().flat_map(|high| factors.iter().map(move |low| (low, high)));
                let products = pairs.map(|(low, high)| ring.product(low.cells(), high.cells()));
                products.collect::<Result<_, _>>()?
            };
            if sizes.contains(&(level as u32 + 1)) {
                let plan = ring.cyclic(2 << level);
                let transformed = factors.drain(..).map(|factor| plan.transform(factor.cells()));
                levels.push((2 << level, transformed.collect::<Result<_, _>>()?));
            }
        }
        let (expand_leaves, contract_leaves) = Default::default();
        Ok(Self { ring, leaf_levels, expand_leaves, contract_leaves, levels })
    }

    /// From coefficients in the basis, in natural order, to those of the monomials.
    fn expand(&self, mut cells: CellsMut) -> Result<(), Error> {
        self.run_on_leaves(&self.expand_leaves, expand_leaf, cells.reborrow())?;
        for (len, factors) in &self.levels {
            let plan = self.ring.cyclic(*len);
            share_each(nodes(cells.reborrow(), *len), COST * len, |node| {
                let children = node.read().chunks(len / factors.len());
                let children: Vec<_> =
                    children.map(|child| plan.transform(child)).collect::<Result<_, _>>()?;
                let products: Vec<_> = children.iter().zip(factors).map(Into::into).collect();
                plan.combine(&products, 0, node)
            })?;
        }
        Ok(())
    }

    /// The transpose of [`expand`](Self::expand): from a linear form's values on the monomials to
    /// its values on the basis. Both are listed backwards, which makes each step a product.
    fn contract(&self, mut cells: CellsMut) -> Result<(), Error> {
        for (len, factors) in self.levels.iter().rev() {
            let (plan, child_len) = (self.ring.cyclic(*len), len / factors.len());
            share_each(nodes(cells.reborrow(), *len), COST * len, |node| {
                let parent = plan.transform(node.read())?;
                // What wraps round lands below the coefficients that are read.
                node.chunks(child_len).zip(factors.iter().rev()).try_for_each(|(child, factor)| {
                    plan.combine(&[[&parent, factor]], len - child_len, child)
                })
            })?;
        }
        self.run_on_leaves(&self.contract_leaves, contract_leaf, cells)
    }

    fn run_on_leaves(
        &self,
        program: &Once<Program>,
        body: for<'a> fn(&[LeafLevel], &[Term<'a>]) -> Vec<Term<'a>>,
        cells: CellsMut,
    ) -> Result<(), Error> {
        let (kernel, leaf) = (self.ring.kernel(), 1 << self.leaf_levels.len());
        let program = program.get_or_build(|| {
            let levels = &self.leaf_levels;
            Ok(kernel.compile(&Formula::record(kernel.field(), leaf, &mut |t| body(levels, t))))
        })?;
        kernel.run(program, &[], &mut GridMut::row_major(cells, leaf).each_column());
        Ok(())
    }
}

/// `chunks`, with the length that `share_each` wants to know beforehand.
fn nodes(cells: CellsMut<'_>, len: usize) -> impl Iterator<Item = CellsMut<'_>> {
    let count = cells.len() / len;
    cells.chunks(len).take(count)
}

/// The sum of the products whose constant is not zero.
fn combination<'a, 'b>(products: impl Iterator<Item = (Term<'a>, &'b Scalar)>) -> Term<'a> {
    let products = products.filter(|(_, constant)| !constant.is_zero());
    let sum = products.map(|(term, constant)| term * constant).reduce(|sum, term| sum + term);
    sum.expect("a window has a coefficient that is not zero")
}

/// `low·(U − b·V) + high·(U + b·V) = (high + low)·U + (high − low)·b·V`, level by level.
fn expand_leaf<'a>(levels: &[LeafLevel], cells: &[Term<'a>]) -> Vec<Term<'a>> {
    let Some(([u, v], lower)) = levels.split_last() else { return cells.to_vec() };
    let half = cells.len() / 2;
    let (low, high) = (expand_leaf(lower, &cells[..half]), expand_leaf(lower, &cells[half..]));
    let pairs: Vec<_> = (0..half).map(|i| (high[i] + low[i], high[i] - low[i])).collect();
    let coefficient = |index: usize| {
        let shifts = index.saturating_sub(half)..half.min(index + 1);
        combination(shifts.flat_map(|i| [(pairs[i].0, &u[index - i]), (pairs[i].1, &v[index - i])]))
    };
    (0..cells.len()).map(coefficient).collect()
}

/// The transpose of [`expand_leaf`], with input and output backwards.
fn contract_leaf<'a>(levels: &[LeafLevel], cells: &[Term<'a>]) -> Vec<Term<'a>> {
    let Some((factors, lower)) = levels.split_last() else { return cells.to_vec() };
    let children = (cells.len() / 2..cells.len()).map(|index| {
        let window = || cells[..=index].iter().rev().copied();
        let [u, v] = factors.each_ref().map(|factor| combination(window().zip(factor)));
        (u + v, u - v)
    });
    let (high, low): (Vec<_>, Vec<_>) = children.unzip();
    [contract_leaf(lower, &high), contract_leaf(lower, &low)].concat()
}

/// Replaces each table of `domain.size()` values by its coefficients, or fails before it writes.
pub(super) fn interpolate(domain: &PolyDomain, mut tables: CellsMut) -> Result<(), Error> {
    let (size, inverse, tree) = (domain.size(), domain.inverse()?, tree(domain)?);
    let mut coefficients = domain.field().zeros(tables.len())?;
    let source = Some(Grid::column_major(tables.read(), size));
    let target = (GridMut::column_major(&mut coefficients, size), None);
    domain.kernel().transform(source, Some(&inverse.network), None, vec![target]);
    coefficients.cells_mut().chunks(size).for_each(|column| bit_reverse(column, 1));
    tree.expand(coefficients.cells_mut())?;
    tables.copy_from(coefficients.cells());
    Ok(())
}

/// Replaces each run of `domain.size()` coefficients by its table, or fails before it writes.
pub(super) fn evaluate(domain: &PolyDomain, coefficients: CellsMut) -> Result<(), Error> {
    let (size, ring, inverse) = (domain.size(), domain.curveless_ring(), domain.inverse()?);
    let tables = domain.cached(EvaluationTables, || {
        let reversed = domain.vanishing_coefficients()?.cells().reversed()?;
        Ok(Evaluation {
            inverse_series: ring.inverse_series(reversed.cells(), size)?,
            derivative: domain
                .kernel()
                .inverses(domain.inverse_derivative()?.cells().to_column()?)?,
        })
    })?;
    let mut forms = domain.field().zeros(coefficients.len())?;
    for (mut form, polynomial) in
        forms.cells_mut().chunks(size).zip(coefficients.read().chunks(size))
    {
        let reversed = polynomial.reversed()?;
        let sums = ring.product_range(reversed.cells(), tables.inverse_series.cells(), 0..size)?;
        form.copy_each(sums.cells(), (0..size).rev().enumerate());
    }
    tree(domain)?.contract(forms.cells_mut())?;
    // Listing backwards complements each index, which commutes with reversing its bits.
    forms.cells_mut().chunks(size).for_each(|form| bit_reverse(form, 1));
    let backwards = GridMut::column_major(&mut forms, size).reversed();
    let mut values = GridMut::column_major(coefficients, size);
    let target = (values.reborrow(), Some(&*inverse.network));
    domain.kernel().transform(Some(backwards.read()), None, None, vec![target]);
    domain.kernel().update([values], [Grid::column(&tables.derivative)], |[y], [z]| [y * z]);
    Ok(())
}

/// The basis depends on the curve alone, so the domains of one size share a tree.
fn tree_owner(domain: &PolyDomain) -> PolyDomain {
    domain.at_standard_offset().resized(domain.log_size())
}

fn tree(domain: &PolyDomain) -> Result<Arc<Tree>, Error> {
    tree_owner(domain).cached(BasisTree, || Tree::new(domain))
}

pub(super) fn has_tree(domain: &PolyDomain) -> bool {
    tree_owner(domain).is_cached(BasisTree)
}

/// The bytes of the tables that are still to build.
fn lacking_bytes(domain: &PolyDomain) -> u128 {
    let network = domain.kernel().table_bytes(2 * domain.size());
    let mut bytes = if domain.has_inverse() { 0 } else { network };
    if !has_tree(domain) {
        let (ring, sizes) = (domain.curveless_ring(), node_sizes(domain.log_size()));
        let level = |pair: &[u32]| ring.cyclic(1 << pair[1]).bytes(1 << (pair[1] - pair[0]));
        bytes += sizes.windows(2).map(level).sum::<u128>();
    }
    bytes
}

/// The peak bytes of [`interpolate`] on this many columns.
pub(super) fn interpolation_bytes(domain: &PolyDomain, columns: usize) -> u128 {
    let root = domain.curveless_ring().cyclic(domain.size()).bytes(3);
    domain.bytes_needed(columns, &[]) + root + lacking_bytes(domain)
}

/// The peak bytes of [`evaluate`] on this many columns.
pub(super) fn evaluation_bytes(domain: &PolyDomain, columns: usize) -> u128 {
    let tables = if domain.is_cached(EvaluationTables) { 0 } else { 4 };
    let product = domain.curveless_ring().cyclic(2 * domain.size()).bytes(2);
    domain.bytes_needed(columns + 2 + tables, &[]) + product + lacking_bytes(domain)
}

#[test]
fn nodes_have_two_or_four_children() {
    assert_eq!(node_sizes(0), [0]);
    assert_eq!(node_sizes(5), [4, 5]);
    assert_eq!(node_sizes(6), [4, 5, 6]);
    assert_eq!(node_sizes(7), [3, 5, 6, 7]);
    assert_eq!(node_sizes(10), [4, 6, 8, 9, 10]);
    assert_eq!(node_sizes(11), [3, 5, 7, 9, 10, 11]);
}
