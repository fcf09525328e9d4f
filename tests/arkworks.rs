//! Our domain trait and the ark-poly adapter. Both traits are in scope, and no call is ambiguous.

mod common;

use ark_bn254::Fr;
use ark_ec::PrimeGroup;
use ark_ff::{AdditiveGroup, BigInt, Field, SmallFp, SmallFpConfig, Zero};
use ark_poly::univariate::{DenseOrSparsePolynomial, DensePolynomial};
use ark_poly::{DenseUVPolynomial, EvaluationDomain, Polynomial, Radix2EvaluationDomain};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use common::*;
use ecfft_lde::*;

fn dense<F: Field>(len: usize, seed: u64) -> DensePolynomial<F> {
    DensePolynomial::from_coefficients_vec(random(len, seed))
}

fn check_domain<F: EcfftField, D: Domain<F>>(domain: D) {
    let (size, points) = (domain.size(), domain.elements().collect::<Vec<F>>());
    assert_eq!(domain.element(size + size / 2), points[size / 2]);
    for len in [0, size / 2, size] {
        let p = dense::<F>(len, 1);
        let values = horner_on(&p, points.clone());
        assert_eq!(domain.fft(&p).unwrap(), values);
        assert_eq!(DensePolynomial::from_coefficients_vec(domain.ifft(&values).unwrap()), p);
        assert_eq!(
            domain.lde(&values, 4).unwrap(),
            horner_on(&p, domain.lde_domain(4).unwrap().elements())
        );
    }
    let mut long = random::<F>(size + 1, 2);
    assert_eq!(
        domain.fft_in_place(&mut long),
        Err(Error::TooManyCoefficients { count: size + 1, size })
    );
    assert!(domain.ifft_in_place(&mut long).is_err() && long == random(size + 1, 2));

    let factors = points.iter().map(|&s| DensePolynomial::from_coefficients_vec(vec![-s, F::ONE]));
    let vanishing = factors.reduce(|product, factor| product.naive_mul(&factor)).unwrap();
    assert_eq!(domain.vanishing_polynomial().unwrap(), vanishing);
    let (quotient, remainder) = (dense::<F>(2 * size + 1, 3), dense::<F>(size, 4));
    let multiple = quotient.naive_mul(&vanishing);
    assert_eq!(domain.mul_by_vanishing_polynomial(&quotient).unwrap(), multiple);
    assert_eq!(
        domain.divide_by_vanishing_polynomial(&(&multiple + &remainder)).unwrap(),
        (quotient, remainder)
    );

    let outside = domain.sample_element_outside_domain(&mut ark_std::test_rng());
    for z in [outside, F::ZERO, points[0], points[size - 1]] {
        assert_eq!(domain.evaluate_vanishing_polynomial(z), vanishing.evaluate(&z));
        let unit = |i: usize| (0..size).map(|j| F::from(i == j)).collect::<Vec<_>>();
        let expected: Vec<_> = (0..size).map(|i| lagrange_at(&points, &unit(i), z)).collect();
        assert_eq!(domain.evaluate_all_lagrange_coefficients(z).unwrap(), expected);
    }
}

#[test]
fn one_generic_function_runs_on_both_domains() {
    for (min_size, size) in [(0, 1), (1, 1), (3, 4), (32, 32)] {
        let (ours, radix2) = (
            PolyDomain::<Secp>::new(min_size).unwrap(),
            Radix2Domain::<Fr>::new(min_size).unwrap(),
        );
        let adapter = ArkDomain::<Secp>::new(min_size).unwrap();
        assert_eq!([ours.size(), radix2.size(), adapter.size()], [size; 3]);
        assert_eq!(ArkDomain::<Secp>::compute_size_of_domain(min_size), Some(size));
        check_domain(ours);
        check_domain(radix2.coset(Fr::from(5)).unwrap());
        check_domain(radix2);
    }
    assert_eq!(
        Radix2Domain::<Secp>::new(4),
        Err(Error::DomainTooLarge { log_size: 2, max_log_size: 1 })
    );
}

