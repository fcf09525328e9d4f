//! The random combination `C` of all constraints, which vanishes on every row of a valid trace:
//!
//! ```text
//! C = Σ α_i·transition_i − Σ_(exempt r) c_r·Lag_r + Σ_assertions β·Σ_(its rows r) Lag_r·(f − value_r)
//! ```
//!
//! The prover sends `c_r` after the `α` are drawn and before the `β` are. In any other order a
//! `c_r` could cancel a false assertion on its row.

use crate::field::Ring;
use crate::stark::ProofField;
use crate::stark::statement::Statement;

pub(crate) struct Composition<F> {
    /// `α`, one a constraint.
    pub transition_weights: Vec<F>,
    /// `c_r`, one an exempt row.
    pub exempt_values: Vec<F>,
    /// `β`, one a claim.
    pub claim_weights: Vec<F>,
}

/// `Σ values_i·weights_i`.
pub(crate) fn weighted_sum<F: ProofField, T: Ring<F>>(values: &[T], weights: &[F]) -> T {
    values
        .iter()
        .zip(weights)
        .fold(F::ZERO.into(), |sum: T, (&value, &weight)| sum + value * weight)
}

/// `Σ α_i·transition_i`, from the current row, the next row and the periodic values.
pub(crate) fn combined_transitions<F: ProofField, T: Ring<F>>(
    statement: &Statement<F>,
    weights: &[F],
    frame: &[T],
) -> T {
    weighted_sum(&statement.transitions(frame), weights)
}

/// `X^(m/2) / (X − b)` at a point with this `x`, and `X` itself, where `X = x_(k−1)` and `b` is its
/// value on the rows. `C` times that factor is `Σ X^j·Q_j`. The point is off the poles and the rows.
pub(crate) fn quotient_factor<F: ProofField>(statement: &Statement<F>, x: F) -> (F, F) {
    let (curve, level) = (statement.domain.curve(), statement.rows().ilog2() - 1);
    let (top, on_rows) = (curve.descend(x, level).value(), curve.chain(level + 1)[level as usize]);
    (top.pow([statement.quotient_width as u64 / 2]) / (top - on_rows), top)
}
