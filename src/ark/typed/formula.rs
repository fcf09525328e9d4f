//! A formula whose constants are ark elements, which need no context to be written down. An AIR's
//! constraints are recorded so; the kernel compiles them, and the verifier evaluates them.

use core::cell::RefCell;
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ark_ff::Field;

use super::Operator;

/// A field element, or a term of a formula that is being recorded.
pub(crate) trait Ring<F>:
    Copy
    + From<F>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Add<F, Output = Self>
    + Sub<F, Output = Self>
    + Mul<F, Output = Self>
{
}

impl<F: Field> Ring<F> for F {}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand<F> {
    Constant(F),
    /// The index of an earlier node.
    Node(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node<F> {
    /// The inputs are the first nodes, in order.
    Input,
    /// At least one operand is a node.
    Apply(Operator, Operand<F>, Operand<F>),
}

/// A straight-line computation from inputs to outputs.
#[derive(Clone, Debug)]
pub(crate) struct Formula<F> {
    pub nodes: Vec<Node<F>>,
    pub outputs: Vec<Operand<F>>,
}

impl<F: Field> Formula<F> {
    pub fn record(
        inputs: usize,
        body: impl for<'a> FnOnce(&[Term<'a, F>]) -> Vec<Term<'a, F>>,
    ) -> Self {
        let tape = RefCell::new(vec![Node::Input; inputs]);
        let terms: Vec<_> = (0..inputs).map(|index| Term::Node(&tape, index)).collect();
        let outputs = body(&terms).into_iter().map(Term::operand).collect();
        Self { nodes: tape.into_inner(), outputs }
    }

    pub fn inputs(&self) -> usize {
        self.nodes.iter().take_while(|node| matches!(node, Node::Input)).count()
    }

    /// The outputs, over any kind of value that the formula's operations make sense for.
    pub fn replay<T: Copy>(
        &self,
        inputs: &[T],
        constant: impl Fn(F) -> T,
        apply: impl Fn(Operator, T, T) -> T,
    ) -> Vec<T> {
        let mut values = inputs.to_vec();
        let value = |values: &[T], operand| match operand {
            Operand::Constant(value) => constant(value),
            Operand::Node(index) => values[index],
        };
        for node in &self.nodes {
            if let Node::Apply(operator, left, right) = *node {
                values.push(apply(operator, value(&values, left), value(&values, right)));
            }
        }
        self.outputs.iter().map(|&output| value(&values, output)).collect()
    }

    /// The outputs, over field elements or over the terms of another formula.
    pub fn evaluate<T: Ring<F>>(&self, inputs: &[T]) -> Vec<T> {
        self.replay(inputs, T::from, |operator, left, right| match operator {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mul => left * right,
        })
    }
}

/// A value in a formula that is being recorded.
#[derive(Clone, Copy)]
pub(crate) enum Term<'a, F> {
    Constant(F),
    Node(&'a RefCell<Vec<Node<F>>>, usize),
}

impl<F: Field> Term<'_, F> {
    fn operand(self) -> Operand<F> {
        match self {
            Self::Constant(value) => Operand::Constant(value),
            Self::Node(_, index) => Operand::Node(index),
        }
    }

    /// Stored proofs hash the recorded constraints, so these simplifications can never change.
    fn apply(self, operator: Operator, other: Self) -> Self {
        use Operator::{Add, Mul, Sub};
        match (operator, self, other) {
            (Add, Self::Constant(a), Self::Constant(b)) => Self::Constant(a + b),
            (Sub, Self::Constant(a), Self::Constant(b)) => Self::Constant(a - b),
            (Mul, Self::Constant(a), Self::Constant(b)) => Self::Constant(a * b),
            (Add | Sub, kept, Self::Constant(c)) | (Add, Self::Constant(c), kept)
                if c.is_zero() =>
            {
                kept
            }
            (Mul, kept, Self::Constant(c)) | (Mul, Self::Constant(c), kept) if c.is_one() => kept,
            (_, Self::Node(tape, _), _) | (_, _, Self::Node(tape, _)) => {
                let mut nodes = tape.borrow_mut();
                nodes.push(Node::Apply(operator, self.operand(), other.operand()));
                Self::Node(tape, nodes.len() - 1)
            }
        }
    }
}

impl<F> From<F> for Term<'_, F> {
    fn from(value: F) -> Self {
        Self::Constant(value)
    }
}

macro_rules! operator {
    ($name:ident $method:ident, $assign:ident $assign_method:ident) => {
        impl<F: Field> $name for Term<'_, F> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.apply(Operator::$name, other)
            }
        }

        impl<F: Field> $name<F> for Term<'_, F> {
            type Output = Self;
            fn $method(self, other: F) -> Self {
                self.apply(Operator::$name, Self::Constant(other))
            }
        }

        impl<F: Field> $assign for Term<'_, F> {
            fn $assign_method(&mut self, other: Self) {
                *self = self.apply(Operator::$name, other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign);
operator!(Sub sub, SubAssign sub_assign);
operator!(Mul mul, MulAssign mul_assign);

impl<F: Field> Neg for Term<'_, F> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::Constant(F::ZERO) - self
    }
}

impl<F: Field> Ring<F> for Term<'_, F> {}
