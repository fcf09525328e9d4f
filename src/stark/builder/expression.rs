//! Columns, and the polynomials in them that constraints are written as.

use core::fmt;
use core::iter::{Product, Sum};
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::collections::HashSet;
use std::sync::Arc;

use super::offsets::Offsets;
use super::value::Value;
use crate::field::Operator;

/// Who fills a column. The committed columns come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Fixed,
    Witness,
    /// How often each row of a table is looked up.
    Count,
    /// A bus's fractions and their running sum.
    Aux,
}

/// A named column of an AIR. In an expression it stands for its cell on the constraint's own row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub(super) kind: Kind,
    /// Among those of its kind.
    pub(super) index: usize,
    pub(super) name: &'static str,
}

impl Column {
    /// The name, after those of its scopes.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The cell `offset` rows on, or back if that is negative. It may be 63 rows away at most.
    pub fn at(self, offset: isize) -> Expr {
        Expr::new(Form::Cell(self, offset))
    }

    /// The cell on the next row.
    pub fn next(self) -> Expr {
        self.at(1)
    }

    /// The cell on the row before.
    pub fn previous(self) -> Expr {
        self.at(-1)
    }

    /// The cell on the own row, to a power.
    pub fn pow(self, exponent: u32) -> Expr {
        self.at(0).pow(exponent)
    }
}

/// A polynomial in cells and public inputs. It is cheap to clone, and clones share their work.
///
/// `+`, `-` and `*` take expressions, references to them, [`Column`]s and any [`Value`] on their
/// right. On their left an integer must be an `i64`, as a bare literal is.
///
/// ```
/// use ecfft_lde::stark::builder::{AirBuilder, Expr};
///
/// let mut air = AirBuilder::new("example", &"secp256k1".parse()?);
/// let [x, y] = ["x", "y"].map(|name| air.column(name));
/// let step: Expr = x.next() - (1 - y) * x * 3;
/// assert_eq!((step.to_string().as_str(), step.degree()), ("x[+1] - (1 - y) * x * 3", 2));
/// assert_eq!([x, y].into_iter().sum::<Expr>().to_string(), "x + y");
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(Arc<Tree>);

struct Tree {
    form: Form,
    degree: usize,
    offsets: Offsets,
}

pub(super) enum Form {
    Constant(Value),
    Cell(Column, isize),
    Public(usize, &'static str),
    Challenge(usize),
    Apply(Operator, [Expr; 2]),
}

impl Expr {
    pub(super) fn new(form: Form) -> Self {
        let (degree, offsets) = match &form {
            Form::Constant(_) | Form::Public(..) | Form::Challenge(_) => (0, Offsets::OWN_ROW),
            Form::Cell(_, offset) => (1, Offsets::with(*offset)),
            Form::Apply(Operator::Mul, [a, b]) => {
                (a.degree().saturating_add(b.degree()), a.offsets() | b.offsets())
            }
            Form::Apply(_, [a, b]) => (a.degree().max(b.degree()), a.offsets() | b.offsets()),
        };
        Self(Arc::new(Tree { form, degree, offsets }))
    }

