//! Our STARK over secp256k1's field, against stock winterfell over BN254 Fr: the same AIR of degree
//! 3 with 2^16 rows and 16 columns, and the same options.

use ark_bn254::Fr;
use ecfft_lde::stark::{
    self, Air, AirContext, Assertion, ColMatrix, Expression, Felt, Frame, Proof, ProofOptions,
    Security, checked,
};
use support::stock_prover::{CubesTrace, StockProver, stock_options, verify_cubes};
use support::timing::{compare, medians, time};
use winterfell::Prover;
use winterfell::crypto::hashers::Blake3_256;

use crate::{Secp, Times};
use support::cubes;

pub const ROWS: usize = 1 << 16;
pub const WIDTH: usize = 16;

pub struct Cubes(pub Felt<Secp>);

impl Air for Cubes {
    type Field = Secp;

    fn context(&self) -> AirContext {
        AirContext::new("cubes", checked::trace_info(WIDTH, ROWS).unwrap(), vec![3; WIDTH])
    }

    fn evaluate_transition<E: Expression<Secp>>(
        &self,
        frame: &Frame<E>,
        _: &[E],
        result: &mut [E],
    ) {
        cubes::constraints(frame.current(), frame.next(), result);
    }

    fn get_public_inputs(&self) -> Vec<Felt<Secp>> {
        vec![self.0]
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Secp>>> {
        cubes::assertions(ROWS, WIDTH, self.0)
    }
}

type Trace<F> = ColMatrix<Felt<F>>;

fn inputs() -> (Cubes, Trace<Secp>, StockProver<Fr>, Trace<Fr>) {
    let (trace, options) = (cubes::trace(ROWS, WIDTH), ProofOptions::default());
    let stock = StockProver::new(stock_options(
        options.num_queries(),
        options.blowup(),
        options.grinding_bits(),
    ));
    (Cubes(trace.get(0, ROWS - 1)), trace, stock, cubes::trace(ROWS, WIDTH))
}

/// Both sides build their tables inside the timed call.
pub fn prove() -> Times {
    let (air, trace, stock, stock_trace) = inputs();
    let ours = || stark::prove(&air, &trace, ProofOptions::default()).unwrap();
    stark::verify(&air, &ours(), 100).unwrap();
    medians(|| {
        let owned = CubesTrace::new(stock_trace.clone(), false);
        [time(ours), time(|| stock.prove(owned).unwrap())]
    })
}

/// With our key kept from an earlier proof, against the same baseline.
pub fn prove_again() -> Times {
    let (air, trace, stock, stock_trace) = inputs();
    let key = stark::ProvingKey::new(&air, ProofOptions::default()).unwrap();
    let ours = || key.prove(&air, &trace).unwrap();
    stark::verify(&air, &ours(), 100).unwrap();
    medians(|| {
        let owned = CubesTrace::new(stock_trace.clone(), false);
        [time(ours), time(|| stock.prove(owned).unwrap())]
    })
}

/// A hiding proof, against our own without hiding.
pub fn prove_hiding() -> Times {
    let trace = cubes::trace(ROWS, WIDTH);
    let air = Cubes(trace.get(0, ROWS - 1));
    let proof = |hiding| stark::prove(&air, &trace, ProofOptions::default().with_hiding(hiding));
    let security = Security::conjectured(100).and_hiding().and_bound_assertions();
    stark::verify_with(&air, &proof(true).unwrap(), security).unwrap();
    compare(|| proof(true).unwrap(), || proof(false).unwrap())
}

/// From the proof's bytes on both sides.
pub fn verify() -> Times {
    let (air, trace, stock, stock_trace) = inputs();
    let ours = stark::prove(&air, &trace, ProofOptions::default()).unwrap().as_bytes().to_vec();
    let result = stock_trace.get(0, ROWS - 1);
    let theirs = stock.prove(CubesTrace::new(stock_trace, false)).unwrap().to_bytes();
    eprintln!("proof sizes: ours {} bytes, the baseline's {}", ours.len(), theirs.len());
    compare(
        || stark::verify(&air, &Proof::from_bytes(&ours).unwrap(), 100).unwrap(),
        || {
            verify_cubes::<Fr, Blake3_256<Felt<Fr>>>(
                winterfell::Proof::from_bytes(&theirs).unwrap(),
                result,
            )
            .unwrap()
        },
    )
}
