//! Provers that skip the trace check and cheat at one step each. Each must fail the very check that
//! guards that step, so that no check can be dropped unnoticed.

use ark_ff::{AdditiveGroup, Field};
use ark_secp256k1::Fq;

use crate::Lde;
use crate::kernel::{Grid, GridMut, Order};
use crate::stark::fri::FriProver;
use crate::stark::proof::Sender;
use crate::stark::protocol::{Composition, Deep, Openings, quotient_factor};
use crate::stark::prover::Prover;
use crate::stark::verifier::composition_at;
use crate::stark::*;
use crate::winter::Segment;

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
    WrongLayer(usize),
    WrongRemainder,
    LazyGrinding,
}

fn commit_noisy_column(prover: &mut Prover<Fq>, columns: &[&[Fq]]) {
    let (honest, coefficients) = Segment::extend(&prover.statement.domain, columns, 8).unwrap();
    let mut cells = honest.cells().to_vec();
    for row in (0..8 * ROWS).filter(|row| ![0, 15].contains(&(row % 16))) {
        cells[2 * row + 1] += Fq::from(row as u64).pow([99]);
    }
    let kernel = prover.statement.domain.kernel();
    let noisy = Segment::fill(ROWS, 2, 8, |rows| kernel.copy(Grid::row_major(&cells, 2), rows));
    prover.commit(noisy, coefficients);
}

fn satisfy_constraint_check(
    prover: &Prover<Fq>,
    composition: &Composition<Fq>,
    openings: &mut Openings<Fq>,
) {
    let (z, values) = (openings.points[0], openings.values_at(0));
    let (factor, top) = quotient_factor(&prover.statement, z.x());
    let frame = [&values[..2], &openings.values_at(1)].concat();
    let wanted = composition_at(&prover.statement, composition, z, frame) * factor;
    openings.parts[4] += wanted - (values[2] + top * values[3]);
}

fn pointwise_deep_word(prover: &mut Prover<Fq>, openings: &Openings<Fq>) -> Vec<Fq> {
    prover.sender.send_elements(&openings.parts);
    let deep = Deep::draw(openings, &mut prover.sender.transcript);
    let (kernel, mut natural) = (prover.statement.domain.kernel(), vec![Fq::ZERO; 8 * ROWS]);
    for (index, block) in
        GridMut::column(&mut natural).parts(8, Order::Mirrored).into_iter().enumerate()
    {
        kernel.copy(Grid::column(&prover.deep_on_block(&deep, index)), block);
    }
    natural.iter().step_by(2).chain(natural[1..].iter().step_by(2).rev()).copied().collect()
}

fn outcome(cheat: Cheat) -> Result<(), StarkError> {
    let mut squares: Vec<Fq> =
        core::iter::successors(Some(Fq::from(3)), |x| Some(x.square())).take(ROWS).collect();
    let lies = matches!(cheat, Cheat::FalseAssertion | Cheat::AssertionHiddenInExemptRow);
    let air = Squares { last: squares[ROWS - 1] + Fq::from(lies) };
    match cheat {
        Cheat::WrongCell(row) => squares[row] += Fq::ONE,
        Cheat::FalseOpening => squares[9] += Fq::ONE,
        _ => {}
    }
    let (columns, options) =
        ([&squares[..], &[Fq::ONE; ROWS]], ProofOptions::default().with_fri(4, 2)?);
    let mut prover = Prover::new(&air, options)?;
    match cheat {
        Cheat::HighDegreeColumn | Cheat::HighDegreeColumnHiddenFromFri => {
            commit_noisy_column(&mut prover, &columns)
        }
        _ => prover.commit_trace(&columns)?,
    }

    let (weights, mut combined) = prover.combine_transitions(&columns);
    if cheat == Cheat::AssertionHiddenInExemptRow {
        let mut rehearsal =
            Sender { transcript: prover.sender.transcript.clone(), messages: Vec::new() };
        rehearsal.send_elements(&combined[ROWS - 1..]);
        combined[ROWS - 1] -= rehearsal.transcript.elements::<Fq>(2)[1];
    }
    let composition = prover.compose(weights, &combined);
    prover.commit_quotient(&composition);
    let mut openings = prover.open_at_random_point()?;
    if cheat == Cheat::FalseOpening {
        satisfy_constraint_check(&prover, &composition, &mut openings);
    }
    let word = match cheat {
        Cheat::None | Cheat::HighDegreeColumn | Cheat::FalseOpening => {
            pointwise_deep_word(&mut prover, &openings)
        }
        _ => prover.deep_word(&openings),
    };

    let (schedule, log_remainder) = options.fri_schedule(prover.statement.domain.log_size());
    let mut fri = FriProver::new(&prover.statement.lde, word, &mut prover.sender);
    for (layer, folds) in schedule.into_iter().enumerate() {
        if cheat == Cheat::WrongLayer(layer) {
            // Still of low degree, so only the comparison with the layer before can catch it.
            fri.word.iter_mut().for_each(|value| *value += Fq::ONE);
        }
        fri.round(folds, &mut prover.sender);
    }
    let mut remainder = fri.remainder(log_remainder);
    remainder[1] += Fq::from(cheat == Cheat::WrongRemainder);
    prover.sender.send_elements(&remainder);
    let bits = if cheat == Cheat::LazyGrinding { 4 } else { options.grinding_bits() };
    let nonce = prover.sender.grind(prover.statement.domain.backend(), bits);
    verify(&air, &prover.answer_queries(nonce, &fri), 100)
}

#[test]
fn each_cheat_fails_its_own_check() {
    assert_eq!(outcome(Cheat::None), Ok(()));
    let cheats = [
        (Cheat::WrongCell(0), Rejection::Constraints),
        (Cheat::WrongCell(ROWS / 2), Rejection::Constraints),
        (Cheat::WrongCell(ROWS - 1), Rejection::Constraints),
        (Cheat::FalseAssertion, Rejection::Constraints),
        (Cheat::AssertionHiddenInExemptRow, Rejection::Constraints),
        (Cheat::FalseOpening, Rejection::Remainder),
        (Cheat::HighDegreeColumn, Rejection::Remainder),
        (Cheat::HighDegreeColumnHiddenFromFri, Rejection::Folding),
        (Cheat::WrongLayer(0), Rejection::Folding),
        (Cheat::WrongLayer(1), Rejection::Folding),
        (Cheat::WrongRemainder, Rejection::Remainder),
        (Cheat::LazyGrinding, Rejection::Grinding),
    ];
    for (index, (cheat, rejection)) in cheats.into_iter().enumerate() {
        assert_eq!(outcome(cheat), Err(rejection.into()), "cheat {index}");
    }
}
