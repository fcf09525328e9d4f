//! The verifier's side of FRI. It finds each query's twiddles from the query's own curve point.
//!
//! Each step is one formula with a row for each query. Values and twiddles stay fractions, so that
//! nothing is inverted. Their denominators are products of twiddles' numerators and denominators,
//! none of which is 0 on the LDE.

use super::leaf_positions;
use crate::commit::{MatrixRoot, Receiver};
use crate::curve::{Curve, Point};
use crate::field::{Column, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Term};
use crate::stark::protocol::line_twiddles;
use crate::stark::statement::Statement;
use crate::stark::{Rejection, StarkError};

struct Round {
    root: MatrixRoot,
    challenges: Vec<Scalar>,
}

pub(crate) struct FriVerifier<'a> {
    statement: &'a Statement,
    first_challenge: Scalar,
    rounds: Vec<Round>,
    remainder: Column,
}

/// A numerator and a denominator.
type Fraction<'a> = [Term<'a>; 2];

/// `u + v + challenge·(u − v)/t`, where `u` lies at the point of the twiddle `t = above/below`, and
/// `v` at its partner.
fn fold<'a>(
    [u, u_scale]: Fraction<'a>,
    [v, v_scale]: Fraction<'a>,
    (below, above): (Term<'a>, Term<'a>),
    challenge: &Scalar,
) -> Fraction<'a> {
    let (u, v) = (u * v_scale, v * u_scale);
    [(u + v) * above + (u - v) * below * challenge, u_scale * v_scale * above]
}

/// The x-coordinate of `(x, y) + step`, where the two differ in `x`.
fn x_of_sum<'a>(curve: &Curve, x: Term<'a>, y: Term<'a>, step: &Point) -> Fraction<'a> {
    let (rise, run) = (y - &step.y, x - &step.x);
    let scale = run * run;
    [rise * rise - (x + &(&step.x + curve.a2())) * scale, scale]
}

impl<'a> FriVerifier<'a> {
    pub fn receive(statement: &'a Statement, receiver: &mut Receiver) -> Result<Self, StarkError> {
        let (schedule, log_remainder) = statement.options().fri_schedule(statement.log_size());
        let (field, mut log_rows) = (statement.field(), statement.pair_count().ilog2());
        let (first_challenge, mut rounds) = (receiver.transcript.scalar(field), Vec::new());
        for folds in schedule {
            log_rows -= folds;
            let digest = receiver.receive()?;
            let root = MatrixRoot { digest, log_rows, width: 1 << folds, is_salted: false };
            rounds.push(Round {
                root,
                challenges: receiver.transcript.scalars(field, folds as usize),
            });
        }
        let remainder = receiver.receive_column(statement.kernel(), 1 << log_remainder)?;
        Ok(Self { statement, first_challenge, rounds, remainder })
    }