#[test]
fn our_radix_2_is_arks() {
    let (values, offset) = (random::<Fr>(4096, 1), Fr::from(7));
    let theirs = Radix2EvaluationDomain::<Fr>::new(4096).unwrap();
    let expected = theirs.get_coset(offset).unwrap().fft(&theirs.ifft(&values));
    let ours = Radix2Domain::<Fr>::new(4096).unwrap();
    for backend in BACKENDS {
        assert_eq!(
            ours.with_backend(backend).extend(&values, &ours.coset(offset).unwrap()).unwrap(),
            expected
        );
    }
}

type Stock<F> = Radix2EvaluationDomain<F>;

/// Asserts that a call gives the same on both domains.
macro_rules! same {
    ($ours:expr, $theirs:expr, |$domain:ident| $call:expr) => {{
        let ours = {
            let $domain = $ours;
            $call
        };
        assert!(
            ours == {
                let $domain = $theirs;
                $call
            },
            "{}",
            stringify!($call)
        );
    }};
}

fn check_transforms<F, T>(size: usize, offset: F, values: &[T])
where
    F: EcfftField + ark_ff::FftField,
    T: ark_poly::domain::DomainCoeff<F>,
{
    let theirs = Stock::new_coset(size, offset).unwrap();
    let ours = ArkRadix2Domain::new_coset(size, offset).unwrap();
    for len in [0, 1, size / 4, size / 2, size / 2 + 1, size, size + 3] {
        let (input, mut buffer) = (&values[..len], values[..len].to_vec());
        same!(ours, theirs, |domain| (domain.fft(input), domain.ifft(input)));
        ours.fft_in_place(&mut buffer);
        assert!(buffer == theirs.fft(input));
        buffer = input.to_vec();
        ours.ifft_in_place(&mut buffer);
        assert!(buffer == theirs.ifft(input));
    }
}

#[test]
fn the_radix_2_adapter_transforms_as_ark_does() {
    let values = random::<Fr>(4099, 1);
    for size in [1, 2, 32, 64, 256] {
        check_transforms(size, Fr::ONE, &values);
        check_transforms(size, Fr::from(7), &values);
    }
    on_threads(3, || check_transforms(4096, Fr::from(7), &values));
    check_transforms(2, Quadratic::new(3.into(), 4.into()), &random::<Quadratic>(5, 1));
    let points: Vec<_> =
        (0..67).map(|i| ark_bn254::G1Projective::generator() * Fr::from(i)).collect();
    let (ours, theirs) = (ArkRadix2Domain::<Fr>::new(64).unwrap(), Stock::<Fr>::new(64).unwrap());
    same!(ours, theirs, |domain| domain.fft(&points));
    check_transforms(2, Fr::from(7), &points);
}

