//! From a declared AIR to its keys.

use core::ops::Range;
use std::collections::HashSet;

use super::air::{AirBuilder, Contents};
use super::bus::Sums;
use super::layout::{self, BusSize, Layout, MAX_COLUMNS};
use super::lowering::{Lowering, RowFunction};
use super::offsets::Offsets;
use super::proving_key::ProvingKey;
use super::rule::rows_within;
use super::verifying_key::VerifyingKey;
use crate::dynamic::Curve;
use crate::field::{Cells, Field};
use crate::memory::{ensure_room, filled};
use crate::stark::error::require;
use crate::stark::prover::Tables;
use crate::stark::statement::{Constraint, Input, Node, check_field_size};
use crate::stark::{ProofOptions, Security, StarkError};

/// Makes an error of what is wrong with the thing that has this name.
fn blame(name: &str) -> impl Fn(String) -> StarkError {
    move |cause| StarkError::InvalidAir(format!("`{name}` {cause}"))
}

impl AirBuilder {
    /// How many different offsets are read, counting 0 and the running sum's.
    fn offset_count(&self) -> usize {
        let rules = self.rules.iter().map(|rule| rule.zero.offsets());
        let terms = self.terms.iter().map(|term| term.offsets() | Offsets::with(1));
        rules.chain(terms).fold(Offsets::OWN_ROW, |all, offsets| all | offsets).count()
    }

    fn sums(&self, options: ProofOptions) -> Sums {
        let degree = self.rules.iter().map(|rule| rule.zero.degree()).max();
        Sums::plan(&self.terms, degree.unwrap_or(0), options)
    }

    fn bus_size(&self) -> BusSize {
        let width = self.terms.iter().map(|term| term.tuple.len()).max();
        BusSize { terms: self.terms.len(), width: width.unwrap_or(0) }
    }

    /// The most rows that fit in a committed trace of `height` rows. Call it once everything is
    /// declared.
    ///
    /// Without hiding that is all of them. A hiding proof fills the last `J·(2·queries + 3)` with
    /// random values, where `J` counts the offsets that are read: 0, any others, and 1 if there is a
    /// table or a bus.
    ///
    /// # Errors
    /// Unless `height` is a power of two from 8 up that leaves a row, and at most `2^15` rows are random.
    pub fn usable_rows(&self, height: usize, options: ProofOptions) -> Result<usize, StarkError> {
        let least = layout::least_height(1, self.offset_count(), options);
        require(height.is_power_of_two() && height >= least, || {
            format!("its height cannot be {height}; use a power of two from {least} up")
        })?;
        let random_rows = layout::random_rows(self.offset_count(), options);
        layout::check_random_rows(random_rows).map_err(StarkError::InvalidAir)?;
        Ok(height - random_rows)
    }

    /// `options` with the fewest queries that give `security` to this AIR on `rows` rows, and with
    /// hiding if it demands that. Call it once everything is declared.
    ///
    /// # Errors
    /// If 255 queries are too few, as they are for more than 128 bits.
    pub fn options_meeting(
        &self,
        options: ProofOptions,
        security: Security,
        rows: usize,
    ) -> Result<ProofOptions, StarkError> {
        let (options, variables) = (security.applied_to(options), &self.variables);
        let declared = variables.fixed.len() + variables.witness.len() + variables.counts.len();
        let (width, offsets) = (declared + self.sums(options).0.len(), self.offset_count());
        security.fewest_queries(options, &|options| {
            let height = layout::least_height(rows, offsets, options);
            layout::dimensions(self.field.modulus(), height, width, offsets, self.bus_size())
        })
    }

