//! The winterfell field and `TraceLde`, against winterfell's own code and the trace's definition.

mod common;
mod winter {
    mod grid;
    mod proofs;
    mod stranger;
}

use ark_ff::{Fp256, MontBackend, MontConfig, PrimeField, Zero};
use common::*;
use ecfft_lde::winter::{EcfftTraceLde, Felt};
use ecfft_lde::{EcfftField, Error, Lde, TraceDomain};
use support::cubes;
use support::stock_prover::*;
use winter_utils::{Deserializable, Serializable};
use winterfell::crypto::hashers::{Blake3_256, Sha3_256};
use winterfell::crypto::{ElementHasher, MerkleTree, VectorCommitment};
use winterfell::math::{FieldElement, StarkField};
use winterfell::matrix::ColMatrix;
use winterfell::{EvaluationFrame, PartitionOptions, Prover, TraceInfo, TraceLde};

type Hash<F> = Blake3_256<Felt<F>>;
type OnCurve<F> = EcfftTraceLde<F, TraceDomain<F>, Felt<F>, Hash<F>, MerkleTree<Hash<F>>>;

#[derive(MontConfig)]
#[modulus = "3618502788666131213697322783095070105623107215331596699973092056135872020481"]
#[generator = "3"]
struct StarknetConfig;

fn check_identical<F, H>(
    rows: usize,
    width: usize,
    with_aux: bool,
    (partitions, rate): (usize, usize),
) where
    F: EcfftField + PrimeField,
    H: ElementHasher<BaseField = Felt<F>> + Sync,
{
    let options = stock_options(20, 4, 0).with_partitions(partitions, rate);
    let trace = || CubesTrace::new(cubes::trace::<F>(rows, width), with_aux);
    let fast = || FastProver::<F, H>::new(options.clone()).prove(trace()).unwrap();
    let stock = on_threads(1, || StockProver::<F, H>::new(options.clone()).prove(trace()).unwrap());
    assert!(on_threads(1, fast).to_bytes() == stock.to_bytes());

    // Here winterfell takes whichever nonce a thread finds first, even with no grinding, so only
    // what precedes the nonce is determined.
    let threaded = on_threads(3, fast);
    assert!(threaded.commitments == stock.commitments && threaded.ood_frame == stock.ood_frame);
    verify_cubes::<F, H>(threaded, trace().result()).unwrap();
}

#[test]
fn proofs_are_byte_identical_to_the_stock_provers() {
    use ark_bn254::Fr;
    for width in [1, 7, 8, 9, 200] {
        for partitions in [(1, 1), (2, 1), (4, 8), (16, 3)] {
            [false, true]
                .into_iter()
                .for_each(|aux| check_identical::<Fr, Hash<Fr>>(64, width, aux, partitions));
        }
    }
    check_identical::<Fr, Hash<Fr>>(4096, 9, true, (1, 1));
    for partitions in [(1, 1), (4, 2)] {
        check_identical::<ark_bls12_381::Fr, Sha3_256<_>>(64, 9, true, partitions);
    }
    check_identical::<Fp256<MontBackend<StarknetConfig, 4>>, Hash<_>>(64, 9, true, (1, 1));
}

fn matrix<F: EcfftField + PrimeField>(columns: &[Vec<F>]) -> ColMatrix<Felt<F>> {
    ColMatrix::new(columns.iter().cloned().map(Felt::from_ark_vec).collect())
}

fn check_on_curve<F: EcfftField + PrimeField>() {
    let (domain, info) =
        (TraceDomain::<F>::new(16).unwrap(), TraceInfo::new_multi_segment(3, 2, 1, 16, vec![]));
    let columns: Vec<Vec<F>> = (0..5).map(|seed| random(16, seed)).collect();
    let (mut lde, coefficients) =
        OnCurve::on_curve(&info, &matrix(&columns[..3]), &domain, 4, PartitionOptions::default())
            .unwrap();
    assert_eq!(
        lde.add_aux_segment(&matrix(&columns)).unwrap_err(),
        Error::WidthMismatch { expected: 2, actual: 5 }
    );
    let (_, aux_root) = lde.add_aux_segment(&matrix(&columns[3..])).unwrap();
    assert_eq!(lde.add_aux_segment(&matrix(&columns[3..])).unwrap_err(), Error::UnexpectedSegment);

    // The current row, and the next row as the value of the rotated columns at the same point.
    let oracle = TraceOracle::new(domain.curve(), 16);
    let expected = |point| {
        [0, 1].map(|shift| {
            let value = |column: &Vec<F>| {
                Felt::new(oracle.value_at(&[&column[shift..], &column[..shift]].concat(), point))
            };
            columns.iter().map(value).collect::<Vec<_>>()
        })
    };
    let (mut main, mut aux) = (EvaluationFrame::new(3), EvaluationFrame::new(2));
    assert_eq!((lde.trace_len(), lde.blowup()), (64, 4));
    for (position, point) in TraceOracle::new(domain.curve(), 64).points.into_iter().enumerate() {
        lde.read_main_trace_frame_into(position, &mut main);
        lde.read_aux_trace_frame_into(position, &mut aux);
        assert_eq!(lde.point(position), point);
        assert_eq!(
            [[main.current(), aux.current()].concat(), [main.next(), aux.next()].concat()],
            expected(point)
        );
    }
    let z = random_point(domain.curve(), 1);
    let frame = lde.ood_frame(z).unwrap();
    assert_eq!([frame.current_row(), frame.next_row()], expected(z));

    let twiddles = domain.twiddles_at(z).unwrap();
    let basis = |j: usize| {
        Felt::new((0..4).filter(|bit| j >> bit & 1 == 1).map(|bit| twiddles[bit]).product())
    };
    assert_eq!(
        (0..16).fold(Felt::ZERO, |sum, j| sum + coefficients.get(0, j) * basis(j)),
        expected(z)[0][0]
    );

    let positions = [63, 0, 17];
    let segments = [(lde.get_main_trace_commitment(), 0..3), (aux_root, 3..5)];
    for (queries, (root, range)) in lde.query(&positions).into_iter().zip(segments) {
        let (proof, table) =
            queries.parse::<Felt<F>, Hash<F>, MerkleTree<Hash<F>>>(64, 3, range.len()).unwrap();
        assert_eq!(table.get_row(2), &expected(lde.point(17))[0][range]);
        let leaves: Vec<_> = table.rows().map(Hash::<F>::hash_elements).collect();
        MerkleTree::<Hash<F>>::verify_many(root, &positions, &leaves, &proof).unwrap();
    }
}

