//! Products of polynomials modulo any odd number of up to 1,024 bits, through FFT-friendly primes.
//!
//! The coefficients are lifted to the integers, and reduced modulo enough primes of 49 bits to
//! determine every coefficient of the product. One prime's residues are a *row*.
//!
//! ```text
//! cells ─ lift ─▶ rows ─ transform ─▶ pointwise product ─ inverse ─▶ rows ─ recombine ─▶ cells
//! ```
//!
//! All of it runs on doubles, whose fused multiply-add is the widest multiplier that AVX2, AVX-512F
//! and NEON have in common.

mod cells;
mod lift;
mod primes;
mod recombine;
mod residue;
mod rows;
mod shape;
mod steps;
#[cfg(test)]
mod tests;
mod transform;

use cells::Coefficients;
use num_bigint::BigUint;
use primes::PRIME_BITS;
use recombine::Recombination;
use rows::{Rows, Storage};
use shape::MIN_SIZE;
pub(crate) use shape::Shape;
use steps::{Product, Steps};

use super::fork::RaceCell;
use super::threads::{share, share_chunks};
use super::{Backend, with_standard_floats};
use crate::Error;

/// The most products in one sum.
const MAX_PRODUCTS: usize = 4;

/// `share` counts multiplications of wide elements, and this many of one lane cost about the same.
const LANE_PRODUCTS_PER_COST: usize = 16;

/// Multiplies polynomials modulo one modulus.
///
/// Coefficients are contiguous cells, each a `u32` or some `u64`s, lowest first, that hold an
/// integer below the modulus. Lengths and positions count cells. The only error is
/// [`Error::OutOfMemory`], which leaves `out` as it was.
pub(crate) struct Convolver {
    modulus: BigUint,
    factor: BigUint,
    cell_size: usize,
    steps: &'static dyn Steps,
    /// For the fewest primes that any product needs, and for one more, which is enough for all.
    recombinations: [RaceCell<Recombination>; 2],
}

/// A transformed factor, for the convolver that made it.
pub(crate) struct Spectrum {
    shape: Shape,
    storage: Storage,
}

impl Spectrum {
    fn rows(&self) -> Rows<'_> {
        self.storage.rows(0)
    }
}

/// Rows that hold coefficients in their first `filled` points.
struct Lifted<'a> {
    rows: Rows<'a>,
    filled: usize,
}

impl Convolver {
    /// Every result is multiplied by `factor`, which can cancel a Montgomery radix.
    pub(crate) fn new(
        modulus: &BigUint,
        cell_size: usize,
        factor: &BigUint,
        limit: Backend,
    ) -> Self {
        assert!(cell_size == 4 || cell_size.is_multiple_of(8) && cell_size <= 128);
        assert!((2..=8 * cell_size as u64).contains(&modulus.bits()));
        Self {
            modulus: modulus.clone(),
            factor: factor.clone(),
            cell_size,
            steps: steps::select(limit),
            recombinations: Default::default(),
        }
    }

    /// Writes the coefficients of `a·b` from `first` on, with zeros past its degree.
    pub(crate) fn multiply(
        &self,
        a: &[u8],
        b: &[u8],
        first: usize,
        out: &mut [u8],
    ) -> Result<(), Error> {
        // Coefficients past the range's end have no part in it.
        let end = first.saturating_add(self.count(out));
        let [a, b] = [a, b].map(|cells| &cells[..self.count(cells).min(end) * self.cell_size]);
        let [a, b] = [a, b].map(|cells| self.factor(cells));
        let len = if a.len == 0 || b.len == 0 { 0 } else { a.len + b.len - 1 };
        let end = end.min(len);
        let (out, zeros) = out.split_at_mut(end.saturating_sub(first) * self.cell_size);
        if !out.is_empty() {
            // A cyclic product of size `n` adds coefficient `i + n` to coefficient `i`. That is
            // harmless while it lands below `first`.
            let (cyclic, linear) = (Shape::cyclic(end.max(len - first)), Shape::linear(len));
            let shape = if cyclic.len() < linear.len() { cyclic } else { linear };
            let primes = self.prime_count(a.len.min(b.len).next_power_of_two().ilog2());
            let is_square = core::ptr::eq(a.bytes, b.bytes);
            let storage = Storage::new(if is_square { 1 } else { 2 }, primes, shape.size())?;
            let left = self.lift(shape, a, storage.rows(0));
            if is_square {
                self.finish(shape, &[left], storage.rows(0), first, out);
            } else {
                let right = self.lift(shape, b, storage.rows(1));
                self.finish(shape, &[left, right], storage.rows(1), first, out);
            }
        }
        zeros.fill(0);
        Ok(())
    }

    /// Transforms a factor that will be used again. In a cyclic shape it may have up to twice as
    /// many coefficients as points.
    pub(crate) fn transform(&self, shape: Shape, coefficients: &[u8]) -> Result<Spectrum, Error> {
        self.spectrum(shape, self.factor(coefficients))
    }

    /// Writes the coefficients of `a·b`, in `b`'s shape, from `first` on.
    pub(crate) fn multiply_by(
        &self,
        a: &[u8],
        b: &Spectrum,
        first: usize,
        out: &mut [u8],
    ) -> Result<(), Error> {
        let storage = Storage::new(1, b.rows().count(), b.shape.size())?;
        let lifted = self.lift(b.shape, self.factor(a), storage.rows(0));
        self.finish(b.shape, &[lifted], b.rows(), first, out);
        Ok(())
    }

