//! Provers that skip the trace check and cheat at one step each. Each must fail the very check that
//! guards that step, with hiding and without, so that no check can be dropped unnoticed.

use ark_ff::{AdditiveGroup, Field};
use ark_secp256k1::Fq;

use super::{kernel, to_ark, to_column};
use crate::commit::LdeRows;
use crate::domain::Blocks;
use crate::field::{Cells, Grid, GridMut, Order};
use crate::stark::fri::FriProver;
use crate::stark::protocol::{Composition, Deep, Openings, quotient_factor};
use crate::stark::prover::{Mask, Masks, Prover, Tables, combined_on_rows};
use crate::stark::typed::record;
use crate::stark::verifier::{RowPoints, composition_at};
use crate::stark::*;

const ROWS: usize = 64;

/// Column 0 is squared each row; column 1 is free.
struct Squares {
    last: Fq,
}

impl Air for Squares {
    type Field = Fq;

    fn context(&self) -> AirContext {
        AirContext::new("squares", TraceInfo::new(2, ROWS), vec![2])
    }

    fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
        result[0] = frame.next()[0] - frame.current()[0].square();
    }

    fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
        vec![Felt(self.last)]
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
        vec![Assertion::single(0, 0, 3u32.into()), Assertion::single(0, ROWS - 1, Felt(self.last))]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Cheat {
    None,
    WrongCell(usize),
    FalseAssertion,
    /// Predicts the assertion's weight, and cancels its error with the exempt row's value.
    AssertionHiddenInExemptRow,
    /// Covers a wrong cell with a quotient opening that satisfies the constraint check.
    FalseOpening,
    /// The free column is noise off block 0, and the DEEP word is computed from it point by point.
    HighDegreeColumn,
    /// The same column, with a DEEP word of low degree.
    HighDegreeColumnHiddenFromFri,
    /// The quotient's last column is noise off block 0. In a hiding proof that is the mask `M`.
    HighDegreeLastColumn,
    /// The DEEP word leaves out the mask `M`.
    UnmaskedWord,
    /// Sends a proof's first salt changed.
    WrongSalt,
    WrongLayer(usize),
    WrongRemainder,
    LazyGrinding,
}

/// The segment with noise in its last column, off block 0.
fn noisy(prover: &Prover, honest: &LdeRows) -> LdeRows {
    let (size, width) = (prover.statement.domain.size(), honest.width());
    let mut cells = honest.cells().as_slice::<Fq>().to_vec();
    for row in (0..8 * size).filter(|row| ![0, 15].contains(&(row % 16))) {
        cells[width * row + width - 1] += Fq::from(row as u64).pow([99]);
    }
    let copy = |rows: GridMut| {
        kernel().copy(Grid::row_major(&cells, width), rows);
        Ok(())
    };
    LdeRows::fill(kernel().field(), size, width, 8, copy).unwrap()
}

/// Runs a step that commits, and commits to the noisy form of its segment instead.
fn commit_with_noise(prover: &mut Prover, step: impl FnOnce(&mut Prover)) {
    let before = prover.sender.clone();
    step(prover);
    let honest = prover.committed.pop().unwrap();
    prover.sender = before;
    prover.commit(noisy(prover, honest.rows())).unwrap();
}

/// Changes the even part of the quotient's first column, so that the identity holds at `z`.
pub(super) fn satisfy_constraint_check(
    prover: &Prover,
    composition: &Composition,
    openings: &mut Openings,
) {
    let (statement, z) = (prover.statement, &openings.points[0]);
    let ((frame, quotient), (factor, base)) =
        (openings.values(statement), quotient_factor(statement, &z.x));
    let wanted =
        composition_at(statement, &RowPoints::default(), &prover.instance, composition, z, frame);
    let claimed = quotient.iter().rfold(statement.field().zero(), |sum, value| sum * &base + value);
    let part = 2 * statement.system.width();
    openings.parts.set(part, &(openings.parts.get(part) + wanted.unwrap() * factor - claimed));
}

/// The DEEP function at every point of the LDE, in the network's order.
fn pointwise_deep_word(prover: &Prover, deep: &Deep) -> Vec<Fq> {
    let mut natural = vec![Fq::ZERO; 2 * prover.statement.pair_count()];
    for (index, block) in
        GridMut::column(&mut natural).parts(8, Order::Mirrored).into_iter().enumerate()
    {
        let points = prover.statement.domain.block_points(3, index).unwrap();
        kernel().copy(Grid::column(&prover.deep_on_block(deep, index, &points).unwrap()), block);
    }
    natural.iter().step_by(2).chain(natural[1..].iter().step_by(2).rev()).copied().collect()
}

