//! Ligero on our codes, against ark-poly's evaluation and ark-poly-commit's own verifier.

mod common;

use ark_crypto_primitives::merkle_tree::Path;
use ark_ff::{AdditiveGroup, Field};
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseMultilinearExtension, DenseUVPolynomial, Polynomial};
use ark_poly_commit::linear_codes::{LinCodeParametersInfo, LinearCodePCS, LinearEncode};
use ark_poly_commit::{
    BatchLCProof, Error, Evaluations, LCTerm, LabeledCommitment, LabeledPolynomial,
    LinearCombination, PolynomialCommitment, QuerySet,
};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use ark_std::test_rng;
use common::*;
use ecfft_lde::ligero::*;
use ecfft_lde::{Curve, ReedSolomon};

type Dense = DensePolynomial<Secp>;
type Cube = DenseMultilinearExtension<Secp>;
type Scheme = UnivariateLigero<Secp>;
type Theirs<L, P> = LinearCodePCS<L, Secp, P, Blake3Tree, Blake3Columns<Secp>>;
type Commitment = <Scheme as PolynomialCommitment<Secp, Dense>>::Commitment;
type Proof = <Scheme as PolynomialCommitment<Secp, Dense>>::Proof;

fn transcript() -> Transcript {
    Transcript::new(b"test")
}

fn labeled<F: Field, P: Polynomial<F>>(label: &str, polynomial: P) -> LabeledPolynomial<F, P> {
    LabeledPolynomial::new(label.into(), polynomial, None, None)
}

fn dense<F: Field>(len: usize, seed: u64) -> DensePolynomial<F> {
    DensePolynomial::from_coefficients_vec(random(len, seed))
}

fn bytes(value: &impl CanonicalSerialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    value.serialize_compressed(&mut bytes).unwrap();
    bytes
}

fn recast<T: CanonicalDeserialize>(value: &impl CanonicalSerialize) -> T {
    T::deserialize_compressed(&bytes(value)[..]).unwrap()
}

/// The true value passes, and neither another value nor the same at another point does.
fn check_openings<S, F, P>(key: &S::CommitterKey, polynomial: P, [point, other]: [P::Point; 2])
where
    S: PolynomialCommitment<F, P, VerifierKey = <S as PolynomialCommitment<F, P>>::CommitterKey>,
    F: ark_ff::PrimeField,
    P: Polynomial<F>,
{
    let (value, f) = (polynomial.evaluate(&point), labeled("f", polynomial));
    let (commitments, states) = S::commit(key, [&f], None).unwrap();
    let proof = S::open(key, [&f], &commitments, &point, &mut transcript(), &states, None).unwrap();
    let verifier: S::VerifierKey = recast(key);
    let check = |point: &P::Point, value| {
        S::check(&verifier, &commitments, point, [value], &proof, &mut transcript(), None)
    };
    assert!(check(&point, value).unwrap());
    assert!(!check(&point, value + F::ONE).unwrap());
    assert!(point == other || !check(&other, value).unwrap_or(false));
}

#[test]
fn univariate_openings() {
    let key = Theirs::<Univariate, Dense>::setup(5000, None, &mut test_rng()).unwrap();
    for len in [0, 1, 63, 64, 65, 1000, 5000] {
        let points = [random(1, 9)[0], Secp::ZERO];
        check_openings::<Theirs<Univariate, _>, _, _>(&key, dense(len, 1), points);
        check_openings::<Scheme, _, _>(&key, dense(len, 1), [points[1], points[0]]);
    }
}

#[test]
fn multilinear_openings() {
    type Scheme = MultilinearLigero<Secp>;
    let key = Scheme::setup(1, Some(12), &mut test_rng()).unwrap();
    let cube = |variables: usize| Cube::from_evaluations_vec(variables, random(1 << variables, 1));
    for variables in [0, 1, 7, 8, 9, 12] {
        let points = [2, 3].map(|seed| random(variables, seed));
        check_openings::<Theirs<Multilinear, _>, _, _>(&key, cube(variables), points.clone());
        check_openings::<Scheme, _, _>(&key, cube(variables), points);
    }
    let f = labeled("f", cube(10));
    let (commitments, states) = Scheme::commit(&key, [&f], None).unwrap();
    for point in [random(9, 0), random(70, 0)] {
        let opened =
            Scheme::open(&key, [&f], &commitments, &point, &mut transcript(), &states, None);
        assert!(matches!(opened, Err(Error::MismatchedNumVars { poly_nv: 10, .. })));
    }
}

