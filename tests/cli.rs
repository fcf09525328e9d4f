//! The command line, run as a user runs it.

mod common;
mod cli {
    #[cfg(target_os = "linux")]
    mod limits;
    mod reader;
    mod shares;
}

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use common::*;

const MODULUS: &str =
    "115792089237316195423570985008687907853269984665640564039457584007908834671663";

const SEARCH_NOTE: &str = "note: searching for this prime's default curve\n";

fn spawn(arguments: &str, backend: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ecfft-lde"));
    command
        .args(arguments.split(' '))
        .env("ECFFT_LDE_BACKEND", backend)
        .current_dir(env!("CARGO_TARGET_TMPDIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Result<String, String> {
    run_with_notes(arguments, input).map(|[stdout, _]| stdout)
}

/// Both streams on success. On failure standard error, having checked that nothing else came.
fn run_with_notes(arguments: &str, input: impl AsRef<[u8]>) -> Result<[String; 2], String> {
    let mut child = spawn(arguments, "");
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    if output.status.success() {
        return Ok([stdout, stderr]);
    }
    let report = stderr.strip_prefix(SEARCH_NOTE).unwrap_or(&stderr);
    assert!(stdout.is_empty() && report.starts_with("error: "), "{stderr}");
    Err(stderr)
}

fn published(name: &str) -> String {
    ecfft_crate_values(name).iter().map(|value| format!("{value}\n")).collect()
}

#[test]
fn commands_agree_with_the_ecfft_crate() {
    let (input, odd) = (published("input"), published("extend_to_odd_points"));
    let interleaved: String =
        input.lines().zip(odd.lines()).map(|(even, odd)| format!("{even}\n{odd}\n")).collect();
    assert_eq!(run("points --size 32", ""), Ok(published("points_of_double_size")));
    assert_eq!(run("extend --blowup 2", &input), Ok(interleaved));
    assert_eq!(run("evaluate", &input), Ok(published("enter")));
    assert_eq!(run("interpolate -", &input), Ok(published("exit")));
    assert_eq!(run("rs encode --size 32", &input), Ok(input + &odd));
}

#[test]
fn degrees_padding_signs_and_hex() {
    let values = run("evaluate --field M31", "0,5,1\n0,0,2\n0,0,3\n").unwrap();
    assert_eq!(run("--field m31 degree", &values), Ok("-inf,0,2\n".into()));
    assert_eq!(run("interpolate --field m31", &values), Ok("0,5,1\n0,0,2\n0,0,3\n0,0,0\n".into()));
    assert_eq!(
        run("extend --blowup 1 --hex --field m31", "-5 0xFf -0 +7"),
        Ok("0x7ffffffa,0xff,0x0,0x7\n".into())
    );
}

#[test]
fn every_field_is_listed_and_works() {
    let mut listing = String::new();
    spawn("fields", "portable").stdout.unwrap().read_to_string(&mut listing).unwrap();
    assert!(
        listing.starts_with(&format!("secp256k1,{MODULUS},34359738368,portable\n"))
            && listing.lines().count() == 14
    );
    for name in listing.lines().map(|line| line.split(',').next().unwrap()) {
        let points =
            |size: usize| run(&format!("points --size {size} --field {name}"), "").unwrap();
        assert_eq!(run(&format!("extend --blowup 4 --field {name}"), points(4)), Ok(points(16)));
    }
}

#[test]
fn a_found_curve_is_used() {
    let curve = run("find-curve --log-size 12 --seed 1", "").unwrap();
    assert_eq!(curve, include_str!("data/curve-v1.json"));
    std::fs::write(
        format!("{}/found.json", env!("CARGO_TARGET_TMPDIR")),
        format!("\u{feff}{curve}"),
    )
    .unwrap();
    assert!(curve.contains(run("points --size 1 --curve found.json", "").unwrap().trim()));
    assert!(run("points --size 8192 --curve found.json", "").unwrap_err().contains("2^12"));
    assert!(
        run("points --size 1 --curve found.json --field p256", "")
            .unwrap_err()
            .contains("another field")
    );
    assert!(run("find-curve --log-size 30 --field m31", "").unwrap_err().contains("too small"));
}

#[test]
fn lost_rows_and_values_are_recovered() {
    let (message, decode) = ("1,2\n3,4\n5,6\n", "rs decode --size 6 --message-size 3");
    let mut rows: Vec<_> =
        run("rs encode --size 6", message).unwrap().lines().map(String::from).collect();
    (rows[0], rows[1]) = ("?".into(), "?,4".into());
    assert_eq!(run(decode, rows.join("\n")), Ok(message.into()));
    rows[2] = "5,7".into();
    assert!(
        run(decode, rows.join("\n"))
            .unwrap_err()
            .contains("column 2: the surviving values disagree")
    );
    assert!(run(decode, "?\n?\n?\n?\n1\n2").unwrap_err().contains("only 2 values survive"));
    assert!(run(decode, "?\n".repeat(6)).unwrap_err().contains("only 0 values survive"));
    assert!(run(decode, "1\n2\n3").unwrap_err().contains("write ? for each lost row"));
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let texts = [
        "1;2\r\n3;4\r\n",
        "1\t2\r3\t4",
        "  1   2\n\n3 4  \n\n",
        "\u{feff}\"1\",\"2\"\n\"3\", \"4\"\n",
        "sep=;\nTrace of 2026\n\"a, b\";x1\n1;2;\n3;4;\n;;\n",
        "Table 1\n# comment, 5\nf(x),p256\n1,2 # why\n0x3,+4\n\u{1a}",
        ",a,b\n,=\"1\",'2\n,3,\u{a0}4\n",
    ];
    let encoded = [
        utf16("\u{feff}1,2\r\n3,4", u16::to_le_bytes),
        utf16("1,2\n3,4", u16::to_be_bytes),
        b"Gr\xf6\xdfe,b\n1,2\n3,4".to_vec(),
    ];
    for file in texts.map(Vec::from).into_iter().chain(encoded) {
        assert_eq!(
            run("extend --blowup 1", &file),
            Ok("1,2\n3,4\n".into()),
            "{}",
            file.escape_ascii()
        );
    }
}

#[test]
fn bad_tables_are_refused_with_line_and_cause() {
    for (input, expected) in [
        (
            &format!("1\n{MODULUS}")[..],
            "line 2, column 1: `1157920892373161954235709850086879078532...` is not below",
        ),
        ("1\n1.15792E+77", "line 2, column 1: `1.15792E+77` is a rounded"),
        ("1,15792E+77;1\n1;2", "line 1, column 1: `1,15792E+77` is a rounded"),
        ("1,2\n\"3,000\",4", "line 2, column 1: `3,000` has a separator"),
        ("1,2,3\n4,,6", "line 2, column 2: the cell is empty"),
        ("1,2\n3,", "line 2, column 2: the cell is empty"),
        ("1,\n3,4", "line 1, column 2: the cell is empty"),
        (",2\n3,4\n5,6\n7,8", "line 1, column 1: the cell is empty"),
        ("1\t\n3\t4", "line 1, column 2: the cell is empty"),
        ("1,2,\n3,4,\n5,6,7\n8,9,", "line 3: the row is ragged"),
        (
            "1\nff",
            "line 2, column 1: `ff` is not an integer in decimal; for hex without 0x, pass --input-hex",
        ),
        ("1\n4E+03", "line 2, column 1: `4E+03` is a rounded"),
        ("1\n1.152921504606846976e+18", "is a rounded"),
        ("a,b\n1,ff\n2,fe", "line 2, column 2: `ff`"),
        ("Mod(3, 7)\n1\n2", "line 1: the values are modulo `7`"),
        ("1 2\n...\n3 4", "line 2: rows or columns are elided"),
        ("1\n⋮\n3", "line 2, column 1: `⋮` stands for elided"),
        ("12\\\n34\\", "is not an integer"),
        ("1,2\n\n3", "line 3: the row is ragged"),
        ("1\n2\n3\n", "line 3: the table ends after 3 rows"),
        ("1O,2\n1,2\n3,4", "line 1, column 1: `1O` is not an integer"),
        ("abc 2\n1 2\n3 4", "line 1, column 1"),
        ("l23\n1\n2", "line 1, column 1"),
        ("inf\n1\n2", "line 1, column 1"),
        ("1\n#N/A\n2", "line 2, column 1"),
        ("1\nend\n2", "line 2, column 1"),
        ("?\n1", "line 1, column 1: ? marks a lost value"),
        (&"1".repeat(100_000), "at most 1000 characters"),
        (&"1,".repeat(70_000), "at most 65536 columns"),
        ("a,b\n", "no rows of numbers"),
        ("", "no rows of numbers"),
        ("PK\x03\x04\0\0", "is not text"),
    ] {
        let message = run("extend --blowup 2", input).unwrap_err();
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

/// Reads a table modulo 2^31 − 1 and prints it back.
const ECHO: &str = "extend --blowup 1 --field m31";

#[test]
fn lists_are_read_as_other_tools_print_them() {
    let flat = [
        "[3, 1, 4, 1]",
        "(3, 1, 4, 1,)",
        "x = ['0x3', '0x1', '0x4', '0x1'] # Python",
        "[np.int64(3), np.uint8(1), mpz(4), BigInt(\"1\")]",
        "[\n \"3\",\n \"1\",\n \"4\",\n \"1\"\n]\n",
        "[3 1\n 4 1]",
        "Out[2]: array([3, 1,\n       4, 1], shape=(4,), dtype=object)",
        "GF([3, 1, 4, 1], order=2147483647)",
        "%1 = [Mod(3, 2147483647), Mod(1, 2147483647), 4, 1]~",
        "Mod(3, 2147483647)\nMod(1,2147483647)\n4\n1",
        "Vecsmall([3, 1, 4, 1])",
        "Out[7]= {3, 1, 4, 1}",
        "[ 3, 1, 00\\\n    4, 1 ]",
        "v := [ 3, 1, 4, 1 ];",
        "(3 1 4 1)",
        "UInt8[0x03, 0x01, 0x04, 0x01]",
        "[3; 1; 4; 1]",
        "3.000000000000000000e+00\n1E+00\n0.4e+01\n1",
        "[ 3n, 1n, 4n, 1n ]",
        "c(3L, 1L, 4L, 1L)",
        "[1] 3 1 4\n[4] 1",
        "[[3], [1], [4], [1]]",
        "\"[3, 1, 4, 1]\"",
    ];
    let rows = [
        "[[3, 1], [4, 1]]",
        "[[\"3\",\"1\"],[\"4\",\"1\"]]",
        "[(3, 1),\n (4, 1)]",
        "[[3 1]\n[4 1]\n]",
        "[array([3, 1]), array([4, 1], dtype=uint64)]",
        "[3 1]\n\n[4 1]",
        "[3, 1]\n[4, 1]",
        "[3, 1; 4, 1]",
        "BigInt[3 1; 4 1]",
        "Vector{BigInt}[[3, 1], [4, 1]]",
        "{{3, 1}, {4, 1}}",
    ];
    for (inputs, expected) in [(&flat[..], "3\n1\n4\n1\n"), (&rows, "3,1\n4,1\n")] {
        for input in inputs {
            assert_eq!(run_with_notes(ECHO, input), Ok([expected.into(), "".into()]), "{input}");
        }
    }
    let decode = "rs decode --size 3 --message-size 1";
    assert_eq!(run(decode, "[null, 5, ?]"), Ok("5\n".into()));
}

#[test]
fn bad_lists_are_refused_with_line_and_cause() {
    for (input, expected) in [
        ("[1 2 ... 7 8]", "line 1: `...` stands for elided"),
        ("[[1 2]\n ...\n [7 8]]", "line 2: `...` stands for elided"),
        ("[1, 2  …  7, 8]", "elided"),
        ("{1, <<6>>, 8}", "elided"),
        ("[1, 2,\n3, 4", "line 2: the list from line 1 is not closed"),
        ("[1, 2)", "not closed"),
        ("array([1, 2]", "not closed"),
        ("[[1, 2],\n[3]]", "line 2: the list is ragged"),
        ("[1 2]\n[3]", "line 2: the list is ragged"),
        ("[1, 2; 3]", "ragged"),
        ("[1, [2]]", "ragged"),
        ("[[[1, 2]]]", "nested too deep"),
        (&"[".repeat(100_000), "nested too deep"),
        ("[1, 2]]", "more after the list"),
        ("[1, 2] [3, 4]", "more after the list"),
        ("[[1, 2]]\n[[3, 4]]", "more after this list"),
        ("[1, 2]\n3", "line 1"),
        ("[1,, 2]", "empty"),
        ("[]", "the list is empty"),
        ("[1 000, 2 000]", "one kind of delimiter"),
        ("[3. 1.]", "`3.` is a rounded"),
        ("[null, 1]", "`null` is not an integer"),
        ("[sqrt(4), 1]", "`sqrt(4)` is not an integer"),
        ("[BigInt([1, 0]), BigInt([2, 0])]", "is not an integer"),
        ("{\"a\": [1, 2]}", "an object"),
        ("(5)\n(3)", "a number in parentheses"),
        ("GF([1, 2], order=7)", "modulo `7`"),
        ("[1] 3 1\n[4] 4 1", "line 2: R's vector should go on with [3]"),
    ] {
        let message = run(ECHO, input).unwrap_err();
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

#[test]
fn nothing_is_skipped_without_a_note() {
    let (column, rows, index) =
        ("3\n1\n", "3,1\n4,1\n", "column 1 is skipped as a dataframe's index");
    for (input, expected, note) in [
        (
            "ff\n3\n1",
            column,
            "line 1, `ff`, is skipped as a header; if it is hex, pass --input-hex",
        ),
        ("# comment\na3\n3\n1", column, "line 2, `a3`, is skipped"),
        ("[data]\n3\n1", column, "line 1, `[data]`, is skipped"),
        ("x[0],x[1]\n3,1\n4,1", rows, "is skipped as a header"),
        ("2-element Vector{Int64}:\n 3\n 1", column, "is skipped as a header"),
        ("2×2 Matrix{BigInt}:\n 3  1\n 4  1", rows, "is skipped as a header"),
        ("<2 x 2 integer matrix mod 2147483647>\n[3 1]\n[4 1]", rows, "is skipped as a header"),
        ("3\n\n1", column, "line 2 is skipped as an empty row"),
        ("\"\"\n3\n1", column, "line 1 is skipped as an empty row"),
        ("3,1\n,\n4,1", rows, "line 2 is skipped as an empty row"),
        ("2  3 1", column, "FLINT"),
        ("2 2147483647  3 1", column, "FLINT"),
        ("2 2  3 1 4 1", rows, "FLINT"),
        ("3,1,4,1", "3,1,4,1\n", "a single row"),
        ("[[3, 1]]", "3,1\n", "a single row"),
        (",a,b\n0,3,1\n1,4,1", rows, index),
        (",0,1\n0,3,1\n1,4,1", rows, index),
        (",0\n0,3\n1,1", column, index),
        ("\tvalue\n7\t3\n2\t1", column, index),
        (",value\nfirst,3\nsecond,1", column, index),
        ("Unnamed: 0,a,b\n0,3,1\n1,4,1", rows, index),
        ("\"\",\"a\",\"b\"\n\"1\",3,1\n\"2\",4,1", rows, index),
        ("\"x\"\n\"1\" 3\n\"2\" 1", column, index),
        ("   a  b\n0  3  1\n1  4  1", rows, index),
        (",a,b\n-,m,s\n0,3,1\n1,4,1", rows, index),
        ("a,Remarks,b\n3,\"fine, thanks\",1\n4,,1", rows, "column 2, `Remarks`, is skipped"),
        ("step,value\n0,3\n1,1", "0,3\n1,1\n", "is skipped as a header"),
        ("Fibonacci\n0,1\n1,1", "0,1\n1,1\n", "is skipped as a header"),
    ] {
        let [output, notes] =
            run_with_notes(ECHO, input).unwrap_or_else(|error| panic!("{input}: {error}"));
        assert!(output == expected && notes.contains(note), "{input}: {output} {notes}");
    }
    assert_eq!(run_with_notes(ECHO, "# a,b\n0,3\n\n1,1\n"), Ok(["0,3\n1,1\n".into(), "".into()]));
    assert!(run(ECHO, "ff\n1\n2\n3").unwrap_err().contains("note: line 1, `ff`, is skipped"));
    assert!(run_with_notes("interpolate", "1,3\n2,5").unwrap()[1].contains("not as pairs x,y"));
    assert!(run("interpolate --help", "").unwrap().contains("points --size"));
}

#[test]
fn bare_hex_is_read_on_request() {
    let echo = format!("{ECHO} --input-hex");
    for input in [
        "value\nff\n10\n0xA3\n1e2",
        "[\"ff\", \"10\", \"a3\", \"01E2\"]",
        ",a\n0,ff\n1,10\n2,a3\n3,1e2",
    ] {
        assert_eq!(run(&echo, input), Ok("255\n16\n163\n482\n".into()), "{input}");
        assert!(run(ECHO, input).unwrap_err().contains("--input-hex"), "{input}");
    }
}

#[test]
fn bad_sizes_and_files_are_errors() {
    let huge = std::fs::File::create(format!("{}/huge.csv", env!("CARGO_TARGET_TMPDIR"))).unwrap();
    huge.set_len(5 << 30).unwrap();
    for (arguments, expected) in [
        ("degree huge.csv", "over the limit"),
        ("degree missing.csv", "cannot read missing.csv"),
        ("points --size 3", "not a power of two"),
        ("points --size 0", "not a power of two"),
        ("extend --blowup 3", "not a power of two"),
        ("extend --blowup 17179869184", "memory"),
        ("extend --blowup 9223372036854775808", "past the limit"),
        ("rs encode --size 1", "cannot hold"),
        ("rs encode --size 30000000000", "memory"),
        ("degree --field nope", "possible values"),
    ] {
        assert!(run(arguments, "1\n2\n").unwrap_err().contains(expected), "{arguments}");
    }
    huge.set_len(0).unwrap();
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = spawn("points --size 34359738368", "");
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

fn save(name: &str, text: impl AsRef<[u8]>) {
    std::fs::write(format!("{}/{name}", env!("CARGO_TARGET_TMPDIR")), text).unwrap();
}

fn lines<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string() + "\n").collect()
}

#[test]
fn any_prime_has_a_default_curve() {
    let points = |flags: &str| run_with_notes(&format!("points --size 8 {flags}"), "").unwrap();
    assert_eq!(points("--modulus 2^255-19"), points("--field curve25519"));
    let [own, note] = points("--modulus 2**64-2**32+1");
    assert_eq!(note, SEARCH_NOTE);
    save("default.json", run("find-curve --log-size 16 --modulus 0xffffffff00000001", "").unwrap());
    assert_eq!(points("--curve default.json"), [own, "".into()]);
    assert!(
        run("fields --curve default.json", "")
            .unwrap()
            .contains("\ncustom,18446744069414584321,65536,")
    );

    let points = run("points --size 4 --modulus 1000003", "").unwrap();
    let squares = lines(points.lines().map(|x| x.parse::<u64>().unwrap().pow(2) % 1000003));
    assert_eq!(run("interpolate --modulus 1000003", squares), Ok(lines([0, 0, 1, 0])));

    for (flags, expected) in [
        (
            "--size 131072 --modulus 2^64-59",
            "`ecfft-lde find-curve --modulus 18446744073709551557 --log-size 17 > curve.json`",
        ),
        ("--size 4096 --modulus 65537", "--points"),
        ("--size 2 --modulus 3", "too small for a curve"),
        ("--size 2 --modulus 561", "not a prime"),
        ("--size 2 --modulus 9^999999999999", "more than 1024 bits"),
        ("--size 2 --modulus 7 --field m31", "not both"),
        ("--size 2 --modulus 7 --curve default.json", "another field"),
    ] {
        assert!(run(&format!("points {flags}"), "").unwrap_err().contains(expected), "{flags}");
    }
}

#[test]
fn a_short_weierstrass_curve_is_imported() {
    let known = ecfft_lde::Curve::<Secp>::builtin().unwrap();
    let shift = known.a2() / Secp::from(3);
    let a = known.a4() - known.a2() * shift;
    let [generator, offset] =
        [known.generator(), known.offset()].map(|p| format!("{},{}", p.x() + shift, p.y()));
    let import = format!("import-curve --a {a} --b -{} --generator", (shift * shift + a) * shift);
    let [curve, note] =
        run_with_notes(&format!("{import} {generator} --offset {offset}"), "").unwrap();
    assert!(note.contains(&format!("the shift is {shift};")));
    save("imported.json", &curve);
    assert_eq!(
        run("points --size 32 --curve imported.json", ""),
        Ok(published("points_of_double_size"))
    );
    assert!(run(&format!("{import} {generator}"), "").unwrap().contains("\"log_order\": 36"));
    for (point, expected) in [("1,1", "not on the curve"), ("1", "X,Y"), (&offset, "power of two")]
    {
        assert!(run(&format!("{import} {point}"), "").unwrap_err().contains(expected), "{point}");
    }
}

#[test]
fn polynomials_take_the_users_points() {
    save("points.txt", "x\n10\n-1\n0x3\n");
    save("twice.txt", "1\n2\n1\n");
    save("pairs.txt", "1,2\n3,4\n5,6\n");
    // 1 + 2x, as three coefficients.
    for (flags, values) in [
        ("--points 1..", [3, 5, 7]),
        ("--points 0x10..19 --modulus 2^127-1", [33, 35, 37]),
        ("--points points.txt --modulus 11", [10, 10, 7]),
    ] {
        let printed = |values| Ok([lines(values), flags.contains("txt").to_string()]);
        let run = |command, input| {
            let [output, notes] = run_with_notes(&format!("{command} {flags}"), lines(input))?;
            Ok::<_, String>([output, notes.contains("--points points.txt: line 1").to_string()])
        };
        assert_eq!(run("evaluate", [1, 2, 0]), printed(values));
        if !flags.contains("txt") {
            assert_eq!(run("interpolate", values), printed([1, 2, 0]));
        }
    }
    assert_eq!(run("interpolate --points points.txt", "21\n-1\n7"), Ok(lines([1, 2, 0])));
    assert_eq!(
        run("evaluate --points 0..7 --modulus 7", "0\n0\n1"),
        Ok(lines([0, 1, 4, 2, 2, 4, 1]))
    );
    for (command, expected) in [
        ("interpolate --points 0..4", "4 points for 3 rows"),
        ("interpolate --points twice.txt", "same point in rows 1 and 3"),
        ("rs encode --points twice.txt", "same point in rows 1 and 3"),
        ("rs encode --points 0..", "give --size"),
        ("rs encode --points 0.. --size 8 --modulus 7", "only 7"),
        ("evaluate --points pairs.txt", "one point a line"),
        ("evaluate --points 5..5", "empty"),
        ("evaluate --points 1..x", "A..B"),
        ("evaluate --points 0..1000000000000", "memory"),
        ("evaluate --points ../missing", "cannot read ../missing"),
    ] {
        let message = run(command, "1\n2\n3").unwrap_err();
        assert!(message.contains(expected), "{command}: {message}");
    }
}

#[test]
fn wrong_rows_are_corrected_and_named() {
    let (message, squares) = (lines([1, 4, 9]), lines((1..9).map(|x| x * x)));
    assert_eq!(run("rs encode --points 1..9", &message), Ok(squares.clone()));
    let decode = "rs decode --size 8 --message-size 3 --points 1..";
    let received = "1\n5\n?\n16\n25\n36\n0\n64";
    let note = "note: counting from one, corrected rows 2, 7\n";
    assert_eq!(
        run_with_notes(&format!("{decode} --correct"), received),
        Ok([message.clone(), note.into()])
    );
    assert_eq!(run(&format!("{decode} --correct --full"), received), Ok(squares.clone()));
    assert_eq!(run(&format!("{decode} --full"), "?\n?\n?\n16\n?\n36\n?\n64"), Ok(squares));
    assert!(run(decode, received).unwrap_err().contains("pass --correct"));
    let hopeless = run(&format!("{decode} --correct"), received.replace("25", "1000"));
    assert!(hopeless.unwrap_err().contains("column 1: more values are wrong than the 2"));

    let codeword = run("rs encode --size 5", &message).unwrap();
    let decode = "rs decode --size 5 --message-size 3 --correct --full";
    assert_eq!(run(decode, codeword.replacen('4', "5", 1)), Ok(codeword));
}
