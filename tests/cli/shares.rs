//! Shares and points in the forms that people hold them in.

use num_bigint::BigUint;

use crate::{SEARCH_NOTE, lines, run, run_with_notes, save};

/// The order of Ed25519's group.
const ED25519: &str = "--modulus 2^252+27742317777372353535851937790883648493";

#[test]
fn points_are_given_in_place_and_taken_modulo_the_prime() {
    save("ids.txt", "102\n0xcd\n-198");
    save("5,6", "1\n3\n4");
    save("8..9", "1\n3\n4");
    // 42 + 7x + 3x².
    for (points, values) in [
        ("--points 1,3,4", &[52, 90, 17][..]),
        ("--points [1,0x3,-97,]", &[52, 90, 17]),
        ("--points 0", &[42]),
        ("--points=-2..1", &[40, 38, 42]),
        ("--points -2..", &[40, 38, 42]),
        ("--points 202..204", &[42, 52]),
        ("--points 102,205", &[52, 90]),
        ("--points ids.txt", &[52, 90, 17]),
        ("--points 5,6", &[52, 90, 17]),
        ("--points 8..9", &[88]),
    ] {
        let evaluate = format!("evaluate --modulus 101 {points}");
        assert_eq!(run(&evaluate, "42\n7\n3"), Ok(lines(values)), "{points}");
    }
    let decode = "rs decode --modulus 101 --message-size 3 --points 0,102,3,4";
    assert_eq!(run(decode, "?\n52\n90\n17"), Ok(lines([42, 52, 90])));
    assert_eq!(run("evaluate --input-hex --points 10,0x10", "0\n1"), Ok(lines([10, 16])));
    let [_, note] = run_with_notes("evaluate --modulus 101 --points ids.txt", "1").unwrap();
    assert!(note.contains("taken modulo"));
    for (flags, expected) in [
        ("--points 1,102", "--points has the same point in rows 1 and 2"),
        ("--points 1,x", "`x` in it is no integer"),
        ("--points 1,,2", "is no integer"),
        ("--points 1..-1", "empty"),
        ("--pairs", "one column"),
        ("--pairs --points 1..", "cannot be used with"),
    ] {
        let message = run(&format!("interpolate --modulus 101 {flags}"), "1\n2").unwrap_err();
        assert!(message.contains(expected), "{flags}: {message}");
    }
}

#[test]
fn pairs_are_read_on_request_and_warned_of_otherwise() {
    let (interpolate, pairs) = ("interpolate --modulus 101", "[(1, 52), (3, 90), (4, 17)]");
    for input in [
        pairs,
        "(1, 52)\n(3, 90)\n(4, 17)",
        "x,y\n102,52\n3,90\n-97,17",
        "index,share\n1,52\n2,68\n3,90",
        ",share\n1,52\n3,90\n4,17",
        ",x,y\n0,1,52\n1,3,90\n2,4,17",
        "index,x,y\n0,1,52\n1,3,90\n2,4,17",
        "| # | share |\n|---|---|\n| 1 | 52 |\n| 3 | 90 |\n| 4 | 17 |",
    ] {
        assert_eq!(run(&format!("{interpolate} --pairs"), input), Ok(lines([42, 7, 3])), "{input}");
    }
    let pairs_of = |input| run_with_notes(&format!("{interpolate} --pairs"), input);
    assert_eq!(pairs_of("index,a,b\n1,5,1\n2,7,1").unwrap()[0], "3,1\n2,0\n");
    assert_eq!(pairs_of("7,5"), Ok(["5\n".into(), "".into()]));
    assert!(pairs_of("1,5\n102,6").unwrap_err().contains("--pairs has the same point"));
    assert!(pairs_of("y,x\n52,1\n90,3").unwrap_err().contains("`x` seems to name the points"));
    assert!(pairs_of("1,5\n2,101").unwrap_err().contains("not below"));

    for command in ["interpolate --points 1..", "rs decode --message-size 3 --points 1,3,4"] {
        let notes = |input| run_with_notes(command, input).unwrap()[1].clone();
        assert!(notes(pairs).contains("not as pairs x,y"), "{command}");
        assert!(notes("1,5,6\n3,5,6\n4,5,6").contains("not as pairs x,y"), "{command}");
        assert_eq!(notes("1,5\n1,6\n4,7"), "");
    }
    assert!(run("interpolate", pairs).unwrap_err().contains("pass --pairs"));
}

