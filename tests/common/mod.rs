//! Oracles and fields that the tests share. Each test crate uses its own part of them.
#![allow(dead_code)]

use ark_ff::{Field, Fp, Fp2, Fp2Config, Fp64, MontBackend, MontConfig, MontFp};
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::{Backend, Curve, EcfftField, Point};
use proptest::test_runner::{Config, RngSeed};

pub type Secp = ark_secp256k1::Fq;

ark_ff::define_field!(modulus = "2147483647", generator = "7", name = M31);
ark_ff::define_field!(modulus = "2305843009213693951", generator = "37", name = M61);

#[derive(MontConfig)]
#[modulus = "1000003"]
#[generator = "2"]
pub struct SmallConfig;
pub type Small = Fp64<MontBackend<SmallConfig, 1>>;

/// Declares a prime field of this many words.
#[macro_export]
macro_rules! prime_field {
    ($name:ident, $config:ident, $words:literal, $modulus:tt, $generator:tt) => {
        #[derive(ark_ff::MontConfig)]
        #[modulus = $modulus]
        #[generator = $generator]
        struct $config;
        type $name = ark_ff::Fp<ark_ff::MontBackend<$config, $words>, $words>;
    };
}

pub struct QuadraticConfig;
pub type Quadratic = Fp2<QuadraticConfig>;

impl Fp2Config for QuadraticConfig {
    type Fp = Small;
    const NONRESIDUE: Fp<MontBackend<SmallConfig, 1>, 1> = MontFp!("-1");
    const FROBENIUS_COEFF_FP2_C1: &[Small] = &[MontFp!("1"), MontFp!("-1")];
}

pub const BACKENDS: [Backend; 5] =
    [Backend::Generic, Backend::Portable, Backend::Avx2, Backend::Avx512, Backend::Avx512Ifma];

pub fn random<F: Field>(len: usize, seed: u64) -> Vec<F> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..len).map(|_| F::rand(&mut rng)).collect()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn random_point<F: EcfftField>(curve: &Curve<F>, seed: u64) -> Point<F> {
    random(100, seed).into_iter().find_map(|x| curve.point_with_x(x)).unwrap()
}

pub fn horner<F: Field>(coefficients: &[F], x: F) -> F {
    coefficients.iter().rfold(F::ZERO, |sum, &coefficient| sum * x + coefficient)
}

pub fn horner_on<F: Field>(coefficients: &[F], points: impl IntoIterator<Item = F>) -> Vec<F> {
    points.into_iter().map(|x| horner(coefficients, x)).collect()
}

/// The value at `x` of the polynomial through `(points[i], values[i])`, by Lagrange's formula.
pub fn lagrange_at<F: Field>(points: &[F], values: &[F], x: F) -> F {
    let term = |(&own, &value): (&F, &F)| {
        let others = || points.iter().filter(|&&other| other != own);
        value * others().map(|&other| x - other).product::<F>()
            / others().map(|&other| own - other).product::<F>()
    };
    points.iter().zip(values).map(term).sum()
}

pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The trace domain's functions straight from their definition, using only the curve's group law.
pub struct TraceOracle<F> {
    chain: Vec<F>,
    pub points: Vec<Point<F>>,
    inverse_twiddles: Vec<Vec<F>>,
}

impl<F: EcfftField> TraceOracle<F> {
    pub fn new(curve: &Curve<F>, size: usize) -> Self {
        let doubles = core::iter::successors(Some(curve.generator()), |&g| curve.add(g, g));
        let mut generators: Vec<_> = doubles.collect();
        generators.reverse();
        let k = size.ilog2() as usize;
        let mut chain = Vec::new();
        for generator in &generators[1..k.max(1)] {
            chain.push(chain.iter().fold(generator.x(), |x, &b: &F| (x - b).square() / x));
        }
        let mut points = vec![generators[k]];
        while points.len() < size {
            points.push(curve.add(points[points.len() - 1], generators[k - 1]).unwrap());
        }
        let mut oracle = Self { chain, points, inverse_twiddles: Vec::new() };
        let inverses =
            |&point| oracle.twiddles(point).iter().map(|t| t.inverse().unwrap()).collect();
        oracle.inverse_twiddles = oracle.points.iter().map(inverses).collect();
        oracle
    }

    fn twiddles(&self, point: Point<F>) -> Vec<F> {
        if self.points.len() == 1 {
            return Vec::new();
        }
        let (mut x, mut twiddles) = (point.x(), vec![point.y() / point.x()]);
        for &b in &self.chain {
            twiddles.push((x + b) / (x - b));
            x = (x - b).square() / x;
        }
        twiddles
    }

    /// `Σ column[r]·(1/n)·Π (1 + t(point)/t(row r))`.
    pub fn value_at(&self, column: &[F], point: Point<F>) -> F {
        let twiddles = self.twiddles(point);
        let term = |(&value, inverses): (&F, &Vec<F>)| {
            value * twiddles.iter().zip(inverses).map(|(&t, s)| F::ONE + t * s).product::<F>()
        };
        column.iter().zip(&self.inverse_twiddles).map(term).sum::<F>()
            / F::from(column.len() as u64)
    }
}

/// Figures computed by the `ecfft` 0.1.0 crate.
pub fn ecfft_crate_values(name: &str) -> Vec<Secp> {
    let data: serde_json::Value =
        serde_json::from_str(include_str!("../data/ecfft-crate-secp256k1.json")).unwrap();
    data[name].as_array().unwrap().iter().map(|n| n.as_str().unwrap().parse().unwrap()).collect()
}
