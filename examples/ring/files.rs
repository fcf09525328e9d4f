//! The files of keys, of a signature and of a message.

use std::io::Read;
use std::path::Path;

use ark_ec::short_weierstrass::Affine;
use base64ct::{Base64, Encoding};
use sha2::{Digest, Sha256};
use support::signing::columns::{KEY, SIGNATURE};
use support::signing::key::{self, Key};
use support::signing::records::Records;
use support::signing::signature::{self, Readings};
use support::signing::{NamedCurve, file, line};

/// The keys, and notes on what was skipped.
pub fn keys<C: NamedCurve>(bytes: &[u8]) -> Result<(Vec<Affine<C>>, Vec<String>), String> {
    if let [0x30, _, 0x30, _, 0x06, ..] = bytes {
        return Ok((der_keys(bytes)?, Vec::new()));
    }
    let (text, mut keys, mut records) = (file::text(bytes)?, Vec::new(), Records::new(&[KEY]));
    let mut lines = (1..).zip(text.lines()).peekable();
    while let Some((number, text)) = lines.next() {
        let key = if let Some(label) = text.trim().strip_prefix("-----BEGIN ") {
            pem_key(label.trim_end_matches('-'), lines.by_ref().map(|(_, line)| line.trim()))
        } else if text.starts_with("Public-Key: (") {
            // `openssl pkey -text` describes the key beside its block.
            let is_description = |line: &str| {
                [" ", "pub:", "ASN1 OID:", "NIST CURVE:"]
                    .iter()
                    .any(|start| line.starts_with(start))
            };
            while lines
                .next_if(|(_, line)| is_description(line) && !line.contains("-----"))
                .is_some()
            {}
            records.notes.push(format!("line {number} starts a key's description, which is skipped; only its PEM block counts"));
            continue;
        } else if let Some(data) = records.data(number, text) {
            Key::from_cells(&line::cells(&data)).and_then(|key| key.point())
        } else {
            continue;
        };
        keys.push(key.map_err(|cause| format!("line {number}: {cause}"))?);
    }
    Ok((keys, records.notes))
}

/// One or more files of `openssl pkey -pubout -outform DER`, joined.
fn der_keys<C: NamedCurve>(mut bytes: &[u8]) -> Result<Vec<Affine<C>>, String> {
    let mut keys = Vec::new();
    while !bytes.is_empty() {
        // A key on a named curve is short enough for its length to take one byte.
        let len = bytes.get(1).map_or(1, |&len| usize::from(len) + 2).min(bytes.len());
        keys.push(
            key::from_der(&bytes[..len])
                .map_err(|cause| format!("key {}: {cause}", keys.len() + 1))?,
        );
        bytes = &bytes[len..];
    }
    Ok(keys)
}

fn pem_key<'a, C: NamedCurve>(
    label: &str,
    lines: impl Iterator<Item = &'a str>,
) -> Result<Affine<C>, String> {
    if label != "PUBLIC KEY" {
        let command =
            if label.contains("CERTIFICATE") { "x509 -pubkey -noout" } else { "pkey -pubout" };
        return Err(format!(
            "the PEM block is {label}, not PUBLIC KEY; make one with `openssl {command} -in FILE`"
        ));
    }
    let mut base64 = String::new();
    for line in lines {
        if line == "-----END PUBLIC KEY-----" {
            let der = Base64::decode_vec(&base64).map_err(|_| "the PEM block is not Base64")?;
            return key::from_der(&der);
        } else if line.contains("-----") {
            break;
        }
        base64.push_str(line);
    }
    Err("the PEM block lacks its line -----END PUBLIC KEY-----".into())
}

pub fn signature(bytes: &[u8]) -> Result<Readings, String> {
    if bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
        return signature_in_text(bytes);
    }
    // What is not ASCII is binary, or else text in another encoding.
    signature::from_bytes(bytes).or_else(|cause| signature_in_text(bytes).map_err(|_| cause))
}

fn signature_in_text(bytes: &[u8]) -> Result<Readings, String> {
    let (text, mut records) = (file::text(bytes)?, Records::new(&[SIGNATURE]));
    // `openssl dgst -hex` starts with `EC-SHA2-256(message)= `.
    let lines = text.lines().map(|line| line.rsplit_once(")= ").map_or(line, |(_, hex)| hex));
    let data: Vec<_> =
        (1..).zip(lines).filter_map(|(number, line)| records.data(number, line)).collect();
    signature::from_cells(&data.iter().flat_map(|data| line::cells(data)).collect::<Vec<_>>())
        .or_else(|cause| {
            let binary = Base64::decode_vec(&text.split_whitespace().collect::<String>()).ok();
            // Damaged hex is Base64 too, and must keep its own error.
            let binary = binary.filter(|_| line::bytes(text.trim()).is_none());
            binary.and_then(|binary| signature::from_bytes(&binary).ok()).ok_or(cause)
        })
}

/// The SHA-256 hash of a file of any size.
pub fn digest(path: &Path) -> Result<[u8; 32], String> {
    let unreadable = |error| file::unreadable(path, error);
    let (mut source, mut hasher) = (file::open(path).map_err(unreadable)?, Sha256::new());
    let mut block = Vec::new();
    while source.by_ref().take(1 << 16).read_to_end(&mut block).map_err(unreadable)? > 0 {
        hasher.update(&block);
        block.clear();
    }
    Ok(hasher.finalize().into())
}
