//! Honest proofs of built AIRs. The cheats are in `src/stark/tests/dishonest_buses.rs`.

use ark_ff::Field as _;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::dynamic::{BigUint, Curve, Field};
use ecfft_lde::stark::builder::{
    AirBuilder, Expr, Multiplicity, ProvingKey, Trace, Value, VerifyingKey,
};
use ecfft_lde::stark::{ProofOptions, Rejection, Security, StarkError};
use support::airs::Digits;

use crate::common::{BACKENDS, Secp, on_threads};

pub const ANY: Security = Security::proven(0).and_bound_assertions();

pub fn secp256k1() -> Field {
    "secp256k1".parse().unwrap()
}

pub fn options(queries: usize, blowup: usize, hiding: bool) -> ProofOptions {
    ProofOptions::new(queries, blowup, 0).unwrap().with_fri(4, 4).unwrap().with_hiding(hiding)
}

/// Through the verifying key's bytes.
fn round_trip(key: &ProvingKey, trace: &Trace, public: &[Value]) {
    assert_eq!(key.check(trace, public), Ok(()));
    let verifier = VerifyingKey::from_bytes(key.verifying_key().as_bytes()).unwrap();
    assert_eq!(verifier.verify(&key.prove(trace, public).unwrap(), public, ANY), Ok(()));
}

fn prove_digits(digits: &Digits, rows: usize, options: ProofOptions) {
    let key = digits.air.build(rows, options).unwrap();
    let (trace, public) = digits.trace(&key, 5);
    round_trip(&key, &trace, &public);
}

#[test]
fn any_number_of_rows_with_any_options_over_any_large_prime() {
    let digits = Digits::new(&secp256k1());
    for hiding in [false, true] {
        for rows in [10, 15, 16, 17, 100, 128] {
            prove_digits(&digits, rows, options(3, 4, hiding));
        }
        for (queries, blowup) in [(1, 8), (40, 4), (2, 128)] {
            prove_digits(&digits, 32, options(queries, blowup, hiding));
        }
    }
    for name in ["bn254", "bls12-381", "2^521 - 1"] {
        prove_digits(&Digits::new(&name.parse().unwrap()), 12, options(2, 4, true));
    }
    let small = Digits::new(&"2^127 - 1".parse().unwrap()).air.build(12, options(2, 4, true));
    assert_eq!(small.unwrap_err(), StarkError::FieldTooSmall { bits: 127 });
}

#[test]
fn one_key_serves_many_statements_and_a_proof_only_its_own() {
    let digits = Digits::new(&secp256k1());
    let key = digits.air.build(20, options(4, 4, true)).unwrap();
    let statements = [5, 6].map(|start| digits.trace(&key, start));
    for (index, (trace, own)) in statements.iter().enumerate() {
        let (proof, other) = (key.prove(trace, own).unwrap(), &statements[1 - index].1);
        assert_eq!(key.verifying_key().verify(&proof, own, ANY.and_hiding()), Ok(()));
        for public in [other.clone(), [own[0].clone(), other[1].clone()]] {
            assert_eq!(
                key.verifying_key().verify(&proof, &public, ANY),
                Err(Rejection::Constraints.into())
            );
        }
        assert!(proof != key.prove(trace, own).unwrap());
    }
}

#[test]
fn a_proof_is_bound_to_the_name_the_curve_and_an_input_that_nothing_reads() {
    let key = |name, curve: &Curve| {
        let mut air = AirBuilder::on_curve(name, curve);
        let (x, _message) = (air.column("x"), air.public("message"));
        air.every_row("zero", x);
        air.build(8, options(2, 2, true)).unwrap()
    };
    let (builtin, searched) =
        (Curve::builtin(&secp256k1()).unwrap(), Curve::search(&secp256k1(), 6, 0).unwrap());
    let own = key("one", &searched);
    let proof = own.prove(&own.new_trace().unwrap(), &[1.into()]).unwrap();
    assert_eq!(own.verifying_key().verify(&proof, &[1.into()], ANY), Ok(()));
    for (key, message) in [(&own, 2), (&key("two", &searched), 1), (&key("one", &builtin), 1)] {
        assert_eq!(
            key.verifying_key().verify(&proof, &[message.into()], ANY),
            Err(Rejection::Constraints.into())
        );
    }
}

