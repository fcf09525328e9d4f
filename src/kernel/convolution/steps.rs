//! The steps of a convolution, with the type of the lanes erased.

use core::marker::PhantomData;
use core::ops::Range;

use super::cells::Coefficients;
use super::primes::prime;
use super::recombine::Recombination;
use super::rows::Rows;
use super::shape::Shape;
use super::{lift, transform};
use crate::kernel::simd::{Backend, Job, ResidueLanes, offer_fastest};

/// The two transformed factors of one product in a sum.
pub(super) type Product<'a> = [Rows<'a>; 2];

/// A zero-padded factor fills at least this many points before its first layers become copies.
const MIN_COPIED_BLOCK: usize = 64;

pub(super) trait Steps: Send + Sync {
    /// # Safety
    /// As for [`lift::lift`].
    unsafe fn lift(
        &self,
        factor: Coefficients,
        limbs: usize,
        size: usize,
        rows: Rows,
        at: Range<usize>,
    );

    /// Transforms a row whose first `filled` points are coefficients, and whose others stand for 0.
    ///
    /// # Safety
    /// Those points must be initialised, and no other thread may access the row.
    unsafe fn forward(&self, shape: Shape, rows: Rows, row: usize, filled: usize);

    /// Writes to a row of `out` the coefficients of a sum of products, times the shape's size.
    ///
    /// # Safety
    /// That row of each factor must be transformed in this shape, and not being written. No other
    /// thread may access it in `out`, which may be a factor of the first product, but of no other.
    unsafe fn inverse(&self, shape: Shape, products: &[Product], out: Rows, row: usize);

    /// # Safety
    /// As for [`Recombination::run`].
    unsafe fn recombine(
        &self,
        constants: &Recombination,
        from: (Rows, u32),
        first: usize,
        out: &mut [u8],
        cell_size: usize,
    );
}

pub(super) struct On<V>(pub PhantomData<V>);

/// The fastest steps that are no faster than `limit`.
pub(super) fn select(limit: Backend) -> &'static dyn Steps {
    struct Select;

    impl Job for Select {
        type Output = &'static dyn Steps;

        fn on_residues<V: ResidueLanes>(&mut self) -> Option<Self::Output> {
            Some(&On::<V>(PhantomData))
        }
    }

    offer_fastest(limit.max(Backend::Portable), &mut Select)
        .expect("any machine has portable lanes")
        .1
}

/// # Safety
/// No other thread may access these points.
unsafe fn clear<V: ResidueLanes>(rows: Rows, row: usize, points: Range<usize>) {
    let vectors = rows.vectors::<V>(row, points);
    if !vectors.is_empty() {
        // SAFETY: the caller's contract; a double of zero bits is 0.
        unsafe { vectors.cast::<V>().write_bytes(0, vectors.len()) }
    }
}

impl<V: ResidueLanes> Steps for On<V> {
    unsafe fn lift(
        &self,
        factor: Coefficients,
        limbs: usize,
        size: usize,
        rows: Rows,
        at: Range<usize>,
    ) {
        // SAFETY: the caller's contract.
        unsafe { lift::lift::<V>(factor, limbs, size, rows, at) }
    }

    unsafe fn forward(&self, shape: Shape, rows: Rows, row: usize, filled: usize) {
        // A polynomial of fewer than `len` coefficients is its own remainder modulo each
        // `x^len − w`. So the layers that would split the row into blocks of `len` are copies.
        let len = filled.max(MIN_COPIED_BLOCK).next_power_of_two().min(shape.size());
        let first = rows.vectors::<V>(row, 0..len);
        // SAFETY: the row is this thread's. Each block is initialised before it is borrowed, and
        // block 0 changes only after the others have copied it.
        unsafe {
            clear::<V>(rows, row, filled..len);
            for index in (0..=(shape.len() - 1) >> len.ilog2()).rev() {
                let block = rows.vectors::<V>(row, index * len..(index + 1) * len);
                if index > 0 {
                    block.cast::<V>().copy_from_nonoverlapping(first.cast(), first.len());
                }
                let wanted = (shape.len() - index * len) / V::COUNT;
                transform::forward(prime(row), &mut *block, index, wanted);
            }
        }
    }

    unsafe fn inverse(&self, shape: Shape, products: &[Product], out: Rows, row: usize) {
        let (prime, sums) = (prime(row), out.vectors::<V>(row, 0..shape.len()));
        V::enter(
            #[inline(always)]
            || {
                let (modulus, to) = (prime.modulus::<V>(), sums.cast::<V>());
                for (index, &[a, b]) in products.iter().enumerate() {
                    let start = |rows: Rows| rows.vectors::<V>(row, 0..shape.len()).cast::<V>();
                    let (a, b) = (start(a), start(b));
                    for i in 0..sums.len() {
                        // SAFETY: the caller's contract. The first product initialises the sums.
                        unsafe {
                            let product = modulus.mul(*a.add(i), *b.add(i));
                            to.add(i).write(match index {
                                0 => product,
                                _ => modulus.reduce(product.plus(*to.add(i))),
                            });
                        }
                    }
                }
            },
        );
        // SAFETY: the row is this thread's, and this initialises the rest of it.
        let block = unsafe {
            clear::<V>(out, row, shape.len()..shape.size());
            &mut *out.vectors::<V>(row, 0..shape.size())
        };
        transform::inverse(prime, block, 0, sums.len());
    }

    unsafe fn recombine(
        &self,
        constants: &Recombination,
        from: (Rows, u32),
        first: usize,
        out: &mut [u8],
        cell_size: usize,
    ) {
        // SAFETY: the caller's contract.
        unsafe { constants.run::<V>(from, first, out, cell_size) }
    }
}