#[test]
fn a_prime_without_a_built_in_curve_and_a_small_one() {
    type Wide = ark_bn254::Fr;
    let key = UnivariateLigero::<Wide>::setup(300, None, &mut test_rng()).unwrap();
    check_openings::<UnivariateLigero<Wide>, _, _>(&key, dense(300, 1), [5, 6].map(Wide::from));

    let refusal = UnivariateLigero::<M61>::setup(300, None, &mut test_rng()).unwrap_err();
    assert!(refusal.to_string().contains("a prime of 61 bits"));
    // This curve carries only short rows, so there are many of them.
    let key = Parameters::new(&Curve::search(7, 0).unwrap(), 40, 2, ((), (), ())).unwrap();
    check_openings::<UnivariateLigero<M61>, _, _>(&key, dense(3000, 1), [5, 6].map(M61::from));
}

#[test]
fn batches_of_polynomials_and_points() {
    let (rng, key) = (&mut test_rng(), Scheme::setup(500, None, &mut test_rng()).unwrap());
    let polynomials = [labeled("f", dense(500, 1)), labeled("g", dense(20, 2))];
    let (commitments, states) = Scheme::commit(&key, &polynomials, None).unwrap();
    let (mut queries, mut values) = (QuerySet::new(), Evaluations::new());
    for (f, z) in [(0, 3), (1, 3), (0, 4)].map(|(f, z)| (&polynomials[f], Secp::from(z))) {
        queries.insert((f.label().clone(), (z.to_string(), z)));
        values.insert((f.label().clone(), z), f.evaluate(&z));
    }
    let sponge = &mut transcript();
    let proof =
        Scheme::batch_open(&key, &polynomials, &commitments, &queries, sponge, &states, None)
            .unwrap();
    let sponge = &mut transcript();
    assert!(
        Scheme::batch_check(&key, &commitments, &queries, &values, &proof, sponge, rng).unwrap()
    );

    let mut check = |queries: &QuerySet<_>, values: &Evaluations<_, _>, proof: &Vec<Proof>| {
        Scheme::batch_check(&key, &commitments, queries, values, proof, &mut transcript(), rng)
    };
    for count in [0, 1, 3] {
        let miscounted = proof.iter().cycle().take(count).cloned().collect();
        let checked = check(&queries, &values, &miscounted);
        assert!(matches!(checked, Err(Error::IncorrectInputLength(_))));
    }
    // The stock verifier would skip this false claim, whose point has another's label.
    queries.insert(("f".into(), ("4".into(), Secp::from(5))));
    values.insert(("f".into(), Secp::from(5)), Secp::ZERO);
    assert!(matches!(check(&queries, &values, &proof), Err(Error::InvalidParameters(_))));
}

