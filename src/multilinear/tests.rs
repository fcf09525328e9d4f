//! The code and the plan against their definitions, and dishonest provers against the real verifier.

use num_bigint::BigUint;

use super::code::Code;
use super::plan::{Dimensions, MAX_BITS, Plan, max_queries};
use super::prover::{Opening, answer_random_tensor, commit};
use super::sumcheck::{receive_round, send_round};
use super::tensor::Tensor;
use super::verifier::{Claim, check_opening};
use super::{Failure, Rejection, SecurityError};
use crate::commit::{
    CommittedMatrix, Receiver, Sender, Transcript, encode, stream, uniform_column,
};
use crate::domain::{PolyDomain, reverse_bits};
use crate::dynamic;
use crate::field::{Column, Scalar};

fn code(field: &str) -> Code {
    Code::for_prime(&field.parse().unwrap(), 16).unwrap()
}

fn random(code: &Code, seed: u8, len: usize) -> Column {
    uniform_column(code.kernel(), stream(&[seed; 32]), len).unwrap()
}

fn dot(a: &Column, b: &Column) -> Scalar {
    a.cells().iter().zip(b.cells().iter()).fold(a.cells().field().zero(), |sum, (a, b)| sum + a * b)
}

/// Checks each row of the encoding, and each symbol's tensor, against the basis function
/// `basis(point, coefficient)`.
fn check_code(code: &Code, matrix: Dimensions, basis: &dyn Fn(usize, usize) -> Scalar) {
    let vector = random(code, 1, matrix.len());
    let encoded = code.encode(matrix, vector.cells()).unwrap();
    let rows: Vec<_> = (0..1 << matrix.log_size()).step_by(37).collect();
    for (&row, symbol) in rows.iter().zip(code.symbols(matrix, &rows).unwrap()) {
        let point = (row >> matrix.log_height) + ((row % matrix.height()) << matrix.log_blowup);
        let basis: Vec<_> = (0..matrix.height()).map(|index| basis(point, index)).collect();
        assert!(basis.iter().enumerate().all(|(index, value)| *value == symbol.entry(index)));
        for (column, message) in vector.cells().chunks(matrix.height()).enumerate() {
            let expected = dot(&message.to_column().unwrap(), &code.field().list(&basis));
            assert_eq!(encoded.get(row * matrix.columns + column), expected);
        }
    }
}

#[test]
fn codewords_are_the_values_of_the_basis_functions() {
    for (columns, log_height, log_blowup) in [(3, 6, 2), (9, 3, 4), (1, 4, 6)] {
        let matrix = Dimensions { columns, log_height, log_blowup };
        // 5 is the least integer that is no square modulo this prime.
        let roots = code("bn254-scalar");
        let order = roots.field().characteristic() >> matrix.log_size();
        let root = roots.field().integer(5).pow(&order.to_u64_digits());
        check_code(&roots, matrix, &|point, index| {
            root.pow(&[(point * reverse_bits(index, log_height)) as u64])
        });

        let field: dynamic::Field = "p256".parse().unwrap();
        let curve = dynamic::Curve::default_for(&field).unwrap().inner;
        let xs = PolyDomain::new(&curve, 1 << matrix.log_size()).unwrap().points().unwrap();
        check_code(&code("p256"), matrix, &|point, index| {
            let (mut x, mut product) = (xs.get(point), curve.field().one());
            for (level, b) in curve.chain(log_height).iter().enumerate() {
                if reverse_bits(index, log_height) >> level & 1 == 1 {
                    product = product * (&x + &b) * (&x - &b).inverted();
                }
                x = (&x - b).square() * x.inverted();
            }
            product
        });
    }
}

