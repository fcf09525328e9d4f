//! Dense transforms on every backend, against Horner's rule in `u128`.

use super::{DenseTransform, GOLDILOCKS};
use crate::field::{Cells, Column, Field, Grid, GridMut, Sampler, Scalar};
use crate::kernel::{Backend, Kernel};

/// Primes with a generator. Goldilocks has cells of 8 bytes, and the others of 4.
const PRIMES: [(u64, u64); 4] = [(2130706433, 3), (2013265921, 31), (65537, 3), (GOLDILOCKS, 7)];

fn column(field: &Field, words: &[u64]) -> Column {
    match field.format().size() {
        4 => Column::from_vec(field, words.iter().map(|&word| word as u32).collect()),
        _ => Column::from_vec(field, words.to_vec()),
    }
}

/// Checks about 16 rows of the values on two cosets, and then each way between values and coefficients.
fn check((p, generator): (u64, u64), coefficients: &[u64], width: usize) {
    let field = Field::prime(&p.into()).unwrap();
    let field = field.in_half_words().unwrap_or(field);
    let (rows, offsets) = (coefficients.len() / width, [generator, 5].map(|n| field.integer(n)));
    let root = offsets[0].pow(&[(p - 1) / rows as u64]);
    let expected_row = |row: usize| {
        let index = row.reverse_bits() >> (usize::BITS - rows.ilog2());
        let point = (root.pow(&[index as u64]) * &offsets[row / rows]).components().remove(0);
        let (x, p) = (u128::try_from(point).unwrap(), u128::from(p));
        let horner = |first: usize| {
            let own = coefficients[first..].iter().step_by(width);
            own.rfold(0, |sum, &coefficient| (sum * x + u128::from(coefficient)) % p) as u64
        };
        (row, column(&field, &(0..width).map(horner).collect::<Vec<_>>()))
    };
    let expected: Vec<_> = (0..2 * rows).rev().step_by((rows / 8) | 1).map(expected_row).collect();
    let (input, len) = (column(&field, coefficients), coefficients.len());
    for &backend in &Backend::ALL[1..] {
        let kernel = Kernel::new(&field).with_backend(backend);
        if kernel.backend() != backend {
            continue;
        }
        assert!(DenseTransform::suits(&kernel, &root, rows, &[Grid::row_major(&input, width)]));
        // It runs both apart and in place, which must agree.
        let run = |from: Option<&Scalar>, input: Cells, to: &[Scalar]| {
            let transform = DenseTransform::new(&kernel, &root, rows, from, to).unwrap();
            let [mut apart, mut own] =
                [(); 2].map(|()| field.zeros(len * to.len().max(1)).unwrap());
            transform
                .run(Some(Grid::row_major(input, width)), GridMut::row_major(&mut apart, width));
            own.range_mut(..len).copy_from(input);
            transform.run(None, GridMut::row_major(&mut own, width));
            assert!(apart.cells() == own.cells(), "{backend}, {rows}x{width} modulo {p}");
            own
        };
        let values = run(None, input.cells(), &offsets);
        let is_right = |(row, cells): &(usize, Column)| {
            values.range(row * width..(row + 1) * width) == cells.cells()
        };
        assert!(
            expected.iter().all(is_right)
                && run(Some(&offsets[0]), values.range(..len), &[]).cells() == input.cells()
                && run(Some(&offsets[1]), values.range(len..), &offsets).cells() == values.cells(),
            "{backend}, {rows}x{width} modulo {p}"
        );
    }
}

#[test]
fn every_depth_and_ragged_widths_on_several_threads() {
    let sizes = (1..=9).flat_map(|log_rows| [(log_rows, 16), (log_rows, 19)]);
    let sizes = sizes.chain([(1, 9001), (2, 1100), (3, 20_011), (4, 1031), (13, 33)]);
    let check_all = || {
        for ((log_rows, width), prime) in sizes.flat_map(|size| PRIMES.map(|prime| (size, prime))) {
            let mut sampler = Sampler(log_rows);
            let words: Vec<_> = (0..width << log_rows).map(|_| sampler.word() % prime.0).collect();
            check(prime, &words, width);
        }
    };
    if cfg!(target_family = "wasm") {
        return check_all();
    }
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(check_all);
}

/// The columns are all the ways to fill two rows with extreme words, repeated down the rows.
#[test]
fn extreme_words() {
    for prime @ (p, _) in PRIMES {
        let small = [0, 1, 2, (1 << 31) - 1, (1 << 32) - 1, 1 << 32, 1 << 63, p / 2];
        let extremes: Vec<_> = small.into_iter().flat_map(|n| [n % p, p - 1 - n % p]).collect();
        let first = extremes.iter().flat_map(|&word| [word; 16]);
        let two_rows: Vec<_> = first.chain(extremes.repeat(16)).collect();
        for copies in [1, 2, 4, 8] {
            check(prime, &two_rows.repeat(copies), 256);
        }
    }
}

#[test]
fn other_layouts_and_primes_do_not_suit() {
    let suits = |p: u64, view: for<'a> fn(&'a Column) -> Grid<'a>| {
        let field = Field::prime(&p.into()).unwrap();
        let kernel = Kernel::new(&field).with_backend(Backend::Portable);
        DenseTransform::suits(&kernel, &field.integer(p - 1), 2, &[view(&field.zeros(64).unwrap())])
    };
    assert!(suits(GOLDILOCKS, |cells| Grid::row_major(cells, 16)));
    assert!(!suits(GOLDILOCKS, |cells| Grid::column_major(cells, 4)));
    assert!(!suits(GOLDILOCKS, |cells| Grid::row_major(cells, 16).even_odd_rows()[0].clone()));
    assert!(!suits(GOLDILOCKS, |cells| Grid::row_major(cells, 16).even_odd_columns()[0].clone()));
    assert!(!suits((1 << 61) - 1, |cells| Grid::row_major(cells, 16)));
}

/// Under valgrind this also shows that no row is read before it is written.
#[test]
fn a_vector_grows_into_its_spare_capacity() {
    let field = Field::prime(&GOLDILOCKS.into()).unwrap();
    let (root, offsets) = (field.integer(1 << 48), [1, 2].map(|n| field.integer(n)));
    let transform = DenseTransform::new(&Kernel::new(&field), &root, 4, None, &offsets).unwrap();
    // Each column is `x²`, and the points are `±1, ±i, ±2, ±2i`.
    let mut words = Vec::with_capacity(8 * 9);
    words.extend([0, 0, 1, 0].into_iter().flat_map(|coefficient| [coefficient; 9]));
    transform.run_growing(&mut words);
    let squares = [1, GOLDILOCKS - 1, 4, GOLDILOCKS - 4];
    assert!(words.into_iter().eq(squares.into_iter().flat_map(|square| [square; 18])));
}
