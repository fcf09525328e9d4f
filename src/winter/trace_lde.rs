//! winterfell's `TraceLde`, for an ark field on any kind of domain.

use core::fmt;
use core::marker::PhantomData;

use ark_ff::PrimeField;
use winter_air::PartitionOptions;
use winter_air::proof::Queries;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::math::FieldElement;
use winter_prover::matrix::ColMatrix;
use winter_prover::{EvaluationFrame, StarkDomain, TraceInfo, TraceLde, TracePolyTable};

use super::Felt;
use super::codec::Unwrapped;
use super::segment::{Committed, Plan};
use super::tables::{DomainKey, cached_domain};
use crate::error::{check_length, check_width};
use crate::{Domain, EcfftField, Error, Lde, Radix2Domain};

/// winterfell's [`TraceLde`] on this crate's kernel, holding one copy of the LDE.
///
/// `D` is the domain, and the other parameters after `F` are those of `DefaultTraceLde`:
///
/// - On a [`Radix2Domain`], [`new`](Self::new) replaces `DefaultTraceLde::new` in the stock prover,
///   whose proofs stay the same byte for byte.
/// - On a [`TraceDomain`](crate::TraceDomain), [`on_curve`](Self::on_curve) needs no roots of unity.
///
/// It stores ark's elements as they are, so a frame is read with no conversion. `Blake3_256` and
/// `Blake3_192` are vectorised, and so is their `MerkleTree`.
///
/// # Panics
/// The trait's methods cannot return errors. Like `DefaultTraceLde`'s they panic on a position past
/// the end, a frame of the wrong width, an empty or repeating list of queries, and a missing or
/// surplus auxiliary segment. Building panics if `V` refuses the leaves.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::TraceDomain;
/// use ecfft_lde::winter::{EcfftTraceLde, Felt};
/// use winterfell::crypto::{MerkleTree, hashers::Blake3_256};
/// use winterfell::{EvaluationFrame, PartitionOptions, TraceInfo, TraceLde, matrix::ColMatrix};
///
/// type Hash = Blake3_256<Felt<Fq>>;
/// type Lde = EcfftTraceLde<Fq, TraceDomain<Fq>, Felt<Fq>, Hash, MerkleTree<Hash>>;
///
/// // Column 1 is column 0 one row on, so their extensions are related in the same way.
/// let column = |shift: u32| (0..8).map(|row| Felt::from((row + shift) % 8)).collect();
/// let (info, trace) = (TraceInfo::new(2, 8), ColMatrix::new(vec![column(0), column(1)]));
/// let (lde, _) = Lde::on_curve(&info, &trace, &TraceDomain::new(8)?, 4, PartitionOptions::default())?;
///
/// let mut frame = EvaluationFrame::new(2);
/// lde.read_main_trace_frame_into(31, &mut frame);
/// assert_eq!(frame.next()[0], frame.current()[1]);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
pub struct EcfftTraceLde<F, D, E, H, V> {
    pub(super) domain: D,
    pub(super) blowup: usize,
    info: TraceInfo,
    partitions: PartitionOptions,
    /// The main segment, then the auxiliary one once it is added.
    pub(super) segments: Vec<Committed<V>>,
    codec: Unwrapped<F>,
    types: PhantomData<fn() -> (E, H)>,
}

impl<F, E, H, V> EcfftTraceLde<F, Radix2Domain<F>, E, H, V>
where
    F: EcfftField + PrimeField,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
    V: VectorCommitment<H>,
{
    /// Extends and commits to the main segment over roots of unity, with the arguments and results
    /// of `DefaultTraceLde::new`. The table holds monomial coefficients. The domain's tables stay
    /// for the next proof, until [`clear_table_cache`](super::clear_table_cache).
    ///
    /// # Panics
    /// If the trace does not match `trace_info` and `domain`, or the LDE does not fit in memory:
    /// `Prover::new_trace_lde` cannot return an error.
    pub fn new(
        trace_info: &TraceInfo,
        main_trace: &ColMatrix<Felt<F>>,
        domain: &StarkDomain<Felt<F>>,
        partition_options: PartitionOptions,
    ) -> (Self, TracePolyTable<E>) {
        let make = || {
            Ok(Radix2Domain::new(domain.trace_length())?.with_lde_offset(domain.offset().0)?.inner)
        };
        let blowup = domain.trace_to_lde_blowup();
        let (lde, coefficients) = cached_domain(DomainKey::of::<Unwrapped<F>>(domain), &make)
            .map(Radix2Domain::typed)
            .and_then(|rows| Self::build(trace_info, main_trace, rows, blowup, partition_options))
            .unwrap_or_else(|error| panic!("EcfftTraceLde: {error}"));
        (lde, TracePolyTable::new(coefficients))
    }
}

