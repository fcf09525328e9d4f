//! The quadratic algorithms, on scalars, for operands that are too short for anything else.
//!
//! A transform or a formula costs microseconds before its first product. These methods have no such
//! cost, need no table, and stay on the caller's thread. Most of their time goes into sums of
//! products, which are reduced once a sum and not once a product.

mod arithmetic;
mod elements;
mod euclid;
mod points;
mod powers;
mod products;

use arithmetic::{AnyField, Arithmetic, Limbs};
use elements::Elements;
pub(in crate::poly) use euclid::Euclid;
pub(in crate::poly) use points::Points;
pub(in crate::poly) use powers::Powers;
pub(in crate::poly) use products::Products;

use crate::field::Field;

/// The algorithms for one field. They are compiled for three kinds of arithmetic.
pub(in crate::poly) trait Schoolbook:
    Products + Powers + Euclid + Points + Send + Sync
{
}

impl<A: Arithmetic> Schoolbook for Elements<A> {}

/// The largest operands for which the schoolbook is the fastest method.
#[derive(Clone, Copy)]
pub(in crate::poly) struct Limits {
    /// The cells of an operation that takes linear time.
    pub linear_len: usize,
    /// The multiplications of a product, and of a division.
    pub product_cost: usize,
    pub division_cost: usize,
    /// The coefficients of an inverse series.
    pub series_len: usize,
    /// The degree of a power's modulus.
    pub power_degree: usize,
    /// The coefficients of the longer operand of a whole gcd, and of a half-gcd.
    pub gcd_len: usize,
    pub half_gcd_len: usize,
    /// An evaluation has at most `few_points`, or else at most `evaluation_cost` multiplications.
    /// Then a short polynomial may have `many_points`.
    pub few_points: usize,
    pub many_points: usize,
    pub evaluation_cost: usize,
    /// The points of Lagrange's coefficients.
    pub lagrange_points: usize,
    /// The points in all the leaves of a tree of coefficients.
    pub leaf_points: usize,
}

/// How a field's elements are multiplied here.
#[derive(Clone, Copy)]
enum Width {
    OneWord,
    UpToFourWords,
    Other,
}

impl Width {
    fn of(field: &Field) -> Self {
        match (field.has_integer_cells(), field.scalar_words()) {
            (true, 1) => Self::OneWord,
            (true, 2..=4) => Self::UpToFourWords,
            _ => Self::Other,
        }
    }
}

impl Limits {
    pub fn of(field: &Field) -> Self {
        match Width::of(field) {
            Width::OneWord => Self {
                linear_len: 512,
                product_cost: 3000,
                division_cost: 20_000,
                series_len: 128,
                power_degree: 88,
                gcd_len: 448,
                half_gcd_len: 128,
                few_points: 40,
                many_points: 192,
                evaluation_cost: 1 << 18,
                lagrange_points: 64,
                leaf_points: 799,
            },
            Width::UpToFourWords => Self {
                linear_len: 64,
                product_cost: 320,
                division_cost: 2600,
                series_len: 32,
                power_degree: 32,
                gcd_len: 128,
                half_gcd_len: 48,
                few_points: 12,
                many_points: 32,
                evaluation_cost: 1200,
                lagrange_points: 32,
                leaf_points: 255,
            },
            Width::Other => Self {
                linear_len: 24,
                product_cost: 48,
                division_cost: 256,
                series_len: 8,
                power_degree: 8,
                gcd_len: 32,
                half_gcd_len: 16,
                few_points: 4,
                many_points: 32,
                evaluation_cost: 48,
                lagrange_points: 44,
                leaf_points: 32,
            },
        }
    }
}

pub(super) fn for_field(field: &Field) -> Box<dyn Schoolbook> {
    match Width::of(field) {
        Width::OneWord => Box::new(Elements::new(field, Limbs::<1, 3>::new(field))),
        Width::UpToFourWords => Box::new(Elements::new(field, Limbs::<4, 9>::new(field))),
        Width::Other => Box::new(Elements::new(field, AnyField(field.clone()))),
    }
}