    /// Writes the coefficients of a sum of one to four products of one shape, from `first` on.
    pub(crate) fn combine(
        &self,
        products: &[[&Spectrum; 2]],
        first: usize,
        out: &mut [u8],
    ) -> Result<(), Error> {
        assert!((1..=MAX_PRODUCTS).contains(&products.len()));
        let [model, _] = products[0];
        let (shape, primes) = (model.shape, model.rows().count());
        let factors: [Product; MAX_PRODUCTS] = core::array::from_fn(|index| {
            let [a, b] = products[index.min(products.len() - 1)];
            assert!(a.shape == shape && b.shape == shape);
            [a.rows(), b.rows()]
        });
        let storage = Storage::new(1, primes, shape.size())?;
        let sums = storage.rows(0);
        share(primes, transform_cost(shape), &|rows| {
            for row in rows {
                // SAFETY: spectra are transformed and never written; the row is this job's alone.
                unsafe { self.steps.inverse(shape, &factors[..products.len()], sums, row) };
            }
        });
        // SAFETY: every row was just transformed back.
        unsafe { self.recombine(shape, sums, first, out) };
        Ok(())
    }

    /// The memory of one spectrum. [`multiply`](Self::multiply) needs that twice as scratch space,
    /// and the other products once.
    pub(crate) fn spectrum_bytes(&self, shape: Shape) -> u128 {
        Storage::bytes(self.spectrum_primes(shape), shape.size())
    }

    fn count(&self, cells: &[u8]) -> usize {
        assert!(cells.len().is_multiple_of(self.cell_size));
        cells.len() / self.cell_size
    }

    fn factor<'a>(&self, bytes: &'a [u8]) -> Coefficients<'a> {
        Coefficients { bytes, cell_size: self.cell_size, len: self.count(bytes) }
    }

    /// How many primes determine a signed sum of `2^log_products` products of coefficients. Two
    /// spare bits keep the sum below `2^0.16 / 4 < 0.3` of the primes' product.
    fn prime_count(&self, log_products: u32) -> usize {
        (2 * self.modulus.bits() as u32 + log_products + 2).div_ceil(PRIME_BITS) as usize
    }

    /// Each factor may have been reduced modulo `x^n − 1` from `2n` coefficients, which doubles
    /// their size: two more bits in a product.
    fn spectrum_primes(&self, shape: Shape) -> usize {
        self.prime_count(shape.size().ilog2() + 2 + MAX_PRODUCTS.ilog2())
    }

    fn limb_count(&self) -> usize {
        self.modulus.bits().div_ceil(primes::LIMB_BITS.into()) as usize
    }

    /// What converting `MIN_SIZE` coefficients costs, either way.
    fn conversion_cost(&self, primes: usize) -> usize {
        MIN_SIZE * primes * self.limb_count() / LANE_PRODUCTS_PER_COST
    }

    fn lift<'a>(&self, shape: Shape, factor: Coefficients, rows: Rows<'a>) -> Lifted<'a> {
        assert!(factor.len <= shape.capacity());
        let size = shape.size();
        let jobs = factor.len.min(size).div_ceil(MIN_SIZE);
        share(jobs, self.conversion_cost(rows.count()), &|jobs| {
            let points = jobs.start * MIN_SIZE..jobs.end * MIN_SIZE;
            // SAFETY: the jobs' points are disjoint, and `MIN_SIZE` is a whole number of batches.
            unsafe { self.steps.lift(factor, self.limb_count(), size, rows, points) };
        });
        Lifted { rows, filled: jobs * MIN_SIZE }
    }

    fn spectrum(&self, shape: Shape, factor: Coefficients) -> Result<Spectrum, Error> {
        let storage = Storage::new(1, self.spectrum_primes(shape), shape.size())?;
        let Lifted { rows, filled } = self.lift(shape, factor, storage.rows(0));
        share(rows.count(), transform_cost(shape), &|jobs| {
            // SAFETY: `lift` filled those points, and the row is this job's alone.
            jobs.for_each(|row| unsafe { self.steps.forward(shape, rows, row, filled) });
        });
        Ok(Spectrum { shape, storage })
    }

    /// Transforms `lifted`, and multiplies the first of them by `other`, which is one of them or a
    /// spectrum's. A row goes through all of that while it is in cache.
    fn finish(&self, shape: Shape, lifted: &[Lifted], other: Rows, first: usize, out: &mut [u8]) {
        let own = lifted[0].rows;
        let product = [[own, other]];
        share(own.count(), transform_cost(shape).saturating_mul(lifted.len() + 1), &|rows| {
            for row in rows {
                // SAFETY: `lift` filled those points, and the row is this job's alone.
                unsafe {
                    for factor in lifted.iter().rev() {
                        self.steps.forward(shape, factor.rows, row, factor.filled);
                    }
                    self.steps.inverse(shape, &product, own, row);
                }
            }
        });
        // SAFETY: every row was just transformed back.
        unsafe { self.recombine(shape, own, first, out) };
    }

    /// # Safety
    /// Every row must have been transformed back in this shape.
    unsafe fn recombine(&self, shape: Shape, rows: Rows, first: usize, out: &mut [u8]) {
        let (count, size) = (self.count(out), self.cell_size);
        assert!(count <= shape.len() && first <= shape.len() - count);
        let build = || Recombination::new(&self.modulus, &self.factor, rows.count());
        let constants = self.recombinations[rows.count() - self.prime_count(0)]
            .get_or_init(|| with_standard_floats(build));
        share_chunks(out, MIN_SIZE * size, self.conversion_cost(rows.count()), |start, cells| {
            let from = (rows, shape.size().ilog2());
            // SAFETY: the caller's contract.
            unsafe { self.steps.recombine(constants, from, first + start / size, cells, size) }
        });
    }
}

fn transform_cost(shape: Shape) -> usize {
    (shape.len() / (2 * LANE_PRODUCTS_PER_COST)).saturating_mul(shape.size().ilog2() as usize)
}
