//! One level of a recursion: a domain's two moieties, and the tables that relate them.

use std::sync::Arc;

use crate::Error;
use crate::domain::{Blocks, Extension, Pair, PolyDomain, table_kinds};
use crate::field::Column;

table_kinds!(pub(in crate::poly) LeadingMonomial: Column, pub(super) InverseSiblingVanishing: Column);

pub(crate) struct Level {
    pub whole: PolyDomain,
    pub even: PolyDomain,
    pub odd: PolyDomain,
}

impl Level {
    /// The level whose moieties have `2^log_half` points, at `domain`'s offset.
    pub fn new(domain: &PolyDomain, log_half: u32) -> Self {
        let whole = domain.resized(log_half + 1);
        let [even, odd] = whole.moieties().expect("it has two points or more");
        Self { whole, even, odd }
    }

    /// The levels below `domain`, smallest first.
    pub fn all(domain: &PolyDomain) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..domain.log_size()).map(|log_half| Self::new(domain, log_half))
    }

    pub fn half(&self) -> usize {
        self.even.size()
    }

    pub fn even_to_odd(&self) -> Result<Extension, Error> {
        (&self.even, &self.odd).extension()
    }
}

/// `X^n` on a domain of `n` points.
pub(crate) fn leading_monomial(domain: &PolyDomain) -> Result<Arc<Column>, Error> {
    domain.cached(LeadingMonomial, || monomial(domain, domain.size()))
}

pub(crate) fn monomial(domain: &PolyDomain, degree: usize) -> Result<Column, Error> {
    domain.kernel().compute([domain.points()?.cells()], |[x]| x.pow(&[degree as u64]))
}

/// The vanishing polynomial of `zeros` on `domain`.
pub(super) fn vanishing_on(zeros: &PolyDomain, domain: &PolyDomain) -> Result<Column, Error> {
    domain.kernel().compute([domain.points()?.cells()], |[x]| zeros.vanishing_term(x))
}

/// The reciprocal on `domain` of the vanishing polynomial of `sibling`, the other moiety of the
/// same parent, of which there is only one.
pub(super) fn inverse_sibling_vanishing(
    sibling: &PolyDomain,
    domain: &PolyDomain,
) -> Result<Arc<Column>, Error> {
    domain.cached(InverseSiblingVanishing, || {
        domain.kernel().inverses(vanishing_on(sibling, domain)?)
    })
}
