//! The randomness that makes a proof hide its witness. `docs/r1cs-protocol.md` says what each
//! mask hides.

use super::statement::{BLINDING, CUBIC, Statement};
use crate::Error;
use crate::commit::{Digest, Key, encode, stream, uniform_column};
use crate::field::{Cells, Column};

pub(super) struct Masks {
    /// `α`, `β` and `γ`.
    pub blinding: Column,
    /// A cubic for each round of the zero test, lowest coefficient first.
    pub cubics: Column,
    /// The padding rows of the data columns.
    pub padding: Column,
    /// The square, row by row, but for its last entry, which makes the trace 0.
    pub square: Column,
    /// The mask column. The square overwrites its own rows of it.
    pub column: Column,
    pub salt_key: Key,
}

impl Masks {
    /// Each mask is a BLAKE3 stream whose key takes the statement and the witness as well as the
    /// seed. So a seed that is used again gives the same proof, or else unrelated masks.
    pub fn derive(
        statement: &Statement,
        seed: &Key,
        statement_digest: &Digest,
        witness: Cells,
    ) -> Result<Self, Error> {
        let (kernel, layout) = (statement.code.kernel(), &statement.layout);
        let mut hasher = blake3::Hasher::new_derive_key("ecfft-lde R1CS masks");
        hasher.update(seed).update(statement_digest);
        for cells in witness.chunks(1 << 11) {
            hasher.update(&encode(kernel, cells));
        }
        let root: Key = hasher.finalize().into();
        let key = |label: u8| Key::from(blake3::keyed_hash(&root, &[label]));
        let uniform = |label: u8, len: usize| uniform_column(kernel, stream(&key(label)), len);
        let columns = layout.matrix.columns;
        Ok(Self {
            blinding: uniform(0, BLINDING)?,
            cubics: uniform(1, CUBIC * statement.circuit.variables())?,
            padding: uniform(2, layout.padding * (columns - 1))?,
            square: uniform(3, columns * columns - 1)?,
            column: uniform(4, layout.matrix.height())?,
            salt_key: key(5),
        })
    }

    /// The vector to commit to.
    pub fn lay_out(&self, statement: &Statement, private: Cells) -> Result<Column, Error> {
        let (layout, columns) = (&statement.layout, statement.layout.matrix.columns);
        let mut vector = statement.code.spares.zeros(layout.matrix.len())?;
        for run in layout.runs(0..private.len()) {
            vector.range_mut(run.cells).copy_from(private.range(run.data));
        }
        for (index, value) in
            self.blinding.cells().iter().chain(self.cubics.cells().iter()).enumerate()
        {
            vector.set(layout.data_cell(private.len() + index), &value);
        }
        vector.cells_mut().copy_each(self.padding.cells(), layout.padding_cells().zip(0..));
        vector.range_mut(layout.mask_column()).copy_from(self.column.cells());

        let square =
            (0..self.square.len()).map(|i| (layout.square_cell(i / columns, i % columns), i));
        vector.cells_mut().copy_each(self.square.cells(), square);
        let diagonal = (0..columns - 1).map(|index| self.square.get(index * (columns + 1)));
        let last = diagonal.fold(statement.field().zero(), |rest, entry| rest - entry);
        vector.set(layout.square_cell(columns - 1, columns - 1), &last);
        Ok(vector)
    }
}
