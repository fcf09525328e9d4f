//! Recording a formula, so that it can run over whole columns.

use core::cell::RefCell;
use core::ops::{Add, Mul, Neg, Sub};

use ark_ff::BitIteratorBE;

use crate::field::{Field, Operator, Scalar};

pub(super) enum Node {
    /// The inputs are the first nodes, in order.
    Input,
    Constant(Scalar),
    /// The operands are earlier nodes, and not both constants.
    Apply(Operator, usize, usize),
}

/// A straight-line computation from inputs to outputs.
pub(crate) struct Formula {
    pub(super) nodes: Vec<Node>,
    pub(super) outputs: Vec<usize>,
}

/// Computes a formula's outputs from its inputs. It is `dyn`, so that the recording code is
/// compiled once for all formulas.
pub(crate) type Body<'b> = &'b mut dyn for<'a> FnMut(&[Term<'a>]) -> Vec<Term<'a>>;

struct Tape {
    field: Field,
    nodes: RefCell<Vec<Node>>,
}

impl Formula {
    /// There must be an input, since constants are made from terms.
    pub fn record(field: &Field, inputs: usize, body: Body) -> Self {
        let nodes = RefCell::new((0..inputs).map(|_| Node::Input).collect());
        let tape = Tape { field: field.clone(), nodes };
        let terms: Vec<_> = (0..inputs).map(|node| Term { tape: &tape, node }).collect();
        let outputs = body(&terms).iter().map(|term| term.node).collect();
        Self { nodes: tape.nodes.into_inner(), outputs }
    }
}

/// A value in a formula that is being recorded.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    tape: &'a Tape,
    node: usize,
}

impl Term<'_> {
    #[inline(never)]
    fn push(self, node: Node) -> Self {
        let mut nodes = self.tape.nodes.borrow_mut();
        nodes.push(node);
        Self { node: nodes.len() - 1, ..self }
    }

    /// `value`, as a term of the same formula.
    #[inline(never)]
    pub fn constant(self, value: &Scalar) -> Self {
        self.push(Node::Constant(value.clone()))
    }

    /// 1, as a term of the same formula.
    pub fn one(self) -> Self {
        self.push(Node::Constant(self.tape.field.one()))
    }

    #[inline(never)]
    pub fn apply(self, operator: Operator, other: Self) -> Self {
        let nodes = self.tape.nodes.borrow();
        let node = match (&nodes[self.node], &nodes[other.node]) {
            (Node::Constant(a), Node::Constant(b)) => Node::Constant(a.clone().apply(operator, b)),
            (Node::Constant(c), _) if operator == Operator::Mul && c.is_one() => return other,
            (_, Node::Constant(c)) if operator == Operator::Mul && c.is_one() => return self,
            _ => Node::Apply(operator, self.node, other.node),
        };
        drop(nodes);
        self.push(node)
    }

    /// Raises to a power given in little-endian words, by sliding windows.
    pub fn pow(self, exponent: &[u64]) -> Self {
        let bits: Vec<bool> = BitIteratorBE::without_leading_zeros(exponent).collect();
        let window = if bits.len() > 64 { 5 } else { 2 };
        let square = self * self;
        let odd_powers: Vec<Self> =
            core::iter::successors(Some(self), |&power| Some(power * square))
                .take(1 << (window - 1))
                .collect();
        let (mut result, mut rest) = (self.one(), &bits[..]);
        while let Some(&first) = rest.first() {
            let last_set = rest.iter().take(window).rposition(|&bit| bit && first);
            let (digits, tail) = rest.split_at(last_set.unwrap_or(0) + 1);
            result = digits.iter().fold(result, |result, _| result * result);
            if first {
                result =
                    result * odd_powers[digits.iter().fold(0, |n, &bit| 2 * n + bit as usize) / 2];
            }
            rest = tail;
        }
        result
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Term<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.apply(Operator::$name, other)
            }
        }

        impl $name<&Scalar> for Term<'_> {
            type Output = Self;

            fn $method(self, other: &Scalar) -> Self {
                self.apply(Operator::$name, self.constant(other))
            }
        }
    )*};
}

operator!(Add add, Sub sub, Mul mul);

impl Neg for Term<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.constant(&self.tape.field.zero()) - self
    }
}
