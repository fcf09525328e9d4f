//! The committed LDE of 2^16 rows and 32 columns, against `DefaultTraceLde` over BN254 Fr, and
//! whole proofs over winterfell's own fields, against the same prover with its defaults.

use ark_bn254::Fr;
use ark_ff::PrimeField;
use ecfft_lde::winter::{EcfftTraceLde, Felt};
use ecfft_lde::{EcfftField, Radix2Domain, TraceDomain};
use support::cubes::power_trace;
use support::stock_prover::{
    DefaultProver, PluggedProver, PowersTrace, ProverField, options_over, verify_powers,
};
use support::timing::{compare, medians, time};
use winterfell::crypto::MerkleTree;
use winterfell::crypto::hashers::Blake3_256;
use winterfell::math::fields::{self, QuadExtension};
use winterfell::math::{FieldElement, StarkField, fft};
use winterfell::matrix::ColMatrix;
use winterfell::{
    DefaultTraceLde, EvaluationFrame, FieldExtension, Prover, StarkDomain, TraceInfo, TraceLde,
};

use crate::lde::wide_trace;
use crate::{Secp, Times};

const ROWS: usize = 1 << 16;

type Hash<F> = Blake3_256<Felt<F>>;
type Ours<F, D> = EcfftTraceLde<F, D, Felt<F>, Hash<F>, MerkleTree<Hash<F>>>;
type Stock = DefaultTraceLde<Felt<Fr>, Hash<Fr>, MerkleTree<Hash<Fr>>>;

fn matrix<F: EcfftField + PrimeField>() -> ColMatrix<Felt<F>> {
    ColMatrix::new(wide_trace().into_iter().map(Felt::from_ark_vec).collect())
}

fn stock_inputs() -> (TraceInfo, ColMatrix<Felt<Fr>>, StarkDomain<Felt<Fr>>) {
    (
        TraceInfo::new(32, ROWS),
        matrix(),
        StarkDomain::from_twiddles(fft::get_twiddles(ROWS), 8, Felt::GENERATOR),
    )
}

pub fn on_curve() -> Times {
    let ((info, stock_trace, stock_domain), trace) = (stock_inputs(), matrix::<Secp>());
    let domain = TraceDomain::new(ROWS).unwrap();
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

pub fn prove_f64() -> Times {
    prove::<QuadExtension<fields::f64::BaseElement>>(64, FieldExtension::Quadratic)
}

pub fn prove_f128() -> Times {
    prove::<fields::f128::BaseElement>(32, FieldExtension::None)
}

/// A whole proof of degree 2 with one auxiliary column, with both plug-ins and with the defaults.
fn prove<E: FieldElement<BaseField: ProverField>>(
    width: usize,
    extension: FieldExtension,
) -> Times {
    let main = power_trace::<E::BaseField, 2>(ROWS, width);
    let (options, trace) =
        (options_over(extension, 34, 8, 0), || PowersTrace::new(main.clone(), true));
    let plugged = PluggedProver::<_, Blake3_256<_>, 2>::new(options.clone());
    let stock = DefaultProver::<_, Blake3_256<_>, 2>::new(options);
    // `prove` calls this, and would compile it for the two other extensions as well.
    let ours = |trace| plugged.generate_proof::<E>(trace).unwrap();
    let theirs = |trace| stock.generate_proof::<E>(trace).unwrap();
    assert!(ours(trace()).to_bytes() == theirs(trace()).to_bytes());
    verify_powers::<_, Blake3_256<_>, 2>(ours(trace()), trace().result()).unwrap();

    medians(|| {
        let [first, second] = [trace(), trace()];
        [time(|| ours(first)), time(|| theirs(second))]
    })
}
