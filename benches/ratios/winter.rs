//! The committed LDE of 2^16 rows and 32 columns, against `DefaultTraceLde` over BN254 Fr.

use ark_bn254::Fr;
use ark_ff::PrimeField;
use ecfft_lde::winter::{EcfftTraceLde, Felt};
use ecfft_lde::{EcfftField, Radix2Domain, TraceDomain};
use winterfell::crypto::MerkleTree;
use winterfell::crypto::hashers::Blake3_256;
use winterfell::math::{StarkField, fft};
use winterfell::matrix::ColMatrix;
use winterfell::{DefaultTraceLde, EvaluationFrame, StarkDomain, TraceInfo, TraceLde};

use crate::lde::wide_trace;
use support::timing::compare;

use crate::{Secp, Times};

type Hash<F> = Blake3_256<Felt<F>>;
type Ours<F, D> = EcfftTraceLde<F, D, Felt<F>, Hash<F>, MerkleTree<Hash<F>>>;
type Stock = DefaultTraceLde<Felt<Fr>, Hash<Fr>, MerkleTree<Hash<Fr>>>;

fn matrix<F: EcfftField + PrimeField>() -> ColMatrix<Felt<F>> {
    ColMatrix::new(wide_trace().into_iter().map(Felt::from_ark_vec).collect())
}

fn stock_inputs() -> (TraceInfo, ColMatrix<Felt<Fr>>, StarkDomain<Felt<Fr>>) {
    (
        TraceInfo::new(32, 1 << 16),
        matrix(),
        StarkDomain::from_twiddles(fft::get_twiddles(1 << 16), 8, Felt::GENERATOR),
    )
}

pub fn on_curve() -> Times {
    let ((info, stock_trace, stock_domain), trace) = (stock_inputs(), matrix::<Secp>());
    let domain = TraceDomain::new(1 << 16).unwrap();
    let ours = || Ours::on_curve(&info, &trace, &domain, 8, Default::default()).unwrap();
    let ((lde, _), mut frame) = (ours(), EvaluationFrame::new(32));
    lde.read_main_trace_frame_into(777, &mut frame);
    assert_eq!(
        Felt::as_ark_slice(frame.current()),
        domain.evaluate_at(&wide_trace(), lde.point(777)).unwrap()
    );
    drop(lde);
    compare(ours, || Stock::new(&info, &stock_trace, &stock_domain, Default::default()))
}

pub fn on_roots_of_unity() -> Times {
    let (info, trace, domain) = stock_inputs();
    let ours = || Ours::<Fr, Radix2Domain<Fr>>::new(&info, &trace, &domain, Default::default());
    let stock = || Stock::new(&info, &trace, &domain, Default::default());
    assert_eq!(ours().0.get_main_trace_commitment(), stock().0.get_main_trace_commitment());
    compare(ours, stock)
}
