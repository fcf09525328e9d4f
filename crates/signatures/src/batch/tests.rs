//! The ECDSA AIR against k256, on the cases that incomplete formulas get wrong.

use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{Field, PrimeField};
use ark_secp256k1::{Affine, Fq, Fr};
use ecfft_lde::stark::{self, Felt, ProofOptions, StarkError};
use num_bigint::BigUint;
use rayon::prelude::*;
use support::batch_sample;

use super::air::*;
use super::entry::{Entry, halves};
use super::{trace, verify};
use crate::{Error, Place, Proof, Setting, parse};

fn entry([public_x, public_y, digest, r, s]: batch_sample::Numbers) -> Entry {
    Entry { public_x, public_y, digest, r, s }
}

fn sign(secret: &BigUint, digest: &BigUint) -> Entry {
    entry(batch_sample::sign(secret, digest))
}

fn sample_batch(count: usize) -> Vec<Entry> {
    batch_sample::batch(count).into_iter().map(entry).collect()
}

fn is_valid(entry: &Entry) -> bool {
    batch_sample::is_valid(&entry.numbers().map(BigUint::clone))
}

/// Where the prover finds a signature invalid, the constraints must refuse its trace too.
fn prove(entries: &[Entry]) -> Result<Proof, Error> {
    super::prove(entries, Setting::Fast).inspect_err(|error| {
        if *error.innermost() == Error::InvalidSignature {
            let air = EcdsaAir::new(entries).unwrap();
            let outcome = stark::check_trace(&air, &trace::build(&air));
            assert!(matches!(outcome, Err(StarkError::ConstraintBroken { .. })));
        }
    })
}

fn parse(text: &str) -> Result<parse::Listing<Entry>, String> {
    parse::batch(text.as_bytes()).map_err(|error| error.to_string())
}

fn order() -> BigUint {
    Fr::MODULUS.into()
}

fn assemble(key: Affine, digest: Fr, r: Fr, s: Fr) -> Entry {
    Entry {
        public_x: key.x.into(),
        public_y: key.y.into(),
        digest: digest.into(),
        r: r.into(),
        s: s.into(),
    }
}

/// A valid signature with these `u1` and `u2`, under the key `secret·G`.
fn with_scalars(secret: Fr, u1: Fr, u2: Fr) -> Entry {
    let times = |scalar| (Affine::generator() * scalar).into_affine();
    let r = Fr::from(BigUint::from(times(u1 + u2 * secret).x));
    assemble(times(secret), u1 * r / u2, r, r / u2)
}

/// A valid signature whose `R` has `x ≥ n`, under the key recovered from it.
fn with_large_abscissa() -> Entry {
    let lift = |r: u64| {
        Some((Fr::from(r), Affine::get_point_from_x_unchecked(Fq::from(order() + r), false)?))
    };
    let ((r, point), digest, s) = ((1..).find_map(lift).unwrap(), Fr::from(5), Fr::from(9));
    assemble(
        ((point * s - Affine::generator() * digest) * r.inverse().unwrap()).into_affine(),
        digest,
        r,
        s,
    )
}

#[test]
fn batches_of_any_size_prove_and_verify() {
    for count in [1, 2, 3, 5] {
        let signatures = sample_batch(count);
        verify(&signatures, prove(&signatures).unwrap().as_bytes()).unwrap();
    }
    assert!(prove(&[]).is_err());
}

