//! Keys for an `Air` change nothing but the time that a proof takes.

use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::Curve;
use ecfft_lde::stark::*;
use rayon::prelude::*;
use support::airs::*;

use crate::common::Secp;

#[test]
fn a_proving_key_makes_the_same_proofs_of_any_statement_of_its_length() {
    let (air, rng) = (Mixed::<Secp>::new(64, 3), || StdRng::seed_from_u64(1));
    for options in [golden_options(), golden_options().with_hiding(true)] {
        let key = ProvingKey::new(&air, options).unwrap();
        let others = [Mixed { constant: 9, ..air.clone() }, Mixed::new(64, 2), air.clone()];
        others.par_iter().for_each(|other| {
            let expected = prove_with_rng(other, &other.trace(), options, &mut rng()).unwrap();
            assert_eq!(key.prove_with_rng(other, &other.trace(), &mut rng()), Ok(expected));
            assert_eq!(verify(other, &key.prove(other, &other.trace()).unwrap(), 0), Ok(()));
        });
        for misfit in [Mixed::new(32, 3), Mixed { curve: Curve::search(9, 0), ..air.clone() }] {
            assert!(matches!(key.prove(&misfit, &misfit.trace()), Err(StarkError::InvalidAir(_))));
        }
    }
}

#[test]
fn a_verifying_key_takes_only_its_own_statement_and_options() {
    let (air, any) = (golden_air(), Security::conjectured(0));
    let key = VerifyingKey::new(air.clone(), golden_options()).unwrap();
    let proof = |air: &Mixed<Secp>, options| prove(air, &air.trace(), options).unwrap();
    let golden = Proof::from_bytes(crate::GOLDEN).unwrap();
    for _ in 0..2 {
        assert_eq!(key.verify(&golden, any), Ok(()));
        let other = proof(&Mixed { constant: 8, ..air.clone() }, golden_options());
        assert_eq!(key.verify(&other, any), Err(Rejection::Constraints.into()));
    }
    let hiding = proof(&air, golden_options().with_hiding(true));
    assert_eq!(key.verify(&hiding, any), Err(Rejection::OtherOptions.into()));
    assert_eq!(key.verify(&golden, any.and_bound_assertions()), Err(StarkError::UnboundAssertions));
    assert!(matches!(
        key.verify(&golden, Security::proven(100)),
        Err(StarkError::InsufficientProvenSecurity { .. })
    ));
}