#[test]
fn linear_combinations() {
    type Combined = BatchLCProof<Secp, Vec<Proof>>;
    let curve = Curve::builtin().unwrap();
    let key = Parameters::new(&curve, 4, 4, ((), (), ())).unwrap();
    let polynomials = [labeled("f", dense(9, 1)), labeled("g", dense(5, 2))];
    let (commitments, states) = Scheme::commit(&key, &polynomials, None).unwrap();
    let terms = [(2, LCTerm::from("f")), (-1, "g".into()), (7, LCTerm::One)];
    let sum = LinearCombination::new("sum", terms.map(|(c, term)| (Secp::from(c), term)).to_vec());
    let (mut queries, mut values) = (QuerySet::new(), Evaluations::new());
    for (label, z) in [("b", 3), ("a", 4), ("c", 3)].map(|(label, z)| (label, Secp::from(z))) {
        let [f, g] = polynomials.each_ref().map(|polynomial| polynomial.evaluate(&z));
        queries.insert(("sum".into(), (label.into(), z)));
        values.insert(("sum".into(), z), f.double() - g + Secp::from(7));
    }
    let (sums, sponge) = ([&sum], &mut transcript());
    let proof = Scheme::open_combinations(
        &key,
        sums,
        &polynomials,
        &commitments,
        &queries,
        sponge,
        &states,
        None,
    )
    .unwrap();
    let check = |queries: &QuerySet<_>, values: &Evaluations<_, _>, proof: &Combined| {
        let (sponge, rng) = (&mut transcript(), &mut test_rng());
        Scheme::check_combinations(&key, sums, &commitments, queries, values, proof, sponge, rng)
    };
    assert!(check(&queries, &values, &proof).unwrap());

    let empty = Combined::deserialize_compressed(&[0; 9][..]).unwrap();
    let no_values = Combined { evals: None, ..proof.clone() };
    let no_openings = Combined { proof: Vec::new(), ..proof.clone() };
    for malformed in [empty, no_values, no_openings] {
        let checked = check(&queries, &values, &malformed);
        assert!(matches!(checked, Err(Error::IncorrectInputLength(_))));
    }
    // A prime step reaches every kind of field in the proof, and every byte of a length.
    let stored = bytes(&proof);
    for place in (0..64).chain((64..stored.len()).step_by(37)) {
        let mut changed = stored.clone();
        changed[place] ^= 0x41;
        if let Ok(changed) = Combined::deserialize_compressed(&changed[..]) {
            assert!(!check(&queries, &values, &changed).unwrap_or(false), "{place}");
        }
    }

    // The sum's value is wrong by 2, and then so is the proof's value of `f`, by 1.
    let (mut wrong, mut cheat) = (values.clone(), proof.clone());
    *wrong.get_mut(&("sum".into(), Secp::from(3))).unwrap() += Secp::from(2);
    assert!(!check(&queries, &wrong, &proof).unwrap());
    cheat.evals.as_mut().unwrap()[0] += Secp::ONE;
    assert!(!check(&queries, &wrong, &cheat).unwrap_or(false));

    queries.insert(("unknown".into(), ("a".into(), Secp::from(4))));
    assert!(matches!(check(&queries, &values, &proof), Err(Error::MissingPolynomial { .. })));
}

#[test]
fn the_security_reported_is_the_one_that_holds() {
    let curve = Curve::<Secp>::builtin().unwrap();
    for (asked, holds) in [(100, 100), (128, 128), (129, 128), (200, 128)] {
        let key = Parameters::<Secp>::new(&curve, asked, 4, ((), (), ())).unwrap();
        assert_eq!((key.sec_param(), key.security_bits()), (asked, holds));
    }
    // With 2^8 columns and challenges of 60 bits, an unlucky challenge alone has the chance 2^-52.
    let key = Parameters::<M61>::new(&Curve::search(8, 0).unwrap(), 52, 4, ((), (), ())).unwrap();
    assert_eq!((key.sec_param(), key.security_bits()), (52, 51));
}

type Opening = (Vec<Path<Blake3Tree>>, Vec<Secp>, Vec<Vec<Secp>>, Option<Vec<Secp>>);

