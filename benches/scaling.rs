//! `cargo bench --bench scaling -- [extend] [algorithms]`: how time grows with size, on one thread.
//! `extend` also redraws `docs/extend.svg`.

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;
use ark_secp256k1::Fq;
use ecfft_lde::{
    Backend, ChineseRemainder, Curve, Domain, EcfftField, Modulus, PointSet, PolyDomain, PolyRing,
    ReedSolomon,
};
use plotters::prelude::*;
use support::radix2;
use support::timing;
use support::timing::{random, time};

const LOG_SIZES: [u32; 9] = [8, 10, 12, 14, 16, 18, 20, 22, 24];

/// A label, a colour, and nanoseconds an element at each size.
type Series = (String, RGBColor, Vec<f64>);

/// The least of as many runs as fit in a third of a second, and of at least one.
fn best_of(mut work: impl FnMut()) -> f64 {
    let (mut best, mut total) = (f64::MAX, 0.0);
    while total < 300.0 {
        let elapsed = time(&mut work);
        (best, total) = (best.min(elapsed), total + elapsed);
    }
    best
}

fn per_element(measure: impl Fn(usize) -> f64) -> Vec<f64> {
    LOG_SIZES.iter().map(|&log| measure(1 << log) * 1e6 / (1u64 << log) as f64).collect()
}

fn extend_series<F: EcfftField>(field: &str, limit: Backend, colour: RGBColor) -> Series {
    let curve = Curve::<F>::builtin().unwrap().with_backend(limit);
    let times = per_element(|size| {
        let [even, odd] = PolyDomain::with_curve(&curve, 2 * size).unwrap().moieties().unwrap();
        let values: Vec<F> = even.elements().collect();
        let mut out = even.extend(&values, &odd).unwrap();
        let best = best_of(|| even.extend_into(&values, &odd, &mut out).unwrap());
        assert_eq!(out[size - 1], odd.element(size - 1));
        best
    });
    (format!("{field}, {}", curve.backend()), colour, times)
}

fn extend() {
    let baseline = per_element(|size| {
        let mut lde = radix2::Radix2Lde::new(size, 1, 1);
        best_of(|| lde.run())
    });
    let all = [
        ("ark-poly radix-2, BN254 Fr".into(), BLACK, baseline),
        extend_series::<Fq>("secp256k1", Backend::Portable, RGBColor(213, 94, 0)),
        extend_series::<ark_bn254::Fq>("BN254 Fq", Backend::Avx2, RGBColor(230, 159, 0)),
        extend_series::<ark_bn254::Fq>("BN254 Fq", Backend::Avx512Ifma, RGBColor(0, 158, 115)),
        extend_series::<Fq>("secp256k1", Backend::Avx512Ifma, RGBColor(0, 114, 178)),
    ];
    println!(
        "EXTEND, ns / (n·log n)\n{:28}{}",
        "",
        LOG_SIZES.map(|log| format!("{:>7}", format!("2^{log}"))).concat()
    );
    for (label, _, times) in &all {
        let cells =
            times.iter().zip(LOG_SIZES).map(|(time, log)| format!("{:7.1}", time / f64::from(log)));
        println!("{label:28}{}", cells.collect::<String>());
    }
    plot(&all).unwrap();
}

fn plot(all: &[Series]) -> Result<(), Box<dyn std::error::Error>> {
    let area =
        SVGBackend::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/extend.svg"), (760, 460))
            .into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("EXTEND of one column, on one core (lower is faster)", ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(
            8u32..24,
            (10f64..3000.0)
                .log_scale()
                .with_key_points(vec![10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0]),
        )?;
    (chart.configure_mesh().light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)))
        .x_desc("elements")
        .y_desc("nanoseconds per element")
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|log| format!("2^{log}"))
        .y_label_formatter(&|time| format!("{time:.0}"))
        .draw()?;
    for &(ref label, colour, ref times) in all {
        let line = LineSeries::new(
            LOG_SIZES.into_iter().zip(times.iter().copied()),
            colour.filled().stroke_width(2),
        );
        let key = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3));
        chart.draw_series(line.point_size(3))?.label(label).legend(key);
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 14))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}