#[test]
fn every_other_method_of_the_radix_2_adapter_is_arks() {
    type Ours = ArkRadix2Domain<Fr>;
    for size in [0, 1, 100, 1 << 28, (1 << 28) + 1] {
        assert_eq!(Ours::new(size).map(Stock::from), Stock::new(size));
        assert_eq!(Ours::compute_size_of_domain(size), Stock::<Fr>::compute_size_of_domain(size));
    }
    assert_eq!((Ours::new(usize::MAX), Ours::new_coset(4, Fr::ZERO)), (None, None));

    let (long, z) = (dense::<Fr>(300, 1), Fr::from(9));
    for offset in [1, 7].map(Fr::from) {
        let (ours, theirs) =
            (Ours::new_coset(128, offset).unwrap(), Stock::new_coset(128, offset).unwrap());
        same!(ours, theirs, |d| (d.size(), d.log_size_of_group(), d.size_as_field_element()));
        same!(ours, theirs, |d| (d.size_inv(), d.group_gen(), d.group_gen_inv()));
        same!(ours, theirs, |d| (
            d.coset_offset(),
            d.coset_offset_inv(),
            d.coset_offset_pow_size()
        ));
        same!(ours, theirs, |d| (d.element(200), d.elements().collect::<Vec<_>>()));
        same!(ours, theirs, |d| d.get_coset(z).unwrap().element(3));
        same!(ours, theirs, |d| (d.vanishing_polynomial(), d.evaluate_vanishing_polynomial(z)));
        same!(ours, theirs, |d| [z, offset].map(|x| d.evaluate_all_lagrange_coefficients(x)));
        same!(ours, theirs, |d| d.sample_element_outside_domain(&mut ark_std::test_rng()));
        same!(ours, theirs, |d| d.mul_polynomials_in_evaluation_domain(&long, &long));
        same!(ours, theirs, |d| long.clone().evaluate_over_domain(d).evals);
        same!(ours, theirs, |d| long.evaluate_over_domain_by_ref(d).interpolate());
        same!(ours, theirs, |d| (long.mul_by_vanishing_poly(d), long.divide_by_vanishing_poly(d)));

        let (small, their_small) =
            (Ours::new_coset(8, offset).unwrap(), Stock::new_coset(8, offset).unwrap());
        same!((ours, small), (theirs, their_small), |pair| (
            pair.0.filter_polynomial(&pair.1),
            pair.0.evaluate_filter_polynomial(&pair.1, z),
            [3, 8, 127].map(|index| pair.0.reindex_by_subdomain(pair.1, index))
        ));

        let mut bytes = Vec::new();
        ours.serialize_compressed(&mut bytes).unwrap();
        assert_eq!(bytes.len(), ours.compressed_size());
        assert_eq!(Stock::deserialize_compressed(&bytes[..]).unwrap(), theirs);
        assert_eq!(Ours::deserialize_compressed(&bytes[..]).unwrap(), Ours::from(theirs));
    }
    let [mut ours, mut theirs] = [long.coeffs.clone(), long.coeffs.clone()];
    Ours::distribute_powers_and_mul_by_const(&mut ours, z, Fr::from(3));
    Stock::distribute_powers_and_mul_by_const(&mut theirs, z, Fr::from(3));
    assert_eq!(ours, theirs);
}

#[test]
fn evaluations_work_in_existing_code() {
    let (domain, a, b) =
        (ArkDomain::<Secp>::new(64).unwrap(), dense::<Secp>(30, 1), dense::<Secp>(35, 2));
    let (left, right) =
        (a.clone().evaluate_over_domain(domain), b.evaluate_over_domain_by_ref(domain));
    assert_eq!(left.evals, horner_on(&a, domain.elements()));
    assert_eq!((&left * &right).interpolate(), a.naive_mul(&b));
    assert_eq!(
        domain.mul_polynomials_in_evaluation_domain(&left.evals, &right.evals),
        (&left * &right).evals
    );
    assert!(
        domain.vanishing_polynomial().evaluate_over_domain(domain).evals.iter().all(Secp::is_zero)
    );
    for len in [0, 65, 200] {
        assert_eq!(
            domain.fft(&dense::<Secp>(len, 3)),
            horner_on(&dense(len, 3), domain.elements())
        );
    }
    assert_eq!((domain.get_coset(1.into()), domain.get_coset(2.into())), (Some(domain), None));
    assert_eq!(
        (ArkDomain::<Secp>::new_coset(4, 2.into()), ArkDomain::<Secp>::new(1 << 36)),
        (None, None)
    );

    let mut bytes = Vec::new();
    domain.serialize_compressed(&mut bytes).unwrap();
    assert_eq!(
        (bytes.len(), ArkDomain::deserialize_compressed(&bytes[..]).unwrap()),
        (domain.compressed_size(), domain)
    );
    *bytes.last_mut().unwrap() = 1;
    assert!(ArkDomain::<Secp>::deserialize_compressed(&bytes[..]).is_err());
}

#[test]
fn subdomains() {
    let (domain, subdomain, z) =
        (ArkDomain::<Secp>::new(16).unwrap(), ArkDomain::new(4).unwrap(), Secp::from(9));
    for trivial in [ArkDomain::new(1).unwrap(), domain] {
        let (filter, inside) =
            (domain.filter_polynomial(&trivial), trivial.elements().collect::<Vec<_>>());
        assert!(domain.elements().all(|x| filter.evaluate(&x) == inside.contains(&x).into()));
        assert_eq!(filter.degree(), 16 - trivial.size());
        assert_eq!(domain.evaluate_filter_polynomial(&trivial, z), filter.evaluate(&z));
    }
    let (filter, inside) =
        (domain.filter_polynomial(&subdomain), subdomain.elements().collect::<Vec<_>>());
    assert!(domain.elements().all(|x| filter.evaluate(&x) == inside.contains(&x).into()));
    assert_eq!(domain.evaluate_filter_polynomial(&subdomain, z), filter.evaluate(&z));
    assert!(filter.degree() < 16);
    let reindexed = (0..16).map(|i| domain.element(domain.reindex_by_subdomain(subdomain, i)));
    assert!(
        reindexed
            .eq(inside.iter().copied().chain(domain.elements().filter(|x| !inside.contains(x))))
    );
}

