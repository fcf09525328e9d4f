//! A circom circuit, with its prover and its verifier.

use std::ops::ControlFlow;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::r1cs::{self, R1csError};
use wasm_bindgen::prelude::*;

use crate::columns::to_array;
use crate::failure::{Failure, Listener, Result};
use crate::field::read_curve;
use crate::randomness::generator;

#[wasm_bindgen]
pub struct Circuit(r1cs::Circuit);

impl Circuit {
    /// Says what to do if the curve is too small.
    fn explain(&self, error: R1csError) -> Failure {
        let R1csError::Core(Error::DomainTooLarge { log_size, .. }) = error else {
            return error.into();
        };
        let log_size = log_size.max(self.0.wires().ilog2().saturating_sub(2));
        Failure::Refused(format!(
            "the circuit is too large for its curve; load it with the option \
             curve: new Field(circuit.field.modulus, {{ logSize: {log_size} }}), to prove and to verify"
        ))
    }
}

#[wasm_bindgen]
impl Circuit {
    pub fn read(file: &[u8], bits: u32, curve: Option<String>) -> Result<Self> {
        let circuit = r1cs::Circuit::from_bytes(file)?.with_bits(bits)?;
        let Some(json) = curve else { return Ok(Self(circuit)) };
        let curve = read_curve(&json)?;
        let [ours, theirs] = [circuit.field(), curve.field()].map(Field::modulus);
        if ours != theirs {
            return Err(Failure::Refused(format!(
                "curve is modulo {theirs}, not the circuit's prime {ours}; give a curve over that"
            )));
        }
        Ok(Self(circuit.with_curve(&curve)?))
    }

    #[wasm_bindgen(js_name = toBytes)]
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(self.0.to_bytes()?)
    }

    /// In decimal.
    pub fn modulus(&self) -> String {
        self.0.field().modulus().to_string()
    }

    #[wasm_bindgen(js_name = fieldName)]
    pub fn field_name(&self) -> Option<String> {
        let is_ours = |name: &&str| name.parse().as_ref() == Ok(self.0.field());
        Field::all_names().find(is_ours).map(String::from)
    }

    /// The constraints, the wires, the public values and the terms.
    pub fn counts(&self) -> Vec<usize> {
        vec![self.0.constraints(), self.0.wires(), self.0.public_count(), self.0.terms()]
    }

    pub fn digest(&self) -> Vec<u8> {
        self.0.digest().into()
    }

    #[wasm_bindgen(js_name = maxProofBytes)]
    pub fn max_proof_bytes(&self) -> Result<usize> {
        self.0.max_proof_bytes().map_err(|error| self.explain(error))
    }

    #[wasm_bindgen(js_name = proverMemory)]
    pub fn prover_memory(&self) -> Result<f64> {
        Ok(self.0.prover_memory().map_err(|error| self.explain(error))? as f64)
    }

    /// The values in a `.wtns` file.
    #[wasm_bindgen(js_name = readWitness)]
    pub fn read_witness(&self, file: &[u8]) -> Result<Vec<u64>> {
        Ok(self.0.read_witness(file)?.into_words())
    }

    /// The proof and the public values. `progress` hears of each stage before it starts.
    pub fn prove(
        &self,
        witness: Vec<u64>,
        context: &[u8],
        seed: &[u8],
        progress: &Listener,
    ) -> Result<Vec<JsValue>> {
        let witness = Column::from_words(self.0.field(), witness)?;
        let report = |stage: r1cs::Stage| match progress.tell(&stage.to_string()) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        let outcome = self.0.prove_with_rng(&witness, context, &mut generator(seed), report);
        let (proof, public) = outcome.map_err(|error| self.explain(error))?;
        Ok(vec![proof.into(), to_array(public)])
    }

    pub fn verify(&self, proof: &[u8], public_values: Vec<u64>, context: &[u8]) -> Result<()> {
        let public = Column::from_words(self.0.field(), public_values)?;
        self.0.verify(proof, &public, context).map_err(|error| self.explain(error))
    }
}
