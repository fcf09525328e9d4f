//! One level of a recursion: a domain's two moieties, and the tables that relate them.

use std::sync::Arc;

use crate::domain::{Extension, Pair};
use crate::{EcfftField, Lde, PolyDomain};

pub(super) struct Level<F> {
    pub whole: PolyDomain<F>,
    pub even: PolyDomain<F>,
    pub odd: PolyDomain<F>,
}

impl<F: EcfftField> Level<F> {
    /// The level whose moieties have `2^log_half` points, at `domain`'s offset.
    pub fn new(domain: &PolyDomain<F>, log_half: u32) -> Self {
        let whole = domain.resized(log_half + 1);
        let [even, odd] = whole.moieties().expect("it has two points or more");
        Self { whole, even, odd }
    }

    /// The levels below `domain`, smallest first.
    pub fn all(
        domain: &PolyDomain<F>,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..domain.log_size()).map(|log_half| Self::new(domain, log_half))
    }

    pub fn half(&self) -> usize {
        self.even.size()
    }

    pub fn even_to_odd(&self) -> Extension<F> {
        self.even.extension_to(&self.odd)
    }
}

/// `X^n` on a domain of `n` points.
pub(super) fn leading_monomial<F: EcfftField>(domain: &PolyDomain<F>) -> Arc<Vec<F>> {
    domain.cached("leading monomial", || monomial(domain, domain.size()))
}

pub(super) fn monomial<F: EcfftField>(domain: &PolyDomain<F>, degree: usize) -> Vec<F> {
    domain.kernel().compute([&domain.points()], |[x]| x.pow(&[degree as u64]))
}

/// The vanishing polynomial of `zeros` on `domain`.
pub(super) fn vanishing_on<F: EcfftField>(zeros: &PolyDomain<F>, domain: &PolyDomain<F>) -> Vec<F> {
    domain.kernel().compute([&domain.points()], |[x]| zeros.vanishing(x))
}

/// The reciprocal on `domain` of the vanishing polynomial of `sibling`, the other moiety of the
/// same parent, of which there is only one.
pub(super) fn inverse_sibling_vanishing<F: EcfftField>(
    sibling: &PolyDomain<F>,
    domain: &PolyDomain<F>,
) -> Arc<Vec<F>> {
    domain.cached("inverse sibling vanishing", || {
        domain.kernel().inverses(vanishing_on(sibling, domain))
    })
}
