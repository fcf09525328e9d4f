//! The values that an AIR's constraints are written in.

use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ark_ff::PrimeField;

use crate::ark::typed::Term;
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

#[derive(Clone, Copy)]
pub(crate) struct Symbol<'a, F>(pub Term<'a, F>);

impl<F> sealed::Sealed for Symbol<'_, F> {}

impl<F: PrimeField> Expression<F> for Symbol<'_, F> {
    const ZERO: Self = Self(Term::Constant(F::ZERO));
    const ONE: Self = Self(Term::Constant(F::ONE));
}

impl<F> From<Felt<F>> for Symbol<'_, F> {
    fn from(value: Felt<F>) -> Self {
        Self(Term::Constant(value.0))
    }
}

impl<F: PrimeField> From<u32> for Symbol<'_, F> {
    fn from(value: u32) -> Self {
        Felt::from(value).into()
    }
}

impl<F: PrimeField> Neg for Symbol<'_, F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! forward {
    ($($name:ident $method:ident, $assign:ident $assign_method:ident;)*) => {$(
        impl<F: PrimeField> $name for Symbol<'_, F> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<F: PrimeField> $assign for Symbol<'_, F> {
            fn $assign_method(&mut self, other: Self) {
                self.0.$assign_method(other.0);
            }
        }
    )*};
}

forward! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
}
