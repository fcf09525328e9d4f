//! The randomness of a hiding proof: a BLAKE3 stream for each mask, all from one seed.

use ark_std::rand::RngCore;

use super::commitment::network_position;
use crate::Error;
use crate::commit::{Key, blake3_rows, stream, uniform_column};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::kernel::Kernel;
use crate::kernel::threads::share_each;
use crate::stark::StarkError;
use crate::stark::statement::Statement;

/// Where the seed comes from. Only a hiding proof calls it.
pub(crate) type SeedSource<'a> = &'a mut dyn FnMut() -> Result<Key, StarkError>;

/// Cells of the trace that are hashed as one message.
const HASHED_CELLS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mask {
    /// The random rows of one column. Columns are numbered through all segments.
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
    pub fn derive(
        seed: &Key,
        statement: &Key,
        kernel: &Kernel,
        trace: &[Cells],
    ) -> Result<Self, Error> {
        let mut hasher = blake3::Hasher::new_derive_key("ecfft-lde STARK masks");
        hasher.update(seed).update(statement);
        let whole_and_rest =
            trace.iter().flat_map(|c| c.split_at(c.len() - c.len() % HASHED_CELLS));
        for cells in whole_and_rest.filter(|cells| !cells.is_empty()) {
            let digests = blake3_rows(kernel, cells, HASHED_CELLS.min(cells.len()), None)?;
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

    pub fn column(&self, kernel: &Kernel, mask: Mask, len: usize) -> Result<Column, Error> {
        uniform_column(kernel, stream(&self.0(mask)), len)
    }

    /// Fills every row of the committed columns `laid_out` that is not one of the system's usable
    /// rows. Those are the rows between spread ones, and the tail. The columns are in the networks' order.
    pub fn fill_random_rows(
        &self,
        statement: &Statement,
        first_column: usize,
        laid_out: &mut [Column],
    ) -> Result<(), Error> {
        let (spread, usable) = (statement.spread, statement.system.usable_rows);
        let size = statement.system.height * spread;
        let columns = (first_column..).zip(laid_out.iter_mut().map(Column::cells_mut));
        share_each(columns, size - usable, |(column, mut cells)| {
            let noise = self.column(statement.kernel(), Mask::Rows(column), size - usable)?;
            let between = (0..usable * spread).filter(|row| row & (spread - 1) != 0);
            let rows = between.chain(usable * spread..size);
            cells.copy_each(noise.cells(), rows.map(|row| network_position(row, size)).zip(0..));
            Ok(())
        })
    }

    /// From the coefficients of the `R_j` to those of the `H_i` and of `M`, column by column.
    ///
    /// ```text
    /// R_j = U_2j + t·U_(2j+1)      H_i = U_i − T_(i−1) + t·T_i      Σ t^(2j)·R_j = Σ t^i·H_i
    /// ```
    ///
    /// The last `T` is the last `U`. The coefficients of `U + t·U′` are those of `U` and `U′` in turn.
    pub fn hide_quotient(&self, statement: &Statement, pieces: &Column) -> Result<Column, Error> {
        let (kernel, count) = (statement.kernel(), 2 * statement.quotient_blocks);
        let (rows, mut masked) = (2 * pieces.len() / count, statement.zero_columns(count)?);
        let halves: Vec<_> =
            pieces.cells().chunks(rows).flat_map(|r| Grid::column(r).even_odd_rows()).collect();
        let [columns, mut last] = masked.cells_mut().split_at((count - 1) * rows);
        let mut previous = kernel.field().zeros(rows / 2)?;
        for (index, column) in columns.chunks(rows).enumerate() {
            let mask =
                (index + 2 < count).then(|| self.column(kernel, Mask::Piece(index), rows / 2));
            let mask = mask.transpose()?;
            let own = mask.as_ref().map_or(halves[count - 1].clone(), Grid::column);
            let inputs = [halves[index].clone(), Grid::column(&previous), own];
            let outputs = GridMut::column(column).even_odd_rows();
            kernel.map(inputs, outputs, |[half, previous, own]| [half - previous, own]);
            previous = mask.unwrap_or(previous);
        }
        last.copy_from(self.column(kernel, Mask::Fri, rows)?.cells());
        Ok(masked)
    }
}

pub(crate) fn seed_from_rng<R: RngCore + ?Sized>(rng: &mut R) -> Result<Key, StarkError> {
    let mut seed = Key::default();
    rng.try_fill_bytes(&mut seed).map_err(|error| StarkError::NoRandomness(error.to_string()))?;
    Ok(seed)
}

pub(crate) fn seed_from_system() -> Result<Key, StarkError> {
    crate::commit::seed_from_system().map_err(StarkError::NoRandomness)
}