impl<F, D, E, H, V> EcfftTraceLde<F, D, E, H, V>
where
    F: EcfftField + PrimeField,
    D: Lde<F>,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
    V: VectorCommitment<H>,
{
    pub(super) fn build(
        info: &TraceInfo,
        main_trace: &ColMatrix<Felt<F>>,
        domain: D,
        blowup: usize,
        partitions: PartitionOptions,
    ) -> Result<(Self, ColMatrix<Felt<F>>), Error> {
        domain.lde_domain(blowup)?;
        check_length(domain.size(), info.length())?;
        let (segments, codec, types) = (Vec::new(), Unwrapped(PhantomData), PhantomData);
        let mut lde =
            Self { domain, blowup, info: info.clone(), partitions, segments, codec, types };
        let coefficients = lde.push_segment(main_trace, info.main_trace_width())?;
        Ok((lde, coefficients))
    }

    /// Extends and commits to the auxiliary segment, and returns its coefficients and commitment.
    /// It is `TraceLde::set_aux_trace` without the `StarkDomain`, which only a field with roots of
    /// unity has.
    ///
    /// # Errors
    /// [`Error::UnexpectedSegment`] if none is due, or if its shape is not the declared one.
    pub fn add_aux_segment(
        &mut self,
        aux_trace: &ColMatrix<E>,
    ) -> Result<(ColMatrix<E>, H::Digest), Error> {
        if self.segments.len() >= self.info.num_segments() {
            return Err(Error::UnexpectedSegment);
        }
        let coefficients = self.push_segment(aux_trace, self.info.aux_segment_width())?;
        Ok((coefficients, self.segments[1].root::<H>()))
    }

    /// The domain of the trace's own rows.
    pub fn domain(&self) -> &D {
        &self.domain
    }

    fn push_segment<T>(&mut self, trace: &ColMatrix<T>, width: usize) -> Result<ColMatrix<T>, Error>
    where
        T: FieldElement<BaseField = Felt<F>>,
    {
        check_width(width, trace.num_cols())?;
        // A `Felt` has no extensions, so each element must be one base element.
        check_width(width, trace.num_base_cols())?;
        let (blowup, partitions) = (self.blowup, self.partitions);
        let plan = Plan { codec: &self.codec, domain: self.domain.blocks(), blowup, partitions };
        let (segment, coefficients) = plan.commit_to_values::<T, H, V>(trace)?;
        self.segments.push(segment);
        Ok(coefficients)
    }
}

impl<F, D, E, H, V> TraceLde<E> for EcfftTraceLde<F, D, E, H, V>
where
    F: EcfftField + PrimeField,
    D: Lde<F>,
    E: FieldElement<BaseField = Felt<F>>,
    H: ElementHasher<BaseField = Felt<F>>,
    V: VectorCommitment<H> + Sync,
{
    type HashFn = H;
    type VC = V;

    fn get_main_trace_commitment(&self) -> H::Digest {
        self.segments[0].root::<H>()
    }

    fn set_aux_trace(
        &mut self,
        aux_trace: &ColMatrix<E>,
        _: &StarkDomain<Felt<F>>,
    ) -> (ColMatrix<E>, H::Digest) {
        self.add_aux_segment(aux_trace).unwrap_or_else(|error| panic!("EcfftTraceLde: {error}"))
    }

    fn read_main_trace_frame_into(&self, lde_step: usize, frame: &mut EvaluationFrame<Felt<F>>) {
        self.segments[0].read_frame(&self.codec, lde_step, frame);
    }

    fn read_aux_trace_frame_into(&self, lde_step: usize, frame: &mut EvaluationFrame<E>) {
        let aux = self.segments.get(1).expect("the auxiliary segment has been added");
        aux.read_frame(&self.codec, lde_step, frame);
    }

    fn query(&self, positions: &[usize]) -> Vec<Queries> {
        let open = |segment: &Committed<V>| segment.query::<_, Felt<F>, H>(&self.codec, positions);
        self.segments.iter().map(open).collect()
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

impl<F, D: fmt::Debug, E, H, V> fmt::Debug for EcfftTraceLde<F, D, E, H, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EcfftTraceLde")
            .field("domain", &self.domain)
            .field("blowup", &self.blowup)
            .field("trace_info", &self.info)
            .finish_non_exhaustive()
    }
}