#[test]
fn curve_points_as_coefficients() {
    // This group's scalar field is the one that the domain is over.
    type Scalar = ark_secp256k1::Fr;
    let in_exponent = |scalars: &[Scalar]| {
        scalars.iter().map(|s| ark_secp256k1::Projective::generator() * s).collect::<Vec<_>>()
    };
    let domain = ArkDomain::<Scalar>::new(8).unwrap();
    for len in [8, 19] {
        let coefficients = random::<Scalar>(len, 1);
        let values = in_exponent(&horner_on(&coefficients, domain.elements()));
        assert_eq!(domain.fft(&in_exponent(&coefficients)), values);
        assert_eq!(domain.ifft(&values) == in_exponent(&coefficients), len == 8);
    }
}

#[test]
fn a_searched_curve_becomes_the_default_once() {
    let [curve, other] = [0, 1].map(|seed| Curve::<Small>::search(6, seed).unwrap());
    assert_eq!(ArkDomain::<Small>::new(8), None);
    ArkDomain::set_default_curve(&curve).unwrap();
    assert_eq!(ArkDomain::set_default_curve(&other), Err(Error::DefaultCurveTaken));
    let (domain, p) = (ArkDomain::<Small>::new(8).unwrap(), dense::<Small>(8, 1));
    assert!(
        domain == ArkDomain::with_curve(&curve, 8).unwrap()
            && domain != ArkDomain::with_curve(&other, 8).unwrap()
    );
    assert_eq!(p.clone().evaluate_over_domain(domain).evals, horner_on(&p, domain.elements()));
}

/// These are wrong on our domain, as the adapter's documentation warns. If this test fails, ark-poly
/// has changed, and the warning must change with it.
#[test]
fn four_ark_helpers_still_hard_code_x_to_the_n_minus_1() {
    let (domain, p) = (ArkDomain::<Secp>::new(4).unwrap(), dense::<Secp>(7, 1));
    let hard_coded = DensePolynomial::from_coefficients_slice(&[-1, 0, 0, 0, 1].map(Secp::from));
    assert_eq!(p.mul_by_vanishing_poly(domain), p.naive_mul(&hard_coded));
    let (quotient, remainder) = p.divide_by_vanishing_poly(domain);
    assert_eq!(&quotient.naive_mul(&hard_coded) + &remainder, p);
    assert_eq!(
        p.evaluate_over_domain_by_ref(domain).evals,
        horner_on(&remainder, domain.elements())
    );
    assert_eq!(
        DenseOrSparsePolynomial::evaluate_over_domain(&p, domain).evals,
        horner_on(&remainder, domain.elements())
    );
}

#[test]
#[should_panic(expected = "5 coefficients do not fit")]
fn long_input_is_never_truncated() {
    dense::<Secp>(5, 1).evaluate_over_domain(ArkDomain::new(4).unwrap());
}

#[test]
#[should_panic(expected = "use `element`")]
fn there_is_no_group_generator() {
    assert_ne!(ArkDomain::<Secp>::new(4).unwrap().group_gen(), Secp::ZERO);
}

