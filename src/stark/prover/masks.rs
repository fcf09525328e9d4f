//! The randomness of a hiding proof: a BLAKE3 stream for each mask, all from one seed.

use rayon::prelude::*;

use crate::Error;
use crate::ark::typed::{Kernel, zeros};
use crate::commit::blake3_rows;
use crate::memory::{collected, with_capacity};
use crate::stark::proof::{SALT_BYTES, fill_uniform};
use crate::stark::{ProofField, StarkError};

pub(crate) type Key = [u8; 32];

/// Cells of the trace that are hashed as one message.
const HASHED_CELLS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mask {
    /// The random rows of one column. Auxiliary columns count on from the main ones.
    Rows(usize),
    /// `T_i`, which masks two neighbouring pieces of the quotient.
    Piece(usize),
    /// `M`, which masks the word that FRI tests.
    Fri,
    /// The salts of one segment's leaves.
    Salts(usize),
}

/// The key of each mask's stream.
pub(crate) struct Masks(pub Box<dyn Fn(Mask) -> Key + Send + Sync>);

impl Masks {
    /// The statement and the trace enter every key. So a seed that is used again gives either the
    /// same proof or unrelated masks, as long as the auxiliary segment follows from those two
    /// and the challenges.
    pub fn derive<F: ProofField>(
        seed: &Key,
        statement: &Key,
        kernel: &Kernel<F>,
        trace: &[&[F]],
    ) -> Result<Self, Error> {
        let mut hasher = blake3::Hasher::new_derive_key("ecfft-lde STARK masks");
        hasher.update(seed).update(statement);
        for column in trace {
            let digests =
                blake3_rows(kernel, kernel.cells(column), HASHED_CELLS.min(column.len()), None)?;
            hasher.update(digests.as_flattened());
        }
        let root: Key = hasher.finalize().into();
        Ok(Self(Box::new(move |mask| {
            let label = match mask {
                Mask::Rows(column) => [0, column],
                Mask::Piece(index) => [1, index],
                Mask::Fri => [2, 0],
                Mask::Salts(segment) => [3, segment],
            };
            let label = label.map(|number| (number as u64).to_le_bytes());
            blake3::keyed_hash(&root, label.as_flattened()).into()
        })))
    }

    pub fn elements<F: ProofField>(&self, mask: Mask, count: usize) -> Result<Vec<F>, Error> {
        let mut elements = with_capacity(count)?;
        fill_uniform(stream(&self.0(mask)), &mut elements, count);
        Ok(elements)
    }

    /// The columns with `spread − 1` random rows after each of their own.
    pub fn spread<F: ProofField>(
        &self,
        columns: &[&[F]],
        first_column: usize,
        spread: usize,
    ) -> Result<Vec<Vec<F>>, Error> {
        let spread_column = |(index, column): (usize, &&[F])| {
            let noise: Vec<F> =
                self.elements(Mask::Rows(first_column + index), column.len() * (spread - 1))?;
            let mut cells = with_capacity(column.len() * spread)?;
            for (&cell, noise) in column.iter().zip(noise.chunks(spread - 1)) {
                cells.push(cell);
                cells.extend_from_slice(noise);
            }
            Ok(cells)
        };
        columns.par_iter().enumerate().map(spread_column).collect()
    }

    /// From the coefficients of the `R_j` to those of the `H_i` and of `M`, where
    /// `Σ t^(2j)·R_j = Σ t^i·H_i`. A column's coefficients are those of `U` and `U′` in turn, for
    /// `U + t·U′`.
    pub fn hide_quotient<F: ProofField>(&self, pieces: Vec<Vec<F>>) -> Result<Vec<Vec<F>>, Error> {
        let (rows, last) = (pieces[0].len(), 2 * pieces.len() - 2);
        let half = |index: usize| pieces[index / 2][index % 2..].iter().step_by(2).copied();
        let (mut columns, mut previous) = (Vec::new(), zeros::<F>(rows / 2)?);
        for index in 0..=last {
            let mask = match index < last {
                true => self.elements(Mask::Piece(index), rows / 2)?,
                false => collected(half(last + 1))?,
            };
            let mut column = with_capacity(rows)?;
            for ((piece, previous), &mask) in half(index).zip(previous).zip(&mask) {
                column.extend([piece - previous, mask]);
            }
            columns.push(column);
            previous = mask;
        }
        columns.push(self.elements(Mask::Fri, rows)?);
        Ok(columns)
    }
}

fn stream(key: &Key) -> blake3::OutputReader {
    blake3::Hasher::new_keyed(key).finalize_xof()
}

/// The salts of `count` leaves from `first` on.
pub(crate) fn salts(key: &Key, first: usize, count: usize) -> Vec<[u8; SALT_BYTES]> {
    let (mut stream, mut salts) = (stream(key), vec![[0; SALT_BYTES]; count]);
    stream.set_position(first as u64 * SALT_BYTES as u64);
    stream.fill(salts.as_flattened_mut());
    salts
}

#[cfg(any(unix, windows, target_os = "wasi"))]
pub(super) fn seed_from_system() -> Result<Key, StarkError> {
    let mut seed = Key::default();
    getrandom::fill(&mut seed).map_err(|error| StarkError::NoRandomness(error.to_string()))?;
    Ok(seed)
}

#[cfg(not(any(unix, windows, target_os = "wasi")))]
pub(super) fn seed_from_system() -> Result<Key, StarkError> {
    Err(StarkError::NoRandomness("this target has no operating system to ask".into()))
}
