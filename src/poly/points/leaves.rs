//! The lowest levels of the tree of coefficients. They are too small for transforms, so one formula
//! does all of them, on many leaves at once. A few leaves do not repay compiling that formula, and
//! go through the schoolbook one by one.

use crate::Error;
use crate::field::{Cells, CellsMut, Grid, GridMut};
use crate::kernel::{Formula, Term};
use crate::poly::PolyRing;

/// The points of a leaf. The last may have fewer.
pub(super) const LEAF: usize = 32;

/// Below this many points a short last leaf is padded and joins the formula. From here on, the
/// schoolbook's time for that one leaf no longer matters, and a padded copy of all points would.
const MAX_PADDED_POINTS: usize = 16 * LEAF;

/// What to compute for each leaf. The inputs have a cell a point.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    Node,
    Gather { weights: Cells<'a> },
    Scatter { form: Cells<'a> },
}

/// From a leaf's points and its other input, if there is one, to its output.
type Body = for<'a> fn(&[Term<'a>], &[Term<'a>]) -> Vec<Term<'a>>;

/// Writes one leaf's output after another's.
pub(super) fn run(
    ring: &PolyRing,
    task: Task,
    points: Cells,
    mut out: CellsMut,
) -> Result<(), Error> {
    let has_formula = points.len() > ring.limits().leaf_points;
    if has_formula && points.len() < MAX_PADDED_POINTS && !points.len().is_multiple_of(LEAF) {
        return run_padded(ring, task, points, out);
    }
    let [for_node, for_gather, for_scatter] = ring.leaf_programs();
    let (body, program, input, out_width): (Body, _, _, _) = match task {
        Task::Node => (node, for_node, None, LEAF + 1),
        Task::Gather { weights } => (gather, for_gather, Some(weights), LEAF),
        Task::Scatter { form } => (scatter, for_scatter, Some(form), LEAF),
    };
    let whole = points.len() / LEAF;
    let by_formula = if has_formula { whole } else { 0 };
    if by_formula > 0 {
        let inputs = [points].into_iter().chain(input).map(|cells| cells.range(..whole * LEAF));
        let grids: Vec<_> =
            inputs.flat_map(|cells| Grid::row_major(cells, LEAF).each_column()).collect();
        let program = program.get_or_init(|| {
            ring.kernel().compile(&Formula::record(ring.field(), grids.len(), &mut |terms| {
                body(&terms[..LEAF], &terms[LEAF..])
            }))
        });
        let outputs = GridMut::row_major(out.reborrow().range(..whole * out_width), out_width);
        ring.kernel().run(program, &grids, &mut outputs.each_column());
    }
    for leaf in by_formula..points.len().div_ceil(LEAF) {
        let own = leaf * LEAF..points.len().min((leaf + 1) * LEAF);
        let (points, out) = (points.range(own.clone()), out.reborrow().range(leaf * out_width..));
        match task {
            Task::Node => ring.schoolbook().node(points, out),
            Task::Gather { weights } => ring.schoolbook().gather(points, weights.range(own), out),
            Task::Scatter { form } => ring.schoolbook().scatter(points, form.range(own), out),
        }
    }
    Ok(())
}

/// Fills the last leaf with the point 0, whose factor `1 − 0·X` changes no node. Its weight is 0.
fn run_padded(ring: &PolyRing, task: Task, points: Cells, mut out: CellsMut) -> Result<(), Error> {
    let (len, last) = (points.len().next_multiple_of(LEAF), points.len() / LEAF * LEAF);
    let mut input;
    let task = match task {
        Task::Node => Task::Node,
        Task::Gather { weights } => {
            input = weights.padded(len)?;
            Task::Gather { weights: input.cells() }
        }
        // A leaf's form lists its highest monomial first, so the zeros go in front.
        Task::Scatter { form } => {
            input = form.range(..last).padded(len)?;
            input.range_mut(last + len - form.len()..).copy_from(form.range(last..));
            Task::Scatter { form: input.cells() }
        }
    };
    let mut padded = ring.field().zeros(out.len() + len - points.len())?;
    run(ring, task, points.padded(len)?.cells(), padded.cells_mut())?;
    out.copy_from(padded.range(..out.len()));
    Ok(())
}

/// Coefficient `index` of `a·b`, which must have one.
fn coefficient<'a>(a: &[Term<'a>], b: &[Term<'a>], index: usize) -> Term<'a> {
    let shifts = (index + 1).saturating_sub(b.len())..a.len().min(index + 1);
    let terms = shifts.map(|shift| a[shift] * b[index - shift]);
    terms.reduce(|sum, term| sum + term).expect("the index is within the product")
}

/// The node of these points.
fn node<'a>(points: &[Term<'a>], _: &[Term<'a>]) -> Vec<Term<'a>> {
    if let [point] = *points {
        return vec![point.one(), -point];
    }
    let (left, right) = points.split_at(points.len() / 2);
    let (left, right) = (node(left, &[]), node(right, &[]));
    (0..=points.len()).map(|index| coefficient(&left, &right, index)).collect()
}

fn gather<'a>(points: &[Term<'a>], weights: &[Term<'a>]) -> Vec<Term<'a>> {
    if points.len() == 1 {
        return weights.to_vec();
    }
    let half = points.len() / 2;
    let (left, right) = points.split_at(half);
    let (a, b) = (gather(left, &weights[..half]), gather(right, &weights[half..]));
    let (left, right) = (node(left, &[]), node(right, &[]));
    (0..points.len()).map(|i| coefficient(&a, &right, i) + coefficient(&b, &left, i)).collect()
}

fn scatter<'a>(points: &[Term<'a>], form: &[Term<'a>]) -> Vec<Term<'a>> {
    if points.len() == 1 {
        return form.to_vec();
    }
    let (left, right) = points.split_at(points.len() / 2);
    let descend = |(own, sibling): (&[Term<'a>], &[Term<'a>])| {
        let factor = node(sibling, &[]);
        let middle = (sibling.len()..points.len()).map(|index| coefficient(form, &factor, index));
        scatter(own, &middle.collect::<Vec<_>>())
    };
    [(left, right), (right, left)].into_iter().flat_map(descend).collect()
}
