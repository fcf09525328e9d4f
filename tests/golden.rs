//! What release 0.1.0 computed. Stored codewords, proofs and curve files depend on all of it.
//!
//! `data/golden-v1.txt` has one result a line. A list is given by its length and the first 128 bits
//! of the BLAKE3 hash of its `Debug` form. The file is never regenerated.

mod common;

use core::fmt::Debug;

use ark_ff::{Field, Fp64, MontBackend, MontConfig};
use common::{M31, M61, Quadratic, Secp, Small};
use ecfft_lde::{
    Curve, Domain, EcfftField, Lde, PolyDomain, Radix2Domain, ReedSolomon, TraceDomain,
};

const RELEASED: &str = include_str!("data/golden-v1.txt");

/// The results that one section of the file should hold, in its order.
struct Section {
    name: &'static str,
    lines: Vec<String>,
}

impl Section {
    fn new(name: &'static str) -> Self {
        Self { name, lines: Vec::new() }
    }

    fn value(&mut self, label: &str, value: &dyn Debug) {
        self.lines.push(format!("[{}] {label}: {value:?}", self.name));
    }

    fn list<T: Debug>(&mut self, label: &str, items: impl IntoIterator<Item = T>) {
        let items: Vec<T> = items.into_iter().collect();
        let hash = blake3::hash(format!("{items:?}").as_bytes()).to_hex();
        self.value(label, &format_args!("{} values, {}", items.len(), &hash[..32]));
    }

    fn check(self) {
        let prefix = format!("[{}] ", self.name);
        let released: Vec<_> = RELEASED.lines().filter(|line| line.starts_with(&prefix)).collect();
        for (computed, released) in self.lines.iter().zip(&released) {
            assert_eq!(computed, released);
        }
        assert_eq!(self.lines.len(), released.len());
    }
}

/// Values that fill the field's words, and depend on no other crate's random generator.
fn inputs<F: Field>(len: usize) -> Vec<F> {
    let component = |index: usize| F::BasePrimeField::from(index as u64 + 2).pow([1001]);
    let degree = F::extension_degree() as usize;
    let element = |i: usize| (0..degree).map(move |j| component(i * degree + j));
    (0..len).map(|i| F::from_base_prime_field_elems(element(i)).unwrap()).collect()
}

fn transforms<F: EcfftField>(section: &mut Section, curve: &Curve<F>) {
    for size in [1, 2, 8, 256] {
        let values = inputs::<F>(size);
        let poly = PolyDomain::with_curve(curve, size).unwrap();
        section.list(&format!("points {size}"), poly.elements());
        section.list(&format!("lde {size} by 4"), poly.lde(&values, 4).unwrap());
        section.list(&format!("enter {size}"), poly.fft(&values).unwrap());
        section.list(&format!("exit {size}"), poly.ifft(&values).unwrap());
        let trace = TraceDomain::with_curve(curve, size).unwrap();
        section.list(&format!("trace points {size}"), (0..size).map(|row| trace.point(row)));
        section.list(&format!("trace lde {size} by 4"), trace.lde(&values, 4).unwrap());
    }
    for (message_size, size) in [(5, 13), (37, 101), (64, 255)] {
        let code = ReedSolomon::with_curve(curve, message_size, size).unwrap();
        let points = (0..size).map(|position| code.point(position).unwrap());
        section.list(&format!("code points {message_size} of {size}"), points);
        let codeword = code.encode(&inputs(message_size)).unwrap();
        section.list(&format!("codeword {message_size} of {size}"), codeword);
    }
    lifts(section, curve);
}

fn lifts<F: EcfftField>(section: &mut Section, curve: &Curve<F>) {
    let xs = (0..8u8).map(F::from).chain(inputs(24));
    section.list("point_with_x", xs.map(|x| curve.point_with_x(x)));
}

fn builtin<F: EcfftField>(name: &'static str) {
    let (mut section, curve) = (Section::new(name), Curve::<F>::builtin().unwrap());
    section.list("curve", [&curve]);
    transforms(&mut section, &curve);
    section.check();
}

