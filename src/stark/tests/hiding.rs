//! The ranks that the simulator needs, measured on the real prover with its challenges held fixed.
//!
//! The view has three parts: the trace's values, the `H_i` but the last, and FRI's word. Each part
//! is an affine function of its own masks once the earlier masks are fixed, and does not depend on
//! the later ones. So if each of the three maps has full rank, the whole view is uniform.

use ark_ff::{AdditiveGroup, Field, Zero};
use ark_secp256k1::Fq;

use super::{kernel, to_column};
use crate::commit::{encode, salts};
use crate::curve::Point;
use crate::domain::{Blocks, Matrix};
use crate::field::{Cells, Column, Scalar};
use crate::stark::prover::{AuxBuilder, Mask, Masks, Prover, Tables};
use crate::stark::statement::Instance;
use crate::stark::typed::{build_aux, main_columns, record};
use crate::stark::*;

/// Of each segment. With one column, a mask that two columns share would go unseen.
const WIDTH: usize = 2;
pub(super) const QUERIES: usize = 2;

/// Column 0 steps by `x → x^degree + 1`, and the auxiliary column 0 sums its multiples. The other
/// columns are free copies.
struct Powers {
    rows: usize,
    degree: usize,
}

impl Powers {
    fn trace(&self) -> ColMatrix<Felt<Fq>> {
        let step = |x: &Felt<Fq>| Some(Felt(x.0.pow([self.degree as u64]) + Fq::ONE));
        ColMatrix::new(vec![
            core::iter::successors(Some(5u32.into()), step)
                .take(self.rows)
                .collect();
            WIDTH
        ])
    }
}

impl Air for Powers {
    type Field = Fq;

    fn context(&self) -> AirContext {
        let info = TraceInfo::new_multi_segment(WIDTH, WIDTH, 1, self.rows, Vec::new());
        AirContext::new_multi_segment("powers", info, vec![self.degree], vec![1])
    }

    fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
        let power = (0..self.degree).fold(E::ONE, |power, _| power * frame.current()[0]);
        result[0] = frame.next()[0] - power - E::ONE;
    }

    fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
        Vec::new()
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
        Vec::new()
    }

    fn build_aux_trace(
        &self,
        main: &ColMatrix<Felt<Fq>>,
        random: &[Felt<Fq>],
    ) -> Result<ColMatrix<Felt<Fq>>, StarkError> {
        let step =
            |sum: &mut Felt<Fq>, &cell| Some(core::mem::replace(sum, *sum + random[0] * cell));
        checked::col_matrix(vec![main.get_column(0).iter().scan(random[0], step).collect(); WIDTH])
    }

    fn evaluate_aux_transition<E: Expression<Fq>>(
        &self,
        main: &Frame<E>,
        aux: &Frame<E>,
        _: &[E],
        random: &[E],
        result: &mut [E],
    ) {
        result[0] = aux.next()[0] - aux.current()[0] - random[0] * main.current()[0];
    }

    fn evaluate_aux_assertions<E: Expression<Fq>>(&self, random: &[E]) -> Vec<AuxAssertion<E>> {
        vec![AuxAssertion::single(0, 0, random[0])]
    }
}

pub(super) struct View {
    /// The trace's values, the masked pieces' values, and the coefficients of FRI's word.
    parts: [Vec<Fq>; 3],
    pub roots: Vec<[u8; 32]>,
}

/// Masks of which the `varied` ones depend on `run`, and the others do not.
pub(super) fn masks(varied: &[Mask], run: usize) -> Option<Masks> {
    let varied = varied.to_vec();
    Some(Masks(Box::new(move |mask| {
        let run = varied.contains(&mask).then_some(run);
        blake3::hash(format!("{mask:?} {run:?}").as_bytes()).into()
    })))
}

fn in_ark(value: Scalar) -> Fq {
    value.components().remove(0).into()
}

