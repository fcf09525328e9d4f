//! `ecfft-lde r1cs`, run as a user runs it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::circuits::Sample;

struct Folder(PathBuf);

impl Folder {
    fn empty(name: &str) -> Self {
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name));
        let _ = fs::remove_dir_all(&folder.0);
        fs::create_dir_all(&folder.0).unwrap();
        folder
    }

    /// With `c.r1cs` and `c.wtns`.
    fn new(name: &str, sample: &Sample) -> Self {
        let folder = Self::empty(name);
        folder.write("c.r1cs", sample.r1cs());
        folder.write("c.wtns", sample.wtns());
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    /// Both streams, or else the one line of the error.
    fn run(&self, arguments: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ecfft-lde"));
        let output =
            command.arg("r1cs").args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        if output.status.success() {
            return Ok(text);
        }
        assert!(
            output.status.code() == Some(1)
                && text.starts_with("error: ")
                && text.lines().count() == 1,
            "{text}"
        );
        Err(text)
    }

    fn refuses(&self, arguments: &str, cause: &str) {
        let error = self.run(arguments).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

fn json(values: &[impl ToString]) -> String {
    serde_json::to_string_pretty(&values.iter().map(ToString::to_string).collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn a_circuit_is_described_proved_and_verified() {
    for public in [0, 3] {
        let sample = Sample::random("p256", public, 50);
        let (folder, circuit) = (Folder::new("r1cs-proved", &sample), sample.circuit());
        let info = folder.run("info c.r1cs").unwrap();
        let bytes = format!("proof bytes: {} at most\n", circuit.max_proof_bytes().unwrap());
        assert!(info.contains("field: p256\nconstraints: 50\n") && info.contains(&bytes), "{info}");

        folder.write("w.json", json(&sample.witness));
        for witness in ["c.wtns", "w.json"] {
            assert_eq!(
                folder.run(&format!("prove --context hello c.r1cs {witness} proof public")),
                Ok(String::new())
            );
            assert_eq!(circuit.verify(&folder.read("proof"), &sample.public(), b"hello"), Ok(()));
            let written: Vec<String> = serde_json::from_slice(&folder.read("public")).unwrap();
            assert_eq!(json(&written), json(&sample.witness[1..=public]));
        }
        assert!(
            folder.run("verify --context hello c.r1cs public proof").unwrap().contains("valid")
        );
        folder.refuses("verify c.r1cs public proof", "another context");
        folder.refuses(
            "verify --context hello --bits 101 c.r1cs public proof",
            "has 100 proven bits",
        );
        folder.refuses("verify --context hello c.r1cs proof public", "CIRCUIT PUBLIC PROOF");
        folder.refuses("verify --field bn254-scalar c.r1cs public proof", "another prime");
    }
}

#[test]
fn public_values_are_read_as_saved_but_never_reduced() {
    let sample = Sample::chain("bn254-scalar", 1);
    let (folder, p) = (Folder::new("r1cs-public", &sample), sample.field.modulus());
    folder.run("prove c.r1cs c.wtns proof public").unwrap();
    let utf16: Vec<u8> = "\u{feff}[\"10\"]\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [&b"[10]"[..], b"\xef\xbb\xbf[\r\n \"10\"\r\n]", b"[\"0xa\"]", &utf16] {
        folder.write("public", text);
        assert!(folder.run("verify c.r1cs public proof").is_ok());
    }
    let refusals = [
        (json(&[p + 10u8]), "value 0 is not below the prime"),
        (json(&[10, 0]), "there are 2 public values, but the circuit has 1"),
        ("[]".into(), "there are 0 public values"),
        ("[11]".into(), "other public values"),
        ("[1e1]".into(), "no whole number"),
        (format!("[\"-{}\"]", p - 10u8), "no whole number"),
        ("[[10]]".into(), "no whole number"),
        ("[\"\"]".into(), "no whole number"),
        ("[10] [11]".into(), "no JSON list"),
        ("{\"x\": 3}".into(), "JSON object"),
    ];
    for (text, cause) in refusals {
        folder.write("public", text);
        folder.refuses("verify c.r1cs public proof", cause);
    }
}

#[test]
fn a_failure_leaves_every_file_as_it_was() {
    let mut sample = Sample::chain("p256", 9);
    let folder = Folder::new("r1cs-failure", &sample);
    sample.witness[6] += 1u8;
    folder.write("wrong.wtns", sample.wtns());
    folder.write("short.r1cs", &sample.r1cs()[..300]);
    folder.write("narrow.r1cs", Sample::chain("2^64 - 2^32 + 1", 9).r1cs());
    folder.write("narrow.wtns", Sample::chain("2^64 - 2^32 + 1", 9).wtns());
    folder.write("proof", "old");
    folder.refuses("prove c.r1cs wrong.wtns proof public", "breaks constraint 3");
    folder.refuses(
        "prove short.r1cs c.wtns proof public",
        "short.r1cs: this is no valid .r1cs file: it is truncated",
    );
    folder.refuses("prove c.r1cs narrow.wtns proof public", "same prime");
    folder.refuses("prove narrow.r1cs narrow.wtns proof public", "the prime has 64 bits");
    assert!(
        folder.run("info narrow.r1cs").unwrap().contains("cannot be proved: the prime has 64 bits")
    );
    folder.refuses("prove --bits 129 c.r1cs c.wtns proof public", "1 to 128");
    folder.refuses("prove c.r1cs c.wtns proof missing/public", "cannot write missing/public");
    folder.refuses("prove c.r1cs c.wtns proof .", "directory");
    folder.refuses("prove c.r1cs c.wtns proof ./proof", "another argument");
    folder.refuses("prove c.r1cs c.wtns c.wtns public", "another argument");
    if cfg!(target_os = "linux") {
        folder.refuses("prove c.r1cs c.wtns proof /dev/full", "cannot write /dev/full");
    }
    assert_eq!(
        (folder.read("proof"), fs::read_dir(&folder.0).unwrap().count()),
        (b"old".to_vec(), 7)
    );
}

/// Circuits that others wrote. `.ci/circom` installs circom and runs these. circomlib is under the
/// GPL, so its circuits are compiled here and never committed.
mod circomlib {
    use sha2::{Digest, Sha256};

    use super::*;

    /// Compiles `tests/circom/NAME.circom`, proves it on these inputs, and returns the public values.
    fn prove(name: &str, prime: &str, inputs: &str) -> Vec<String> {
        let (tools, folder) =
            (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/circom"), Folder::empty(name));
        let node = |directory: &str, arguments: &[&str]| {
            let output =
                Command::new("node").args(arguments).current_dir(directory).output().unwrap();
            assert!(output.status.success(), "{output:?}");
        };
        let [circom, snarkjs] =
            ["circom2", "snarkjs"].map(|tool| format!("{tools}/node_modules/.bin/{tool}"));
        let (out, source) = (folder.0.to_str().unwrap(), format!("{name}.circom"));
        node(
            tools,
            &[&circom, &source, "--r1cs", "--wasm", "-l", "node_modules", "-p", prime, "-o", out],
        );
        folder.write("input.json", inputs);
        let [generator, wasm] = ["generate_witness.js", &format!("{name}.wasm")]
            .map(|file| format!("{name}_js/{file}"));
        node(out, &[&generator, &wasm, "input.json", "w.wtns"]);
        node(out, &[&snarkjs, "wtns", "export", "json", "w.wtns", "w.json"]);

        for witness in ["w.json", "w.wtns"] {
            folder.run(&format!("prove {name}.r1cs {witness} proof public")).unwrap();
            folder.run(&format!("verify {name}.r1cs public proof")).unwrap();
        }
        let public: Vec<String> = serde_json::from_slice(&folder.read("public")).unwrap();
        folder.write("other", json(&[&["2".into()], &public[1..]].concat()));
        folder.refuses(&format!("verify {name}.r1cs other proof"), "other public values");
        let mut witness: Vec<String> = serde_json::from_slice(&folder.read("w.json")).unwrap();
        *witness.last_mut().unwrap() = "2".into();
        folder.write("w.json", json(&witness));
        folder.refuses(&format!("prove {name}.r1cs w.json proof public"), "breaks constraint");
        public
    }

    fn bits(bytes: &[u8]) -> Vec<String> {
        bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |bit| (byte >> bit & 1).to_string()))
            .collect()
    }

    #[test]
    #[ignore = "it needs circom; run .ci/circom"]
    fn sha256_over_p256s_field() {
        let message = b"a message of exactly 32 bytes...";
        let inputs = format!("{{\"in\": {}}}", json(&bits(message)));
        assert_eq!(prove("sha256", "secq256r1", &inputs), bits(&Sha256::digest(message)));
    }

    /// The hash of 1 and 2 is the one in circomlib's own tests.
    #[test]
    #[ignore = "it needs circom; run .ci/circom"]
    fn poseidon_over_bn254s_scalar_field() {
        let hash = "7853200120776062878684798364095072458815029376092732009249414926327459813530";
        assert_eq!(prove("poseidon", "bn128", r#"{"inputs": [1, 2]}"#), [hash]);
    }
}

#[test]
fn the_readmes_commands_prove_and_verify() {
    let (folder, sample) = (Folder::empty("r1cs-readme"), Sample::random("p256", 1, 10));
    folder.write("circuit.r1cs", sample.r1cs());
    folder.write("witness.wtns", sample.wtns());
    let lines = include_str!("../../README.md").lines();
    let commands: Vec<_> = lines.filter_map(|line| line.strip_prefix("ecfft-lde r1cs ")).collect();
    assert_eq!(commands.len(), 2);
    for command in commands {
        folder.run(command).unwrap();
    }
}
