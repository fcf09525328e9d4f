//! Tests that drive the prover one step at a time.

mod dishonest;
mod dishonest_buses;
mod hiding;
mod hiding_tail;

use ark_secp256k1::Fq;

use crate::field::{Column, Scalar};
use crate::kernel::Kernel;

fn kernel() -> Kernel {
    Kernel::of::<Fq>().unwrap()
}

fn to_ark(scalars: &[Scalar]) -> Vec<Fq> {
    scalars.iter().map(Scalar::to).collect()
}

fn to_column(values: Vec<Fq>) -> Column {
    Column::from_vec(kernel().field(), values)
}