#[test]
fn proofs_do_not_depend_on_threads_or_backend() {
    let proof = |field: &Field| {
        let digits = Digits::new(field);
        let key = digits.air.build(900, options(8, 4, true)).unwrap();
        let (trace, public) = digits.trace(&key, 5);
        let proof = key.prove_with_rng(&trace, &public, &mut StdRng::seed_from_u64(1)).unwrap();
        key.verifying_key().verify(&proof, &public, ANY).map(|()| proof).unwrap()
    };
    let expected = on_threads(1, || proof(&secp256k1()));
    for backend in BACKENDS {
        assert!(on_threads(3, || proof(&secp256k1().with_backend(backend))) == expected);
    }
}

#[test]
fn every_degree_on_ark_values_at_far_offsets() {
    for (degree, needed) in [(1, 2), (2, 2), (3, 4), (5, 8), (8, 8)] {
        let mut air = AirBuilder::new("powers", &secp256k1());
        let (x, minus_half) = (air.column("x"), -Secp::from(2).inverse().unwrap());
        air.between_rows("step", x.at(63) - x.at(-63).pow(degree) * minus_half + -3);
        let mut values = vec![Secp::from(2); 126];
        (0..24).for_each(|row| {
            values.push(values[row].pow([degree.into()]) * minus_half + Secp::from(3))
        });
        let key = air.build(150, options(2, needed, degree % 2 == 1)).unwrap();
        let mut trace = key.new_trace().unwrap();
        trace.fill(x, values).unwrap();
        round_trip(&key, &trace, &[]);
        if needed > 2 {
            let refusal = air.build(150, options(2, needed / 2, false)).unwrap_err();
            assert_eq!(refusal, StarkError::BlowupTooSmall { degree: degree as usize, needed });
        }
    }
}

#[test]
fn more_than_a_thousand_columns_and_a_very_long_sum() {
    let mut air = AirBuilder::new("wide", &secp256k1());
    let columns: Vec<_> = (0..1100).map(|index| air.column(&format!("x{index}"))).collect();
    // Too deep for anything that recurses.
    let sum: Expr = columns.iter().cycle().take(30 * 1100).sum();
    assert!(sum.to_string().ends_with("x1098 + x1099"));
    air.every_row("sum", sum - 30 * (1099 * 1100 / 2));
    let key = air.build(3, options(2, 2, false)).unwrap();
    let mut trace = key.new_trace().unwrap();
    (0..1100).for_each(|index| trace.fill(columns[index], [index; 3]).unwrap());
    round_trip(&key, &trace, &[]);
}

/// Each row writes a value twice, or not at all, and two columns read it back.
#[test]
fn multiplicities_selectors_and_tables_of_the_provers_own() {
    let mut air = AirBuilder::new("memory", &secp256k1());
    let [value, times, left, right] =
        ["value", "times", "left", "right"].map(|name| air.column(name));
    let (bus, is_even) = (air.bus("values", 2), air.fixed("is even", |row| row % 2 == 0));
    air.send("write", bus, [value * 1, value * value], Multiplicity::up_to(times, 2));
    for reader in [left, right] {
        air.receive("read", bus, [reader * 1, reader * reader], Multiplicity::bit(1 - is_even));
    }
    let (all, even) = (air.table("all", [value]), air.table_if("even", is_even, [value]));
    air.lookup("left", all, [left]);
    air.lookup_if("right", 1 - is_even, even, [right]);
    for (rows, blowup) in [(1, 8), (2, 4), (12, 4), (12, 8)] {
        let key = air.build(rows, options(3, blowup, true)).unwrap();
        let mut trace = key.new_trace().unwrap();
        trace.fill(value, (0..rows).map(|row| 10 + row)).unwrap();
        trace
            .fill(times, (0..rows).map(|row| if row % 2 == 0 && rows > 1 { 2 } else { 0 }))
            .unwrap();
        trace.fill(left, (0..rows).map(|row| 10 + (row & !1))).unwrap();
        trace.fill(right, (0..rows).map(|row| 10 + ((rows - 1 - row) & !1))).unwrap();
        round_trip(&key, &trace, &[]);
    }
}

