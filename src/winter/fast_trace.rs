//! winterfell's `TraceLde`, on any of its fields.

use core::fmt;
use core::marker::PhantomData;

use winter_air::PartitionOptions;
use winter_air::proof::Queries;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::math::FieldElement;
use winter_prover::matrix::ColMatrix;
use winter_prover::{EvaluationFrame, StarkDomain, TraceInfo, TraceLde, TracePolyTable};

use super::codec::Integers;
use super::segment::{Committed, Plan};
use super::tables::integer_domain;
use crate::Error;
use crate::domain::{Blocks, Radix2Domain};

/// A faster `DefaultTraceLde`: change the name in your `Prover`, and its proofs stay the same byte
/// for byte.
///
/// It takes every `StarkField` of up to 1,024 bits, with any extension, hasher, vector commitment
/// and partitions. `Blake3_256` and `Blake3_192` are vectorised, and so is their `MerkleTree`.
/// Tables stay for the next proof, until [`clear_table_cache`](super::clear_table_cache).
///
/// The LDE is stored as canonical integers. A field that is not winterfell's own is converted
/// through its serialization if that proves to be the little-endian integer, and otherwise, far
/// more slowly, through `as_int` and its arithmetic.
///
/// # Panics
/// The trait's methods cannot return errors. Like `DefaultTraceLde`'s they panic on a position past
/// the end, a frame of the wrong width, an empty or repeating list of queries, a missing or surplus
/// auxiliary segment, and leaves that `V` refuses. They also panic where [`new`](Self::new) does.
///
/// ```
/// use ecfft_lde::winter::FastTraceLde;
/// use winterfell::crypto::{MerkleTree, hashers::Blake3_256};
/// use winterfell::math::{StarkField, fft, fields::f64::BaseElement as B};
/// use winterfell::{DefaultTraceLde, StarkDomain, TraceInfo, TraceLde, matrix::ColMatrix};
///
/// type Hash = Blake3_256<B>;
/// let (info, trace) = (TraceInfo::new(1, 8), ColMatrix::new(vec![(0..8).map(B::new).collect()]));
/// let domain = StarkDomain::from_twiddles(fft::get_twiddles(8), 4, B::GENERATOR);
///
/// let (fast, _) = FastTraceLde::<B, Hash, MerkleTree<Hash>>::new(&info, &trace, &domain, Default::default());
/// let (stock, _) = DefaultTraceLde::<B, Hash, MerkleTree<Hash>>::new(&info, &trace, &domain, Default::default());
/// assert_eq!(fast.get_main_trace_commitment(), stock.get_main_trace_commitment());
/// ```
pub struct FastTraceLde<E: FieldElement, H, V> {
    codec: Integers<E::BaseField>,
    domain: Radix2Domain,
    blowup: usize,
    partitions: PartitionOptions,
    info: TraceInfo,
    main: Committed<V>,
    aux: Option<Committed<V>>,
    hasher: PhantomData<fn() -> H>,
}

fn fail<T>(error: Error) -> T {
    panic!("FastTraceLde: {error}")
}

impl<E, H, V> FastTraceLde<E, H, V>
where
    E: FieldElement,
    H: ElementHasher<BaseField = E::BaseField>,
    V: VectorCommitment<H>,
{
    /// Extends and commits to the main segment, with the arguments and results of
    /// `DefaultTraceLde::new`.
    ///
    /// # Panics
    /// If the trace is not as long as `domain` says, the modulus is no odd prime of up to 1,024
    /// bits, or the LDE does not fit in memory: `Prover::new_trace_lde` cannot return an error.
    pub fn new(
        trace_info: &TraceInfo,
        main_trace: &ColMatrix<E::BaseField>,
        domain: &StarkDomain<E::BaseField>,
        partition_options: PartitionOptions,
    ) -> (Self, TracePolyTable<E>) {
        let (codec, blowup) = (Integers::new(), domain.trace_to_lde_blowup());
        let domain = integer_domain(&codec, domain).unwrap_or_else(fail);
        let (info, partitions) = (trace_info.clone(), partition_options);
        let plan = Plan { codec: &codec, domain: &domain, blowup, partitions };
        let (main, coefficients) =
            plan.commit_to_values::<_, H, V>(main_trace).unwrap_or_else(fail);
        let lde =
            Self { codec, domain, blowup, partitions, info, main, aux: None, hasher: PhantomData };
        (lde, TracePolyTable::new(coefficients))
    }
}

impl<E, H, V> TraceLde<E> for FastTraceLde<E, H, V>
where
    E: FieldElement,
    H: ElementHasher<BaseField = E::BaseField>,
    V: VectorCommitment<H> + Sync,
{
    type HashFn = H;
    type VC = V;

    fn get_main_trace_commitment(&self) -> H::Digest {
        self.main.root::<H>()
    }

    fn set_aux_trace(
        &mut self,
        aux_trace: &ColMatrix<E>,
        _: &StarkDomain<E::BaseField>,
    ) -> (ColMatrix<E>, H::Digest) {
        if self.aux.is_some() || !self.info.is_multi_segment() {
            return fail(Error::UnexpectedSegment);
        }
        let (blowup, partitions) = (self.blowup, self.partitions);
        let plan = Plan { codec: &self.codec, domain: &self.domain, blowup, partitions };
        let (aux, coefficients) = plan.commit_to_values::<E, H, V>(aux_trace).unwrap_or_else(fail);
        (coefficients, self.aux.insert(aux).root::<H>())
    }

    fn read_main_trace_frame_into(
        &self,
        lde_step: usize,
        frame: &mut EvaluationFrame<E::BaseField>,
    ) {
        self.main.read_frame(&self.codec, lde_step, frame);
    }

    fn read_aux_trace_frame_into(&self, lde_step: usize, frame: &mut EvaluationFrame<E>) {
        let aux = self.aux.as_ref().expect("the auxiliary segment has been added");
        aux.read_frame(&self.codec, lde_step, frame);
    }

    fn query(&self, positions: &[usize]) -> Vec<Queries> {
        let mut queries = vec![self.main.query::<_, E::BaseField, H>(&self.codec, positions)];
        queries.extend(self.aux.as_ref().map(|aux| aux.query::<_, E, H>(&self.codec, positions)));
        queries
    }

    /// The length of the LDE, as in `DefaultTraceLde`, whatever the trait's documentation says.
    fn trace_len(&self) -> usize {
        self.domain.size() * self.blowup
    }

    fn blowup(&self) -> usize {
        self.blowup
    }

    fn trace_info(&self) -> &TraceInfo {
        &self.info
    }
}

impl<E: FieldElement, H, V> fmt::Debug for FastTraceLde<E, H, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FastTraceLde")
            .field("blowup", &self.blowup)
            .field("trace_info", &self.info)
            .finish_non_exhaustive()
    }
}
