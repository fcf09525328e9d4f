//! Reed–Solomon on secp256k1, against ark-poly's LDE from `k` to `n`, both padded to powers of two.

use ark_ff::Field;
use ark_std::rand::seq::SliceRandom;
use ecfft_lde::ReedSolomon;
use support::radix2::Radix2Lde;
use support::timing::{compare, random};

use crate::{Secp, Times};

pub fn encode(k: usize, n: usize) -> Times {
    let (code, message) = (ReedSolomon::<Secp>::new(k, n).unwrap(), random(k, 0));
    let (codeword, last) = (code.encode(&message).unwrap(), (n - k..n).collect::<Vec<_>>());
    assert!(code.decoder(&last).unwrap().decode(&codeword[n - k..]).unwrap() == message);
    let mut baseline = Radix2Lde::new(k, 1, n.next_power_of_two() / k.next_power_of_two());
    compare(|| code.encode(&message).unwrap(), || baseline.run())
}

/// From 2^16 to 2^18 values on 0, 1, 2, …
pub fn on_integers() -> Times {
    let k = 1 << 16;
    let code = ReedSolomon::on_integers(Secp::from(0), k, 4 * k).unwrap();
    // A polynomial of full degree whose values are quick to compute.
    let shift = random::<Secp>(1, 0)[0];
    let values: Vec<_> =
        (0..4 * k as u64).map(|x| (shift + Secp::from(x)).pow([k as u64 - 1])).collect();
    assert!(code.encode(&values[..k]).unwrap() == values);
    let mut baseline = Radix2Lde::new(k, 1, 4);
    compare(|| code.encode(&values[..k]).unwrap(), || baseline.run())
}

/// A random quarter of 2^17 positions is wrong, which is the most that can be corrected.
pub fn correct() -> Times {
    let k = 1 << 16;
    let code = ReedSolomon::<Secp>::new(k, 2 * k).unwrap();
    let (codeword, mut wrong) = (code.encode(&random(k, 0)).unwrap(), Vec::from_iter(0..2 * k));
    wrong.shuffle(&mut ark_std::test_rng());
    wrong.truncate(k / 2);
    wrong.sort_unstable();
    let mut received: Vec<_> = codeword.iter().copied().map(Some).collect();
    wrong
        .iter()
        .zip(random(k / 2, 1))
        .for_each(|(&position, value)| received[position] = Some(value));
    assert!(code.correct(&received).unwrap() == (codeword, wrong));
    let mut baseline = Radix2Lde::new(k, 1, 2);
    compare(|| code.correct(&received).unwrap(), || baseline.run())
}

/// A random half of 2^17 positions is lost.
pub fn decode(new_patterns: bool) -> Times {
    let (k, rng) = (1 << 16, &mut ark_std::test_rng());
    let (code, message) = (ReedSolomon::<Secp>::new(k, 2 * k).unwrap(), random(k, 0));
    let codeword = code.encode(&message).unwrap();
    let pattern = |_| {
        let mut survivors: Vec<usize> = (0..2 * k).collect();
        survivors.shuffle(rng);
        survivors.truncate(k);
        survivors.sort_unstable();
        let values: Vec<_> = survivors.iter().map(|&position| codeword[position]).collect();
        (survivors, values)
    };
    let patterns: Vec<_> = (0..if new_patterns { 8 } else { 1 }).map(pattern).collect();
    let (prepared, mut patterns) = (code.decoder(&patterns[0].0).unwrap(), patterns.iter().cycle());
    let mut ours = || {
        let (survivors, values) = patterns.next().unwrap();
        if new_patterns { code.decoder(survivors).unwrap() } else { prepared.clone() }
            .decode(values)
            .unwrap()
    };
    assert!(ours() == message && ours() == message);
    let mut baseline = Radix2Lde::new(k, 1, 2);
    compare(ours, || baseline.run())
}
