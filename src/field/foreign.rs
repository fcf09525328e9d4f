//! Scalars of an ark type whose cells only its own code can read, such as an extension field.

use core::cmp::Ordering;
use core::marker::PhantomData;

use ark_ff::PrimeField;

use super::{Cells, CellsMut, Column, EcfftField, Field, Format, Operator};
use crate::Error;
use crate::memory::filled;

/// Words are the integers of an element's components, one after another.
pub(super) trait Foreign: Send + Sync {
    fn format(&self) -> Format;
    fn zeros(&self, field: &Field, len: usize) -> Result<Column, Error>;
    fn read(&self, cell: Cells, words: &mut [u64]);
    fn write(&self, cell: CellsMut, words: &[u64]);
    fn apply(&self, operator: Operator, a: &mut [u64], b: &[u64]);
    fn invert(&self, a: &mut [u64]) -> bool;
    fn compare(&self, a: &[u64], b: &[u64]) -> Ordering;
}

#[derive(Default)]
pub(super) struct OwnCode<F>(PhantomData<F>);

fn decode<F: EcfftField>(words: &[u64]) -> F {
    let component = |words: &[u64]| {
        let mut integer = <F::BasePrimeField as PrimeField>::BigInt::default();
        integer.as_mut().iter_mut().zip(words).for_each(|(to, &from)| *to = from);
        F::BasePrimeField::from_bigint(integer).unwrap_or_default()
    };
    let components = words.chunks(words.len() / F::extension_degree() as usize).map(component);
    F::from_base_prime_field_elems(components).expect("there is one component a degree")
}

fn encode<F: EcfftField>(value: F, words: &mut [u64]) {
    let places = words.chunks_mut(words.len() / F::extension_degree() as usize);
    for (words, component) in places.zip(value.to_base_prime_field_elements()) {
        words.copy_from_slice(&component.into_bigint().as_ref()[..words.len()]);
    }
}

impl<F: EcfftField> Foreign for OwnCode<F> {
    fn format(&self) -> Format {
        Format::of::<F>()
    }

    fn zeros(&self, field: &Field, len: usize) -> Result<Column, Error> {
        Ok(Column::from_vec(field, filled(len, F::ZERO)?))
    }

    fn read(&self, cell: Cells, words: &mut [u64]) {
        encode(cell.as_slice::<F>()[0], words);
    }

    fn write(&self, cell: CellsMut, words: &[u64]) {
        cell.into_slice::<F>()[0] = decode(words);
    }

    fn apply(&self, operator: Operator, a: &mut [u64], b: &[u64]) {
        let (left, right) = (decode::<F>(a), decode::<F>(b));
        let result = match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mul => left * right,
        };
        encode(result, a);
    }

    fn invert(&self, a: &mut [u64]) -> bool {
        decode::<F>(a).inverse().map(|inverse| encode(inverse, a)).is_some()
    }

    fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        decode::<F>(a).cmp(&decode(b))
    }
}
