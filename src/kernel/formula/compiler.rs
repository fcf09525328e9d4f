//! Turning a formula into instructions for the interpreter.
//!
//! A backend's product of two ark elements is off by a constant, its *drift*. Correcting each
//! product would double the work, so the compiler tracks the factor by which every value is off,
//! and corrects only where two addends disagree, or at an output. Constants absorb it for free.

use ark_ff::Field;

use super::interpreter::{Code, Instruction, Source};
use super::{Formula, Node, Operand, Operator};

/// The factor by which a value is off, and its inverse.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::kernel) struct Drift<F>(pub F, pub F);

impl<F: Field> Drift<F> {
    const NONE: Self = Self(F::ONE, F::ONE);

    fn times(self, other: Self) -> Self {
        if self == Self::NONE { other } else { Self(self.0 * other.0, self.1 * other.1) }
    }
}

/// A formula ready for one kernel.
pub(crate) struct Program<F> {
    pub(in crate::kernel) code: Code,
    pub(in crate::kernel) constants: Vec<F>,
    pub(in crate::kernel) product_drift: Drift<F>,
}

struct Compiler<F> {
    product_drift: Drift<F>,
    /// Instruction `i` defines value `i`.
    instructions: Vec<Instruction>,
    constants: Vec<F>,
}

type Value<F> = (Source, Drift<F>);

pub(in crate::kernel) fn compile<F: Field>(
    formula: &Formula<F>,
    product_drift: Drift<F>,
) -> Program<F> {
    let mut compiler = Compiler { product_drift, instructions: Vec::new(), constants: Vec::new() };
    let mut values: Vec<Option<Value<F>>> = vec![None; formula.nodes.len()];
    // Inputs are loaded at their first use, which keeps few registers alive.
    let value_of = |compiler: &mut Compiler<F>, values: &mut [Option<Value<F>>], index: usize| {
        *values[index].get_or_insert_with(|| (compiler.emit(Instruction::Load(index)), Drift::NONE))
    };
    for (index, node) in formula.nodes.iter().enumerate() {
        let Node::Apply(operator, left, right) = *node else { continue };
        values[index] = Some(match (left, right) {
            (Operand::Node(left), Operand::Node(right)) => {
                let left = value_of(&mut compiler, &mut values, left);
                let right = value_of(&mut compiler, &mut values, right);
                compiler.apply(operator, left, right)
            }
            (Operand::Node(node), Operand::Constant(constant)) => {
                let value = value_of(&mut compiler, &mut values, node);
                let constant = compiler.constant_for(operator, constant, value.1);
                compiler.apply(operator, value, constant)
            }
            (Operand::Constant(constant), Operand::Node(node)) => {
                let value = value_of(&mut compiler, &mut values, node);
                let constant = compiler.constant_for(operator, constant, value.1);
                compiler.apply(operator, constant, value)
            }
            (Operand::Constant(_), Operand::Constant(_)) => unreachable!("constants are folded"),
        });
    }
    let outputs = formula.outputs.iter().map(|output| match *output {
        Operand::Constant(constant) => compiler.constant(constant),
        Operand::Node(node) => {
            let value = value_of(&mut compiler, &mut values, node);
            compiler.correct(value, Drift::NONE)
        }
    });
    let outputs = outputs.collect();
    Program {
        code: Code::new(compiler.instructions, outputs),
        constants: compiler.constants,
        product_drift,
    }
}

impl<F: Field> Compiler<F> {
    fn emit(&mut self, instruction: Instruction) -> Source {
        self.instructions.push(instruction);
        Source::Register(self.instructions.len() - 1)
    }

    fn constant(&mut self, value: F) -> Source {
        self.constants.push(value);
        Source::Constant(self.constants.len() - 1)
    }

    /// `value` with the drift that matches an addend's, or cancels a factor's.
    fn constant_for(&mut self, operator: Operator, value: F, other: Drift<F>) -> Value<F> {
        let product = other.times(self.product_drift);
        let drift = if operator == Operator::Mul { Drift(product.1, product.0) } else { other };
        (self.constant(value * drift.0), drift)
    }

    fn correct(&mut self, (source, drift): Value<F>, wanted: Drift<F>) -> Source {
        if drift == wanted {
            return source;
        }
        let factor = self.constant(wanted.0 * drift.1 * self.product_drift.1);
        self.emit(Instruction::Apply(Operator::Mul, source, factor))
    }

    fn apply(&mut self, operator: Operator, left: Value<F>, right: Value<F>) -> Value<F> {
        if operator == Operator::Mul {
            let product = self.emit(Instruction::Apply(operator, left.0, right.0));
            return (product, left.1.times(right.1).times(self.product_drift));
        }
        let drift = if right.1 == Drift::NONE { right.1 } else { left.1 };
        let (left, right) = (self.correct(left, drift), self.correct(right, drift));
        (self.emit(Instruction::Apply(operator, left, right)), drift)
    }
}
