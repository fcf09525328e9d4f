//! Reed–Solomon codes against Lagrange interpolation.

mod common;

use ark_std::rand::SeedableRng;
use ark_std::rand::seq::SliceRandom;
use common::*;
use ecfft_lde::{Curve, Domain, EcfftField, Error, PolyDomain, ReedSolomon};
use proptest::prelude::*;

#[derive(ark_ff::MontConfig)]
#[modulus = "23"]
#[generator = "5"]
struct F23Config;
type F23 = ark_ff::Fp64<ark_ff::MontBackend<F23Config, 1>>;

fn points<F: EcfftField>(code: &ReedSolomon<F>) -> Vec<F> {
    (0..code.size()).map(|position| code.point(position).unwrap()).collect()
}

fn every_pattern<F: EcfftField>(curve: &Curve<F>, max_size: usize) {
    for (n, k) in (1..=max_size).flat_map(|n| (1..=n).map(move |k| (n, k))) {
        let (code, message) =
            (ReedSolomon::with_curve(curve, k, n).unwrap(), random::<F>(k, n as u64));
        let (codeword, points) = (code.encode(&message).unwrap(), points(&code));
        assert!(
            points.iter().map(|&x| lagrange_at(&points[..k], &message, x)).eq(codeword.clone())
        );
        for pattern in 0u32..1 << n {
            let mut received: Vec<_> =
                (0..n).map(|i| (pattern >> i & 1 == 1).then(|| codeword[i])).collect();
            let survivors = pattern.count_ones() as usize;
            let expected = if survivors < k {
                Err(Error::TooFewSurvivors { survivors, needed: k })
            } else {
                Ok(message.clone())
            };
            assert_eq!(code.decode(&received), expected);
            if survivors > k {
                *received.iter_mut().flatten().nth(pattern as usize % survivors).unwrap() += F::ONE;
                assert_eq!(code.decode(&received), Err(Error::InconsistentSurvivors { column: 0 }));
            }
        }
    }
}

#[test]
fn every_erasure_pattern_up_to_10() {
    every_pattern(&Curve::<Secp>::builtin().unwrap(), 10);
}

/// This curve has no coset of its largest domain to spare.
#[test]
fn every_erasure_pattern_on_a_full_curve() {
    every_pattern(&Curve::<F23>::search(3, 0).unwrap(), 8);
}

fn check_code<F: EcfftField>(curve: &Curve<F>, k: usize, n: usize, survivors: usize, seed: u64) {
    let code = ReedSolomon::with_curve(curve, k, n).unwrap();
    let codewords = [seed, !seed].map(|seed| horner_on(&random::<F>(k, seed), points(&code)));
    let messages = codewords.clone().map(|codeword| codeword[..k].to_vec());
    assert_eq!(code.encode_columns(&messages).unwrap(), codewords);

    let mut positions: Vec<usize> = (0..n).collect();
    positions.shuffle(&mut ark_std::rand::rngs::StdRng::seed_from_u64(seed));
    positions.truncate(survivors);
    let received =
        codewords.clone().map(|word| positions.iter().map(|&i| word[i]).collect::<Vec<_>>());
    assert_eq!(code.decoder(&positions).unwrap().decode_columns(&received).unwrap(), messages);

    let [mut word, _] = codewords;
    assert!(code.is_codeword(&word).unwrap());
    word[positions[0]] += F::ONE;
    assert_eq!(code.is_codeword(&word).unwrap(), k == n);
}

#[test]
fn extreme_rates_and_an_extension_field() {
    for (k, n) in [(1, 3000), (3, 200), (1024, 2048), (1025, 1025), (2047, 2049)] {
        check_code(&Curve::<Secp>::builtin().unwrap(), k, n, (k + 1).min(n), 1);
    }
    check_code(&Curve::<Quadratic>::search(8, 0).unwrap(), 70, 200, 70, 1);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_codes(k in 1..300usize, spare in 0..100usize, lost in 0..600usize, seed: u64) {
        check_code(&Curve::<Secp>::builtin().unwrap(), k, k + spare + lost, k + spare, seed);
    }
}

