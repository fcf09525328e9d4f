//! No bytes make a reader of circuits, witnesses or R1CS proofs panic, and none but the golden proof
//! pass for its statement. Each reader takes the inputs that begin with its own magic.
#![no_main]

use std::sync::LazyLock;

use ecfft_lde::dynamic::{BigUint, Column};
use ecfft_lde::r1cs::Circuit;

const CIRCUIT: &[u8] = include_bytes!("../../tests/data/chain.r1cs");
const PROOF: &[u8] = include_bytes!("../../tests/data/r1cs-proof-v1-bn254-scalar.bin");

/// The golden proof's circuit has 40 steps of `x → x² + i`, from 3 on.
static STATEMENT: LazyLock<(Circuit, Column)> = LazyLock::new(|| {
    let circuit = Circuit::from_bytes(CIRCUIT).unwrap().with_bits(60).unwrap();
    let field = circuit.field().clone();
    let result = (1..=40u8).fold(BigUint::from(3u8), |x, i| (&x * &x + i) % field.modulus());
    (circuit, Column::from_integers(&field, [result]).unwrap())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (circuit, public) = &*STATEMENT;
    assert_eq!(circuit.verify(bytes, public, b"golden").is_ok(), bytes == PROOF);
    if let Ok(witness) = circuit.read_witness(bytes) {
        let _ = circuit.prove(&witness, b"");
    }
    if let Ok(read) = Circuit::from_bytes(bytes) {
        let written = Circuit::from_bytes(&read.to_bytes().unwrap()).unwrap();
        assert_eq!(written.digest(), read.digest());
        let _ = read.max_proof_bytes();
    }
});