/// All that one proof depends on. Its options must leave FRI one fold and no round, so that the
/// challenges are easy to draw again.
pub(super) fn view_of(mut prover: Prover, trace: &[Cells], build_aux: AuxBuilder) -> View {
    prover.sender.transcript.is_deaf = true;
    let composition = prover.commit_traces(trace, build_aux).unwrap();
    prover.commit_quotient(&composition).unwrap();
    let openings = prover.open_at_random_point().unwrap();
    let deep = prover.send_openings(&openings);
    let word = prover.deep_coefficients(&deep).unwrap();

    let (statement, mut future) = (prover.statement, prover.sender.transcript.clone());
    let (system, lde) = (&statement.system, statement.lde());
    let _fold_and_grinding = (future.scalar(statement.field()), future.seed());
    let queries = future.positions(QUERIES, statement.pair_count());
    assert_eq!(queries.len(), QUERIES);
    let opened: Vec<usize> =
        queries.iter().flat_map(|&q| [2 * q, lde.size() - 1 - 2 * q]).collect();
    let segments = prover.committed.iter().map(|segment| segment.rows());
    let columns: Vec<Column> = (segments
        .flat_map(|rows| (0..rows.width()).map(move |c| (rows, c))))
    .map(|(rows, c)| rows.cells().select((c..rows.cells().len()).step_by(rows.width())).unwrap())
    .collect();
    let value_at = |column: usize, point: &Point| {
        let matrix = Matrix { columns: vec![columns[column].cells()], components: 1 };
        lde.evaluate_at(&matrix, point).unwrap().get(0)
    };
    let negated = |point: &Point| Point { x: point.x.clone(), y: -&point.y };

    // The quotient's values at `±P` and `±z` depend on shifted points that are never opened, so
    // those count too.
    let (z, step) = (&openings.points[0], (lde.size() / system.height) as isize);
    let mut secret = Vec::new();
    for (column, offset) in system.frame_cells().filter(|cell| cell.0 >= system.fixed_width) {
        let shifted = |&row: &usize| (row as isize + offset * step).rem_euclid(lde.size() as isize);
        secret.extend(opened.iter().map(|row| columns[column].get(shifted(row) as usize)));
        secret.extend([z, &negated(z)].map(|z| value_at(column, &statement.shifted(z, offset))));
        // An opening at `z + j·g` gives the value at `−z − j·g` too, which may be listed already.
        if !system.frame_cells().any(|cell| cell == (column, -offset)) {
            secret.push(value_at(column, &negated(&statement.shifted(z, offset))));
        }
    }
    let mut masked = Vec::new();
    for (piece, column) in
        columns.iter().enumerate().take(statement.opened_width() - 1).skip(system.width())
    {
        masked.extend(openings.parts.range(2 * piece..2 * piece + 2).iter());
        masked.extend(opened.iter().map(|&row| column.get(row)));
    }

    // These are the rows that the proof really opens.
    let last = &columns[system.width()..];
    let sent: Vec<_> =
        opened.iter().flat_map(|&row| last.iter().map(move |c| c.get(row))).collect();
    let sent = encode(statement.kernel(), statement.field().list(&sent).cells());
    let roots = prover.committed.iter().map(|commitment| commitment.root()).collect();
    let parts = [secret, masked, word.cells().iter().collect()];
    assert!(
        prover.finish(word).unwrap().as_bytes().windows(sent.len()).any(|window| window == sent)
    );
    View { parts: parts.map(|part| part.into_iter().map(in_ark).collect()), roots }
}

fn view(air: &Powers, varied: &[Mask], run: usize) -> View {
    let options = ProofOptions::new(QUERIES, air.degree.next_power_of_two().max(4), 0).unwrap();
    let (bound, tables) = (record(air, options.with_hiding(true)).unwrap(), Tables::default());
    let (instance, transcript, trace) =
        (bound.instance.clone(), bound.transcript.clone(), air.trace());
    let prover = Prover::new(&bound.statement, &tables, instance, transcript, masks(varied, run));
    let aux = |instance: &mut Instance, transcript: &mut _| {
        build_aux(air, &bound, &trace, instance, transcript)
    };
    let view = view_of(prover, &main_columns(&bound, &trace).unwrap(), &aux);
    assert_eq!(view.parts[0].len(), 2 * WIDTH * (4 * QUERIES + 5));
    view
}

fn rank(mut rows: Vec<Vec<Fq>>) -> usize {
    let mut found = 0;
    while let Some(row) = rows.pop() {
        let Some(pivot) = row.iter().position(|cell| !cell.is_zero()) else { continue };
        let inverse = row[pivot].inverse().unwrap();
        for other in &mut rows {
            let factor = other[pivot] * inverse;
            other.iter_mut().zip(&row).for_each(|(other, &cell)| *other -= factor * cell);
        }
        found += 1;
    }
    found
}

