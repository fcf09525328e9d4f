//! The encoder against the host's own.

#[path = "../examples/support/opening.rs"]
mod opening;

use ark_ff::FftField;
use ecfft_lde_whir::FastNtt;
use opening::Opening;
use whir::algebra::embedding::{Basefield, Identity};
use whir::algebra::fields::{Field64, Field64_2, Field64_3, Field128, Field192, Field256};
use whir::algebra::ntt::{ArkNtt, NTT, ReedSolomon};

fn random<F: FftField>(len: usize) -> Vec<F> {
    let rng = &mut ark_std::test_rng();
    (0..len).map(|_| F::rand(rng)).collect()
}

fn check<F: FftField>([count, depth, message, codeword]: [usize; 4])
where
    FastNtt<F>: ReedSolomon<F>,
{
    let data = random::<F>(count * depth * message);
    let vectors: Vec<_> = data.chunks(depth * message).collect();
    let theirs = ArkNtt::default().interleaved_encode(&vectors, codeword, depth);
    let ours = FastNtt::default().interleaved_encode(&vectors, codeword, depth);
    assert!(ours == theirs, "{count} × {depth} polynomials, from {message} to {codeword}");
}

fn check_every_field(shape: [usize; 4]) {
    check::<Field64>(shape);
    check::<Field64_2>(shape);
    check::<Field64_3>(shape);
    check::<Field128>(shape);
    check::<Field192>(shape);
    check::<Field256>(shape);
}

#[test]
fn codewords_are_the_hosts() {
    for (count, depth) in [(0, 1), (1, 1), (3, 1), (1, 16), (5, 4)] {
        for (message, codeword) in [(1, 1), (1, 8), (2, 512), (64, 64), (256, 1024)] {
            check_every_field([count, depth, message, codeword]);
        }
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| check_every_field([3, 2, 1 << 12, 1 << 13]));
}

#[test]
#[should_panic(expected = "assertion")]
fn vectors_of_different_lengths_panic_as_in_the_host() {
    let data = random::<Field64>(12);
    FastNtt::default().interleaved_encode(&[&data[..4], &data[4..]], 16, 2);
}

/// No other test touches the host's registry.
#[test]
fn proofs_are_the_same() {
    let wide = Opening::<Identity<Field256>>::new(random(1 << 10), 60);
    let extended = Opening::<Basefield<Field64_3>>::new(random(1 << 12), 60);
    let stock = [wide.prove(), extended.prove()];
    ecfft_lde_whir::register();
    assert!(format!("{:?}", NTT.get::<Field64_3>().unwrap()).starts_with("FastNtt"));
    let fast = [wide.prove(), extended.prove()];
    assert!(fast == stock && wide.verifies(&fast[0]) && extended.verifies(&fast[1]));
}
