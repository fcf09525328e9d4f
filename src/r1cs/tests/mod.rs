//! Tests that need the prover's parts. `tests/r1cs/` has those of the public interface.

mod dishonest;
mod hiding;

use std::sync::Arc;

use super::statement::Prepared;
use super::system::Assembler;
use crate::commit::{stream, uniform_column};
use crate::dynamic;
use crate::field::{Column, Scalar};

/// "I know two factors of the public wire 1", and then `products` constraints, each of which
/// multiplies two sums of earlier wires into a new one.
fn circuit(field: &str, products: usize) -> Prepared {
    let field: dynamic::Field = field.parse().unwrap();
    let mut assembler = Assembler::new(&field, 1, 4 + products as u64).unwrap();
    let mut constrain = |terms: &[(usize, usize, u64)]| {
        assembler.begin_constraint();
        terms.iter().for_each(|&(side, wire, x)| assembler.add_term(side, wire, &[x]).unwrap());
        assembler.end_constraint().unwrap();
    };
    constrain(&[(0, 2, 1), (1, 3, 1), (2, 1, 1)]);
    for wire in 4..4 + products {
        constrain(&[(0, wire - 1, 3), (0, 0, 1), (1, wire - 2, 1), (1, wire / 2, 5), (2, wire, 1)]);
    }
    Prepared::new(Arc::new(assembler.finish()), None)
}

/// A witness of [`circuit`] for the public value 91. Each seed gives another.
fn witness(circuit: &Prepared, seed: u8) -> Column {
    let field = circuit.system.field.handle();
    let (number, factor) = (|x| field.integer(x), random(circuit, seed, 1).get(0));
    let mut z: Vec<Scalar> = vec![number(1), number(91), number(91) * factor.inverted(), factor];
    for wire in 4..circuit.system.wires {
        z.push((number(3) * &z[wire - 1] + number(1)) * (&z[wire - 2] + number(5) * &z[wire / 2]));
    }
    field.list(&z)
}

fn random(circuit: &Prepared, seed: u8, len: usize) -> Column {
    uniform_column(&circuit.system.field.kernel, stream(&[seed; 32]), len).unwrap()
}
