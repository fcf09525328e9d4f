//! Provers that hold no valid witness, and lie in one message to make up for it. Each keeps the
//! transcript consistent, so only the protocol's own checks can catch it.

use super::{circuit, witness};
use crate::commit::{Receiver, Sender};
use crate::multilinear::prover::{Opening, commit};
use crate::multilinear::sumcheck::receive_round;
use crate::multilinear::tensor::Tensor;
use crate::r1cs::masks::Masks;
use crate::r1cs::prover::{blind, evaluate};
use crate::r1cs::statement::{Factors, Statement};
use crate::r1cs::verifier::verify;
use crate::r1cs::zero_test::{Mask, prove_zero};
use crate::r1cs::{R1csError, Rejection};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lie {
    None,
    /// This wire is wrong, and the prover goes on as if nothing were.
    Wire(usize),
    /// The wire is wrong in the commitment, but the sumcheck runs on a valid witness.
    CommittedWire(usize),
    /// A wire is wrong, and `C·z` is replaced by `A·z ∘ B·z`, so that the zero test is honest.
    Products,
    /// A wire is wrong, and this side's value is chosen so that the mask's value comes out true.
    Side(usize),
    /// The valid witness is for another public value than the proof is made for.
    PublicValue,
    /// A valid witness, with a false sum of the mask.
    MaskSum,
    /// A valid witness, with another mask in the sumcheck than the committed one.
    Mask,
    /// A valid witness, with a square whose trace is not 0.
    Trace,
    /// A valid witness, with other blinding wires in the sumcheck than the committed ones.
    Blinding,
}

fn run(field: &str, products: usize, lie: Lie) -> Result<(), R1csError> {
    let circuit = circuit(field, products);
    let statement = Statement::new(&circuit, 100)?;
    let Statement { code, layout, plan, .. } = &statement;
    let (field, len, valid) = (statement.field(), circuit.table_len(), witness(&circuit, 1));
    let mut z = valid.cells().to_column()?;
    match lie {
        Lie::Wire(wire) | Lie::CommittedWire(wire) => z.set(wire, &(z.get(wire) + field.one())),
        Lie::Products | Lie::Side(_) => z.set(5, &field.zero()),
        _ => {}
    }
    let public = field.list(&[field.integer(if lie == Lie::PublicValue { 92 } else { 91 })]);
    let summed = if let Lie::CommittedWire(_) = lie { &valid } else { &z };
    let mut tables = evaluate(&statement, summed.cells())?.0;
    if lie == Lie::Products {
        (0..len)
            .for_each(|row| tables.set(2 * len + row, &(tables.get(row) * tables.get(len + row))));
    }

    let [masks, others] =
        [1, 2].map(|seed| Masks::derive(&statement, &[seed; 32], &[0; 32], z.cells()).unwrap());
    let mut vector = masks.lay_out(&statement, z.range(2..))?;
    if lie == Lie::Trace {
        vector.set(layout.square_cell(0, 0), &field.one());
    }
    let transcript = statement.transcript(public.cells(), b"")?;
    let mut sender = Sender::new(transcript.clone());
    let committed = commit(code, layout.matrix, vector.cells(), Some(masks.salt_key), &mut sender)?;

    blind(
        &statement,
        &mut tables,
        if lie == Lie::Blinding { &others } else { &masks }.blinding.cells(),
    );
    let cubics = if lie == Lie::Mask { &others } else { &masks }.cubics.cells();
    let mask = Mask::new(cubics);
    sender.send_scalars(&[mask.sum() + field.integer((lie == Lie::MaskSum).into())]);
    let point = prove_zero(&statement, &mut tables, mask, &mut sender)?;
    let mut sides = [0, 1, 2].map(|side| tables.get(side * len));
    if let Lie::Side(side) = lie {
        // The verifier's last claim is `eq(τ, r)·(a·b − c) + λ·g(r)`.
        let mut verifier = Receiver::new(transcript, &sender.messages);
        verifier.receive::<32>()?;
        let sum = verifier.receive_scalars(field, 1)?.remove(0);
        let (tau, scale) = statement.draw_zero_test(&mut verifier.transcript);
        let (mut claim, mut masked) = (sum * &scale, field.zero());
        for cubic in cubics.chunks(4) {
            masked = masked + cubic.evaluate_at(&receive_round(&mut verifier, 3, &mut claim)?);
        }
        let mut eq = Tensor::at_point(field, &tau);
        eq.bind_columns(0, &point);
        let wanted = (claim - masked * scale) * eq.entry(0).inverted();
        let [a, b, c] = &sides;
        let fitting = [(&wanted + c) * b.inverted(), (&wanted + c) * a.inverted(), a * b - wanted];
        sides[side] = fitting[side].clone();
    }
    sender.send_scalars(&sides);

    let factors = Factors::draw(field, &mut sender.transcript);
    let weights = statement.weights(&point, &factors, tables)?.committed;
    Opening { code, plan, vector, weights, sender: &mut sender }.run(&committed)?;
    verify(&circuit, 100, &[statement.header(), sender.messages].concat(), public.cells(), b"")
}

#[test]
fn every_lie_about_a_circuit_is_caught() {
    // On a curve with one round of opening, and on roots of unity with two.
    for (field, products) in [("p256", 20), ("bn254-scalar", 9000)] {
        assert_eq!(run(field, products, Lie::None), Ok(()));
        let wires = [2, 4, products + 3].map(|wire| [Lie::Wire(wire), Lie::CommittedWire(wire)]);
        let others =
            [Lie::Products, Lie::PublicValue, Lie::MaskSum, Lie::Mask, Lie::Trace, Lie::Blinding];
        for lie in wires.into_iter().flatten().chain([0, 1, 2].map(Lie::Side)).chain(others) {
            assert_eq!(run(field, products, lie), Err(Rejection::FalseClaim.into()), "{lie:?}");
        }
    }
}
