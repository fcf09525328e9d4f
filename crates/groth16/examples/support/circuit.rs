//! A circuit that the example, the tests and the benchmarks share.

use ark_ff::PrimeField;
use ark_relations::gr1cs::{
    ConstraintSynthesizer, ConstraintSystemRef, LinearCombination, SynthesisError, Variable,
};

/// Each value follows from two earlier ones, by one constraint of five terms. The first two values
/// are secret, and the last is public.
#[derive(Clone, Copy)]
pub struct Chain {
    pub steps: usize,
    /// Whether a step is an exclusive or of bits. If not, it is `z = (x + step)·(x − y)`.
    pub has_bits: bool,
}

impl Chain {
    /// The places of the two values that a step reads. Those of bits lie far enough apart for the
    /// sequence to have no short period.
    fn operands(self, step: usize) -> [usize; 2] {
        [step + 1, if self.has_bits { step.saturating_sub(29) } else { step }]
    }

    pub fn values<F: PrimeField>(self) -> Vec<F> {
        let mut values = vec![F::ONE, F::ZERO];
        for step in 0..self.steps {
            let [x, y] = self.operands(step).map(|place| values[place]);
            let next = match self.has_bits {
                true => F::from(x != y),
                false => (x + F::from(step as u64 + 2)) * (x - y),
            };
            values.push(next);
        }
        values
    }
}

impl<F: PrimeField> ConstraintSynthesizer<F> for Chain {
    fn generate_constraints(self, system: ConstraintSystemRef<F>) -> Result<(), SynthesisError> {
        let mut variables = Vec::new();
        for (place, value) in self.values::<F>().into_iter().enumerate() {
            variables.push(match place == self.steps + 1 {
                true => system.new_input_variable(|| Ok(value))?,
                false => system.new_witness_variable(|| Ok(value))?,
            });
        }
        for step in 0..self.steps {
            let ([x, y], z) =
                (self.operands(step).map(|place| variables[place]), variables[step + 2]);
            let (one, constant) = (F::ONE, (F::from(step as u64 + 2), Variable::One));
            let [a, b, c] = match self.has_bits {
                true => [vec![(one + one, x)], vec![(one, y)], vec![(one, x), (one, y), (-one, z)]],
                false => [vec![(one, x), constant], vec![(one, x), (-one, y)], vec![(one, z)]],
            }
            .map(LinearCombination);
            system.enforce_r1cs_constraint(|| a, || b, || c)?;
        }
        Ok(())
    }
}
