//! The ranks that the simulator needs, measured on the real prover with its challenges held fixed.
//!
//! The view has three parts: the trace's values, the `H_i` but the last, and FRI's word. Each part
//! is an affine function of its own masks once the earlier masks are fixed, and does not depend on
//! the later ones. So if each of the three maps has full rank, the whole view is uniform.

use ark_ff::{AdditiveGroup, Field, Zero};
use ark_secp256k1::Fq;

use crate::Lde;
use crate::stark::prover::{Mask, Masks, Prover, salts};
use crate::stark::*;

/// Of each segment. With one column, a mask that two columns share would go unseen.
const WIDTH: usize = 2;
const QUERIES: usize = 2;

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

struct View {
    /// The trace's values, the masked pieces' values, and the coefficients of FRI's word.
    parts: [Vec<Fq>; 3],
    roots: Vec<[u8; 32]>,
}

/// One proof, in which the `varied` masks depend on `run` and the others do not.
fn view(air: &Powers, varied: &[Mask], run: usize) -> View {
    // One fold and no rounds, so that the challenges are easy to draw again below.
    let options = ProofOptions::new(QUERIES, air.degree.next_power_of_two().max(4), 0)
        .unwrap()
        .with_hiding(true);
    let (mut prover, varied) = (Prover::new(air, options).unwrap(), varied.to_vec());
    prover.sender.transcript.is_deaf = true;
    prover.masks = Some(Masks(Box::new(move |mask| {
        let run = varied.contains(&mask).then_some(run);
        blake3::hash(format!("{mask:?} {run:?}").as_bytes()).into()
    })));
    let composition = prover.commit_traces(air, &air.trace()).unwrap();
    prover.commit_quotient(&composition).unwrap();
    let openings = prover.open_at_random_point().unwrap();
    let word = prover.deep_coefficients(&openings).unwrap();

    let (statement, mut future) = (&prover.statement, prover.sender.transcript.clone());
    let (size, step) = (statement.lde.size(), options.blowup() * statement.spread);
    let _fold_and_grinding = (future.element::<Fq>(), future.seed());
    let queries = future.positions(QUERIES, size / 2);
    let opened: Vec<usize> = queries.iter().flat_map(|&q| [2 * q, size - 1 - 2 * q]).collect();
    let row = |segment: usize, row: usize| prover.committed[segment].segment().row(row % size);
    let (pieces, at_z) = (openings.total_width - 2 * WIDTH, &openings.parts);

    // The quotient's values depend on next rows that are never opened, so those count too.
    let mut trace = [&at_z[..4 * WIDTH], &at_z[2 * openings.total_width..]].concat();
    for &opened in &opened {
        trace.extend([0, 1].iter().flat_map(|&s| [row(s, opened), row(s, opened + step)].concat()));
    }
    let after_negative = statement.next_point(-openings.points[0]);
    for column in 0..2 * WIDTH {
        let column: Vec<Fq> =
            (0..size).map(|index| row(column / WIDTH, index)[column % WIDTH]).collect();
        trace.extend(statement.lde.evaluate_at(&[column], after_negative).unwrap());
    }
    assert_eq!(trace.len(), 2 * WIDTH * (4 * QUERIES + 5));
    let mut masked = at_z[4 * WIDTH..][..2 * (pieces - 1)].to_vec();
    opened.iter().for_each(|&opened| masked.extend(&row(2, opened)[..pieces - 1]));

    let roots = prover.committed.iter().map(|commitment| commitment.root()).collect();
    let rows_sent: Vec<Fq> = opened.iter().flat_map(|&opened| row(2, opened)).copied().collect();
    let (rows_sent, proof) = (proof::encode(&rows_sent), prover.finish(word.clone()).unwrap());
    assert!(proof.as_bytes().windows(rows_sent.len()).any(|window| window == rows_sent));
    View { parts: [trace, masked, word], roots }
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
fn shortfall(air: &Powers, part: usize, varied: &[Mask]) -> usize {
    let base = view(air, varied, 0).parts;
    let difference = |run| {
        let parts = view(air, varied, run).parts;
        assert!(parts[..part] == base[..part]);
        parts[part].iter().zip(&base[part]).map(|(value, base)| value - base).collect()
    };
    base[part].len() - rank((1..=base[part].len()).map(difference).collect())
}

#[test]
fn the_masks_make_the_view_uniform_and_each_is_needed() {
    // Both lengths are spread over 32 rows: by 2, and by 4.
    for (rows, degree, pieces) in [(16, 2, 2), (8, 3, 6), (16, 5, 14)] {
        let air = Powers { rows, degree };
        // Each part's masks, and the values that one of them hides.
        let parts = [
            ((0..2 * WIDTH).map(Mask::Rows).collect::<Vec<_>>(), 4 * QUERIES + 5),
            ((0..pieces).map(Mask::Piece).collect(), 2 * QUERIES + 2),
            (vec![Mask::Fri], 32),
        ];
        for (part, (masks, hidden)) in parts.into_iter().enumerate() {
            assert_eq!(shortfall(&air, part, &masks), 0, "degree {degree}, part {part}");
            // Each of the 14 pieces takes 85 proofs, so the highest degree leaves none out.
            for left_out in masks.iter().filter(|_| degree < 5) {
                let others: Vec<_> =
                    masks.iter().copied().filter(|mask| mask != left_out).collect();
                assert_eq!(shortfall(&air, part, &others), hidden, "without {left_out:?}");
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
    let domain = crate::TraceDomain::<Fq>::new(8).unwrap();
    let mut keys = std::collections::HashSet::new();
    for (seed, statement, cell) in [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)] {
        let mut column = [Fq::ZERO; 64];
        column[63] = Fq::from(cell);
        let trace = [&[Fq::ONE; 64], &column[..]];
        let masks = Masks::derive(&[seed; 32], &[statement; 32], &domain.kernel(), &trace).unwrap();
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
