//! The paper's algorithms against ark-poly's schoolbook arithmetic.

mod common;

use ark_ff::{Field, Zero};
use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;
use common::*;
use ecfft_lde::*;
use proptest::prelude::*;

fn dense<F: Field>(coefficients: Vec<F>) -> DensePolynomial<F> {
    DensePolynomial::from_coefficients_vec(coefficients)
}

fn random_dense<F: Field>(len: usize, seed: u64) -> DensePolynomial<F> {
    dense(random(len, seed))
}

fn from_roots<F: Field>(roots: impl IntoIterator<Item = F>) -> DensePolynomial<F> {
    roots
        .into_iter()
        .fold(dense(vec![F::ONE]), |product, root| product.naive_mul(&dense(vec![-root, F::ONE])))
}

fn long_division<F: Field>(
    a: &DensePolynomial<F>,
    b: &DensePolynomial<F>,
) -> (DensePolynomial<F>, DensePolynomial<F>) {
    let (mut quotient, mut rest) = (vec![F::ZERO; a.len()], a.coeffs.clone());
    for shift in (0..(a.len() + 1).saturating_sub(b.len())).rev() {
        quotient[shift] = rest[shift + b.len() - 1] / b[b.len() - 1];
        (0..b.len()).for_each(|i| rest[shift + i] -= quotient[shift] * b[i]);
    }
    (dense(quotient), dense(rest))
}

struct Suite<F> {
    curve: Curve<F>,
    ring: PolyRing<F>,
}

impl<F: EcfftField> Suite<F> {
    fn new(curve: Curve<F>) -> Self {
        Self { ring: PolyRing::with_curve(&curve), curve }
    }

    /// A standard domain for even seeds, and another coset for odd ones.
    fn domain(&self, size: usize, seed: u64) -> PolyDomain<F> {
        let standard = PolyDomain::with_curve(&self.curve, size).unwrap();
        let coset = standard.coset(random_point(&self.curve, seed)).ok();
        coset.filter(|coset| seed % 2 == 1 && coset.lde_domain(2).is_ok()).unwrap_or(standard)
    }

    fn tables(&self, size: usize, len: usize, seed: u64) {
        let (domain, p) = (self.domain(size, seed), random_dense::<F>(len, seed));
        let values = horner_on(&p, domain.elements());
        assert_eq!(domain.fft(&p).unwrap(), values);
        assert_eq!(dense(domain.ifft(&values).unwrap()), p);
        assert_eq!(domain.enter(&p).unwrap(), values);
        assert_eq!(dense(domain.exit(&values).unwrap()), p);
        assert_eq!(domain.degree(&values).unwrap(), p.len().checked_sub(1));

        let (q, doubled) = (random_dense::<F>(size, !seed), domain.lde_domain(2).unwrap());
        let product = domain.mul(&values, &horner_on(&q, domain.elements())).unwrap();
        assert_eq!(product, horner_on(&p.naive_mul(&q), doubled.elements()));

        let (monic, target) =
            ([random(size, seed), vec![F::ONE]].concat(), self.domain(size, seed ^ 1));
        let extended = domain.extend_monic(&horner_on(&monic, domain.elements()), &target);
        assert_eq!(extended.unwrap(), horner_on(&monic, target.elements()));
    }

