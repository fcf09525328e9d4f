//! Finding a curve over any field of odd characteristic.

use core::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::halving::{FAMILY_LOG_ORDER, sieve};
use super::point::Equation;
use super::roots::BatchRoots;
use super::{Curve, Point};
use crate::Error;
use crate::field::{Sampler, Scalar};
use crate::kernel::Kernel;
use crate::kernel::threads::{self, share};

/// Candidates that one thread sieves together. The result does not depend on it.
const BATCH: u64 = 1 << 12;

/// About a day's work for one core on a 256-bit field.
const DEFAULT_BUDGET: u64 = 1 << 36;

/// A search for a curve that carries domains of `2^log_size` points.
///
/// The result depends only on the field, the size and the seed, in this and every later release.
/// The search tries about `2^(log_size − 2)` candidates, on all of rayon's threads. Where
/// `2^(log_size + 1)` properly divides `q + 1`, it takes `y² = x³ + x` at once.
///
/// ```
/// use core::ops::ControlFlow;
/// use ecfft_lde::{Curve, CurveSearch};
///
/// let curve: Curve<ark_bn254::Fq> = CurveSearch::new(12).seed(7).run_with(|progress| {
///     println!("{} of about {}", progress.tried(), progress.expected());
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(curve, Curve::search(12, 7)?);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a search starts only when it is run"]
pub struct CurveSearch {
    log_size: u32,
    seed: u64,
    budget: Option<u64>,
}

/// How far a [`CurveSearch`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SearchProgress {
    tried: u64,
    expected: u64,
}

impl SearchProgress {
    /// The candidates tried so far.
    pub fn tried(&self) -> u64 {
        self.tried
    }

    /// The mean number that such a search needs. One search in twenty needs three times as many.
    pub fn expected(&self) -> u64 {
        self.expected
    }
}

impl CurveSearch {
    /// A search with seed 0 and the default budget.
    pub fn new(log_size: u32) -> Self {
        Self { log_size, seed: 0, budget: None }
    }

    /// Chooses among the possible curves.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives up after this many candidates. Without a budget the limit is `2^36`, and a search
    /// that is expected to need more is refused at once.
    pub fn budget(self, candidates: u64) -> Self {
        Self { budget: Some(candidates), ..self }
    }

    fn log_order(self) -> u32 {
        self.log_size.saturating_add(1).max(2)
    }

    /// Fails if no curve over a field of `q` elements is large enough.
    pub(crate) fn check_room(self, q: &BigUint) -> Result<(), Error> {
        let refusal = Error::FieldTooSmall { log_size: self.log_size };
        if has_room(q, self.log_order()) { Ok(()) } else { Err(refusal) }
    }

    pub(crate) fn run_on(
        self,
        kernel: &Kernel,
        report: &mut dyn FnMut(SearchProgress) -> ControlFlow<()>,
    ) -> Result<Curve, Error> {
        let (q, log_size, log_order) = (kernel.field().order(), self.log_size, self.log_order());
        self.check_room(&q)?;
        let (roots, mut sampler) = (BatchRoots::new(kernel), Sampler(self.seed));
        if let Some(curve) = self.supersingular(log_order, &roots, &mut sampler) {
            return Ok(curve);
        }

        let expected = 2u64.saturating_pow(log_order.max(FAMILY_LOG_ORDER) + 1 - FAMILY_LOG_ORDER);
        let budget = self.budget.unwrap_or(DEFAULT_BUDGET);
        if self.budget.is_none() && expected > budget {
            return Err(Error::SearchExhausted { log_size, budget });
        }
        let limit = u64::try_from(&q).map_or(budget, |q| q.min(budget));
        let (origin, batch) = (sampler.element(kernel.field()), BATCH.min(4 * expected.min(BATCH)));
        let mut tried = 0;
        while tried < limit {
            if report(SearchProgress { tried, expected }).is_break() {
                return Err(Error::SearchCancelled);
            }
            let threads = threads::count();
            let start = |index: usize| limit.min(tried.saturating_add(index as u64 * batch));
            let outcomes: Vec<_> = (0..threads).map(|_| OnceLock::new()).collect();
            share(threads, usize::MAX, &|indices| {
                for index in indices {
                    let numbers = start(index)..start(index + 1);
                    outcomes[index]
                        .get_or_init(|| self.try_batch(&roots, log_order, &origin, numbers));
                }
            });
            if let Some(outcome) =
                outcomes.into_iter().find_map(|cell| cell.into_inner()?.transpose())
            {
                return outcome;
            }
            tried = start(threads);
        }
        // With budget to spare, every curve of the family has been tried.
        Err(if limit < budget {
            Error::FieldTooSmall { log_size }
        } else {
            Error::SearchExhausted { log_size, budget }
        })
    }

    /// The first curve among the candidates with these numbers.
    fn try_batch(
        self,
        roots: &BatchRoots,
        log_order: u32,
        origin: &Scalar,
        numbers: Range<u64>,
    ) -> Result<Option<Curve>, Error> {
        let (field, sieved_log_order) = (origin.field(), log_order.max(FAMILY_LOG_ORDER));
        let parameters: Vec<_> = numbers.map(|number| field.numbered(number) + origin).collect();
        let curves = sieve(roots, field.list(&parameters).cells(), sieved_log_order)?;
        Ok(curves.into_iter().find_map(|(equation, point)| {
            let generator = equation.multiply(&point, &[1 << (sieved_log_order - log_order)])?;
            self.with_offset(&equation, log_order, &generator, roots)
        }))
    }

    /// `y² = x³ + x` is cyclic of order `q + 1` when 4 divides that.
    fn supersingular(
        self,
        log_order: u32,
        roots: &BatchRoots,
        sampler: &mut Sampler,
    ) -> Option<Curve> {
        let field = roots.kernel.field();
        let points = field.order() + 1u8;
        let cofactor = &points >> log_order;
        if &cofactor << log_order != points || cofactor.bits() < 2 {
            return None;
        }
        let equation = Equation { a2: field.zero(), a4: field.one() };
        let generator = equation
            .sample_points(&roots.single, sampler)
            .filter_map(|point| equation.multiply(&point, &cofactor.to_u64_digits()))
            .find(|generator| equation.doublings(generator, log_order).is_ok())?;
        self.with_offset(&equation, log_order, &generator, roots)
    }

    fn with_offset(
        self,
        equation: &Equation,
        log_order: u32,
        generator: &Point,
        roots: &BatchRoots,
    ) -> Option<Curve> {
        Curve::with_some_offset(
            &roots.kernel,
            equation,
            log_order,
            generator,
            &roots.single,
            self.seed,
        )
    }
}

/// Whether Hasse's interval, `q + 1 ± 2√q`, holds a proper multiple of `2^log_order`. The multiple
/// must be proper to leave room for an offset.
fn has_room(q: &BigUint, log_order: u32) -> bool {
    let (middle, radius) = (q + 1u8, (q * 4u8).sqrt());
    let multiples = (&middle + &radius) >> log_order;
    q.bit(0) && multiples.bits() >= 2 && multiples << log_order >= middle - radius
}
