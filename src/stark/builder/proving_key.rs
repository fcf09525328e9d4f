//! Proving a built AIR.

use core::fmt;

use ark_std::rand::{CryptoRng, RngCore};

use super::lowering::{RowFunction, Variables};
use super::rule::Rule;
use super::tally::{LoweredTerm, Tally};
use super::trace::Trace;
use super::value::Value;
use super::verifying_key::VerifyingKey;
use crate::Error;
use crate::field::{Cells, Column, Grid, GridMut, Scalar};
use crate::stark::prover::{self, SeedSource, Tables, peak_bytes, seed_from_rng, seed_from_system};
use crate::stark::statement::Instance;
use crate::stark::{Proof, StarkError};

/// A built AIR, with its fixed columns and the tables that its proofs have in common. It holds no
/// secret, and threads may share it.
pub struct ProvingKey {
    pub(super) verifying_key: VerifyingKey,
    pub(in crate::stark) tables: Tables,
    /// The words of the fixed columns' usable rows, one column after another.
    pub(super) fixed: Vec<u64>,
    pub(super) variables: Variables,
    /// The statement's first constraints. The others are the buses'.
    pub(super) rules: Vec<Rule>,
    pub(super) terms: Vec<LoweredTerm>,
    /// The numerator and denominator for each auxiliary column.
    pub(super) fractions: Vec<RowFunction>,
}

impl ProvingKey {
    /// The key that verifies this one's proofs. It also tells their size and their security.
    pub fn verifying_key(&self) -> &VerifyingKey {
        &self.verifying_key
    }

    /// A trace of zeros, to fill.
    ///
    /// # Errors
    /// If there is no room for it.
    pub fn new_trace(&self) -> Result<Trace, StarkError> {
        let statement = self.verifying_key.statement();
        Ok(Trace::zeros(statement.field(), &self.variables.witness, statement.system.usable_rows)?)
    }

    /// Proves that `trace` satisfies the AIR with these public inputs.
    ///
    /// A hiding proof takes its randomness from the operating system. Any other is the same every
    /// time, whatever the number of threads and the backend.
    ///
    /// # Errors
    /// As for [`check`](Self::check), in release builds too; if [`prover_memory`](Self::prover_memory)
    /// is not available; or [`StarkError::NoRandomness`] where there is no operating system.
    pub fn prove(&self, trace: &Trace, public: &[Value]) -> Result<Proof, StarkError> {
        self.prove_from_seed(trace, public, &mut seed_from_system)
    }

    /// As [`prove`](Self::prove), but a hiding proof takes its randomness, 32 bytes, from `rng`.
    /// Whoever can predict that can test guesses of the trace against the proof.
    ///
    /// # Errors
    /// As for [`prove`](Self::prove); [`StarkError::NoRandomness`] only if `rng` fails.
    pub fn prove_with_rng<R: RngCore + CryptoRng + ?Sized>(
        &self,
        trace: &Trace,
        public: &[Value],
        rng: &mut R,
    ) -> Result<Proof, StarkError> {
        self.prove_from_seed(trace, public, &mut || seed_from_rng(rng))
    }

    /// A bound on the bytes that this key and one proof hold at once, on rayon's current pool. It
    /// leaves out the [`Trace`].
    pub fn prover_memory(&self) -> u64 {
        let statement = self.verifying_key.statement();
        let own_columns = self.variables.fixed.len() + self.variables.counts.len();
        let own = statement.field().bytes(statement.system.usable_rows) * own_columns as u128;
        let kept = Tables::selector_bytes(statement);
        (peak_bytes(statement, &Instance::default()) + own + kept).try_into().unwrap_or(u64::MAX)
    }

    fn prove_from_seed(
        &self,
        trace: &Trace,
        public: &[Value],
        seed: SeedSource,
    ) -> Result<Proof, StarkError> {
        let (statement, mut columns) =
            (self.verifying_key.statement(), self.declared_columns(trace)?);
        let (instance, transcript) = self.verifying_key.instance(public)?;
        let tally = Tally {
            kernel: statement.kernel(),
            trace: &columns,
            public: &instance.parameters,
            limit: 1,
        };
        let mut unmatched = Vec::new();
        let counts = tally.count_lookups(&self.terms, &mut unmatched)?;
        if !unmatched.is_empty() {
            self.check(trace, public)?;
        }
        columns.extend(counts.iter().map(Column::cells));
        let aux = |instance: &mut Instance, _: &mut _| {
            Ok(self.aux_columns(&columns, &instance.parameters)?)
        };
        match prover::prove(statement, &self.tables, instance, transcript, &columns, &aux, seed) {
            Err(broken @ StarkError::ConstraintBroken { .. }) => {
                self.check(trace, public).and(Err(broken))
            }
            outcome => outcome,
        }
    }

    /// The fixed columns, and then the trace's.
    pub(in crate::stark) fn declared_columns<'a>(
        &'a self,
        trace: &'a Trace,
    ) -> Result<Vec<Cells<'a>>, StarkError> {
        let (field, rows) = (self.verifying_key.statement().field(), self.verifying_key.rows());
        let is_same_field = trace.modulus == field.characteristic().to_u64_digits();
        if !is_same_field || trace.rows() != rows || trace.columns != self.variables.witness {
            let cause =
                "the trace is for another AIR or other rows; start from this key's `new_trace`";
            return Err(StarkError::InvalidInput(cause.into()));
        }
        Ok([&self.fixed, &trace.words]
            .into_iter()
            .flat_map(|words| Cells::new(field, words).chunks(rows))
            .collect())
    }

    /// The helper columns, and then the running sum.
    pub(in crate::stark) fn aux_columns(
        &self,
        trace: &[Cells],
        parameters: &[Scalar],
    ) -> Result<Vec<Column>, Error> {
        let (kernel, mut columns) = (self.verifying_key.statement().kernel(), Vec::new());
        for fraction in &self.fractions {
            let mut column = kernel.field().zeros(self.verifying_key.rows())?;
            let mut denominators = kernel.field().zeros(fraction.rows.len())?;
            let outputs = [column.range_mut(fraction.rows.clone()), denominators.cells_mut()];
            fraction.run(kernel, trace, parameters, &mut outputs.map(GridMut::column));
            kernel.multiply(
                column.range_mut(fraction.rows.clone()),
                kernel.inverses(denominators)?.cells(),
            );
            columns.push(column);
        }
        if let Some((sum, helpers)) = columns.split_last_mut() {
            for helper in &*helpers {
                kernel.update(
                    [GridMut::column(&mut *sum)],
                    [Grid::column(helper)],
                    |[sum], [term]| [sum + term],
                );
            }
            sum.cells_mut().sum_earlier_cells();
        }
        Ok(columns)
    }
}

impl fmt::Debug for ProvingKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ProvingKey").field(&self.verifying_key).finish()
    }
}