    /// `root` plants a root of the modulus at that point of the domain.
    fn reductions(&self, size: usize, degree: usize, root: Option<usize>, seed: u64) {
        let domain = self.domain(size, seed);
        let on_domain = |p: &DensePolynomial<F>| horner_on(p, domain.elements());
        let planted = root.filter(|_| degree > 0).map(|index| domain.element(index));
        let a = from_roots(planted)
            .naive_mul(&random_dense(degree + 1 - usize::from(planted.is_some()), seed));
        let (modulus, p) = (Modulus::new(&domain, &a).unwrap(), random_dense(size, !seed));
        let (quotient, remainder) = long_division(&p, &a);
        assert_eq!(modulus.remainder(&on_domain(&p)).unwrap(), on_domain(&remainder));
        let expected = if on_domain(&a).contains(&F::ZERO) {
            Err(Error::ModulusVanishes)
        } else {
            Ok(on_domain(&quotient))
        };
        assert_eq!(modulus.quotient(&on_domain(&p)), expected);

        let reduced =
            dense(domain.ifft(&modulus.montgomery_reduce(&on_domain(&p)).unwrap()).unwrap());
        let restored = reduced.naive_mul(&from_roots(modulus.radix().elements()));
        assert!(reduced.len() <= size / 2 && long_division(&restored, &a).1 == remainder);

        let (b, q) = (
            random_dense(size / 2 + 1 - seed as usize % 2, seed ^ 2),
            random_dense(size, seed ^ 3),
        );
        let crt = ChineseRemainder::new(&domain, &a, &b).unwrap();
        let combined =
            dense(domain.ifft(&crt.combine(&on_domain(&p), &on_domain(&q)).unwrap()).unwrap());
        assert!(combined.len() <= a.len() + b.len() - 2);
        assert_eq!(long_division(&combined, &a).1, remainder);
        assert_eq!(long_division(&combined, &b).1, long_division(&q, &b).1);
    }

    fn arithmetic(&self, a_len: usize, b_len: usize, seed: u64) {
        let (a, b) = (random_dense(a_len, seed), random_dense(b_len, !seed));
        assert_eq!(self.ring.mul(&a, &b).unwrap(), a.naive_mul(&b));
        let expected =
            if b.is_zero() { Err(Error::ZeroDivisor) } else { Ok(long_division(&a, &b)) };
        assert_eq!(self.ring.div_rem(&a, &b), expected);
    }

    fn points(&self, count: usize, len: usize, seed: u64) {
        // Zero and some of the domain's own points, among random ones.
        let special = [F::ZERO].into_iter().chain(self.domain(count, 0).elements().step_by(3));
        let mut points: Vec<F> =
            special.take(seed as usize % 8).chain(random(2 * count, seed)).collect();
        let mut seen = std::collections::HashSet::new();
        points.retain(|&point| seen.len() < count && seen.insert(point));
        let (set, p) = (PointSet::new(&self.ring, &points).unwrap(), random_dense(len, !seed));
        assert_eq!(set.evaluate(&p).unwrap(), horner_on(&p, points.clone()));
        assert_eq!(self.ring.polynomial_from_roots(&points).unwrap(), from_roots(points.clone()));

        let p = random_dense(count, seed ^ 1);
        let values = horner_on(&p, points.clone());
        assert_eq!(set.interpolate(&values).unwrap(), p);
        let repeating =
            [&random(len / 2, 1)[..], &random(len / 4, 1), &points[..count.min(4)]].concat();
        let target = PointSet::new(&self.ring, &repeating).unwrap();
        assert_eq!(set.extend(&values, &target).unwrap(), horner_on(&p, repeating));
    }

    fn edges_and_thresholds(&self) {
        for size in [1, 2, 4, 64, 512] {
            [0, 1, size / 2, size / 2 + 1, size]
                .into_iter()
                .for_each(|len| self.tables(size, len, len as u64));
        }
        for (size, degree) in [(2, 0), (2, 1), (8, 4), (256, 127), (256, 128), (1024, 512)] {
            [None, Some(0), Some(1)]
                .into_iter()
                .for_each(|root| self.reductions(size, degree, root, 7));
        }
        let edges = [(0, 0), (0, 5), (5, 0), (1, 1), (3, 9), (1500, 1100)];
        let products =
            [(111, 111), (112, 112), (129, 129), (156, 157), (157, 157), (900, 59), (900, 60)];
        let divisions = [(1000, 448), (1000, 449), (947, 500), (948, 500)];
        for (a, b) in [&edges[..], &products, &divisions].concat() {
            self.arithmetic(a, b, 3);
        }
        let edges = [(0, 3), (1, 0), (1, 1), (2, 70), (64, 64), (128, 500)];
        let thresholds = [(56, 70), (57, 70), (70, 24), (70, 25), (176, 9), (177, 128)];
        for (count, len) in [edges, thresholds].concat() {
            [0, 5].into_iter().for_each(|seed| self.points(count, len, seed));
        }
    }
}

