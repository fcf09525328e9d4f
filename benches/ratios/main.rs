//! `cargo bench --bench ratios -- [--json] [CASE...]`: each case beside its baseline, in one process.

mod algorithms;
mod built;
mod codes;
mod dynamic;
mod hosts;
mod lde;
mod ligero;
mod multilinear;
mod peers;
mod plonky3;
mod r1cs;
mod rescue;
mod ring;
mod stark;
mod winter;

use std::process::ExitCode;

use ark_secp256k1::Fq as Secp;
use ecfft_lde::Backend::{Avx2, Portable};
use support::timing;

ark_ff::define_field!(modulus = "2147483647", generator = "7", name = M31);

/// Our median time and the baseline's, in milliseconds. Each case checks our result.
type Times = [f64; 2];
type Case = (&'static str, fn() -> Times);

/// A case whose name ends in `-threads` has all cores on both sides; the others have one.
const CASES: &[Case] = &[
    ("extend-4", || lde::extend::<Secp>(4, None)),
    ("extend-10", || lde::extend::<Secp>(10, None)),
    ("extend-16", || lde::extend::<Secp>(16, None)),
    ("extend-20", || lde::extend::<Secp>(20, None)),
    ("extend-20-runtime", dynamic::against_typed),
    ("extend-16-p521", dynamic::p521),
    ("lde8-20", lde::blowup_8),
    ("trace-16x32", lde::trace),
    ("trace-16x32-threads", lde::trace),
    ("cold-extend-20", lde::cold_extend),
    ("tables-20", lde::tables),
    ("butterfly-limit", lde::butterfly_limit),
    ("extend-20-portable", || lde::extend::<Secp>(20, Some(Portable))),
    ("extend-20-bn254", || lde::extend::<ark_bn254::Fq>(20, None)),
    ("extend-20-bn254-portable", || lde::extend::<ark_bn254::Fq>(20, Some(Portable))),
    ("extend-20-bn254-avx2", || lde::extend::<ark_bn254::Fq>(20, Some(Avx2))),
    ("extend-20-p256", || lde::extend::<ark_secp256r1::Fq>(20, None)),
    ("extend-20-curve25519", || lde::extend::<ark_curve25519::Fq>(20, None)),
    ("extend-20-bls12-381", || lde::extend::<ark_bls12_381::Fq>(20, None)),
    ("extend-20-m31", peers::extend_m31),
    ("extend-20-halo2curves", peers::extend_halo2curves),
    ("trace-16x32-m31", peers::trace_m31),
    ("trace-16x32-goldilocks", peers::trace_goldilocks),
    ("same-kernel", lde::same_kernel),
    ("find-curve", algorithms::find_curve),
    ("enter-16", algorithms::enter),
    ("exit-16", || algorithms::exit(false)),
    ("cold-exit-16", || algorithms::exit(true)),
    ("degree-16", algorithms::degree),
    ("from-roots-16", algorithms::from_roots),
    ("multipoint-16", algorithms::multipoint),
    ("interpolate-16", algorithms::interpolate),
    ("product-16", algorithms::product),
    ("division-16", algorithms::division),
    ("ark-fft-16", algorithms::adapter),
    ("rs-encode-16", || codes::encode(1 << 16, 1 << 18)),
    ("rs-encode-odd", || codes::encode(50_000, 150_000)),
    ("rs-integers-16", codes::on_integers),
    ("rs-decode-16", || codes::decode(false)),
    ("rs-decode-cold-16", || codes::decode(true)),
    ("rs-correct-16", codes::correct),
    ("winter-trace-secp256k1", winter::on_curve),
    ("winter-trace-secp256k1-threads", winter::on_curve),
    ("winter-trace-bn254-fr", winter::on_roots_of_unity),
    ("winter-prove-f64", winter::prove_f64),
    ("winter-prove-f128", winter::prove_f128),
    ("winter-prove-rescue", rescue::prove),
    ("ark-domain-20", hosts::ark_domain),
    ("ark-domain-20-taceo", hosts::ark_domain_taceo),
    ("groth16-map-16", hosts::groth16_map),
    ("circom-map-16", hosts::circom_map),
    ("groth16-prove-16", hosts::groth16_prove),
    ("whir-encode-20", hosts::whir_encode),
    ("whir-prove-20", hosts::whir_prove),
    ("plonky3-lde-16x32", || plonky3::koala_bear(16, 32, 3)),
    ("plonky3-lde-18x100", || plonky3::koala_bear(18, 100, 1)),
    ("plonky3-lde-20x16", || plonky3::koala_bear(20, 16, 1)),
    ("plonky3-lde-goldilocks", plonky3::goldilocks),
    ("plonky3-prove", plonky3::prove),
    ("ligero-commit-20", ligero::commit),
    ("multilinear-20", multilinear::commit_and_open),
    ("r1cs-prove-13", || r1cs::prove_squarings(8000)),
    ("r1cs-prove-16", || r1cs::prove_squarings(r1cs::SQUARINGS)),
    ("r1cs-prove-20", || r1cs::prove_squarings(1_000_000)),
    ("r1cs-prove-sha256", r1cs::prove_sha256),
    ("r1cs-prove-groth16", r1cs::prove_against_groth16),
    ("r1cs-verify-16", r1cs::verify),
    ("stark-prove", stark::prove),
    ("stark-prove-again", stark::prove_again),
    ("stark-prove-hiding", stark::prove_hiding),
    ("stark-hiding-tail", built::hiding_tail),
    ("stark-lookup-16", built::lookup),
    ("stark-verify", stark::verify),
    ("stark-verify-fixed", built::verify_fixed),
    ("ring-prove", ring::prove),
    ("ring-verify", ring::verify),
];

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let has_flag = |flag: &str| flags.iter().any(|given| given == flag);
    // `cargo test --all-targets` runs this program too, without the flag.
    if !has_flag("--bench") {
        return ExitCode::SUCCESS;
    }
    let mut cases = if names.is_empty() { CASES.to_vec() } else { Vec::new() };
    for name in &names {
        let Some(&case) = CASES.iter().find(|case| case.0 == name) else {
            let known: Vec<_> = CASES.iter().map(|case| case.0).collect();
            eprintln!("error: there is no case `{name}`; the cases are {}", known.join(", "));
            return ExitCode::FAILURE;
        };
        cases.push(case);
    }

    if !has_flag("--json") {
        println!("{:32}{:>12}{:>13}{:>9}", "case", "ours ms", "baseline ms", "ratio");
    }
    for (case, run) in cases {
        let [ours, baseline] =
            if case.ends_with("-threads") { run() } else { timing::on_one_thread(run) };
        let ratio = baseline / ours;
        if has_flag("--json") {
            println!(
                r#"{{"case": "{case}", "ours_ms": {ours}, "baseline_ms": {baseline}, "ratio": {ratio}}}"#
            );
        } else {
            println!("{case:32}{ours:>12.3}{baseline:>13.3}{ratio:>9.3}");
        }
    }
    ExitCode::SUCCESS
}
