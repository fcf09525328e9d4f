//! Shamir's secret sharing over Ed25519's scalars, with a cheating share found and named.
//!
//! **Nothing here or in the library is constant-time**, and the generator below has a fixed seed.
//! For real secrets, draw from the operating system, and run only where no one can time you.

use std::io::{Write, stdout};

use ark_curve25519::Fr;
use ark_ff::UniformRand;
use ecfft_lde::{PointSet, PolyRing, ReedSolomon};

const THRESHOLD: usize = 4;
const PARTIES: usize = 9;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Position 0 is the secret, and position `i` is party `i`'s share. The first `THRESHOLD` values
    // fix the polynomial, so all but the secret are drawn at random.
    let code = ReedSolomon::on_integers(Fr::from(0), THRESHOLD, PARTIES + 1)?;
    let (secret, rng) = (Fr::from(20_250_101), &mut ark_std::test_rng());
    let mut message = vec![secret];
    message.resize_with(THRESHOLD, || Fr::rand(rng));
    let shares = code.encode(&message)?;

    // Any four parties can combine their shares. Threshold signatures use these same weights.
    let quorum = [2, 5, 7, 9];
    let points = PointSet::new(&PolyRing::new()?, &quorum.map(|party| Fr::from(party as u64)))?;
    let weights = points.lagrange_coefficients(Fr::from(0))?;
    let combined: Fr = quorum.iter().zip(weights).map(|(&party, w)| shares[party] * w).sum();
    assert_eq!(combined, secret);
    writeln!(stdout(), "parties {quorum:?} recover the secret {combined}")?;

    // Party 3 stays away and party 6 lies. Each lie takes two spare shares to expose.
    let mut received: Vec<_> = shares.iter().copied().map(Some).collect();
    (received[0], received[3], received[6]) = (None, None, Some(Fr::rand(rng)));
    writeln!(stdout(), "plain decoding: {}", code.decode(&received).unwrap_err())?;
    let (mended, cheaters) = code.correct(&received)?;
    assert_eq!((mended[0], &cheaters[..]), (secret, &[6][..]));
    writeln!(
        stdout(),
        "correction: party {} cheated, and the secret is {}",
        cheaters[0],
        mended[0]
    )?;
    Ok(())
}
