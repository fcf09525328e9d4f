//! What needs no curve, from the smallest prime to the widest.

use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::Error;
use ecfft_lde::dynamic::*;

use crate::oracle::*;

const PRIMES: [&str; 7] =
    ["3", "12289", "m31", "2^64 - 2^32 + 1", "p256", "2^521 - 1", "2^1024 - 105"];

fn select(column: &Column, positions: impl IntoIterator<Item = usize>) -> Column {
    let values = positions.into_iter().map(|position| column.get(position).unwrap());
    Column::from_integers(column.field(), values).unwrap()
}

/// At most `count` distinct points, not evenly spaced where the field allows it.
fn scattered(field: &Field, count: usize) -> Column {
    let mut seen = std::collections::HashSet::new();
    let points = integers(&random(field, count, 1)).into_iter().filter(|x| seen.insert(x.clone()));
    Column::from_integers(field, points).unwrap()
}

#[test]
fn polynomials_over_any_prime() {
    for field in PRIMES.map(field) {
        let (ring, points) = (PolyRing::new(&field), scattered(&field, 150));
        let greatest = Column::from_integers(&field, vec![field.modulus() - 1u8; 270]).unwrap();
        let square = product(&greatest, &greatest);
        assert_eq!(ring.mul(&greatest, &greatest).unwrap(), square);
        assert_eq!(ring.div_rem(&square, &greatest).unwrap().0, greatest);

        let len = points.len();
        let [a, b, shared] = [0..len * 2 / 3, len / 3..len, len / 3..len * 2 / 3]
            .map(|range| ring.polynomial_from_roots(&select(&points, range)).unwrap());
        assert_eq!(ring.gcd(&a, &b).unwrap(), shared);
        let ([g, u, v], x) = (ring.xgcd(&a, &b).unwrap(), field.modulus() / 3u8);
        let sum = horner(&u, &x) * horner(&a, &x) + horner(&v, &x) * horner(&b, &x);
        assert_eq!((sum % field.modulus(), &g), (horner(&shared, &x), &shared));

        let (set, values) =
            (PointSet::new(&ring, &points).unwrap(), horner_on(&a, points.integers()));
        assert_eq!(set.evaluate(&greatest).unwrap(), horner_on(&greatest, points.integers()));
        assert_eq!(set.interpolate(&values).unwrap(), a);
        let weights = set.lagrange_coefficients(&x).unwrap();
        let sum: BigUint = weights.integers().zip(values.integers()).map(|(w, y)| w * y).sum();
        assert_eq!(sum % field.modulus(), horner(&a, &x));
    }
}

#[test]
fn values_over_any_prime() {
    let mut rng = StdRng::seed_from_u64(0);
    for (field, len) in PRIMES.map(field).iter().flat_map(|field| [(field, 5), (field, 150)]) {
        let (p, a) = (field.modulus(), random(field, len, 1));
        let (b, last) = (Column::random(field, len, &mut rng).unwrap(), p - 1u8);
        let each = |value: &dyn Fn(BigUint, BigUint) -> BigUint| {
            Column::from_integers(
                field,
                a.integers().zip(b.integers()).map(|(x, y)| value(x, y) % p),
            )
        };
        assert_eq!(a.add(&b), each(&|x, y| x + y));
        assert_eq!(a.subtract(&b), each(&|x, y| x + p - y));
        assert_eq!(a.times(&b), each(&|x, y| x * y));
        assert_eq!(a.add_integer(&last), each(&|x, _| x + &last));
        assert_eq!(a.subtract_integer(&last), each(&|x, _| x + 1u8));
        assert_eq!(a.times_integer(&last), each(&|x, _| x * &last));
        let products = a.integers().zip(b.integers()).map(|(x, y)| x * y);
        assert_eq!(a.dot(&b), Ok(products.sum::<BigUint>() % p));
        match a.integers().position(|x| x == BigUint::ZERO) {
            Some(position) => assert_eq!(a.inverse(), Err(Error::NotInvertible { position })),
            None => assert_eq!(a.inverse(), each(&|x, _| x.modinv(p).unwrap())),
        }

        let mismatch = Error::LengthMismatch { expected: len, actual: 1 };
        assert_eq!(a.times(&select(&b, [0])), Err(mismatch));
        assert_eq!(a.add(&random(&crate::oracle::field("7"), len, 0)), Err(Error::DifferentFields));
        assert_eq!(a.add_integer(p), Err(Error::UnreducedArgument { name: "term" }));
    }
}

#[test]
fn codes_over_any_prime() {
    for field in PRIMES.map(field) {
        let points = scattered(&field, 150);
        let (n, k, first) = (points.len(), points.len() / 3, field.modulus() - 2u8);
        let on_integers = ReedSolomon::on_integers(&field, &first, k, n).unwrap();
        let run = (0..n).map(|i| (&first + i) % field.modulus()).collect();
        let on_points = ReedSolomon::on_points(&points, k).unwrap();
        for (code, points) in [(on_integers, run), (on_points, integers(&points))] {
            let word = horner_on(&random(&field, k, 2), points);
            let mut buffer = Column::zeros(&field, n).unwrap();
            code.encode_into(&select(&word, 0..k), &mut buffer).unwrap();
            assert_eq!(buffer, word);

            let mut received: Vec<_> = word.integers().map(Some).collect();
            received.iter_mut().skip(5).step_by(10).for_each(|value| *value = None);
            assert_eq!(code.repair(&received, &[n - 1, 0]).unwrap(), select(&word, [n - 1, 0]));
            let (last, mut message) = (Vec::from_iter(n - k..n), Column::zeros(&field, k).unwrap());
            code.decoder(&last).unwrap().decode_into(&select(&word, last), &mut message).unwrap();
            assert_eq!(message, select(&word, 0..k));

            let wrong: Vec<_> = (0..n).step_by(4).collect();
            for &position in &wrong {
                received[position] = word.get(position).map(|y| (y + 1u8) % field.modulus());
            }
            assert_eq!(code.decode(&received), Err(Error::InconsistentSurvivors { column: 0 }));
            assert_eq!(code.correct(&received).unwrap(), (word, wrong));
        }
    }
    let refusal = ReedSolomon::on_integers(&field("7"), &7u8.into(), 1, 2).unwrap_err();
    assert_eq!(refusal, Error::UnreducedArgument { name: "first" });
}
