//! Provers that cheat on a built AIR. Each commits to columns of its own choice, skips the trace
//! check, and meets the real verifier. Most break a single constraint of the library's, so they would
//! pass if that one were missing.

use super::dishonest::satisfy_constraint_check;
use crate::field::{Cells, Column, Scalar};
use crate::stark::builder::{AirBuilder, Multiplicity, ProvingKey, read_key};
use crate::stark::prover::{Masks, Prover, broken_constraints, combined_on_rows};
use crate::stark::{Proof, ProofOptions, Rejection, Security, StarkError};

const ROWS: usize = 20;

/// The main segment's columns.
const X: usize = 0;
const ON: usize = 1;
const Y: usize = 2;
const ENTRY: usize = 3;
const IS_ENTRY: usize = 4;
const SHUFFLED: usize = 5;
const DIGIT_COUNT: usize = 6;
const ENTRY_COUNT: usize = 7;

fn options(hiding: bool) -> ProofOptions {
    ProofOptions::new(12, 4, 0)
        .and_then(|options| options.with_fri(4, 2))
        .unwrap()
        .with_hiding(hiding)
}

/// Digits are the numbers below `base`. With all columns 0, only the digit 0 is looked up.
fn key(base: usize, rows: usize, options: ProofOptions) -> ProvingKey {
    let mut air = AirBuilder::new("buses", &"secp256k1".parse().unwrap());
    let [x, on, y, entry, is_entry, shuffled] =
        ["x", "on", "y", "entry", "is entry", "shuffled"].map(|name| air.column(name));
    let digits = air.fixed_table("digits", (0..base).map(|digit| [digit]));
    let (entries, shuffle) = (air.table_if("entries", is_entry, [entry]), air.bus("shuffle", 1));
    air.lookup("x", digits, [x]);
    air.lookup("neighbours", digits, [shuffled.previous() * shuffled.next()]);
    air.lookup_if("y", on, entries, [y]);
    air.send("in", shuffle, [x], Multiplicity::once());
    air.receive("out", shuffle, [shuffled], Multiplicity::once());
    air.build(rows, options).unwrap()
}

