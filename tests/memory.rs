//! The promises about memory. The allocator's counters are global, so this is a single test.

mod common;

use common::*;
use ecfft_lde::stark::{ColMatrix, Felt, Proof, TraceInfo, verify};
use ecfft_lde::winter::{EcfftTraceLde, FastTraceLde, clear_table_cache};
use ecfft_lde::{Backend, Curve, Domain, EcfftField, Lde, PolyDomain, TraceDomain};
use peak_alloc::PeakAlloc;
use support::airs;
use winterfell::crypto::MerkleTree;
use winterfell::crypto::hashers::Blake3_256;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const SIZE: usize = 1 << 16;
const COLUMN_BYTES: usize = 32 * SIZE;
const SLACK: usize = 64 << 10;

/// The most that `work` had allocated at once.
fn peak<R>(work: impl FnOnce() -> R) -> usize {
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    drop(work());
    ALLOCATOR.peak_usage() - before
}

fn tables_are_small_and_freed<F: EcfftField>(curve: &Curve<F>) {
    let (values, mut out) = (random::<F>(SIZE, 0), random(SIZE, 1));
    let before = ALLOCATOR.current_usage();
    let [even, odd] = PolyDomain::with_curve(curve, 2 * SIZE).unwrap().moieties().unwrap();
    assert!(ALLOCATOR.current_usage() < before + SLACK);
    even.extend_into(&values, &odd, &mut out).unwrap();
    assert!(ALLOCATOR.current_usage() - before <= 128 * 2 * SIZE, "{}", curve.backend());
    assert!(peak(|| even.extend_into(&values, &odd, &mut out)) < 1 << 20);
    drop((even, odd));
    assert!(ALLOCATOR.current_usage() < before + SLACK);
}

fn wide_ldes_need_only_tiles() {
    let (domain, columns) =
        (TraceDomain::<Secp>::new(SIZE).unwrap(), vec![random::<Secp>(SIZE, 0); 16]);
    let mut out = domain.lde_rows(&columns, 4).unwrap();
    assert!(peak(|| domain.lde_rows_into(&columns, 4, &mut out)) < 1 << 20);

    // Whole, this LDE would take a tebibyte.
    let cosets = domain.lde_cosets(&columns[..1], 1 << 19).unwrap();
    let some_cosets = || (0..4).for_each(|coset| cosets.write(coset, &mut out[..SIZE]).unwrap());
    assert!(peak(some_cosets) < 5 * COLUMN_BYTES);
}

fn the_trace_lde_keeps_one_copy() {
    type Hash = Blake3_256<Felt<Secp>>;
    type Committed = EcfftTraceLde<Secp, TraceDomain<Secp>, Felt<Secp>, Hash, MerkleTree<Hash>>;
    let (trace, domain) = (
        ColMatrix::new(vec![Felt::from_ark_vec(random(SIZE, 0)); 8]),
        TraceDomain::new(SIZE).unwrap(),
    );
    let (lde, coefficients, tree) = (8 * 8 * COLUMN_BYTES, 8 * COLUMN_BYTES, 2 * 8 * COLUMN_BYTES);
    let used = peak(|| {
        Committed::on_curve(&TraceInfo::new(8, SIZE), &trace, &domain, 8, Default::default())
    });
    assert!(5 * used <= 6 * (lde + coefficients + tree), "{} columns", used / COLUMN_BYTES);
}

fn winterfells_tables_stay_within_bounds_until_cleared() {
    use winterfell::math::fields::f64::BaseElement;
    type Hash = Blake3_256<BaseElement>;
    let (info, column) = (TraceInfo::new(1, SIZE / 8), vec![BaseElement::new(1); SIZE / 8]);
    let (trace, before) = (ColMatrix::new(vec![column]), ALLOCATOR.current_usage());
    let kept = |offset| {
        let twiddles = winterfell::math::fft::get_twiddles(SIZE / 8);
        let domain = winterfell::StarkDomain::from_twiddles(twiddles, 4, BaseElement::new(offset));
        FastTraceLde::<BaseElement, Hash, MerkleTree<Hash>>::new(
            &info,
            &trace,
            &domain,
            Default::default(),
        );
        drop(domain);
        ALLOCATOR.current_usage() - before
    };
    let one_shape = kept(7);
    assert!(one_shape > 4 * SLACK && kept(7) < one_shape + SLACK);
    assert!((8..28).map(kept).all(|bytes| bytes < 8 * one_shape + SLACK));
    assert!(clear_table_cache() > 6 * one_shape as u64);
    assert!(ALLOCATOR.current_usage() < before + SLACK && clear_table_cache() == 0);
}

fn the_verifier_allocates_little() {
    let (golden, air) = (include_bytes!("data/proof-v1.bin"), airs::golden_air());
    let mut greedy = golden.to_vec();
    greedy[9..14].copy_from_slice(&[255, 7, 0, 4, 8]);
    for bytes in [&golden[..], &greedy] {
        assert!(
            peak(|| verify(&air, &Proof::from_bytes(bytes).unwrap(), 0)) < SLACK + 4 * bytes.len()
        );
    }
}

#[test]
fn memory_stays_within_its_limits() {
    let curve = Curve::<Secp>::builtin().unwrap();
    on_threads(1, || {
        BACKENDS
            .into_iter()
            .for_each(|backend| tables_are_small_and_freed(&curve.with_backend(backend)));
        tables_are_small_and_freed(
            &Curve::<ark_bn254::Fq>::builtin().unwrap().with_backend(Backend::Avx2),
        );
        wide_ldes_need_only_tiles();
        the_trace_lde_keeps_one_copy();
        winterfells_tables_stay_within_bounds_until_cleared();
        the_verifier_allocates_little();
    });
}
