//! Matrix transforms between every two forms, against Horner's rule.

mod common;

use ark_bn254::Fr;
use ark_ff::{FftField, PrimeField};
use common::*;
use ecfft_lde::ntt::{self, Form, Matrix, MatrixMut, Ntt};
use ecfft_lde::{EcfftField, Error, dynamic};
use num_bigint::BigUint;

ark_ff::define_field!(modulus = "2130706433", generator = "3", name = KoalaBear);
prime_field!(Goldilocks, GoldilocksConfig, 1, "18446744069414584321", "7");

/// An offset or `None` for coefficients, and whether the rows are bit-reversed.
type Kind = (Option<u64>, bool);

const KINDS: [Kind; 6] = [
    (None, false),
    (None, true),
    (Some(1), false),
    (Some(1), true),
    (Some(5), false),
    (Some(9), true),
];

fn form<X: From<u64>>((offset, is_reversed): Kind) -> Form<X> {
    let form = offset.map_or(Form::coefficients(), |offset| Form::values(offset.into()));
    if is_reversed { form.bit_reversed() } else { form }
}

fn reversed(index: usize, rows: usize) -> usize {
    (0..rows.ilog2()).fold(0, |result, bit| result << 1 | (index >> bit & 1))
}

/// What row `row` of `rows` holds for this polynomial.
fn entry<F: FftField>(polynomial: &[F], (offset, is_reversed): Kind, row: usize, rows: usize) -> F {
    let index = if is_reversed { reversed(row, rows) } else { row };
    let Some(offset) = offset else { return polynomial.get(index).copied().unwrap_or(F::ZERO) };
    horner(
        polynomial,
        F::from(offset) * F::get_root_of_unity(rows as u64).unwrap().pow([index as u64]),
    )
}

fn columns<F: FftField>(polynomials: &[Vec<F>], kind: Kind, rows: usize) -> Vec<Vec<F>> {
    let column =
        |polynomial: &Vec<F>| (0..rows).map(|row| entry(polynomial, kind, row, rows)).collect();
    polynomials.iter().map(column).collect()
}

