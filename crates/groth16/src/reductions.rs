//! The two reductions from R1CS to a quadratic arithmetic program.
//!
//! In both, `a`, `b` and `c` are the polynomials of degree below `n` whose values on the `n`-th roots
//! of unity are the constraints' three linear combinations. After the constraints, `a` has one row for
//! each public input.

use ark_ff::PrimeField;
use ark_groth16::r1cs_to_qap::{LibsnarkReduction, R1CSToQAP};
use ark_poly::EvaluationDomain;
use ark_relations::gr1cs::{ConstraintSystemRef, Matrix, SynthesisError};
use rayon::prelude::*;

use crate::constraints::{MIN_TASK_ROWS, column};
use crate::transforms::Transforms;

/// A drop-in for ark-groth16's default reduction, `LibsnarkReduction`.
#[derive(Clone, Copy, Debug, Default)]
pub struct FastLibsnarkReduction;

/// A drop-in for ark-circom's `CircomReduction`, which is that of snarkjs and its `.zkey` files.
#[derive(Clone, Copy, Debug, Default)]
pub struct FastCircomReduction;

/// The values of `a` and `b` on a domain of `size` points.
fn factors<F: PrimeField>(
    matrices: &[Matrix<F>],
    [inputs, constraints, size]: [usize; 3],
    assignment: &[F],
) -> [Vec<F>; 2] {
    // Rows that either matrix lacks count as 0, as they do in ark.
    let rows = constraints.min(matrices[0].len()).min(matrices[1].len());
    let [mut a, b] = [0, 1].map(|index| column(&matrices[index][..rows], assignment, size));
    a[constraints..][..inputs].copy_from_slice(&assignment[..inputs]);
    [a, b]
}

fn update<F: PrimeField>(values: &mut [F], others: &[F], change: impl Fn(&mut F, &F) + Sync) {
    let pairs = values.par_iter_mut().zip(others).with_min_len(MIN_TASK_ROWS);
    pairs.for_each(|(value, other)| change(value, other));
}

/// Both reductions set a circuit up as ark-groth16 does, but for the `h` query.
macro_rules! libsnarks_instance_map {
    () => {
        fn instance_map_with_evaluation<F: PrimeField, D: EvaluationDomain<F>>(
            system: ConstraintSystemRef<F>,
            point: &F,
        ) -> Result<(Vec<F>, Vec<F>, Vec<F>, F, usize, usize), SynthesisError> {
            LibsnarkReduction::instance_map_with_evaluation::<F, D>(system, point)
        }
    };
}

impl R1CSToQAP for FastLibsnarkReduction {
    libsnarks_instance_map!();

    /// The coefficients of `h = (a·b − c)/(Xⁿ − 1)`.
    ///
    /// On the coset at the field's generator `g`, the divisor is the constant `gⁿ − 1`. So `h` is
    /// `(p − c)/(gⁿ − 1)`, where `p` interpolates `a·b` there. Subtracting `c` as coefficients saves
    /// one of ark's seven FFTs.
    fn witness_map_from_matrices<F: PrimeField, D: EvaluationDomain<F>>(
        matrices: &[Matrix<F>],
        inputs: usize,
        constraints: usize,
        assignment: &[F],
    ) -> Result<Vec<F>, SynthesisError> {
        let transforms = Transforms::<D>::new(constraints + inputs)?;
        let size = transforms.domain.size();
        let divisor = transforms.domain.evaluate_vanishing_polynomial(F::GENERATOR);
        let reciprocal = divisor.inverse().ok_or(SynthesisError::PolynomialDegreeTooLarge)?;

        let mut factors = factors(matrices, [inputs, constraints, size], assignment);
        transforms.shift(&mut factors, F::GENERATOR);
        let [mut h, b] = factors;
        update(&mut h, &b, |a, b| *a *= b);
        drop(b);
        transforms.interpolate(&mut h, F::GENERATOR);

        let mut c = column(&matrices[2][..constraints], assignment, size);
        transforms.interpolate(&mut c, F::ONE);
        update(&mut h, &c, |p, c| *p = (*p - c) * reciprocal);
        Ok(h)
    }

    fn h_query_scalars<F: PrimeField, D: EvaluationDomain<F>>(
        max_power: usize,
        point: F,
        vanishing: F,
        delta_inverse: F,
    ) -> Result<Vec<F>, SynthesisError> {
        Ok(powers(vanishing * delta_inverse, point).take(max_power).collect())
    }
}

impl R1CSToQAP for FastCircomReduction {
    libsnarks_instance_map!();

    /// The values of `a·b − c` at the odd `2n`-th roots of unity. A `.zkey` has no third matrix, so
    /// the values of `c` are taken to be the products of the others.
    fn witness_map_from_matrices<F: PrimeField, D: EvaluationDomain<F>>(
        matrices: &[Matrix<F>],
        inputs: usize,
        constraints: usize,
        assignment: &[F],
    ) -> Result<Vec<F>, SynthesisError> {
        let transforms = Transforms::<D>::new(constraints + inputs)?;
        let size = transforms.domain.size();
        let double = D::new(2 * size).ok_or(SynthesisError::PolynomialDegreeTooLarge)?;

        let [a, b] = factors(matrices, [inputs, constraints, size], assignment);
        let pairs = a.par_iter().zip(&b).with_min_len(MIN_TASK_ROWS);
        let c = pairs.map(|(a, b)| *a * b).collect();
        let mut columns = [a, b, c];
        transforms.shift(&mut columns, double.element(1));

        let [mut a, b, c] = columns;
        let triples = a.par_iter_mut().zip(&b).zip(&c).with_min_len(MIN_TASK_ROWS);
        triples.for_each(|((a, b), c)| *a = *a * b - c);
        Ok(a)
    }

    /// The Lagrange polynomials of the odd `2n`-th roots at `point`, over `δ`, each without its top
    /// coefficient, which `a·b − c` lacks. They are an inverse FFT of the powers of `point`.
    fn h_query_scalars<F: PrimeField, D: EvaluationDomain<F>>(
        max_power: usize,
        point: F,
        _: F,
        delta_inverse: F,
    ) -> Result<Vec<F>, SynthesisError> {
        let count = 2 * max_power + 1;
        let transforms = Transforms::<D>::new(count)?;
        let mut scalars: Vec<F> = powers(delta_inverse, point).take(count).collect();
        scalars.resize(transforms.domain.size(), F::ZERO);
        transforms.interpolate(&mut scalars, F::ONE);
        Ok(scalars.into_iter().skip(1).step_by(2).collect())
    }
}

fn powers<F: PrimeField>(first: F, ratio: F) -> impl Iterator<Item = F> {
    core::iter::successors(Some(first), move |&power| Some(power * ratio))
}
