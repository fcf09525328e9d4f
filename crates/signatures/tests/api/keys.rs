//! Files of keys.

use ecfft_lde_signatures::ring::Statement;
use ecfft_lde_signatures::{Curve, Error, Place, PublicKey, parse};
use num_bigint::BigUint;

use crate::{data, openssl_file, text};

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<PublicKey>, String> {
    let listing = parse::keys(Curve::P256, bytes.as_ref()).map_err(|error| error.to_string())?;
    Ok(listing.into_items())
}

/// The keys that all the files `keys.*` hold, from their coordinates.
fn expected() -> Vec<PublicKey> {
    let key = |line: &str| {
        let [x, y] = [&line[..64], &line[65..]].map(|hex| hex::decode(hex).unwrap().try_into());
        PublicKey::from_coordinates(Curve::P256, x.unwrap(), y.unwrap()).unwrap()
    };
    text("keys.hex").lines().map(key).collect()
}

const TEXT_FORMS: [&str; 9] = [
    "jwk",
    "jwks",
    "pem-array",
    "described",
    "hex",
    "ssh",
    "base64",
    "base64-wrapped",
    "cose-base64url",
];

#[test]
fn keys_are_read_in_every_form_or_refused_by_line() {
    let pem = String::from_utf8(openssl_file("p256-keys.pem")).unwrap();
    let keys = read(&pem).unwrap();
    let [[x1, y1], [x2, y2], [x3, y3]] =
        [0, 1, 2].map(|i| keys[i].coordinates().map(|c| BigUint::from_bytes_be(&c)));
    let tag = 2 + u8::from(y3.bit(0));
    let hex = format!("key\n{x1:x}, 0x{y1:x}\n04{x2:064x}{y2:064x} # Bob\n\n0{tag}{x3:064x}\n");
    assert_eq!(read(&hex), Ok(keys.clone()));
    assert_eq!(read(format!("{}{}", pem.replace('\n', "\r\n"), &hex[4..])), Ok(keys.repeat(2)));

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
fn every_form_gives_the_same_keys() {
    for form in TEXT_FORMS.iter().chain(&["cose", "cose-set"]) {
        assert_eq!(read(data(&format!("keys.{form}"))), Ok(expected()), "{form}");
    }
    // Any form may follow any other, with Windows' line ends, in UTF-16, in a Markdown fence.
    for (first, second) in TEXT_FORMS.iter().flat_map(|a| TEXT_FORMS.map(|b| (a, b))) {
        let both = [first, second].map(|form| text(&format!("keys.{form}"))).concat();
        let file = format!("\u{feff}Members\n```text\n{both}```\n").replace('\n', "\r\n");
        let bytes = Vec::from_iter(file.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(read(bytes), Ok(expected().repeat(2)), "{first}, {second}");
    }
    let (ssh, jwk) = (text("keys.ssh"), text("keys.jwk"));
    let each = |lines: &str, wrap: fn(&str) -> String| lines.lines().map(wrap).collect::<String>();
    for file in [
        format!("~~~text\n{ssh}~~~\n"),
        each(&ssh, |key| format!("no-pty,command=\"echo hello\" {key}\n")),
        each(&ssh, |key| format!("example.org,192.0.2.1 {key}\n")),
        jwk.replace('\n', ""),
        jwk.replace('\n', ","),
        format!("[{}]", jwk.trim().replace('\n', ",")),
        "name,key\n".to_owned()
            + &each(&jwk, |key| format!("a,\"{}\"\n", key.replace('"', "\"\""))),
    ] {
        assert_eq!(read(&file), Ok(expected()), "{file}");
    }
    let first = expected()[0];
    let sec1 = [&[4], first.coordinates().as_flattened()].concat();
    assert_eq!(parse::key(Curve::P256, &sec1), Ok(first));
    assert!(parse::key(Curve::P256, jwk.as_bytes()).is_err());
}

#[test]
fn a_line_that_may_be_a_key_is_never_skipped() {
    let (pem, jwks, described) =
        (openssl_file("p256-keys.pem"), text("keys.jwk"), text("keys.described"));
    let above_pem =
        |lines: &str| read([lines.as_bytes(), b"\n", &pem].concat()).map(|keys| keys.len());
    assert_eq!(above_pem(&jwks), Ok(6));

    let (jwk, hex) = (jwks.lines().next().unwrap(), text("keys.hex").replace(',', ""));
    let x = &jwk[jwk.find("\"x\": \"").unwrap() + 6..][..43];
    for line in [
        jwk.replace('"', "'"),
        jwk.replace('"', ""),
        jwk[..jwk.len() - 1].into(),
        format!("Ada's key is {jwk}"),
        format!("{{\n  kty: 'EC',\n  x: '{x}',\n}}"),
        format!("member #1: {}", &hex[..128]),
        "pub: 04:87:09:c8:24:30:2f:2d:33:f0:0e:a3:c0:e5:10".into(),
        described[described.find("Public-Key").unwrap()..described.find("NIST").unwrap()].into(),
        text("keys.ssh").replace('\n', ""),
        text("keys.ssh").replacen("AAAA", "AAA", 1),
        format!("@revoked {}", text("keys.ssh")),
    ] {
        assert!(above_pem(&line).is_err_and(|error| error.starts_with("line ")), "{line}");
    }
    // An indented key after a description is no part of it.
    assert_eq!(read(format!("{described}  {}", &hex[..128])).unwrap().len(), 4);

    for title in [
        "[members]",
        "{draft}",
        "Keys of the board, 2024-05-01 12:30:00",
        "https://example.org/Board/keys",
        "sep=;",
    ] {
        let listing = parse::keys(Curve::P256, &[title.as_bytes(), b"\n", &pem].concat()).unwrap();
        assert_eq!((listing.items().len(), listing.line(1)), (3, Some(6)), "{title}");
        assert_eq!(listing.notes(), ["line 1 is skipped as a header"]);
    }
}

#[test]
fn a_binary_key_among_text_is_no_header() {
    for key in expected() {
        let [x, y] = key.coordinates();
        for binary in [[&[2 + y[31] % 2][..], &x].concat(), [&[4][..], &x, &y].concat()] {
            assert!(read([&binary[..], b"\n", text("keys.hex").as_bytes()].concat()).is_err());
        }
    }
    assert!(read(format!("\u{2}words\n{}", text("keys.hex"))).unwrap_err().contains("line 1"));
}

#[test]
fn a_key_that_is_skipped_gets_a_note() {
    let sec1 = |key: &PublicKey| format!("04{}", hex::encode(key.coordinates().concat()));
    let [first, second] = [0, 1].map(|index| sec1(&expected()[index]));
    for (file, note) in [
        (format!("name,pubkey\nal,{first}\n#2,{second}"), "line 3 may hold a key"),
        (format!("name,pubkey\nal,{first}\n\"#ops\",{second}"), "line 3 may hold a key"),
        (format!("# retired: {second}\n{first}"), "line 1 may hold a key"),
        (format!("pubkey,\n{first},{second}"), "line 2 may hold a key in a column without a name"),
        (
            format!(r#"{{"keys":["{first}"],"previous":["{second}"]}}"#),
            "\"previous\" may hold a key",
        ),
    ] {
        let listing = parse::keys(Curve::P256, file.as_bytes()).unwrap();
        assert_eq!(listing.items(), &expected()[..1]);
        assert!(listing.notes().concat().contains(note), "{file}: {:?}", listing.notes());
    }
    let plain = format!("# our members\n{{\"keys\":[\"{first}\"],\"issuer\":\"us\"}}");
    assert!(parse::keys(Curve::P256, plain.as_bytes()).unwrap().notes().is_empty());
}

#[test]
fn a_form_that_is_not_read_is_named() {
    let jwk = text("keys.jwk");
    let filler = "qzry9x8gf2tvdw0s3jn54khce6mua7lqzry9x8gf2tvdw0s3jn54khce6m";
    let file = |form: &str| data(&format!("other.{form}"));
    for (bytes, name) in [
        (file("ed25519-ssh"), "line 1: the OpenSSH key's type is ssh-ed25519"),
        (file("ed25519-jwk"), "line 1: the JWK's \"kty\" is \"OKP\""),
        (file("ed25519-cose"), "key 1: the COSE key's type is OKP"),
        (file("ed25519-der"), "key 1: the key is not for ECDSA: its algorithm is Ed25519"),
        (file("p384-ssh"), "line 1: the key is not on p256, but on the curve P-384"),
        (file("ssh-certificate"), "line 1: this is an OpenSSH certificate"),
        (file("rfc4716"), "line 1: this is an SSH2 key file"),
        (file("certificate-der"), "key 1: this is a certificate in DER"),
        (jwk.replacen('{', "{\"d\": \"AQ\", ", 1).into(), "line 1: the JWK is a private key"),
        (
            format!("[{}, 7]", jwk.trim().replace('\n', ",")).into(),
            "line 1: key 4: the JSON is no JWK",
        ),
        (format!("0x{}", "5a".repeat(20)).into(), "line 1: this is an Ethereum address"),
        (format!("npub1{filler}").into(), "line 1: this is a Nostr key"),
        (format!("xpub{filler}").into(), "line 1: this is a BIP 32 extended key"),
        (format!("did:key:z{filler}").into(), "line 1: this is a decentralised identifier"),
    ] {
        let error = read(bytes).unwrap_err();
        assert!(error.starts_with(name), "{name}: {error}");
    }
    for form in ["jwks", "ssh", "cose", "base64", "base64-wrapped"] {
        let error = parse::keys(Curve::Secp256k1, &data(&format!("keys.{form}"))).unwrap_err();
        let expected = Error::WrongCurve { expected: Curve::Secp256k1, found: "P-256".into() };
        assert_eq!(*error.innermost(), expected, "{form}");
    }
}

/// A file that is cut or changed may fail, or lose what was cut off, but never makes up a key.
#[test]
fn damaged_files_give_no_other_key_and_no_panic() {
    let expected = expected();
    for form in ["jwks", "described", "ssh", "base64-wrapped", "cose"] {
        let bytes = data(&format!("keys.{form}"));
        for at in 0..bytes.len().min(500) {
            let changed = [&bytes[..at], "é".as_bytes(), &bytes[at + 1..]].concat();
            for keys in [read(&bytes[..at]), read(changed)].into_iter().flatten() {
                assert!(keys.iter().all(|key| expected.contains(key)), "{form}, byte {at}");
            }
        }
    }
}

#[test]
fn a_ring_has_one_curve_and_counts_a_repeated_key_once() {
    let keys = expected();
    let distinct =
        |keys: &[PublicKey]| Statement::new(keys, b"", b"").map(|ring| ring.distinct_keys());
    assert_eq!(distinct(&[keys[0], keys[0]]), Ok(1));
    assert_eq!(distinct(&keys.repeat(2)), Ok(3));
    assert!(matches!(distinct(&[]), Err(Error::KeyCount { count: 0, .. })));
    let other = parse::keys(Curve::Secp256k1, &openssl_file("secp256k1-keys.pem")).unwrap();
    let mixed = distinct(&[keys[0], other.items()[0]]).unwrap_err();
    assert!(matches!(mixed, Error::At { place: Place::Key(2), .. }));
    assert!(matches!(mixed.innermost(), Error::WrongCurve { .. }));
}
