//! The command line, on files that OpenSSL 3 made. The second of each three keys signed.

use std::path::PathBuf;

use clap::Parser;

use crate::Arguments;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ring/data");

/// A word with a dot names a file of the data, and `PROOF` a temporary file.
fn run(line: &str) -> Result<String, String> {
    let words = line.split(' ').map(|word| match word {
        "PROOF" => proof_path(),
        _ if word.contains('.') => [DATA, word].iter().collect(),
        _ => word.into(),
    });
    crate::run(&Arguments::try_parse_from(words).map_err(|error| error.to_string())?)
}

fn proof_path() -> PathBuf {
    let (process, thread) = (std::process::id(), std::thread::current().id());
    std::env::temp_dir().join(format!("ring-{process}-{thread:?}.proof"))
}

#[test]
fn openssl_files_prove_and_verify() {
    for (curve, keys, signature) in [
        ("secp256k1", "secp256k1-keys.pem", "secp256k1.sig"),
        ("p256", "p256-described.pem", "p256-sig.txt"),
        ("p256", "p256-keys.pem", "p256.sig"),
    ] {
        let public = format!("--curve {curve} --context vote {keys} message.txt");
        run(&format!("ring prove {public} {signature} PROOF")).unwrap();
        assert!(run(&format!("ring verify {public} PROOF")).unwrap().contains("bits proven"));
    }
    // The same keys in another form make the same statement.
    run("ring verify --curve prime256v1 --context vote p256-keys.der message.txt PROOF").unwrap();
    for (line, cause) in [
        ("verify --curve p256 p256-keys.pem message.txt PROOF", "--context"),
        ("verify --curve p256 --context vote p256-keys.pem p256.sig PROOF", "message"),
        ("verify --curve p256 p256-keys.pem message.txt message.txt", "proof"),
        (
            "verify --curve secp256k1 p256-keys.pem message.txt PROOF",
            "line 1: the key is not on secp256k1",
        ),
        (
            "prove --curve p256 p256-keys.pem message.txt secp256k1.sig PROOF",
            "under any listed key",
        ),
        ("prove --curve p256 p256-keys.pem absent.txt p256.sig PROOF", "cannot read"),
        ("prove --curve p256 - - p256.sig PROOF", "standard input"),
        ("prove p256-keys.pem message.txt p256.sig PROOF", "--curve"),
    ] {
        let error = run(&format!("ring {line}")).unwrap_err();
        assert!(error.contains(cause), "{line}: {error}");
    }
    std::fs::remove_file(proof_path()).unwrap();
}

#[test]
fn a_digest_makes_the_same_statement_as_its_message() {
    // `message.sha256` is from sha256sum, and `message.digest` from `openssl dgst -binary`.
    let public = "--curve p256 p256-keys.pem";
    run(&format!("ring prove --digest {public} message.sha256 p256.sig PROOF")).unwrap();
    run(&format!("ring verify {public} message.txt PROOF")).unwrap();
    run(&format!("ring verify --digest {public} message.digest PROOF")).unwrap();
    assert!(run(&format!("ring verify {public} message.digest PROOF")).is_err());
    let error = run(&format!("ring verify --digest {public} message.txt PROOF")).unwrap_err();
    assert!(error.contains("message.txt: expected one digest"), "{error}");
    std::fs::remove_file(proof_path()).unwrap();
}

#[test]
fn a_compact_proof_is_short_and_as_secure() {
    let public = "--curve p256 p256-keys.pem message.txt";
    run(&format!("ring prove --compact {public} p256.sig PROOF")).unwrap();
    assert!(std::fs::metadata(proof_path()).unwrap().len() < 80_000);
    assert!(run(&format!("ring verify {public} PROOF")).unwrap().contains("(102 bits proven"));
    std::fs::remove_file(proof_path()).unwrap();
}
