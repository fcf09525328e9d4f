//! winterfell's `TraceLde`, on any kind of domain.

use core::fmt;
use core::marker::PhantomData;

use ark_ff::PrimeField;
use rayon::prelude::*;
use winter_air::PartitionOptions;
use winter_air::proof::Queries;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::math::FieldElement;
use winter_prover::matrix::ColMatrix;
use winter_prover::{EvaluationFrame, StarkDomain, TraceInfo, TraceLde, TracePolyTable};

use super::Felt;
use super::hashing::row_digests;
use crate::commit::Segment;
use crate::domain::bit_reverse;
use crate::error::{check_length, check_width};
use crate::field::CellsMut;
use crate::{Domain, EcfftField, Error, Lde, Radix2Domain};

/// winterfell's [`TraceLde`] on this crate's kernel, holding one copy of the LDE.
///
/// `D` is the domain, and the other parameters after `F` are those of `DefaultTraceLde`:
///
/// - On a [`Radix2Domain`], [`new`](Self::new) replaces `DefaultTraceLde::new` in the stock prover,
///   whose proofs stay the same byte for byte.
/// - On a [`TraceDomain`](crate::TraceDomain), [`on_curve`](Self::on_curve) needs no roots of unity.
///
/// Row hashing is vectorised when `H` is `Blake3_256`.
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
    pub(super) segments: Vec<(Segment<F>, V)>,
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
    /// of `DefaultTraceLde::new`. The table holds monomial coefficients.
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
        let (lde, coefficients) = Radix2Domain::new(domain.trace_length())
            .and_then(|rows| rows.with_lde_offset(domain.offset().0))
            .and_then(|rows| {
                Self::build(
                    trace_info,
                    main_trace,
                    rows,
                    domain.trace_to_lde_blowup(),
                    partition_options,
                )
            })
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
        let (segments, types) = (Vec::new(), PhantomData);
        let mut lde = Self { domain, blowup, info: info.clone(), partitions, segments, types };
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
        Ok((coefficients, self.segments[1].1.commitment()))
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
        check_length(self.domain.size(), trace.num_rows())?;
        // A `Felt` has no extensions, so each element is one base element.
        let columns: Vec<&[F]> = trace
            .columns()
            .map(|column| Felt::as_ark_slice(T::slice_as_base_elements(column)))
            .collect();
        check_length(self.domain.size(), columns[0].len())?;
        let (segment, coefficients) = Segment::extend(self.domain.blocks(), &columns, self.blowup)?;

        let part = Some(self.partitions.partition_size::<T>(width)).filter(|&part| part != width);
        let leaves = row_digests::<F, T, H>(
            self.domain.blocks().geometry().kernel,
            segment.cells(),
            width,
            part,
        )?;
        self.segments.push((
            segment,
            V::new(leaves).expect("the commitment takes a power of two of leaves"),
        ));
        let natural = |mut column: Vec<F>| {
            bit_reverse(CellsMut::new(self.domain.handle(), &mut column), 1);
            column.into_iter().map(|coefficient| T::from(Felt(coefficient))).collect()
        };
        Ok(ColMatrix::new(coefficients.into_par_iter().map(natural).collect()))
    }

    fn read_frame<T>(&self, segment: usize, position: usize, frame: &mut EvaluationFrame<T>)
    where
        T: FieldElement<BaseField = Felt<F>>,
    {
        let (segment, _) =
            self.segments.get(segment).expect("the auxiliary segment has been added");
        frame.current_mut().copy_from_slice(elements(segment.row(position)));
        frame.next_mut().copy_from_slice(elements(segment.next_row(position)));
    }
}

fn elements<F: EcfftField + PrimeField, T: FieldElement<BaseField = Felt<F>>>(row: &[F]) -> &[T] {
    T::slice_from_base_elements(Felt::from_ark_slice(row))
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
        self.segments[0].1.commitment()
    }

    fn set_aux_trace(
        &mut self,
        aux_trace: &ColMatrix<E>,
        _: &StarkDomain<Felt<F>>,
    ) -> (ColMatrix<E>, H::Digest) {
        self.add_aux_segment(aux_trace).unwrap_or_else(|error| panic!("EcfftTraceLde: {error}"))
    }

    fn read_main_trace_frame_into(&self, lde_step: usize, frame: &mut EvaluationFrame<Felt<F>>) {
        self.read_frame(0, lde_step, frame);
    }

    fn read_aux_trace_frame_into(&self, lde_step: usize, frame: &mut EvaluationFrame<E>) {
        self.read_frame(1, lde_step, frame);
    }

    fn query(&self, positions: &[usize]) -> Vec<Queries> {
        let open = |(segment, commitment): &(Segment<F>, V)| {
            let (_, proof) =
                commitment.open_many(positions).expect("the positions are distinct and in range");
            let rows = positions.iter().map(|&position| elements(segment.row(position)).to_vec());
            Queries::new::<H, Felt<F>, V>(proof, rows.collect())
        };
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
