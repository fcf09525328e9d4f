//! Curve search over fields of every kind.

mod common;

use core::ops::ControlFlow;

use ark_ff::{Field, Fp64, MontBackend, MontConfig};
use common::*;
use ecfft_lde::{Curve, CurveSearch, Domain, EcfftField, Error, Lde, PolyDomain, TraceDomain};

/// Exercises the largest domains of a curve, at every point of a small field or at some of a large.
fn check_curve<F: EcfftField>(curve: &Curve<F>, probes: &[F]) {
    let size = 1 << curve.max_log_size();
    let (whole, coefficients) =
        (PolyDomain::with_curve(curve, size).unwrap(), random::<F>(size, 1));
    let values = horner_on(&coefficients, whole.elements());
    assert_eq!(whole.fft(&coefficients).unwrap(), values);
    assert_eq!(whole.ifft(&values).unwrap(), coefficients);
    for &z in probes {
        assert_eq!(whole.evaluate_at(&values, z).unwrap(), horner(&coefficients, z));
        assert_eq!(
            whole.evaluate_vanishing_polynomial(z),
            whole.elements().map(|x| z - x).product()
        );
    }
    let ([even, _], low) = (whole.moieties().unwrap(), &coefficients[..size / 2]);
    assert_eq!(
        even.lde(&horner_on(low, even.elements()), 2).unwrap(),
        horner_on(low, whole.elements())
    );

    let (trace, oracle) =
        (TraceDomain::with_curve(curve, size / 2).unwrap(), TraceOracle::new(curve, size / 2));
    let expected =
        TraceOracle::new(curve, size).points.into_iter().map(|p| oracle.value_at(low, p));
    assert!(expected.eq(trace.lde(low, 2).unwrap()));
}

fn check_small_prime<F: EcfftField>() {
    let p = F::characteristic()[0];
    let (bound, field) = ((4 * p).isqrt().ilog2(), (0..p).map(F::from).collect::<Vec<_>>());
    for log_size in 0..=bound {
        for seed in 0..3 {
            let curve = Curve::<F>::search(log_size, seed).unwrap();
            assert_eq!(curve.max_log_size(), log_size.max(1));
            check_curve(&curve, if seed == 0 && log_size == bound { &field } else { &[] });
        }
    }
    let log_size = p.ilog2();
    assert_eq!(Curve::<F>::search(log_size, 0), Err(Error::FieldTooSmall { log_size }));
}

macro_rules! small_primes {
    ($($name:ident $modulus:literal $generator:literal,)*) => {$(
        #[test]
        fn $name() {
            #[derive(MontConfig)]
            #[modulus = $modulus]
            #[generator = $generator]
            struct Config;
            check_small_prime::<Fp64<MontBackend<Config, 1>>>();
        }
    )*};
}

small_primes! {
    p23 "23" "5", p29 "29" "2", p31 "31" "3", p61 "61" "2", p67 "67" "2", p97 "97" "5",
    p127 "127" "3", p251 "251" "6", p257 "257" "3", p263 "263" "5", p641 "641" "3", p997 "997" "7",
}

#[test]
fn extension_fields() {
    check_curve(&Curve::<Quadratic>::search(7, 0).unwrap(), &random(3, 0));
    check_curve(&Curve::<ark_bn254::Fq2>::search(4, 0).unwrap(), &random(3, 0));
}

#[test]
fn extension_values_over_a_base_domain() {
    use ark_bn254::{Fq, Fq6};
    let domain = PolyDomain::with_curve(&Curve::<Fq>::search(8, 0).unwrap(), 64).unwrap();
    let coefficients = random::<Fq6>(64, 1);
    let on = |domain: &PolyDomain<Fq>| {
        horner_on(&coefficients, domain.elements().map(Fq6::from_base_prime_field))
    };
    assert_eq!(domain.lde(&on(&domain), 4).unwrap(), on(&domain.lde_domain(4).unwrap()));
    assert_eq!(domain.fft(&coefficients).unwrap(), on(&domain));
    assert_eq!(domain.ifft(&on(&domain)).unwrap(), coefficients);
}

#[test]
fn fields_of_every_two_adicity() {
    check_curve(&Curve::<ark_bn254::Fr>::search(6, 0).unwrap(), &[]);
    check_curve(&Curve::<ark_curve25519::Fq>::search(6, 0).unwrap(), &[]);
    check_curve(&Curve::<M61>::search(6, 0).unwrap(), &[]);
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let search = |threads, seed| on_threads(threads, || Curve::<Secp>::search(15, seed).unwrap());
    let first = search(1, 4);
    assert!(first == search(2, 4) && first == search(3, 4) && first != search(2, 5));
}

#[test]
fn searches_stop() {
    let budget = CurveSearch::new(30).budget(100).run::<Secp>();
    assert_eq!(budget, Err(Error::SearchExhausted { log_size: 30, budget: 100 }));
    assert!(matches!(Curve::<Secp>::search(60, 0), Err(Error::SearchExhausted { .. })));
    for log_size in [255, u32::MAX] {
        assert_eq!(Curve::<Secp>::search(log_size, 0), Err(Error::FieldTooSmall { log_size }));
    }

    let mut reports = Vec::new();
    let cancelled = CurveSearch::new(34).run_with::<Secp>(|progress| {
        reports.push((progress.tried(), progress.expected()));
        if reports.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(cancelled, Err(Error::SearchCancelled));
    assert!(reports[0] == (0, 1 << 32) && reports[1].0 < reports[2].0);
}

#[test]
fn an_unknown_prime_says_how_to_search() {
    assert!(PolyDomain::<Small>::new(4).unwrap_err().to_string().contains("Curve::search"));
}

/// ark 0.6 leaves products unreduced in a `SmallFp` of 8 or 16 bits. If this fails, it is mended.
#[test]
fn a_type_that_is_no_field_is_refused() {
    ark_ff::define_field!(modulus = "23", generator = "5", name = Faulty);
    #[derive(MontConfig)]
    #[modulus = "1000001"]
    #[generator = "2"]
    struct Config;
    type Composite = Fp64<MontBackend<Config, 1>>;
    assert_eq!(Curve::<Faulty>::search(3, 0), Err(Error::NotAField));
    assert_eq!(Curve::<Composite>::search(3, 0), Err(Error::NotAField));
}
