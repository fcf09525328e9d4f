//! The polynomial domain's EXTEND and LDE against Horner's rule.

mod common;

use ark_ff::Field;
use common::*;
use ecfft_lde::{Backend, Curve, Domain, Error, Lde, PolyDomain};
use rayon::prelude::*;

fn domain(size: usize) -> PolyDomain<Secp> {
    PolyDomain::new(size).unwrap()
}

fn table(coefficients: &[Secp], domain: &PolyDomain<Secp>) -> Vec<Secp> {
    domain.elements().collect::<Vec<_>>().par_iter().map(|&x| horner(coefficients, x)).collect()
}

#[test]
fn every_size_on_every_backend_matches_horner() {
    for log_size in 0..=12 {
        let (size, coefficients) = (1 << log_size, random(1 << log_size, log_size));
        let expected = table(&coefficients, &domain(2 * size));
        let half = |first| expected[first..].iter().step_by(2).copied().collect::<Vec<_>>();
        for backend in BACKENDS {
            let curve = Curve::<Secp>::builtin().unwrap().with_backend(backend);
            let [even, odd] = PolyDomain::with_curve(&curve, 2 * size).unwrap().moieties().unwrap();
            assert_eq!(even.lde(&half(0), 2).unwrap(), expected);
            assert_eq!(odd.extend(&half(1), &even).unwrap(), half(0));
        }
    }
}

/// A sparse polynomial of full degree, cheap to evaluate on millions of points.
#[test]
fn large_sizes_match_at_sampled_points() {
    for log_size in [20, 21] {
        let (source, terms) = (domain(1 << log_size), random::<Secp>(3, 5));
        let value = |x: Secp| {
            (terms[0] * x.pow([(1 << log_size) - 1 - 777]) + terms[1]) * x.pow([777]) + terms[2]
        };
        let values: Vec<_> =
            source.elements().collect::<Vec<_>>().into_par_iter().map(value).collect();
        let (extended, target) = (source.lde(&values, 2).unwrap(), source.lde_domain(2).unwrap());
        for index in (0..extended.len()).step_by(10_007) {
            assert_eq!(extended[index], value(target.element(index)));
        }
    }
}

#[test]
fn agrees_with_the_ecfft_crate() {
    let (whole, input) = (domain(32), ecfft_crate_values("input"));
    let [even, odd] = whole.moieties().unwrap();
    assert!(whole.elements().eq(ecfft_crate_values("points_of_double_size")));
    assert_eq!(even.extend(&input, &odd).unwrap(), ecfft_crate_values("extend_to_odd_points"));
    assert_eq!(
        even.extend_monic(&input, &odd).unwrap(),
        ecfft_crate_values("mextend_to_odd_points")
    );
    assert_eq!(even.fft(&input).unwrap(), ecfft_crate_values("enter"));
    assert_eq!(even.ifft(&input).unwrap(), ecfft_crate_values("exit"));
}

#[test]
fn extends_across_cosets_and_backends() {
    let coefficients = random(128, 1);
    let source = domain(128).coset(random_point(domain(1).curve(), 2)).unwrap();
    let portable = source.curve().with_backend(Backend::Portable);
    let target =
        PolyDomain::with_curve(&portable, 128).unwrap().coset(random_point(&portable, 3)).unwrap();
    let values = table(&coefficients, &source);
    assert_eq!(source.extend(&values, &target).unwrap(), table(&coefficients, &target));
    assert_eq!(source.extend(&values, &source).unwrap(), values);
    assert_eq!(
        source.lde(&values, 4).unwrap(),
        table(&coefficients, &source.lde_domain(4).unwrap())
    );
}

#[test]
fn every_shape_of_output_matches_horner() {
    for (size, blowup, width) in
        [(1, 1, 1), (1, 8, 2), (16, 1, 3), (2, 2048, 2), (64, 8, 9), (128, 32, 8), (32, 64, 1)]
    {
        let (source, target) = (domain(size), domain(size * blowup));
        let polynomials: Vec<_> = (0..width).map(|seed| random(size, seed as u64)).collect();
        let tables = |domain| polynomials.iter().map(|p| table(p, domain)).collect::<Vec<_>>();
        let (columns, expected) = (tables(&source), tables(&target));
        let rows: Vec<_> =
            (0..size * blowup * width).map(|i| expected[i % width][i / width]).collect();
        assert_eq!(source.lde_columns(&columns, blowup).unwrap(), expected);
        assert_eq!(source.lde_rows(&columns, blowup).unwrap(), rows);

        let (cosets, mut out) =
            (source.lde_cosets(&columns, blowup).unwrap(), random(size * width, 0));
        for coset in (0..cosets.count()).step_by(blowup.div_ceil(8)) {
            cosets.write(coset, &mut out).unwrap();
            for (position, row) in cosets.positions(coset).unwrap().zip(out.chunks(width)) {
                assert_eq!(row, &rows[position * width..][..width]);
            }
        }
    }
    assert_eq!(domain(4).lde_rows(&[] as &[Vec<Secp>], 2), Ok(vec![]));
}

