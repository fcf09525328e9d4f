//! A first STARK: proving a Fibonacci number modulo secp256k1's prime.

use std::error::Error;
use std::io::{self, Write};

use ark_secp256k1::Fq;
use ecfft_lde::stark::*;

const ROWS: usize = 1 << 10;

/// Each row holds two consecutive terms, and the last term is `result`.
struct Fibonacci {
    shape: TraceInfo,
    result: Felt<Fq>,
}

impl Fibonacci {
    fn new(rows: usize, result: Felt<Fq>) -> Result<Self, StarkError> {
        Ok(Self { shape: checked::trace_info(2, rows)?, result })
    }
}

impl Air for Fibonacci {
    type Field = Fq;

    fn context(&self) -> AirContext {
        // Two constraints of degree 1.
        AirContext::new("fibonacci", self.shape.clone(), vec![1, 1])
    }

    fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
        let (current, next) = (frame.current(), frame.next());
        result[0] = next[0] - current[1];
        result[1] = next[1] - (current[0] + current[1]);
    }

    fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
        vec![self.result]
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
        let one = Felt::from(1u32);
        vec![
            Assertion::single(0, 0, one),
            Assertion::single(1, 0, one),
            Assertion::single(1, self.shape.length() - 1, self.result),
        ]
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = io::stdout().lock();
    let one = Felt::from(1u32);
    let rows = std::iter::successors(Some((one, one)), |&(a, b)| Some((b, a + b)));
    let (left, right): (Vec<_>, Vec<_>) = rows.take(ROWS).unzip();
    let result = right[ROWS - 1];
    let (air, trace) = (Fibonacci::new(ROWS, result)?, checked::col_matrix(vec![left, right])?);

    // `and_hiding()` here would make the proof reveal nothing about the trace.
    let security = Security::proven(100).and_bound_assertions();
    let options = ProofOptions::default().meeting(security, ROWS)?;
    let proof = prove(&air, &trace, options)?;
    writeln!(out, "term {} is {result}; the proof has {} bytes", ROWS + 1, proof.as_bytes().len())?;
    let (proven, conjectured) = (options.proven_security(ROWS), options.conjectured_security(ROWS));
    writeln!(out, "security: {proven} bits proven, {conjectured} conjectured")?;

    // The verifier states the claim itself, and the least security that it accepts.
    let proof = Proof::from_bytes(proof.as_bytes())?;
    verify_with(&air, &proof, security)?;
    writeln!(out, "verified")?;
    let other = Fibonacci::new(ROWS, result + one)?;
    writeln!(out, "another result: {}", verify_with(&other, &proof, security).unwrap_err())?;
    Ok(())
}