#[test]
fn what_needs_a_subgroup_panics_with_its_remedy() {
    let [domain, half] = [16, 8].map(|size| ArkDomain::<Secp>::new(size).unwrap());
    let calls: [(&dyn Fn() -> Secp, &str); 3] = [
        (&|| domain.coset_offset_pow_size(), "use `evaluate_vanishing_polynomial`"),
        (&|| domain.element(domain.reindex_by_subdomain(domain, 16)), "must be below 16"),
        (
            &|| {
                let mut coefficients = random::<Secp>(8, 0);
                ArkDomain::distribute_powers(&mut coefficients, domain.element(1));
                coefficients[0]
            },
            "use `Domain::extend`",
        ),
    ];
    for (call, remedy) in calls {
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).unwrap_err();
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        assert!(message.unwrap().contains(remedy), "{message:?}");
    }

    // Any other factor scales the points, as it does on roots of unity.
    let (p, factor) = (dense::<Secp>(8, 1), Secp::from(3));
    let mut scaled = p.coeffs.clone();
    ArkDomain::distribute_powers(&mut scaled, factor);
    assert_eq!(half.fft(&scaled), horner_on(&p, half.elements().map(|x| x * factor)));
}

#[test]
fn a_handle_outlives_its_tables() {
    let curves = (0..20).map(|seed| Curve::<M61>::search(3, seed).unwrap());
    let domains: Vec<_> = curves.map(|curve| ArkDomain::with_curve(&curve, 4).unwrap()).collect();
    let p = dense::<M61>(4, 1);
    for domain in domains.iter().chain(&domains) {
        assert_eq!(domain.fft(&p), horner_on(&p, domain.elements()));
    }
}

#[test]
fn every_entry_refuses_a_type_that_miscomputes() {
    fn refused<F: EcfftField + ark_ff::FftField>() {
        assert_eq!(Radix2Domain::<F>::new(2), Err(Error::NotAField));
        assert_eq!(Curve::<F>::search(3, 0), Err(Error::NotAField));
        assert_eq!(Curve::<F>::builtin(), Err(Error::NotAField));
    }
    ark_ff::define_field!(modulus = "12289", generator = "11", name = Unreduced);
    ark_ff::define_field!(modulus = "3221225473", generator = "5", name = Overflowing);
    ark_ff::define_field!(modulus = "2660024321", generator = "3", name = RarelyOverflowing);
    refused::<Unreduced>();
    refused::<Overflowing>();
    refused::<RarelyOverflowing>();

    ark_ff::define_field!(modulus = "2013265921", generator = "4", name = SquareGenerator);
    assert_eq!(Radix2Domain::<SquareGenerator>::new(4), Err(Error::WrongRootOfUnity));
}

/// 40961 and 193 fill their 16 and 8 bits, where ark's product is right.
#[test]
fn sound_small_types_agree_with_plain_integers() {
    fn check<F: EcfftField + ark_ff::PrimeField>() {
        let integer = |value: F| u128::from(value.into_bigint().as_ref()[0]);
        let (domain, p) = (Radix2Domain::<F>::new(64).unwrap(), integer(-F::ONE) + 1);
        let coefficients = random::<F>(64, 1);
        for (x, value) in domain.elements().zip(domain.fft(&coefficients).unwrap()) {
            let sum = coefficients.iter().rfold(0, |sum, &c| (sum * integer(x) + integer(c)) % p);
            assert_eq!(integer(value), sum);
        }
    }
    ark_ff::define_field!(modulus = "193", generator = "5", name = Byte);
    ark_ff::define_field!(modulus = "40961", generator = "3", name = Short);
    ark_ff::define_field!(modulus = "2281701377", generator = "3", name = BelowTheBound);
    check::<Byte>();
    check::<Short>();
    check::<BelowTheBound>();
}

/// A `SmallFp` that stores `x·RADIX + SHIFT`. With a shift it is no plain integer to the kernel.
struct HandWritten<const RADIX: u64, const SHIFT: u64>;

impl<const RADIX: u64, const SHIFT: u64> HandWritten<RADIX, SHIFT> {
    const P: u64 = 3221225473;

    const fn store(value: u64) -> SmallFp<Self> {
        SmallFp::from_raw(((value % Self::P * RADIX + SHIFT) % Self::P) as u32)
    }

    const fn power(base: u64, exponent: u64) -> u64 {
        if exponent == 0 {
            return 1;
        }
        let half = Self::power(base * base % Self::P, exponent / 2);
        if exponent % 2 == 1 { half * base % Self::P } else { half }
    }

    fn load(element: &SmallFp<Self>) -> u64 {
        let inverse = const { Self::power(RADIX, Self::P - 2) };
        (u64::from(element.value) + Self::P - SHIFT) % Self::P * inverse % Self::P
    }
}

