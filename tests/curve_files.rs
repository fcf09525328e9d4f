//! Built-in curves, stored curves, and every way that a stored curve can be broken.

mod common;

use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use common::*;
use ecfft_lde::{
    Curve, CurveDefect, Domain, EcfftField, Error, Lde, Point, PolyDomain, TraceDomain,
};
use proptest::prelude::*;
use serde_json::{Value, json};

const GOLDEN_JSON: &str = include_str!("data/curve-v1.json");
const GOLDEN_BYTES: &[u8] = include_bytes!("data/curve-v1.bin");

fn golden(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("data/golden-curves.json")).unwrap()[name].take()
}

fn check_golden<F: EcfftField>(name: &str, curve: &Curve<F>) {
    let golden = golden(name);
    assert_eq!(serde_json::to_value(curve).unwrap(), golden["curve"]);
    assert_eq!(serde_json::from_value::<Curve<F>>(golden["curve"].clone()).unwrap(), *curve);
    let points: Vec<_> =
        PolyDomain::with_curve(curve, 4).unwrap().elements().map(|x| x.to_string()).collect();
    assert_eq!(json!(points), golden["points"]);
}

fn check_builtin<F: EcfftField>(name: &str) {
    let curve = Curve::<F>::builtin().unwrap();
    assert!(curve.max_log_size() >= 28);
    check_golden(name, &curve);
    let coefficients = random::<F>(2048, 1);
    let table = |size| horner_on(&coefficients, PolyDomain::<F>::new(size).unwrap().elements());
    let (values, expected) = (table(2048), table(4096));
    let point = TraceDomain::<F>::new(128).unwrap().point(77);
    for backend in BACKENDS {
        let curve = curve.with_backend(backend);
        assert!(
            PolyDomain::with_curve(&curve, 2048).unwrap().lde(&values, 2).unwrap() == expected,
            "{backend}"
        );
        let extended = TraceDomain::with_curve(&curve, 64).unwrap().lde(&values[..64], 2).unwrap();
        assert_eq!(extended[77], TraceOracle::new(&curve, 64).value_at(&values[..64], point));
    }
}

#[test]
fn every_builtin_field_on_every_backend() {
    check_builtin::<Secp>("secp256k1");
    check_builtin::<ark_secp256k1::Fr>("secp256k1-scalar");
    check_builtin::<ark_secp256r1::Fq>("p256");
    check_builtin::<ark_secp384r1::Fq>("p384");
    check_builtin::<ark_bn254::Fq>("bn254");
    check_builtin::<ark_bls12_381::Fq>("bls12-381");
    check_builtin::<ark_curve25519::Fq>("curve25519");
    check_builtin::<M31>("m31");
    check_builtin::<M61>("m61");
}

#[test]
fn a_users_own_type_for_a_builtin_prime_has_its_curve() {
    // Wider than it need be, and with a generator attribute that is wrong.
    #[derive(ark_ff::MontConfig)]
    #[modulus = "2147483647"]
    #[generator = "4"]
    struct Config;
    check_golden("m31", &Curve::<ark_ff::Fp64<ark_ff::MontBackend<Config, 1>>>::builtin().unwrap());
}

#[test]
fn a_seeds_result_never_changes() {
    check_golden(
        "search secp256k1-scalar 14 3",
        &Curve::<ark_secp256k1::Fr>::search(14, 3).unwrap(),
    );
    check_golden("search 1000003 10 0", &Curve::<Small>::search(10, 0).unwrap());
    check_golden("search 1000003^2 11 0", &Curve::<Quadratic>::search(11, 0).unwrap());
    assert_eq!(Curve::<M31>::search(29, 0), Curve::builtin());
    assert_eq!(Curve::<ark_secp256r1::Fq>::search(35, 0), Curve::builtin());
}

#[test]
fn version_1_files_keep_opening() {
    let (curve, mut bytes) = (Curve::<Secp>::search(12, 1).unwrap(), Vec::new());
    assert_eq!(serde_json::from_str::<Curve<Secp>>(GOLDEN_JSON).unwrap(), curve);
    assert_eq!(Curve::<Secp>::deserialize_compressed(GOLDEN_BYTES).unwrap(), curve);
    curve.serialize_uncompressed(&mut bytes).unwrap();
    assert_eq!((&bytes[..], curve.compressed_size()), (GOLDEN_BYTES, GOLDEN_BYTES.len()));
}

