//! The promises about memory. The allocator's counters are global, so this is a single test.

mod common;

use common::*;
use ecfft_lde::stark::*;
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
    // More queries spread a hiding proof's rows further, and the verifier's formulas grow with the
    // logarithm of that.
    let goldens = [
        (&include_bytes!("data/proof-v1.bin")[..], airs::golden_air(), SLACK),
        (include_bytes!("data/proof-v2.bin"), airs::golden_hiding_air(), 2 * SLACK),
    ];
    for (golden, air, slack) in goldens {
        let mut greedy = golden.to_vec();
        greedy[9..14].copy_from_slice(&[255, 7, 0, 4, 8]);
        for bytes in [golden, &greedy] {
            let used = peak(|| verify(&air, &Proof::from_bytes(bytes).unwrap(), 0));
            assert!(used < slack + 4 * bytes.len());
        }
    }
}

fn the_provers_peak_is_predicted() {
    let options = |blowup, folding| ProofOptions::new(32, blowup, 0)?.with_fri(folding, 8);
    let long = airs::Mixed::<Secp>::new(1 << 15, 3);
    let extra_assertions = (0..64).map(|row| (3, row, row as u32)).collect();
    // The share of the prediction that must really be used, in percent.
    for (air, options, hiding, least) in [
        (airs::Mixed { with_aux: false, ..long.clone() }, options(8, 8), false, 85),
        (long.clone(), options(8, 2), false, 85),
        (airs::Mixed { extra_assertions, ..long.clone() }, options(2, 16), false, 75),
        (long, options(4, 8), true, 85),
        (airs::Mixed::new(256, 2), options(128, 4), true, 70),
        (airs::Mixed::new(8, 2), options(2, 2), false, 0),
    ] {
        let (options, trace) = (options.unwrap().with_hiding(hiding), air.trace());
        let predicted = prover_memory(&air, options).unwrap() as usize;
        let used = peak(|| prove(&air, &trace, options).unwrap());
        assert!(used <= predicted && 100 * used >= least * predicted, "{used} of {predicted}");
    }
}

fn a_built_keys_peak_is_predicted() {
    let (digits, options) =
        (airs::Digits::new(&"secp256k1".parse().unwrap()), ProofOptions::new(32, 4, 0).unwrap());
    let build = || digits.air.build(16_000, options.with_hiding(true)).unwrap();
    let (trace, public) = digits.trace(&build(), 5);
    let (predicted, used) =
        (build().prover_memory() as usize, peak(|| build().prove(&trace, &public).unwrap()));
    assert!(used <= predicted && 100 * used >= 70 * predicted, "{used} of {predicted}");
}

/// Just below a power of two of constraints and just above it.
#[cfg(feature = "r1cs")]
fn a_circuits_peak_is_predicted() {
    use ecfft_lde::dynamic::{Column, Field};
    use ecfft_lde::r1cs::CircuitBuilder;
    let field: Field = "p256".parse().unwrap();
    let [below, above] = [SIZE - 200, SIZE + 200].map(|squarings| {
        let mut predicted = 0;
        let used = peak(|| {
            let mut builder = CircuitBuilder::new(&field, 1, squarings + 2).unwrap();
            for wire in 1..=squarings {
                let [x, square] = [wire, wire + 1].map(|wire| [(wire, 1u8.into())]);
                builder.constrain(&x, &x, &square).unwrap();
            }
            let circuit = builder.build();
            predicted = circuit.prover_memory().unwrap() as usize;
            let witness = Column::from_integers(&field, vec![1u8; squarings + 2]).unwrap();
            circuit.prove(&witness, b"").unwrap()
        });
        assert!(used <= predicted && 100 * used >= 80 * predicted, "{used} of {predicted}");
        used
    });
    assert!(10 * above < 12 * below, "{below}, then {above}");
}

/// Against 2,000 MiB for 2^20 rows of two columns, with the trace itself.
fn a_long_narrow_trace_fits() {
    struct Narrow;
    impl Air for Narrow {
        type Field = Secp;

        fn context(&self) -> AirContext {
            AirContext::new("narrow", TraceInfo::new(2, 1 << 20), vec![1])
        }

        fn evaluate_transition<E: Expression<Secp>>(&self, row: &Frame<E>, _: &[E], out: &mut [E]) {
            out[0] = row.next()[0] - row.current()[1];
        }

        fn get_assertions(&self) -> Vec<Assertion<Felt<Secp>>> {
            vec![Assertion::single(0, 0, 1u32.into())]
        }

        fn get_public_inputs(&self) -> Vec<Felt<Secp>> {
            Vec::new()
        }
    }
    let mebibytes = 64 + (prover_memory(&Narrow, ProofOptions::default()).unwrap() >> 20);
    assert!(mebibytes <= 2000, "{mebibytes}");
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
        the_provers_peak_is_predicted();
        a_built_keys_peak_is_predicted();
        #[cfg(feature = "r1cs")]
        a_circuits_peak_is_predicted();
        a_long_narrow_trace_fits();
    });
}