#[test]
fn special_cases_are_complete_and_sound() {
    let (one, digest, plain) = (Fr::ONE, BigUint::from(77u8), sample_batch(1).remove(0));
    let signatures = [
        sign(&1u8.into(), &digest),
        sign(&(order() - 1u8), &digest),
        sign(&9u8.into(), &BigUint::ZERO),
        sign(&9u8.into(), &order()),
        sign(&9u8.into(), &((BigUint::from(1u8) << 256) - 1u8)),
        Entry { s: order() - &plain.s, ..plain },
        with_large_abscissa(),
        // The doubled sum 2G meets an equal addend, then an opposite one, and G meets −G.
        with_scalars(Fr::from(2), Fr::from(2), one),
        with_scalars(-Fr::from(2), Fr::from(5), Fr::from(2)),
        with_scalars(-one, Fr::from(7), Fr::from(6)),
    ];
    assert!(signatures.iter().all(is_valid));
    verify(&signatures, prove(&signatures).unwrap().as_bytes()).unwrap();
    for signature in signatures {
        let forged = Entry { digest: &signature.digest ^ BigUint::from(2u8), ..signature };
        assert!(!is_valid(&forged) && prove(&[forged]).is_err());
    }
    // Here u1·G + u2·Q is the point at infinity.
    assert!(
        prove(&[assemble(Affine::generator(), -one, one, one)])
            .unwrap_err()
            .to_string()
            .contains("not valid")
    );
}

#[test]
fn wrong_signatures_are_refused_by_prover_and_verifier() {
    let good = sample_batch(3);
    let (proof, own, other) = (prove(&good).unwrap(), || good[1].clone(), good[0].clone());
    for wrong in [
        Entry { digest: own().digest + 1u8, ..own() },
        Entry { public_x: other.public_x, public_y: other.public_y, ..own() },
        Entry { public_y: own().public_y + 1u8, ..own() },
        Entry { public_x: own().public_x + BigUint::from(Fq::MODULUS), ..own() },
        Entry { r: own().r + 1u8, ..own() },
        Entry { r: own().r + order(), ..own() },
        Entry { r: BigUint::ZERO, ..own() },
        Entry { s: own().s + 1u8, ..own() },
        Entry { s: BigUint::ZERO, ..own() },
        Entry { s: order(), ..own() },
    ] {
        let signatures = [good[0].clone(), wrong, good[2].clone()];
        assert!(prove(&signatures).unwrap_err().to_string().starts_with("signature 2"));
        assert!(verify(&signatures, proof.as_bytes()).is_err());
    }
    // The padded trace is the same, but the statement is not.
    assert!(verify(&[&good[..], &good[2..]].concat(), proof.as_bytes()).is_err());
}

#[test]
fn the_bits_cannot_spell_the_scalar_plus_p() {
    // An invalid signature, which would be valid if u1 were 5 + p.
    let spelled = BigUint::from(Fq::MODULUS) + 5u8;
    let valid = with_scalars(Fr::from(3), spelled.clone().into(), Fr::ONE);
    let forged = Entry { digest: (Fr::from(valid.s.clone()) * Fr::from(5)).into(), ..valid };
    assert!(!is_valid(&forged));

    let [air, mut cheat] = [(); 2].map(|()| EcdsaAir::new(std::slice::from_ref(&forged)).unwrap());
    cheat.claims[0].scalars[0] = halves(&spelled);
    let trace = trace::build(&cheat);
    stark::check_trace(&cheat, &trace).unwrap();
    let refusal = stark::prove(&air, &trace, ProofOptions::default());
    assert_eq!(refusal, Err(StarkError::AssertionBroken { column: PREFIXES, row: HALF - 1 }));
}

#[test]
fn changing_any_cell_breaks_a_constraint() {
    let entries = sample_batch(1);
    let air = EcdsaAir::new(&entries).unwrap();
    let trace = trace::build(&air);
    stark::check_trace(&air, &trace).unwrap();
    (0..WIDTH * STEPS).into_par_iter().for_each(|cell| {
        let (mut changed, column, row) = (trace.clone(), cell % WIDTH, cell / WIDTH);
        let (one, value) = (Felt::from(1u32), trace.get(column, row));
        // A bit is flipped, so that it stays a bit.
        changed.set(column, row, if column < PREFIXES { one - value } else { value + one });
        let outcome = stark::check_trace(&air, &changed);
        let broken = matches!(
            outcome,
            Err(StarkError::ConstraintBroken { .. } | StarkError::AssertionBroken { .. })
        );
        assert!(broken, "column {column}, row {row}");
    });
}

