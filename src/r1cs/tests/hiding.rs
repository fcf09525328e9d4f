//! Runs the real prover with fixed challenges, and checks that two witnesses give one distribution
//! of proofs.
//!
//! The blinding wires map one to one onto `(a, b, c)`. Once two witnesses agree there, the elements
//! of a proof are affine in the other masks, with one linear part. So the two distributions are the
//! same exactly if the difference of the unmasked proofs lies in that part's span.

use core::ops::{ControlFlow, Range};

use ark_bn254::Fr;
use ark_ff::PrimeField;
use ark_secp256k1::Fq;

use super::{circuit, random, witness};
use crate::commit::{Receiver, Transcript};
use crate::field::{Cells, Column, Scalar};
use crate::multilinear::plan::Dimensions;
use crate::multilinear::tensor::Tensor;
use crate::r1cs::masks::Masks;
use crate::r1cs::prover::{evaluate, prove};
use crate::r1cs::statement::Statement;
use crate::r1cs::verifier::check_messages;

/// Few bits give few queries, and so few masks to try one by one.
const BITS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Blinding,
    Cubics,
    Padding,
    Square,
    Column,
}

const LINEAR_KINDS: [Kind; 4] = [Kind::Cubics, Kind::Padding, Kind::Square, Kind::Column];

fn part(masks: &mut Masks, kind: Kind) -> &mut Column {
    match kind {
        Kind::Blinding => &mut masks.blinding,
        Kind::Cubics => &mut masks.cubics,
        Kind::Padding => &mut masks.padding,
        Kind::Square => &mut masks.square,
        Kind::Column => &mut masks.column,
    }
}

fn rank<F: PrimeField>(mut rows: Vec<Vec<F>>) -> usize {
    let mut rank = 0;
    while let Some(row) = rows.pop() {
        let Some(pivot) = row.iter().position(|entry| !entry.is_zero()) else { continue };
        let inverse = row[pivot].inverse().unwrap();
        for other in rows.iter_mut().filter(|other| !other[pivot].is_zero()) {
            let factor = other[pivot] * inverse;
            other.iter_mut().zip(&row).for_each(|(entry, pivot_row)| *entry -= factor * pivot_row);
        }
        rank += 1;
    }
    rank
}

fn integers<F: PrimeField>(cells: Cells) -> Vec<F> {
    cells.iter().map(|x| x.components().remove(0).into()).collect()
}

fn difference<F: PrimeField>(a: &[F], b: &[F]) -> Vec<F> {
    a.iter().zip(b).map(|(&a, b)| a - b).collect()
}

/// A prover whose transcript ignores its messages.
struct Experiment<'a> {
    statement: Statement<'a>,
    transcript: Transcript,
    /// The sumcheck's point, by variable.
    point: Vec<Scalar>,
    opened_rows: usize,
}

impl<'a> Experiment<'a> {
    fn new(statement: Statement<'a>, coins: &str) -> Self {
        let mut transcript = Transcript::new(coins);
        transcript.is_deaf = true;
        let (mut coins, field, round) =
            (transcript.clone(), statement.field(), statement.plan.rounds[0]);
        let mut point = statement.draw_zero_test(&mut coins).0;
        statement.circuit.binding_order().into_iter().for_each(|k| point[k] = coins.scalar(field));
        // The five factors, the column variables, and the seed of the grinding.
        (0..5 + round.matrix.column_variables() + 1).for_each(|_| _ = coins.seed());
        let opened_rows = coins.positions(round.queries, 1 << round.matrix.log_size()).len();
        // Then the folded vector is sent whole, which shows all that later rounds could.
        assert!(statement.plan.rounds.len() == 1);
        Self { statement, transcript, point, opened_rows }
    }

    /// All zero, but for the blinding wires.
    fn masks(&self, z: &Column, blinding: &Column) -> Masks {
        let mut masks = Masks::derive(&self.statement, &[0; 32], &[0; 32], z.cells()).unwrap();
        for kind in LINEAR_KINDS {
            *part(&mut masks, kind) =
                self.statement.field().zeros(part(&mut masks, kind).len()).unwrap();
        }
        Masks { blinding: blinding.cells().to_column().unwrap(), ..masks }
    }

    fn messages(&self, z: &Column, masks: Masks) -> Vec<u8> {
        let (statement, report) = (&self.statement, &mut |_| ControlFlow::Continue(()));
        let tables = evaluate(statement, z.cells()).unwrap().0;
        let proof =
            prove(statement, self.transcript.clone(), z.cells(), tables, masks, report).unwrap();
        proof[statement.header().len()..].to_vec()
    }