#[test]
fn each_kind_of_broken_json_is_named() {
    let good: Value = serde_json::from_str(GOLDEN_JSON).unwrap();
    for (field, value, defect) in [
        ("version", json!(2), CurveDefect::UnknownVersion(2)),
        ("modulus", json!("23"), CurveDefect::WrongField),
        ("a2", json!(["1", "2"]), CurveDefect::WrongField),
        ("a2", good["modulus"].clone(), CurveDefect::BadNumber),
        ("a2", json!("-1"), CurveDefect::BadNumber),
        ("a2", json!(""), CurveDefect::BadNumber),
        ("a2", json!("9".repeat(1 << 20)), CurveDefect::BadNumber),
        ("a2", json!("2"), CurveDefect::Singular),
        ("a4", json!("0"), CurveDefect::Singular),
        ("generator", json!(["1", "1"]), CurveDefect::GeneratorNotOnCurve),
        ("offset", json!(["1", "1"]), CurveDefect::OffsetNotOnCurve),
        ("log_order", json!(0), CurveDefect::WrongOrder),
        ("log_order", json!(12), CurveDefect::WrongOrder),
        ("log_order", json!(14), CurveDefect::WrongOrder),
        ("log_order", json!(u32::MAX), CurveDefect::WrongOrder),
        ("generator", good["offset"].clone(), CurveDefect::WrongOrder),
        ("offset", good["generator"].clone(), CurveDefect::CollidingOffset),
        ("offset", json!(["0", "0"]), CurveDefect::CollidingOffset),
    ] {
        let mut broken = good.clone();
        broken[field] = value;
        let message = serde_json::from_value::<Curve<Secp>>(broken).unwrap_err().to_string();
        assert_eq!(message, Error::from(defect).to_string(), "{field}");
    }
    assert!(serde_json::from_str::<Curve<Secp>>(r#"{"version": 1}"#).is_err());
}

#[test]
fn broken_bytes_are_refused_even_unchecked() {
    let read = |bytes: &[u8]| Curve::<Secp>::deserialize_compressed_unchecked(bytes);
    for index in 0..GOLDEN_BYTES.len() {
        let mut changed = GOLDEN_BYTES.to_vec();
        changed[index] ^= 1;
        assert!(read(&changed).is_err() && read(&GOLDEN_BYTES[..index]).is_err());
    }
    let other_field = Curve::<ark_secp256r1::Fq>::deserialize_compressed(GOLDEN_BYTES);
    assert!(format!("{other_field:?}").contains("WrongField"));
}

/// On `y² = x(x − 1)(x + 3)` the point `(3, 6)` has order 4, and its double is `(1, 0)`.
#[test]
fn the_generator_must_lead_to_the_origin() {
    let point = Point::new(Secp::from(3), Secp::from(6));
    assert_eq!(
        Curve::new(2.into(), (-3).into(), 2, point, point),
        Err(CurveDefect::WrongTwoTorsion.into())
    );
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// The short form of the `curve` fuzz target.
    #[test]
    fn spliced_files_give_the_same_curve_or_an_error(start in 0..GOLDEN_JSON.len(), cut in 0..4usize, patch in "[0-9\" ,:\\[\\]-]{0,4}") {
        let mut text = GOLDEN_JSON.to_owned();
        text.replace_range(start..text.len().min(start + cut), &patch);
        if let Ok(curve) = serde_json::from_str::<Curve<Secp>>(&text) {
            prop_assert_eq!(curve, serde_json::from_str(GOLDEN_JSON).unwrap());
        }
    }
}

#[test]
fn numbers_may_be_hex() {
    let mut file: Value = serde_json::from_str(GOLDEN_JSON).unwrap();
    for name in ["modulus", "a2"] {
        let number: num_bigint::BigUint = file[name].as_str().unwrap().parse().unwrap();
        file[name] = json!(format!("0x00{number:X}"));
    }
    let decimal: Curve<Secp> = serde_json::from_str(GOLDEN_JSON).unwrap();
    assert_eq!(serde_json::from_value::<Curve<Secp>>(file.clone()).unwrap(), decimal);
    file["modulus"] = json!("p");
    let refusal = serde_json::from_value::<Curve<Secp>>(file).unwrap_err().to_string();
    assert!(refusal.contains(&CurveDefect::BadModulus.to_string()));
}