    /// The degree in the columns, as it is written. Fixed columns count, and public inputs do not.
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// This expression to a power.
    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => 1.into(),
            1 => self.clone(),
            _ if exponent % 2 == 1 => self.pow(exponent - 1) * self,
            _ => {
                let root = self.pow(exponent / 2);
                &root * &root
            }
        }
    }

    pub(super) fn form(&self) -> &Form {
        &self.0.form
    }

    pub(super) fn offsets(&self) -> Offsets {
        self.0.offsets
    }

    /// Tells expressions apart while they live. Clones have the same.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Its parts that are not yet `seen`, each once and after its operands.
    ///
    /// A sum that a loop has built is as deep as it is long, so nothing here recurses on operands.
    pub(super) fn parts(&self, seen: &mut HashSet<usize>) -> Vec<&Self> {
        let (mut parts, mut stack) = (Vec::new(), vec![(self, false)]);
        while let Some((part, has_operands)) = stack.pop() {
            if has_operands {
                parts.push(part);
            } else if seen.insert(part.address()) {
                stack.push((part, true));
                if let Form::Apply(_, [left, right]) = part.form() {
                    stack.extend([(right, false), (left, false)]);
                }
            }
        }
        parts
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let take_operands =
            |tree: &mut Self| match core::mem::replace(&mut tree.form, Form::Challenge(0)) {
                Form::Apply(_, operands) => Some(operands),
                _ => None,
            };
        let mut stack = Vec::from_iter(take_operands(self));
        while let Some(operands) = stack.pop() {
            let owned = operands.into_iter().filter_map(|operand| Arc::into_inner(operand.0));
            stack.extend(owned.filter_map(|mut tree| take_operands(&mut tree)));
        }
    }
}

impl<T: Into<Value>> From<T> for Expr {
    fn from(value: T) -> Self {
        Self::new(Form::Constant(value.into()))
    }
}

impl From<Column> for Expr {
    fn from(column: Column) -> Self {
        column.at(0)
    }
}

impl From<&Column> for Expr {
    fn from(column: &Column) -> Self {
        column.at(0)
    }
}

impl From<&Self> for Expr {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident, $assign:ident $assign_method:ident;)*) => {$(
        operators!($name $method: Expr, &Expr, Column, &Column);

        impl<T: Into<Expr>> $assign<T> for Expr {
            fn $assign_method(&mut self, other: T) {
                *self = (&*self).$method(other);
            }
        }
    )*};
    ($name:ident $method:ident: $($operand:ty),*) => {$(
        impl<T: Into<Expr>> $name<T> for $operand {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                Expr::new(Form::Apply(Operator::$name, [self.into(), other.into()]))
            }
        }

        impl $name<$operand> for i64 {
            type Output = Expr;

            fn $method(self, other: $operand) -> Expr {
                Expr::from(self).$method(other)
            }
        }
    )*};
}

operators! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
}

macro_rules! negation {
    ($($operand:ty),*) => {$(
        impl Neg for $operand {
            type Output = Expr;

            fn neg(self) -> Expr {
                0 - self
            }
        }
    )*};
}

negation!(Expr, &Expr, Column, &Column);

impl<T: Into<Self>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(Into::into).reduce(|sum: Self, term| sum + term).unwrap_or_else(|| 0.into())
    }
}

impl<T: Into<Self>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors
            .map(Into::into)
            .reduce(|product: Self, factor| product * factor)
            .unwrap_or_else(|| 1.into())
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Piece<'a> {
            Text(&'static str),
            /// And whether it needs parentheses if it is a sum.
            Part(&'a Expr, bool),
        }
        use Piece::{Part, Text};
        let mut stack = vec![Part(self, false)];
        while let Some(piece) = stack.pop() {
            let (part, is_tight) = match piece {
                Part(part, is_tight) => (part, is_tight),
                Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
            };
            // The stack takes the pieces from right to left.
            match part.form() {
                Form::Constant(value) => write!(f, "{value}")?,
                Form::Cell(column, 0) => write!(f, "{column}")?,
                Form::Cell(column, offset) => write!(f, "{column}[{offset:+}]")?,
                Form::Public(_, name) => f.write_str(name)?,
                Form::Challenge(index) => write!(f, "challenge {index}")?,
                Form::Apply(Operator::Mul, [a, b]) => {
                    stack.extend([Part(b, true), Text(" * "), Part(a, true)])
                }
                Form::Apply(..) if is_tight => {
                    stack.extend([Text(")"), Part(part, false), Text("(")])
                }
                Form::Apply(Operator::Add, [a, b]) => {
                    stack.extend([Part(b, false), Text(" + "), Part(a, false)])
                }
                Form::Apply(Operator::Sub, [a, b]) => {
                    stack.extend([Part(b, true), Text(" - "), Part(a, false)])
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
