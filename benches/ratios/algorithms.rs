//! The paper's algorithms at 2^16 on secp256k1, against one ark-poly fft over BN254 Fr.

use std::hint::black_box;

use ark_bn254::Fr;
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseUVPolynomial, EvaluationDomain, Polynomial, Radix2EvaluationDomain};
use ecfft_lde::{ArkDomain, Curve, Domain, PointSet, PolyDomain, PolyRing};
use support::timing::{compare, random, time};

use crate::{Secp, Times};

const SIZE: usize = 1 << 16;

fn against_fft<R>(mut ours: impl FnMut() -> R, check: impl FnOnce(R) -> bool) -> Times {
    let (domain, mut values) =
        (Radix2EvaluationDomain::<Fr>::new(SIZE).unwrap(), random::<Fr>(SIZE, 0));
    assert!(check(ours()));
    compare(ours, || domain.fft_in_place(&mut values))
}

fn polynomial(seed: u64) -> DensePolynomial<Secp> {
    DensePolynomial::from_coefficients_vec(random(SIZE, seed))
}

fn domain() -> PolyDomain<Secp> {
    PolyDomain::new(SIZE).unwrap()
}

pub fn enter() -> Times {
    let (domain, p) = (domain(), polynomial(1));
    against_fft(
        || domain.fft(&p).unwrap(),
        |values| values[777] == p.evaluate(&domain.element(777)),
    )
}

pub fn exit(cold: bool) -> Times {
    let (warm, p) = (domain(), polynomial(1));
    let values = warm.fft(&p).unwrap();
    against_fft(
        || if cold { domain() } else { warm.clone() }.ifft(&values).unwrap(),
        |found| found == p.coeffs,
    )
}

pub fn degree() -> Times {
    let domain = domain();
    let values = domain.fft(&polynomial(1)[..SIZE - 3]).unwrap();
    against_fft(|| domain.degree(&values).unwrap(), |degree| degree == Some(SIZE - 4))
}

pub fn from_roots() -> Times {
    let (ring, roots, z) = (PolyRing::new().unwrap(), random::<Secp>(SIZE, 1), Secp::from(5));
    against_fft(
        || ring.polynomial_from_roots(&roots).unwrap(),
        |p| p.evaluate(&z) == roots.iter().map(|root| z - root).product(),
    )
}

fn point_set() -> PointSet<Secp> {
    PointSet::new(&PolyRing::new().unwrap(), &random(SIZE, 2)).unwrap()
}

pub fn multipoint() -> Times {
    let (set, p) = (point_set(), polynomial(1));
    against_fft(
        || set.evaluate(&p).unwrap(),
        |values| values[777] == p.evaluate(&set.points()[777]),
    )
}

pub fn interpolate() -> Times {
    let (set, values) = (point_set(), random(SIZE, 1));
    against_fft(
        || set.interpolate(&values).unwrap(),
        |p| values[777] == p.evaluate(&set.points()[777]),
    )
}

/// Both factors have 2^16 coefficients.
pub fn product() -> Times {
    let (ring, a, b, z) = (PolyRing::new().unwrap(), polynomial(1), polynomial(2), Secp::from(5));
    against_fft(|| ring.mul(&a, &b).unwrap(), |p| p.evaluate(&z) == a.evaluate(&z) * b.evaluate(&z))
}

/// 2^17 coefficients by 2^16, on a new ring each time.
pub fn division() -> Times {
    let (a, b, z) =
        (DensePolynomial::from_coefficients_vec(random(2 * SIZE, 1)), polynomial(2), Secp::from(5));
    against_fft(
        || PolyRing::new().unwrap().div_rem(&a, &b).unwrap(),
        |(q, r)| {
            r.len() < b.len() && a.evaluate(&z) == q.evaluate(&z) * b.evaluate(&z) + r.evaluate(&z)
        },
    )
}

/// Here the baseline is our own ENTER.
pub fn adapter() -> Times {
    let (adapter, own, p) = (ArkDomain::<Secp>::new(SIZE).unwrap(), domain(), polynomial(1));
    assert_eq!(adapter.fft(&p)[777], p.evaluate(&adapter.element(777)));
    compare(|| adapter.fft(&p), || own.fft(&p).unwrap())
}

/// The mean over 20 seeds to reach order 2^18, against 60·2^18 ark multiplications.
pub fn find_curve() -> Times {
    let rounds = (0..20).map(|seed| {
        let search = time(|| assert_eq!(Curve::<Secp>::search(17, seed).unwrap().log_order(), 18));
        // Four independent chains, so that the multiplier is never left waiting.
        let (mut products, factor) = (random::<Fr>(4, seed), black_box(Fr::from(seed + 2)));
        let multiply = |_| products.iter_mut().for_each(|product| *product *= factor);
        let baseline = time(|| (0..15 << 18).for_each(multiply));
        black_box(products);
        [search, baseline]
    });
    rounds.fold([0.0; 2], |mean, round| [mean[0] + round[0] / 20.0, mean[1] + round[1] / 20.0])
}