    /// Where the field elements lie: between the root and the nonce, and then in the opened rows.
    /// Salts and siblings follow.
    fn elements(&self) -> (Range<usize>, Range<usize>) {
        let matrix = self.statement.layout.matrix;
        let sent =
            1 + 3 * self.point.len() + 3 + 2 * matrix.column_variables() as usize + matrix.height();
        let rows = 32 + 32 * sent + 8;
        (32..32 + 32 * sent, rows..rows + 32 * self.opened_rows * matrix.columns)
    }

    /// Every field element of the proof.
    fn view<F: PrimeField>(&self, z: &Column, masks: Masks) -> Vec<F> {
        let (messages, (sent, rows)) = (self.messages(z, masks), self.elements());
        messages[sent]
            .chunks(32)
            .chain(messages[rows].chunks(32))
            .map(F::from_le_bytes_mod_order)
            .collect()
    }

    /// The blinding wires with which `z` gives the `a`, `b` and `c` that `other` gives with `blinding`.
    fn matching_blinding(&self, z: &Column, other: &Column, blinding: &Column) -> Column {
        let (circuit, field) = (self.statement.circuit, self.statement.field());
        let (eq, first) = (Tensor::at_point(field, &self.point), circuit.system.constraints());
        let [ours, theirs] = [z, other].map(|z| evaluate(&self.statement, z.cells()).unwrap().0);
        let [a, b, c] = [0, 1, 2].map(|side| side * circuit.table_len()).map(|start| {
            let term = |row| (theirs.get(start + row) - ours.get(start + row)) * eq.entry(row);
            (0..first).fold(field.zero(), |sum, row| sum + term(row))
        });
        let changes = [a - &c, b, c].into_iter().enumerate();
        let wires =
            changes.map(|(i, change)| blinding.get(i) + change * eq.entry(first + i).inverted());
        field.list(&wires.collect::<Vec<_>>())
    }

    /// The view without masks, and how each element of each mask moves it.
    fn affine_parts<F: PrimeField>(
        &self,
        z: &Column,
        blinding: &Column,
    ) -> (Vec<F>, Vec<(Kind, Vec<F>)>) {
        let (base, mut moves) = (self.view(z, self.masks(z, blinding)), Vec::new());
        for kind in LINEAR_KINDS {
            for index in 0..part(&mut self.masks(z, blinding), kind).len() {
                let mut masks = self.masks(z, blinding);
                part(&mut masks, kind).set(index, &self.statement.field().one());
                moves.push((kind, difference(&self.view(z, masks), &base)));
            }
        }
        (base, moves)
    }
}

#[test]
fn two_witnesses_give_one_distribution_and_every_mask_is_needed() {
    check_hiding::<Fq>(40, 4);
    // On roots of unity, with a mask column that has no neighbour.
    check_hiding::<Fr>(25, 3);
    check_hiding::<Fr>(65, 5);
}

fn check_hiding<F: PrimeField>(products: usize, columns: usize) {
    let circuit = circuit(&F::MODULUS.to_string(), products);
    let experiment =
        Experiment::new(Statement::new(&circuit, BITS).unwrap(), "ecfft-lde test coins");
    let (one, two, blinding) = (witness(&circuit, 1), witness(&circuit, 2), random(&circuit, 3, 3));
    let messages = experiment.messages(&one, experiment.masks(&one, &blinding));
    let receiver = Receiver::new(experiment.transcript.clone(), &messages);
    assert_eq!(check_messages(&experiment.statement, one.range(1..2), receiver), Ok(()));

    assert_eq!(experiment.statement.layout.matrix.columns, columns);
    let (first, moves) = experiment.affine_parts::<F>(&one, &blinding);
    // Real masks move the view by the sum of their elements' moves.
    let mut real = Masks::derive(&experiment.statement, &[1; 32], &[0; 32], one.cells()).unwrap();
    real.blinding = blinding.cells().to_column().unwrap();
    let elements = LINEAR_KINDS.map(|kind| integers::<F>(part(&mut real, kind).cells())).concat();
    let moved =
        |index: usize| moves.iter().zip(&elements).map(|((_, by), &x)| by[index] * x).sum::<F>();
    assert!(
        difference(&experiment.view(&one, real), &first)
            .into_iter()
            .eq((0..first.len()).map(moved))
    );
    let (second, same_moves) =
        experiment.affine_parts(&two, &experiment.matching_blinding(&two, &one, &blinding));
    assert_eq!(moves, same_moves);
    let hides_without = |left_out: Option<Kind>, second: &[F]| {
        let kept = moves.iter().filter(|(kind, _)| Some(*kind) != left_out);
        let span: Vec<_> = kept.map(|(_, change)| change.clone()).collect();
        rank([span.clone(), vec![difference(&first, second)]].concat()) == rank(span)
    };
    assert!(hides_without(None, &second));
    for kind in LINEAR_KINDS {
        assert!(!hides_without(Some(kind), &second), "{kind:?}");
    }
    let same_blinding = experiment.view(&two, experiment.masks(&two, &blinding));
    assert!(!hides_without(Some(Kind::Blinding), &same_blinding));
}