#[test]
fn the_file_is_read_as_people_write_it() {
    let signatures = sample_batch(2);
    let line = |index: usize, prefix: &str, delimiter: &str| {
        signatures[index].numbers().map(|number| format!("{prefix}{number:x}")).join(delimiter)
    };
    let text = format!(
        "public_x,public_y,digest,r,s\n{}\n\n# second\n{}",
        line(0, "", ","),
        line(1, "0x", "; ")
    );
    assert_eq!(parse(&text).unwrap().items(), signatures);
    assert!(parse("1,2,3,4").unwrap_err().starts_with("line 1: expected"));
    assert!(parse("\n1,2,3,4,g").unwrap_err().starts_with("line 2: s is not"));
}

/// From a public Bitcoin transaction. `Y` was found with OpenSSL.
const X: &str = "49fc4e631e3624a545de3f89f5d8684c7b8138bd94bdd531d2e213bf016b278a";
const Y: &str = "a56c896489c71dfc65701ce25050f542f336893fb8cd15f4e8e5c124dbf58e47";
const DIGEST: &str = "27e0c5994dec7824e56dec6b2fcb342eb7cdb0d0957c2fce9882f715e85d81a6";
const R: &str = "ed81ff192e75a3fd2304004dcadb746fa5e24c5031ccfcf21320b0277457c98f";
const S: &str = "7a986d955c6e0cb35d446a89d3f56100f4d7f67801c31967743a9c8e10615bed";

#[test]
fn all_forms_of_a_signature_make_one_statement() {
    let [public_x, public_y, digest, r, s] =
        [X, Y, DIGEST, R, S].map(|hex| BigUint::parse_bytes(hex.as_bytes(), 16).unwrap());
    let expected = [Entry { public_x, public_y, digest, r, s }];
    assert!(is_valid(&expected[0]));
    verify(&expected, prove(&expected).unwrap().as_bytes()).unwrap();

    let keys = [
        format!("{X},{Y}"),
        format!("03{X}"),
        format!("0x3{X}"),
        format!("0x04{X}{Y}"),
        format!("07{X}{Y}"),
        format!("0x{X}{Y}").to_uppercase(),
    ];
    let signatures = [
        format!("{R},{S}"),
        format!("00{R},0x{S},0x1b"),
        format!("{R}{S}"),
        format!("0x{R}{S}1c"),
        format!("1f{R}{S}"),
        format!("3045022100{R}0220{S}"),
        format!("3045022100{R}0220{S}01"),
    ];
    for (key, signature) in keys.iter().flat_map(|key| signatures.iter().map(move |s| (key, s))) {
        let listing = parse(&format!("Inputs\nkey,hash,sig\n{key},{DIGEST},{signature}"));
        let listing = listing.unwrap_or_else(|error| panic!("{key} {signature}: {error}"));
        assert_eq!((listing.items(), listing.line(0)), (&expected[..], Some(3)));
        assert_eq!(listing.notes()[1], "line 2 is skipped as a header");
    }
    let text = format!("s,Note,r,Public Key,digest\n{S},\"a, b\",{R},03{X},{DIGEST}");
    let listing = parse(&text).unwrap();
    assert_eq!(listing.items(), expected);
    assert_eq!(listing.notes()[1], "the column \"Note\" is skipped");
}

#[test]
fn a_signature_with_v_last_is_not_taken_for_one_with_a_header_byte() {
    let mut signatures = sample_batch(64).into_iter();
    let signature = signatures.find(|own| (27..=42).contains(&(halves(&own.r)[0] >> 120))).unwrap();
    let [x, y, digest, r, s] = signature.numbers();
    let listing = parse(&format!("{x:x},{y:x},{digest:x},{r:064x}{s:064x}1b")).unwrap();
    assert_eq!(listing.items(), [signature]);
}

