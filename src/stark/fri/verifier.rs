//! The verifier's side of FRI. It finds each query's twiddles from the query's own curve point.

use super::{fold_pair, leaf_positions};
use crate::kernel::hash::Digest;
use crate::stark::proof::{Receiver, check_opening};
use crate::stark::{ProofField, ProofOptions, Rejection};
use crate::{Lde, Point, TraceDomain};

struct Round<F> {
    root: Digest,
    challenges: Vec<F>,
}

pub(crate) struct FriVerifier<'a, F> {
    lde: &'a TraceDomain<F>,
    first_challenge: F,
    rounds: Vec<Round<F>>,
    remainder: Vec<F>,
}

/// The numerator over the denominator of each pair, with one inversion.
fn divide_all<F: ProofField>(fractions: impl Iterator<Item = (F, F)>) -> Vec<F> {
    let (numerators, mut denominators): (Vec<F>, Vec<F>) = fractions.unzip();
    ark_ff::serial_batch_inversion_and_mul(&mut denominators, &F::ONE);
    numerators
        .into_iter()
        .zip(denominators)
        .map(|(numerator, inverse)| numerator * inverse)
        .collect()
}

impl<'a, F: ProofField> FriVerifier<'a, F> {
    pub fn receive(
        lde: &'a TraceDomain<F>,
        options: ProofOptions,
        receiver: &mut Receiver,
    ) -> Result<Self, Rejection> {
        let (schedule, log_remainder) =
            options.fri_schedule(lde.log_size() - options.blowup().ilog2());
        let (first_challenge, mut rounds) = (receiver.transcript.element(), Vec::new());
        for folds in schedule {
            let root = receiver.receive()?;
            rounds.push(Round { root, challenges: receiver.transcript.elements(folds as usize) });
        }
        Ok(Self {
            lde,
            first_challenge,
            rounds,
            remainder: receiver.receive_elements(1 << log_remainder)?,
        })
    }

    /// Query `i` lies at `points[i]`, where the word has `pairs[i][0]`; at its negative it has
    /// `pairs[i][1]`.
    pub fn check(
        &self,
        queries: &[usize],
        points: &[Point<F>],
        pairs: &[[F; 2]],
        receiver: &mut Receiver,
    ) -> Result<(), Rejection> {
        let inverse_twiddles = divide_all(points.iter().map(|point| (point.x(), point.y())));
        let first_fold = |(&[u, v], t): (&[F; 2], F)| fold_pair(u, v, t, self.first_challenge);
        let mut values: Vec<F> = pairs.iter().zip(inverse_twiddles).map(first_fold).collect();

        let mut level = 0;
        for round in &self.rounds {
            let folds = round.challenges.len() as u32;
            let (arity, depth) = (1 << folds, self.lde.log_size() - 1 - level - folds);
            let leaves = leaf_positions(queries, 1 << depth);
            let (cells, digests) =
                receiver.take_rows::<F>(self.lde.backend(), leaves.len(), arity)?;
            check_opening(self.lde.backend(), &round.root, depth, &leaves, digests, receiver)?;

            let twiddles = self.inverse_twiddles(points, level, folds);
            for ((&query, value), twiddles) in
                queries.iter().zip(&mut values).zip(twiddles.chunks(arity - 1))
            {
                let leaf = leaves.partition_point(|&leaf| leaf < query % (1 << depth));
                // The twiddles start from the query's own point, so the values must too.
                let mut coset = cells[leaf * arity..][..arity].to_vec();
                coset.rotate_left((query >> depth) % arity);
                if coset[0] != *value {
                    return Err(Rejection::Folding);
                }
                let mut twiddles = twiddles.iter();
                for &challenge in &round.challenges {
                    let high = coset.split_off(coset.len() / 2);
                    for ((u, v), &t) in coset.iter_mut().zip(high).zip(&mut twiddles) {
                        *u = fold_pair(*u, v, t, challenge);
                    }
                }
                *value = coset[0];
            }
            level += folds;
        }
        self.check_remainder(points, &values, level)
    }

    /// The denominator and numerator of the point's twiddle in each of `folds` layers from `level` on.
    fn fractions(&self, point: &Point<F>, level: u32, folds: u32) -> Vec<(F, F)> {
        self.lde.curve().twiddle_fractions(point.x(), level + folds).split_off(level as usize)
    }

    /// For each point, the inverse twiddles of a round's folds in turn: `arity − 1` in all. The
    /// leaf's positions are the point plus the multiples of `g_(level + folds)`.
    fn inverse_twiddles(&self, points: &[Point<F>], level: u32, folds: u32) -> Vec<F> {
        let (curve, count) = (self.lde.curve(), points.len());
        let mut cosets = points.to_vec();
        for doubling in 0..folds - 1 {
            let step =
                curve.subgroup_generator(level + folds - doubling).expect("its order is above 1");
            cosets.extend(
                curve.add_pairs(&cosets.iter().map(|&point| (point, step)).collect::<Vec<_>>()),
            );
        }
        let fractions_of = |point| self.fractions(point, level, folds);
        let fractions: &Vec<_> = &cosets.iter().map(fractions_of).collect();
        divide_all((0..count).flat_map(|query| {
            (0..folds as usize).flat_map(move |fold| {
                (0..1 << (folds as usize - 1 - fold))
                    .map(move |member| fractions[member * count + query][fold])
            })
        }))
    }

    fn check_remainder(
        &self,
        points: &[Point<F>],
        values: &[F],
        level: u32,
    ) -> Result<(), Rejection> {
        let folds = self.remainder.len().ilog2();
        let fractions = |point| self.fractions(point, level, folds);
        let twiddles =
            divide_all(points.iter().flat_map(fractions).map(|(below, above)| (above, below)));
        for (query, &value) in values.iter().enumerate() {
            let mut coefficients = self.remainder.clone();
            for &twiddle in &twiddles[query * folds as usize..][..folds as usize] {
                let odd = coefficients.split_off(coefficients.len() / 2);
                coefficients.iter_mut().zip(odd).for_each(|(even, odd)| *even += odd * twiddle);
            }
            if coefficients != [value] {
                return Err(Rejection::Remainder);
            }
        }
        Ok(())
    }
}
