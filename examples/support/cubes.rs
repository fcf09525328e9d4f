//! A computation of degree 3 and any width: `next[i] = current[i]³ + current[i + 1]`, cyclically.

use ark_ff::PrimeField;
use ecfft_lde::EcfftField;
use ecfft_lde::winter::Felt;
use winterfell::Assertion;
use winterfell::matrix::ColMatrix;

/// Column `i` starts at `i + 2`.
pub fn trace<F: EcfftField + PrimeField>(rows: usize, width: usize) -> ColMatrix<Felt<F>> {
    let mut columns: Vec<Vec<_>> = (0..width).map(|i| vec![Felt::from(i as u32 + 2)]).collect();
    for row in 1..rows {
        for i in 0..width {
            let (own, neighbour) = (columns[i][row - 1], columns[(i + 1) % width][row - 1]);
            columns[i].push(own * own * own + neighbour);
        }
    }
    ColMatrix::new(columns)
}

pub fn constraints<E>(current: &[E], next: &[E], result: &mut [E])
where
    E: Copy + std::ops::Add<Output = E> + std::ops::Sub<Output = E> + std::ops::Mul<Output = E>,
{
    for (i, result) in result.iter_mut().enumerate() {
        *result =
            next[i] - (current[i] * current[i] * current[i] + current[(i + 1) % current.len()]);
    }
}

/// The whole first row, and the last cell of column 0.
pub fn assertions<F: EcfftField + PrimeField>(
    rows: usize,
    width: usize,
    result: Felt<F>,
) -> Vec<Assertion<Felt<F>>> {
    let first_row = (0..width).map(|i| Assertion::single(i, 0, Felt::from(i as u32 + 2)));
    first_row.chain([Assertion::single(0, rows - 1, result)]).collect()
}
