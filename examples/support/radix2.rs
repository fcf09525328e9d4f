//! The baseline: ark-poly's radix-2 LDE over BN254's scalar field.

use ark_bn254::Fr;
use ark_ff::FftField;
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use rayon::prelude::*;

/// An ifft and then a coset fft of each column, in place, in buffers that are already mapped.
pub struct Radix2Lde {
    source: Radix2EvaluationDomain<Fr>,
    target: Radix2EvaluationDomain<Fr>,
    columns: Vec<Vec<Fr>>,
}

impl Radix2Lde {
    pub fn new(rows: usize, width: usize, blowup: usize) -> Self {
        let source = Radix2EvaluationDomain::new(rows).expect("the field has the roots");
        let target = Radix2EvaluationDomain::new_coset(source.size() * blowup, Fr::GENERATOR)
            .expect("likewise");
        let column = std::iter::successors(Some(Fr::GENERATOR), |&x| Some(x * x + Fr::GENERATOR));
        Self { source, target, columns: vec![column.take(target.size()).collect(); width] }
    }

    /// Each run takes the start of the last one's output as its input.
    pub fn run(&mut self) {
        self.columns.par_iter_mut().for_each(|column| {
            column.truncate(self.source.size());
            self.source.ifft_in_place(column);
            self.target.fft_in_place(column);
        });
    }
}
