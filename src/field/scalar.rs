//! Single elements, for constants and for the work that is too small for the kernel.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Add, Mul, Neg, Sub};

use ark_ff::BitIteratorBE;
use num_bigint::BigUint;

use super::Field;

/// Up to 384 bits need no allocation.
pub(crate) type Words = smallvec::SmallVec<[u64; 6]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
}

/// Whatever a formula can be written over: scalars, ark's elements, or terms being recorded.
pub(crate) trait Ring:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl<T: Clone + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Ring for T {}

/// An element that knows its field. The operands of an operator must be of one field.
pub(crate) struct Scalar {
    field: Field,
    words: Words,
}

impl Scalar {
    pub(super) fn new(field: &Field, words: Words) -> Self {
        Self { field: field.clone(), words }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Words that tell the elements of one field apart. They are not the element's integer.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The integers of its components over the prime field.
    pub fn components(&self) -> Vec<BigUint> {
        self.field.components(&self.words)
    }

    pub fn is_zero(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn is_one(&self) -> bool {
        self.words() == self.field.one_words()
    }

    #[inline(never)]
    pub fn apply(mut self, operator: Operator, other: &Self) -> Self {
        assert!(self.field == other.field, "the operands are of different fields");
        self.field.apply(operator, &mut self.words, &other.words);
        self
    }

    #[inline(never)]
    pub fn double(&self) -> Self {
        self + self
    }

    #[inline(never)]
    pub fn square(&self) -> Self {
        self * self
    }

    /// `exponent` is in little-endian words.
    #[inline(never)]
    pub fn pow(&self, exponent: &[u64]) -> Self {
        let mut power = self.field.one();
        for bit in BitIteratorBE::without_leading_zeros(exponent) {
            let factor = Words::from_slice(&power.words);
            self.field.apply(Operator::Mul, &mut power.words, &factor);
            if bit {
                self.field.apply(Operator::Mul, &mut power.words, &self.words);
            }
        }
        power
    }

    #[inline(never)]
    pub fn inverse(&self) -> Option<Self> {
        let mut inverse = self.clone();
        self.field.invert(&mut inverse.words).then_some(inverse)
    }

    /// The inverse of a value that the caller has shown to be non-zero.
    #[inline(never)]
    pub fn inverted(&self) -> Self {
        self.inverse().expect("the value is non-zero")
    }

    /// ark's order, which for a prime field is that of the integers.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.field.compare(&self.words, &other.words)
    }
}

impl Clone for Scalar {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self::new(&self.field, Words::from_slice(&self.words))
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        operator!($name $method: Scalar, Scalar, core::convert::identity);
        operator!($name $method: Scalar, &Scalar, core::convert::identity);
        operator!($name $method: &Scalar, Scalar, Scalar::clone);
        operator!($name $method: &Scalar, &Scalar, Scalar::clone);
    )*};
    ($name:ident $method:ident: $left:ty, $right:ty, $owned:path) => {
        impl $name<$right> for $left {
            type Output = Scalar;

            #[inline(never)]
            fn $method(self, other: $right) -> Scalar {
                $owned(self).apply(Operator::$name, &other)
            }
        }
    };
}

operator!(Add add, Sub sub, Mul mul);

impl Neg for &Scalar {
    type Output = Scalar;

    fn neg(self) -> Scalar {
        self.field.zero() - self
    }
}

impl Neg for Scalar {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl PartialEq for Scalar {
    fn eq(&self, other: &Self) -> bool {
        self.words == other.words && self.field == other.field
    }
}

impl Eq for Scalar {}

impl Hash for Scalar {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words.hash(state);
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.components()[..] {
            [integer] => integer.fmt(f),
            components => components.fmt(f),
        }
    }
}
