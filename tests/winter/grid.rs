//! Everything that the prover can ask of the two plug-ins, against winterfell's defaults. A proof
//! is a function of those answers, and this compiles far sooner than a prover for each case.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ecfft_lde::winter::{FastConstraintCommitment, FastTraceLde, Felt};
use winter_prover::ConstraintCommitment;
use winter_utils::Serializable;
use winterfell::crypto::hashers::*;
use winterfell::crypto::{ElementHasher, Hasher, MerkleTree, VectorCommitment};
use winterfell::math::fields::{CubeExtension, QuadExtension, f62, f64, f128};
use winterfell::math::{FieldElement, StarkField, fft};
use winterfell::matrix::ColMatrix;
use winterfell::*;

use super::stranger::Stranger;
use crate::common::on_threads;

type F62 = f62::BaseElement;
type F64 = f64::BaseElement;
type F128 = f128::BaseElement;

#[derive(Clone, Copy, Debug)]
struct Shape {
    rows: usize,
    blowup: usize,
    width: usize,
    /// The width of the auxiliary segment, and of the composition polynomial.
    narrow_width: usize,
    partitions: (usize, usize),
}

const fn shape(
    rows: usize,
    blowup: usize,
    widths: [usize; 2],
    partitions: (usize, usize),
) -> Shape {
    Shape { rows, blowup, width: widths[0], narrow_width: widths[1], partitions }
}

const SHAPES: [Shape; 9] = [
    shape(8, 2, [1, 1], (1, 1)),
    shape(8, 128, [3, 2], (2, 1)),
    shape(16, 4, [1, 1], (4, 8)),
    shape(16, 8, [7, 3], (4, 8)),
    shape(32, 2, [8, 2], (16, 3)),
    shape(64, 8, [17, 8], (2, 1)),
    shape(16, 4, [200, 4], (1, 1)),
    shape(8, 8, [9, 5], (3, 255)),
    shape(2048, 2, [9, 1], (1, 1)),
];

/// Scattered values, among them 0 and −1. Sums leave some of `f62`'s stored above its modulus.
fn column<E: FieldElement>(len: usize, seed: usize) -> Vec<E> {
    let start = E::BaseField::GENERATOR.exp((1000 + seed as u32).into());
    let mut components: Vec<_> = std::iter::successors(Some(start), |&x| Some(x.square() + start))
        .take(len * E::EXTENSION_DEGREE)
        .collect();
    (components[1], components[2]) = (start + -start, -E::BaseField::ONE);
    E::slice_from_base_elements(&components).to_vec()
}

fn matrix<E: FieldElement>(rows: usize, width: usize) -> ColMatrix<E> {
    ColMatrix::new((0..width).map(|seed| column(rows, seed)).collect())
}

fn positions(len: usize) -> [usize; 5] {
    [len - 1, 0, 5, len / 2, 4]
}

fn trace_answers<E: FieldElement>(
    (mut lde, table): (impl TraceLde<E>, TracePolyTable<E>),
    domain: &StarkDomain<E::BaseField>,
) -> Vec<Vec<u8>> {
    let info = lde.trace_info().clone();
    let before_aux = lde.query(&[1]).to_bytes();
    let (aux, aux_root) =
        lde.set_aux_trace(&matrix(info.length(), info.aux_segment_width()), domain);
    let mut main_frame = EvaluationFrame::new(info.main_trace_width());
    let mut aux_frame = EvaluationFrame::new(info.aux_segment_width());
    let mut frames = Vec::new();
    for step in 0..lde.trace_len() {
        lde.read_main_trace_frame_into(step, &mut main_frame);
        lde.read_aux_trace_frame_into(step, &mut aux_frame);
        [main_frame.current(), main_frame.next()].concat().write_into(&mut frames);
        [aux_frame.current(), aux_frame.next()].concat().write_into(&mut frames);
    }
    vec![
        (lde.trace_len(), lde.blowup(), info).to_bytes(),
        table.main_trace_polys().collect::<Vec<_>>().concat().to_bytes(),
        aux.into_columns().concat().to_bytes(),
        frames,
        (lde.get_main_trace_commitment(), aux_root).to_bytes(),
        before_aux,
        lde.query(&positions(lde.trace_len())).to_bytes(),
    ]
}

fn constraint_answers<E: FieldElement>(
    (commitment, polynomial): (impl ConstraintCommitment<E>, CompositionPoly<E>),
    lde_size: usize,
) -> [Vec<u8>; 3] {
    let root = commitment.commitment().to_bytes();
    let queries = commitment.query(&positions(lde_size)).to_bytes();
    [polynomial.into_columns().concat().to_bytes(), root, queries]
}

