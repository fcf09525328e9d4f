//! The prover's side of an opening: it shows that a committed `vector` has the inner product with
//! `weights` that the verifier expects. [`verifier`](super::verifier) lists the messages.

use super::code::Code;
use super::plan::{Dimensions, Plan, Round};
use super::sumcheck::{Products, send_round};
use super::tensor::{Tensor, Write, write_tensors};
use crate::Error;
use crate::commit::{CommittedMatrix, Key, Sender, encode};
use crate::field::{Cells, Column};

/// Encodes the vector's columns, and sends the root of the tree on the rows.
pub(crate) fn commit(
    code: &Code,
    matrix: Dimensions,
    vector: Cells,
    salt_key: Option<Key>,
    sender: &mut Sender,
) -> Result<CommittedMatrix, Error> {
    let rows = code.encode(matrix, vector)?;
    let committed = CommittedMatrix::new(code.kernel(), rows, matrix.columns, salt_key)?;
    sender.send(&committed.root());
    Ok(committed)
}

/// Draws a random tensor, and sends its inner product with the vector that was just committed.
pub(crate) fn answer_random_tensor(
    code: &Code,
    matrix: Dimensions,
    vector: Cells,
    sender: &mut Sender,
) -> Result<Tensor, Error> {
    let tensor = code.random_tensor(matrix, &mut sender.transcript);
    sender.send_scalars(&[tensor.dot(code.kernel(), vector, matrix.log_height)?]);
    Ok(tensor)
}

/// An opening under way. Both columns have the length of the present round's matrix.
pub(crate) struct Opening<'a> {
    pub code: &'a Code,
    pub plan: &'a Plan,
    pub vector: Column,
    pub weights: Column,
    pub sender: &'a mut Sender,
}

impl Opening<'_> {
    /// `first` is the commitment to the vector.
    pub fn run(self, first: &CommittedMatrix) -> Result<(), Error> {
        self.run_from(0, first)
    }

    /// `committed` is the matrix of round `index`.
    pub fn run_from(mut self, index: usize, committed: &CommittedMatrix) -> Result<(), Error> {
        let round = self.plan.rounds[index];
        self.bind_columns(round.matrix)?;
        let Some(&Round { matrix, .. }) = self.plan.rounds.get(index + 1) else {
            self.sender.send(&encode(self.code.kernel(), self.vector.cells()));
            return self.answer_queries(round, committed).map(drop);
        };
        let next = commit(self.code, matrix, self.vector.cells(), None, self.sender)?;
        let tensor = answer_random_tensor(self.code, matrix, self.vector.cells(), self.sender)?;
        let rows = self.answer_queries(round, committed)?;
        self.add_claims(round.matrix, tensor, &rows)?;
        let spares = &self.code.spares;
        self.run_from(index + 1, &next).map(|()| spares.keep(next.into_cells()))
    }

    /// Folds the vector and the weights to one column each.
    pub fn bind_columns(&mut self, matrix: Dimensions) -> Result<(), Error> {
        let tables = vec![self.vector.cells_mut(), self.weights.cells_mut()];
        Products::new(self.code.kernel(), tables, matrix.log_height)
            .bind_columns(&mut |coefficients| send_round(self.sender, &coefficients))?;
        for table in [&mut self.vector, &mut self.weights] {
            let folded = table.range(..matrix.height()).to_column()?;
            self.code.spares.keep(core::mem::replace(table, folded));
        }
        Ok(())
    }

    /// Grinds, and opens the rows that are then drawn. Returns their numbers.
    pub fn answer_queries(
        &mut self,
        round: Round,
        committed: &CommittedMatrix,
    ) -> Result<Vec<usize>, Error> {
        self.sender.grind(self.code.kernel().hash_backend(), self.plan.grinding_bits);
        let rows = self.sender.transcript.positions(round.queries, 1 << round.matrix.log_size());
        committed.open(&rows, self.sender).map(|()| rows)
    }

    /// Adds the random tensor and the opened rows' tensors to the weights, each with a random factor.
    pub fn add_claims(
        &mut self,
        matrix: Dimensions,
        random_tensor: Tensor,
        rows: &[usize],
    ) -> Result<(), Error> {
        let tensors = self.code.symbols(matrix, rows)?.into_iter().chain([random_tensor]);
        let factors = self.sender.transcript.scalars(self.code.field(), rows.len() + 1);
        let tensors: Vec<_> = tensors.zip(&factors).map(|(tensor, x)| tensor.scaled(x)).collect();
        write_tensors(self.code.kernel(), &tensors, self.weights.cells_mut(), Write::Add)
    }
}
