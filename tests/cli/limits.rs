//! The program under `ulimit -v`: it does the work or gives an error, and never aborts.

use std::process::Command;

use num_bigint::BigUint;

use crate::{lines, run, save};

/// Standard output, or `None` for a clean error about memory.
fn run_within(mebibytes: usize, arguments: &str) -> Option<String> {
    let script = format!("ulimit -v {}; exec \"$0\" {arguments}", mebibytes << 10);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_ecfft-lde")]).env("RAYON_NUM_THREADS", "64");
    let output = shell.current_dir(env!("CARGO_TARGET_TMPDIR")).output().unwrap();
    if output.status.success() {
        return Some(String::from_utf8(output.stdout).unwrap());
    }
    let stderr = String::from_utf8_lossy(&output.stderr);
    let is_clean =
        stderr.starts_with("error: ") && stderr.contains("memory") && output.stdout.is_empty();
    assert!(
        output.status.code() == Some(1) && is_clean,
        "{mebibytes} MiB, {}: {stderr}",
        output.status
    );
    None
}

/// A limit just above what the program takes to load, which depends on how it was built.
fn least_limit() -> usize {
    let starts = |mebibytes: &usize| {
        let script = format!("ulimit -c 0; ulimit -v {}; exec \"$0\" fields", mebibytes << 10);
        let program = env!("CARGO_BIN_EXE_ecfft-lde");
        Command::new("sh").args(["-c", &script, program]).output().unwrap().status.success()
    };
    (1..).map(|step| 4 * step).take(256).find(starts).unwrap()
}

#[test]
fn every_form_of_a_table_fits_where_the_plain_one_does() {
    let first = BigUint::from(10u8).pow(69);
    let values: Vec<_> = (0..1u32 << 17).map(|index| &first + index).collect();
    let (plain, sum) = (lines(&values), Some(lines([values.iter().sum::<BigUint>()])));
    save("large.txt", &plain);
    let sum_within = |limit| run_within(limit, "evaluate --points 1 large.txt");
    let limit = (least_limit()..).find(|&limit| sum_within(limit).is_some()).unwrap();

    // A second copy of the text would take 9 MiB more.
    let (limit, one_line) = (limit + 3, plain.trim_end().replace('\n', " "));
    let crlf = plain.replace('\n', "\r\n");
    for (name, file) in [
        ("CRLF", crlf.clone().into_bytes()),
        ("UTF-16", crlf.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", [b"Gr\xf6\xdfe\n", plain.as_bytes()].concat()),
        ("list", format!("[{}]", one_line.replace(' ', ", ")).into()),
        ("R", format!("[1] {one_line}").into()),
        ("FLINT", format!("{}  {one_line}", values.len()).into()),
        ("continued", plain.replace("\n1", "\n1\\\n").into()),
        ("remarks", format!("a,why\n{}", plain.replace('\n', ",x\n")).into()),
        ("Markdown", format!("```\n|a|\n|-|\n{}```", plain.replace('\n', "|\n")).into()),
    ] {
        save("large.txt", file);
        assert_eq!(sum_within(limit), sum, "{name}");
        assert_eq!(sum_within(limit - 8), None, "{name}");
    }
    assert_eq!(run_within(limit, "evaluate --points 1 < large.txt"), sum);
}

#[test]
fn threads_leave_room_for_the_work() {
    let input = lines(0..4096);
    save("rows.txt", &input);
    let (expected, least) = (run("extend --blowup 4", input).unwrap(), least_limit());
    for limit in (least..least + 12).chain([least + 64, least + 200, 1024]) {
        let output = run_within(limit, "extend --blowup 4 rows.txt");
        assert!(output.map_or(limit < least + 12, |output| output == expected), "{limit} MiB");
    }
}

#[test]
fn a_short_polynomial_at_many_points_takes_little_memory() {
    save("line.txt", "3\n2");
    let values = run_within(200, "evaluate --points 0..1000000 line.txt");
    assert!(values == Some(lines((0..1_000_000).map(|x| 3 + 2 * x))));

    // x^200 + 1 is too long for Horner's rule. One tree of these points would take over 30 MiB.
    save("sparse.txt", format!("1\n{}1", "0\n".repeat(199)));
    let values =
        run_within(least_limit() + 24, "evaluate --points 0..300001 --modulus 2^61-1 sparse.txt");
    let value = |x: u128| (0..200).fold(1, |power, _| power * x % ((1 << 61) - 1)) + 1;
    let values: Vec<u128> = values.unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values.len(), 300_001);
    assert!((0..=300_000).step_by(100).all(|x| values[x] == value(x as u128)));
}