impl<const RADIX: u64, const SHIFT: u64> SmallFpConfig for HandWritten<RADIX, SHIFT> {
    type T = u32;
    const MODULUS: u32 = Self::P as u32;
    const MODULUS_U128: u128 = Self::P as u128;
    const GENERATOR: SmallFp<Self> = Self::store(5);
    const ZERO: SmallFp<Self> = Self::store(0);
    const ONE: SmallFp<Self> = Self::store(1);
    const NEG_ONE: SmallFp<Self> = Self::store(Self::P - 1);
    const TWO_ADICITY: u32 = 30;
    const TWO_ADIC_ROOT_OF_UNITY: SmallFp<Self> = Self::store(125);
    const SQRT_PRECOMP: Option<ark_ff::SqrtPrecomputation<SmallFp<Self>>> = None;

    fn add_assign(a: &mut SmallFp<Self>, b: &SmallFp<Self>) {
        *a = Self::store(Self::load(a) + Self::load(b));
    }

    fn sub_assign(a: &mut SmallFp<Self>, b: &SmallFp<Self>) {
        *a = Self::store(Self::load(a) + Self::P - Self::load(b));
    }

    fn double_in_place(a: &mut SmallFp<Self>) {
        *a = Self::store(2 * Self::load(a));
    }

    fn neg_in_place(a: &mut SmallFp<Self>) {
        *a = Self::store(Self::P - Self::load(a));
    }

    fn mul_assign(a: &mut SmallFp<Self>, b: &SmallFp<Self>) {
        *a = Self::store(Self::load(a) * Self::load(b));
    }

    fn sum_of_products<const T: usize>(
        a: &[SmallFp<Self>; T],
        b: &[SmallFp<Self>; T],
    ) -> SmallFp<Self> {
        a.iter().zip(b).map(|(a, b)| *a * b).sum()
    }

    fn square_in_place(a: &mut SmallFp<Self>) {
        *a = Self::store(Self::load(a).pow(2));
    }

    fn inverse(a: &SmallFp<Self>) -> Option<SmallFp<Self>> {
        (*a != Self::ZERO).then(|| Self::store(Self::power(Self::load(a), Self::P - 2)))
    }

    fn new(value: u32) -> SmallFp<Self> {
        Self::store(value.into())
    }

    fn from_bigint(integer: BigInt<1>) -> Option<SmallFp<Self>> {
        (integer.0[0] < Self::P).then(|| Self::store(integer.0[0]))
    }

    fn into_bigint(element: SmallFp<Self>) -> BigInt<1> {
        Self::load(&element).into()
    }
}

#[test]
fn hand_written_configs_work_past_arks_bound() {
    fn check<F: EcfftField + ark_ff::FftField>() -> Backend {
        let (coefficients, curve) = (random::<F>(32, 1), Curve::<F>::search(5, 0).unwrap());
        let (on_curve, on_roots) =
            (PolyDomain::with_curve(&curve, 32).unwrap(), Radix2Domain::<F>::new(32).unwrap());
        assert_eq!(
            on_curve.fft(&coefficients).unwrap(),
            horner_on(&coefficients, on_curve.elements())
        );
        assert_eq!(
            on_roots.ifft(&horner_on(&coefficients, on_roots.elements())).unwrap(),
            coefficients
        );
        curve.with_backend(Backend::Portable).backend()
    }
    assert_eq!(check::<SmallFp<HandWritten<1, 0>>>(), Backend::Portable);
    assert_eq!(check::<SmallFp<HandWritten<{ (1 << 32) % 3221225473 }, 0>>>(), Backend::Portable);
    assert_eq!(check::<SmallFp<HandWritten<1, 7>>>(), Backend::Generic);
}

/// Generic code that compiled against release 0.1 may rely on these.
const _: () = {
    const fn has_auto_traits<T: Send + Sync + Unpin>() {}
    const fn over_any_field<F: EcfftField>() {
        has_auto_traits::<ArkDomain<F>>();
        has_auto_traits::<PointSet<F>>();
    }
    over_any_field::<Fr>();
};
