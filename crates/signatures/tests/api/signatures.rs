//! Files of a signature, of a digest and of a batch.

use base64ct::{Base64, Base64UrlUnpadded, Encoding};
use ecfft_lde_signatures::rand::SeedableRng;
use ecfft_lde_signatures::rand::rngs::StdRng;
use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, Error, Setting, Signature, batch, parse};

use crate::{data, openssl_file, text};

/// Each file must give the same seeded proof as `der`, and so the same `r` and `s`.
fn assert_all_read_as(statement: &Statement, der: &[u8], files: impl Iterator<Item = Vec<u8>>) {
    let prove = |signature: &Signature| {
        statement.prove_with_rng(signature, Setting::Fast, &mut StdRng::seed_from_u64(1))
    };
    let expected = prove(&Signature::from_bytes(der).unwrap()).unwrap();
    statement.verify(expected.as_bytes()).unwrap();
    for file in files {
        let proof = parse::signature(&file).and_then(|signature| prove(&signature));
        assert_eq!(proof.as_ref(), Ok(&expected), "{}", String::from_utf8_lossy(&file));
    }
}

fn wrapped(text: &str, width: usize) -> String {
    text.as_bytes().chunks(width).map(|line| String::from_utf8_lossy(line) + "\n").collect()
}

#[test]
fn a_signature_is_read_in_every_form() {
    let keys = parse::keys(Curve::P256, &openssl_file("p256-keys.pem")).unwrap();
    let statement = Statement::new(keys.items(), &openssl_file("message.txt"), b"").unwrap();
    let der = openssl_file("p256.sig");
    let (raw, hex) = ([&der[5..37], &der[der.len() - 32..]].concat(), hex::encode(&der));
    let [r, s] = [&raw[..32], &raw[32..]].map(hex::encode);
    let texts = [
        format!("r,s\n{r},{s}\n"),
        format!("\u{feff}0x{r}\r\n0x{s}\r\n"),
        format!("0x{r}{s}1b"),
        format!("{hex}01\n"),
        Base64::encode_string(&der),
    ];
    assert_all_read_as(&statement, &der, texts.map(Vec::from).into_iter().chain([raw]));
    for bad in [&der[..der.len() - 1], &hex.as_bytes()[..88], b""] {
        assert!(parse::signature(bad).unwrap_err().to_string().starts_with("expected a signature"));
    }
}

#[test]
fn a_token_is_read_whole_in_base64url_and_over_several_lines() {
    let (token, der) = (text("token.jwt"), data("token.der"));
    let (message, base64url) = token.trim().rsplit_once('.').unwrap();
    let keys = parse::keys(Curve::P256, &data("keys.jwks")).unwrap();
    let statement = Statement::new(keys.items(), message.as_bytes(), b"").unwrap();
    let raw = hex::encode(Base64UrlUnpadded::decode_vec(base64url).unwrap());
    let texts = [
        token.clone(),
        base64url.into(),
        format!("```\n\"{base64url}==\"\n```"),
        format!("~~~~text\n{base64url}\n~~~~"),
        Base64UrlUnpadded::encode_string(&der),
        wrapped(&Base64::encode_string(&der), 64),
        text("token.od"),
        wrapped(&hex::encode(&der), 60),
        wrapped(&raw, 32),
        // Each of these three lines could be `r`, `s` and `v` too, and the last are.
        wrapped(&hex::encode(&der), 64),
        wrapped(&raw, 60),
        wrapped(&format!("1f{raw}"), 64),
        wrapped(&format!("{raw}1b"), 64),
    ];
    assert_all_read_as(&statement, &der, texts.map(Vec::from).into_iter());
}

#[test]
fn a_form_of_signature_that_is_not_read_is_named() {
    let blob = Base64::encode_string(&data("other.certificate-der"));
    for (file, name) in [
        (
            format!("-----BEGIN SSH SIGNATURE-----\n{}", wrapped(&blob, 70)),
            "PEM block SSH SIGNATURE",
        ),
        (format!("{{\"id\": \"a\", \"response\": {{\"signature\": \"{blob}\"}}}}"), "JSON"),
    ] {
        let error = parse::signature(file.as_bytes()).unwrap_err();
        assert!(
            matches!(&error, Error::UnsupportedForm { form, .. } if form.ends_with(name)),
            "{error}"
        );
    }
    let signature = parse::signature(&data("token.der")).unwrap();
    assert_eq!(format!("{signature:?}"), "Signature { .. }");
}

#[test]
fn a_digest_is_read_raw_or_in_hex() {
    let raw = openssl_file("message.digest");
    let hex = hex::encode(&raw);
    let texts = [
        format!("0x{}\r\n", hex.to_uppercase()),
        wrapped(&hex, 60),
        format!("SHA2-256(a b)= {hex}"),
    ];
    for file in
        texts.map(Vec::from).into_iter().chain([raw.clone(), openssl_file("message.sha256")])
    {
        assert_eq!(parse::digest(&file).unwrap()[..], raw);
    }
    let two = openssl_file("message.sha256").repeat(2);
    for bad in [&hex.as_bytes()[..32], &hex.as_bytes()[1..], &raw[1..], &two, b"\0", b""] {
        assert!(parse::digest(bad).unwrap_err().to_string().starts_with("expected one digest"));
    }
}

#[test]
fn a_batch_is_read_in_every_form() {
    let file = text("batch.csv");
    for file in [&file[..], file.split_once('\n').unwrap().1] {
        let entries = parse::batch(file.as_bytes()).unwrap().into_items();
        assert_eq!(entries, vec![entries[0].clone(); 4]);
    }
    let entries = &parse::batch(file.as_bytes()).unwrap().into_items()[..1];
    batch::verify(entries, batch::prove(entries, Setting::Fast).unwrap().as_bytes()).unwrap();

    for (name, cause) in [
        ("keys.described", "line 1: this is a PEM block"),
        ("keys.jwks", "this is JSON"),
        ("keys.ssh", "line 1: the key is not on secp256k1"),
    ] {
        let error = parse::batch(&data(name)).unwrap_err().to_string();
        assert!(error.contains(cause), "{name}: {error}");
    }
}

#[test]
fn an_ethereum_signature_proves_from_its_digest() {
    let file = text("batch.csv");
    let cells = Vec::from_iter(file.lines().nth(1).unwrap().split(',').map(str::as_bytes));
    let mut keys =
        parse::keys(Curve::Secp256k1, &openssl_file("secp256k1-keys.pem")).unwrap().into_items();
    keys.push(parse::key(Curve::Secp256k1, cells[0]).unwrap());
    let statement = Statement::from_digest(&keys, parse::digest(cells[1]).unwrap(), b"").unwrap();
    let proof = statement.prove(&parse::signature(cells[2]).unwrap(), Setting::Fast).unwrap();
    assert_eq!(statement.verify(proof.as_bytes()), Ok(proof.security()));
}