#[test]
fn built_in_fields() {
    builtin::<Secp>("secp256k1");
    builtin::<ark_secp256k1::Fr>("secp256k1-scalar");
    builtin::<ark_secp256r1::Fq>("p256");
    builtin::<ark_secp384r1::Fq>("p384");
    builtin::<ark_bn254::Fq>("bn254");
    builtin::<ark_bls12_381::Fq>("bls12-381");
    builtin::<ark_curve25519::Fq>("curve25519");
    builtin::<M31>("m31");
    builtin::<M61>("m61");
}

/// One seed's curve in full, and the digest of eight seeds' curves, or errors, at each size.
fn searches<F: EcfftField>(name: &'static str, log_sizes: &[u32]) {
    let mut section = Section::new(name);
    let curve = Curve::<F>::search(3, 7).unwrap();
    section.value("log size 3, seed 7", &curve);
    lifts(&mut section, &curve);
    for &log_size in log_sizes {
        let seeds = [0, 1, 2, 3, 4, 5, 1 << 40, u64::MAX].into_iter();
        let found = seeds.map(|seed| Curve::<F>::search(log_size, seed).ok());
        section.list(&format!("log size {log_size}"), found);
    }
    section.check();
}

macro_rules! prime_field {
    ($name:ident, $config:ident, $modulus:literal, $generator:literal) => {
        #[derive(MontConfig)]
        #[modulus = $modulus]
        #[generator = $generator]
        struct $config;
        type $name = Fp64<MontBackend<$config, 1>>;
    };
}

prime_field!(P97, P97Config, "97", "5");
prime_field!(P127, P127Config, "127", "3");
prime_field!(Goldilocks, GoldilocksConfig, "18446744069414584321", "7");
ark_ff::define_field!(modulus = "2013265921", generator = "31", name = BabyBear);

#[test]
fn searches_by_the_sieve() {
    // Sizes up to 2^3 are supersingular on secp256k1. The largest takes several batches.
    searches::<Secp>("search secp256k1", &[0, 1, 2, 3, 4, 5, 8, 11, 15]);
    searches::<ark_curve25519::Fq>("search curve25519", &[0, 2, 3, 4, 9]);
    searches::<ark_bls12_381::Fq>("search bls12-381", &[1, 7]);
}

#[test]
fn searches_where_two_adicity_is_high() {
    searches::<ark_bn254::Fr>("search bn254-scalar", &[0, 2, 4, 9]);
    searches::<Goldilocks>("search goldilocks", &[1, 3, 6, 12]);
    searches::<BabyBear>("search babybear", &[1, 3, 6, 12]);
}

#[test]
fn searches_over_small_primes() {
    searches::<P97>("search 97", &[0, 1, 2, 3, 4, 5, 6]);
    searches::<P127>("search 127", &[0, 1, 2, 3, 4, 5, 6]);
    searches::<Small>("search 1000003", &[0, 1, 2, 5, 10, 12]);
}

#[test]
fn supersingular_searches() {
    searches::<ark_secp256r1::Fq>("search p256", &[0, 10, 35, 94]);
    searches::<M31>("search m31", &[0, 10, 29]);
    searches::<M61>("search m61", &[0, 10, 59]);
}

#[test]
fn extension_fields() {
    searches::<Quadratic>("search 1000003^2", &[0, 2, 4, 7, 11]);
    searches::<ark_bn254::Fq2>("search bn254^2", &[1, 5]);
    let mut section = Section::new("1000003^2");
    transforms(&mut section, &Curve::<Quadratic>::search(10, 0).unwrap());
    section.check();
}

#[test]
fn debug_output() {
    let mut section = Section::new("debug");
    section.value("curve", &Curve::<Secp>::builtin().unwrap());
    section.value("poly", &PolyDomain::<Secp>::new(8).unwrap());
    section.value("small poly", &PolyDomain::<M31>::new(8).unwrap().moieties().unwrap());
    section.value("trace", &TraceDomain::<Secp>::new(8).unwrap());
    let radix2 = Radix2Domain::<ark_bn254::Fr>::new(8).unwrap();
    section.value("radix-2", &radix2);
    section.value("radix-2 coset", &radix2.coset(5.into()).unwrap());
    section.value("code", &ReedSolomon::<Secp>::new(5, 13).unwrap());
    section.check();
}