/// How many dimensions of one part of the view the `varied` masks fail to reach.
pub(super) fn shortfall(
    view: &dyn Fn(&[Mask], usize) -> View,
    part: usize,
    varied: &[Mask],
) -> usize {
    let base = view(varied, 0).parts;
    let difference = |run| {
        let parts = view(varied, run).parts;
        assert!(parts[..part] == base[..part]);
        parts[part].iter().zip(&base[part]).map(|(value, base)| value - base).collect()
    };
    base[part].len() - rank((1..=base[part].len()).map(difference).collect())
}

#[test]
fn the_masks_make_the_view_uniform_and_each_is_needed() {
    // Both lengths are spread over 32 rows: by 2, and by 4.
    for (rows, degree, pieces) in [(16, 2, 2), (8, 3, 6), (16, 5, 14)] {
        let view = |varied: &[Mask], run| view(&Powers { rows, degree }, varied, run);
        // Each part's masks, and the values that one of them hides.
        let parts = [
            ((0..2 * WIDTH).map(Mask::Rows).collect::<Vec<_>>(), 4 * QUERIES + 5),
            ((0..pieces).map(Mask::Piece).collect(), 2 * QUERIES + 2),
            (vec![Mask::Fri], 32),
        ];
        for (part, (masks, hidden)) in parts.into_iter().enumerate() {
            assert_eq!(shortfall(&view, part, &masks), 0, "degree {degree}, part {part}");
            // Each of the 14 pieces takes 85 proofs, so the highest degree leaves none out.
            for left_out in masks.iter().filter(|_| degree < 5) {
                let others: Vec<_> =
                    masks.iter().copied().filter(|mask| mask != left_out).collect();
                assert_eq!(shortfall(&view, part, &others), hidden, "without {left_out:?}");
            }
        }
    }
}

#[test]
fn each_tree_has_salts_of_its_own() {
    let air = Powers { rows: 16, degree: 2 };
    for segment in 0..3 {
        let [first, second] = [0, 1].map(|run| view(&air, &[Mask::Salts(segment)], run));
        assert!(first.parts == second.parts);
        assert!((0..3).all(|tree| (first.roots[tree] != second.roots[tree]) == (tree == segment)));
    }
}

#[test]
fn each_leaf_has_a_salt_of_its_own() {
    let all = salts(&[7; 32], 0, 100);
    assert_eq!(all.iter().collect::<std::collections::HashSet<_>>().len(), 100);
    assert_eq!(salts(&[7; 32], 40, 3), all[40..43]);
}

#[test]
fn every_key_depends_on_its_mask_the_seed_the_statement_and_the_trace() {
    let mut keys = std::collections::HashSet::new();
    // The last trace's length is no multiple of the cells that are hashed together.
    let cases =
        [(0, 0, 0, 64), (1, 0, 0, 64), (0, 1, 0, 64), (0, 0, 1, 64), (0, 0, 0, 70), (0, 0, 1, 70)];
    for (seed, statement, cell, rows) in cases {
        let mut column = vec![Fq::ZERO; rows];
        column[rows - 1] = Fq::from(cell);
        let trace = [vec![Fq::ONE; rows], column].map(to_column);
        let trace = trace.each_ref().map(Column::cells);
        let masks = Masks::derive(&[seed; 32], &[statement; 32], &kernel(), &trace).unwrap();
        let numbered = (0..3).flat_map(|i| [Mask::Rows(i), Mask::Piece(i), Mask::Salts(i)]);
        assert!(numbered.chain([Mask::Fri]).all(|mask| keys.insert(masks.0(mask))));
    }
}

#[test]
fn there_are_always_enough_random_rows() {
    for (queries, rows) in (1..=255).flat_map(|queries| (3..12).map(move |log| (queries, 1 << log)))
    {
        let spread = ProofOptions::new(queries, 8, 0).unwrap().with_hiding(true).spread(rows);
        assert!((spread - 1) * rows > 4 * queries + 5);
        assert!((spread / 2 - 1) * rows <= 4 * queries + 5);
    }
}