#[test]
fn changed_proofs_fail() {
    let key = Scheme::setup(500, None, &mut test_rng()).unwrap();
    let (f, z) = (labeled("f", dense(500, 1)), Secp::from(3));
    let (commitments, states) = Scheme::commit(&key, [&f], None).unwrap();
    let proof =
        Scheme::open(&key, [&f], &commitments, &z, &mut transcript(), &states, None).unwrap();
    let changed = |change: fn(&mut Opening)| {
        let mut openings: Vec<Opening> = recast(&proof);
        change(&mut openings[0]);
        recast::<Proof>(&openings)
    };
    let check = |proof: &Proof, values: &[Secp]| {
        Scheme::check(&key, &commitments, &z, values.to_vec(), proof, &mut transcript(), None)
    };
    let value = [f.evaluate(&z)];
    assert!(check(&changed(|_| ()), &value).unwrap());
    let changes: [fn(&mut Opening); 11] = [
        |(_, _, columns, _)| columns[5][0] += Secp::ONE,
        |(_, _, columns, _)| columns[5].push(Secp::ZERO),
        |(_, _, columns, _)| columns.truncate(5),
        |(paths, ..)| paths[5].auth_path[0].0[0] ^= 1,
        |(paths, ..)| paths[5].leaf_index ^= 1 << 20,
        |(paths, ..)| paths.clear(),
        |(_, row, ..)| row[1] += Secp::ONE,
        |(_, row, ..)| row.truncate(64),
        |(_, row, ..)| row.resize(2 * row.len(), Secp::ZERO),
        |(.., row)| row.as_mut().unwrap()[0] += Secp::ONE,
        |(.., row)| *row = None,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        assert!(
            matches!(check(&changed(change), &value), Err(Error::InvalidCommitment)),
            "{index}"
        );
    }
    let column = changed(changes[0]);
    let sponge = &mut transcript();
    assert!(
        Theirs::<Univariate, Dense>::check(&key, &commitments, &z, value, &column, sponge, None)
            .is_err()
    );
    assert!(matches!(check(&proof, &[]), Err(Error::IncorrectInputLength(_))));
    assert!(matches!(check(&Vec::new(), &value), Err(Error::IncorrectInputLength(_))));

    let (rows, row_len, size, root): (u64, u64, u64, [u8; 32]) =
        recast(commitments[0].commitment());
    for header in [(u64::MAX, row_len, size), (rows, 0, 0), (rows, row_len, size / 2)] {
        let commitment: Commitment = recast(&(header, root));
        let commitment = LabeledCommitment::new("f".into(), commitment, None);
        assert!(
            Scheme::check(&key, [&commitment], &z, value, &proof, &mut transcript(), None).is_err()
        );
    }
}

/// All of this proof fits together, except that its paths lead to another root.
#[test]
fn an_opening_of_another_polynomial_fails() {
    let (key, z) = (Scheme::setup(500, None, &mut test_rng()).unwrap(), Secp::from(3));
    let [f, g] = [1, 2].map(|seed| labeled("f", dense(500, seed)));
    let (commitments, _) = Scheme::commit(&key, [&f], None).unwrap();
    let (_, states) = Scheme::commit(&key, [&g], None).unwrap();
    let proof =
        Scheme::open(&key, [&g], &commitments, &z, &mut transcript(), &states, None).unwrap();
    let value = [g.evaluate(&z)];
    let ours = Scheme::check(&key, &commitments, &z, value, &proof, &mut transcript(), None);
    assert!(matches!(ours, Err(Error::InvalidCommitment)));
    let sponge = &mut transcript();
    let theirs =
        Theirs::<Univariate, Dense>::check(&key, &commitments, &z, value, &proof, sponge, None);
    assert!(
        theirs.unwrap(),
        "ark-poly-commit now checks its paths: drop the documentation's warning"
    );
}

#[test]
fn rows_are_polynomials_at_the_reported_distance() {
    let key = Scheme::setup(1, None, &mut test_rng()).unwrap();
    let encode = |row: &[Secp]| <Univariate as LinearEncode<_, _, Dense, _>>::encode(row, &key);
    assert_eq!((key.distance(), key.sec_param()), ((3, 4), 128));
    assert_eq!([0, 1 << 20].map(|len| key.compute_dimensions(len)), [(1, 64), (128, 8192)]);

    let code = ReedSolomon::<Secp>::new(64, 256).unwrap();
    let values = horner_on(&random(64, 1), (0..256).map(|position| code.point(position).unwrap()));
    assert_eq!(encode(&values[..64]).unwrap(), values);
    // With 63 roots, this is as light as a codeword can be.
    let lightest = encode(&[vec![Secp::ONE], vec![Secp::ZERO; 63]].concat()).unwrap();
    assert_eq!(lightest.iter().filter(|&&value| value != Secp::ZERO).count(), 256 * 3 / 4 + 1);
    assert!(matches!(encode(&values[..65]), Err(Error::EncodingError)));
}