/// Stored codewords depend on this order, and the points are the `ecfft` crate's.
#[test]
fn golden_positions() {
    let published = ecfft_crate_values("points_of_double_size");
    let expected =
        [0, 8, 16, 24, 4, 12, 20, 28, 2, 10, 18, 26, 6, 14, 22, 30, 1, 9, 17].map(|i| published[i]);
    assert_eq!(points(&ReedSolomon::<Secp>::new(3, 19).unwrap()), expected);

    let codeword =
        ReedSolomon::<Secp>::new(16, 32).unwrap().encode(&ecfft_crate_values("input")).unwrap();
    assert_eq!(
        codeword,
        [ecfft_crate_values("input"), ecfft_crate_values("extend_to_odd_points")].concat()
    );
    assert!(
        PolyDomain::<Secp>::new(16)
            .unwrap()
            .elements()
            .eq(points(&ReedSolomon::<Secp>::new(9, 16).unwrap()))
    );
}

#[test]
fn bad_input_is_a_clear_error() {
    for (message_size, size) in [(0, 4), (5, 4), (0, 0)] {
        assert_eq!(
            ReedSolomon::<Secp>::new(message_size, size).unwrap_err(),
            Error::InvalidCode { message_size, size }
        );
    }
    assert!(matches!(ReedSolomon::<Secp>::new(1, usize::MAX), Err(Error::DomainTooLarge { .. })));
    let huge = ReedSolomon::<Secp>::new(1, 1 << 35).unwrap();
    assert!(matches!(huge.encode(&[1.into()]), Err(Error::OutOfMemory { .. })));
    assert!(matches!(huge.decoder(&[1 << 34]), Err(Error::OutOfMemory { .. })));

    let code = ReedSolomon::<Secp>::new(2, 4).unwrap();
    assert_eq!(code.decoder(&[3, 1, 3]).unwrap_err(), Error::RepeatedPoint { first: 0, second: 2 });
    assert_eq!(code.decoder(&[0, 4]).unwrap_err(), Error::OutOfRange { index: 4, len: 4 });
    assert_eq!(code.encode(&random(3, 0)), Err(Error::LengthMismatch { expected: 2, actual: 3 }));
    assert_eq!(code.decode(&[None; 3]), Err(Error::LengthMismatch { expected: 4, actual: 3 }));
}

prime_field!(F7, F7Config, 1, "7", "3");
prime_field!(F12289, F12289Config, 1, "12289", "11");
prime_field!(
    P521,
    P521Config,
    9,
    "6864797660130609714981900799081393217269435300143305409394463459185543183397656052122559640661454554977296311391480858037121987999716643812574028291115057151",
    "3"
);

