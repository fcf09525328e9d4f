//! Finding what a trace gets wrong, and saying it by name.

use std::collections::HashSet;

use num_bigint::BigUint;

use super::expression::{Expr, Form};
use super::proving_key::ProvingKey;
use super::tally::{Tally, Unmatched};
use super::trace::Trace;
use super::value::Value;
use crate::field::{Cells, Column, Scalar, integer_of};
use crate::stark::StarkError;
use crate::stark::failure::{Cause, Failure};
use crate::stark::prover::{broken_constraints, combined_on_rows};

const MAX_FAILURES: usize = 8;

impl ProvingKey {
    /// Checks that `trace` satisfies the AIR with these public inputs, far sooner than a proof does.
    ///
    /// # Errors
    /// [`StarkError::BadTrace`], with the first eight failures by row. They show cells of the trace,
    /// so keep them as secret as it is. [`StarkError::InvalidInput`] if the trace is another key's,
    /// or the public inputs do not fit.
    pub fn check(&self, trace: &Trace, public: &[Value]) -> Result<(), StarkError> {
        let (statement, mut columns) =
            (self.verifying_key.statement(), self.declared_columns(trace)?);
        let (instance, mut transcript) = self.verifying_key.instance(public)?;
        let (system, field, mut parameters) =
            (&statement.system, statement.field(), instance.parameters);
        let tally = Tally {
            kernel: statement.kernel(),
            trace: &columns,
            public: &parameters,
            limit: MAX_FAILURES,
        };
        let mut unmatched = Vec::new();
        let counts = tally.count_lookups(&self.terms, &mut unmatched)?;
        tally.balance_buses(&self.terms, &mut unmatched)?;

        // The tally has spoken for the buses. So their constraints get no weight, and zeros stand in
        // for their challenges and columns.
        let zeros = field.zeros(system.usable_rows)?;
        columns.extend(counts.iter().map(Column::cells));
        columns.resize(system.width(), zeros.cells());
        parameters.resize(parameters.len() + system.challenges, field.zero());
        let mut weights = transcript.scalars(field, self.rules.len());
        weights.resize(system.constraints.len(), field.zero());
        let combined = combined_on_rows(statement, &parameters, &weights, &columns)?;
        let broken = broken_constraints(statement, &parameters, &columns, combined.cells())
            .filter_map(|(row, constraint)| Some((row, self.rules.get(constraint)?)));

        let failure = |name: &str, row, cause, read: &mut dyn Iterator<Item = &Expr>| Failure {
            name: name.into(),
            row,
            cause,
            values: self.values_read(read, row, &columns, &parameters),
        };
        let mut failures = Vec::new();
        for (row, rule) in broken.take(MAX_FAILURES) {
            failures.push(failure(
                &rule.name,
                row,
                Cause::Constraint,
                &mut [&rule.zero].into_iter(),
            ));
        }
        unmatched.sort_by_key(|unmatched| unmatched.row);
        for Unmatched { term, row, tuple, totals: [sent, received] } in
            unmatched.into_iter().take(MAX_FAILURES)
        {
            let (tuple, channel) =
                (tuple.chunks(field.scalar_words()).map(integer_of).collect(), term.channel.name);
            let cause = match term.channel.is_table {
                true => Cause::NotInTable { tuple, table: channel },
                false => Cause::Unbalanced { tuple, bus: channel, sent, received },
            };
            failures.push(failure(
                &term.name,
                row,
                cause,
                &mut term.tuple.iter().chain([&term.times]),
            ));
        }
        failures.sort_by_key(Failure::row);
        failures.truncate(MAX_FAILURES);
        if failures.is_empty() { Ok(()) } else { Err(StarkError::BadTrace(failures)) }
    }

    /// Each cell and public input that the expressions read from `row`, once, as they print it.
    fn values_read(
        &self,
        expressions: &mut dyn Iterator<Item = &Expr>,
        row: usize,
        columns: &[Cells],
        public: &[Scalar],
    ) -> Vec<(String, BigUint)> {
        let (mut seen, mut listed, mut values) = (HashSet::new(), HashSet::new(), Vec::new());
        for part in expressions.flat_map(|expression| expression.parts(&mut seen)) {
            let (place, value) = match *part.form() {
                Form::Cell(column, offset) => {
                    let position = self.variables.position(column).expect("the AIR was built");
                    ((Some(position), offset), columns[position].get(row.strict_add_signed(offset)))
                }
                Form::Public(index, _) => ((None, index as isize), public[index].clone()),
                _ => continue,
            };
            if listed.insert(place) {
                values.push((part.to_string(), value.components().remove(0)));
            }
        }
        values
    }
}