    /// The keys for a computation of exactly `rows` rows, and for proofs with these options. The
    /// same declarations always give the same keys.
    ///
    /// The committed trace has the least power of two of rows that holds those and the random ones
    /// of a hiding proof; [`usable_rows`](Self::usable_rows) fills one. At most `2^15` may be left over.
    ///
    /// # Errors
    /// [`StarkError::InvalidAir`], which names the first mistake. A column that nothing reads is
    /// one, and so is a degree above 8. [`StarkError::BlowupTooSmall`] unless the blowup is at least
    /// the degree. Or if the field is too small, or the curve or the memory for the trace.
    pub fn build(&self, rows: usize, options: ProofOptions) -> Result<ProvingKey, StarkError> {
        check_field_size(self.field.modulus().bits() as u32)?;
        self.first_mistake
            .clone()
            .map_or(Ok(()), |mistake| Err(StarkError::InvalidAir(mistake)))?;
        let (variables, sums) = (&self.variables, self.sums(options));
        let height = layout::least_height(rows, self.offset_count(), options);
        layout::check_rows(rows, layout::random_rows(self.offset_count(), options), height)
            .map_err(StarkError::InvalidAir)?;
        let curve = self.curve.clone().map_or_else(|| Curve::default_for(&self.field), Ok)?.inner;
        let field = curve.field();

        let mut terms = Vec::new();
        for term in &self.terms {
            let function = rows_within(term.offsets(), rows).and_then(|rows| {
                RowFunction::new(field, variables, term.tuple.iter().chain([&term.times]), rows)
            });
            terms.push((term.clone(), function.map_err(blame(&term.name))?));
        }
        let rules: Vec<_> = self.rules.iter().cloned().chain(sums.rules(rows)).collect();
        let (mut lowering, mut regions, mut constraints) =
            (Lowering::new(field, variables), Vec::new(), Vec::new());
        for rule in &rules {
            let region = rule.region(rows).map_err(blame(&rule.name))?;
            let node = lowering.add(&rule.zero).map_err(blame(&rule.name))?;
            constraints.push(Constraint { node, region: position_or_push(&mut regions, region) });
        }
        self.check_columns(&lowering.graph.nodes, sums.0.len())?;
        let fractions = sums.0.iter().map(|fraction| {
            let (parts, rows) =
                ([&fraction.numerator, &fraction.denominator], fraction.offsets.rows_within(rows));
            RowFunction::new(field, variables, parts, rows).expect("its terms were lowered")
        });

        let layout = Layout {
            name: self.name.clone(),
            options,
            height,
            usable_rows: rows,
            widths: [
                variables.fixed.len(),
                variables.witness.len() + variables.counts.len(),
                sums.0.len(),
            ],
            public_inputs: variables.public.len(),
            bus: self.bus_size(),
            regions,
            graph: lowering.graph,
            constraints,
        };
        let (mut statement, summary) = layout.into_statement(&curve)?;
        let fixed = self.fixed_cells(field, rows)?;
        let tables = Tables::for_key(
            &statement,
            &Cells::new(field, &fixed).chunks(rows).collect::<Vec<_>>(),
        )?;
        statement.system.fixed_root = tables.fixed_root();
        Ok(ProvingKey {
            verifying_key: VerifyingKey::new(statement, summary),
            tables,
            fixed,
            variables: variables.clone(),
            rules: self.rules.clone(),
            terms,
            fractions: fractions.collect(),
        })
    }

    fn check_columns(&self, nodes: &[Node], aux_width: usize) -> Result<(), StarkError> {
        let variables = &self.variables;
        let read: HashSet<_> = (nodes.iter())
            .filter_map(|node| {
                if let Node::Input(Input::Cell { column, .. }) = node {
                    Some(*column)
                } else {
                    None
                }
            })
            .collect();
        for (position, column) in variables.fixed.iter().chain(&variables.witness).enumerate() {
            require(read.contains(&position), || {
                format!("nothing reads the column `{column}`; constrain it, or remove it")
            })?;
        }
        require(!variables.witness.is_empty(), || {
            "it has no column for the prover; add one".into()
        })?;
        let width =
            variables.fixed.len() + variables.witness.len() + variables.counts.len() + aux_width;
        require(width <= MAX_COLUMNS, || {
            format!("it has {width} columns; use at most {MAX_COLUMNS}")
        })
    }

    /// The words of the fixed columns, one column after another.
    fn fixed_cells(&self, field: &Field, rows: usize) -> Result<Vec<u64>, StarkError> {
        let modulus = field.characteristic().to_u64_digits();
        ensure_room(field.bytes(rows) * self.contents.len() as u128)?;
        let mut words = filled(rows.saturating_mul(modulus.len() * self.contents.len()), 0)?;
        let columns = self.variables.fixed.iter().zip(&self.contents);
        for ((column, contents), words) in columns.zip(words.chunks_mut(rows * modulus.len())) {
            if let Contents::Listed(values) = contents {
                require(values.len() <= rows, || {
                    format!(
                        "`{column}` has {} entries, but the AIR has {rows} rows; use more",
                        values.len()
                    )
                })?;
            }
            for (row, cell) in words.chunks_mut(modulus.len()).enumerate() {
                let written = match contents {
                    Contents::OfRow(value_on) => value_on(row).write(&modulus, cell),
                    Contents::Listed(values) => {
                        values[row.min(values.len() - 1)].write(&modulus, cell)
                    }
                };
                written.map_err(|cause| blame(column.name)(format!("on row {row}: {cause}")))?;
            }
        }
        Ok(words)
    }
}

fn position_or_push(regions: &mut Vec<Range<usize>>, region: Range<usize>) -> usize {
    regions.iter().position(|known| *known == region).unwrap_or_else(|| {
        regions.push(region);
        regions.len() - 1
    })
}
