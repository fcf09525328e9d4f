//! The transition constraints: recording them, and checking their degrees.

use super::{Statement, invalid};
use crate::ark::typed::{Formula, Operand, Operator};
use crate::stark::air::Symbol;
use crate::stark::{Air, AirContext, Expression, Frame, ProofField, StarkError};

pub(super) fn record<A: Air>(air: &A, context: &AirContext, periodic: usize) -> Formula<A::Field> {
    let (width, main_width) = (context.info.width(), context.info.main_trace_width());
    Formula::record(
        2 * width + periodic + context.info.get_num_aux_segment_rand_elements(),
        |terms| {
            let symbols: Vec<_> = terms.iter().copied().map(Symbol).collect();
            let (current, rest) = symbols.split_at(width);
            let (next, rest) = rest.split_at(width);
            let (periodic, randomness) = rest.split_at(periodic);
            let main = Frame { current: &current[..main_width], next: &next[..main_width] };
            let aux = Frame { current: &current[main_width..], next: &next[main_width..] };

            let mut results =
                vec![Symbol::ZERO; context.main_degrees.len() + context.aux_degrees.len()];
            let (main_results, aux_results) = results.split_at_mut(context.main_degrees.len());
            air.evaluate_transition(&main, periodic, main_results);
            if context.info.is_multi_segment() {
                air.evaluate_aux_transition(&main, &aux, periodic, randomness, aux_results);
            }
            results.into_iter().map(|symbol| symbol.0).collect()
        },
    )
}

impl<F: ProofField> Statement<F> {
    pub(super) fn check_degrees(&self) -> Result<(), StarkError> {
        let mut inputs = vec![1usize; self.frame_len()];
        inputs.resize(inputs.len() + self.context.info.get_num_aux_segment_rand_elements(), 0);
        let combine = |operator, a: usize, b: usize| match operator {
            Operator::Mul => a.saturating_add(b),
            Operator::Add | Operator::Sub => a.max(b),
        };
        let declared = self.context.main_degrees.iter().chain(&self.context.aux_degrees);
        let degrees = self.constraints.replay(&inputs, |_| 0, combine).into_iter().zip(declared);
        for (constraint, (actual, &declared)) in degrees.enumerate() {
            if actual > declared {
                return Err(StarkError::DegreeTooLow { constraint, declared, actual });
            }
            // A constraint that was never written would pass for any trace.
            if matches!(self.constraints.outputs[constraint], Operand::Constant(_)) {
                return invalid(format!(
                    "constraint {constraint} is a constant; set it, or declare fewer"
                ));
            }
        }
        Ok(())
    }
}
