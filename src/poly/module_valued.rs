//! ENTER and EXIT for coefficients that can only be added and scaled, such as curve points.
//!
//! These are the recursions of `enter` and `exit` on the same tables, without the kernel.

use ark_ff::FftField;
use ark_poly::domain::DomainCoeff;
use rayon::prelude::*;

use super::exit::splitter;
use super::level::{Level, leading_monomial};
use crate::{EcfftField, Lde, PolyDomain};

fn times<F: FftField, T: DomainCoeff<F>>(mut value: T, factor: F) -> T {
    value *= factor;
    value
}

fn scaled<F: FftField, T: DomainCoeff<F>>(values: &[T], factors: &[F]) -> Vec<T> {
    values.iter().zip(factors).map(|(&value, &factor)| times(value, factor)).collect()
}

fn minus<F: FftField, T: DomainCoeff<F>>(a: &[T], b: &[T]) -> Vec<T> {
    a.iter().zip(b).map(|(&a, &b)| a - b).collect()
}

fn extend<F: EcfftField + FftField, T: DomainCoeff<F>>(
    values: &[T],
    from: &PolyDomain<F>,
    to: &PolyDomain<F>,
) -> Vec<T> {
    let inverse = from.cached("plain inverse", || from.plain_tables(true));
    let forward = to.cached("plain forward", || to.plain_tables(false));
    let mut values = scaled(values, &inverse[1]);
    butterflies(&mut values, &inverse[0], &forward[0]);
    scaled(&values, &forward[1])
}

/// The inverse network and then the forward one.
fn butterflies<F: FftField, T: DomainCoeff<F>>(values: &mut [T], inverse: &[F], forward: &[F]) {
    let half = values.len() / 2;
    if half == 0 {
        return;
    }
    let (low, high) = values.split_at_mut(half);
    for ((u, v), &twiddle) in low.iter_mut().zip(high.iter_mut()).zip(&inverse[half..]) {
        (*u, *v) = (*u + *v, times(*u - *v, twiddle));
    }
    butterflies(low, inverse, forward);
    butterflies(high, inverse, forward);
    for ((u, v), &twiddle) in low.iter_mut().zip(high).zip(&forward[half..]) {
        let product = times(*v, twiddle);
        (*u, *v) = (*u + product, *u - product);
    }
}

/// The values on `domain` of a polynomial with any number of coefficients.
pub(crate) fn evaluate<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain<F>,
    coefficients: &[T],
    enter: impl Fn(Vec<T>) -> Vec<T>,
) -> Vec<T> {
    let tables = coefficients.chunks(domain.size()).rev().map(|piece| enter(piece.to_vec()));
    let combined = tables.reduce(|high, low| {
        let shifted = scaled(&high, &leading_monomial(domain));
        shifted.into_iter().zip(low).map(|(high, low)| high + low).collect()
    });
    combined.unwrap_or_else(|| enter(Vec::new()))
}

pub(crate) fn enter<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain<F>,
    values: &mut [T],
) {
    for level in Level::all(domain) {
        let monomials = [leading_monomial(&level.even), leading_monomial(&level.odd)];
        values.par_chunks_mut(2 * level.half()).for_each(|table| {
            let (u, v) = table.split_at(level.half());
            let odd = [u, v].map(|even| extend(even, &level.even, &level.odd));
            let moieties = [[u.to_vec(), v.to_vec()], odd];
            for (index, value) in table.iter_mut().enumerate() {
                let ([u, v], row) = (&moieties[index % 2], index / 2);
                *value = u[row] + times(v[row], monomials[index % 2][row]);
            }
        });
    }
}

pub(crate) fn exit<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain<F>,
    values: &mut [T],
) {
    for level in Level::all(domain).rev() {
        let splitter = splitter(&level);
        let (reducer, factor) = (&splitter.reducer, &splitter.factor);
        let reduce = |odd: &[T], even: &[T]| {
            let quotient = extend(&scaled(odd, &reducer.inverse_modulus), &level.odd, &level.even);
            scaled(&minus(even, &scaled(&quotient, &reducer.modulus)), &reducer.inverse_radix)
        };
        values.par_chunks_mut(2 * level.half()).for_each(|table| {
            let (even, odd): (Vec<T>, Vec<T>) =
                table.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
            let once = reduce(&odd, &even);
            let once_odd = extend(&once, &level.even, &level.odd);
            let u = reduce(&scaled(&once_odd, &factor.radix), &scaled(&once, &factor.other));
            let v = scaled(&minus(&even, &u), &splitter.inverse_monomial);
            table.copy_from_slice(&[u, v].concat());
        });
    }
}