#[test]
fn points_that_may_be_decimal_get_a_note_and_a_flag() {
    // 1000 + x at 129 and 256, and at 0x129 and 0x256.
    let (at_decimal, at_hex) = ("0469\n04e8", "0511\n063e");
    save("wide-ids.txt", "129\n256");
    save("padded-ids.txt", "0129\n0256");
    let interpolate = |flags: &str, input| run_with_notes(&format!("interpolate {flags}"), input);
    let [output, note] = interpolate("--input-hex --points wide-ids.txt", at_hex).unwrap();
    assert!(output == "1000\n1\n" && note.contains("pass --decimal-points"));
    let [output, note] = interpolate("--bytes big --points padded-ids.txt", at_hex).unwrap();
    assert!(output == "03e8\n0001\n" && note.contains("pass --decimal-points"));
    let [output, note] = interpolate("--input-hex --pairs", "129,511\n256,63e").unwrap();
    assert!(output == "1000\n1\n" && note.contains("pass --decimal-points"));
    let refusal = interpolate("--bytes big --points wide-ids.txt", at_decimal).unwrap_err();
    assert!(refusal.contains("pass --decimal-points"));

    for (flags, input, expected) in [
        ("--input-hex --points wide-ids.txt", at_decimal, "1000\n1\n"),
        ("--bytes big --points wide-ids.txt", at_decimal, "03e8\n0001\n"),
        ("--bytes little --pairs", "129,6904\n256,e804", "e803\n0100\n"),
    ] {
        let outcome = interpolate(&format!("{flags} --decimal-points"), input);
        assert_eq!(outcome, Ok([expected.into(), "".into()]), "{flags}");
    }
    for unambiguous in ["1,5\n9,5", "10,5\n1a,5", "0x10,5\n0x11,5"] {
        assert_eq!(interpolate("--input-hex --pairs", unambiguous).unwrap()[1], "");
    }
    let refusal = interpolate("--input-hex --decimal-points --pairs", "1,5\n1a,5").unwrap_err();
    assert!(refusal.contains("`1a` is not decimal"));
}

/// The values are RFC 9591's test vectors for FROST(Ed25519, SHA-512).
#[test]
fn frost_shares_give_their_secret() {
    let secret = "7b1c33d3f5291d85de664833beb1ad469f7fb6025a0ec78b3a790c6e13a98304";
    let slope = "178199860edd8c62f5212ee91eff1295d0d670ab4ed4506866bae57e7030b204";
    let shares = lines([
        "929dcc590407aae7d388761cddb0c0db6f5627aea8e217f4a033f2ec83d93509",
        "d3cb090a075eb154e82fdb4b3cb507f110040905468bb9c46da8bdea643a9a02",
    ]);
    save("frost-ids.txt", lines(["01", "03"].map(|id| format!("{id:0<64}"))));
    for points in ["1,3", "frost-ids.txt"] {
        let flags = format!("--bytes little {ED25519} --points {points}");
        let polynomial = run_with_notes(&format!("interpolate {flags}"), &shares);
        assert_eq!(polynomial, Ok([lines([secret, slope]), "".into()]));
        assert_eq!(run(&format!("evaluate {flags}"), lines([secret, slope])), Ok(shares.clone()));
    }
}

#[test]
fn byte_strings_keep_their_width_and_lose_no_byte() {
    // The sum of the coefficients.
    let sum = |order: &str, input: &str| {
        run_with_notes(&format!("evaluate --field m31 --points 1 --bytes {order}"), input)
    };
    for (order, input, expected, note) in [
        ("big", "00ff\n0x0001", "0100\n", ""),
        ("little", "[\"FF00\", \"0100\"]", "0001\n", ""),
        ("big", "0000000001\n0000000002", "0000000003\n", ""),
        ("little", "ff\n01", "00010000\n", "printed with the field's 4"),
        ("big", "0x000000010000000200000100", "00000103\n", "a column of 3 values of 4 bytes"),
        ("little", "[\n  \"0x0100000002000000\"\n]", "03000000\n", "a column of 2 values"),
        ("little", "blob\n0100000002000000", "03000000\n", "`blob`, is skipped"),
    ] {
        let [output, notes] = sum(order, input).unwrap();
        assert!(output == expected && notes.contains(note), "{input}: {output} {notes}");
        assert_eq!(notes.is_empty(), note.is_empty(), "{input}");
    }
    for (input, expected) in [
        ("0001\n02", "line 2, column 1: `02` has 1 bytes where the first string has 2"),
        ("001\n002", "no byte string"),
        ("-01\n02", "no byte string"),
        ("0100000000\n0000000000", "not below"),
        ("00000001ffffffff", "line 1, value 2 of 2: `ffffffff` is not below"),
        ("000000010000000200", "not below"),
    ] {
        let message = sum("big", input).unwrap_err();
        assert!(message.contains(expected), "{input}: {message}");
    }
    assert_eq!(
        run("rs decode --points 1.. --message-size 1 --bytes big", "?\n0005"),
        Ok("0005\n".into())
    );

    let values: Vec<_> = (0..4096u64).map(|index| format!("{:064x}", index * index)).collect();
    let encode = "rs encode --field bls12-381-scalar --bytes big --points 0..4097";
    let codeword = run(encode, format!("0x{}", values.concat()));
    assert_eq!(codeword, Ok(lines(values) + &format!("{:064x}\n", 4096 * 4096)));
}

