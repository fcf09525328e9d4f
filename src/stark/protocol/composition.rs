//! The random combination `C` of all constraints, which vanishes on every row of a valid trace.
//!
//! A region's *selector* `S` is the column that is 1 on its rows and 0 on all others, and `Lag_r` is
//! the selector of row `r` alone:
//!
//! ```text
//! C = Σ_regions S·Σ_(its constraints) α·constraint + Σ_claims β·Σ_(its rows r) Lag_r·(f − value_r)
//! ```
//!
//! A selector costs a degree, so version 1 has none. Its prover sends the value `c_r` of the first
//! sum on each row outside the region, and `Σ c_r·Lag_r` is subtracted. It does so after the `α` are
//! drawn and before the `β` are. In any other order a `c_r` could cancel a false claim on its row.

use crate::field::Scalar;
use crate::stark::statement::{Operand, Statement};

pub(crate) struct Composition {
    /// `α`, one a constraint.
    pub constraint_weights: Vec<Scalar>,
    /// `c_r`, one an exempt row of version 1.
    pub exempt_values: Vec<Scalar>,
    /// `β`, one a claim.
    pub claim_weights: Vec<Scalar>,
}

/// `Σ value·weight`, over at least one pair.
pub(crate) fn weighted_sum<'a, T: Operand + 'a>(
    pairs: impl IntoIterator<Item = (&'a T, &'a Scalar)>,
) -> T {
    let products = pairs.into_iter().map(|(value, weight)| value.clone() * weight);
    products.reduce(|sum, product| sum + product).expect("there is a term")
}

/// The first sum of `C`, on one frame.
pub(crate) fn combined_constraints<T: Operand>(
    statement: &Statement,
    parameters: &[Scalar],
    weights: &[Scalar],
    frame: &[T],
) -> T {
    let (system, zero) = (&statement.system, frame[0].lift(&statement.field().zero()));
    let input = |input| system.read(input, frame, parameters);
    let mut values = system.graph.evaluate(&zero, &input);
    let mut sums = vec![zero.clone(); system.regions.len()];
    for (constraint, weight) in system.constraints.iter().zip(weights) {
        let sum = &mut sums[constraint.region];
        *sum = sum.clone() + values.get(constraint.node) * weight;
    }
    if !statement.header.has_selectors() {
        return sums.remove(0);
    }
    let selectors = &frame[system.frame_cell_count() + system.periodic.len()..];
    let selected = sums.into_iter().zip(selectors).map(|(sum, selector)| sum * selector.clone());
    selected.reduce(|sum, term| sum + term).unwrap_or(zero)
}

/// The factor that takes `C` to the quotient at a point with this `x`, and the base whose powers
/// join the quotient's committed columns there. The point is off the poles and the rows.
///
/// With `X = x_(k−1)`, which is `b` on the rows, these are `X^(m/2) / (X − b)` and `X`. For a hiding
/// proof the base is `t = t_(k−2)`, and the factor is `(t² − 1)^(m−1)` times as large.
pub(crate) fn quotient_factor(statement: &Statement, x: &Scalar) -> (Scalar, Scalar) {
    let (curve, level) = (statement.curve(), statement.log_size() - 1);
    let (top, on_rows) =
        (curve.descend(x, level).value(), curve.chain(level + 1).get(level as usize));
    let m = statement.quotient_blocks as u64;
    let factor = top.pow(&[m / 2]) * (&top - on_rows).inverted();
    if !statement.options().is_hiding() {
        return (factor, top);
    }
    let (below, above) = curve.twiddle_fractions(x, level).remove(level as usize - 1);
    let twiddle = above * below.inverted();
    (factor * (twiddle.square() - statement.field().one()).pow(&[m - 1]), twiddle)
}
