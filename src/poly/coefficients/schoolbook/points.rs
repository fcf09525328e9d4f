//! Polynomials on a few points `b_i`. As in the tree of coefficients, `Q = Π (1 − b_i·X)`.

use super::arithmetic::Arithmetic;
use super::elements::{Element, Elements};
use crate::Error;
use crate::field::{Cells, CellsMut, Column, Scalar};

/// A long polynomial is read in parts of this many coefficients, which stay in cache.
const PART_LEN: usize = 1024;

pub(in crate::poly) trait Points {
    /// Writes the polynomial's value at each point.
    fn evaluate(&self, coefficients: Cells, points: Cells, out: CellsMut);

    /// The value at `x` of each point's Lagrange polynomial, or `None` if a point repeats.
    fn lagrange_coefficients(&self, points: Cells, x: &Scalar) -> Result<Option<Column>, Error>;

    /// Writes `Q`.
    fn node(&self, points: Cells, out: CellsMut);

    /// Writes `Σ weights_i·Q/(1 − b_i·X)`.
    fn gather(&self, points: Cells, weights: Cells, out: CellsMut);

    /// The transpose of `gather`, from a form whose highest entry comes first.
    fn scatter(&self, points: Cells, form: Cells, out: CellsMut);
}

impl<A: Arithmetic> Elements<A> {
    /// Horner's rule, going on from `values`, with the highest coefficient first.
    ///
    /// It takes a block of about `√len` coefficients at a time, as one sum of products with the
    /// point's powers. So few of its products are reduced.
    fn horner(&self, falling: &[Element<A>], points: &[Element<A>], values: &mut [Element<A>]) {
        let block = falling.len().isqrt().max(1);
        let mut powers = vec![self.one.clone(); block + 1];
        for (point, value) in points.iter().zip(values) {
            powers[1] = point.clone();
            for i in 2..=block {
                powers[i] = self.mul(&powers[i / 2], &powers[i - i / 2]);
            }
            for terms in falling.chunks(block) {
                let mut sum = self.arithmetic.product(value, &powers[terms.len()]);
                for (term, power) in terms.iter().rev().zip(&powers) {
                    self.arithmetic.accumulate(&mut sum, term, power);
                }
                *value = self.arithmetic.reduce(sum);
            }
        }
    }

    /// Multiplies by `1 − point·X`.
    fn add_root(&self, polynomial: &mut Vec<Element<A>>, point: &Element<A>) {
        polynomial.push(self.zero());
        for i in (1..polynomial.len()).rev() {
            polynomial[i] =
                self.arithmetic.sub(&polynomial[i], &self.mul(&polynomial[i - 1], point));
        }
    }

    /// `Q`, as the product of its halves: that reduces fewer products than one root at a time.
    fn node_of(&self, points: &[Element<A>]) -> Vec<Element<A>> {
        if points.len() <= 4 {
            let mut node = vec![self.one.clone()];
            points.iter().for_each(|point| self.add_root(&mut node, point));
            return node;
        }
        let (left, right) = points.split_at(points.len() / 2);
        self.low_product(&self.node_of(left), &self.node_of(right), points.len() + 1)
    }

    /// The first `len` coefficients of `a·b`.
    #[inline(never)]
    fn low_product(&self, a: &[Element<A>], b: &[Element<A>], len: usize) -> Vec<Element<A>> {
        (0..len).map(|index| self.coefficient(a, b, index)).collect()
    }

    /// The numerator of `Σ weights_i/(1 − b_i·X)`, and its denominator `Q`.
    fn fraction(&self, points: &[Element<A>], weights: &[Element<A>]) -> [Vec<Element<A>>; 2] {
        let (len, half) = (points.len(), points.len() / 2);
        if len <= 1 {
            return [weights.to_vec(), self.node_of(points)];
        }
        let [a, left] = self.fraction(&points[..half], &weights[..half]);
        let [b, right] = self.fraction(&points[half..], &weights[half..]);
        let (a, b) = (self.low_product(&a, &right, len), self.low_product(&b, &left, len));
        let numerator = a.iter().zip(&b).map(|(a, b)| self.arithmetic.add(a, b)).collect();
        [numerator, self.low_product(&left, &right, len + 1)]
    }

    /// Multiplies each of `products` by all of `factors` but the one at its own index. Returns the
    /// product of all factors.
    #[inline(never)]
    fn multiply_by_others(
        &self,
        products: &mut [Element<A>],
        factors: &[Element<A>],
    ) -> Element<A> {
        let (mut before, mut after) = (self.one.clone(), self.one.clone());
        for (up, down) in (0..factors.len()).zip((0..factors.len()).rev()) {
            (products[up], before) =
                (self.mul(&products[up], &before), self.mul(&before, &factors[up]));
            (products[down], after) =
                (self.mul(&products[down], &after), self.mul(&after, &factors[down]));
        }
        before
    }
}

impl<A: Arithmetic> Points for Elements<A> {
    fn evaluate(&self, coefficients: Cells, points: Cells, out: CellsMut) {
        let points = self.read(points);
        let mut values = vec![self.zero(); points.len()];
        for part in coefficients.chunks(PART_LEN).rev() {
            let mut part = self.read_scaled(part);
            part.reverse();
            self.horner(&part, &points, &mut values);
        }
        self.write_scaled(&values, out);
    }

    fn lagrange_coefficients(&self, points: Cells, x: &Scalar) -> Result<Option<Column>, Error> {
        let (points, x) = (self.read(points), self.element(x));
        let numerators: Vec<_> = points.iter().map(|b| self.arithmetic.sub(&x, b)).collect();
        let mut denominators = vec![self.one.clone(); points.len()];
        for (j, other) in points.iter().enumerate() {
            for (i, (product, own)) in denominators.iter_mut().zip(&points).enumerate() {
                if i != j {
                    *product = self.mul(product, &self.arithmetic.sub(own, other));
                }
            }
        }
        // Montgomery's trick: the other denominators, over the product of all.
        let mut weights = vec![self.scaled(&self.one); points.len()];
        let all = self.multiply_by_others(&mut weights, &denominators);
        let Some(inverse) = self.inverse(&all) else { return Ok(None) };
        self.multiply_all(&mut weights, &inverse);
        self.multiply_by_others(&mut weights, &numerators);
        self.column_of_scaled(&weights).map(Some)
    }

    fn node(&self, points: Cells, out: CellsMut) {
        let mut node = self.node_of(&self.read(points));
        self.multiply_all(&mut node, &self.scaled(&self.one));
        self.write_scaled(&node, out);
    }

    fn gather(&self, points: Cells, weights: Cells, out: CellsMut) {
        let [numerator, _] = self.fraction(&self.read(points), &self.read_scaled(weights));
        self.write_scaled(&numerator, out);
    }

    fn scatter(&self, points: Cells, form: Cells, out: CellsMut) {
        // The form is the series of `P/Q`, where `P` is reversed, and has the wanted values.
        let points = self.read(points);
        let falling = self.low_product(&self.read_scaled(form), &self.node_of(&points), form.len());
        let mut values = vec![self.zero(); points.len()];
        self.horner(&falling, &points, &mut values);
        self.write_scaled(&values, out);
    }
}