#[test]
fn the_scalar_fields_have_names_and_the_bare_names_a_note() {
    let listing = run_with_notes("fields", "").unwrap();
    for (curve, modulus) in [
        ("bn254", BigUint::from(<ark_bn254::Fr as ark_ff::PrimeField>::MODULUS)),
        ("bls12-381", <ark_bls12_381::Fr as ark_ff::PrimeField>::MODULUS.into()),
    ] {
        let echo =
            |name: &str| run_with_notes(&format!("evaluate --points 0 --field {name}"), "-1");
        assert_eq!(echo(&format!("{curve}-SCALAR")), Ok([lines([&modulus - 1u8]), "".into()]));
        let [_, note] = echo(&curve.to_uppercase()).unwrap();
        assert!(note.contains("base field") && note.contains(&format!("--field {curve}-scalar")));

        let row = format!(",{modulus},65536,");
        assert!(listing[0].contains(&format!("\n{curve}-scalar{row}")) && listing[1].is_empty());
        let by_modulus = run(&format!("fields --modulus {modulus}"), "").unwrap();
        assert!(by_modulus.lines().last().unwrap().starts_with(&format!("custom{row}")));
        assert!(!run(&format!("fields --field {curve}-scalar"), "").unwrap().contains("custom"));
    }
    assert!(listing[0].lines().skip(12).all(|row| row.contains("-scalar,")));
    assert_eq!(run_with_notes("degree --field secp256k1", "1"), Ok(["0\n".into(), "".into()]));
}

#[test]
fn bad_sizes_are_refused_before_the_search_for_a_curve() {
    for (command, expected) in [
        ("points --size 131072", "2^17 points is past the limit of 2^16"),
        ("extend --blowup 65536", "2^17 points is past the limit of 2^16"),
        ("rs encode --size 65537", "2^17 points is past the limit of 2^16"),
        ("extend --blowup 3", "not a power of two"),
        ("rs encode --size 1", "cannot hold"),
    ] {
        let message = run(&format!("{command} --modulus 2^1024-105"), "1\n2").unwrap_err();
        assert!(message.contains(expected) && !message.contains(SEARCH_NOTE), "{message}");
    }
}

/// It runs the manual's own lines.
#[cfg(unix)]
#[test]
fn the_recipe_for_pdf417_gives_its_check_words() {
    let (_, section) =
        include_str!("../../docs/cli.md").split_once("## Shortened cyclic codes").unwrap();
    let (recipe, _) = section.split_once("```sh\n").unwrap().1.split_once("```").unwrap();
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_ecfft-lde"));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", recipe]).env("PATH", path).current_dir(env!("CARGO_TARGET_TMPDIR"));
    let output = String::from_utf8(shell.output().unwrap().stdout).unwrap();
    assert_eq!(output, lines([721, 251, 188, 601, 4, 100, 200, 300]));
}

#[test]
fn no_other_column_is_taken_for_the_points_in_silence() {
    let pairs = "interpolate --pairs --modulus 101";
    // pandas prints this once a row is dropped.
    let filtered = "   x   y\n0  1  52\n2  3  90\n3  4  17";
    for input in [
        filtered,
        "id,x,y\n1,1,52\n2,3,90\n3,4,17",
        "index,y,x\n0,52,1\n1,90,3\n2,17,4",
        "y,x\n[(52, 1), (90, 3), (17, 4)]",
        "y,x\n```\n52,1\n90,3\n17,4\n```",
    ] {
        assert!(run(pairs, input).unwrap_err().contains("seems to name the points"), "{input}");
    }
    for input in ["x,y\n[(1, 52), (3, 90), (4, 17)]", "index,x,y\n0,1,52\n1,3,90\n2,4,17"] {
        assert_eq!(run(pairs, input).unwrap(), lines([42, 7, 3]), "{input}");
    }
    let notes = |command, input| run_with_notes(command, input).unwrap()[1].clone();
    assert!(notes("evaluate --points 0..2 --modulus 101", filtered).contains("dataframe's index"));
    for input in ["[(-1, 52), (3, 90), (4, 17)]", "100001,52\n100002,90\n100003,17"] {
        assert!(notes("interpolate --points 1..", input).contains("--pairs"), "{input}");
    }
    assert!(notes("interpolate --points 1.. --modulus bn254", "1").contains("bn254-scalar"));
}
