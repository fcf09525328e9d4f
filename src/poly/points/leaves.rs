//! The lowest levels of the tree of coefficients. They are too small for transforms, so one formula
//! does all of them, on many leaves at once.

use crate::field::{Cells, CellsMut, Grid, GridMut};
use crate::kernel::{Formula, Kernel, Term};

/// The points of a leaf. The last may have fewer.
pub(super) const LEAF: usize = 32;

/// From a leaf's points and its other input, if there is one, to its output.
type Body = for<'a> fn(&[Term<'a>], &[Term<'a>]) -> Vec<Term<'a>>;

/// Runs `body` on every leaf. `inputs` start with the points, and have a cell a point.
pub(super) fn run(kernel: &Kernel, body: Body, inputs: &[Cells], mut out: CellsMut) {
    let (len, mut first) = (inputs[0].len(), 0);
    for (width, count) in [(LEAF, len / LEAF), (len % LEAF, 1)] {
        if width * count == 0 {
            continue;
        }
        let mut out_width = 0;
        let formula = Formula::record(kernel.field(), width * inputs.len(), &mut |terms| {
            let outputs = body(&terms[..width], &terms[width..]);
            out_width = outputs.len();
            outputs
        });
        let leaves = inputs.iter().map(|input| input.range(first..first + width * count));
        let grids: Vec<_> =
            leaves.flat_map(|cells| Grid::row_major(cells, width).each_column()).collect();
        let [here, rest] = out.split_at(out_width * count);
        let mut outputs = GridMut::row_major(here, out_width).each_column();
        kernel.run(&kernel.compile(&formula), &grids, &mut outputs);
        (out, first) = (rest, first + width * count);
    }
}

/// Coefficient `index` of `a·b`, which must have one.
fn coefficient<'a>(a: &[Term<'a>], b: &[Term<'a>], index: usize) -> Term<'a> {
    let shifts = (index + 1).saturating_sub(b.len())..a.len().min(index + 1);
    let terms = shifts.map(|shift| a[shift] * b[index - shift]);
    terms.reduce(|sum, term| sum + term).expect("the index is within the product")
}

/// The node of these points.
pub(super) fn node<'a>(points: &[Term<'a>], _: &[Term<'a>]) -> Vec<Term<'a>> {
    if let [point] = *points {
        return vec![point.one(), -point];
    }
    let (left, right) = points.split_at(points.len() / 2);
    let (left, right) = (node(left, &[]), node(right, &[]));
    (0..=points.len()).map(|index| coefficient(&left, &right, index)).collect()
}

pub(super) fn gather<'a>(points: &[Term<'a>], weights: &[Term<'a>]) -> Vec<Term<'a>> {
    if points.len() == 1 {
        return weights.to_vec();
    }
    let half = points.len() / 2;
    let (left, right) = points.split_at(half);
    let (a, b) = (gather(left, &weights[..half]), gather(right, &weights[half..]));
    let (left, right) = (node(left, &[]), node(right, &[]));
    (0..points.len()).map(|i| coefficient(&a, &right, i) + coefficient(&b, &left, i)).collect()
}

pub(super) fn scatter<'a>(points: &[Term<'a>], form: &[Term<'a>]) -> Vec<Term<'a>> {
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
