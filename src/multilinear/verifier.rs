//! The verifier's side of an opening.
//!
//! The claim is `⟨weights, u⟩ = value`, for the vector `u` under a Merkle root. Each round turns it
//! into a claim about a vector that is as short as one of `u`'s columns:
//!
//! 1. A sumcheck binds the column variables to a point `r`. The claim is now about the folded
//!    vector `u′ = Σ eq(r, c)·column c`.
//! 2. The prover commits to `u′`, and answers for it at a random tensor. In the last round it sends
//!    `u′` instead.
//! 3. It grinds, and opens random rows of the old matrix. The code is linear, so a row that is
//!    combined by `eq(r, ·)` is a symbol of `u′`'s codeword: one more inner product with `u′`.
//! 4. All those claims are added to the main one, with random factors.
//!
//! At the end the verifier holds the vector, and computes the inner product itself.

use super::code::Code;
use super::plan::{Dimensions, Plan, Round};
use super::sumcheck::receive_round;
use super::tensor::{Tensor, Write, inner_product, write_combination, write_tensors};
use super::{Failure, Rejection};
use crate::Error;
use crate::commit::{Digest, MatrixRoot, Receiver};
use crate::field::{Column, Grid, Scalar};

/// `⟨dense + Σ tensors, u⟩ = value`. Tensors are never expanded beyond the last vector's length.
pub(crate) struct Claim {
    /// As long as the present matrix.
    pub dense: Option<Column>,
    pub tensors: Vec<Tensor>,
    pub value: Scalar,
}

impl Claim {
    /// Adds the claims `⟨tensors[i], u⟩ = values[i]`, with random factors.
    fn add(&mut self, tensors: Vec<Tensor>, values: Vec<Scalar>, receiver: &mut Receiver) {
        let factors = receiver.transcript.scalars(self.value.field(), tensors.len());
        self.tensors.extend(tensors.into_iter().zip(&factors).map(|(tensor, x)| tensor.scaled(x)));
        self.value = &self.value + inner_product(&factors, values);
    }

    /// Runs the sumcheck over the matrix's column variables, and returns each column's `eq(r, c)`.
    fn bind_columns(
        &mut self,
        code: &Code,
        matrix: Dimensions,
        receiver: &mut Receiver,
    ) -> Result<Vec<Scalar>, Failure> {
        let point: Vec<_> = (0..matrix.column_variables())
            .map(|_| receive_round(receiver, 2, &mut self.value))
            .collect::<Result<_, _>>()?;
        let factors = Tensor::at_point(code.field(), &point).column_factors(0, matrix.columns);
        self.tensors.iter_mut().for_each(|tensor| tensor.bind_columns(matrix.log_height, &point));
        if let Some(dense) = self.dense.take() {
            self.dense =
                Some(combine(code, Grid::column_major(&dense, matrix.height()), &factors)?);
            code.spares.keep(dense);
        }
        Ok(factors)
    }

    fn holds_for(self, code: &Code, vector: &Column) -> Result<bool, Error> {
        let mut weights = self.dense.map_or_else(|| code.field().zeros(vector.len()), Ok)?;
        write_tensors(code.kernel(), &self.tensors, weights.cells_mut(), Write::Add)?;
        Ok(code.kernel().dot(Grid::column(vector), weights.cells())?.get(0) == self.value)
    }
}

/// `Σ factors[c]·column c`.
fn combine(code: &Code, columns: Grid, factors: &[Scalar]) -> Result<Column, Error> {
    let mut sum = code.field().zeros(columns.rows())?;
    write_combination(
        code.kernel(),
        &columns.each_column(),
        factors,
        sum.cells_mut(),
        Write::Replace,
    );
    Ok(sum)
}

/// Reads an opening up to the last byte of the proof. The transcript must hold the plan, the
/// code, `root`, and whatever the claim was made from.
pub(crate) fn check_opening(
    code: &Code,
    plan: &Plan,
    mut root: Digest,
    is_salted: bool,
    mut claim: Claim,
    mut receiver: Receiver,
) -> Result<(), Failure> {
    let (kernel, field) = (code.kernel(), code.field());
    let mut last_vector = None;
    for (index, &Round { matrix, queries }) in plan.rounds.iter().enumerate() {
        let committed = MatrixRoot {
            digest: root,
            log_rows: matrix.log_size(),
            width: matrix.columns,
            is_salted: is_salted && index == 0,
        };
        let column_factors = claim.bind_columns(code, matrix, &mut receiver)?;

        let mut answer = None;
        if let Some(next) = plan.rounds.get(index + 1) {
            root = receiver.receive()?;
            let tensor = code.random_tensor(next.matrix, &mut receiver.transcript);
            answer = Some((tensor, receiver.receive_scalars(field, 1)?.remove(0)));
        } else {
            last_vector = Some(receiver.receive_column(kernel, matrix.height())?);
        }

        receiver.check_grinding(plan.grinding_bits)?;
        let rows = receiver.transcript.positions(queries, 1 << matrix.log_size());
        let opened = committed.read_rows(kernel, &rows, &mut receiver)?;
        let symbols = combine(code, Grid::row_major(&opened, matrix.columns), &column_factors)?;

        let claims = code.symbols(matrix, &rows)?.into_iter().zip(symbols.cells().iter());
        let (tensors, values) = claims.chain(answer).unzip();
        claim.add(tensors, values, &mut receiver);
    }
    receiver.finish()?;
    match last_vector {
        Some(vector) if claim.holds_for(code, &vector)? => Ok(()),
        _ => Err(Failure::Rejected(Rejection::FalseClaim)),
    }
}