/// How a prover mends a sum of fractions that is not 0.
#[derive(Clone, Copy)]
enum Mend {
    Nothing,
    /// The running sum jumps by what is missing, from this row on.
    Jump(usize),
    /// The helper of `neighbours` takes what is missing on this row.
    Helper(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Openings {
    True,
    /// The quotient's are made to satisfy the identity.
    FalseQuotient,
    /// The last shifted column keeps its value, but has other parts.
    FalseShift,
}

struct Cheat<'a> {
    /// What is added to the honest trace: a column, a row and a value. A row may be in the tail.
    cells: &'a [(usize, usize, i64)],
    mend: Mend,
    openings: Openings,
}

/// Proves under the transcript of `key` with the tables and constraints of `own`. Returns the proof
/// and how many constraints it breaks.
fn cheat(key: &ProvingKey, own: &ProvingKey, cheat: &Cheat) -> (Proof, usize) {
    // This copy of the statement lets the prover choose the tail.
    let mut statement = read_key(own.verifying_key().as_bytes()).unwrap().0;
    let (rows, height) = (statement.system.usable_rows, statement.system.height);
    statement.system.usable_rows = height;
    statement.domain = own.verifying_key().statement().domain.clone();
    let (statement, field) = (&statement, own.verifying_key().statement().field());
    let add =
        |column: &mut Column, row, value: &Scalar| column.set(row, &(column.get(row) + value));
    let mut main: Vec<_> = (0..=ENTRY_COUNT).map(|_| field.zeros(height).unwrap()).collect();
    for &(column, row, value) in [(DIGIT_COUNT, 0, 2 * rows as i64 - 2)].iter().chain(cheat.cells) {
        let size = field.integer(value.unsigned_abs());
        add(&mut main[column], row, &if value < 0 { -size } else { size });
    }
    let fixed = own.declared_columns(&own.new_trace().unwrap()).unwrap()[0].padded(height).unwrap();
    let mut trace: Vec<Cells> = [&fixed].into_iter().chain(&main).map(Column::cells).collect();

    let (instance, transcript) = key.verifying_key().instance(&[]).unwrap();
    let masks = statement
        .options()
        .is_hiding()
        .then(|| Masks::derive(&[0; 32], &[0; 32], statement.kernel(), &trace).unwrap());
    let mut prover = Prover::new(statement, &own.tables, instance, transcript, masks);
    prover.commit_trace(&trace[1..]).unwrap();
    statement.draw_challenges(&mut prover.instance, &mut prover.sender.transcript);
    let parameters = prover.instance.parameters.clone();
    let usable: Vec<_> = trace.iter().map(|column| column.range(..rows)).collect();
    let aux = own.aux_columns(&usable, &parameters).unwrap().into_iter();
    let mut aux: Vec<_> = aux.map(|column| column.resized(height).unwrap()).collect();

    // The last constraint is `−(s + …)·D − N` on the last row, and `s` must move to its root.
    let (sum, mut last_only) =
        (aux.len() - 1, vec![field.zero(); statement.system.constraints.len() - 1]);
    last_only.push(field.one());
    let [at_sum, one_more] = [field.one(), -field.one()].map(|step| {
        let all = [&trace[..], &aux.iter().map(Column::cells).collect::<Vec<_>>()].concat();
        let value =
            combined_on_rows(statement, &parameters, &last_only, &all).unwrap().get(rows - 1);
        add(&mut aux[sum], rows - 1, &step);
        value
    });
    let missing = (&at_sum - one_more).inverted() * at_sum;
    match cheat.mend {
        Mend::Nothing => {}
        Mend::Jump(first) => (first..rows).for_each(|row| add(&mut aux[sum], row, &missing)),
        Mend::Helper(row) => {
            add(&mut aux[sum - 1], row, &missing);
            (row + 1..rows).for_each(|row| add(&mut aux[sum], row, &missing));
        }
    }
    trace.extend(aux.iter().map(Column::cells));
    prover.commit_trace(&trace[trace.len() - aux.len()..]).unwrap();

    let weights = prover.draw_constraint_weights();
    let combined = combined_on_rows(statement, &parameters, &weights, &trace).unwrap();
    let broken = broken_constraints(statement, &parameters, &trace, combined.cells()).count();
    let composition = prover.compose(weights, combined.cells());
    prover.commit_quotient(&composition).unwrap();
    let mut openings = prover.open_at_random_point().unwrap();
    match cheat.openings {
        Openings::True => {}
        Openings::FalseQuotient => satisfy_constraint_check(&prover, &composition, &mut openings),
        Openings::FalseShift => {
            let (point, odd) = (openings.points.last().unwrap().clone(), openings.parts.len() - 1);
            add(&mut openings.parts, odd - 1, &point.y);
            add(&mut openings.parts, odd, &-point.x);
        }
    }
    let deep = prover.send_openings(&openings);
    let word = prover.deep_coefficients(&deep).unwrap();
    (prover.finish(word).unwrap(), broken)
}

fn verify(key: &ProvingKey, proof: &Proof) -> Result<(), StarkError> {
    key.verifying_key().verify(proof, &[], Security::conjectured(0))
}

/// `x` is `value` on one row, and the bus is balanced. No neighbours' product changes.
fn x_is(row: usize, value: i64) -> Vec<(usize, usize, i64)> {
    vec![(X, row, value), (SHUFFLED, 5, value), (DIGIT_COUNT, 0, -1)]
}

#[test]
fn each_cheat_on_a_bus_breaks_one_constraint_and_is_rejected() {
    let (last, looks_up_9) = (ROWS - 1, [(ON, 3, 1), (Y, 3, 9)]);
    let with = |cells: &[_]| [&looks_up_9, cells].concat();
    let cheats = [
        ("no digit, on the first row", x_is(0, 10), Mend::Nothing),
        ("no digit, on the last row", x_is(last, 10), Mend::Nothing),
        ("a sum that does not start at 0", x_is(7, 10), Mend::Jump(0)),
        ("a sum that jumps", x_is(7, 10), Mend::Jump(9)),
        ("a sum that jumps to its last row", x_is(7, 10), Mend::Jump(last)),
        ("a false helper", x_is(7, 10), Mend::Helper(9)),
        ("a helper before its rows", x_is(7, 10), Mend::Helper(0)),
        ("a helper after its rows", x_is(7, 10), Mend::Helper(last)),
        ("multiplicities that cancel", with(&[(ON, 4, -1), (Y, 4, 9)]), Mend::Nothing),
        (
            "a row that is not in its table",
            with(&[(ENTRY, 8, 9), (ENTRY_COUNT, 8, 1)]),
            Mend::Nothing,
        ),
        ("an entry of another table", with(&[(DIGIT_COUNT, 9, 1)]), Mend::Nothing),
        (
            "an entry in the tail",
            with(&[(ENTRY, ROWS, 9), (IS_ENTRY, ROWS, 1), (ENTRY_COUNT, ROWS, 1)]),
            Mend::Nothing,
        ),
        (
            "a tuple that is received in the tail",
            vec![(X, 2, 9), (DIGIT_COUNT, 0, -1), (DIGIT_COUNT, 9, 1), (SHUFFLED, ROWS, 9)],
            Mend::Nothing,
        ),
    ];
    for hiding in [false, true] {
        let key = key(10, ROWS, options(hiding));
        let run = |cells: &[_], mend, openings| {
            let (proof, broken) = cheat(&key, &key, &Cheat { cells, mend, openings });
            (verify(&key, &proof), broken)
        };
        let entry = with(&[(ENTRY, 8, 9), (IS_ENTRY, 8, 1), (ENTRY_COUNT, 8, 1), (X, ROWS, 77)]);
        for honest in [entry, [x_is(last, 9), vec![(DIGIT_COUNT, 9, 1)]].concat()] {
            assert_eq!(run(&honest, Mend::Nothing, Openings::True), (Ok(()), 0));
            assert_eq!(
                run(&honest, Mend::Nothing, Openings::FalseShift).0,
                Err(Rejection::Folding.into())
            );
        }
        for (name, cells, mend) in &cheats {
            assert_eq!(
                run(cells, *mend, Openings::True),
                (Err(Rejection::Constraints.into()), 1),
                "{name}"
            );
            assert_eq!(
                run(cells, *mend, Openings::FalseQuotient).0,
                Err(Rejection::Folding.into()),
                "{name}"
            );
        }
    }
}

#[test]
fn a_valid_proof_of_a_neighbouring_air_is_rejected() {
    let options = options(true);
    let real = key(10, ROWS, options);
    let more_queries =
        ProofOptions::new(13, 4, 0).unwrap().with_fri(4, 2).unwrap().with_hiding(true);
    let cases = [
        // Another fixed column, which has the digit 10.
        (
            key(11, ROWS, options),
            [x_is(7, 10), vec![(DIGIT_COUNT, 10, 1)]].concat(),
            Rejection::Commitment,
        ),
        // A longer tail, which leaves out the last row.
        (key(10, ROWS - 1, options), vec![(X, ROWS - 1, 10)], Rejection::Constraints),
        (key(10, ROWS - 1, more_queries), vec![(X, ROWS - 1, 10)], Rejection::OtherOptions),
        // A shorter one, whose first row the constraints and the table then read.
        (
            key(10, ROWS + 1, options),
            vec![
                (ON, 3, 1),
                (Y, 3, 9),
                (ENTRY, ROWS, 9),
                (IS_ENTRY, ROWS, 1),
                (ENTRY_COUNT, ROWS, 1),
            ],
            Rejection::Constraints,
        ),
    ];
    for (own, cells, rejection) in &cases {
        assert_eq!(own.verifying_key().height(), real.verifying_key().height());
        let attempt = Cheat { cells, mend: Mend::Nothing, openings: Openings::True };
        assert_eq!(verify(own, &cheat(own, own, &attempt).0), Ok(()));
        let (proof, broken) = cheat(&real, own, &attempt);
        assert_eq!((verify(&real, &proof), broken), (Err((*rejection).into()), 0));
    }
}
