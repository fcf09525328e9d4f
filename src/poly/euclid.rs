//! Inverses modulo a polynomial in quasi-linear time, by the half-GCD algorithm.

use super::ring::{add_shifted, difference, trimmed};
use crate::field::invert;
use crate::{EcfftField, Error, PolyRing};

/// Up to this many coefficients, the recursion's products would all be schoolbook ones, and gain
/// nothing over Euclid's steps one by one.
const PLAIN_EUCLID_LEN: usize = 128;

/// Consecutive remainders or cofactors, without leading zeros.
type Column<F> = [Vec<F>; 2];

/// Some steps of Euclid's algorithm, as a matrix of two columns.
type Steps<F> = [Column<F>; 2];

impl<F: EcfftField> PolyRing<F> {
    /// `1/value mod modulus`.
    pub(super) fn inverse_modulo(&self, value: &[F], modulus: &[F]) -> Result<Vec<F>, Error> {
        let [_, value] = self.divide(value, modulus)?;
        let mut remainders = [trimmed(modulus).to_vec(), value];
        let mut cofactors = [Vec::new(), vec![F::ONE]];
        while !remainders[1].is_empty() {
            let steps = self.halve(&remainders)?;
            (remainders, cofactors) =
                (self.apply(&steps, &remainders)?, self.apply(&steps, &cofactors)?);
            if !remainders[1].is_empty() {
                self.step(&mut remainders, core::slice::from_mut(&mut cofactors))?;
            }
        }
        match remainders[0][..] {
            [constant] => self.product(&cofactors[0], &[invert(constant)]),
            _ => Err(Error::NotCoprime),
        }
    }

    /// The steps that take the second remainder below half the degree of the first. The quotients
    /// depend only on the leading coefficients, so two recursions on half of those find them.
    fn halve(&self, start: &Column<F>) -> Result<Steps<F>, Error> {
        let goal = start[0].len() / 2;
        let leading = |pair: &Column<F>, cut: usize| pair.each_ref().map(|p| p[cut..].to_vec());
        let mut steps = [[vec![F::ONE], Vec::new()], [Vec::new(), vec![F::ONE]]];
        let mut remainders = start.clone();
        let recurse = start[0].len() > PLAIN_EUCLID_LEN;
        if recurse && remainders[1].len() > goal {
            steps = self.halve(&leading(start, goal))?;
            remainders = self.apply(&steps, start)?;
        }
        while remainders[1].len() > goal {
            self.step(&mut remainders, &mut steps)?;
            if recurse && remainders[1].len() > goal {
                let rest = self.halve(&leading(&remainders, 2 * goal + 1 - remainders[0].len()))?;
                return Ok([self.apply(&rest, &steps[0])?, self.apply(&rest, &steps[1])?]);
            }
        }
        Ok(steps)
    }

    /// One division, with the same row operation on each of `followers`.
    fn step(&self, remainders: &mut Column<F>, followers: &mut [Column<F>]) -> Result<(), Error> {
        let [quotient, remainder] = self.divide(&remainders[0], &remainders[1])?;
        remainders[0] = core::mem::replace(&mut remainders[1], remainder);
        for column in followers {
            let next = difference(&column[0], &self.product(&quotient, &column[1])?);
            column[0] = core::mem::replace(&mut column[1], next);
        }
        Ok(())
    }

    fn apply(&self, steps: &Steps<F>, column: &Column<F>) -> Result<Column<F>, Error> {
        let entry = |row: usize| {
            let mut sum = self.product(&steps[0][row], &column[0])?;
            add_shifted(&mut sum, &self.product(&steps[1][row], &column[1])?, 0);
            sum.truncate(trimmed(&sum).len());
            Ok::<_, Error>(sum)
        };
        Ok([entry(0)?, entry(1)?])
    }
}