#[test]
fn elements_vanishing_and_values_anywhere() {
    let large = domain(1 << 15);
    let points: Vec<_> = large.elements().collect();
    for index in [0, 1, 16_383, 16_384, 32_767, 32_768 + 5] {
        assert_eq!(large.element(index), points[index % points.len()]);
    }
    let first_pole = large.curve().a4().sqrt().unwrap();
    for size in [1, 2, 16, 2048] {
        let (domain, coefficients) = (domain(size), random(size, 4));
        let values = table(&coefficients, &domain);
        for z in [0.into(), first_pole, -first_pole, domain.element(size / 2), random(1, 9)[0]] {
            let product: Secp = domain.elements().map(|x| z - x).product();
            assert_eq!(domain.evaluate_vanishing_polynomial(z), product);
            assert_eq!(domain.evaluate_at(&values, z).unwrap(), horner(&coefficients, z));
        }
    }
}

#[test]
fn the_thread_count_does_not_matter() {
    let columns = [random::<Secp>(1 << 14, 1), random(1 << 14, 2)];
    let run = |threads| on_threads(threads, || domain(1 << 14).lde_rows(&columns, 4).unwrap());
    assert!(run(1) == run(2) && run(1) == run(3));
}

#[test]
fn a_cold_domain_serves_many_threads_and_rayon_jobs() {
    let values = random::<Secp>(1 << 13, 1);
    let expected = [2, 4, 8].map(|blowup| domain(1 << 13).lde(&values, blowup).unwrap());
    let check = |cold: &PolyDomain<Secp>, job: usize| {
        assert!(cold.lde(&values, 2 << (job % 3)).unwrap() == expected[job % 3]);
    };
    let cold = domain(1 << 13);
    std::thread::scope(|scope| {
        scope.spawn(|| check(&cold, 0));
        scope.spawn(|| check(&cold.clone(), 2));
    });
    for threads in 1..=3 {
        let cold = domain(1 << 13);
        on_threads(threads, || (0..12).into_par_iter().for_each(|job| check(&cold, job)));
    }
}

#[test]
fn bad_input_is_a_clear_error_and_changes_nothing() {
    let (four, values, untouched) = (domain(4), random::<Secp>(4, 1), random::<Secp>(8, 2));
    let mut out = untouched.clone();
    for actual in [0, 3, 8] {
        let error = Err(Error::LengthMismatch { expected: 4, actual });
        assert_eq!(four.lde_into(&random(actual, 0), 2, &mut out), error);
        assert_eq!(four.extend_into(&random(actual, 0), &four, &mut out[..4]), error);
    }
    for blowup in [0, 3] {
        assert_eq!(four.lde_into(&values, blowup, &mut out), Err(Error::InvalidBlowup { blowup }));
    }
    assert_eq!(
        four.lde_into(&values, 4, &mut out),
        Err(Error::LengthMismatch { expected: 16, actual: 8 })
    );
    assert_eq!(
        four.lde_rows_into(&[&values[..], &values[..3]], 1, &mut out),
        Err(Error::RaggedColumns { column: 1, expected: 4, actual: 3 })
    );
    assert_eq!(
        four.lde_columns_into(&[&values, &values], 2, &mut [&mut out]),
        Err(Error::WidthMismatch { expected: 2, actual: 1 })
    );
    assert_eq!(out, untouched);

    let too_large = |log_size| Error::DomainTooLarge { log_size, max_log_size: 35 };
    assert_eq!(PolyDomain::<Secp>::new((1 << 35) + 1), Err(too_large(36)));
    assert_eq!(PolyDomain::<Secp>::new(usize::MAX), Err(too_large(64)));
    assert_eq!(four.lde(&values, 1 << 63), Err(too_large(65)));
    assert!(matches!(four.lde(&values, 1 << 33), Err(Error::OutOfMemory { .. })));
    assert!(matches!(four.extend(&values, &domain(8)), Err(Error::LengthMismatch { .. })));
    assert_eq!(
        four.lde_cosets(&[&values], 2).unwrap().write(2, &mut out[..4]),
        Err(Error::OutOfRange { index: 2, len: 2 })
    );

    let curve = four.curve();
    let elsewhere = PolyDomain::with_curve(&Curve::search(2, 0).unwrap(), 4).unwrap();
    assert_eq!(four.extend(&values, &elsewhere), Err(Error::DifferentCurves));
    assert_eq!(four.coset(elsewhere.offset()), Err(Error::NotOnCurve));
    // Through this offset a domain would contain 0.
    let origin = curve.point_with_x(0.into()).unwrap();
    assert_eq!(four.coset(origin), Err(Error::CollidingOffset { log_size: 2 }));
    let order_16 = ecfft_lde::TraceDomain::<Secp>::new(8).unwrap().point(0);
    assert_eq!(
        four.coset(order_16).unwrap().lde(&values, 2),
        Err(Error::CollidingOffset { log_size: 3 })
    );
}
