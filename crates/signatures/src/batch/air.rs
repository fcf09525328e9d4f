//! The AIR for a batch of signatures: 256 rows each, one step of double-and-add a row.
//!
//! Given a signature's key and bits, the constraints determine every cell of its rows. Each scalar
//! is accumulated as two halves of 128 bits, which cannot wrap around `p`, so the bits can spell
//! nothing but the scalar. The constraints hold cyclically, and no row is exempt.

use ark_secp256k1::{Fq, G_GENERATOR_X, G_GENERATOR_Y};
use ecfft_lde::stark::{Air, AirContext, Assertion, Expression, Felt, Frame, TraceInfo, checked};

use super::entry::{Claim, Entry, halves};
use super::projective::{self, Coordinate, Projective};
use crate::error::{Error, Place, check_memory};

pub const STEPS: usize = 256;
pub const HALF: usize = STEPS / 2;

/// The first column of each group. Two: this row's bit of `u1` and of `u2`, highest first.
pub const BITS: usize = 0;
/// Two: the value of the bits so far in this half of each scalar.
pub const PREFIXES: usize = 2;
/// Two: the public key.
pub const KEY: usize = 4;
/// Three each: twice the sum before this row, what this row's bits add, and the new sum.
pub const DOUBLED: usize = 6;
pub const ADDEND: usize = 9;
pub const SUM: usize = 12;
/// On a signature's last row, and 0 elsewhere: the inverse of the sum's `z`, then the two values
/// that its `x` may have.
pub const INVERSE: usize = 15;
pub const ABSCISSAS: usize = 16;
pub const WIDTH: usize = 18;

pub fn group<T: Copy, const N: usize>(row: &[T], first: usize) -> [T; N] {
    std::array::from_fn(|i| row[first + i])
}

/// `G`, the key, and their sum.
pub fn addends<T: Coordinate + From<Felt<Fq>>>([x, y]: [T; 2]) -> [Projective<T>; 3] {
    let generator = [Felt::new(G_GENERATOR_X).into(), Felt::new(G_GENERATOR_Y).into(), 1u32.into()];
    let key = [x, y, 1u32.into()];
    [generator, key, projective::add(generator, key)]
}

/// More than the AIR and the verifier hold for a signature: its claim, eight asserted values and
/// ten public inputs, in a few copies each.
const STATEMENT_BYTES: u64 = 3 << 10;

pub struct EcdsaAir<'a> {
    shape: TraceInfo,
    entries: &'a [Entry],
    /// Padded to a power of two with copies of the last.
    pub claims: Vec<Claim>,
}

impl<'a> EcdsaAir<'a> {
    pub fn new(entries: &'a [Entry]) -> Result<Self, Error> {
        let padded = entries.len().next_power_of_two();
        check_memory(padded, STATEMENT_BYTES)?;
        let mut claims = Vec::with_capacity(padded);
        for (number, entry) in (1..).zip(entries) {
            claims.push(entry.claim().map_err(|cause| cause.at(Place::Signature(number)))?);
        }
        claims.resize(padded, claims.last().ok_or(Error::EmptyBatch)?.clone());
        Ok(Self { shape: checked::trace_info(WIDTH, STEPS * padded)?, entries, claims })
    }

    pub fn rows(&self) -> usize {
        self.shape.length()
    }
}

impl Air for EcdsaAir<'_> {
    type Field = Fq;

    fn context(&self) -> AirContext {
        // In the order of `evaluate_transition`.
        let degrees = [&[2; 2 * 4][..], &[4, 4, 5].repeat(3), &[3, 4]].concat();
        AirContext::new("ecdsa-secp256k1", self.shape.clone(), degrees)
            .set_num_transition_exemptions(0)
    }

    /// Flags for the last row of a half, and of a signature.
    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<Fq>>> {
        let flag = |period| (1..=period).map(|row| Felt::from(u32::from(row == period))).collect();
        vec![flag(HALF), flag(STEPS)]
    }

    fn evaluate_transition<E: Expression<Fq>>(
        &self,
        frame: &Frame<E>,
        flags: &[E],
        result: &mut [E],
    ) {
        let (row, next) = (frame.current(), frame.next());
        let (half_goes_on, is_last, goes_on) = (E::ONE - flags[0], flags[1], E::ONE - flags[1]);
        let mut constraints = Vec::new();
        for i in 0..2 {
            constraints.extend([
                row[BITS + i] * (row[BITS + i] - E::ONE),
                next[PREFIXES + i] - (half_goes_on * row[PREFIXES + i].double() + next[BITS + i]),
                goes_on * (next[KEY + i] - row[KEY + i]),
                goes_on * row[ABSCISSAS + i],
            ]);
        }

        let [generator, key, both] = addends(group(row, KEY));
        let addend = projective::select(group(row, BITS), generator, key, both);
        let sum = projective::add(group(row, DOUBLED), group(row, ADDEND));
        let (doubled, infinity) =
            (projective::add(group(row, SUM), group(row, SUM)), projective::infinity::<E>());
        for i in 0..3 {
            constraints.extend([
                row[ADDEND + i] - addend[i],
                row[SUM + i] - sum[i],
                next[DOUBLED + i] - (goes_on * doubled[i] + is_last * infinity[i]),
            ]);
        }

        let (inverse, x) = (row[INVERSE], row[SUM] * row[INVERSE]);
        constraints.push(is_last * (inverse * row[SUM + 2] - E::ONE) + goes_on * inverse);
        constraints.push((x - row[ABSCISSAS]) * (x - row[ABSCISSAS + 1]));
        result.copy_from_slice(&constraints);
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
        let claims = || self.claims.iter();
        let for_index = |i: usize| {
            let keys = claims().map(|claim| Felt::new(claim.key[i]));
            let abscissas = claims().map(|claim| Felt::new(claim.abscissas[i]));
            let scalars =
                claims().flat_map(|claim| claim.scalars[i]).map(|half| Felt::new(half.into()));
            [
                Assertion::sequence(KEY + i, STEPS - 1, STEPS, keys.collect()),
                Assertion::sequence(ABSCISSAS + i, STEPS - 1, STEPS, abscissas.collect()),
                Assertion::sequence(PREFIXES + i, HALF - 1, HALF, scalars.collect()),
            ]
        };
        (0..2).flat_map(for_index).collect()
    }

    fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
        let numbers = self.entries.iter().flat_map(Entry::numbers);
        numbers.flat_map(halves).map(|half| Felt::new(half.into())).collect()
    }
}
