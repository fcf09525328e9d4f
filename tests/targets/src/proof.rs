//! A hiding proof of knowing a number whose 63rd square is a public one.

use ark_secp256k1::Fq;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::stark::*;

const ROWS: usize = 64;
const DEMAND: Security = Security::proven(100).and_hiding().and_bound_assertions();

struct Squares(Felt<Fq>);

impl Air for Squares {
    type Field = Fq;

    fn context(&self) -> AirContext {
        AirContext::new("squares", checked::trace_info(1, ROWS).unwrap(), vec![2])
    }

    fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
        result[0] = frame.next()[0] - frame.current()[0].square();
    }

    fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
        vec![self.0]
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
        vec![Assertion::single(0, ROWS - 1, self.0)]
    }
}

fn statement() -> (Squares, ColMatrix<Felt<Fq>>, ProofOptions) {
    let squares = core::iter::successors(Some(Felt::from(3u8)), |&x| Some(x * x));
    let column: Vec<_> = squares.take(ROWS).collect();
    let options = ProofOptions::new(64, 8, 4).unwrap().meeting(DEMAND, ROWS).unwrap();
    (Squares(column[ROWS - 1]), checked::col_matrix(vec![column]).unwrap(), options)
}

pub fn prove_with_system_randomness() -> Result<Proof, StarkError> {
    let (air, trace, options) = statement();
    prove(&air, &trace, options)
}

pub fn prove_with(rng: &mut StdRng) -> Result<Proof, StarkError> {
    let (air, trace, options) = statement();
    prove_with_rng(&air, &trace, options, rng)
}

pub fn verify(bytes: &[u8]) {
    verify_with(&statement().0, &Proof::from_bytes(bytes).unwrap(), DEMAND).unwrap();
}