#[test]
fn unusable_parameters_are_refused() {
    let curve = Curve::<Secp>::builtin().unwrap();
    let new =
        |bits, inverse_rate| Parameters::<Secp>::new(&curve, bits, inverse_rate, ((), (), ()));
    for (bits, inverse_rate) in
        [(128, 0), (128, 1), (128, 3), (128, 1 << 31), (0, 4), (250, 4), (999, 4)]
    {
        assert!(matches!(new(bits, inverse_rate), Err(Error::InvalidParameters(_))));
    }
    let key = new(100, 8).unwrap();
    let stored = bytes(&key);
    assert_eq!(stored, bytes(&([1u32, 100, 8], curve)));
    assert_eq!(stored.len(), key.compressed_size());
    for place in 0..stored.len() {
        let mut changed = stored.clone();
        changed[place] ^= 0x81;
        let read = |bytes: &[u8]| Parameters::<Secp>::deserialize_compressed(bytes);
        assert!(read(&stored[..place]).is_err());
        // Byte 4 gives another level of security, which is as good.
        assert_eq!(read(&changed).is_ok(), place == 4, "{place}");
    }
}

/// The parameters, the commitment and the proof of one opening, which must verify once read back.
fn stored_opening<S, P>(key: &Parameters<Secp>, polynomial: P, point: P::Point) -> Vec<u8>
where
    S: PolynomialCommitment<Secp, P, CommitterKey = Parameters<Secp>, Proof = Proof>,
    P: Polynomial<Secp>,
{
    let (value, f) = (polynomial.evaluate(&point), labeled("f", polynomial));
    let (commitments, states) = S::commit(key, [&f], None).unwrap();
    let proof = S::open(key, [&f], &commitments, &point, &mut transcript(), &states, None).unwrap();
    let stored = [bytes(key), bytes(commitments[0].commitment()), bytes(&proof)].concat();

    let (key, commitment, proof): (S::VerifierKey, S::Commitment, Proof) =
        CanonicalDeserialize::deserialize_compressed(&stored[..]).unwrap();
    let commitment = LabeledCommitment::new("f".into(), commitment, None);
    let sponge = &mut transcript();
    assert!(S::check(&key, [&commitment], &point, [value], &proof, sponge, None).unwrap());
    stored
}

/// Release 0.2 made these bytes. The larger openings are pinned by their BLAKE3 digests.
#[test]
fn stored_openings_never_change() {
    let values: Vec<_> = (0..1024u64).map(|index| Secp::from(index + 2).pow([77])).collect();
    let univariate = |key| {
        let polynomial = Dense::from_coefficients_slice(&values[..1000]);
        stored_opening::<Scheme, _>(&key, polynomial, values[1023])
    };
    let multilinear = |key| {
        let polynomial = Cube::from_evaluations_slice(10, &values);
        stored_opening::<MultilinearLigero<Secp>, _>(&key, polynomial, values[5..15].to_vec())
    };
    let curve = Curve::builtin().unwrap();
    let key = |bits, rate| Parameters::new(&curve, bits, rate, ((), (), ())).unwrap();
    assert!(univariate(key(10, 4)) == include_bytes!("data/ligero-univariate-v1.bin"));
    assert!(multilinear(key(10, 2)) == include_bytes!("data/ligero-multilinear-v1.bin"));

    let openings = [
        univariate(Scheme::setup(1000, None, &mut test_rng()).unwrap()),
        multilinear(MultilinearLigero::setup(1, Some(10), &mut test_rng()).unwrap()),
        univariate(key(200, 8)),
    ];
    assert_eq!(
        openings.map(|stored| blake3::hash(&stored).to_string()),
        [
            "0f9e582bd7851e1e4aad6327e2b65307c8508a7b9052be749057722bb4c94f11",
            "2290d0f0972ae7922514d4547d30540feb61ea2d24e52da3332dca33fc4d1650",
            "415dc342ca218089fc4b31778a2e85788cc3c35bdbd5cce633447a4c352091e9"
        ]
    );
}
