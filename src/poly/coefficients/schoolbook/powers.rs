//! Powers modulo a short polynomial of degree `d`.
//!
//! A table holds `X^(d + j)` modulo it. So a remainder is the low half of a product plus a matrix
//! times its high half, and each of its coefficients is one sum of products.

use super::arithmetic::Arithmetic;
use super::elements::{Element, Elements};
use crate::Error;
use crate::field::{Cells, Column};

pub(in crate::poly) trait Powers {
    /// `base^exponent mod modulus`, where `bits` are the exponent's, highest first. `modulus` must
    /// be monic and of positive degree, and `base` no longer than it.
    fn power(&self, base: Cells, bits: &[bool], modulus: Cells) -> Result<Column, Error>;
}

impl<A: Arithmetic> Elements<A> {
    /// Entry `i·d + j` is coefficient `i` of `X^(d + j)`.
    fn table_of_powers(&self, modulus: &[Element<A>]) -> Vec<Element<A>> {
        let degree = modulus.len() - 1;
        let mut table = vec![self.zero(); degree * degree];
        for j in 0..degree {
            // Each column is the one before it times `X`, with the top term folded back.
            let top =
                if j == 0 { &self.one } else { &table[(degree - 1) * degree + j - 1] }.clone();
            for i in 0..degree {
                let shifted = if i > 0 && j > 0 {
                    table[(i - 1) * degree + j - 1].clone()
                } else {
                    self.zero()
                };
                table[i * degree + j] = self.arithmetic.sub(&shifted, &self.mul(&top, &modulus[i]));
            }
        }
        table
    }

    /// Writes the remainder of the product whose unreduced coefficients `sum_at` gives. `high` is
    /// scratch space for those from `X^d` up.
    #[inline(always)]
    fn fold(
        &self,
        sum_at: impl Fn(usize) -> A::Sum,
        table: &[Element<A>],
        high: &mut [Element<A>],
        out: &mut [Element<A>],
    ) {
        let (arithmetic, degree) = (&self.arithmetic, out.len());
        for (j, term) in high.iter_mut().enumerate() {
            *term = arithmetic.reduce(sum_at(degree + j));
        }
        for (i, (coefficient, row)) in out.iter_mut().zip(table.chunks_exact(degree)).enumerate() {
            let mut sum = sum_at(i);
            high.iter()
                .zip(row)
                .for_each(|(term, entry)| arithmetic.accumulate(&mut sum, term, entry));
            *coefficient = arithmetic.reduce(sum);
        }
    }
}

impl<A: Arithmetic> Powers for Elements<A> {
    fn power(&self, base: Cells, bits: &[bool], modulus: Cells) -> Result<Column, Error> {
        let (base, table) = (self.read(base), self.table_of_powers(&self.read(modulus)));
        let degree = modulus.len() - 1;
        let [mut power, mut next, mut doubled, mut high] =
            [(); 4].map(|()| vec![self.zero(); degree]);
        power[0] = self.one.clone();
        for &bit in bits {
            // In a square, the product of two different coefficients occurs twice.
            doubled.iter_mut().zip(&power).for_each(|(to, x)| *to = self.arithmetic.add(x, x));
            let square_at = |index: usize| {
                let mut sum =
                    self.unreduced_coefficient(&doubled[..index.div_ceil(2)], &power, index);
                if index.is_multiple_of(2) {
                    self.arithmetic.accumulate(&mut sum, &power[index / 2], &power[index / 2]);
                }
                sum
            };
            self.fold(square_at, &table, &mut high[..degree - 1], &mut next);
            if bit {
                let product_at = |index| self.unreduced_coefficient(&base, &next, index);
                self.fold(
                    product_at,
                    &table,
                    &mut high[..base.len().saturating_sub(1)],
                    &mut power,
                );
            } else {
                core::mem::swap(&mut power, &mut next);
            }
        }
        self.trim(&mut power);
        self.multiply_all(&mut power, &self.scaled(&self.one));
        self.column_of_scaled(&power)
    }
}
