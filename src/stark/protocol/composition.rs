//! The random combination `C` of all constraints, which vanishes on every row of a valid trace:
//!
//! ```text
//! C = Σ α_i·transition_i − Σ_(exempt r) c_r·Lag_r + Σ_assertions β·Σ_(its rows r) Lag_r·(f − value_r)
//! ```
//!
//! The prover sends `c_r` after the `α` are drawn and before the `β` are. In any other order a
//! `c_r` could cancel a false assertion on its row.
//!
//! A hiding proof sends no `c_r`. It multiplies the first sum by the column that is 1 on the AIR's
//! own rows that are not exempt, and 0 elsewhere.

use crate::Lde;
use crate::ark::typed::Ring;
use crate::stark::ProofField;
use crate::stark::statement::Statement;

pub(crate) struct Composition<F> {
    /// `α`, one a constraint.
    pub transition_weights: Vec<F>,
    /// `c_r`, one an exempt row. A hiding proof has none.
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

/// The factor that takes `C` to the quotient at a point with this `x`, and the base whose powers
/// join the quotient's committed columns there. The point is off the poles and the rows.
///
/// With `X = x_(k−1)`, which is `b` on the rows, these are `X^(m/2) / (X − b)` and `X`. For a hiding
/// proof the base is `t = t_(k−2)`, and the factor is `(t² − 1)^(m−1)` times as large.
pub(crate) fn quotient_factor<F: ProofField>(statement: &Statement<F>, x: F) -> (F, F) {
    let (curve, level) = (statement.domain.curve(), statement.domain.log_size() - 1);
    let (top, on_rows) = (curve.descend(x, level), curve.chain(level + 1)[level as usize]);
    let m = statement.quotient_blocks as u64;
    let factor = top.pow([m / 2]) / (top - on_rows);
    if !statement.options.is_hiding() {
        return (factor, top);
    }
    let (below, above) = curve.twiddle_fractions(x, level)[level as usize - 1];
    let twiddle = above / below;
    (factor * (twiddle.square() - F::ONE).pow([m - 1]), twiddle)
}