macro_rules! suite {
    ($name:ident, $field:ty, $curve:expr) => {
        mod $name {
            use super::*;

            static SUITE: std::sync::LazyLock<Suite<$field>> = std::sync::LazyLock::new(|| Suite::new($curve.unwrap()));

            #[test]
            fn edges_and_thresholds() {
                SUITE.edges_and_thresholds();
            }

            proptest! {
                #![proptest_config(seeded(12))]

                #[test]
                fn tables(log_size in 0..9usize, len in 0..1000usize, seed: u64) {
                    SUITE.tables(1 << log_size, len % ((1usize << log_size) + 1), seed);
                }

                #[test]
                fn reductions(log_half in 0..8usize, degree in 0..1000usize, root: Option<u8>, seed: u64) {
                    SUITE.reductions(2 << log_half, degree % ((1usize << log_half) + 1), root.map(usize::from), seed);
                }

                #[test]
                fn arithmetic(a in 0..900usize, b in 0..500usize, seed: u64) {
                    SUITE.arithmetic(a, b, seed);
                }

                #[test]
                fn points(count in 0..300usize, len in 0..600usize, seed: u64) {
                    SUITE.points(count, len, seed);
                }
            }
        }
    };
}

suite!(secp256k1, Secp, Curve::builtin());
suite!(small_prime, Small, Curve::search(10, 0));
suite!(extension, Quadratic, Curve::search(11, 0));

/// Which method runs depends on the tables that earlier calls have left.
fn check_either_order<F: EcfftField>(curve: &Curve<F>, size: usize) {
    let coefficients = random::<F>(size, 0);
    let fresh = || PolyDomain::with_curve(curve, size).unwrap();
    let (first, second) = (fresh(), fresh());
    let values = first.fft(&coefficients).unwrap();
    for index in (0..size).step_by(97) {
        assert_eq!(values[index], horner(&coefficients, first.element(index)));
    }
    assert_eq!(first.ifft(&values).unwrap(), coefficients);
    assert_eq!(second.ifft(&values).unwrap(), coefficients);
    assert_eq!(second.fft(&coefficients).unwrap(), values);
}

#[test]
fn evaluation_and_interpolation_agree_in_either_order() {
    let curve = Curve::<Secp>::builtin().unwrap();
    check_either_order(&curve, 4096);
    check_either_order(&curve.with_backend(Backend::Avx2), 2048);
    check_either_order(&Curve::<M61>::search(12, 0).unwrap(), 4096);
    let wide = Curve::<ark_bls12_381::Fq>::builtin().unwrap();
    check_either_order(&wide.with_backend(Backend::Portable), 256);
}

#[test]
fn enter_and_exit_refuse_too_long_an_input() {
    let (domain, input) = (PolyDomain::<Secp>::new(4).unwrap(), random::<Secp>(5, 0));
    assert_eq!(domain.enter(&input), Err(Error::TooManyCoefficients { count: 5, size: 4 }));
    assert_eq!(domain.exit(&input), domain.ifft(&input));
    assert!(domain.exit(&input).is_err());
}

#[test]
fn symmetric_polynomials_are_sums_over_subsets() {
    let (values, mut sums) = (random::<Secp>(9, 1), vec![Secp::zero(); 10]);
    for subset in 0u32..512 {
        let members = (0..9).filter(|i| subset >> i & 1 == 1);
        sums[subset.count_ones() as usize] += members.map(|i| values[i]).product::<Secp>();
    }
    assert_eq!(PolyRing::new().unwrap().elementary_symmetric(&values).unwrap(), sums);
}

