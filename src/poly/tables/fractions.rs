//! The chain's maps `x_i = U_i/V_i` as polynomials, and the vanishing polynomial that they give.

use std::sync::Arc;

use super::exit::exit_monic;
use crate::Error;
use crate::curve::Step;
use crate::domain::{Blocks, PolyDomain, table_kinds};
use crate::field::{Column, Scalar};
use crate::memory::ensure_room;
use crate::poly::{PolyRing, Tables};

table_kinds!(
    /// A ring without a curve holds no domain, so a domain may keep it.
    CurvelessRing: PolyRing,
    VanishingCoefficients: Column,
    InverseDerivative: Column,
);

/// `U_i` and `V_i`, with `2^i + 1` coefficients each.
pub(super) struct Fraction<'a> {
    ring: &'a PolyRing,
    pub step: Step<Column>,
}

impl<'a> Fraction<'a> {
    /// `x_0 = X/1`.
    pub fn first(ring: &'a PolyRing) -> Self {
        let (field, zero, one) = (ring.field(), ring.field().zero(), ring.field().one());
        let numerator = field.list(&[zero.clone(), one.clone()]);
        Self { ring, step: Step { numerator, denominator: field.list(&[one, zero]) } }
    }

    /// `U_i − c·V_i`.
    pub fn minus(&self, c: &Scalar) -> Result<Column, Error> {
        let inputs = [self.step.numerator.cells(), self.step.denominator.cells()];
        self.ring.kernel().compute(inputs, |[u, v]| u - v * c)
    }

    /// `U_(i+1) = (U_i − b_i·V_i)²` and `V_(i+1) = U_i·V_i`.
    pub fn next(&self, b: &Scalar) -> Result<Self, Error> {
        let (ring, Step { numerator, denominator }) = (self.ring, &self.step);
        let (root, len) = (self.minus(b)?, 2 * numerator.len() - 1);
        let denominator = ring.product(numerator.cells(), denominator.cells())?.resized(len)?;
        let numerator = ring.product(root.cells(), root.cells())?;
        Ok(Self { ring, step: Step { numerator, denominator } })
    }
}

impl PolyDomain {
    /// The ring for the products that this domain's algorithms need.
    pub(super) fn curveless_ring(&self) -> Arc<PolyRing> {
        let build = || Ok(PolyRing::without_curve(self.kernel()));
        self.resized(0).cached(CurvelessRing, build).expect("a ring allocates nothing large")
    }

    /// The vanishing polynomial, `Z = U_k − c·V_k`.
    pub(in crate::poly) fn vanishing_coefficients(&self) -> Result<Arc<Column>, Error> {
        self.cached(VanishingCoefficients, || {
            ensure_room(self.vanishing_bytes())?;
            let ring = self.curveless_ring();
            if !ring.has_convolver() {
                return exit_monic(self, self.field().zeros(self.size())?.cells());
            }
            let mut chain = self.curve().chain(self.log_size()).iter();
            chain.try_fold(Fraction::first(&ring), |last, b| last.next(&b))?.minus(&self.image())
        })
    }

    /// The peak bytes of [`vanishing_coefficients`](Self::vanishing_coefficients).
    pub(super) fn vanishing_bytes(&self) -> u128 {
        let ring = self.curveless_ring();
        if self.is_cached(VanishingCoefficients) {
            0
        } else if ring.has_convolver() {
            self.bytes_needed(3, &[]) + ring.cyclic(self.size()).bytes(2)
        } else {
            self.bytes_needed(5, Tables::EXIT)
        }
    }

    /// `1/Z′` on the domain: the leading coefficient of each point's Lagrange polynomial.
    pub(in crate::poly) fn inverse_derivative(&self) -> Result<Arc<Column>, Error> {
        // Every polynomial of the network's basis is monic.
        let leading = (self.field().one(), self.field().one());
        self.cached(InverseDerivative, || {
            self.weights_of_form(&vec![leading; self.log_size() as usize])
        })
    }
}
