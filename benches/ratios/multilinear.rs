//! Committing to 2^20 elements and opening them at one point, against `provekit-whir` over its
//! 256-bit field. Both have a first rate of 1/4, 100 proven bits, 16 bits of grinding and BLAKE3.

use std::sync::Arc;

use ark_poly::{DenseMultilinearExtension, Polynomial};
use ecfft_lde::dynamic::{Column, Field};
use ecfft_lde::multilinear::{LinearForm, Scheme};
use support::timing::{compare, random};
use whir::algebra::embedding::Identity;
use whir::algebra::fields::Field256;
use whir::algebra::ntt::{ArkNtt, NTT};

use crate::hosts::opening::Opening;
use crate::{Secp, Times};

const VARIABLES: usize = 20;
const LEN: usize = 1 << VARIABLES;
const BITS: u32 = 100;

pub fn commit_and_open() -> Times {
    let field: Field = "secp256k1".parse().unwrap();
    let column = |values: &[Secp]| Column::from_integers(&field, values.iter().copied()).unwrap();
    let (polynomial, point) = (
        DenseMultilinearExtension::from_evaluations_vec(VARIABLES, random(LEN, 0)),
        random(VARIABLES, 1),
    );
    let (vector, coordinates) = (column(&polynomial.evaluations), column(&point));
    let (scheme, forms) =
        (Scheme::new(&field, LEN, BITS).unwrap(), [LinearForm::Point(coordinates.view())]);
    let ours = || {
        let committed = scheme.commit(&vector).unwrap();
        (committed.commitment().to_vec(), scheme.open(&committed, &forms, b"").unwrap().1)
    };
    let (commitment, proof) = ours();
    scheme
        .verify(&commitment, &forms, &column(&[polynomial.evaluate(&point)]), &proof, b"")
        .unwrap();

    // Another case may have registered our encoder with WHIR.
    NTT.insert::<Field256>(Arc::new(ArkNtt::default()));
    let opening = Opening::<Identity<Field256>>::with_grinding(random(LEN, 0), BITS as usize, 16);
    let theirs = || opening.prove();
    let their_proof = theirs();
    assert!(opening.verifies(&their_proof));
    let their_bytes = their_proof.narg_string.len() + their_proof.hints.len();
    eprintln!("our proof has {} bytes, and WHIR's {their_bytes}", proof.len());
    compare(ours, theirs)
}