#[test]
fn coefficients_work_past_the_largest_domain() {
    let (ring, roots) =
        (PolyRing::with_curve(&Curve::<Small>::search(7, 0).unwrap()), random(700, 1));
    assert_eq!(ring.polynomial_from_roots(&roots).unwrap(), from_roots(roots.clone()));
    let p = random_dense(700, 2);
    assert_eq!(PointSet::new(&ring, &roots).unwrap().evaluate(&p).unwrap(), horner_on(&p, roots));
}

prime_field!(F3, F3Config, 1, "3", "2");
prime_field!(F12289, F12289Config, 1, "12289", "11");

/// Euclid's algorithm as it is taught: the monic divisor and its cofactors.
fn euclid<F: Field>(a: &DensePolynomial<F>, b: &DensePolynomial<F>) -> [DensePolynomial<F>; 3] {
    let (zero, one) = (|| dense(vec![]), || dense(vec![F::ONE]));
    let (mut older, mut newer) = ([a.clone(), one(), zero()], [b.clone(), zero(), one()]);
    while !newer[0].is_zero() {
        let quotient = long_division(&older[0], &newer[0]).0;
        let next = [0, 1, 2].map(|i| &older[i] - &quotient.naive_mul(&newer[i]));
        older = std::mem::replace(&mut newer, next);
    }
    let scale = older[0].last().map_or(F::ZERO, |leading| leading.inverse().unwrap());
    older.map(|p| &p * scale)
}

/// Lengths on both sides of every change of method.
const LENGTHS: [usize; 17] = [0, 1, 2, 6, 7, 11, 12, 13, 17, 24, 25, 32, 33, 65, 129, 256, 257];

fn check_ring<F: EcfftField>(ring: &PolyRing<F>) {
    let pairs = LENGTHS.into_iter().flat_map(|a| LENGTHS.map(|b| (a, b)));
    for (a_len, b_len) in pairs.chain([(1030, 3), (775, 263), (1025, 513), (600, 450)]) {
        let greatest = |len| dense(vec![-F::ONE; len]);
        let (a, b) = (greatest(a_len), greatest(b_len));
        assert_eq!(ring.mul(&a, &b).unwrap(), a.naive_mul(&b));
        let (a, b) = (random_dense(a_len, 1), random_dense(b_len, 2));
        assert_eq!(ring.mul(&a, &b).unwrap(), a.naive_mul(&b));
        assert_eq!(ring.div_rem(&a, &b).ok(), (!b.is_zero()).then(|| long_division(&a, &b)));
    }
    let gcds =
        [(0, 0, 1), (0, 5, 3), (5, 0, 3), (1, 1, 60), (33, 32, 1), (33, 33, 2), (9, 200, 30)];
    for (a_len, b_len, shared) in gcds.into_iter().chain([(130, 129, 70), (400, 333, 1)]) {
        let [a, b] = [(a_len, 3), (b_len, 4)]
            .map(|(len, seed)| random_dense(len, seed).naive_mul(&random_dense(shared, 5)));
        let expected = euclid(&a, &b);
        assert_eq!(ring.gcd(&a, &b).unwrap(), expected[0]);
        assert_eq!(ring.xgcd(&a, &b).unwrap(), expected);
    }
    for count in LENGTHS.into_iter().chain([4, 5, 127, 128, 600]) {
        check_points(ring, random(count, 6));
    }
}

