//! A transfer between consecutive integers, as one middle product.
//!
//! With `D(j) = Π (j − i)` over the known positions `i ≠ j`, Lagrange's formula reads
//!
//! ```text
//! P(j) = D(j) · Σ_i P(i)/D(i) · 1/(j − i)
//! ```
//!
//! and the sum is a convolution. Only differences occur, so the code's first point plays no part.

use core::ops::Range;

use crate::Error;
use crate::field::{Cells, CellsMut, Column};
use crate::memory::{collected, ensure_room, with_capacity};
use crate::poly::{Factor, PointSet, PolyRing, consecutive, running_products};

pub(super) struct Convolution {
    ring: PolyRing,
    known: Side,
    targets: Side,
    /// `1/(j − i)`, from the least difference to the greatest.
    reciprocals: Factor,
}

struct Side {
    /// From the first position to the last.
    span: usize,
    /// The positions within the span, unless they fill it.
    offsets: Option<Vec<usize>>,
    /// `1/D` or `D` at each position.
    factors: Column,
}

/// From the first of some increasing positions to the last.
fn span(positions: &[usize]) -> Range<usize> {
    positions[0]..positions[positions.len() - 1] + 1
}

impl Side {
    fn new(positions: &[usize], factors: Column) -> Result<Self, Error> {
        let offsets = positions.iter().map(|position| position - positions[0]);
        let span = span(positions).len();
        let offsets = (span > positions.len()).then(|| collected(offsets)).transpose()?;
        Ok(Self { span, offsets, factors })
    }
}

impl Convolution {
    /// Both lists increase, are not empty, and share no position.
    pub fn new(ring: &PolyRing, known: &[usize], targets: &[usize]) -> Result<Self, Error> {
        let (from, to, kernel) = (span(known), span(targets), ring.kernel());
        let (all, len) =
            (from.start.min(to.start)..from.end.max(to.end), from.len() + to.len() - 1);
        // The tables, and their first use.
        ensure_room(ring.cyclic(len).bytes(2) + ring.field().bytes(len + all.len()))?;
        let products = difference_products(ring, known, all.clone())?;
        let at =
            |positions: &[usize]| products.cells().select(positions.iter().map(|p| p - all.start));
        let (known, targets) =
            (Side::new(known, kernel.inverses(at(known)?)?)?, Side::new(targets, at(targets)?)?);
        drop(products);
        let reciprocals = kernel.inverses(differences(ring, from, to)?)?;
        let reciprocals = ring.cyclic(len).transform(reciprocals.cells())?;
        Ok(Self { ring: ring.clone(), known, targets, reciprocals })
    }

    pub fn scratch_bytes(&self) -> u128 {
        let gaps = if self.targets.offsets.is_some() { self.targets.span } else { 0 };
        let plan = self.ring.cyclic(self.known.span + self.targets.span - 1);
        plan.bytes(1) + self.ring.field().bytes(self.known.span + gaps)
    }

    /// An error leaves `out` as it was.
    pub fn write(&self, values: Cells, mut out: CellsMut) -> Result<(), Error> {
        let (Self { known, targets, .. }, kernel) = (self, self.ring.kernel());
        let mut terms = kernel.compute([values, known.factors.cells()], |[y, w]| y * w)?;
        if let Some(offsets) = &known.offsets {
            let packed = core::mem::replace(&mut terms, kernel.field().zeros(known.span)?);
            terms.cells_mut().copy_each(packed.cells(), offsets.iter().copied().zip(0..));
        }
        let plan = self.ring.cyclic(known.span + targets.span - 1);
        let sum =
            |out: CellsMut| plan.multiply(terms.cells(), &self.reciprocals, known.span - 1, out);
        if let Some(offsets) = &targets.offsets {
            let mut sums = kernel.field().zeros(targets.span)?;
            sum(sums.cells_mut())?;
            out.copy_each(sums.cells(), offsets.iter().copied().enumerate());
        } else {
            sum(out.reborrow())?;
        }
        kernel.multiply(out, targets.factors.cells());
        Ok(())
    }
}

/// Every `j − i` for `i` in `from` and `j` in `to`, once each and in order.
fn differences(ring: &PolyRing, from: Range<usize>, to: Range<usize>) -> Result<Column, Error> {
    let least = ring.field().integer(to.start as u64) - ring.field().integer(from.end as u64 - 1);
    consecutive(ring.kernel(), &least, from.len() + to.len() - 1)
}

/// `D` on a range that holds the `roots`, and more. It follows from the gaps if they are fewer.
fn difference_products(
    ring: &PolyRing,
    roots: &[usize],
    all: Range<usize>,
) -> Result<Column, Error> {
    if span(roots).len() >= 2 * roots.len() {
        return by_polynomial(ring, roots, all);
    }
    let mut products = by_factorials(ring, span(roots), all.clone())?;
    let mut gaps = with_capacity(span(roots).len() - roots.len())?;
    gaps.extend(roots.windows(2).flat_map(|pair| pair[0] + 1..pair[1]));
    if !gaps.is_empty() {
        let excess = ring.kernel().inverses(by_polynomial(ring, &gaps, all)?)?;
        ring.kernel().multiply(products.cells_mut(), excess.cells());
    }
    Ok(products)
}

/// For consecutive roots, `D` is a quotient of two running products.
fn by_factorials(ring: &PolyRing, roots: Range<usize>, all: Range<usize>) -> Result<Column, Error> {
    let (kernel, one) = (ring.kernel(), ring.field().one());
    // One difference more at the start stands for the empty product, and 0 is left out.
    let mut factorials = differences(ring, roots.start..roots.end + 1, all.clone())?;
    factorials.set(0, &one);
    factorials.set(roots.end - all.start, &one);
    running_products(kernel, factorials.cells_mut())?;
    let mut products = kernel.inverses(factorials.range(..all.len()).to_column()?)?;
    kernel.multiply(products.cells_mut(), factorials.range(roots.len()..));
    Ok(products)
}

/// `D` is the roots' vanishing polynomial, and on the roots its derivative. Their first few values
/// give all the others.
fn by_polynomial(ring: &PolyRing, roots: &[usize], all: Range<usize>) -> Result<Column, Error> {
    let (offsets, count) = (roots.iter().map(|root| root - all.start), roots.len() + 1);
    let integers = consecutive(ring.kernel(), &ring.field().zero(), all.len())?;
    let vanishing =
        ring.polynomial_from_roots(integers.cells().select(offsets.clone())?.cells())?;
    let first = PointSet::new(ring, integers.range(..count))?;
    drop(integers);
    let positions = collected(0..all.len())?;
    let (known, later) = positions.split_at(count);
    let onward = (!later.is_empty()).then(|| Convolution::new(ring, known, later)).transpose()?;
    let evaluate = |polynomial: &Column| {
        let mut values = first.evaluate(polynomial.cells())?.resized(all.len())?;
        let [known, later] = values.cells_mut().split_at(count);
        onward.as_ref().map_or(Ok(()), |onward| onward.write(known.read(), later)).map(|()| values)
    };
    let (mut products, slopes) =
        (evaluate(&vanishing)?, evaluate(&ring.derivative(vanishing.cells())?)?);
    products.cells_mut().copy_each(slopes.cells(), offsets.map(|offset| (offset, offset)));
    Ok(products)
}
