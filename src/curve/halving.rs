//! Sieving a batch of candidate curves for a point of order `2^K`.
//!
//! A parameter `s` gives `r = s²`, `c = (r − 1)²/2r` and the curve `y² = x(x² + A·x + 1)` with
//! `A = c² − 2`, on which `x = r` has order 8. The 2-part of the group is cyclic when `Δ = A² − 4`,
//! or equally `r² − 6r + 1`, is no square. A point can then be halved exactly when its `x` is a
//! square, so every curve kept has a point of order 16, and a share `2^(4−K)` reaches `2^K`.
//!
//! To halve `(σ², σρ)`: just one of `X = A + 2σ² ± 2ρ` is a square, as their product is `Δ`. The
//! half has `x + 1/x = w = X − A`, so `x = w/2 + σ√X` and `y = x√X`. That `x` is a square when
//! `w + 2` is, and then `√x = √(w + 2)/2 + σ√X/√(w + 2)`. A step takes two roots and no inversion.

use super::Point;
use super::point::Equation;
use super::roots::{BatchRoots, InverseRoot};
use crate::EcfftField;
use crate::field::invert;

/// The order that the family has built in.
pub(super) const FAMILY_LOG_ORDER: u32 = 4;

/// A curve, and its point `(σ², σρ)`.
#[derive(Clone, Copy)]
struct Candidate<F> {
    a: F,
    /// `√(ν·Δ)`.
    delta: F,
    sigma: F,
    rho: F,
}

/// The curves that have a point of order `2^log_order`, with that point, in the parameters' order.
pub(super) fn sieve<F: EcfftField>(
    roots: &BatchRoots<F>,
    parameters: impl Iterator<Item = F>,
    log_order: u32,
) -> Vec<(Equation<F>, Point<F>)> {
    let half = invert(F::from(2u8));
    let mut candidates = cyclic_curves(roots, parameters);
    for _ in FAMILY_LOG_ORDER..log_order {
        let halves = start_halving(roots, &candidates);
        let tests: Vec<F> = halves.iter().map(|&(w, _)| w + F::ONE.double()).collect();
        let outcomes = roots.inverse_roots(&tests).zip(tests.iter().zip(halves));
        candidates = (candidates.iter().zip(outcomes))
            .filter_map(|(candidate, (outcome, (&test, (_, root)))): (_, (_, (&F, _)))| {
                let InverseRoot::Square(inverse) = outcome else { return None };
                let sigma = (test * half + candidate.sigma * root) * inverse;
                Some(Candidate { sigma, rho: sigma * root, ..*candidate })
            })
            .collect();
        if candidates.is_empty() {
            break;
        }
    }
    let finish = |(candidate, (w, root)): (&Candidate<F>, (F, F))| {
        let x = w * half + candidate.sigma * root;
        (Equation { a2: candidate.a, a4: F::ONE }, Point::new(x, x * root))
    };
    candidates.iter().zip(start_halving(roots, &candidates)).map(finish).collect()
}

fn cyclic_curves<F: EcfftField>(
    roots: &BatchRoots<F>,
    parameters: impl Iterator<Item = F>,
) -> Vec<Candidate<F>> {
    let six = F::from(6u8);
    let (parameters, tests): (Vec<(F, F)>, Vec<F>) = parameters
        .map(|s| (s, s.square()))
        .map(|(s, r)| ((s, r), (r - six) * r + F::ONE))
        .filter(|&((_, r), test)| ![F::ZERO, F::ONE, -F::ONE].contains(&r) && !test.is_zero())
        .unzip();
    let outcomes = parameters.into_iter().zip(&tests).zip(roots.inverse_roots(&tests));
    let (kept, mut inverses): (Vec<(F, F, F)>, Vec<F>) = outcomes
        .filter_map(|(((s, r), test), outcome)| {
            let InverseRoot::NonSquare(inverse) = outcome else { return None };
            Some(((s, r, inverse * test * roots.single.non_square()), r.double()))
        })
        .unzip();
    ark_ff::serial_batch_inversion_and_mul(&mut inverses, &F::ONE);
    let candidate = |((s, r, root), inverse): ((F, F, F), F)| {
        let (below, above) = (r - F::ONE, (r + F::ONE) * inverse);
        let c = below.square() * inverse;
        let a = c.square() - F::ONE.double();
        Candidate { a, delta: c * above * root, sigma: s, rho: below * above * s }
    };
    kept.into_iter().zip(inverses).map(candidate).collect()
}

/// `w` and `√X` for each candidate.
fn start_halving<F: EcfftField>(roots: &BatchRoots<F>, candidates: &[Candidate<F>]) -> Vec<(F, F)> {
    let trials: Vec<F> =
        candidates.iter().map(|c| c.a + (c.sigma.square() + c.rho).double()).collect();
    let outcomes = candidates.iter().zip(&trials).zip(roots.inverse_roots(&trials));
    outcomes
        .map(|((c, &trial), outcome)| match outcome {
            InverseRoot::Square(inverse) => (trial - c.a, trial * inverse),
            InverseRoot::NonSquare(inverse) => {
                (trial - c.rho.double().double() - c.a, c.delta * inverse)
            }
        })
        .collect()
}
