//! The prover's side of the sumcheck that shows `A·z ∘ B·z − C·z` to be 0 on every constraint.
//!
//! It sums `eq(τ, x)·(a·b − c)(x) + λ·g(x)` over the cube, where the mask `g(x) = Σ g_i(x_i)` is a
//! random cubic in each variable. The first part of round `i`'s polynomial factors as
//!
//! ```text
//! eq(τ_<i, r_<i) · eq(τ_i, X) · q(X),     q(X) = Σ_y eq(τ_>i, y)·(a·b − c)(r_<i, X, y)
//! ```
//!
//! Only the quadratic `q` takes a pass over the tables, and only for two of its coefficients. The
//! third follows from the last round, whose `q` at its challenge is `(1 − τ_i)·q(0) + τ_i·q(1)`.

use super::statement::{CUBIC, Statement};
use crate::Error;
use crate::commit::Sender;
use crate::field::{Cells, Column, Scalar};
use crate::multilinear::sumcheck::{Products, send_round};

/// `g` and its sums.
pub(super) struct Mask<'a> {
    cubics: Cells<'a>,
    /// `Σ g_j(r_j)` over the rounds so far.
    bound: Scalar,
    /// `Σ (g_j(0) + g_j(1)) / 2` over the rounds to come: their mean on the cube.
    unbound: Scalar,
    half: Scalar,
}

impl<'a> Mask<'a> {
    pub fn new(cubics: Cells<'a>) -> Self {
        let field = cubics.field();
        let half = field.integer(2).inverted();
        let unbound =
            cubics.chunks(CUBIC).fold(field.zero(), |sum, cubic| sum + mean(cubic, &half));
        Self { cubics, bound: field.zero(), unbound, half }
    }

    /// The number of points in the cube of the variables that are left.
    fn cube(&self) -> Scalar {
        self.cubics.field().integer(1 << (self.cubics.len() / CUBIC))
    }

    /// `Σ g`, before the first round.
    pub fn sum(&self) -> Scalar {
        self.cube() * &self.unbound
    }

    /// The next round's own cubic, and the coefficients of the sum of `g` over the later variables.
    fn next_round(&mut self) -> (Cells<'a>, Vec<Scalar>) {
        let [cubic, later] = self.cubics.split_at(CUBIC);
        self.cubics = later;
        self.unbound = &self.unbound - mean(cubic, &self.half);
        let mut coefficients: Vec<_> = cubic.iter().collect();
        coefficients[0] = &coefficients[0] + &self.bound + &self.unbound;
        (cubic, coefficients.into_iter().map(|coefficient| coefficient * self.cube()).collect())
    }
}

fn mean(cubic: Cells, half: &Scalar) -> Scalar {
    cubic.iter().fold(cubic.get(0), |sum, coefficient| sum + coefficient) * half
}

/// Sends the rounds, and returns their point, by variable. `tables` holds `A·z`, `B·z` and `C·z`, and
/// each is left with its value at that point in its first cell.
pub(super) fn prove_zero(
    statement: &Statement,
    tables: &mut Column,
    mut mask: Mask,
    sender: &mut Sender,
) -> Result<Vec<Scalar>, Error> {
    let (circuit, field) = (statement.circuit, statement.field());
    let (tau, scale) = statement.draw_zero_test(&mut sender.transcript);
    let (mut point, mut order) = (tau.clone(), circuit.binding_order().into_iter());
    // `eq(τ_<i, r_<i)`, and the last round's `q` at its challenge.
    let (mut prefix, mut rest) = (field.one(), field.zero());
    let mut respond = |[q0, q2]: [Scalar; 2]| {
        let variable = order.next().expect("there is a round for each variable");
        let tau = &tau[variable];
        let q1 = (&rest - &q0) * tau.inverted() - &q2;
        let (eq0, eq1) = (&prefix * (field.one() - tau), &prefix * (tau.double() - field.one()));
        let (cubic, masked) = mask.next_round();
        let message = [
            &eq0 * &q0 + &scale * &masked[0],
            &eq0 * &q2 + &eq1 * &q1 + &scale * &masked[2],
            &eq1 * &q2 + &scale * &masked[3],
        ];
        let challenge = send_round(sender, &message);
        mask.bound = &mask.bound + cubic.evaluate_at(&challenge);
        prefix = eq0 + eq1 * &challenge;
        rest = (q2 * &challenge + q1) * &challenge + q0;
        point[variable] = challenge.clone();
        challenge
    };
    let (mut len, mut variables) = (circuit.table_len(), circuit.variables());
    for log_height in circuit.group_starts() {
        let tables = tables.cells_mut().chunks(circuit.table_len()).map(|table| table.range(..len));
        Products::new(statement.code.kernel(), tables.collect(), log_height)
            .weighted(&tau[..variables])?
            .bind_columns(&mut respond)?;
        (len, variables) = (1 << log_height, log_height as usize);
    }
    Ok(point)
}