/// Every operation against Horner's rule, with `lost` erasures and as many errors as then fit.
fn check_all<F: EcfftField>(code: &ReedSolomon<F>, points: &[F], lost: usize, seed: u64) {
    let (k, n) = (code.message_size(), code.size());
    let first = horner_on(&random::<F>(k, seed), points.to_vec());
    // Adding a constant keeps a codeword one. Small codes treat many columns in another way.
    let shifted = |shift| first.iter().map(|&y| y + F::from(shift)).collect::<Vec<_>>();
    let words: Vec<_> = (0..if n < 100 { 9u64 } else { 3 }).map(shifted).collect();
    let messages: Vec<_> = words.iter().map(|word| word[..k].to_vec()).collect();
    let mut buffer = vec![F::ONE; n];
    code.encode_into(&messages[0], &mut buffer).unwrap();
    assert_eq!((&code.encode_columns(&messages).unwrap(), &buffer), (&words, &first));
    assert_eq!(code.point(n - 1), Ok(points[n - 1]));

    let mut positions: Vec<usize> = (0..n).collect();
    positions.shuffle(&mut ark_std::rand::rngs::StdRng::seed_from_u64(seed));
    let at =
        |word: &[F], positions: &[usize]| positions.iter().map(|&i| word[i]).collect::<Vec<_>>();
    let (survivors, wanted) = (&positions[lost..], [positions[0], n - 1, positions[0], 0]);
    let mut received: Vec<_> = words.iter().map(|word| at(word, survivors)).collect();
    let decoder = code.decoder(survivors).unwrap();
    assert_eq!(decoder.decode_columns(&received).unwrap(), messages);
    let repairer = code.repairer(&survivors[..k], &wanted).unwrap();
    repairer.decode_into(&received[0][..k], &mut buffer[..0]).unwrap_err();
    let mut repaired = [F::ONE; 4];
    repairer.decode_into(&received[0][..k], &mut repaired).unwrap();
    assert_eq!(repaired[..], at(&first, &wanted));

    // Columns with the most errors, with none, and with some others.
    let (limit, mut expected) = ((n - lost - k) / 2, Vec::new());
    for (column, (values, word)) in received.iter_mut().zip(&words).enumerate() {
        let wrong = [0..limit, 0..0, limit / 2..limit + limit / 3][column % 3].clone();
        values[wrong.clone()].iter_mut().for_each(|value| *value += F::ONE);
        let mut wrong = survivors[wrong].to_vec();
        wrong.sort_unstable();
        expected.push((word.clone(), wrong));
    }
    assert_eq!(code.correct_columns(survivors, &received).unwrap(), expected);
    if limit > 0 {
        let refusal = decoder.decode_into(&received[0], &mut buffer[..k]);
        assert_eq!((refusal, buffer), (Err(Error::InconsistentSurvivors { column: 0 }), first));
    }
}

fn check_integers<F: EcfftField>(first: i64, k: usize, n: usize, lost: usize, seed: u64) {
    let points: Vec<_> = (first..).take(n).map(F::from).collect();
    check_all(&ReedSolomon::on_integers(points[0], k, n).unwrap(), &points, lost, seed);
}

#[test]
fn codes_that_protocols_use() {
    for k in 1..=7 {
        (0..=7 - k).for_each(|lost| check_integers::<F7>(k as i64, k, 7, lost, 1));
    }
    check_integers::<F12289>(0, 1500, 12289, 9000, 2);
    check_integers::<ark_secp256r1::Fq>(0, 455, 4096, 100, 3);
    check_integers::<ark_curve25519::Fr>(1, 334, 1000, 0, 4);
    check_integers::<Quadratic>(-5, 70, 200, 30, 5);
    let points = random::<P521>(300, 6);
    check_all(&ReedSolomon::on_points(&points, 130).unwrap(), &points, 21, 7);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_kind_of_points(k in 1..150usize, spare in 0..130usize, lost in 0..300usize, shrink in 0..4usize, seed: u64) {
        let [k, spare, lost] = [k, spare, lost].map(|count| count.div_ceil(1 << (2 * shrink)));
        let n = k + spare + lost;
        check_integers::<Secp>(-9, k, n, lost, seed);
        let scattered = [vec![0.into()], random::<Secp>(n - 1, seed)].concat();
        check_all(&ReedSolomon::on_points(&scattered, k).unwrap(), &scattered, lost, seed);
        let code = ReedSolomon::<Secp>::new(k, n).unwrap();
        check_all(&code, &points(&code), lost, seed);
    }
}

#[test]
fn correction_on_a_full_curve_and_on_whole_blocks() {
    let code = ReedSolomon::with_curve(&Curve::<F23>::search(3, 0).unwrap(), 3, 8).unwrap();
    (0..6).for_each(|lost| check_all(&code, &points(&code), lost, 1));
    let code = ReedSolomon::<Secp>::new(64, 192).unwrap();
    check_all(&code, &points(&code), 0, 2);
}