#[test]
fn the_tail_is_as_long_as_the_offsets_and_queries_need() {
    // `Digits` reads the offsets −1, 0, 1 and 2.
    let (air, hiding) = (Digits::new(&secp256k1()).air, options(10, 4, true));
    assert_eq!(air.usable_rows(256, options(10, 4, false)), Ok(256));
    assert_eq!(air.usable_rows(256, hiding), Ok(256 - 4 * 23));
    let height = |rows| air.build(rows, hiding).unwrap().verifying_key().height();
    assert_eq!([height(164), height(165)], [256, 512]);
    for misfit in [0, 64, 200] {
        let refusal = air.usable_rows(misfit, hiding).unwrap_err();
        assert!(refusal.to_string().ends_with("use a power of two from 128 up"));
    }
}

#[test]
fn security_is_counted_for_the_key_and_demanded_of_it() {
    let (digits, security) = (Digits::new(&secp256k1()), Security::proven(100).and_hiding());
    let enough = digits.air.options_meeting(ProofOptions::default(), security, 20).unwrap();
    assert_eq!((enough.num_queries(), enough.is_hiding()), (57, true));
    let outcome = |options| {
        let key = digits.air.build(20, options).unwrap();
        let ((trace, public), verifier) = (digits.trace(&key, 5), key.verifying_key());
        let outcome = verifier.verify(&key.prove(&trace, &public).unwrap(), &public, security);
        (verifier.proven_security(), verifier.conjectured_security(), outcome)
    };
    assert_eq!(outcome(enough), (101, 128, Ok(())));
    assert_eq!(outcome(enough.with_hiding(false)).2, Err(StarkError::NotHiding));
    let short =
        StarkError::InsufficientProvenSecurity { proven: 99, conjectured: 128, required: 100 };
    assert_eq!(
        outcome(ProofOptions::new(56, 8, 16).unwrap().with_hiding(true)),
        (99, 128, Err(short))
    );

    // On a long trace the terms in `1/p` count, so a larger prime needs fewer queries, and a wider
    // AIR more.
    let queries = |prime: &str, width| {
        let mut air = AirBuilder::new("wide", &prime.parse().unwrap());
        (0..width).for_each(|_| _ = air.column("x"));
        let options = ProofOptions::new(1, 2, 0).unwrap();
        air.options_meeting(options, Security::proven(124), 1 << 29).unwrap().num_queries()
    };
    assert!(queries("bls12-381", 60_000) < queries("secp256k1", 1));
    assert!(queries("secp256k1", 1) < queries("secp256k1", 60_000));
}

#[test]
fn the_size_of_a_proof_is_predicted() {
    let digits = Digits::new(&secp256k1());
    for (rows, options) in [(10, options(60, 4, false)), (300, options(20, 8, true))] {
        let key = digits.air.build(rows, options).unwrap();
        let size = |start| {
            let (trace, public) = digits.trace(&key, start);
            key.prove_with_rng(&trace, &public, &mut StdRng::seed_from_u64(1))
                .unwrap()
                .as_bytes()
                .len()
        };
        let (mean, expected) =
            ((0..8).map(size).sum::<usize>() / 8, key.verifying_key().expected_proof_bytes());
        assert!(mean.abs_diff(expected) * 25 < expected, "{mean} against {expected}");
    }
}

#[test]
fn expressions_print_as_they_are_written() {
    let mut air = AirBuilder::new("printing", &secp256k1());
    let (x, y, n) = (
        air.column("x"),
        air.scope("a", |air| air.scope("b", |air| air.column("y"))),
        air.public("n"),
    );
    let mut assigned = -x;
    assigned += y.at(-2);
    assigned *= &n;
    assigned -= x - BigUint::from(7u8);
    for (expression, text, degree) in [
        (assigned, "(0 - x + a/b/y[-2]) * n - (x - 7)", 1),
        ((x + 1).pow(3), "(x + 1) * (x + 1) * (x + 1)", 3),
        ([x, y].iter().product(), "x * a/b/y", 2),
        (Vec::<Expr>::new().into_iter().sum::<Expr>() + x.pow(0) * -4, "0 + 1 * -4", 0),
    ] {
        assert_eq!((expression.to_string().as_str(), expression.degree()), (text, degree));
    }
}
