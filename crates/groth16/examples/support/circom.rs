//! circom's reduction on ark-poly's own FFTs, with the same calls to ark as ark-circom 0.6 makes.
//!
//! ark-circom always brings a WebAssembly compiler with it, so the quick tests and the benchmarks use
//! this in its place. The package `tests/ark-circom` runs the same tests against ark-circom itself.

use ark_ff::PrimeField;
use ark_groth16::r1cs_to_qap::{LibsnarkReduction, R1CSToQAP, evaluate_constraint};
use ark_poly::EvaluationDomain;
use ark_relations::gr1cs::{ConstraintSystemRef, Matrix, Result, SynthesisError};

pub struct CircomReduction;

fn domain<F: PrimeField, D: EvaluationDomain<F>>(min_size: usize) -> Result<D> {
    D::new(min_size).ok_or(SynthesisError::PolynomialDegreeTooLarge)
}

impl R1CSToQAP for CircomReduction {
    fn instance_map_with_evaluation<F: PrimeField, D: EvaluationDomain<F>>(
        system: ConstraintSystemRef<F>,
        point: &F,
    ) -> Result<(Vec<F>, Vec<F>, Vec<F>, F, usize, usize)> {
        LibsnarkReduction::instance_map_with_evaluation::<F, D>(system, point)
    }

    fn witness_map_from_matrices<F: PrimeField, D: EvaluationDomain<F>>(
        matrices: &[Matrix<F>],
        inputs: usize,
        constraints: usize,
        assignment: &[F],
    ) -> Result<Vec<F>> {
        let roots: D = domain(constraints + inputs)?;
        let odd_root = domain::<F, D>(2 * roots.size())?.element(1);
        let [mut a, mut b] = [0, 1].map(|index| {
            let mut column = Vec::with_capacity(roots.size());
            column.extend(matrices[index].iter().map(|row| evaluate_constraint(row, assignment)));
            column
        });
        let mut c = roots.mul_polynomials_in_evaluation_domain(&a, &b);
        a.extend(&assignment[..inputs]);
        for column in [&mut a, &mut b, &mut c] {
            roots.ifft_in_place(column);
            D::distribute_powers(column, odd_root);
            roots.fft_in_place(column);
        }
        a.iter_mut().zip(b).zip(c).for_each(|((a, b), c)| *a = *a * b - c);
        Ok(a)
    }

    fn h_query_scalars<F: PrimeField, D: EvaluationDomain<F>>(
        max_power: usize,
        point: F,
        _: F,
        delta_inverse: F,
    ) -> Result<Vec<F>> {
        let mut powers = vec![delta_inverse; 2 * max_power + 1];
        D::distribute_powers(&mut powers, point);
        Ok(domain::<F, D>(powers.len())?.ifft(&powers).into_iter().skip(1).step_by(2).collect())
    }
}
