//! Inverses modulo a polynomial in quasi-linear time, by the half-GCD algorithm.

use super::PolyRing;
use super::ring::add_shifted;
use crate::Error;
use crate::field::{Cells, Column};

/// Up to this many coefficients, the recursion's products would all be schoolbook ones, and gain
/// nothing over Euclid's steps one by one.
const PLAIN_EUCLID_LEN: usize = 128;

/// Consecutive remainders or cofactors, without leading zeros.
type Pair = [Column; 2];

/// Some steps of Euclid's algorithm, as a matrix of two columns.
type Steps = [Pair; 2];

impl PolyRing {
    /// `1/value mod modulus`.
    pub(in crate::poly) fn inverse_modulo(
        &self,
        value: Cells,
        modulus: Cells,
    ) -> Result<Column, Error> {
        let [_, value] = self.divide(value, modulus)?;
        let mut remainders = [modulus.trimmed().to_column()?, value];
        let [_, mut cofactors] = self.no_steps();
        while !remainders[1].is_empty() {
            let steps = self.halve(remainders.each_ref().map(Column::cells))?;
            remainders = self.apply(&steps, remainders.each_ref().map(Column::cells))?;
            cofactors = self.apply(&steps, cofactors.each_ref().map(Column::cells))?;
            if !remainders[1].is_empty() {
                self.step(&mut remainders, core::slice::from_mut(&mut cofactors))?;
            }
        }
        if remainders[0].len() != 1 {
            return Err(Error::NotCoprime);
        }
        self.product(
            cofactors[0].cells(),
            self.field().list(&[remainders[0].get(0).inverted()]).cells(),
        )
    }

    fn no_steps(&self) -> Steps {
        let (zero, one) = (|| self.field().list(&[]), || self.field().list(&[self.field().one()]));
        [[one(), zero()], [zero(), one()]]
    }

    /// The steps that take the second remainder below half the degree of the first. The quotients
    /// depend only on the leading coefficients, so two recursions on half of those find them.
    fn halve(&self, start: [Cells; 2]) -> Result<Steps, Error> {
        let (goal, recurse) = (start[0].len() / 2, start[0].len() > PLAIN_EUCLID_LEN);
        let mut steps = self.no_steps();
        if recurse && start[1].len() > goal {
            steps = self.halve(start.map(|p| p.range(goal..)))?;
        }
        let mut remainders = self.apply(&steps, start)?;
        while remainders[1].len() > goal {
            self.step(&mut remainders, &mut steps)?;
            if recurse && remainders[1].len() > goal {
                let cut = 2 * goal + 1 - remainders[0].len();
                let rest = self.halve(remainders.each_ref().map(|p| p.range(cut..)))?;
                let [first, second] =
                    steps.map(|pair| self.apply(&rest, pair.each_ref().map(Column::cells)));
                return Ok([first?, second?]);
            }
        }
        Ok(steps)
    }

    /// One division, with the same row operation on each of `followers`.
    fn step(&self, remainders: &mut Pair, followers: &mut [Pair]) -> Result<(), Error> {
        let [quotient, remainder] = self.divide(remainders[0].cells(), remainders[1].cells())?;
        remainders[0] = core::mem::replace(&mut remainders[1], remainder);
        for pair in followers {
            let next = super::difference(
                pair[0].cells(),
                self.product(quotient.cells(), pair[1].cells())?.cells(),
            )?;
            pair[0] = core::mem::replace(&mut pair[1], next);
        }
        Ok(())
    }

    fn apply(&self, steps: &Steps, pair: [Cells; 2]) -> Result<Pair, Error> {
        let entry = |row: usize| {
            let [first, second] =
                [0, 1].map(|column| self.product(steps[column][row].cells(), pair[column]));
            add_shifted(first?, second?.cells(), &self.field().one(), 0)
        };
        Ok([entry(0)?, entry(1)?])
    }
}
