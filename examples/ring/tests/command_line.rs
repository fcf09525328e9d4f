//! The command line, on files that OpenSSL 3 made. The second of each three keys signed.

use std::path::PathBuf;

use base64ct::{Base64, Encoding};
use clap::Parser;
use num_bigint::BigUint;
use support::signing::P256;

use crate::{Arguments, files};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ring/data");

fn data(name: &str) -> Vec<u8> {
    std::fs::read(format!("{DATA}/{name}")).unwrap()
}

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
    std::env::temp_dir().join(format!("ring-{}.proof", std::process::id()))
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
fn keys_are_read_in_every_form_or_refused_by_line() {
    let read = |text: &str| files::keys::<P256>(text.as_bytes()).map(|(keys, _)| keys);
    let pem = String::from_utf8(data("p256-keys.pem")).unwrap();
    let keys = read(&pem).unwrap();
    let [[x1, y1], [x2, y2], [x3, y3]] =
        [0, 1, 2].map(|i| [keys[i].x, keys[i].y].map(BigUint::from));
    let tag = 2 + u8::from(y3.bit(0));
    let hex = format!("key\n{x1:x}, 0x{y1:x}\n04{x2:064x}{y2:064x} # Bob\n\n0{tag}{x3:064x}\n");
    assert_eq!(read(&hex), Ok(keys.clone()));
    assert_eq!(read(&format!("{}{}", pem.replace('\n', "\r\n"), &hex[4..])), Ok(keys.repeat(2)));

    let first_lines =
        |count| pem.lines().take(count).map(|line| format!("{line}\n")).collect::<String>();
    for (text, cause) in [
        (format!("{hex}{x1:x},{y2:x}"), "line 6: the key is not a point of p256"),
        ("0,0".into(), "line 1: the key is not a point of p256"),
        ("00".into(), "line 1: the key is not in SEC1"),
        (format!("{x1:064x}"), "line 1: the key is not in SEC1"),
        (format!("{hex}the end"), "line 6: the key's x is not"),
        (first_lines(7), "line 5: the PEM block lacks its line"),
        (first_lines(3) + &pem, "line 1: the PEM block lacks its line"),
        (pem.replace("PUBLIC", "EC PRIVATE"), "line 1: the PEM block is EC PRIVATE KEY"),
        (pem.replace("-----BEGIN PUBLIC KEY-----\n", ""), "line 1: the key is not hex"),
    ] {
        let error = read(&text).unwrap_err();
        assert!(error.starts_with(cause), "{cause}: {error}");
    }
}

#[test]
fn a_signature_is_read_in_every_form() {
    let der = data("p256.sig");
    let pair = files::signature(&der).unwrap().usual;
    let ([r, s], hex) = (&pair, der.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    let texts = [
        format!("r,s\n{r:x},{s:x}\n"),
        format!("\u{feff}{r:#x}\r\n{s:#x}\r\n"),
        format!("0x{r:064x}{s:064x}1b"),
        format!("{hex}01\n"),
        Base64::encode_string(&der),
    ];
    let raw = [r.to_bytes_be(), s.to_bytes_be()].concat();
    for bytes in texts.map(Vec::from).into_iter().chain([raw]) {
        assert_eq!(files::signature(&bytes).unwrap().usual, pair);
    }
    for bad in [&der[..der.len() - 1], &hex.as_bytes()[..88], b""] {
        assert!(files::signature(bad).err().unwrap().starts_with("expected a signature"));
    }
}
