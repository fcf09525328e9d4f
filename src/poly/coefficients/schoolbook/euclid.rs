//! Euclid's algorithm without inversions.
//!
//! A remainder matters only up to a constant factor. So a step does not divide by the divisor's
//! leading coefficient, but multiplies the dividend by it. That costs a product more for each
//! coefficient, where an inversion costs hundreds.

use super::arithmetic::Arithmetic;
use super::elements::{Element, Elements};
use crate::Error;
use crate::field::{Cells, Column};

/// No operand may have a zero on top.
pub(in crate::poly) trait Euclid {
    /// The monic greatest common divisor, or 0 if both are.
    fn gcd(&self, pair: [Cells; 2]) -> Result<Column, Error>;

    /// The cofactors of the first remainder that has at most half the coefficients of `pair[0]`,
    /// after those of the remainder before it. Each pair of cofactors is off by a constant factor.
    fn half_gcd(&self, pair: [Cells; 2]) -> Result<[[Column; 2]; 2], Error>;
}

/// The operation `older ← scale·older + (low + high·X)·X^shift·newer`.
struct Step<E> {
    scale: E,
    low: E,
    high: E,
    shift: usize,
}

impl<A: Arithmetic> Elements<A> {
    /// The step that cancels two leading coefficients of `older`, or one if `newer` is as long.
    fn step(&self, older: &[Element<A>], newer: &[Element<A>]) -> Step<Element<A>> {
        let (a, b) = (&older[older.len() - 1], &newer[newer.len() - 1]);
        let Some(shift) = older.len().checked_sub(newer.len() + 1) else {
            return Step { scale: b.clone(), low: self.negated(a), high: self.zero(), shift: 0 };
        };
        let second = |p: &[Element<A>]| p.iter().nth_back(1).cloned().unwrap_or(self.zero());
        let low = self.arithmetic.sub(&self.mul(a, &second(newer)), &self.mul(b, &second(older)));
        Step { scale: self.mul(b, b), low, high: self.negated(&self.mul(a, b)), shift }
    }

    #[inline(never)]
    fn apply(&self, step: &Step<Element<A>>, older: &mut Vec<Element<A>>, newer: &[Element<A>]) {
        let (arithmetic, Step { scale, low, high, shift }) = (&self.arithmetic, step);
        older.resize(older.len().max(shift + newer.len() + 1), self.zero());
        let (below, rest) = older.split_at_mut(*shift);
        let (beside, above) = rest.split_at_mut(newer.len());
        let zero = self.zero();
        let mut previous = &zero;
        for (target, term) in beside.iter_mut().zip(newer) {
            let mut sum = arithmetic.product(scale, target);
            arithmetic.accumulate(&mut sum, low, term);
            arithmetic.accumulate(&mut sum, high, previous);
            (*target, previous) = (arithmetic.reduce(sum), term);
        }
        self.multiply_all(below, scale);
        self.multiply_all(above, scale);
        above[0] = arithmetic.add(&above[0], &self.mul(high, previous));
        self.trim(older);
    }

    /// Runs until the newer remainder has at most `goal` coefficients. Each row holds a remainder,
    /// and then any cofactors, which undergo the same steps.
    fn descend(&self, rows: &mut [Vec<Vec<Element<A>>>; 2], goal: usize) {
        while rows[1][0].len() > goal {
            let [older, newer] = rows;
            while older[0].len() >= newer[0].len() {
                let step = self.step(&older[0], &newer[0]);
                older.iter_mut().zip(&*newer).for_each(|(a, b)| self.apply(&step, a, b));
            }
            rows.swap(0, 1);
        }
    }
}

impl<A: Arithmetic> Euclid for Elements<A> {
    fn gcd(&self, pair: [Cells; 2]) -> Result<Column, Error> {
        let mut rows = pair.map(|cells| vec![self.read_scaled(cells)]);
        self.descend(&mut rows, 1);
        let [mut divisor, constant] = rows.map(|mut row| row.remove(0));
        // Most polynomials are coprime, which needs no inversion at all.
        if !constant.is_empty() {
            divisor = vec![self.one.clone()];
        }
        if let Some(inverse) = divisor.last().and_then(|leading| self.inverse(leading)) {
            self.multiply_all(&mut divisor, &self.scaled(&inverse));
        }
        self.column_of_scaled(&divisor)
    }

    fn half_gcd(&self, [a, b]: [Cells; 2]) -> Result<[[Column; 2]; 2], Error> {
        let one = || vec![self.one.clone()];
        let mut rows =
            [vec![self.read_scaled(a), one(), vec![]], vec![self.read_scaled(b), vec![], one()]];
        self.descend(&mut rows, a.len() / 2);
        let cofactors = |row: &[Vec<Element<A>>]| {
            Ok::<_, Error>([self.column_of_scaled(&row[1])?, self.column_of_scaled(&row[2])?])
        };
        Ok([cofactors(&rows[0])?, cofactors(&rows[1])?])
    }
}