/// Powers by squaring and long division, series by their product, and roots that were planted.
fn check_powers_and_roots<F: EcfftField>(ring: &PolyRing<F>) {
    for degree in [0, 1, 2, 8, 9, 33, 89] {
        let modulus = dense([random(degree, 1), vec![-F::ONE]].concat());
        for base in [random_dense(2, 2), random_dense(degree + 5, 3)] {
            let reduced = |p: DensePolynomial<F>| long_division(&p, &modulus).1;
            let mut expected = reduced(dense(vec![F::ONE]));
            for bit in [true, false, true, true] {
                expected = reduced(expected.naive_mul(&expected));
                expected = if bit { reduced(expected.naive_mul(&base)) } else { expected };
            }
            assert_eq!(ring.powmod(&base, [0b1011, 0], &modulus).unwrap(), expected);
        }

        let series = dense([vec![-F::ONE], random(degree, 4)].concat());
        let len = 2 * degree + 1;
        let inverse = ring.inverse_series(&series, len).unwrap();
        let mut product = series.naive_mul(&inverse).coeffs;
        product.truncate(len);
        assert!(inverse.len() <= len && dense(product).coeffs == [F::ONE]);
    }

    let mut roots = [random(12, 5), random(3, 5), vec![F::ZERO]].concat();
    let non_square = random::<F>(99, 6).into_iter().find(|x| x.legendre().is_qnr()).unwrap();
    let rootless = dense(vec![-non_square, F::ZERO, F::ONE]);
    let polynomial = from_roots(roots.clone()).naive_mul(&rootless);
    roots.sort();
    roots.dedup();
    assert_eq!(ring.roots(&polynomial).unwrap(), roots);
    assert_eq!(ring.roots(&rootless).unwrap(), []);

    let (zero, x) = (dense(vec![]), dense(vec![F::ZERO, F::ONE]));
    assert_eq!(ring.roots(&zero), Err(Error::ZeroPolynomial));
    assert_eq!(ring.powmod(&x, [2], &zero), Err(Error::ZeroDivisor));
    assert_eq!(ring.inverse_series(&x, 3), Err(Error::NotInvertible { position: 0 }));
}

#[test]
fn powers_series_and_roots() {
    check_powers_and_roots(&PolyRing::<Secp>::new().unwrap());
    check_powers_and_roots(&PolyRing::<F3>::new().unwrap());
    check_powers_and_roots(&PolyRing::<F12289>::new().unwrap());
    check_powers_and_roots(&PolyRing::<Quadratic>::new().unwrap());
}

fn check_points<F: EcfftField>(ring: &PolyRing<F>, mut points: Vec<F>) {
    let set = PointSet::new(ring, &points).unwrap();
    for p in [3, 48, 49, points.len(), 2 * points.len() + 50].map(|len| random_dense(len, 7)) {
        assert_eq!(set.evaluate(&p).unwrap(), horner_on(&p, points.clone()));
    }
    assert_eq!(ring.polynomial_from_roots(&points).unwrap(), from_roots(points.clone()));

    let mut seen = std::collections::HashSet::new();
    points.insert(0, F::ZERO);
    points.retain(|&point| seen.insert(point));
    let (set, p) = (PointSet::new(ring, &points).unwrap(), random_dense(points.len(), 8));
    let values = horner_on(&p, points.clone());
    assert_eq!(set.interpolate(&values).unwrap(), p);
    for x in [points[points.len() / 2], random(1, 9)[0]] {
        let weights = set.lagrange_coefficients(x).unwrap();
        assert_eq!(weights.iter().zip(&values).map(|(&w, y)| w * y).sum::<F>(), horner(&p, x));
    }
}

#[test]
fn every_method_on_a_wide_prime() {
    check_ring(&PolyRing::<Secp>::new().unwrap());
}

#[test]
fn every_method_without_a_curve() {
    check_ring(&PolyRing::<F3>::new().unwrap());
    check_ring(&PolyRing::<F12289>::new().unwrap());
    check_ring(&PolyRing::<Quadratic>::new().unwrap());
}

/// These lengths take the field's own roots of unity, where the backend makes them the faster.
#[test]
fn long_polynomials_on_roots_of_unity() {
    let ring = PolyRing::<F12289>::new().unwrap();
    for (a_len, b_len) in [(1024, 1024), (1025, 1024), (4200, 2049)] {
        let (a, b) = (random_dense(a_len, 1), random_dense(b_len, 2));
        assert_eq!(ring.mul(&a, &b).unwrap(), a.naive_mul(&b));
        assert_eq!(ring.div_rem(&a, &b).unwrap(), long_division(&a, &b));
    }
    check_points(&ring, random(2300, 3));
}

