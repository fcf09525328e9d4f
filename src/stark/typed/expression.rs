//! The values that an AIR's constraints are written in.

use core::cell::RefCell;
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ark_ff::PrimeField;

use crate::EcfftField;
use crate::field::{Field, Operator};
use crate::stark::statement::{Graph, Node};
use crate::winter::Felt;

/// A polynomial in a frame's cells: what winterfell's `FieldElement` is to its constraints.
///
/// The constraints are run once, on symbols, and what they compute is recorded. That gives their
/// degrees, and lets the vector kernel evaluate them. There is no division and no comparison, since
/// neither makes a polynomial.
pub trait Expression<F>:
    Copy
    + From<Felt<F>>
    + From<u32>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + sealed::Sealed
{
    /// The constant 0.
    const ZERO: Self;
    /// The constant 1.
    const ONE: Self;

    /// `self + self`.
    #[must_use]
    fn double(self) -> Self {
        self + self
    }

    /// `self * self`.
    #[must_use]
    fn square(self) -> Self {
        self * self
    }

    /// `self * self * self`.
    #[must_use]
    fn cube(self) -> Self {
        self.square() * self
    }
}

mod sealed {
    pub trait Sealed {}
}

/// Two consecutive rows of one segment of the trace.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a, E> {
    pub(crate) current: &'a [E],
    pub(crate) next: &'a [E],
}

impl<'a, E> Frame<'a, E> {
    /// The current row.
    pub fn current(&self) -> &'a [E] {
        self.current
    }

    /// The next row. The last row's is the first.
    pub fn next(&self) -> &'a [E] {
        self.next
    }
}

/// The graph that symbols write to.
pub(super) struct Tape {
    pub field: Field,
    pub graph: RefCell<Graph>,
}

/// A value in the constraints while they are recorded. A constant needs no tape, so that
/// [`Expression::ZERO`] can be one.
#[derive(Clone, Copy)]
pub(super) enum Symbol<'a, F> {
    Constant(F),
    Node(&'a Tape, usize),
}

impl<F: EcfftField> Symbol<'_, F> {
    pub fn node(self, tape: &Tape) -> usize {
        match self {
            Self::Constant(c) => tape.graph.borrow_mut().push(Node::Constant(tape.field.scalar(c))),
            Self::Node(_, node) => node,
        }
    }

    /// Stored proofs hash the recorded constraints, so these simplifications can never change.
    fn apply(self, operator: Operator, other: Self) -> Self {
        use Operator::{Add, Mul, Sub};
        use Symbol::Constant;
        match (operator, self, other) {
            (Add, Constant(a), Constant(b)) => Constant(a + b),
            (Sub, Constant(a), Constant(b)) => Constant(a - b),
            (Mul, Constant(a), Constant(b)) => Constant(a * b),
            (Add | Sub, kept, Constant(c)) | (Add, Constant(c), kept) if c.is_zero() => kept,
            (Mul, kept, Constant(c)) | (Mul, Constant(c), kept) if c.is_one() => kept,
            (_, Self::Node(tape, _), _) | (_, _, Self::Node(tape, _)) => {
                let node = Node::Apply(operator, self.node(tape), other.node(tape));
                Self::Node(tape, tape.graph.borrow_mut().push(node))
            }
        }
    }
}

impl<F> sealed::Sealed for Symbol<'_, F> {}

impl<F: EcfftField + PrimeField> Expression<F> for Symbol<'_, F> {
    const ZERO: Self = Self::Constant(F::ZERO);
    const ONE: Self = Self::Constant(F::ONE);
}

impl<F> From<Felt<F>> for Symbol<'_, F> {
    fn from(value: Felt<F>) -> Self {
        Self::Constant(value.0)
    }
}

impl<F: EcfftField> From<u32> for Symbol<'_, F> {
    fn from(value: u32) -> Self {
        Self::Constant(value.into())
    }
}

impl<F: EcfftField> Neg for Symbol<'_, F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::Constant(F::ZERO) - self
    }
}

macro_rules! operator {
    ($($name:ident $method:ident, $assign:ident $assign_method:ident;)*) => {$(
        impl<F: EcfftField> $name for Symbol<'_, F> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.apply(Operator::$name, other)
            }
        }

        impl<F: EcfftField> $assign for Symbol<'_, F> {
            fn $assign_method(&mut self, other: Self) {
                *self = self.apply(Operator::$name, other);
            }
        }
    )*};
}

operator! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
}
