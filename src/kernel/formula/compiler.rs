//! Turning a formula into instructions for the interpreter.
//!
//! A backend computes a product as `a·b·δ`, for a constant `δ` that we call its *drift*. Correcting
//! each product would double the work. So the compiler tracks the factor by which each value is
//! off:
//!
//! | operation | drift of the result |
//! |---|---|
//! | an input | 1 |
//! | `a·b` | `drift(a)·drift(b)·δ` |
//! | `a·constant` | 1, since the constant is stored divided by `drift(a)·δ` |
//! | `a ± b` | that of both; if they differ, one is first corrected by a product |
//! | an output | corrected to 1 |

use super::interpreter::{Code, Instruction, Source};
use super::record::{Formula, Node};
use crate::field::{Column, Operator, Scalar};

/// The factor by which a value is off, and its inverse.
#[derive(Clone, PartialEq)]
pub(in crate::kernel) struct Drift(pub Scalar, pub Scalar);

/// A formula ready for one kernel.
pub(crate) struct Program {
    pub(in crate::kernel) code: Code,
    pub(in crate::kernel) constants: Column,
    pub(in crate::kernel) product_drift: Scalar,
}

/// A drift, as an index into the compiler's list.
type DriftId = usize;

const NONE: DriftId = 0;
const PRODUCT: DriftId = 1;

type Value = (Source, DriftId);

struct Compiler<'a> {
    nodes: &'a [Node],
    /// The value of each node that has been met.
    values: Vec<Option<Value>>,
    drifts: Vec<Drift>,
    /// Instruction `i` defines value `i`.
    instructions: Vec<Instruction>,
    constants: Vec<Scalar>,
}

/// Each constant is stored times `unit`.
pub(in crate::kernel) fn compile(
    formula: &Formula,
    product_drift: &Drift,
    unit: &Scalar,
) -> Program {
    let field = product_drift.0.field();
    let mut compiler = Compiler {
        nodes: &formula.nodes,
        values: vec![None; formula.nodes.len()],
        drifts: vec![Drift(field.one(), field.one()), product_drift.clone()],
        instructions: Vec::new(),
        constants: Vec::new(),
    };
    for (index, node) in formula.nodes.iter().enumerate() {
        let Node::Apply(operator, left, right) = *node else { continue };
        compiler.values[index] = Some(match (&formula.nodes[left], &formula.nodes[right]) {
            (Node::Constant(constant), _) => {
                let right = compiler.value(right);
                let left = compiler.constant_for(operator, constant, right.1);
                compiler.apply(operator, left, right)
            }
            (_, Node::Constant(constant)) => {
                let left = compiler.value(left);
                let right = compiler.constant_for(operator, constant, left.1);
                compiler.apply(operator, left, right)
            }
            _ => {
                let (left, right) = (compiler.value(left), compiler.value(right));
                compiler.apply(operator, left, right)
            }
        });
    }
    let outputs = formula.outputs.iter().map(|&output| {
        let value = compiler.value(output);
        compiler.correct(value, NONE)
    });
    let outputs = outputs.collect();
    // An engine takes the constants as a column, which must not be empty.
    compiler.constants.push(field.zero());
    if !unit.is_one() {
        compiler.constants.iter_mut().for_each(|constant| *constant = &*constant * unit);
    }
    Program {
        code: Code::new(compiler.instructions, outputs),
        constants: field.list(&compiler.constants),
        product_drift: product_drift.0.clone(),
    }
}

impl Compiler<'_> {
    /// Inputs are loaded at their first use, which keeps few registers alive.
    fn value(&mut self, node: usize) -> Value {
        let value = self.values[node].unwrap_or_else(|| match &self.nodes[node] {
            Node::Constant(constant) => (self.constant(constant.clone()), NONE),
            _ => (self.emit(Instruction::Load(node)), NONE),
        });
        *self.values[node].insert(value)
    }

    fn emit(&mut self, instruction: Instruction) -> Source {
        self.instructions.push(instruction);
        Source::Register(self.instructions.len() - 1)
    }

    fn constant(&mut self, value: Scalar) -> Source {
        self.constants.push(value);
        Source::Constant(self.constants.len() - 1)
    }

    fn times(&mut self, a: DriftId, b: DriftId) -> DriftId {
        let is_exact = |id: DriftId| id == NONE || self.drifts[id].0.is_one();
        if is_exact(a) || is_exact(b) {
            return if !is_exact(a) {
                a
            } else if !is_exact(b) {
                b
            } else {
                NONE
            };
        }
        let (a, b) = (&self.drifts[a], &self.drifts[b]);
        let factor = &a.0 * &b.0;
        if factor.is_one() {
            return NONE;
        }
        self.drifts.push(Drift(factor, &a.1 * &b.1));
        self.drifts.len() - 1
    }

    /// `value` with the drift that matches an addend's, or cancels a factor's.
    fn constant_for(&mut self, operator: Operator, value: &Scalar, other: DriftId) -> Value {
        let mut drift = other;
        if operator == Operator::Mul {
            let product = self.times(other, PRODUCT);
            let Drift(factor, inverse) = self.drifts[product].clone();
            drift = self.drifts.len();
            self.drifts.push(Drift(inverse, factor));
        }
        (self.constant(value * &self.drifts[drift].0), drift)
    }

    /// Multiplies by a constant to give the value the drift `wanted`, unless it has that already.
    fn correct(&mut self, (source, drift): Value, wanted: DriftId) -> Source {
        let [drift, wanted, product] = [drift, wanted, PRODUCT].map(|id| &self.drifts[id]);
        if drift.0 == wanted.0 {
            return source;
        }
        let factor = self.constant(&wanted.0 * &drift.1 * &product.1);
        self.emit(Instruction::Apply(Operator::Mul, source, factor))
    }

    fn apply(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        if operator == Operator::Mul {
            let factors = self.times(left.1, right.1);
            let drift = self.times(factors, PRODUCT);
            return (self.emit(Instruction::Apply(operator, left.0, right.0)), drift);
        }
        let drift = if right.1 == NONE { NONE } else { left.1 };
        let (left, right) = (self.correct(left, drift), self.correct(right, drift));
        (self.emit(Instruction::Apply(operator, left, right)), drift)
    }
}