/// Each algorithm's name, the exponent of `log n` in its bound, and its milliseconds. Tables and
/// preparation are included, unless the name says that it is prepared.
fn algorithm_times(size: usize) -> Vec<(&'static str, i32, f64)> {
    let (values, points) = (random::<Fq>(size, 1), random::<Fq>(size, 2));
    let [p, half, other] = [&values[..], &values[..size / 2], &points[..size / 2]]
        .map(DensePolynomial::from_coefficients_slice);
    let (domain, ring) =
        (|| PolyDomain::<Fq>::new(size).unwrap(), || PolyRing::<Fq>::new().unwrap());
    let set = |points| PointSet::new(&ring(), points).unwrap();
    let monic = || {
        let [even, odd] = domain().moieties().unwrap();
        even.extend_monic(&values[..size / 2], &odd).unwrap()
    };
    let (mut modulus, mut crt) = (None, None);
    let preparing = time(|| modulus = Modulus::new(&domain(), &half).ok());
    let preparing_crt = time(|| crt = ChineseRemainder::new(&domain(), &half, &other).ok());
    let (modulus, crt) = (modulus.unwrap(), crt.unwrap());
    vec![
        ("MULT", 1, time(|| domain().mul(&values, &points).unwrap())),
        ("MEXTEND", 1, time(monic)),
        ("DEGREE", 1, time(|| domain().degree(&values).unwrap())),
        ("ENTER", 2, time(|| domain().fft(&values).unwrap())),
        ("EXIT", 2, time(|| domain().ifft(&values).unwrap())),
        ("Modulus::new", 2, preparing),
        ("REDC, prepared", 1, time(|| modulus.montgomery_reduce(&values).unwrap())),
        ("MOD, prepared", 1, time(|| modulus.remainder(&values).unwrap())),
        ("DIV, prepared", 1, time(|| modulus.quotient(&values).unwrap())),
        ("ChineseRemainder::new", 2, preparing_crt),
        ("CRT, prepared", 1, time(|| crt.combine(&values, &points).unwrap())),
        ("from roots", 2, time(|| ring().polynomial_from_roots(&points).unwrap())),
        ("multipoint", 2, time(|| set(&points).evaluate(&p).unwrap())),
        ("interpolation", 2, time(|| set(&points).interpolate(&values).unwrap())),
        ("set to set", 2, time(|| set(&points).extend(&values, &set(&values)).unwrap())),
        ("product", 1, time(|| ring().mul(&half, &half).unwrap())),
        ("division", 1, time(|| ring().div_rem(&p, &half).unwrap())),
        ("gcd", 2, time(|| ring().gcd(&half, &other).unwrap())),
        ("xgcd", 2, time(|| ring().xgcd(&half, &other).unwrap())),
        (
            "Lagrange coefficients",
            2,
            time(|| set(&points).lagrange_coefficients(values[0]).unwrap()),
        ),
    ]
}

/// The same for codes of rate one half.
fn code_times(size: usize) -> Vec<(&'static str, i32, f64)> {
    let (k, points) = (size / 2, random::<Fq>(size, 2));
    let (message, mut codeword) = (random::<Fq>(k, 1), Vec::new());
    let integers = ReedSolomon::on_integers(Fq::from(0), k, size).unwrap();
    let encoding = time(|| codeword = integers.encode(&message).unwrap());
    let halved: Vec<_> =
        codeword.iter().enumerate().map(|(i, &y)| (i % 2 == 1).then_some(y)).collect();
    let correction = |code: &ReedSolomon<Fq>| {
        let mut received: Vec<_> = code.encode(&message).unwrap().into_iter().map(Some).collect();
        received.iter_mut().step_by(4).zip(&points).for_each(|(y, &wrong)| *y = Some(wrong));
        time(|| assert_eq!(code.correct(&received).unwrap().1.len(), size / 4))
    };
    let on_points = || ReedSolomon::on_points(&points, k).unwrap().encode(&message).unwrap();
    vec![
        ("integers, encode", 1, encoding),
        ("integers, decode", 2, time(|| assert!(integers.decode(&halved).unwrap() == message))),
        ("integers, repair", 2, time(|| integers.repair(&halved, &[0, k]).unwrap())),
        ("integers, correct", 2, correction(&integers)),
        ("curve, correct", 2, correction(&ReedSolomon::new(k, size).unwrap())),
        ("any points, encode", 2, time(on_points)),
    ]
}

fn algorithms() {
    let log_sizes = [12, 14, 16, 18, 20];
    let columns = log_sizes.map(|log| [algorithm_times(1 << log), code_times(1 << log)].concat());
    println!(
        "{:25}{}",
        "ns / (n·log^e n)",
        log_sizes.map(|log| format!("{:>7}", format!("2^{log}"))).concat()
    );
    for (row, &(name, exponent, _)) in columns[0].iter().enumerate() {
        let bound = |log: i32| 2f64.powi(log) * f64::from(log).powi(exponent);
        let cells = columns
            .iter()
            .zip(log_sizes)
            .map(|(column, log)| format!("{:7.1}", column[row].2 * 1e6 / bound(log)));
        println!("{name:22}e={exponent}{}", cells.collect::<String>());
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let given = |word: &str| arguments.iter().any(|argument| argument == word);
    for (name, part) in [("extend", extend as fn()), ("algorithms", algorithms)] {
        if given("--bench") && (given(name) || arguments.len() == 1) {
            timing::on_one_thread(part);
        }
    }
}