/// Words of six values modulo 7, against a search through all codewords.
#[test]
fn correction_finds_the_near_codeword_or_none() {
    let word =
        |number: u64, len| (0..len).map(|i| F7::from(number / 7u64.pow(i))).collect::<Vec<_>>();
    let code = ReedSolomon::on_integers(F7::from(0), 2, 6).unwrap();
    let codewords: Vec<_> = (0..49).map(|i| horner_on(&word(i, 2), points(&code))).collect();
    for number in (0..7u64.pow(6)).step_by(53) {
        let mut received: Vec<_> = word(number, 6).into_iter().map(Some).collect();
        let lost = number as usize % 3;
        received[3..3 + lost].fill(None);
        let limit = (4 - lost) / 2;
        let near = codewords.iter().find_map(|codeword| {
            let is_wrong = |&i: &usize| received[i].is_some_and(|value| value != codeword[i]);
            let wrong: Vec<_> = (0..6).filter(is_wrong).collect();
            (wrong.len() <= limit).then(|| (codeword.clone(), wrong))
        });
        assert_eq!(code.correct(&received), near.ok_or(Error::TooManyErrors { column: 0, limit }));
    }
}

#[test]
fn a_few_shares_of_a_vast_code_are_cheap() {
    for k in [3, 40] {
        let code = ReedSolomon::on_integers(Secp::from(0), k, 1 << 30).unwrap();
        let (p, survivors): (_, Vec<_>) =
            (random::<Secp>(k, 1), (1..=k).map(|i| i << 20).collect());
        let values = horner_on(&p, survivors.iter().map(|&i| Secp::from(i as u64)));
        assert_eq!(code.repairer(&survivors, &[0]).unwrap().decode(&values).unwrap(), [p[0]]);
    }
}

#[test]
fn bad_points_and_hopeless_words_are_clear_errors() {
    let too_many = Error::TooManyPoints { count: 8, available: 7 };
    assert_eq!(ReedSolomon::on_integers(F7::from(0), 2, 8).unwrap_err(), too_many);
    assert_eq!(ReedSolomon::on_points(&random::<F7>(8, 0), 2).unwrap_err(), too_many);
    let repeated = ReedSolomon::on_points(&[1, 5, 8].map(F7::from), 2);
    assert_eq!(repeated.unwrap_err(), Error::RepeatedPoint { first: 0, second: 2 });
    let empty = ReedSolomon::<F7>::on_points(&[], 0);
    assert_eq!(empty.unwrap_err(), Error::InvalidCode { message_size: 0, size: 0 });
    let huge = ReedSolomon::on_integers(Secp::from(0), 1, usize::MAX).unwrap();
    assert!(matches!(huge.encode(&[1.into()]), Err(Error::OutOfMemory { .. })));
    assert!(matches!(huge.correct_columns(&[5], &[[1.into()]]), Err(Error::OutOfMemory { .. })));

    let code = ReedSolomon::on_integers(Secp::from(1), 100, 300).unwrap();
    let mut words = code.encode_columns(&[random(100, 1), random(100, 2)]).unwrap();
    words[1][..101].copy_from_slice(&random(101, 3));
    let refusal = code.correct_columns(&(0..300).collect::<Vec<_>>(), &words);
    assert_eq!(refusal, Err(Error::TooManyErrors { column: 1, limit: 100 }));
    assert_eq!(
        code.correct(&[None; 300]),
        Err(Error::TooFewSurvivors { survivors: 0, needed: 100 })
    );
    assert_eq!(code.repair(&[None; 300], &[300]), Err(Error::OutOfRange { index: 300, len: 300 }));
    let received: Vec<_> = (0..300).map(|i| (i % 2 == 0).then_some(words[0][i])).collect();
    assert_eq!(code.repair(&received, &[299, 1]).unwrap(), [words[0][299], words[0][1]]);
}
