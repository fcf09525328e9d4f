//! The commitment on its own, against num-bigint.

use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::Error;
use ecfft_lde::dynamic::{BigUint, Column, Curve, Field};
use ecfft_lde::multilinear::{LinearForm, MultilinearError, Scheme};

use crate::circuits::random_below;

fn random(field: &Field, len: usize, seed: u64) -> Column {
    let rng = &mut StdRng::seed_from_u64(seed);
    Column::from_integers(field, (0..len).map(|_| random_below(field.modulus(), rng))).unwrap()
}

fn at_point(vector: &Column, point: &Column) -> BigUint {
    let (p, mut values) = (vector.field().modulus(), Vec::from_iter(vector.integers()));
    values.resize(1 << point.len(), BigUint::ZERO);
    for x in point.integers() {
        values =
            values.chunks(2).map(|pair| (&pair[0] * (p + 1u8 - &x) + &pair[1] * &x) % p).collect();
    }
    values.remove(0)
}

fn is_rejected(outcome: Result<(), MultilinearError>) -> bool {
    matches!(outcome, Err(MultilinearError::Rejected(_)))
}

fn check(scheme: &Scheme) {
    let (field, len) = (scheme.field(), scheme.size());
    let (vector, weights) = (random(field, len, 1), random(field, len, 2));
    let points = [3, 4].map(|seed| random(field, scheme.variables(), seed));
    let committed = scheme.commit(&vector).unwrap();
    let forms = [
        LinearForm::Point(points[0].view()),
        LinearForm::Weights(weights.view()),
        LinearForm::Point(points[1].view()),
    ];
    let dot = vector.integers().zip(weights.integers()).map(|(a, b)| a * b).sum::<BigUint>()
        % field.modulus();
    let expected = [at_point(&vector, &points[0]), dot, at_point(&vector, &points[1])];
    for count in [3, 1, 0] {
        let (values, proof) = scheme.open(&committed, &forms[..count], b"").unwrap();
        assert!(values.integers().eq(expected[..count].iter().cloned()));
        assert!(proof.len() <= scheme.max_proof_bytes());
        let verify = |values: &Column| {
            scheme.verify(committed.commitment(), &forms[..count], values, &proof, b"")
        };
        assert_eq!(verify(&values), Ok(()), "{len}");
        for wrong in 0..count {
            let mut values = expected[..count].to_vec();
            values[wrong] += 1u8;
            assert!(is_rejected(verify(&Column::from_integers(field, values).unwrap())));
        }
    }
}

#[test]
fn vectors_of_any_length_open_at_points_and_weights() {
    let fields = ["secp256k1", "bn254-scalar", "p384"].map(|name| name.parse::<Field>().unwrap());
    for (index, len) in
        [0, 1, 2, 3, 8, 9, 64, 161, 1000, 4096, 11_001, 1 << 15].into_iter().enumerate()
    {
        check(&Scheme::new(&fields[index % 3], len, 100).unwrap());
    }
}

#[test]
fn three_rounds_and_many_columns_and_many_points() {
    let field: Field = "secp256k1".parse().unwrap();
    check(&Scheme::new(&field, 170_000, 40).unwrap());
    let curve = Curve::search(&field, 9, 1).unwrap();
    check(&Scheme::with_curve(&curve, 9000, 100).unwrap());
    let too_long = Scheme::with_curve(&curve, 1 << 20, 100).unwrap_err();
    assert!(matches!(too_long, MultilinearError::Core(Error::DomainTooLarge { log_size: 12, .. })));

    let (scheme, vector) = (Scheme::new(&field, 50, 100).unwrap(), random(&field, 50, 0));
    let points: Vec<_> = (0..200).map(|seed| random(&field, 6, seed)).collect();
    let forms: Vec<_> = points.iter().map(|point| LinearForm::Point(point.view())).collect();
    let committed = scheme.commit(&vector).unwrap();
    let (values, proof) = scheme.open(&committed, &forms, b"").unwrap();
    assert!(values.integers().eq(points.iter().map(|point| at_point(&vector, point))));
    assert_eq!(scheme.verify(committed.commitment(), &forms, &values, &proof, b""), Ok(()));
}

#[test]
fn an_opening_is_bound_to_its_commitment_its_forms_and_its_context() {
    let field: Field = "p256".parse().unwrap();
    let (scheme, zeros) =
        (Scheme::new(&field, 300, 100).unwrap(), Column::zeros(&field, 300).unwrap());
    // Every form gives 0 on this vector, so only the transcript tells them apart.
    let committed = scheme.commit(&zeros).unwrap();
    let [point, other_point] = [1, 2].map(|seed| random(&field, 9, seed));
    let (forms, commitment) = ([LinearForm::Point(point.view())], committed.commitment());
    let (values, proof) = scheme.open(&committed, &forms, b"one").unwrap();
    assert_eq!(scheme.verify(commitment, &forms, &values, &proof, b"one"), Ok(()));
    assert!(is_rejected(scheme.verify(commitment, &forms, &values, &proof, b"two")));
    for other in [LinearForm::Point(other_point.view()), LinearForm::Weights(zeros.view())] {
        assert!(is_rejected(scheme.verify(commitment, &[other], &values, &proof, b"one")));
    }
    for index in 0..commitment.len() {
        let mut changed = commitment.to_vec();
        changed[index] ^= 1;
        assert!(is_rejected(scheme.verify(&changed, &forms, &values, &proof, b"one")));
        assert!(is_rejected(scheme.verify(&commitment[..index], &forms, &values, &proof, b"one")));
    }
    for other in [Scheme::new(&field, 301, 100).unwrap(), Scheme::new(&field, 300, 99).unwrap()] {
        assert!(is_rejected(other.verify(commitment, &forms, &values, &proof, b"one")));
        assert_eq!(other.open(&committed, &forms, b""), Err(MultilinearError::OtherScheme));
    }
}

#[test]
fn inputs_that_do_not_fit_are_refused() {
    let field: Field = "p256".parse().unwrap();
    let (scheme, short) = (Scheme::new(&field, 20, 100).unwrap(), random(&field, 4, 0));
    let mismatch = |expected| MultilinearError::from(Error::LengthMismatch { expected, actual: 4 });
    assert_eq!(scheme.commit(&short).unwrap_err(), mismatch(20));
    let foreign = random(&"secp256k1".parse().unwrap(), 20, 0);
    assert_eq!(scheme.commit(&foreign).unwrap_err(), Error::DifferentFields.into());
    let committed = scheme.commit(&random(&field, 20, 0)).unwrap();
    let open = |form| scheme.open(&committed, &[form], b"").unwrap_err();
    assert_eq!(open(LinearForm::Weights(short.view())), mismatch(20));
    assert_eq!(
        open(LinearForm::Point(short.view())),
        MultilinearError::PointLength { expected: 5, actual: 4 }
    );
    assert_eq!(scheme.verify(committed.commitment(), &[], &short, &[], b""), Err(mismatch(0)));
    assert!(matches!(
        Scheme::new(&"m61".parse().unwrap(), 20, 100),
        Err(MultilinearError::Security(_))
    ));
    assert!(matches!(Scheme::new(&field, usize::MAX, 100), Err(MultilinearError::Core(_))));
}
