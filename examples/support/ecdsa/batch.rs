//! Proving and verifying a batch. Both are `#[inline]`, so that only their callers compile a STARK.

use ark_secp256k1::Fq;
use ecfft_lde::stark::{self, ColMatrix, Felt, Proof, ProofOptions, StarkError};
use rayon::prelude::*;

use super::air::*;
use super::projective;
use super::signature::{Claim, Signature};

const MIN_SECURITY_BITS: u32 = 100;

/// A signature's rows. If it is invalid, the last of them breaks a constraint.
fn rows(claim: &Claim) -> Vec<[Felt<Fq>; WIDTH]> {
    let (zero, key) = (Felt::from(0u32), claim.key.map(Felt::new));
    let ([generator, key_point, both], mut doubled) = (addends(key), projective::infinity());
    let row = |step: usize| {
        let prefixes = claim.scalars.map(|halves| halves[step / HALF] >> (HALF - 1 - step % HALF));
        let bits = prefixes.map(|prefix| Felt::from(prefix as u32 & 1));
        let addend = projective::select(bits, generator, key_point, both);
        let sum = projective::add(doubled, addend);
        let mut row = [zero; WIDTH];
        let prefixes = prefixes.map(|prefix| Felt::new(prefix.into()));
        for (first, cells) in [
            (BITS, &bits[..]),
            (PREFIXES, &prefixes),
            (KEY, &key),
            (DOUBLED, &doubled),
            (ADDEND, &addend),
            (SUM, &sum),
        ] {
            row[first..first + cells.len()].copy_from_slice(cells);
        }
        if step == STEPS - 1 {
            row[INVERSE] = Felt::from(1u32) / sum[2];
            row[ABSCISSAS..].copy_from_slice(&claim.abscissas.map(Felt::new));
        }
        doubled = projective::add(sum, sum);
        row
    };
    (0..STEPS).map(row).collect()
}

pub fn build_trace(air: &EcdsaAir) -> ColMatrix<Felt<Fq>> {
    let rows: Vec<_> = air.claims.par_iter().map(rows).collect();
    let column = |index: usize| rows.iter().flatten().map(|row| row[index]).collect();
    ColMatrix::new((0..WIDTH).into_par_iter().map(column).collect())
}

#[inline]
pub fn prove(signatures: &[Signature]) -> Result<Proof, String> {
    let air = EcdsaAir::new(signatures)?;
    // 101 conjectured bits, and 58 proven. Against the default blowup of 8, this halves the prover's
    // time and memory, for a somewhat larger proof.
    let options = ProofOptions::new(43, 4, 16).expect("they are in range");
    stark::prove(&air, &build_trace(&air), options).map_err(|error| match error {
        StarkError::ConstraintBroken { row, .. } => {
            format!("signature {} is not valid for its key and digest", row / STEPS + 1)
        }
        other => other.to_string(),
    })
}

#[inline]
pub fn verify(signatures: &[Signature], proof: &[u8]) -> Result<(), String> {
    let air = EcdsaAir::new(signatures)?;
    Proof::from_bytes(proof)
        .and_then(|proof| stark::verify(&air, &proof, MIN_SECURITY_BITS))
        .map_err(|error| error.to_string())
}

/// Both counts of the security of a proof for this many signatures.
pub fn security(signatures: usize, proof: &Proof) -> String {
    let (options, rows) = (proof.options(), STEPS * signatures.next_power_of_two());
    let (proven, conjectured) = (options.proven_security(rows), options.conjectured_security(rows));
    format!("{proven} bits proven, {conjectured} conjectured")
}
