//! The products of a constraint system's sparse matrices with an assignment.

use ark_ff::PrimeField;
use rayon::prelude::*;

/// Fewer rows than this are not worth a task of their own.
pub const MIN_TASK_ROWS: usize = 1 << 10;

/// A matrix, as the coefficient and the variable of each term of each row.
pub type Rows<F> = [Vec<(F, usize)>];

/// Most coefficients of a real circuit are ±1, and often most values are bits. Those need no product.
#[inline(always)]
fn inner_product<F: PrimeField>(terms: &[(F, usize)], assignment: &[F], minus_one: &F) -> F {
    let mut sum = F::ZERO;
    for (coefficient, variable) in terms {
        let value = &assignment[*variable];
        if coefficient.is_one() {
            sum += value;
        } else if coefficient == minus_one {
            sum -= value;
        } else if value.is_one() {
            sum += coefficient;
        } else if !value.is_zero() {
            sum += *value * coefficient;
        }
    }
    sum
}

/// `rows·assignment`, then zeros up to `len` values.
pub fn column<F: PrimeField>(rows: &Rows<F>, assignment: &[F], len: usize) -> Vec<F> {
    let (mut column, minus_one) = (Vec::with_capacity(len), -F::ONE);
    let rows = rows.par_iter().with_min_len(MIN_TASK_ROWS);
    column.par_extend(rows.map(|terms| inner_product(terms, assignment, &minus_one)));
    column.resize(len, F::ZERO);
    column
}
