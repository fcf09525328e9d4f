//! The command line.

use std::path::Path;

use support::batch_sample;

#[test]
fn a_file_proves_and_verifies_and_a_bad_line_is_named() {
    let folder = std::env::temp_dir().join(format!("ecdsa-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let mut batch = batch_sample::batch(3);
    std::fs::write(folder.join("good.csv"), batch_sample::as_file(&batch)).unwrap();
    batch[1][2] += 1u8;
    std::fs::write(
        folder.join("bad.csv"),
        format!("# a comment\n{}", batch_sample::as_file(&batch)),
    )
    .unwrap();

    // A word with a dot names a file in the folder.
    let run = |line: &str| {
        let path = |word: &str| if word.contains('.') { folder.join(word) } else { word.into() };
        let words: Vec<_> = line.split(' ').map(path).collect();
        crate::run(&words.iter().map(Path::new).collect::<Vec<_>>())
    };
    assert_eq!(run("prove good.csv a.proof").unwrap(), "proved 3 signatures");
    assert_eq!(run("verify good.csv a.proof").unwrap(), "verified 3 signatures");
    for (line, cause) in [
        ("prove bad.csv a.proof", "line 3: the signature is not valid for its key and digest"),
        ("prove --compact bad.csv a.proof", "line 3: the signature is not valid"),
        ("verify bad.csv a.proof", "the proof is rejected"),
        ("verify good.csv absent.proof", "cannot read"),
        ("verify --compact good.csv a.proof", "usage"),
    ] {
        let error = run(line).unwrap_err();
        assert!(error.starts_with(cause), "{line}: {error}");
    }
    std::fs::remove_dir_all(folder).unwrap();
}
