//! Polynomials in a trace's cells, as a list of operations.

use core::ops::{Add, Mul, Sub};

use crate::field::{Operator, Ring, Scalar};
use crate::kernel::Term;

/// One element, as the verifier has at its random point, or a term of a formula for whole columns.
pub(crate) trait Operand:
    Ring
    + for<'a> Add<&'a Scalar, Output = Self>
    + for<'a> Sub<&'a Scalar, Output = Self>
    + for<'a> Mul<&'a Scalar, Output = Self>
{
    /// `value`, as an operand that can be combined with this one.
    fn lift(&self, value: &Scalar) -> Self;
}

impl Operand for Scalar {
    fn lift(&self, value: &Scalar) -> Self {
        value.clone()
    }
}

impl Operand for Term<'_> {
    fn lift(&self, value: &Scalar) -> Self {
        self.constant(value)
    }
}

/// A variable of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    /// A committed column, `offset` rows after the constraint's own row.
    Cell { column: usize, offset: isize },
    /// A periodic column, on the constraint's own row.
    Periodic(usize),
    /// A value that is the same on all rows: a public input, or a challenge.
    Parameter(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Input(Input),
    Constant(Scalar),
    /// The operands are earlier nodes.
    Apply(Operator, usize, usize),
}

#[derive(Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
}

impl Graph {
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Something for each node, which `step` finds from what the earlier nodes have.
    pub fn replay<T>(&self, step: impl Fn(&Node, &[T]) -> T) -> Vec<T> {
        let mut results = Vec::with_capacity(self.nodes.len());
        self.nodes.iter().for_each(|node| results.push(step(node, &results)));
        results
    }

    /// Each node's degree in the columns, as it is written.
    pub fn degrees(&self) -> Vec<usize> {
        self.replay(|node, degrees: &[usize]| match *node {
            Node::Constant(_) | Node::Input(Input::Parameter(_)) => 0,
            Node::Input(_) => 1,
            Node::Apply(Operator::Mul, a, b) => degrees[a].saturating_add(degrees[b]),
            Node::Apply(_, a, b) => degrees[a].max(degrees[b]),
        })
    }

    /// The nodes' values, where `input` gives those of the variables. `any` is any operand.
    pub fn evaluate<'a, T>(&'a self, any: &'a T, input: &'a dyn Fn(Input) -> T) -> Values<'a, T> {
        Values { nodes: &self.nodes, any, input, known: Vec::new() }
    }
}

/// Nodes are evaluated in order, and no further than they are asked for. A formula that uses each
/// result at once therefore keeps few registers alive.
pub(crate) struct Values<'a, T> {
    nodes: &'a [Node],
    any: &'a T,
    input: &'a dyn Fn(Input) -> T,
    known: Vec<T>,
}

impl<T: Operand> Values<'_, T> {
    pub fn get(&mut self, node: usize) -> T {
        while self.known.len() <= node {
            let operand = |node: &usize| self.known[*node].clone();
            let value = match &self.nodes[self.known.len()] {
                Node::Input(input) => (self.input)(*input),
                Node::Constant(value) => self.any.lift(value),
                Node::Apply(Operator::Add, a, b) => operand(a) + operand(b),
                Node::Apply(Operator::Sub, a, b) => operand(a) - operand(b),
                Node::Apply(Operator::Mul, a, b) => operand(a) * operand(b),
            };
            self.known.push(value);
        }
        self.known[node].clone()
    }
}
