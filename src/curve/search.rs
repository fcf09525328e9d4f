//! Finding a curve over any field of odd characteristic.

use core::ops::ControlFlow;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::halving::{FAMILY_LOG_ORDER, sieve};
use super::point::Equation;
use super::roots::{BatchRoots, SquareRoots, check_field};
use super::sampler::{Sampler, numbered};
use super::{Curve, Point};
use crate::field::order;
use crate::kernel::Kernel;
use crate::{EcfftField, Error};

/// Candidates that one thread sieves together. The result does not depend on it.
const BATCH: u64 = 1 << 12;

/// About a day's work for one core on a 256-bit field.
const DEFAULT_BUDGET: u64 = 1 << 36;

/// Each try at a point succeeds with a chance of about 1/4 or more, if any point will do.
const POINT_TRIES: usize = 512;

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

impl<F: EcfftField> Curve<F> {
    /// Finds a curve that carries `2^log_size` points. See [`CurveSearch`] for progress reports,
    /// cancellation and a budget.
    ///
    /// # Errors
    /// As for [`CurveSearch::run`].
    pub fn search(log_size: u32, seed: u64) -> Result<Self, Error> {
        CurveSearch::new(log_size).seed(seed).run()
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

    /// Runs the search.
    ///
    /// # Errors
    /// [`Error::FieldTooSmall`] at once if no such curve can exist. From 23 up, a prime has one
    /// for every size up to `2√p`. [`Error::SearchExhausted`] if the budget runs out.
    pub fn run<F: EcfftField>(self) -> Result<Curve<F>, Error> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Runs the search, calling `report` every few milliseconds.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and [`Error::SearchCancelled`] once `report` breaks.
    pub fn run_with<F: EcfftField>(
        self,
        mut report: impl FnMut(SearchProgress) -> ControlFlow<()>,
    ) -> Result<Curve<F>, Error> {
        let (q, log_size) = (order::<F>(), self.log_size);
        let log_order = log_size.saturating_add(1).max(2);
        if !has_room(&q, log_order) {
            return Err(Error::FieldTooSmall { log_size });
        }
        check_field::<F>()?;
        let roots = BatchRoots::new(Kernel::new());
        let mut sampler = Sampler(self.seed);
        if let Some(curve) = self.supersingular(log_order, &roots.single, &mut sampler) {
            return Ok(curve);
        }

        let sieved_log_order = log_order.max(FAMILY_LOG_ORDER);
        let expected = 2u64.saturating_pow(sieved_log_order + 1 - FAMILY_LOG_ORDER);
        let budget = self.budget.unwrap_or(DEFAULT_BUDGET);
        if self.budget.is_none() && expected > budget {
            return Err(Error::SearchExhausted { log_size, budget });
        }
        let limit = u64::try_from(&q).map_or(budget, |q| q.min(budget));
        let (origin, batch) = (sampler.element::<F>(), BATCH.min(4 * expected.min(BATCH)));
        let mut tried = 0;
        while tried < limit {
            if report(SearchProgress { tried, expected }).is_break() {
                return Err(Error::SearchCancelled);
            }
            let threads = rayon::current_num_threads();
            let start = |index: usize| limit.min(tried.saturating_add(index as u64 * batch));
            let found = (0..threads).into_par_iter().find_map_first(|index| {
                let parameters =
                    (start(index)..start(index + 1)).map(|i| origin + numbered::<F>(i));
                let mut curves = sieve(&roots, parameters, sieved_log_order).into_iter();
                curves.find_map(|(equation, point)| {
                    let generator =
                        equation.multiply(point, &[1 << (sieved_log_order - log_order)]);
                    self.with_offset(equation, log_order, generator?, &roots.single)
                })
            });
            if let Some(curve) = found {
                return Ok(curve);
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

    /// `y² = x³ + x` is cyclic of order `q + 1` when 4 divides that.
    fn supersingular<F: EcfftField>(
        self,
        log_order: u32,
        roots: &SquareRoots<F>,
        sampler: &mut Sampler,
    ) -> Option<Curve<F>> {
        let points = order::<F>() + 1u8;
        let cofactor = &points >> log_order;
        if &cofactor << log_order != points || cofactor.bits() < 2 {
            return None;
        }
        let equation = Equation { a2: F::ZERO, a4: F::ONE };
        let generator = points_of(equation, roots, sampler)
            .filter_map(|point| equation.multiply(point, &cofactor.to_u64_digits()))
            .find(|&generator| equation.doublings(generator, log_order).is_ok())?;
        self.with_offset(equation, log_order, generator, roots)
    }

    /// Fails if the curve has no points beside the generator's multiples.
    fn with_offset<F: EcfftField>(
        self,
        equation: Equation<F>,
        log_order: u32,
        generator: Point<F>,
        roots: &SquareRoots<F>,
    ) -> Option<Curve<F>> {
        points_of(equation, roots, &mut Sampler(!self.seed))
            .find_map(|offset| Curve::validated(equation, log_order, generator, offset).ok())
    }
}

fn points_of<F: EcfftField>(
    equation: Equation<F>,
    roots: &SquareRoots<F>,
    sampler: &mut Sampler,
) -> impl Iterator<Item = Point<F>> {
    (0..POINT_TRIES).filter_map(move |_| equation.lift(sampler.element(), roots))
}

/// Whether Hasse's interval, `q + 1 ± 2√q`, holds a proper multiple of `2^log_order`. The multiple
/// must be proper to leave room for an offset.
fn has_room(q: &BigUint, log_order: u32) -> bool {
    let (middle, radius) = (q + 1u8, (q * 4u8).sqrt());
    let multiples = (&middle + &radius) >> log_order;
    q.bit(0) && multiples.bits() >= 2 && multiples << log_order >= middle - radius
}
