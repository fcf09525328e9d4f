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
