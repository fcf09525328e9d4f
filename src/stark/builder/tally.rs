//! Counting what goes onto each table and bus and what comes off, tuple by tuple.

use std::collections::{BTreeMap, HashMap};

use super::bus::{Role, Term};
use super::lowering::RowFunction;
use crate::Error;
use crate::field::{Cells, Column, GridMut, Scalar};
use crate::kernel::Kernel;

/// A term, and the function that gives its tuple and then its multiplicity.
pub(super) type LoweredTerm = (Term, RowFunction);

/// A row whose tuple is not in its table, or is sent more or less often than it is received.
pub(super) struct Unmatched<'a> {
    pub term: &'a Term,
    pub row: usize,
    pub tuple: Vec<u64>,
    /// On a bus, how often the tuple is sent, and how often received.
    pub totals: [u64; 2],
}

/// The trace's cells are plain integers, so equal tuples have equal words.
pub(super) struct Tally<'a> {
    pub kernel: &'a Kernel,
    /// The fixed columns and the prover's own.
    pub trace: &'a [Cells<'a>],
    pub public: &'a [Scalar],
    /// The most rows to report for each term.
    pub limit: usize,
}

/// A term's values, row by row.
struct Evaluated<'a> {
    term: &'a Term,
    first_row: usize,
    cells: Column,
}

impl Evaluated<'_> {
    /// Each row that takes part, with its tuple and its multiplicity. One that is no small number is
    /// left to the constraint on its range.
    fn rows(&self) -> impl Iterator<Item = (usize, &[u64], u64)> {
        let (cells, words) = (self.cells.cells(), self.cells.cells().field().scalar_words());
        let rows = cells.as_slice::<u64>().chunks_exact((self.term.tuple.len() + 1) * words);
        (self.first_row..).zip(rows).filter_map(move |(row, cells)| {
            let (tuple, times) = cells.split_at(cells.len() - words);
            let is_small = (1..256).contains(&times[0]) && times[1..].iter().all(|&word| word == 0);
            is_small.then_some((row, tuple, times[0]))
        })
    }
}

fn by_channel(terms: &[LoweredTerm], is_table: bool) -> impl Iterator<Item = Vec<&LoweredTerm>> {
    let mut channels = BTreeMap::<_, Vec<_>>::new();
    for term in terms.iter().filter(|term| term.0.channel.is_table == is_table) {
        channels.entry(term.0.channel.tag).or_default().push(term);
    }
    channels.into_values()
}

impl Tally<'_> {
    fn evaluate<'t>(&self, (term, function): &'t LoweredTerm) -> Result<Evaluated<'t>, Error> {
        let width = term.tuple.len() + 1;
        let mut cells = self.kernel.field().zeros(function.rows.len() * width)?;
        let mut outputs = GridMut::row_major(&mut cells, width).each_column();
        function.run(self.kernel, self.trace, self.public, &mut outputs);
        Ok(Evaluated { term, first_row: function.rows.start, cells })
    }

    /// For each table, the column of how often each of its rows is looked up. The first of equal
    /// rows takes all their lookups.
    pub fn count_lookups<'t>(
        &self,
        terms: &'t [LoweredTerm],
        unmatched: &mut Vec<Unmatched<'t>>,
    ) -> Result<Vec<Column>, Error> {
        let (field, mut columns) = (self.kernel.field(), Vec::new());
        for terms in by_channel(terms, true) {
            // A table is declared before its lookups.
            let (table, mut row_of) = (self.evaluate(terms[0])?, HashMap::new());
            for (row, tuple, _) in table.rows().filter(|&(_, _, selector)| selector == 1) {
                row_of.entry(tuple).or_insert(row);
            }
            let mut column = field.zeros(self.trace[0].len())?;
            let counts = column.cells_mut().into_slice::<u64>();
            for &lookup in &terms[1..] {
                let (lookup, end) = (self.evaluate(lookup)?, unmatched.len() + self.limit);
                for (row, tuple, times) in lookup.rows() {
                    match row_of.get(tuple) {
                        Some(entry) => counts[entry * field.scalar_words()] += times,
                        None if unmatched.len() < end => {
                            unmatched.push(Unmatched {
                                term: lookup.term,
                                row,
                                tuple: tuple.into(),
                                totals: [0; 2],
                            });
                        }
                        None => {}
                    }
                }
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// Finds the rows that send a tuple which is received less often, and the other way round.
    pub fn balance_buses<'t>(
        &self,
        terms: &'t [LoweredTerm],
        unmatched: &mut Vec<Unmatched<'t>>,
    ) -> Result<(), Error> {
        for terms in by_channel(terms, false) {
            let terms: Vec<_> =
                terms.into_iter().map(|term| self.evaluate(term)).collect::<Result<_, _>>()?;
            let side = |term: &Term| usize::from(term.role == Role::Receiver);
            let mut totals = HashMap::<_, [u64; 2]>::new();
            for values in &terms {
                for (_, tuple, times) in values.rows() {
                    totals.entry(tuple).or_default()[side(values.term)] += times;
                }
            }
            for values in &terms {
                let (term, side) = (values.term, side(values.term));
                let rows = values.rows().map(|(row, tuple, _)| (row, tuple, totals[tuple]));
                let excess =
                    rows.filter(|(_, _, totals)| totals[side] > totals[1 - side]).take(self.limit);
                unmatched.extend(excess.map(|(row, tuple, totals)| Unmatched {
                    term,
                    row,
                    tuple: tuple.into(),
                    totals,
                }));
            }
        }
        Ok(())
    }
}