    /// `points` are the queries' coordinates. `word` has the values there, and then those at the
    /// points' negatives.
    pub fn check(
        &self,
        queries: &[usize],
        points: &[Column; 2],
        word: &Column,
        receiver: &mut Receiver,
    ) -> Result<(), StarkError> {
        let (kernel, count) = (self.statement.kernel(), queries.len());
        let ([xs, ys], [us, vs]) = (points.each_ref().map(Column::cells), word.cells().halves());
        // Each query's folded value as a fraction, and whether the step before disagreed with it.
        let mut state = kernel.field().zeros(3 * count)?;
        let folded = GridMut::column(state.range_mut(..2 * count)).halves();
        kernel.map([xs, ys, us, vs].map(Grid::column), folded, |[x, y, u, v]| {
            fold([u, u.one()], [v, v.one()], (x, y), &self.first_challenge)
        });

        // `body` takes the point and the opened values. It returns what it expects the folded value
        // to be, and the next one.
        type Step<'s> = &'s dyn for<'t> Fn(&[Term<'t>]) -> [Fraction<'t>; 2];
        let mut agrees = |opened: Vec<Grid>, body: Step| {
            let inputs: Vec<_> = [xs, ys].map(Grid::column).into_iter().chain(opened).collect();
            let formula = Formula::record(kernel.field(), inputs.len() + 2, &mut |terms| {
                let (terms, folded) = terms.split_at(inputs.len());
                let [expected, next] = body(terms);
                vec![next[0], next[1], folded[0] * expected[1] - expected[0] * folded[1]]
            });
            let mut outputs = GridMut::column_major(&mut state, count).each_column();
            kernel.run(&kernel.compile(&formula), &inputs, &mut outputs);
            state.range(2 * count..).trimmed().is_empty()
        };

        let mut level = 0;
        for Round { root, challenges } in &self.rounds {
            let (arity, leaves) = (root.width, leaf_positions(queries, 1 << root.log_rows));
            let cells = root.read_rows(kernel, &leaves, receiver)?;
            // The twiddles start from the query's own point, so its leaf is rotated to do the same.
            let place = |index: usize| {
                let (member, query) = (index / count, queries[index % count]);
                let leaf = leaves.partition_point(|&leaf| leaf < query % (1 << root.log_rows));
                leaf * arity + (member + (query >> root.log_rows)) % arity
            };
            let cosets = cells.cells().select((0..arity * count).map(place))?;
            let opened = Grid::column_major(&cosets, count).each_column();
            if !agrees(opened, &|t| [[t[2], t[2].one()], self.fold_coset(t, level, challenges)]) {
                return Err(Rejection::Folding.into());
            }
            level += challenges.len() as u32;
        }
        match agrees(Vec::new(), &|terms| [self.remainder_at(terms[0], level); 2]) {
            true => Ok(()),
            false => Err(Rejection::Remainder.into()),
        }
    }

    /// One round from `level` on. `terms` are a point's coordinates, and then the word's values at
    /// that point plus each multiple of `g_(level + folds)`.
    fn fold_coset<'t>(
        &self,
        terms: &[Term<'t>],
        level: u32,
        challenges: &[Scalar],
    ) -> Fraction<'t> {
        let (curve, x, y) = (self.statement.curve(), terms[0], terms[1]);
        let (values, levels) = (&terms[2..], level + challenges.len() as u32);
        let (mut twiddles, mut step) = (vec![line_twiddles(curve, x, x.one(), levels)], None);
        let generator = curve.subgroup_generator(levels).expect("its order is above 1");
        for member in 1..values.len() / 2 {
            let multiple = match &step {
                Some(step) => curve.add(step, generator).expect("it is below the order"),
                None => generator.clone(),
            };
            let [x, scale] = x_of_sum(curve, x, y, step.insert(multiple));
            // The last folds need the twiddles of only the first members.
            twiddles.push(line_twiddles(curve, x, scale, levels - 1 - member.ilog2()));
        }
        let mut coset: Vec<_> = values.iter().map(|&value| [value, x.one()]).collect();
        for (layer, challenge) in (level as usize..).zip(challenges) {
            let partners = coset.split_off(coset.len() / 2);
            for ((u, v), twiddles) in coset.iter_mut().zip(partners).zip(&twiddles) {
                *u = fold(*u, v, twiddles[layer], challenge);
            }
        }
        coset[0]
    }

    fn remainder_at<'t>(&self, x: Term<'t>, level: u32) -> Fraction<'t> {
        let levels = level + self.remainder.len().ilog2();
        let twiddles = line_twiddles(self.statement.curve(), x, x.one(), levels);
        let mut parts: Vec<_> = self.remainder.cells().iter().map(|c| x.constant(&c)).collect();
        let mut scale = x.one();
        for &(below, above) in &twiddles[level as usize..] {
            let odd = parts.split_off(parts.len() / 2);
            parts.iter_mut().zip(odd).for_each(|(even, odd)| *even = *even * below + odd * above);
            scale = scale * below;
        }
        [parts[0], scale]
    }
}
