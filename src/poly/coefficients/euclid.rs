//! Euclid's algorithm in quasi-linear time, by the half-gcd.

use super::PolyRing;
use super::plan::Plan;
use crate::Error;
use crate::field::{Cells, Column};
use crate::memory::ensure_room;

/// Consecutive remainders, or the two cofactors of one, without leading zeros.
type Pair = [Column; 2];

/// Some steps of Euclid's algorithm: the cofactors of the two remainders that they end with. Each
/// remainder may be off by a constant factor.
type Steps = [Pair; 2];

fn cells(pair: &Pair) -> [Cells<'_>; 2] {
    pair.each_ref().map(Column::cells)
}

impl PolyRing {
    /// The monic greatest common divisor, or 0 if both are.
    pub fn gcd(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        let (pair, short) = ([a, b].map(Cells::trimmed), self.limits().gcd_len);
        if pair.iter().all(|polynomial| polynomial.len() <= short) {
            return self.schoolbook().gcd(pair);
        }
        let remainders = self.descend(pair, short, &mut drop)?;
        match remainders[1].is_empty() {
            true => self.monic(remainders[0].cells()),
            false => self.schoolbook().gcd(cells(&remainders)),
        }
    }

    /// That divisor, and the `u` and `v` of least degree for which it is `u·a + v·b`.
    pub fn extended_gcd(&self, a: Cells, b: Cells) -> Result<[Column; 3], Error> {
        let (mut history, zero) = (Vec::new(), || self.field().list(&[]));
        let [divisor, _] = self.descend([a, b], 0, &mut |steps| history.push(steps))?;
        let Some(leading) = divisor.cells().iter().next_back() else {
            return Ok([divisor, zero(), zero()]);
        };
        let scale = leading.inverted();
        // The last steps are the smallest, so from that end the products grow geometrically.
        let mut cofactors = [self.constant(scale.clone()), zero()];
        for steps in history.into_iter().rev() {
            [cofactors] = self.compose([cells(&cofactors)], &steps)?;
        }
        let [u, v] = cofactors;
        Ok([self.scaled(divisor.cells(), &scale)?, u, v])
    }

    /// The `t` of Euclid's first remainder `s·a + t·b` whose degree is below half that of `a`,
    /// up to a constant factor. `a` must be longer than `b`.
    pub fn halfway_cofactor(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        self.ensure_euclid_room(a.len())?;
        let [_, [_, cofactor]] = self.halve([a.trimmed(), b.trimmed()])?;
        Ok(cofactor)
    }

    fn ensure_euclid_room(&self, len: usize) -> Result<(), Error> {
        ensure_room(self.cyclic(len - len / 4).bytes(5) + 6 * self.field().bytes(len))
    }

    /// Two consecutive remainders: the second is 0, or both have at most `goal` coefficients.
    fn descend(
        &self,
        pair: [Cells; 2],
        goal: usize,
        record: &mut dyn FnMut(Steps),
    ) -> Result<Pair, Error> {
        let [a, b] = pair.map(Cells::trimmed);
        self.ensure_euclid_room(a.len().min(b.len()))?;
        let mut remainders = [a.to_column()?, b.to_column()?];
        while !remainders[1].is_empty() && remainders.iter().any(|rest| rest.len() > goal) {
            let mut steps = self.no_steps();
            self.step(&mut remainders, &mut steps)?;
            record(steps);
            if remainders[0].len() > goal && remainders[1].len() > remainders[0].len() / 2 {
                let steps = self.halve(cells(&remainders))?;
                remainders = self.apply(&steps, cells(&remainders))?;
                record(steps);
            }
        }
        Ok(remainders)
    }

    fn no_steps(&self) -> Steps {
        let (zero, one) = (|| self.field().list(&[]), || self.constant(self.field().one()));
        [[one(), zero()], [zero(), one()]]
    }

    /// The steps that take the second remainder below half the degree of the first. The quotients
    /// depend only on the leading coefficients, so two recursions on half of those find them.
    fn halve(&self, start: [Cells; 2]) -> Result<Steps, Error> {
        let goal = start[0].len() / 2;
        if start[1].len() <= goal {
            return Ok(self.no_steps());
        } else if start[0].len() <= self.limits().half_gcd_len {
            return self.schoolbook().half_gcd(start);
        }
        let mut steps = self.halve(start.map(|p| p.range(goal..)))?;
        let mut remainders = self.apply(&steps, start)?;
        if remainders[1].len() > goal {
            self.step(&mut remainders, &mut steps)?;
        }
        if remainders[1].len() <= goal {
            return Ok(steps);
        }
        let cut = 2 * goal + 1 - remainders[0].len();
        let rest = self.halve(remainders.each_ref().map(|p| p.range(cut..)))?;
        drop(remainders);
        self.compose(rest.each_ref().map(cells), &steps)
    }

    /// One division, and the same row operation on the cofactors.
    fn step(&self, remainders: &mut Pair, steps: &mut Steps) -> Result<(), Error> {
        let [quotient, remainder] = self.divide(remainders[0].cells(), remainders[1].cells())?;
        remainders[0] = core::mem::replace(&mut remainders[1], remainder);
        let negated = self.scaled(quotient.cells(), &-self.field().one())?;
        let [older, newer] = steps;
        for (older, newer) in older.iter_mut().zip(newer) {
            let len = older.len().max(negated.len() + newer.len());
            let mut next = self.product_range(negated.cells(), newer.cells(), 0..len)?;
            self.add(next.cells_mut(), older.cells());
            *older = core::mem::replace(newer, next.trimmed());
        }
        Ok(())
    }

    /// The remainders that `steps`, which came from [`halve`](Self::halve), lead to.
    fn apply(&self, steps: &Steps, start: [Cells; 2]) -> Result<Pair, Error> {
        // The higher terms cancel, so the products may wrap round.
        let len = start[0].len() + 1 - steps[1][1].len();
        let [[a], [b]] =
            self.matrix_product(self.cyclic(len), steps.each_ref().map(cells), [start], len)?;
        Ok([a, b])
    }

    /// Turns cofactors of the remainders that `steps` end with into ones of those they start with.
    fn compose<const R: usize>(
        &self,
        rows: [[Cells; 2]; R],
        steps: &Steps,
    ) -> Result<[Pair; R], Error> {
        let columns = [0, 1].map(|column| steps.each_ref().map(|row| row[column].cells()));
        let longest = |pairs: &[[Cells; 2]]| pairs.iter().flatten().fold(1, |n, p| n.max(p.len()));
        let len = longest(&rows) + longest(&columns) - 1;
        self.matrix_product(self.linear(len), rows, columns, len)
    }

    /// Each entry has at most `len` coefficients.
    fn matrix_product<const R: usize, const C: usize>(
        &self,
        plan: Plan,
        rows: [[Cells; 2]; R],
        columns: [[Cells; 2]; C],
        len: usize,
    ) -> Result<[[Column; C]; R], Error> {
        let transform = |[a, b]: [Cells; 2]| Ok([plan.transform(a)?, plan.transform(b)?]);
        let columns: Vec<_> = columns.into_iter().map(transform).collect::<Result<_, Error>>()?;
        let mut entries = Vec::with_capacity(R * C);
        for row in rows {
            let [a, b] = transform(row)?;
            for [c, d] in &columns {
                let mut entry = self.field().zeros(len)?;
                plan.combine(&[[&a, c], [&b, d]], 0, entry.cells_mut())?;
                entries.push(entry.trimmed());
            }
        }
        let mut entries = entries.into_iter();
        Ok([[(); C]; R].map(|row| row.map(|()| entries.next().expect("there are R·C"))))
    }
}
