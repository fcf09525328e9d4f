//! The commitment through ark-poly-commit's trait, against ark-poly's evaluation.

use ark_poly::{DenseMultilinearExtension, MultilinearExtension};
use ark_poly_commit::{
    BatchLCProof, Error, Evaluations, LabeledPolynomial, LinearCombination, PolynomialCommitment,
    QuerySet,
};
use ark_secp256k1::Fq;
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use ark_std::{UniformRand, test_rng};
use ecfft_lde::ligero::Transcript;
use ecfft_lde::multilinear::{ArkKey, ArkScheme};

type Pc = ArkScheme<Fq>;

fn sponge() -> Transcript {
    Transcript::new(b"test")
}

fn stored<T: CanonicalSerialize + CanonicalDeserialize>(value: &T) -> T {
    let mut bytes = Vec::new();
    value.serialize_compressed(&mut bytes).unwrap();
    assert_eq!(bytes.len(), value.compressed_size());
    T::deserialize_compressed(&bytes[..]).unwrap()
}

#[test]
fn polynomials_open_alone_and_in_combinations() {
    let rng = &mut test_rng();
    let (ck, vk) = Pc::trim(&Pc::setup(1, Some(12), rng).unwrap(), 1, 0, None).unwrap();
    let vk = stored(&vk);
    for variables in [0, 5, 12] {
        let fs = ["f", "g"].map(|name| {
            LabeledPolynomial::new(
                name.into(),
                DenseMultilinearExtension::rand(variables, rng),
                None,
                None,
            )
        });
        let (commitments, states) = Pc::commit(&ck, &fs, None).unwrap();
        let z: Vec<_> = (0..variables).map(|_| Fq::rand(rng)).collect();
        let [f, g] = [0, 1].map(|index| fs[index].evaluate(&z));
        let open =
            |states| Pc::open(&ck, &fs, &commitments, &z, &mut sponge(), states, None).unwrap();
        let (proof, restored) = (stored(&open(&states)), stored(&states));
        assert_eq!(open(&restored), proof);
        let check = |values: &[Fq], mut sponge| {
            Pc::check(&vk, &commitments, &z, values.to_vec(), &proof, &mut sponge, None)
        };
        assert!(check(&[f, g], sponge()).unwrap());
        assert!(
            !check(&[f, f], sponge()).unwrap()
                && !check(&[f, g], Transcript::new(b"other")).unwrap()
        );
        assert!(matches!(check(&[f], sponge()), Err(Error::IncorrectInputLength(_))));

        let sums = [LinearCombination::new("sum", vec![(Fq::from(2), "f"), (Fq::from(1), "g")])];
        let queries = QuerySet::from([("sum".into(), ("z".into(), z.clone()))]);
        let proof = Pc::open_combinations(
            &ck,
            &sums,
            &fs,
            &commitments,
            &queries,
            &mut sponge(),
            &states,
            None,
        )
        .unwrap();
        let check = |value, proof: &BatchLCProof<_, _>| {
            let values = Evaluations::from([(("sum".into(), z.clone()), value)]);
            Pc::check_combinations(
                &vk,
                &sums,
                &commitments,
                &queries,
                &values,
                proof,
                &mut sponge(),
                &mut test_rng(),
            )
        };
        assert!(check(f + f + g, &proof).unwrap() && !check(f + g, &proof).unwrap());
        assert!(check(f + f + g, &BatchLCProof { proof: Vec::new(), ..proof.clone() }).is_err());
        assert!(check(f + f + g, &BatchLCProof { evals: None, ..proof }).is_err());
    }
}

#[test]
fn what_the_scheme_cannot_do_is_an_error() {
    let key = ArkKey::<Fq>::new(3, 100).unwrap();
    let commit = |variables, degree_bound, hiding_bound| {
        let f = DenseMultilinearExtension::rand(variables, &mut test_rng());
        Pc::commit(&key, [&LabeledPolynomial::new("f".into(), f, degree_bound, hiding_bound)], None)
            .map(drop)
    };
    assert!(matches!(commit(4, None, None), Err(Error::InvalidNumberOfVariables)));
    assert!(matches!(commit(3, Some(1), None), Err(Error::UnsupportedDegreeBound(1))));
    assert!(matches!(commit(3, None, Some(1)), Err(Error::InvalidParameters(_))));
    assert!(ArkKey::<Fq>::new(3, 129).is_err() && ArkKey::<Fq>::new(64, 100).is_err());
    type Proof = <Pc as PolynomialCommitment<Fq, DenseMultilinearExtension<Fq>>>::BatchProof;
    for lengths in [&[u64::MAX][..], &[1, 1 << 60], &[1, 1, 1 << 60]] {
        let bytes: Vec<u8> = lengths.iter().flat_map(|len| len.to_le_bytes()).collect();
        assert!(Proof::deserialize_compressed(&bytes[..]).is_err());
    }
}
