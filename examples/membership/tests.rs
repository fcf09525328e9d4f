//! One key and election have one nullifier, whatever integer a member puts in the key's place.

use ark_ff::{BigInteger, BigInteger256, PrimeField};

use super::*;
use ecfft_lde::r1cs::R1csError;

#[test]
fn a_member_has_exactly_one_nullifier_and_others_have_none() {
    // A key this small leaves room for `k + n` in 256 bits.
    let (key, rng) = (Fr::from(12345), &mut StdRng::seed_from_u64(0));
    let (leaves, election) = ([Fr::from(7), Fr::from(8), key].map(|key| leaf(&key)), Fq::from(1));
    let (root, path) = tree::root_and_path(&leaves, 2);
    let (circuit_key, _) = Snark::circuit_specific_setup(Membership::default(), rng).unwrap();

    let honest = Membership::new(key, path.clone(), root, election);
    let claim = honest.claim;
    let proof = Snark::prove(&circuit_key, honest.clone(), rng).unwrap();
    assert_eq!(Snark::verify(&circuit_key, &claim.values(), &proof), Ok(true));
    assert_eq!(Snark::verify(&circuit_key, &[root, election, root], &proof), Ok(false));
    assert_eq!(
        Membership::new(-key, path.clone(), root, election).claim.nullifier,
        claim.nullifier
    );
    assert_ne!(
        Membership::new(key, path.clone(), root, Fq::from(2)).claim.nullifier,
        claim.nullifier
    );

    let mut wrapped = key.into_bigint();
    assert!(!wrapped.add_with_carry(&Fr::MODULUS));
    let with_secret =
        |secret, path: &tree::Path| Membership::with_secret(secret, path.clone(), root, election);
    let cheats = [
        with_secret(wrapped, &path),
        with_secret((-key).into_bigint(), &path),
        with_secret(BigInteger256::from(9u8), &path),
        with_secret(BigInteger256::zero(), &tree::root_and_path(&leaves, 3).1),
        Membership { claim: circuit::Claim { nullifier: root, ..claim }, ..honest },
    ];
    for (index, cheat) in cheats.into_iter().enumerate() {
        let outcome = Snark::prove(&circuit_key, cheat, rng);
        assert!(matches!(outcome, Err(R1csError::ConstraintBroken { .. })), "cheat {index}");
    }
}
