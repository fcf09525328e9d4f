//! A fixed modulus prepared on a domain: REDC, MOD and DIV.

use core::fmt;
use std::sync::{Arc, OnceLock};

use ark_poly::univariate::DensePolynomial;

use super::ALGORITHM_ROOM;
use super::enter::table_of;
use super::reducer::{Halves, Reducer};
use super::ring::trimmed;
use crate::domain::get_or_race;
use crate::error::check_length;
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut};
use crate::{Domain, EcfftField, Error, Lde, PolyDomain, PolyRing};

/// A polynomial `A`, prepared so that values on a domain reduce by it in `O(n·log n)`.
///
/// Inputs and results are values on the whole domain.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Modulus, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(4)?;
/// let x_minus_2 = DensePolynomial::from_coefficients_slice(&[-2, 1].map(Fq::from));
/// let modulus = Modulus::new(&domain, &x_minus_2)?;
///
/// let cube = domain.fft(&[0, 0, 0, 1].map(Fq::from))?;
/// assert_eq!(modulus.remainder(&cube)?, [Fq::from(8); 4]);
/// assert_eq!(domain.ifft(&modulus.quotient(&cube)?)?, [4, 2, 1, 0].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Modulus<F> {
    domain: PolyDomain<F>,
    radix: PolyDomain<F>,
    radix_is_odd: bool,
    reducer: Arc<Reducer<F>>,
    /// The table of `A`.
    pub(super) table: Arc<Vec<F>>,
    inverse_table: OnceLock<Vec<F>>,
    /// The table of `Z²·multiplier mod A`.
    factor: Arc<Vec<F>>,
}

impl<F: EcfftField> Modulus<F> {
    /// Prepares `modulus`, in `O(n·log² n)`.
    ///
    /// # Errors
    /// If it is zero, if its degree is above half the domain's size, or if it has roots among both
    /// the even and the odd points.
    pub fn new(domain: &PolyDomain<F>, modulus: &DensePolynomial<F>) -> Result<Self, Error> {
        Self::with_multiplier(domain, modulus, &[F::ONE])
    }

    pub(super) fn check(domain: &PolyDomain<F>, modulus: &[F]) -> Result<(), Error> {
        let degree = trimmed(modulus).len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
        if domain.size() < 2 * degree.max(1) {
            return Err(Error::ModulusTooLarge { degree, size: domain.size() });
        }
        ensure_room::<F>(domain.size(), ALGORITHM_ROOM)
    }

    /// A modulus whose `remainder` multiplies by `multiplier` first, at no further cost.
    pub(super) fn with_multiplier(
        domain: &PolyDomain<F>,
        modulus: &[F],
        multiplier: &[F],
    ) -> Result<Self, Error> {
        Self::check(domain, modulus)?;
        let table = table_of(domain, trimmed(modulus));
        let half = |first| Arc::new(table[first..].iter().step_by(2).copied().collect::<Vec<F>>());
        let halves = [half(0), half(1)];
        let root_free = halves.iter().position(|half| !half.contains(&F::ZERO));
        let radix_is_odd = root_free.ok_or(Error::ModulusVanishes)? == 1;
        let moieties = sort(domain.moieties().expect("the size was checked"), radix_is_odd);

        let ring = PolyRing::beside(domain);
        let reduced = |polynomial: &[F]| ring.divide(polynomial, modulus).map(|[_, rest]| rest);
        let radix = reduced(&moieties.radix.vanishing_polynomial()?)?;
        let square = reduced(&ring.product(&radix, &radix)?)?;
        let factor = table_of(domain, &reduced(&ring.product(&square, multiplier)?)?);
        let sides = Halves { radix: &moieties.radix, other: &moieties.other };
        Ok(Self {
            domain: domain.clone(),
            reducer: Arc::new(Reducer::new(sides, sort(halves, radix_is_odd))),
            radix: moieties.radix,
            radix_is_odd,
            table: Arc::new(table),
            inverse_table: OnceLock::new(),
            factor: Arc::new(factor),
        })
    }

    /// `P mod A` (the paper's MOD).
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless there is one value a point.
    pub fn remainder(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.run(values, |table, out, scratch| {
            self.reducer.reduce_twice(table, self.halves(&self.factor), out, scratch);
        })
    }

    /// The quotient of `P` by `A` (the paper's DIV).
    ///
    /// # Errors
    /// As for [`remainder`](Self::remainder), and [`Error::ModulusVanishes`] if `A` has a root in
    /// the domain.
    pub fn quotient(&self, values: &[F]) -> Result<Vec<F>, Error> {
        let kernel = self.domain.kernel();
        let inverses = get_or_race(&self.inverse_table, || kernel.inverses(self.table.to_vec()));
        if inverses.contains(&F::ZERO) {
            return Err(Error::ModulusVanishes);
        }
        let remainder = self.remainder(values)?;
        Ok(kernel
            .compute([values, &remainder, inverses], |[p, rest, inverse]| (p - rest) * inverse))
    }

    /// A polynomial congruent to `P/Z` modulo `A`, where `Z` is the vanishing polynomial of
    /// [`radix`](Self::radix) (the paper's REDC). Its degree is at most
    /// `max(deg P − n/2, deg A − 1)`. It costs half as much as a remainder.
    ///
    /// # Errors
    /// As for [`remainder`](Self::remainder).
    pub fn montgomery_reduce(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.run(values, |table, out, _| self.reducer.reduce(table, out))
    }

    /// The moiety without roots of `A` that the reduction uses; the even one if both are.
    pub fn radix(&self) -> &PolyDomain<F> {
        &self.radix
    }

    fn halves<'a>(&self, table: &'a [F]) -> Halves<Grid<'a, F>> {
        sort(Grid::column(table).even_odd_rows(), self.radix_is_odd)
    }

    /// Completes a result that `reduce` leaves on the other moiety.
    fn run(
        &self,
        values: &[F],
        reduce: impl FnOnce(Halves<Grid<F>>, GridMut<F>, GridMut<F>),
    ) -> Result<Vec<F>, Error> {
        check_length(self.domain.size(), values.len())?;
        let mut result = zeros(values.len());
        let mut out = sort(GridMut::column(&mut result).even_odd_rows(), self.radix_is_odd);
        reduce(self.halves(values), out.other.reborrow(), out.radix.reborrow());
        self.reducer.to_radix.apply(out.other.read(), out.radix);
        Ok(result)
    }
}

fn sort<T>([even, odd]: [T; 2], radix_is_odd: bool) -> Halves<T> {
    if radix_is_odd {
        Halves { radix: odd, other: even }
    } else {
        Halves { radix: even, other: odd }
    }
}

impl<F: EcfftField> fmt::Debug for Modulus<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Modulus").field("domain", &self.domain).finish_non_exhaustive()
    }
}