fn by_rows<T: Copy>(columns: &[Vec<T>]) -> Vec<T> {
    (0..columns[0].len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
}

fn check_every_pair<F: EcfftField + FftField>(ntt: &Ntt<F>, [len, rows, width]: [usize; 3]) {
    let polynomials: Vec<Vec<F>> = (0..width).map(|seed| random(len, seed as u64)).collect();
    let outputs = KINDS.map(|to| columns(&polynomials, to, rows));
    for from in KINDS.into_iter().take(if len.is_power_of_two() { KINDS.len() } else { 1 }) {
        let input = columns(&polynomials, from, len);
        for (to, expected) in KINDS.into_iter().zip(&outputs) {
            let case = format!("{from:?} to {to:?}, {len} to {rows} rows of {width}");
            let (from, to) = (form(from), form(to));

            let mut flat = vec![F::ONE; rows * width];
            let output = MatrixMut::by_rows(&mut flat, width);
            ntt.transform(Matrix::by_columns(&input), from, output, to).unwrap();
            assert!(flat == by_rows(expected), "{case}");

            let (mut flat, mut apart) = (by_rows(&input), vec![vec![F::ONE; rows]; width]);
            let output = MatrixMut::by_columns(&mut apart);
            ntt.transform(Matrix::by_rows(&flat, width), from, output, to).unwrap();
            assert!(apart == *expected, "{case}");

            flat.resize(rows * width, F::ONE);
            ntt.transform_in_place(MatrixMut::by_rows(&mut flat, width), len, from, to).unwrap();
            assert!(flat == by_rows(expected), "{case}");

            apart.iter_mut().zip(&input).for_each(|(to, from)| to[..len].copy_from_slice(from));
            ntt.transform_in_place(MatrixMut::by_columns(&mut apart), len, from, to).unwrap();
            assert!(apart == *expected, "{case}");
        }
    }
}

#[test]
fn every_form_reaches_every_other() {
    let shapes =
        [[0, 4, 2], [1, 1, 1], [1, 8, 3], [3, 16, 2], [2, 256, 1], [32, 128, 19], [128, 128, 1]];
    for backend in BACKENDS {
        for shape in shapes {
            check_every_pair(&Ntt::<Fr>::new().unwrap().with_backend(backend), shape);
            check_every_pair(&Ntt::<KoalaBear>::new().unwrap().with_backend(backend), shape);
        }
    }
    check_every_pair(&Ntt::<Goldilocks>::new().unwrap(), [64, 64, 150]);
}

/// Too large for a whole oracle, so this samples rows.
#[test]
fn large_matrices_on_several_threads() {
    fn check<F: EcfftField + FftField>(len: usize, width: usize) {
        let polynomials: Vec<Vec<F>> = (0..width).map(|seed| random(len, seed as u64)).collect();
        let (ntt, mut from, mut from_rows) = (Ntt::<F>::new().unwrap(), KINDS[0], len);
        let mut flat = by_rows(&polynomials);
        flat.resize(4 * len * width, F::ZERO);
        for (to, rows) in [(4, len), (5, 2 * len), (0, 2 * len), (3, 2 * len), (4, 4 * len)] {
            let (to, matrix) = (KINDS[to], MatrixMut::by_rows(&mut flat[..rows * width], width));
            ntt.transform_in_place(matrix, from_rows, form(from), form(to)).unwrap();
            for (row, column) in (0..rows).step_by(rows / 16 - 1).zip((0..width).rev().cycle()) {
                assert_eq!(flat[row * width + column], entry(&polynomials[column], to, row, rows));
            }
            (from, from_rows) = (to, rows);
        }
    }
    on_threads(3, || {
        check::<Fr>(1 << 13, 1);
        check::<KoalaBear>(1 << 15, 1);
        check::<KoalaBear>(1 << 11, 133);
    });
}

#[test]
fn elements_of_an_extension() {
    use ark_bn254::{Fq, Fq2};
    // This prime has only the roots 1 and −1.
    let (ntt, columns) = (Ntt::<Fq>::new().unwrap(), [1, 2].map(|seed| random::<Fq2>(2, seed)));
    let mut rows: Vec<Fq2> = ntt.zeros(4).unwrap();
    let (input, output) = (Matrix::by_columns(&columns), MatrixMut::by_rows(&mut rows, 2));
    ntt.transform(input, Form::coefficients(), output, Form::values(Fq::from(3))).unwrap();
    let expected = columns.map(|column| horner_on(&column, [3, -3].map(Fq2::from)));
    assert_eq!(rows, by_rows(&expected));
}

fn on_words<F: PrimeField, W: dynamic::Word>() -> Result<dynamic::Ntt<W>, Error> {
    let field = dynamic::Field::new(&F::MODULUS.into())?;
    dynamic::Ntt::with_root(&field, &F::TWO_ADIC_ROOT_OF_UNITY.into(), F::TWO_ADICITY)
}

#[test]
fn words_of_every_width_even_past_the_prime() {
    fn check<F: PrimeField, W: dynamic::Word + core::fmt::Debug>(digits: fn(BigUint) -> Vec<W>) {
        let (ntt, modulus): (_, BigUint) = (on_words::<F, W>().unwrap(), F::MODULUS.into());
        let words = |integers: Vec<BigUint>| -> Vec<W> {
            let len = digits(modulus.clone()).len();
            let padded = |integer| digits(integer).into_iter().chain([W::default(); 4]).take(len);
            integers.into_iter().flat_map(padded).collect()
        };
        let integers =
            |values: Vec<F>| values.into_iter().map(Into::into).collect::<Vec<BigUint>>();
        // The first polynomial is the constant 2, which leaves room to add the prime.
        let polynomials = [vec![F::from(2)], random(16, 1), random(16, 2)];
        let (from, to) = (KINDS[2], KINDS[5]);
        let mut input = integers(by_rows(&columns(&polynomials, from, 16)));
        let expected = words(integers(by_rows(&columns(&polynomials, to, 64))));

        let (reduced, mut output) = (words(input.clone()), ntt.zeros(3 * 64).unwrap());
        input[3] += &modulus;
        let mut unreduced = words(input);
        for (ntt, input) in [(ntt.clone().assume_reduced(), &reduced), (ntt.clone(), &unreduced)] {
            output.fill(W::default());
            let (input, out) = (Matrix::by_rows(input, 3), MatrixMut::by_rows(&mut output, 3));
            ntt.transform(input, form(from), out, form(to)).unwrap();
            assert_eq!(output, expected);
        }
        for (input, capacity) in [(&reduced, 0), (&reduced, expected.len()), (&unreduced, 0)] {
            let mut owned = Vec::with_capacity(capacity);
            owned.extend_from_slice(input);
            let too_few = ntt.transform_vec(&mut owned, 3, form(from), 8, form(to));
            assert_eq!(too_few, Err(Error::TooManyCoefficients { count: 16, size: 8 }));
            assert_eq!(owned, *input);
            ntt.transform_vec(&mut owned, 3, form(from), 64, form(to)).unwrap();
            assert_eq!(owned, expected);
        }
        unreduced.resize(expected.len(), W::default());
        let mut in_place = |rows| {
            ntt.transform_in_place(
                MatrixMut::by_rows(&mut unreduced, 3),
                rows,
                form(from),
                form(to),
            )
        };
        assert_eq!(in_place(128), Err(Error::TooManyCoefficients { count: 128, size: 64 }));
        in_place(16).unwrap();
        assert_eq!(unreduced, expected);
    }
    check::<KoalaBear, u32>(|integer| integer.to_u32_digits());
    check::<KoalaBear, u64>(|integer| integer.to_u64_digits());
    check::<Goldilocks, u64>(|integer| integer.to_u64_digits());
    check::<Fr, u64>(|integer| integer.to_u64_digits());
    assert_eq!(on_words::<Goldilocks, u32>().err(), Some(Error::WordTooNarrow));
}

#[test]
fn bad_shapes_are_refused_and_nothing_is_written() {
    let root = Fr::get_root_of_unity(8).unwrap();
    for log_order in [2, 4, u32::MAX] {
        assert_eq!(Ntt::with_root(root, log_order).err(), Some(Error::WrongRootOfUnity));
    }
    let (ntt, data) = (Ntt::with_root(root, 3).unwrap(), random::<Fr>(32, 0));
    let run = |input: Matrix<Fr>, from: Kind, (len, width): (usize, usize)| {
        let mut output = data[..len].to_vec();
        let result = ntt.transform(
            input,
            form(from),
            MatrixMut::by_rows(&mut output, width),
            form(KINDS[4]),
        );
        assert_eq!(output, data[..len]);
        result
    };
    let rows = |len: usize, width| Matrix::by_rows(&data[..len], width);
    let ragged = Matrix::by_columns([&data[..4], &data[..3]]);
    for (result, error) in [
        (run(rows(4, 1), KINDS[0], (8, 2)), Error::WidthMismatch { expected: 1, actual: 2 }),
        (run(rows(5, 2), KINDS[0], (8, 2)), Error::LengthMismatch { expected: 6, actual: 5 }),
        (run(rows(4, 0), KINDS[0], (0, 0)), Error::LengthMismatch { expected: 0, actual: 4 }),
        (run(ragged, KINDS[0], (8, 2)), Error::RaggedColumns { column: 1, expected: 4, actual: 3 }),
        (run(rows(4, 1), KINDS[0], (6, 1)), Error::NotPowerOfTwo { size: 6 }),
        (run(rows(3, 1), KINDS[1], (8, 1)), Error::NotPowerOfTwo { size: 3 }),
        (run(rows(0, 1), KINDS[2], (8, 1)), Error::NotPowerOfTwo { size: 0 }),
        (run(rows(5, 1), KINDS[0], (4, 1)), Error::TooManyCoefficients { count: 5, size: 4 }),
        (
            run(rows(4, 1), KINDS[0], (16, 1)),
            Error::DomainTooLarge { log_size: 4, max_log_size: 3 },
        ),
        (run(rows(4, 1), (Some(0), false), (4, 1)), Error::CollidingOffset { log_size: 2 }),
    ] {
        assert_eq!(result, Err(error));
    }
    assert_eq!(run(rows(0, 0), KINDS[0], (0, 0)), Ok(()));
    assert!(matches!(ntt.zeros::<Fr>(usize::MAX), Err(Error::OutOfMemory { .. })));
}

/// The other tests share the cache, so this one only bounds it from above.
#[test]
fn the_cache_stays_within_its_limit() {
    const LIMIT: u64 = 4 << 20;
    ntt::set_table_cache_limit(LIMIT);
    let (ntt, mut values) = (Ntt::<Fr>::new().unwrap(), random::<Fr>(1 << 14, 0));
    // Each of these has half a megabyte of tables.
    for offset in 1..=32 {
        let (matrix, to) = (MatrixMut::by_rows(&mut values, 1), Form::values(Fr::from(offset)));
        ntt.transform_in_place(matrix, 1 << 14, Form::coefficients(), to).unwrap();
    }
    assert!((1..=2 * LIMIT).contains(&ntt::clear_table_cache()));
}
