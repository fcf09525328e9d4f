//! Stored proofs, commitments and keys keep their bytes. These files are never made again.

use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::multilinear::{LinearForm, Scheme};

use crate::circuits::{Sample, seeded_proof};

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// On a curve with two rounds of opening, and on roots of unity with one.
#[test]
fn proofs_of_version_1() {
    for (field, steps, bits) in [("p256", 9000, 100), ("bn254-scalar", 40, 60)] {
        let sample = Sample::chain(field, steps);
        let circuit = sample.circuit().with_bits(bits).unwrap();
        let proof = stored(&format!("r1cs-proof-v1-{field}.bin"));
        assert_eq!(circuit.verify(&proof, &sample.public(), b"golden"), Ok(()));
        assert!(seeded_proof(&circuit, &sample.witness(), b"golden") == proof);
    }
}

/// The fuzzer of the readers starts from these two files.
#[test]
fn the_seeds_for_fuzzing_are_a_circuit_and_its_witness() {
    let circuit = ecfft_lde::r1cs::Circuit::from_bytes(&stored("chain.r1cs")).unwrap();
    let sample = Sample::chain("bn254-scalar", 40);
    assert_eq!(circuit.digest(), sample.circuit().digest());
    assert_eq!(circuit.read_witness(&stored("chain.wtns")).unwrap(), sample.witness());
}

/// A proof does not carry its sizes, so the rule that gives them is stored data too.
#[test]
fn sizes_of_version_1() {
    let mut sizes = String::new();
    for name in ["p256", "bn254-scalar", "2^192 - 2^64 - 1"] {
        let field: Field = name.parse().unwrap();
        for (len, bits) in [10, 5000, 70_000, 1 << 20, 5 << 20, 40 << 20]
            .into_iter()
            .zip([100, 128, 100, 100, 80, 100])
        {
            let circuit = ecfft_lde::r1cs::CircuitBuilder::new(&field, 1, len).unwrap().build();
            let proof = circuit.with_bits(bits).unwrap().max_proof_bytes().unwrap();
            let opening = Scheme::new(&field, len, bits).unwrap().max_proof_bytes();
            sizes += &format!("{name}, {len}, {bits}, {proof}, {opening}\n");
        }
    }
    assert_eq!(sizes, String::from_utf8(stored("r1cs-sizes-v1.txt")).unwrap().replace('\r', ""));
}

#[test]
fn commitments_and_openings_of_version_1() {
    let field: Field = "secp256k1".parse().unwrap();
    let column = |values: std::ops::Range<u32>| Column::from_integers(&field, values).unwrap();
    let (scheme, point, weights) =
        (Scheme::new(&field, 300, 60).unwrap(), column(2..11), column(7..307));
    let (committed, forms) = (
        scheme.commit(&column(0..300)).unwrap(),
        [LinearForm::Point(point.view()), LinearForm::Weights(weights.view())],
    );
    let (values, proof) = scheme.open(&committed, &forms, b"golden").unwrap();
    let golden = stored("multilinear-v1.bin");
    assert!([committed.commitment(), &proof].concat() == golden);
    assert_eq!(scheme.verify(&golden[..73], &forms, &values, &golden[73..], b"golden"), Ok(()));
}

#[test]
#[cfg(feature = "snark")]
fn keys_of_version_1() {
    use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
    use ark_snark::SNARK;
    use ecfft_lde::r1cs::{Key, Snark};

    let (golden, mut bytes) = (stored("r1cs-key-v1.bin"), Vec::new());
    let key = Key::<ark_bn254::Fr>::deserialize_compressed(&golden[..]).unwrap();
    key.serialize_compressed(&mut bytes).unwrap();
    assert!(bytes == golden);
    let public = Sample::chain("bn254-scalar", 40).witness[1].clone().into();
    let proof = stored("r1cs-proof-v1-bn254-scalar.bin").into();
    assert_eq!(Snark::verify(&key, &[public], &proof), Ok(true));
}
