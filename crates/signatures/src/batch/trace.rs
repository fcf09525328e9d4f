//! A batch's trace.

use ark_secp256k1::Fq;
use ecfft_lde::stark::{ColMatrix, Felt};
use rayon::prelude::*;

use super::air::*;
use super::entry::Claim;
use super::projective;

/// Writes a signature's rows into its part of each column, which holds zeros. If the signature is
/// invalid, the last row breaks a constraint.
fn fill(claim: &Claim, columns: &mut [&mut [Felt<Fq>]]) {
    let mut put = |first: usize, step: usize, cells: &[Felt<Fq>]| {
        columns[first..].iter_mut().zip(cells).for_each(|(column, &cell)| column[step] = cell);
    };
    let key = claim.key.map(Felt::new);
    let ([generator, key_point, both], mut doubled) = (addends(key), projective::infinity());
    for step in 0..STEPS {
        let prefixes = claim.scalars.map(|halves| halves[step / HALF] >> (HALF - 1 - step % HALF));
        let bits = prefixes.map(|prefix| Felt::from(prefix as u32 & 1));
        let addend = projective::select(bits, generator, key_point, both);
        let sum = projective::add(doubled, addend);
        put(BITS, step, &bits);
        put(PREFIXES, step, &prefixes.map(|prefix| Felt::new(prefix.into())));
        put(KEY, step, &key);
        put(DOUBLED, step, &doubled);
        put(ADDEND, step, &addend);
        put(SUM, step, &sum);
        if step == STEPS - 1 {
            put(INVERSE, step, &[Felt::from(1u32) / sum[2]]);
            put(ABSCISSAS, step, &claim.abscissas.map(Felt::new));
        }
        doubled = projective::add(sum, sum);
    }
}

/// What [`build`] allocates: the cells, and a slice for each signature's part of each column.
pub fn bytes(air: &EcdsaAir) -> u64 {
    let part = STEPS * size_of::<Fq>() + size_of::<&[Fq]>();
    air.claims.len() as u64 * (WIDTH * part) as u64
}

pub fn build(air: &EcdsaAir) -> ColMatrix<Felt<Fq>> {
    let zeros = |_| vec![Felt::from(0u32); air.rows()];
    let mut columns: Vec<_> = (0..WIDTH).into_par_iter().map(zeros).collect();
    let mut parts = Vec::from_iter(air.claims.iter().map(|_| Vec::with_capacity(WIDTH)));
    for column in &mut columns {
        parts.iter_mut().zip(column.chunks_mut(STEPS)).for_each(|(own, part)| own.push(part));
    }
    parts.into_par_iter().zip(&air.claims).for_each(|(mut own, claim)| fill(claim, &mut own));
    ColMatrix::new(columns)
}

/// The index of the first signature that is not valid. The trace has computed each one's point, so
/// this costs next to nothing, where the prover would find out only after its first commitment.
pub fn first_invalid(trace: &ColMatrix<Felt<Fq>>) -> Option<usize> {
    (STEPS - 1..trace.num_rows()).step_by(STEPS).position(|last_row| {
        let cell = |column| trace.get(column, last_row);
        // At infinity the inverse is 0, and so is this x, which no `r` is.
        let x = cell(SUM) * cell(INVERSE);
        x != cell(ABSCISSAS) && x != cell(ABSCISSAS + 1)
    })
}