#[test]
fn masks_are_fresh_for_each_seed_statement_and_witness_and_salts_hide_the_root() {
    let circuit = circuit("secp256k1", 40);
    let experiment =
        Experiment::new(Statement::new(&circuit, BITS).unwrap(), "ecfft-lde test coins");
    let (one, two) = (witness(&circuit, 1), witness(&circuit, 2));
    let (mut elements, mut salt_keys, mut count) =
        (std::collections::HashSet::new(), Vec::new(), 0);
    for (seed, statement, z) in [(0, 0, &one), (1, 0, &one), (0, 1, &one), (0, 0, &two)] {
        let mut masks =
            Masks::derive(&experiment.statement, &[seed; 32], &[statement; 32], z.cells()).unwrap();
        for kind in LINEAR_KINDS.into_iter().chain([Kind::Blinding]) {
            count += part(&mut masks, kind).len();
            elements.extend(part(&mut masks, kind).cells().iter().map(|x| x.components()));
        }
        assert!(!salt_keys.contains(&masks.salt_key));
        salt_keys.push(masks.salt_key);
    }
    assert_eq!(elements.len(), count);

    let root = |salt_key| {
        let masks = Masks { salt_key, ..experiment.masks(&one, &random(&circuit, 3, 3)) };
        experiment.messages(&one, masks)[..32].to_vec()
    };
    assert_ne!(root(salt_keys[0]), root(salt_keys[1]));

    let messages = experiment.messages(&one, experiment.masks(&one, &random(&circuit, 3, 3)));
    let salts = messages[experiment.elements().1.end..].chunks(32).take(experiment.opened_rows);
    assert_eq!(salts.collect::<std::collections::HashSet<_>>().len(), experiment.opened_rows);
}

/// Spare randomness in the other masks could hide a shortfall here, so the padding is tested alone.
#[test]
fn the_padding_rows_alone_have_full_rank_on_a_whole_fibre() {
    check_padding::<Fq>(100);
    check_padding::<Fq>(40);
    check_padding::<Fr>(100);
}

fn check_padding<F: PrimeField>(bits: u32) {
    let circuit = circuit(&F::MODULUS.to_string(), 3000);
    let Statement { code, layout, plan, .. } = Statement::new(&circuit, bits).unwrap();
    let (matrix, count) = (layout.matrix, layout.padding);
    assert!(plan.rounds[0].queries <= count);
    // Each coefficient in a column of its own, through the prover's encoder.
    let rank_on = |rows: &[usize], coefficients: &[usize]| {
        let square = Dimensions { columns: count, ..matrix };
        let mut units = code.field().zeros(square.len()).unwrap();
        for (column, coefficient) in coefficients.iter().enumerate() {
            units.set(column * matrix.height() + coefficient, &code.field().one());
        }
        let encoded = code.encode(square, units.cells()).unwrap();
        rank(
            rows.iter()
                .map(|row| integers::<F>(encoded.range(row * count..(row + 1) * count)))
                .collect(),
        )
    };
    let padding: Vec<_> = layout.padding_cells().take(count).collect();
    // The points of a fibre lie evenly spaced in one block, and share all later twiddles.
    let fibre: Vec<_> =
        (0..count).map(|i| matrix.height() + 1 + i * matrix.height() / count).collect();
    let neighbours: Vec<_> = (0..count).collect();
    let scattered: Vec<_> = (0..count).map(|i| i * 389 % (1 << matrix.log_size())).collect();
    for rows in [&fibre, &neighbours, &scattered] {
        assert_eq!(rank_on(rows, &padding), count);
    }
    assert!(rank_on(&fibre, &neighbours) < count);
}