#[test]
fn a_truncated_tensor_has_no_weight_past_its_length() {
    let code = code("secp256k1");
    let point: Vec<_> = random(&code, 2, 4).cells().iter().collect();
    let (tensor, zero) = (Tensor::at_point(code.field(), &point), code.field().zero());
    for (len, index) in (0..=20).flat_map(|len| (0..40).map(move |index| (len, index))) {
        let sum =
            tensor.truncated(len).iter().fold(zero.clone(), |sum, part| sum + part.entry(index));
        assert_eq!(sum, if index < len { tensor.entry(index) } else { zero.clone() });
    }
}

/// The manual's sum of errors, in floating point, at its best slack.
fn proven_bits(plan: &Plan, prime_bits: u64, further: f64) -> f64 {
    let p = 2f64.powi(prime_bits as i32 - 1);
    let error = |sigma: f64| -> f64 {
        let rounds = plan.rounds.iter().enumerate().map(|(index, round)| {
            let Dimensions { columns, log_height, log_blowup } = round.matrix;
            let (rho, n) =
                (0.5f64.powi(log_blowup as i32), 2f64.powi((log_height + log_blowup) as i32));
            let (list, variables) = (sigma / rho, (columns as f64).log2().ceil());
            let theta = (1.0 + 0.5 / sigma) * rho.sqrt();
            let agreement =
                variables * columns as f64 * (sigma + 0.5).powi(7) * n * n / (3.0 * rho.powf(1.5));
            let others = 2.0 * variables + 2.0 + if index == 0 { further } else { 0.0 };
            theta.powi(round.queries as i32) / 2f64.powi(plan.grinding_bits as i32)
                + (agreement + list * list * (f64::from(log_height) + variables) + list * others)
                    / p
        });
        rounds.sum()
    };
    (2..=8).map(|log_slack| -error(f64::from(1 << log_slack)).log2()).fold(0.0, f64::max)
}

