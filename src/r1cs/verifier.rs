//! The verifier. A proof is its header, and then:
//!
//! 1. the root of the committed vector, which holds the private wires and the masks;
//! 2. `Σ g`, for the mask `g`. The challenges `τ` and `λ` follow;
//! 3. a sumcheck of degree 3 for `Σ eq(τ, x)·(a·b − c)(x) + λ·g(x) = λ·Σ g`, which ends at a point `r`;
//! 4. `a(r)`, `b(r)` and `c(r)`, where `a = A·z` and so on. The sumcheck's last claim then gives `g(r)`;
//! 5. an opening of the commitment. Those four values are linear in the committed vector, so one
//!    random combination checks them all.

use super::R1csError;
use super::statement::{Factors, PROOF, Prepared, Statement};
use crate::commit::Receiver;
use crate::field::Cells;

use crate::multilinear::Rejection;
use crate::multilinear::sumcheck::receive_round;
use crate::multilinear::tensor::inner_product;
use crate::multilinear::verifier::{Claim, check_opening};

/// `public` has the circuit's number of values.
pub(super) fn verify(
    circuit: &Prepared,
    demanded: u32,
    proof: &[u8],
    public: Cells,
    context: &[u8],
) -> Result<(), R1csError> {
    let demand = Statement::new(circuit, demanded)?;
    let (&bits, messages) = PROOF.strip(proof)?.split_first().ok_or(Rejection::Truncated)?;
    let statement = match u32::from(bits) {
        bits if bits < demanded => return Err(Rejection::TooWeak { bits, demanded }.into()),
        bits if bits == demanded => demand,
        bits => Statement::new(circuit, bits).map_err(|_| Rejection::ImpossibleBits(bits))?,
    };
    statement.code.spares.ensure_room(statement.verifier_memory())?;
    check_messages(
        &statement,
        public,
        Receiver::new(statement.transcript(public, context)?, messages),
    )
}

pub(super) fn check_messages(
    statement: &Statement,
    public: Cells,
    mut receiver: Receiver,
) -> Result<(), R1csError> {
    let (circuit, field) = (statement.circuit, statement.field());
    let root = receiver.receive()?;
    let mask_sum = receiver.receive_scalars(field, 1)?.remove(0);
    let (tau, scale) = statement.draw_zero_test(&mut receiver.transcript);

    let (mut claim, mut point, mut eq) = (&scale * mask_sum, tau.clone(), field.one());
    for variable in circuit.binding_order() {
        let (tau, r) = (&tau[variable], receive_round(&mut receiver, 3, &mut claim)?);
        eq = eq * (tau * &r + (field.one() - tau) * (field.one() - &r));
        point[variable] = r;
    }
    let sides = receiver.receive_scalars(field, 3)?;
    let mask = (claim - eq * (&sides[0] * &sides[1] - &sides[2])) * scale.inverted();

    let factors = Factors::draw(field, &mut receiver.transcript);
    let weights =
        statement.weights(&point, &factors, statement.code.spares.any(3 * circuit.table_len())?)?;
    let value =
        inner_product(&factors.sides, sides) + &factors.mask * mask - weights.public_part(public);
    let claim = Claim { dense: Some(weights.committed), tensors: Vec::new(), value };
    Ok(check_opening(statement.code, &statement.plan, root, true, claim, receiver)?)
}
