//! What a prover needs beside the `TraceLde` when the trace lies on a curve.

use ark_ff::PrimeField;
use winter_air::PartitionOptions;
use winter_air::proof::TraceOodFrame;
use winter_prover::TraceInfo;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::math::FieldElement;
use winter_prover::matrix::ColMatrix;

use super::{EcfftTraceLde, Felt};
use crate::ark::HasBlocks;
use crate::{EcfftField, Error, Point, TraceDomain};

impl<F, E, H, V> EcfftTraceLde<F, TraceDomain<F>, E, H, V>
where
    F: EcfftField + PrimeField,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
    V: VectorCommitment<H>,
{
    /// Extends and commits to the main segment on a curve, and returns its coefficients too.
    ///
    /// They are **not** monomial coefficients, so they must not go into a `TracePolyTable`. Entry `j`
    /// of a column multiplies `(y/x)^j0·t_0^j1·t_1^j2 ⋯`, where `j0, j1, …` are the bits of `j`,
    /// lowest first, and `t_i = (x_i + b_i)/(x_i − b_i)` along the curve's chain of isogenies.
    /// [`TraceDomain::twiddles_at`] gives those factors at any point.
    ///
    /// # Errors
    /// If the trace does not match `trace_info` and `domain`, if the blowup is no power of two, or
    /// if the LDE is past the curve's limit or the memory.
    pub fn on_curve(
        trace_info: &TraceInfo,
        main_trace: &ColMatrix<Felt<F>>,
        domain: &TraceDomain<F>,
        blowup: usize,
        partition_options: PartitionOptions,
    ) -> Result<(Self, ColMatrix<Felt<F>>), Error> {
        Self::build(trace_info, main_trace, domain.clone(), blowup, partition_options)
    }

    /// The curve point of an LDE position, counted cyclically. Pass it to
    /// [`TraceDomain::evaluate_vanishing_function`] on [`domain`](Self::domain) for the divisor of
    /// a constraint that holds on all rows.
    pub fn point(&self, position: usize) -> Point<F> {
        self.domain.grown(self.blowup.ilog2()).point(position)
    }

    /// The values of all columns at any curve point, and at the point one row on.
    ///
    /// # Errors
    /// As for [`TraceDomain::next_point`].
    pub fn ood_frame(&self, point: Point<F>) -> Result<TraceOodFrame<E>, Error> {
        let domain = &self.domain.inner;
        let weights =
            domain.block_lagrange(self.blowup.ilog2(), &point.untyped(self.domain.handle()))?;
        let mut rows = [Vec::new(), Vec::new()];
        for segment in &self.segments {
            for (row, block) in rows.iter_mut().zip(segment.rows.block(0)) {
                let values = domain.kernel().dot(block, weights.cells())?.into_vec::<F>();
                row.extend(values.into_iter().map(|value| E::from(Felt(value))));
            }
        }
        let [current, next] = rows;
        Ok(TraceOodFrame::new(current, next, self.segments[0].rows.width()))
    }
}