#[test]
fn every_plan_has_its_bits_and_the_prime_that_an_error_names_is_enough() {
    for (bits, log_len) in
        (1..=MAX_BITS).step_by(9).chain([100, 128]).flat_map(|b| [4, 13, 20, 28].map(|n| (b, n)))
    {
        let first = Dimensions::first(40, &|height| Some((1usize << log_len).div_ceil(height) + 1))
            .unwrap();
        let plan_for = |prime_bits| {
            Plan::new(&((BigUint::from(1u8) << (prime_bits - 1)) + 1u8), bits, first, 82)
        };
        let Err(SecurityError::FieldTooSmall { needed, .. }) = plan_for(20u64) else { panic!() };
        assert!(plan_for(needed - 2).is_err());
        for prime_bits in [needed, needed + 20, 256] {
            let plan = plan_for(prime_bits).unwrap();
            assert!(proven_bits(&plan, prime_bits, 82.0) > f64::from(bits) - 1e-6);
            assert!(plan.rounds.iter().all(|round| round.queries <= max_queries(bits)));
            assert!(plan.rounds.iter().all(|round| round.matrix.log_size() <= first.log_size()));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lie {
    None,
    /// The claimed value is false. Every sumcheck round agrees with it, as the linear coefficient
    /// is not sent.
    Value,
    /// The same, and the folded vector is then changed so that the claim holds for it.
    FoldedVector,
    /// The claim is true of another vector than the committed one, and that one is folded.
    OtherVector,
    /// The same, and the opened rows are the other vector's too.
    OtherRows,
    /// Half of the committed rows are the other vector's, so the matrix is far from any codeword.
    MixedRows,
    Round,
    Answer,
    Nonce,
}

fn run(log_height: u32, lie: Lie) -> Result<(), Failure> {
    let (code, first) = (code("secp256k1"), Dimensions { columns: 3, log_height, log_blowup: 2 });
    let (kernel, field) = (code.kernel(), code.field());
    let plan = Plan::new(field.characteristic(), 100, first, 0).unwrap();
    let [vector, other, weights] = [1, 2, 3].map(|seed| random(&code, seed, first.len()));
    let [mut rows, other_rows] = [&vector, &other].map(|v| code.encode(first, v.cells()).unwrap());
    if lie == Lie::MixedRows {
        rows.range_mut(..2 * first.len()).copy_from(other_rows.range(..2 * first.len()));
    }
    let [committed, other_committed] =
        [rows, other_rows].map(|rows| CommittedMatrix::new(kernel, rows, 3, None).unwrap());
    let vector = if matches!(lie, Lie::OtherVector | Lie::OtherRows) { other } else { vector };
    let is_false = matches!(lie, Lie::Value | Lie::FoldedVector);
    let value = dot(&vector, &weights) + field.integer(is_false.into());
    let claim = Claim { dense: Some(weights.cells().to_column()?), tensors: Vec::new(), value };

    let mut transcript = Transcript::new("ecfft-lde test");
    transcript.absorb(&committed.root());
    let mut sender = Sender::new(transcript.clone());
    let mut opening = Opening { code: &code, plan: &plan, vector, weights, sender: &mut sender };
    if lie == Lie::Round {
        // Two rounds of zeros, after which the vector is folded honestly.
        let point = [0, 1].map(|_| send_round(opening.sender, &[field.zero(), field.zero()]));
        let factors = Tensor::at_point(field, &point).column_factors(0, 3);
        for table in [&mut opening.vector, &mut opening.weights] {
            let mut folded = field.zeros(first.height())?;
            let columns = table.cells().chunks(first.height()).zip(&factors);
            columns.for_each(|(column, factor)| folded.cells_mut().add_multiple(column, factor));
            *table = folded;
        }
    } else {
        opening.bind_columns(first)?;
    }
    if lie == Lie::FoldedVector {
        let mut expected = claim.value.clone();
        let mut verifier = Receiver::new(transcript.clone(), &opening.sender.messages);
        (0..2).try_for_each(|_| receive_round(&mut verifier, 2, &mut expected).map(drop))?;
        let change =
            (expected - dot(&opening.vector, &opening.weights)) * opening.weights.get(0).inverted();
        opening.vector.set(0, &(opening.vector.get(0) + change));
    }

    let mut next = None;
    if let Some(round) = plan.rounds.get(1) {
        let matrix = commit(&code, round.matrix, opening.vector.cells(), None, opening.sender)?;
        let unrelated = random(&code, 4, first.height());
        let answered = if lie == Lie::Answer { &unrelated } else { &opening.vector };
        next = Some((
            matrix,
            answer_random_tensor(&code, round.matrix, answered.cells(), opening.sender)?,
        ));
    } else {
        opening.sender.send(&encode(kernel, opening.vector.cells()));
    }
    let lazy_plan = Plan { grinding_bits: 0, ..plan.clone() };
    opening.plan = if lie == Lie::Nonce { &lazy_plan } else { &plan };
    let opened = if lie == Lie::OtherRows { &other_committed } else { &committed };
    let rows = opening.answer_queries(plan.rounds[0], opened)?;
    if let Some((matrix, tensor)) = next {
        opening.add_claims(first, tensor, &rows)?;
        opening.run_from(1, &matrix)?;
    }
    check_opening(
        &code,
        &plan,
        committed.root(),
        false,
        claim,
        Receiver::new(transcript, &sender.messages),
    )
}

#[test]
fn every_lie_in_an_opening_is_caught() {
    // One round, and two.
    for log_height in [8, 10] {
        assert_eq!(run(log_height, Lie::None), Ok(()));
        let mut lies =
            vec![(Lie::OtherRows, Rejection::Commitment), (Lie::Nonce, Rejection::Grinding)];
        let false_claims =
            [Lie::Value, Lie::FoldedVector, Lie::OtherVector, Lie::MixedRows, Lie::Round];
        let answer = (log_height == 10).then_some(Lie::Answer);
        lies.extend(false_claims.into_iter().chain(answer).map(|lie| (lie, Rejection::FalseClaim)));
        for (lie, rejection) in lies {
            assert_eq!(run(log_height, lie), Err(Failure::Rejected(rejection)), "{lie:?}");
        }
    }
}
