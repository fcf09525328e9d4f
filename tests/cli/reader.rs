//! The reader and the printer at their edges.

use num_bigint::BigUint;

use crate::{ECHO, MODULUS, lines, run, run_with_notes};

#[test]
fn tables_are_taken_out_of_markdown() {
    for (input, note) in [
        ("```\n3,1\n4,1\n```", ""),
        ("  ~~~~python\n  [[3, 1], [4, 1]]\n  ~~~~\n", ""),
        ("# Shares\n2 of 3 are enough:\n\n```csv\n3,1\n4,1\n```\nThanks!", "`Thanks!`, is skipped"),
        ("| a | b |\n|---|--:|\n| 3 | `1` |\n| **4** | 0x1 |", "is skipped as a header"),
        ("a | b\n:-- | :-:\n3 | 1\n4 | 1\n\nSee above.", "`See above.`, is skipped"),
        ("```\n| 0 | 1 |\n|---|---|\n| 3 | 1 |\n| 4 | 1 |\n```", "line 2, `| 0 | 1 |`, is skipped"),
        ("|    | 0 | 1 |\n|---:|--:|--:|\n|  0 | 3 | 1 |\n|  1 | 4 | 1 |", "a dataframe's index"),
        ("|who|a|b|\n|-|-|-|\n|Kim; Lee|3|1|\n|Sam|4|1|", "`who`, is skipped"),
        ("a|b\n-|-\n3,1 # c|d\n4,1", "is skipped as a header"),
        ("```\n3,1\n4,1", "is skipped as a header"),
    ] {
        let [output, notes] = run_with_notes(ECHO, input).unwrap();
        assert!(output == "3,1\n4,1\n" && notes.contains(note), "{input}: {output} {notes}");
        assert_eq!(notes.is_empty(), note.is_empty(), "{input}");
    }
    for (input, expected) in [
        ("```\n1\n```\n```\n2\n```", "line 3, column 1: ````` is a Markdown fence"),
        ("```\n1\n2\n```\n3", "line 4"),
        ("|a|b|\n|-|-|\n|1|2|\n|3| |", "line 4, column 2: the cell is empty"),
        ("|a|\n|-|\n|1,000|\n|2|", "line 3, column 1: `1,000` has a separator"),
        ("|a|\n|-|\n|1|\n\n|2|", "line 3"),
    ] {
        let message = run(ECHO, input).unwrap_err();
        assert!(message.contains(expected), "{input}: {message}");
    }
}

#[test]
fn no_value_is_dropped_with_a_fence() {
    let hex = format!("{ECHO} --input-hex");
    for (command, input) in [
        (ECHO, "```3\n4\n5\n```"),
        (ECHO, "~~~ 3,1\n4,1\n5,1\n~~~"),
        (ECHO, "```-3\n4\n5\n```"),
        (ECHO, "```0x3\n4\n5\n```"),
        (ECHO, "```NaN\n4\n5\n```"),
        (ECHO, "```text 3\n4\n5\n```"),
        (ECHO, "```\n3\n4\n```5"),
        (&hex, "```ab\n4\n5\n```"),
    ] {
        let message = run(command, input).unwrap_err();
        assert!(message.contains("line "), "{input}: {message}");
    }
    for language in ["python3", "c++", "c", "shell-session"] {
        assert_eq!(run(ECHO, format!("```{language}\n3\n4\n```")).unwrap(), "3\n4\n");
    }
}

#[test]
fn a_list_outside_the_fences_is_no_prose() {
    for input in ["~~~~~~\nShares\n~~~~~~\n[3, 1, 4, 1]", "```\nprint(x)\n```\nx = [3 1 4 1]"] {
        assert_eq!(run(ECHO, input).unwrap(), "3\n1\n4\n1\n");
    }
    for outside in ["(4, 17)", "Mod(5, 2147483647), 6", "1.15792E+77"] {
        let input = format!("```\n(1, 52)\n(3, 90)\n```\n{outside}");
        assert!(run(ECHO, &input).unwrap_err().contains("line "), "{outside}");
    }
}

#[test]
fn a_row_that_starts_with_a_hash_is_refused_or_noted() {
    for input in ["1,5\n#SPILL!,9\n4,1", "|who|x|y|\n|-|-|-|\n|al|1|5|\n|# 2|3|9|\n|cy|4|1|"] {
        assert!(run(ECHO, input).unwrap_err().contains("line "), "{input}");
    }
    for row in ["#2,9", "#WERT!,9", "\"# 2\",9", "#NV", "#n/a", "#####"] {
        let [output, notes] = run_with_notes(ECHO, format!("1,5\n{row}\n4,1")).unwrap();
        assert!(output == "1,5\n4,1\n" && notes.contains("line 2, "), "{row}: {notes}");
    }
    for comment in ["#", "# 3,9", "#remark", "## Shares, 2", "#!/bin/cat"] {
        let [_, notes] = run_with_notes(ECHO, format!("1,5\n{comment}\n4,1")).unwrap();
        assert_eq!(notes, "", "{comment}");
    }
}