/// FRI on a word of any degree: it folds values, where the real prover folds coefficients.
fn fri_on_values(prover: &mut Prover, mut word: Vec<Fq>, cheat: Cheat) -> FriProver {
    let (statement, sender) = (prover.statement, &mut prover.sender);
    let inverse_twiddles = statement.lde().block_twiddles(0, 0, true).unwrap().into_vec::<Fq>();
    let fold = |word: &[Fq], challenge: Fq| -> Vec<Fq> {
        let (us, vs) = word.split_at(word.len() / 2);
        let pairs = us.iter().zip(vs).zip(&inverse_twiddles[us.len()..]);
        pairs.map(|((u, v), inverse)| u + v + (u - v) * inverse * challenge).collect()
    };
    word = fold(&word, sender.transcript.scalar(statement.field()).to());
    let (schedule, log_remainder) = statement.options().fri_schedule(statement.log_size());
    let mut fri = FriProver::default();
    for (layer, folds) in schedule.into_iter().enumerate() {
        if cheat == Cheat::WrongLayer(layer) {
            // Still of low degree, so only the comparison with the layer before can catch it.
            word.iter_mut().for_each(|value| *value += Fq::ONE);
        }
        let leaves = word.len() >> folds;
        let values = (0..leaves).flat_map(|leaf| word[leaf..].iter().step_by(leaves).copied());
        for challenge in
            to_ark(&fri.commit(&kernel(), to_column(values.collect()), folds, sender).unwrap())
        {
            word = fold(&word, challenge);
        }
    }
    // Folding by 0 and by 1 gives twice the even part, and that plus twice the odd part.
    let mut parts = vec![word];
    while parts[0].len() > 1 {
        let split = |part: &Vec<Fq>| {
            let (even, sum) = (fold(part, Fq::ZERO), fold(part, Fq::ONE));
            let odd = sum.iter().zip(&even).map(|(sum, even)| sum - even).collect();
            [even, odd]
        };
        parts = parts.iter().flat_map(split).collect();
    }
    let scale = Fq::from(parts.len() as u64);
    let lowest = parts.iter().step_by(parts.len() >> log_remainder);
    let mut remainder: Vec<Fq> = lowest.map(|part| part[0] / scale).collect();
    remainder[0] += Fq::from(cheat == Cheat::WrongRemainder);
    sender.send_scalars(&to_column(remainder).cells().iter().collect::<Vec<_>>());
    fri
}

fn outcome(cheat: Cheat, hiding: bool) -> Result<(), StarkError> {
    outcome_with_remainder(cheat, hiding, 2)
}

