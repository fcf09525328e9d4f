//! A computation of degree 3 and any width: `next[i] = current[i]³ + current[i + 1]`, cyclically.
//! The functions named `power_…` take another exponent.

use std::ops::{Add, Mul, Sub};

use ark_ff::PrimeField;
use ecfft_lde::EcfftField;
use ecfft_lde::winter::Felt;
use winterfell::Assertion;
use winterfell::math::StarkField;
use winterfell::matrix::ColMatrix;

/// Column `i` starts at `i + 2`.
pub fn trace<F: EcfftField + PrimeField>(rows: usize, width: usize) -> ColMatrix<Felt<F>> {
    power_trace::<_, 3>(rows, width)
}

pub fn power_trace<B: StarkField, const DEGREE: usize>(rows: usize, width: usize) -> ColMatrix<B> {
    let mut columns: Vec<Vec<_>> = (0..width).map(|i| vec![B::from(i as u32 + 2)]).collect();
    for row in 1..rows {
        for i in 0..width {
            let (own, neighbour) = (columns[i][row - 1], columns[(i + 1) % width][row - 1]);
            columns[i].push(power::<B, DEGREE>(own) + neighbour);
        }
    }
    ColMatrix::new(columns)
}

pub fn constraints<E>(current: &[E], next: &[E], result: &mut [E])
where
    E: Copy + Add<Output = E> + Sub<Output = E> + Mul<Output = E>,
{
    power_constraints::<E, 3>(current, next, result);
}

pub fn power_constraints<E, const DEGREE: usize>(current: &[E], next: &[E], result: &mut [E])
where
    E: Copy + Add<Output = E> + Sub<Output = E> + Mul<Output = E>,
{
    for (i, result) in result.iter_mut().enumerate() {
        *result = next[i] - (power::<E, DEGREE>(current[i]) + current[(i + 1) % current.len()]);
    }
}

fn power<E: Copy + Mul<Output = E>, const DEGREE: usize>(base: E) -> E {
    (1..DEGREE).fold(base, |product, _| product * base)
}

/// The whole first row, and the last cell of column 0.
pub fn assertions<B: StarkField>(rows: usize, width: usize, result: B) -> Vec<Assertion<B>> {
    let first_row = (0..width).map(|i| Assertion::single(i, 0, B::from(i as u32 + 2)));
    first_row.chain([Assertion::single(0, rows - 1, result)]).collect()
}
