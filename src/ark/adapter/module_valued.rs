//! ENTER and EXIT for coefficients that can only be added and scaled, such as curve points.
//!
//! These are the recursions of `enter` and `exit` on the same tables, without the kernel.

use std::sync::Arc;

use ark_ff::FftField;
use ark_poly::domain::DomainCoeff;

use crate::domain::{Blocks, PolyDomain, table_kinds};
use crate::field::Column;
use crate::kernel::threads::share_chunks;
use crate::poly::{Level, leading_monomial, splitter};
use crate::{EcfftField, Error};

table_kinds!(PlainInverse: [Column; 2], PlainForward: [Column; 2]);

fn times<F: FftField, T: DomainCoeff<F>>(mut value: T, factor: F) -> T {
    value *= factor;
    value
}

fn scaled<F: EcfftField + FftField, T: DomainCoeff<F>>(values: &[T], factors: &Column) -> Vec<T> {
    values
        .iter()
        .zip(factors.cells().as_slice::<F>())
        .map(|(&value, &factor)| times(value, factor))
        .collect()
}

fn minus<F: FftField, T: DomainCoeff<F>>(a: &[T], b: &[T]) -> Vec<T> {
    a.iter().zip(b).map(|(&a, &b)| a - b).collect()
}

/// The twiddles and weights of an EXTEND's two networks.
struct Extension([Arc<[Column; 2]>; 2]);

impl Extension {
    fn new(from: &PolyDomain, to: &PolyDomain) -> Result<Self, Error> {
        let inverse = from.cached(PlainInverse, || from.plain_tables(true))?;
        Ok(Self([inverse, to.cached(PlainForward, || to.plain_tables(false))?]))
    }

    fn apply<F: EcfftField + FftField, T: DomainCoeff<F>>(&self, values: &[T]) -> Vec<T> {
        let [inverse, forward] = &self.0;
        let mut values = scaled::<F, T>(values, &inverse[1]);
        butterflies::<F, T>(
            &mut values,
            inverse[0].cells().as_slice(),
            forward[0].cells().as_slice(),
        );
        scaled::<F, T>(&values, &forward[1])
    }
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
pub(super) fn evaluate<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain,
    coefficients: &[T],
    enter: impl Fn(Vec<T>) -> Vec<T>,
) -> Result<Vec<T>, Error> {
    let mut tables = coefficients.chunks(domain.size()).rev().map(|piece| enter(piece.to_vec()));
    let highest = tables.next().unwrap_or_else(|| enter(Vec::new()));
    tables.try_fold(highest, |high, low| {
        let shifted = scaled::<F, T>(&high, &*leading_monomial(domain)?);
        Ok(shifted.into_iter().zip(low).map(|(high, low)| high + low).collect())
    })
}

/// A product of a group element by a scalar costs some thousands of products in the field, and one
/// of an extension's element a few. This figure shares even small tables of the former.
const COST_PER_VALUE: usize = 1 << 10;

fn for_each_table<T: Send>(values: &mut [T], len: usize, work: impl Fn(&mut [T]) + Sync) {
    let cost = len.saturating_mul(COST_PER_VALUE);
    share_chunks(values, len, cost, |_, tables| tables.chunks_mut(len).for_each(&work));
}

pub(super) fn enter<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain,
    values: &mut [T],
) -> Result<(), Error> {
    for level in Level::all(domain) {
        let monomials = [leading_monomial(&level.even)?, leading_monomial(&level.odd)?];
        let monomials = monomials.each_ref().map(|monomial| monomial.cells().as_slice::<F>());
        let to_odd = Extension::new(&level.even, &level.odd)?;
        for_each_table(values, 2 * level.half(), |table| {
            let (u, v) = table.split_at(level.half());
            let moieties =
                [[u.to_vec(), v.to_vec()], [u, v].map(|even| to_odd.apply::<F, T>(even))];
            for (index, value) in table.iter_mut().enumerate() {
                let ([u, v], row) = (&moieties[index % 2], index / 2);
                *value = u[row] + times(v[row], monomials[index % 2][row]);
            }
        });
    }
    Ok(())
}

pub(super) fn exit<F: EcfftField + FftField, T: DomainCoeff<F>>(
    domain: &PolyDomain,
    values: &mut [T],
) -> Result<(), Error> {
    let (scaled, minus) = (scaled::<F, T>, minus::<F, T>);
    for level in Level::all(domain).rev() {
        let splitter = splitter(&level)?;
        let (reducer, factor) = (&splitter.reducer, &splitter.factor);
        let (to_odd, to_even) =
            (Extension::new(&level.even, &level.odd)?, Extension::new(&level.odd, &level.even)?);
        let reduce = |odd: &[T], even: &[T]| {
            let quotient = to_even.apply::<F, T>(&scaled(odd, &reducer.inverse_modulus));
            scaled(&minus(even, &scaled(&quotient, &reducer.modulus)), &reducer.inverse_radix)
        };
        for_each_table(values, 2 * level.half(), |table| {
            let (even, odd): (Vec<T>, Vec<T>) =
                table.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
            let once = reduce(&odd, &even);
            let once_odd = to_odd.apply::<F, T>(&once);
            let u = reduce(&scaled(&once_odd, &factor.radix), &scaled(&once, &factor.other));
            let v = scaled(&minus(&even, &u), &splitter.inverse_monomial);
            table.copy_from_slice(&[u, v].concat());
        });
    }
    Ok(())
}
