//! Committing to 2^20 elements and opening them at one point, against `provekit-whir` over its
//! 256-bit field. Both have a first rate of 1/4, 100 proven bits, 16 bits of grinding and BLAKE3.

use std::borrow::Cow;

use ark_poly::{DenseMultilinearExtension, Polynomial};
use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::multilinear::{Form, Scheme};
use support::timing::{compare, random};
use whir::algebra::embedding::Identity;
use whir::algebra::fields::Field256;
use whir::algebra::linear_form::{Evaluate, LinearForm, MultilinearExtension};
use whir::parameters::ProtocolParameters;
use whir::protocols::whir::Config;
use whir::transcript::codecs::Empty;
use whir::transcript::{DomainSeparator, ProverState};

use crate::{Secp, Times};

const VARIABLES: usize = 20;
const LEN: usize = 1 << VARIABLES;
const BITS: u32 = 100;

pub fn commit_and_open() -> Times {
    let field: Field = "secp256k1".parse().unwrap();
    let column = |values: &[Secp]| Column::from_integers(&field, values.iter().copied()).unwrap();
    let (polynomial, point) =
        (DenseMultilinearExtension::from_evaluations_vec(VARIABLES, random(LEN, 0)), random(VARIABLES, 1));
    let (vector, coordinates) = (column(&polynomial.evaluations), column(&point));
    let (scheme, forms) = (Scheme::new(&field, LEN, BITS).unwrap(), [Form::Point(coordinates.view())]);
    let ours = || {
        let committed = scheme.commit(&vector).unwrap();
        (committed.commitment().to_vec(), scheme.open(&committed, &forms, b"").unwrap().1)
    };
    let (commitment, proof) = ours();
    scheme.verify(&commitment, &forms, &column(&[polynomial.evaluate(&point)]), &proof, b"").unwrap();

    let parameters = ProtocolParameters {
        unique_decoding: false,
        starting_log_inv_rate: 2,
        initial_folding_factor: 4,
        folding_factor: 4,
        security_level: BITS as usize,
        pow_bits: 16,
        batch_size: 1,
        hash_id: whir::hash::BLAKE3,
    };
    let config = Config::<Identity<Field256>>::new(LEN, &parameters);
    let separator = DomainSeparator::protocol(&config).session(&"benchmark").instance(&Empty);
    let (vector, point) = (random::<Field256>(LEN, 0), random(VARIABLES, 1));
    // WHIR is given the value, which ours computes.
    let values = [MultilinearExtension::new(point.clone()).evaluate(config.embedding(), &vector)];
    let theirs = || {
        let mut state = ProverState::new_std(&separator);
        let witness = config.commit(&mut state, &[&vector]);
        let form: Box<dyn LinearForm<Field256>> = Box::new(MultilinearExtension::new(point.clone()));
        let (vectors, witnesses) = (vec![Cow::Borrowed(&vector[..])], vec![Cow::Owned(witness)]);
        let _ = config.prove(&mut state, vectors, witnesses, vec![form], Cow::Borrowed(&values[..]));
        state.proof()
    };
    let their_proof = theirs();
    let their_bytes = their_proof.narg_string.len() + their_proof.hints.len();
    eprintln!("our proof has {} bytes, and WHIR's {their_bytes}", proof.len());
    compare(ours, theirs)
}
