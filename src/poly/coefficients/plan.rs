//! Products modulo `X^n − 1` whose factors are transformed once and used many times.

use super::PolyRing;
use crate::domain::ceil_log2;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut};
use crate::kernel::convolution::{Shape, Spectrum};
use crate::{Backend, Error};

/// Up to this length no transform pays.
const PLAIN_LEN: usize = 10;

/// From this length on the field's own roots of unity pay: against the word primes, and without.
const MIN_ROOTS_LEN: usize = 2048;
const MIN_ROOTS_LEN_ALONE: usize = 64;

/// How factors are transformed.
#[derive(Clone, Copy)]
pub(super) enum Method {
    WordPrimes(Shape),
    RootsOfUnity(usize),
    /// They are not: each product is an ordinary one.
    Plain(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    ring: &'a PolyRing,
    pub(super) method: Method,
}

/// A transformed polynomial, for plans of one ring and one length.
pub(crate) enum Factor {
    Spectrum(Spectrum),
    Cells(Column),
}

impl Factor {
    fn spectrum(&self) -> &Spectrum {
        let Self::Spectrum(spectrum) = self else { unreachable!("the factor is another plan's") };
        spectrum
    }

    fn cells(&self) -> Cells<'_> {
        let Self::Cells(column) = self else { unreachable!("the factor is another plan's") };
        column.cells()
    }
}

impl PolyRing {
    /// For products modulo `X^n − 1`, where `n` is the plan's length, and at least `min_len`.
    pub fn cyclic(&self, min_len: usize) -> Plan<'_> {
        self.plan(min_len, Shape::cyclic)
    }

    /// For products of at most `len` coefficients.
    pub(super) fn linear(&self, len: usize) -> Plan<'_> {
        self.plan(len, Shape::linear)
    }

    fn plan(&self, len: usize, shape: fn(usize) -> Shape) -> Plan<'_> {
        // Only the vector kernel for primes of one word beats the word primes.
        let is_fast = self.field().format().size() <= size_of::<u64>()
            && self.kernel().backend() > Backend::Portable;
        let prefers_roots = match self.has_convolver() {
            true => len >= MIN_ROOTS_LEN && is_fast,
            false => len >= MIN_ROOTS_LEN_ALONE,
        };
        let method = if prefers_roots && self.fourier().has_size(ceil_log2(len)) {
            Method::RootsOfUnity(len.next_power_of_two())
        } else if self.has_convolver() && len > PLAIN_LEN {
            Method::WordPrimes(shape(len))
        } else {
            Method::Plain(len.max(1))
        };
        Plan { ring: self, method }
    }
}

impl Plan<'_> {
    pub fn len(self) -> usize {
        match self.method {
            Method::WordPrimes(shape) => shape.len(),
            Method::RootsOfUnity(len) | Method::Plain(len) => len,
        }
    }

    /// The peak bytes of holding this many factors. A product in progress counts as one.
    pub fn bytes(self, factors: usize) -> u128 {
        let (ring, factors) = (self.ring, factors as u128);
        match self.method {
            Method::WordPrimes(shape) => factors * ring.convolver().spectrum_bytes(shape),
            Method::RootsOfUnity(len) => {
                factors * ring.field().bytes(len) + ring.fourier().table_bytes(len)
            }
            Method::Plain(len) => (factors + 3) * ring.field().bytes(len),
        }
    }

    /// A cyclic plan takes up to twice its length in coefficients.
    pub fn transform(self, polynomial: Cells) -> Result<Factor, Error> {
        let ring = self.ring;
        Ok(match self.method {
            Method::WordPrimes(shape) => {
                Factor::Spectrum(ring.convolver().transform(shape, bytes(polynomial))?)
            }
            Method::RootsOfUnity(len) => {
                Factor::Cells(ring.fourier().evaluate(ring.wrapped(polynomial, len)?)?)
            }
            Method::Plain(_) => Factor::Cells(polynomial.to_column()?),
        })
    }

    /// Writes the coefficients of `a·b` from `first` on. An error leaves `out` as it was.
    pub fn multiply(
        self,
        a: Cells,
        b: &Factor,
        first: usize,
        mut out: CellsMut,
    ) -> Result<(), Error> {
        let ring = self.ring;
        match self.method {
            Method::WordPrimes(_) => {
                ring.convolver().multiply_by(bytes(a), b.spectrum(), first, bytes_mut(out))
            }
            Method::RootsOfUnity(len) => {
                let mut values = ring.fourier().evaluate(ring.wrapped(a, len)?)?;
                ring.kernel().multiply(values.cells_mut(), b.cells());
                out.copy_from(ring.fourier().interpolate(values)?.range(first..first + out.len()));
                Ok(())
            }
            Method::Plain(_) => self.combine(&[[&self.transform(a)?, b]], first, out),
        }
    }

    /// As [`multiply`](Self::multiply), for a sum of one or two products.
    pub fn combine(
        self,
        products: &[[&Factor; 2]],
        first: usize,
        mut out: CellsMut,
    ) -> Result<(), Error> {
        let (ring, count) = (self.ring, out.len());
        match self.method {
            Method::WordPrimes(_) => {
                let terms: Vec<_> =
                    products.iter().map(|pair| pair.map(Factor::spectrum)).collect();
                ring.convolver().combine(&terms, first, bytes_mut(out))?;
            }
            Method::RootsOfUnity(len) => {
                let mut sums = ring.field().zeros(len)?;
                for pair in products {
                    let (sums, pair) = (GridMut::column(&mut sums), pair.map(Factor::cells));
                    ring.kernel()
                        .update([sums], pair.map(Grid::column), |[sum], [a, b]| [a * b + sum]);
                }
                out.copy_from(ring.fourier().interpolate(sums)?.range(first..first + count));
            }
            Method::Plain(len) => {
                let mut sums = ring.field().zeros(count)?;
                for [a, b] in products.iter().map(|pair| pair.map(Factor::cells)) {
                    for start in (first..(a.len() + b.len()).saturating_sub(1)).step_by(len) {
                        let part = ring.product_range(a, b, start..start + count)?;
                        ring.add(sums.cells_mut(), part.cells());
                    }
                }
                out.copy_from(sums.cells());
            }
        }
        Ok(())
    }
}

pub(super) fn bytes(cells: Cells<'_>) -> &[u8] {
    cells.integer_bytes().expect("a field with a convolver has integer cells")
}

pub(super) fn bytes_mut(cells: CellsMut<'_>) -> &mut [u8] {
    cells.into_integer_bytes().expect("a field with a convolver has integer cells")
}
