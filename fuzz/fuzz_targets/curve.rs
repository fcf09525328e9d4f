//! No bytes make a curve reader panic, and any curve that loads extends correctly.
#![no_main]

use ark_ff::{Fp64, MontBackend, MontConfig};
use ark_serialize::CanonicalDeserialize;
use ecfft_lde::{Curve, Domain, EcfftField, Lde, PolyDomain};

/// Over a field this small, the fuzzer can hit upon valid curves of its own.
#[derive(MontConfig)]
#[modulus = "23"]
#[generator = "5"]
struct TinyConfig;

fn check<F: EcfftField>(bytes: &[u8]) {
    let curves =
        [serde_json::from_slice(bytes).ok(), Curve::<F>::deserialize_compressed(bytes).ok()];
    for curve in curves.into_iter().flatten() {
        let large = PolyDomain::with_curve(&curve, 1 << curve.max_log_size().min(4)).unwrap();
        let [small, _] = large.moieties().unwrap();
        let table = |domain: &PolyDomain<F>| {
            domain.elements().map(|x| x.pow([small.size() as u64 - 1])).collect::<Vec<_>>()
        };
        assert_eq!(small.lde(&table(&small), 2).unwrap(), table(&large));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check::<ark_secp256k1::Fq>(bytes);
    check::<Fp64<MontBackend<TinyConfig, 1>>>(bytes);
});