#[test]
fn frames_coefficients_and_queries_on_a_curve() {
    check_on_curve::<Secp>();
    check_on_curve::<ark_secp384r1::Fq>();
    check_on_curve::<M31>();
}

/// With `X` the rows' vanishing function plus `b`, the quotient of a constraint of degree 3, times
/// `X`, is `Q_0 + X·Q_1` for two columns. Divided by `X − b`, that is a column of twice the length.
fn quotient_is_low_degree(columns: &[Vec<Secp>]) -> bool {
    let domain = TraceDomain::<Secp>::new(16).unwrap();
    let (lde, _) =
        OnCurve::on_curve(&TraceInfo::new(2, 16), &matrix(columns), &domain, 8, Default::default())
            .unwrap();
    let pole = TraceDomain::new(8).unwrap().point(0);
    let minus_b = domain.evaluate_vanishing_function(pole).unwrap();
    let mut frame = EvaluationFrame::new(2);
    let quotient = |position| {
        lde.read_main_trace_frame_into(position, &mut frame);
        let vanishing = domain.evaluate_vanishing_function(lde.point(position)).unwrap();
        (frame.next()[1] - frame.current()[0].cube()).into_ark() * (vanishing - minus_b)
            / (vanishing * vanishing)
    };
    let quotient: Vec<Secp> = (0..128).map(quotient).collect();
    let (info, whole) = (TraceInfo::new(1, 128), domain.lde_domain(8).unwrap());
    let (_, coefficients) =
        OnCurve::on_curve(&info, &matrix(&[quotient]), &whole, 1, Default::default()).unwrap();
    coefficients.get_column(0)[32..].iter().all(|coefficient| coefficient.into_ark().is_zero())
}

#[test]
fn a_real_quotient_has_low_degree_until_a_cell_changes() {
    let roots = random::<Secp>(16, 1);
    let cubes = (0..16).map(|row| Felt::new(roots[(row + 15) % 16]).cube().into_ark()).collect();
    let mut columns = [roots, cubes];
    assert!(quotient_is_low_degree(&columns));
    columns[1][5] += Secp::from(1);
    assert!(!quotient_is_low_degree(&columns));
}

#[test]
fn felt_is_arks_field_with_canonical_bytes() {
    type F = Felt<Secp>;
    let x = F::new(random(1, 0)[0]);
    assert_eq!((F::TWO_ADICITY, Felt::<ark_bn254::Fr>::TWO_ADICITY), (1, 28));
    assert_eq!(
        (x.exp(5u32.into()), x.exp(F::MODULUS), x / x, x / F::ZERO),
        (x * x * x * x * x, x, F::ONE, F::ZERO)
    );
    assert_eq!(F::from(258u32).to_bytes(), [&[2, 1][..], &[0; 30]].concat());
    assert_eq!(F::read_from_bytes(&x.to_bytes()), Ok(x));
    assert!(
        F::read_from_bytes(&F::get_modulus_le_bytes()).is_err()
            && F::read_from_bytes(&[1; 31]).is_err()
    );
    assert!(
        Felt::<M31>::try_from(1u64 << 31).is_err() && Felt::<M61>::try_from(1u128 << 64).is_err()
    );

    let column = random::<Secp>(4, 1);
    let address = column.as_ptr();
    assert_eq!(Felt::as_ark_slice(&Felt::from_ark_vec(column)).as_ptr(), address);
}

#[test]
fn metadata_past_the_modulus_is_reduced() {
    use winterfell::math::ToElements;
    #[derive(MontConfig)]
    #[modulus = "3221225473"]
    #[generator = "5"]
    struct Config;
    type Narrow = Felt<ark_ff::Fp64<MontBackend<Config, 1>>>;
    let elements: Vec<Narrow> = TraceInfo::with_meta(2, 8, vec![0xff; 23]).to_elements();
    let seven_bytes = Narrow::from((((1u64 << 56) - 1) % 3221225473) as u32);
    assert_eq!(elements[elements.len() - 2..], [seven_bytes, Narrow::from(0xffffu32)]);
}