fn check_with<E, H, V>(shapes: &[Shape])
where
    E: FieldElement,
    H: ElementHasher<BaseField = E::BaseField> + Sync,
    V: VectorCommitment<H> + Sync,
{
    for (index, shape) in shapes.iter().enumerate() {
        let Shape { rows, blowup, width, narrow_width, partitions } = *shape;
        let offset = E::BaseField::GENERATOR.exp((1 + index as u32 % 2).into());
        let domain = StarkDomain::from_twiddles(fft::get_twiddles(rows), blowup, offset);
        let info = TraceInfo::new_multi_segment(width, narrow_width, 1, rows, vec![]);
        let (main, parts) =
            (matrix(rows, width), PartitionOptions::new(partitions.0, partitions.1));
        let ours = FastTraceLde::<E, H, V>::new(&info, &main, &domain, parts);
        let theirs = DefaultTraceLde::<E, H, V>::new(&info, &main, &domain, parts);
        let (mut ours, mut theirs) = (trace_answers(ours, &domain), trace_answers(theirs, &domain));

        let (coefficients, size) = (rows * narrow_width, rows * blowup);
        let mut polynomial = column::<E>(coefficients, 7);
        polynomial.resize(coefficients.next_power_of_two(), E::ZERO);
        let twiddles = fft::get_twiddles(polynomial.len());
        let values = fft::evaluate_poly_with_offset(&polynomial, &twiddles, offset, 2);
        let values = || CompositionPolyTrace::new(values.clone());
        let fast = FastConstraintCommitment::<E, H, V>::new(values(), narrow_width, &domain, parts);
        let stock =
            DefaultConstraintCommitment::<E, H, V>::new(values(), narrow_width, &domain, parts);
        ours.extend(constraint_answers(fast, size));
        theirs.extend(constraint_answers(stock, size));

        let difference = ours.iter().zip(&theirs).position(|(ours, theirs)| ours != theirs);
        assert_eq!(difference, None, "{shape:?}, {}", std::any::type_name::<(E, V)>());
    }
}

fn check<E: FieldElement, H: ElementHasher<BaseField = E::BaseField> + Sync>() {
    check_with::<E, H, MerkleTree<H>>(&SHAPES);
}

#[test]
fn winterfells_fields_and_extensions() {
    check::<F64, Blake3_256<_>>();
    check::<QuadExtension<F64>, Blake3_256<_>>();
    check::<CubeExtension<F64>, Blake3_192<_>>();
    check::<QuadExtension<F62>, Blake3_192<_>>();
    check::<CubeExtension<F62>, Blake3_256<_>>();
    check::<F128, Blake3_256<_>>();
    on_threads(3, check::<QuadExtension<F128>, Blake3_256<_>>);
}

#[test]
fn the_other_hashers() {
    check::<F128, Sha3_256<_>>();
    check_with::<QuadExtension<F64>, Rp64_256, MerkleTree<_>>(&SHAPES[..1]);
    check_with::<QuadExtension<F64>, Rp64_256, MerkleTree<_>>(&SHAPES[2..5]);
    check_with::<F64, RpJive64_256, MerkleTree<_>>(&SHAPES[2..5]);
    check_with::<CubeExtension<F62>, Rp62_248, MerkleTree<_>>(&SHAPES[2..5]);
}

#[test]
fn fields_by_conversion() {
    check::<Felt<ark_bn254::Fr>, Blake3_256<_>>();
    check::<Stranger<false>, Blake3_256<_>>();
    check::<Stranger<true>, Blake3_256<_>>();
}

/// A commitment that is no Merkle tree: the hash of all leaves, opened by showing them all.
struct Flat<H: Hasher>(Vec<H::Digest>);

impl<H: Hasher> VectorCommitment<H> for Flat<H> {
    type Options = ();
    type Proof = Vec<H::Digest>;
    type MultiProof = Vec<H::Digest>;
    type Error = ();

    fn with_options(items: Vec<H::Digest>, (): ()) -> Result<Self, ()> {
        Ok(Self(items))
    }

    fn commitment(&self) -> H::Digest {
        H::merge_many(&self.0)
    }

    fn domain_len(&self) -> usize {
        self.0.len()
    }

    fn get_proof_domain_len(proof: &Self::Proof) -> usize {
        proof.len()
    }

    fn get_multiproof_domain_len(proof: &Self::Proof) -> usize {
        proof.len()
    }

    fn open(&self, index: usize) -> Result<(H::Digest, Self::Proof), ()> {
        Ok((self.0[index], self.0.clone()))
    }

    fn open_many(&self, indices: &[usize]) -> Result<(Vec<H::Digest>, Self::Proof), ()> {
        Ok((indices.iter().map(|&index| self.0[index]).collect(), self.0.clone()))
    }

    fn verify(
        root: H::Digest,
        index: usize,
        item: H::Digest,
        proof: &Self::Proof,
    ) -> Result<(), ()> {
        Self::verify_many(root, &[index], &[item], proof)
    }

    fn verify_many(
        root: H::Digest,
        indices: &[usize],
        items: &[H::Digest],
        proof: &Self::Proof,
    ) -> Result<(), ()> {
        let holds_items = indices.iter().map(|&index| &proof[index]).eq(items);
        (holds_items && H::merge_many(proof) == root).then_some(()).ok_or(())
    }
}

#[test]
fn another_vector_commitment() {
    check_with::<F64, Blake3_192<_>, Flat<_>>(&SHAPES);
}

#[test]
fn misuse_panics_with_its_cause() {
    type Lde = FastTraceLde<F64, Blake3_256<F64>, MerkleTree<Blake3_256<F64>>>;
    let domain = StarkDomain::from_twiddles(fft::get_twiddles(8), 2, F64::GENERATOR);
    let new =
        |rows| Lde::new(&TraceInfo::new(2, 8), &matrix(rows, 2), &domain, Default::default()).0;
    let misuses: [(&str, &dyn Fn()); 5] = [
        ("expected 8 values but got 16", &|| drop(new(16))),
        ("no auxiliary segment left", &|| drop(new(8).set_aux_trace(&matrix(8, 1), &domain))),
        ("within the LDE", &|| new(8).read_main_trace_frame_into(16, &mut EvaluationFrame::new(2))),
        ("as wide as", &|| new(8).read_main_trace_frame_into(0, &mut EvaluationFrame::new(1))),
        ("distinct and in range", &|| drop(new(8).query(&[3, 3]))),
    ];
    for (cause, misuse) in misuses {
        let panic = catch_unwind(AssertUnwindSafe(misuse)).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().contains(cause), "{cause}");
    }
}