fn outcome_with_remainder(cheat: Cheat, hiding: bool, remainder: usize) -> Result<(), StarkError> {
    let mut squares: Vec<Fq> =
        core::iter::successors(Some(Fq::from(3)), |x| Some(x.square())).take(ROWS).collect();
    let lies = matches!(cheat, Cheat::FalseAssertion | Cheat::AssertionHiddenInExemptRow);
    let air = Squares { last: squares[ROWS - 1] + Fq::from(lies) };
    match cheat {
        Cheat::WrongCell(row) => squares[row] += Fq::ONE,
        Cheat::FalseOpening => squares[9] += Fq::ONE,
        _ => {}
    }
    let options = ProofOptions::new(32, 8, 10)?.with_fri(4, remainder)?.with_hiding(hiding);
    let (bound, tables, kernel) = (record(&air, options)?, Tables::default(), kernel());
    let (statement, field) = (&bound.statement, kernel.field());
    let columns = [&squares[..], &[Fq::ONE; ROWS]].map(|column| Cells::new(field, column));
    let masks = hiding.then(|| Masks::derive(&[0; 32], &[0; 32], &kernel, &columns).unwrap());
    let mut prover =
        Prover::new(statement, &tables, bound.instance.clone(), bound.transcript.clone(), masks);
    let commit_trace = |prover: &mut Prover| prover.commit_trace(&columns).unwrap();
    match cheat {
        Cheat::HighDegreeColumn | Cheat::HighDegreeColumnHiddenFromFri => {
            commit_with_noise(&mut prover, commit_trace)
        }
        _ => commit_trace(&mut prover),
    }

    let weights = prover.draw_constraint_weights();
    let mut combined = combined_on_rows(statement, &[], &weights, &columns)?;
    if cheat == Cheat::AssertionHiddenInExemptRow {
        let (mut rehearsal, last) = (prover.sender.clone(), combined.get(ROWS - 1));
        rehearsal.send_scalars(core::slice::from_ref(&last));
        combined.set(ROWS - 1, &(last - &rehearsal.transcript.scalars(field, 2)[1]));
    }
    let composition = prover.compose(weights, combined.cells());
    match cheat {
        Cheat::HighDegreeLastColumn => {
            commit_with_noise(&mut prover, |prover| prover.commit_quotient(&composition).unwrap())
        }
        _ => prover.commit_quotient(&composition).unwrap(),
    }
    let mut openings = prover.open_at_random_point()?;
    if cheat == Cheat::FalseOpening {
        satisfy_constraint_check(&prover, &composition, &mut openings);
    }
    let deep = prover.send_openings(&openings);
    if let Cheat::HighDegreeColumnHiddenFromFri | Cheat::UnmaskedWord = cheat {
        let mut word = prover.deep_coefficients(&deep)?;
        if let (Cheat::UnmaskedWord, Some(masks)) = (cheat, &prover.masks) {
            let mask = masks.column(&kernel, Mask::Fri, word.len())?;
            word.cells_mut().add_multiple(mask.cells(), &-field.one());
        }
        return verify(&air, &prover.finish(word)?, 100);
    }

    let word = pointwise_deep_word(&prover, &deep);
    let fri = fri_on_values(&mut prover, word, cheat);
    let bits = if cheat == Cheat::LazyGrinding { 1 } else { options.grinding_bits() };
    prover.sender.grind(kernel.backend(), bits);
    let (mut future, sent) = (prover.sender.transcript.clone(), prover.sender.messages.len());
    let queries = future.positions(options.num_queries(), statement.pair_count());
    let mut messages = prover.answer_queries(&fri)?.messages().to_vec();
    // The salts follow two rows of two elements a query.
    messages[sent + queries.len() * 4 * 32] ^= u8::from(cheat == Cheat::WrongSalt);
    verify(&air, &Proof::new(statement.header, &messages), 100)
}

#[test]
fn each_cheat_fails_its_own_check() {
    let cheats = [
        (Cheat::WrongCell(0), Rejection::Constraints),
        (Cheat::WrongCell(ROWS / 2), Rejection::Constraints),
        (Cheat::WrongCell(ROWS - 1), Rejection::Constraints),
        (Cheat::FalseAssertion, Rejection::Constraints),
        (Cheat::AssertionHiddenInExemptRow, Rejection::Constraints),
        (Cheat::FalseOpening, Rejection::Remainder),
        (Cheat::HighDegreeColumn, Rejection::Remainder),
        (Cheat::HighDegreeColumnHiddenFromFri, Rejection::Folding),
        (Cheat::HighDegreeLastColumn, Rejection::Remainder),
        (Cheat::WrongLayer(0), Rejection::Folding),
        (Cheat::WrongLayer(1), Rejection::Folding),
        (Cheat::WrongRemainder, Rejection::Remainder),
        (Cheat::LazyGrinding, Rejection::Grinding),
    ];
    for hiding in [false, true] {
        assert_eq!(outcome(Cheat::None, hiding), Ok(()));
        for (index, (cheat, rejection)) in cheats.into_iter().enumerate() {
            assert_eq!(outcome(cheat, hiding), Err(rejection.into()), "cheat {index}, {hiding}");
        }
    }
    assert_eq!(outcome(Cheat::UnmaskedWord, true), Err(Rejection::Folding.into()));
    assert_eq!(outcome(Cheat::WrongSalt, true), Err(Rejection::Commitment.into()));
}

/// Then the remainder is the whole test of the degree.
#[test]
fn cheats_fail_where_fri_has_no_round() {
    let outcome = |cheat| outcome_with_remainder(cheat, true, 256);
    assert_eq!(outcome(Cheat::None), Ok(()));
    let cheats = [
        Cheat::FalseOpening,
        Cheat::HighDegreeColumn,
        Cheat::HighDegreeColumnHiddenFromFri,
        Cheat::HighDegreeLastColumn,
        Cheat::UnmaskedWord,
        Cheat::WrongRemainder,
    ];
    for (index, cheat) in cheats.into_iter().enumerate() {
        assert_eq!(outcome(cheat), Err(Rejection::Remainder.into()), "cheat {index}");
    }
}
