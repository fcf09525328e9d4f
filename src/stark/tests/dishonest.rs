//! Provers that skip the trace check and cheat at one step each. Each must fail the very check that
//! guards that step, with hiding and without, so that no check can be dropped unnoticed.

use ark_ff::{AdditiveGroup, Field};
use ark_secp256k1::Fq;

use crate::Lde;
use crate::field::{Grid, GridMut, Order};
use crate::stark::fri::{FriProver, fold_pair};
use crate::stark::proof::Sender;
use crate::stark::protocol::{Composition, Deep, Openings, quotient_factor};
use crate::stark::prover::{Mask, Masks, Prover};
use crate::stark::segment::Segment;
use crate::stark::verifier::composition_at;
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
fn noisy(prover: &Prover<Fq>, honest: &Segment<Fq>) -> Segment<Fq> {
    let (domain, width) = (&prover.statement.domain, honest.width());
    let mut cells = honest.cells().to_vec();
    for row in (0..8 * domain.size()).filter(|row| ![0, 15].contains(&(row % 16))) {
        cells[width * row + width - 1] += Fq::from(row as u64).pow([99]);
    }
    let copy = |rows: GridMut| {
        domain.kernel().copy(Grid::row_major(&cells, width), rows);
        Ok(())
    };
    Segment::fill(domain.kernel().field(), domain.size(), width, 8, copy).unwrap()
}

/// Runs a step that commits, and commits to the noisy form of its segment instead.
fn commit_with_noise(prover: &mut Prover<Fq>, step: impl FnOnce(&mut Prover<Fq>)) {
    let (transcript, sent) = (prover.sender.transcript.clone(), prover.sender.messages.len());
    step(prover);
    let honest = prover.committed.pop().unwrap();
    prover.sender.transcript = transcript;
    prover.sender.messages.truncate(sent);
    prover.commit(noisy(prover, honest.segment()), Vec::new()).unwrap();
}

fn satisfy_constraint_check(
    prover: &Prover<Fq>,
    composition: &Composition<Fq>,
    openings: &mut Openings<Fq>,
) {
    let (z, values) = (openings.points[0], openings.values_at(0));
    let (factor, base) = quotient_factor(&prover.statement, z.x());
    let frame = [&values[..2], &openings.values_at(1)].concat();
    let wanted = composition_at(&prover.statement, composition, z, frame).unwrap() * factor;
    let claimed = values[2..].iter().rfold(Fq::ZERO, |sum, value| sum * base + value);
    openings.parts[4] += wanted - claimed;
}

/// The DEEP function at every point of the LDE, in the network's order.
fn pointwise_deep_word(prover: &mut Prover<Fq>, openings: &Openings<Fq>) -> Vec<Fq> {
    prover.sender.send_elements(&openings.parts);
    let deep = Deep::draw(openings, &mut prover.sender.transcript);
    let (kernel, size) = (prover.statement.domain.kernel(), prover.statement.lde.size());
    let mut natural = vec![Fq::ZERO; size];
    for (index, block) in
        GridMut::column(&mut natural).parts(8, Order::Mirrored).into_iter().enumerate()
    {
        kernel.copy(Grid::column(&prover.deep_on_block(&deep, index).unwrap()), block);
    }
    natural.iter().step_by(2).chain(natural[1..].iter().step_by(2).rev()).copied().collect()
}

/// FRI on a word of any degree: it folds values, where the real prover folds coefficients.
fn fri_on_values(prover: &mut Prover<Fq>, mut word: Vec<Fq>, cheat: Cheat) -> FriProver<Fq> {
    let (statement, sender) = (&prover.statement, &mut prover.sender);
    let (kernel, twiddles) = (
        statement.lde.kernel(),
        statement.lde.inner.block_twiddles(0, 0, true).unwrap().into_vec::<Fq>(),
    );
    let fold = |word: &[Fq], challenge| -> Vec<Fq> {
        let half = word.len() / 2;
        (0..half)
            .map(|j| fold_pair(word[j], word[half + j], twiddles[half + j], challenge))
            .collect()
    };
    word = fold(&word, sender.transcript.element());
    let (schedule, log_remainder) = statement.options.fri_schedule(statement.domain.log_size());
    let mut fri = FriProver::default();
    for (layer, folds) in schedule.into_iter().enumerate() {
        if cheat == Cheat::WrongLayer(layer) {
            // Still of low degree, so only the comparison with the layer before can catch it.
            word.iter_mut().for_each(|value| *value += Fq::ONE);
        }
        let leaves = word.len() >> folds;
        let values = (0..leaves).flat_map(|leaf| word[leaf..].iter().step_by(leaves).copied());
        for challenge in fri.commit(&kernel, values.collect(), folds, sender).unwrap() {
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
    sender.send_elements(&remainder);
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
    let columns = [&squares[..], &[Fq::ONE; ROWS]];
    let options = ProofOptions::new(32, 8, 10)?.with_fri(4, remainder)?.with_hiding(hiding);
    let mut prover = Prover::new(&air, options)?;
    let kernel = prover.statement.domain.kernel();
    prover.masks = hiding.then(|| Masks::derive(&[0; 32], &[0; 32], &kernel, &columns).unwrap());
    let commit_trace = |prover: &mut Prover<Fq>| prover.commit_trace(&columns).unwrap();
    match cheat {
        Cheat::HighDegreeColumn | Cheat::HighDegreeColumnHiddenFromFri => {
            commit_with_noise(&mut prover, commit_trace)
        }
        _ => commit_trace(&mut prover),
    }

    let (weights, mut combined) = prover.combine_transitions(&columns)?;
    if cheat == Cheat::AssertionHiddenInExemptRow {
        let mut rehearsal =
            Sender { transcript: prover.sender.transcript.clone(), messages: Vec::new() };
        rehearsal.send_elements(&combined[ROWS - 1..]);
        combined[ROWS - 1] -= rehearsal.transcript.elements::<Fq>(2)[1];
    }
    let composition = prover.compose(weights, &combined);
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
    if let Cheat::HighDegreeColumnHiddenFromFri | Cheat::UnmaskedWord = cheat {
        let mut deep = prover.deep_coefficients(&openings)?;
        if let (Cheat::UnmaskedWord, Some(masks)) = (cheat, &prover.masks) {
            let mask: Vec<Fq> = masks.elements(Mask::Fri, deep.len())?;
            deep.iter_mut().zip(mask).for_each(|(coefficient, mask)| *coefficient -= mask);
        }
        return verify(&air, &prover.finish(deep)?, 100);
    }

    let word = pointwise_deep_word(&mut prover, &openings);
    let fri = fri_on_values(&mut prover, word, cheat);
    let bits = if cheat == Cheat::LazyGrinding { 1 } else { options.grinding_bits() };
    let nonce = prover.sender.grind(kernel.backend(), bits);
    let (mut future, sent) = (prover.sender.transcript.clone(), prover.sender.messages.len());
    future.absorb(&nonce.to_le_bytes());
    let queries = future.positions(options.num_queries(), prover.statement.lde.size() / 2);
    let mut messages = prover.answer_queries(nonce, &fri)?.messages().to_vec();
    // The salts follow the nonce and two rows of two elements a query.
    messages[sent + 8 + queries.len() * 4 * 32] ^= u8::from(cheat == Cheat::WrongSalt);
    verify(&air, &Proof::new(options, &messages), 100)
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