#[test]
fn bad_lines_are_named_with_their_cause() {
    let good = format!("03{X},{DIGEST},{R},{S}");
    for (line, cause) in [
        (format!("05{X},{DIGEST},{R},{S}"), "the key is not in SEC1"),
        (format!("06{X}{Y},{DIGEST},{R},{S}"), "the key is not in SEC1"),
        (format!("02{:064x},{DIGEST},{R},{S}", 5), "the key is not a point of secp256k1"),
        (format!("{X},{X},{DIGEST},{R},{S}"), "the key is not a point of secp256k1"),
        (format!("03{X},{DIGEST}01,{R},{S}"), "the digest is not"),
        (format!("03{X},{DIGEST},0,{S}"), "r is not between"),
        (format!("03{X},{DIGEST},{R},{S},{S}"), "v is not"),
        (format!("03{X},{DIGEST},30440220{R}0220{S}"), "expected a signature"),
        (format!("03{X},{DIGEST},3045022100{R}0220{S}0101"), "expected a signature"),
        (format!("03{X},{DIGEST}"), "expected KEY,DIGEST,SIGNATURE"),
        (format!("{X},{DIGEST},{R}{S}"), "expected KEY,DIGEST,SIGNATURE"),
        ("the end".into(), "expected KEY,DIGEST,SIGNATURE"),
    ] {
        let error = parse(&format!("{good}\n\n{line}")).unwrap_err();
        assert!(error.starts_with(&format!("line 3: {cause}")), "{error}");
    }
    let listing = parse(&format!("{good}\n\n02{X},{DIGEST},{R},{S}")).unwrap();
    let refusal = Error::InvalidSignature.at(Place::Signature(2));
    assert_eq!((prove(listing.items()), listing.line(1)), (Err(refusal), Some(3)));
}

#[test]
fn the_verifier_demands_both_counts_of_bits() {
    let entries = sample_batch(1);
    let air = EcdsaAir::new(&entries).unwrap();
    let verdict = |queries, blowup, grinding_bits| {
        let options = ProofOptions::new(queries, blowup, grinding_bits).unwrap();
        verify(&entries, stark::prove(&air, &trace::build(&air), options).unwrap().as_bytes())
    };
    assert_eq!(verdict(43, 4, 16).unwrap().to_string(), "58 bits proven, 101 conjectured");
    let few_proven =
        StarkError::InsufficientProvenSecurity { proven: 50, conjectured: 101, required: 58 };
    assert_eq!(verdict(51, 4, 0), Err(few_proven.into()));
    let few_conjectured = StarkError::InsufficientSecurity { actual: 100, required: 101 };
    assert_eq!(verdict(42, 4, 17), Err(few_conjectured.into()));
}

/// 2^31 signatures would take petabytes to prove.
#[test]
fn each_setting_meets_the_demand_at_every_size() {
    for (setting, log_count) in [Setting::Fast, Setting::Compact]
        .into_iter()
        .flat_map(|setting| (0..32).map(move |log| (setting, log)))
    {
        let bits = crate::SecurityBits::of(super::options(setting), STEPS << log_count);
        assert!(bits.proven() >= 58 && bits.conjectured() >= 101, "{setting:?} {log_count}");
    }
    let entries = sample_batch(2);
    let compact = super::prove(&entries, Setting::Compact).unwrap();
    assert_eq!(verify(&entries, compact.as_bytes()), Ok(compact.security()));
    assert!(3 * compact.as_bytes().len() < 2 * prove(&entries).unwrap().as_bytes().len());
}

/// Release 0.2 made these proofs. They are never regenerated.
#[test]
fn pinned_proofs_verify_and_are_made_again() {
    let entries = parse(&format!("03{X},{DIGEST},{R},{S}")).unwrap().into_items();
    let pinned = include_bytes!("../../tests/data/bitcoin-0.2.proof");
    verify(&entries, pinned).unwrap();
    assert!(prove(&entries).unwrap().as_bytes() == pinned);

    // Three signatures are padded, and their assertions are sequences.
    let proof = prove(&sample_batch(3)).unwrap();
    let pinned = "bd8db5aa5b44bfca4e5a78ba7f747e4ce5bcd8049d7e532610235638115f2526";
    assert_eq!(blake3::hash(proof.as_bytes()).to_string(), pinned);
}