#[test]
fn no_value_is_dropped_past_the_limit_on_columns() {
    for count in [65_535, 65_536, 65_537, 65_538, 65_539, 200_000] {
        let (commas, quotes) = (",".repeat(count), " \"\"".repeat(count));
        for input in [
            format!("1\n2{commas}5"),
            format!("1,\n2{commas}5"),
            format!("1{commas}5\n2{commas}"),
            format!("1\n2{quotes} 5"),
            format!("1,\n2{commas}\"5,6\""),
        ] {
            assert!(run(ECHO, &input).is_err(), "{count}: {}", &input[..9]);
        }
        let decode = "rs decode --size 2 --message-size 1";
        assert!(run(decode, format!("1,\n?{commas}5")).is_err());
        assert_eq!(run(ECHO, format!("1{commas}\n2{commas}")), Ok("1\n2\n".into()));
    }
}

#[test]
fn quotes_and_comments_are_read_in_one_pass() {
    let quoted = "a,\"why, \"\"b\"\"\",c\n3,\"\"\"x\"\", y\",\"1\"\n\"4\",\"z,\"z,1";
    let [output, notes] = run_with_notes(ECHO, quoted).unwrap();
    assert!(output == "3,1\n4,1\n" && notes.contains(r#"column 2, `why, \"b\"`"#), "{notes}");
    let header = format!("{}x{}\n1", " ".repeat(1 << 19), "#".repeat(1 << 19));
    assert_eq!(run(ECHO, header), Ok("1\n".into()));
}

#[test]
fn numbers_of_every_length_agree_with_num_bigint() {
    let (one, ten) = (BigUint::from(1u8), BigUint::from(10u8));
    for modulus in
        [7u8.into(), (&one << 64u8) - 59u8, MODULUS.parse().unwrap(), (&one << 1024u16) - 105u8]
    {
        let powers = (0..309).map(|power| ten.pow(power)).chain((0..1024).map(|bits| &one << bits));
        let mut values: Vec<BigUint> = powers.flat_map(|x| [&x - 1u8, &x + 1u8, x]).collect();
        values.retain(|value| *value < modulus);
        let mut scattered = one.clone();
        values.extend((0..3000u32).map(|index| {
            scattered = (&scattered * &scattered + index) % &modulus;
            scattered.clone()
        }));
        let row = |write: &dyn Fn(&BigUint) -> String| {
            values.iter().map(write).collect::<Vec<_>>().join(",") + "\n"
        };
        let (decimal, hex) = (row(&|x| x.to_string()), row(&|x| format!("{x:#x}")));
        let echo = format!("rs encode --points 0 --modulus {modulus}");
        assert!(run(&format!("{echo} --hex"), &decimal) == Ok(hex.clone()));
        assert!(run(&echo, &hex) == Ok(decimal.clone()));
        assert!(
            run(&echo, row(&|x| format!("-{:0400}", (&modulus - x) % &modulus))) == Ok(decimal)
        );
        for large in [modulus.clone(), &one << (64 * modulus.bits().div_ceil(64))] {
            for cell in [large.to_string(), format!("{large:#x}")] {
                assert!(run(&echo, cell).unwrap_err().contains("not below"));
            }
        }
    }
    for stray in ["/", ":", "é", "a"] {
        let cell = format!("1\n1234567{stray}12345678901234");
        assert!(run("extend --blowup 1", cell).unwrap_err().contains("line 2"), "{stray}");
    }
}

/// A table of over a megabyte is read in pieces, on several threads.
#[test]
fn a_long_table_keeps_its_order_and_its_line_numbers() {
    let rows = lines((0..1 << 17).map(|row| format!("{row},{}", 7 * row)));
    let gapped = format!("a,b\n{}", rows.replace("\n99999,", "\n# c\n,\n99999,"));
    let [output, notes] = run_with_notes(ECHO, &gapped).unwrap();
    assert!(output == rows && notes.contains("line 100002 is skipped as an empty row;"), "{notes}");
    let damaged = gapped.replace("\n60000,", "\nx,").replace("\n120000,", "\ny,");
    assert!(run(ECHO, damaged).unwrap_err().contains("line 60002, column 1: `x`"));
    let message = run(ECHO, gapped + "1,2\n" + &"\n# end".repeat(100_000)).unwrap_err();
    assert!(message.contains("line 131076: the table ends after 131073 rows"), "{message}");
}

#[test]
fn a_surrogate_pair_may_straddle_two_reads() {
    for padding in ["# ", "#  "] {
        let text = format!("{padding}{}\r\n1\u{2028}2", "😀".repeat(40_000));
        let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(run(ECHO, &bytes), Ok("1\n2\n".into()));
        assert!(
            run(ECHO, &bytes[..65_536 + 2 * padding.len() % 4 + 2])
                .unwrap_err()
                .contains("is not text")
        );
    }
}
