//! The checks that every architecture must pass.

pub mod proof;
#[cfg(target_arch = "wasm32")]
mod wasm;

use ark_ff::Field;
use ark_secp256k1::Fq;
use ecfft_lde::{Curve, Domain, EcfftField, Lde, PolyDomain, ReedSolomon, TraceDomain};

ark_ff::define_field!(modulus = "2147483647", generator = "7", name = M31);
ark_ff::define_field!(modulus = "2305843009213693951", generator = "37", name = M61);

pub fn run_all() {
    golden_ldes::<Fq>("secp256k1");
    golden_ldes::<ark_secp384r1::Fq>("p384");
    golden_ldes::<M31>("m31");
    golden_ldes::<M61>("m61");
    assert_eq!(Curve::<Fq>::search(6, 0).unwrap().max_log_size(), 6);
    a_code_corrects_errors();
}

/// The inputs and digests are those of `tests/golden.rs`.
fn golden_ldes<F: EcfftField>(name: &str) {
    const SIZE: usize = 256;
    let values: Vec<F> = (0..SIZE as u64).map(|i| F::from(i + 2).pow([1001])).collect();
    let (poly, trace) = (PolyDomain::<F>::new(SIZE).unwrap(), TraceDomain::<F>::new(SIZE).unwrap());
    let results = [
        ("lde 256 by 4", poly.lde(&values, 4)),
        ("trace lde 256 by 4", trace.lde(&values, 4)),
        ("exit 256", poly.ifft(&values)),
    ];
    for (label, result) in results {
        let result = result.unwrap();
        let hash = blake3::hash(format!("{result:?}").as_bytes()).to_hex();
        let line = format!("[{name}] {label}: {} values, {}", result.len(), &hash[..32]);
        assert!(
            include_str!("../../data/golden-v1.txt").lines().any(|known| known == line),
            "{line}"
        );
    }
}

fn a_code_corrects_errors() {
    let of_degree_99 = |x: u64| Fq::from(x * x * x + 7).pow([33]);
    let codeword: Vec<_> = (1..=300).map(of_degree_99).collect();
    let code = ReedSolomon::on_integers(Fq::from(1), 100, 300).unwrap();
    assert_eq!(code.encode(&codeword[..100]).unwrap(), codeword);

    let mut received: Vec<_> = codeword.iter().copied().map(Some).collect();
    let wrong: Vec<usize> = (0..90).map(|i| 3 * i).collect();
    wrong.iter().for_each(|&position| received[position] = Some(Fq::from(position as u64)));
    received[280..].fill(None);
    assert_eq!(code.correct(&received).unwrap(), (codeword, wrong));
}
