//! What the builder says about a bad AIR, a bad input and a bad trace.

use ecfft_lde::dynamic::BigUint;
use ecfft_lde::stark::builder::{AirBuilder, Column, Expr, Multiplicity};
use ecfft_lde::stark::{Failure, StarkError};
use support::airs::Digits;

use super::built::{ANY, options, secp256k1};

fn other_air() -> AirBuilder {
    AirBuilder::new("other", &secp256k1())
}

#[test]
fn each_mistake_in_an_air_is_named() {
    type Mistake = fn(&mut AirBuilder, Column);
    let mistakes: [(Mistake, &str); 20] = [
        (
            |air, _| _ = air.scope("gadget", |air| air.column("y")),
            "nothing reads the column `gadget/y`",
        ),
        (|air, _| _ = air.fixed("f", |row| row), "nothing reads the column `f`"),
        (|air, _| air.every_row("c", 0), "`c` reads no column"),
        (|air, x| air.every_row("c", x.next()), "`c` reads other rows"),
        (
            |air, x| air.first_row("c", x.previous()),
            "`c` is on row 0, but its cells exist only from rows 1 to 15",
        ),
        (
            |air, x| air.last_row("c", x.next()),
            "`c` is on row 15, but its cells exist only from rows 0 to 14",
        ),
        (|air, x| air.on_row("c", 16, x), "`c` is on row 16"),
        (|air, x| air.on_row("c", usize::MAX, x), "`c` is on row"),
        (
            |air, x| air.between_rows("c", x.at(8) - x.at(-8)),
            "`c` spans 17 rows, but the AIR has 16",
        ),
        (
            |air, x| air.between_rows("c", x.at(isize::MIN)),
            "`c` reads a cell more than 63 rows away",
        ),
        (|air, x| air.every_row("c", x.pow(9)), "`c` has degree 9"),
        (|air, x| air.every_row("c", x - secp256k1().modulus()), "as large as the prime"),
        (|air, x| air.every_row("c", x - ark_bn254::Fq::from(1)), "another field"),
        (
            |air, x| air.every_row("c", x - other_air().column("y")),
            "`c` reads `y`, which is another AIR's",
        ),
        (
            |air, x| air.every_row("c", x - other_air().public("n")),
            "`c` reads `n`, which is another AIR's",
        ),
        (
            |air, x| air.lookup("c", other_air().fixed_table("t", [[1]]), [x]),
            "`c` uses `t`, which is another",
        ),
        (
            |air, _| _ = air.fixed_table("t", (0..17).map(|n| [n])),
            "`t.0` has 17 entries, but the AIR has 16 rows",
        ),
        (
            |air, _| _ = air.fixed_table("t", [vec![1], vec![1, 2]]),
            "`t` has tuples of different lengths",
        ),
        (|air, _| _ = air.table("t", Vec::<Expr>::new()), "`t` is empty"),
        (
            |air, x| {
                let bus = air.bus("b", 1);
                air.send("s", bus, [x], Multiplicity::up_to(x, 8));
            },
            "`s.multiplicity` has degree 9",
        ),
    ];
    let refusal = |mistake: Mistake, rows| {
        let mut air = AirBuilder::new("mistaken", &secp256k1());
        let x = air.column("x");
        air.every_row("zero", x);
        mistake(&mut air, x);
        match air.build(rows, options(2, 8, true)) {
            Err(StarkError::InvalidAir(cause)) => cause,
            other => panic!("{other:?}"),
        }
    };
    for (mistake, cause) in mistakes {
        assert!(refusal(mistake, 16).contains(cause), "{}", refusal(mistake, 16));
    }
    let too_wide: Mistake = |air, x| {
        let table = air.fixed_table("t", [[1]]);
        air.lookup("c", table, [x, x]);
    };
    assert_eq!(refusal(too_wide, 16), "`c` has 2 values, but `t` takes 1");
    for (rows, cause) in [
        (0, "0 rows"),
        (usize::MAX, "2^30"),
        (70_000, "pad it to 98304 or more, or cut it to 65529"),
    ] {
        let refusal = refusal(|_, _| (), rows);
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(
        other_air().build(8, options(2, 8, true)).unwrap_err().to_string().contains("no column")
    );
}

#[test]
fn a_bad_input_is_refused_and_changes_nothing() {
    let (digits, field) = (Digits::new(&secp256k1()), secp256k1());
    let key = digits.air.build(12, options(2, 4, false)).unwrap();
    let ((mut trace, public), x, prime) = (digits.trace(&key, 5), digits.x, field.modulus());
    let proof = key.prove(&trace, &public).unwrap();
    let longer = digits.air.build(13, options(2, 4, false)).unwrap().new_trace().unwrap();
    let last_is_large = (0..12).map(|row| if row < 11 { BigUint::ZERO } else { prime.clone() });
    let refusals = [
        (trace.set(x, 12, 0), "`x` has no row 12"),
        (trace.set(x, usize::MAX, 0), "has no row"),
        (trace.set(x, 3, prime), "as large as the prime"),
        (trace.set(x, 3, prime << 64), "as large as the prime"),
        (trace.set(x, 3, ark_bn254::Fq::from(1)), "another field"),
        (trace.set(other_air().column("y"), 0, 0), "`y` is fixed, or another AIR's"),
        (trace.fill(x, [0; 11]), "got 11 values"),
        (trace.fill(x, 0..), "got more values"),
        (trace.fill(x, last_is_large), "`x` on row 11"),
        (key.check(&longer, &public), "another AIR or other rows"),
        (key.prove(&trace, &public[..1]).map(drop), "2 public inputs, but 1 were given"),
        (key.verifying_key().verify(&proof, &[0.into(), prime.into()], ANY), "public input 1"),
    ];
    for (outcome, cause) in refusals {
        assert!(
            matches!(&outcome, Err(StarkError::InvalidInput(own)) if own.contains(cause)),
            "{outcome:?}"
        );
    }
    assert_eq!(key.prove(&trace, &public), Ok(proof));
    trace.set(x, 3, -2).unwrap();
    assert_eq!(trace.get(x, 3), Ok(prime - 2u8));
}

#[test]
fn a_bad_trace_is_named_at_its_own_rows() {
    let digits = Digits::new(&secp256k1());
    let key = digits.air.build(2000, options(2, 4, true)).unwrap();
    let (honest, public) = digits.trace(&key, 5);
    let failures = |cells: &[(Column, usize, u32)]| {
        let mut trace = honest.clone();
        cells.iter().for_each(|&(column, row, value)| trace.set(column, row, value).unwrap());
        assert_eq!(key.prove(&trace, &public).map(drop), key.check(&trace, &public));
        match key.check(&trace, &public) {
            Err(StarkError::BadTrace(failures)) => failures,
            other => panic!("{other:?}"),
        }
    };
    let lines = |cells: &[_]| failures(cells).iter().map(Failure::to_string).collect::<Vec<_>>();
    assert_eq!(
        lines(&[(digits.square, 1999, 8), (digits.square, 1235, 7), (digits.square, 1234, 7)]),
        [
            "row 1235: `square` finds no (5, 7) in `squares`, with digit = 5, square = 7, is odd = 1",
            "row 1999: `square` finds no (3, 8) in `squares`, with digit = 3, square = 8, is odd = 1",
        ]
    );
    assert_eq!(
        lines(&[(digits.x, 0, 6)]),
        [
            "row 0: `start` is not 0, with x = 6, start = 5",
            "row 0: `step` is not 0, with x[+2] = 5, x = 6, x[+1] = 1, round = 0",
        ]
    );
    assert_eq!(
        lines(&[(digits.digit, 0, 77)])[..2],
        [
            "row 0: `sort/in` has (77), of which `sort/digits` has 1 sent and 0 received, with digit = 77",
            "row 0: `sort/out` has (0), of which `sort/digits` has 199 sent and 200 received, with sorted = 0",
        ]
    );
    let last = failures(&[(digits.x, 1999, 0)]);
    assert_eq!(
        last.iter().map(|f| (f.name(), f.row())).collect::<Vec<_>>(),
        [("step", 1997), ("end", 1999)]
    );
    assert_eq!(last[1].values().next(), Some(("x", &BigUint::ZERO)));
    let many: Vec<_> = (0..50).map(|index| (digits.square, 2 * index + 1, 2)).collect();
    assert!(failures(&many).iter().map(Failure::row).eq((0..8).map(|index| 2 * index + 1)));
}

#[test]
fn a_table_is_padded_with_its_own_entries_and_a_selector_is_a_bit() {
    let mut air = AirBuilder::new("odd", &secp256k1());
    let (x, on, table) = (air.column("x"), air.column("on"), air.fixed_table("odd", [[1], [3]]));
    air.lookup_if("is odd", on, table, [x]);
    let key = air.build(5, options(2, 4, true)).unwrap();
    let outcome = |value, selector| {
        let mut trace = key.new_trace().unwrap();
        trace.set(x, 4, value).and_then(|()| trace.set(on, 4, selector)).unwrap();
        key.prove(&trace, &[])
            .map(drop)
            .map_err(|error| error.to_string().lines().last().unwrap().trim().to_owned())
    };
    assert_eq!(outcome(3, 1), Ok(()));
    assert_eq!(
        outcome(0, 1).unwrap_err(),
        "row 4: `is odd` finds no (0) in `odd`, with x = 0, on = 1"
    );
    assert_eq!(outcome(3, 2).unwrap_err(), "row 4: `is odd.multiplicity` is not 0, with on = 2");
    assert!(outcome(3, -1).unwrap_err().starts_with("row 4: `is odd.multiplicity`"));
}

#[test]
fn a_selector_is_0_where_its_tuple_does_not_exist() {
    let mut air = AirBuilder::new("edges", &secp256k1());
    let (x, on, table) = (air.column("x"), air.column("on"), air.fixed_table("zero", [[0]]));
    air.lookup_if("step", on, table, [x.at(2) - x.previous()]);
    let key = air.build(8, options(2, 4, true)).unwrap();
    for row in 0..8 {
        let mut trace = key.new_trace().unwrap();
        trace.set(on, row, 1).unwrap();
        match key.prove(&trace, &[]) {
            Ok(proof) => assert!(
                (1..6).contains(&row) && key.verifying_key().verify(&proof, &[], ANY).is_ok()
            ),
            Err(StarkError::BadTrace(failures)) if !(1..6).contains(&row) => {
                assert_eq!((failures[0].name(), failures[0].row()), ("step.multiplicity", row));
            }
            Err(other) => panic!("row {row}: {other}"),
        }
    }
}

#[test]
fn a_tail_that_no_height_holds_is_refused() {
    let (mut air, options) = (other_air(), options(128, 2, true));
    let x = air.column("x");
    air.between_rows("wide", (-63..=63).map(|offset| x.at(offset)).sum::<Expr>());
    for error in [air.usable_rows(1 << 16, options).err(), air.build(32_000, options).err()] {
        assert!(error.unwrap().to_string().contains("use fewer offsets or queries"));
    }
}