/// With IFMA, this many points are prepared on the curve.
#[test]
fn a_large_point_set() {
    let (points, p) = (random::<Secp>(8192, 1), random_dense(8192, 2));
    let set = PointSet::new(&PolyRing::new().unwrap(), &points).unwrap();
    let values = set.evaluate(&p).unwrap();
    assert!(points.iter().zip(&values).step_by(701).all(|(&x, &y)| horner(&p, x) == y));
    assert_eq!(set.interpolate(&values).unwrap(), p);
}

/// These lengths take the paper's algorithms, since an extension field has no word primes.
#[test]
fn long_polynomials_on_the_curve() {
    let (ring, x) = (PolyRing::with_curve(&Curve::search(12, 0).unwrap()), random(1, 0)[0]);
    for len in [1024, 1030, 2100] {
        let [a, b] = [1, 2].map(|seed| random_dense::<Quadratic>(len, seed));
        assert_eq!(horner(&ring.mul(&a, &b).unwrap(), x), horner(&a, x) * horner(&b, x));
    }
    let roots = random(2100, 3);
    let expected = roots.iter().map(|root| x - root).product();
    assert_eq!(horner(&ring.polynomial_from_roots(&roots).unwrap(), x), expected);
}

/// Sparse moduli make Euclid's degrees fall by more than one a step.
#[test]
fn chinese_remaindering_with_sparse_moduli() {
    let domain = PolyDomain::<Secp>::new(2048).unwrap();
    let sparse =
        |terms: &[usize]| dense((0..1025).map(|i| Secp::from(terms.contains(&i))).collect());
    let (a, b) = (sparse(&[1024, 300, 7, 0]), sparse(&[700, 512, 1]));
    let p = random_dense::<Secp>(1724, 1);
    let [by_a, by_b] = [&a, &b].map(|modulus| domain.fft(&long_division(&p, modulus).1).unwrap());
    let combined = ChineseRemainder::new(&domain, &a, &b).unwrap().combine(&by_a, &by_b).unwrap();
    assert_eq!(dense(domain.ifft(&combined).unwrap()), p);
}

#[test]
fn bad_input_is_a_clear_error() {
    let (domain, ring) = (PolyDomain::<Secp>::new(1024).unwrap(), PolyRing::<Secp>::new().unwrap());
    let refusal = |modulus| Modulus::new(&domain, &modulus).unwrap_err();
    assert_eq!(refusal(DensePolynomial { coeffs: vec![Secp::zero(); 3] }), Error::ZeroDivisor);
    assert_eq!(refusal(random_dense(514, 0)), Error::ModulusTooLarge { degree: 513, size: 1024 });
    assert_eq!(refusal(from_roots(domain.elements().take(2))), Error::ModulusVanishes);

    let shared = random_dense(2, 1);
    let [a, b] = [2, 3].map(|seed| random_dense(400, seed).naive_mul(&shared));
    assert_eq!(ChineseRemainder::new(&domain, &a, &b).unwrap_err(), Error::NotCoprime);

    let points = [1, 2, 1].map(Secp::from);
    let set = PointSet::new(&ring, &points).unwrap();
    assert_eq!(set.interpolate(&points), Err(Error::RepeatedPoint { first: 0, second: 2 }));
    let repeated = Err(Error::RepeatedPoint { first: 0, second: 2 });
    assert_eq!(set.lagrange_coefficients(points[1]), repeated);
    assert_eq!(
        set.interpolate(&points[..2]),
        Err(Error::LengthMismatch { expected: 3, actual: 2 })
    );
    assert_eq!(domain.degree(&[]), Err(Error::LengthMismatch { expected: 1024, actual: 0 }));
}
