//! The sumcheck over the variables that pick a column, on the kernel's lanes.
//!
//! Each table is a vector cut into columns. A round binds the lowest column variable, which joins
//! neighbouring columns; a missing neighbour is 0. So the work follows the number of columns, and
//! not the next power of two:
//!
//! ```text
//! c0 c1   c2 c3   c4 (0)        c0 ← c0 + r·(c1 − c0), and so on
//!   c0      c2      c4   (0)
//!       c0              c4
//!               c0
//! ```
//!
//! One pass over the tables binds the last round's challenge and sums the next round's polynomial.

use super::tensor::{Tensor, accumulate};
use crate::Error;
use crate::commit::{ReadError, Receiver, Sender};
use crate::domain::ceil_log2;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, MAX_WORDS, Operator, Scalar};
use crate::kernel::{Formula, Kernel, Term};

/// Columns of each table that one formula takes: a multiple of 4, so that pairs of pairs stay whole.
const COLUMN_GROUP: usize = 32;

/// What is summed: `a·b` for two tables, or `a·b − c` for three.
pub(crate) struct Products<'a> {
    kernel: &'a Kernel,
    /// For each column that is left, its part of each table.
    columns: Vec<Vec<CellsMut<'a>>>,
    /// Multiplies the summand by `eq(point, ·)`, less the factors of the variables up to the round's.
    weights: Option<EqWeights>,
}

struct EqWeights {
    /// The point's coordinates for the column variables after the present round's.
    later: Vec<Scalar>,
    row_factors: Column,
}

impl<'a> Products<'a> {
    /// The tables are equally long, and whole columns of `2^log_height` entries.
    pub fn new(kernel: &'a Kernel, tables: Vec<CellsMut<'a>>, log_height: u32) -> Self {
        let mut columns: Vec<_> = (0..tables[0].len() >> log_height).map(|_| Vec::new()).collect();
        for table in tables {
            let parts = columns.iter_mut().zip(table.chunks(1 << log_height));
            parts.for_each(|(column, part)| column.push(part));
        }
        Self { kernel, columns, weights: None }
    }

    /// `point` has a coordinate for each row variable, and then for each column variable.
    pub fn weighted(self, point: &[Scalar]) -> Result<Self, Error> {
        let log_height = self.columns[0][0].len().ilog2();
        let (rows, columns) = point.split_at(log_height as usize);
        let row_factors =
            Tensor::at_point(self.kernel.field(), rows).row_factors(self.kernel, log_height)?;
        Ok(Self { weights: Some(EqWeights { later: columns.to_vec(), row_factors }), ..self })
    }

    /// Runs a round for each column variable, and leaves each table's bound vector in its first column.
    ///
    /// A round's sum is a quadratic in its variable. `respond` takes its constant and leading
    /// coefficients, and gives the challenge.
    pub fn bind_columns(
        mut self,
        respond: &mut dyn FnMut([Scalar; 2]) -> Scalar,
    ) -> Result<(), Error> {
        let (field, height) = (self.kernel.field(), self.columns[0][0].len());
        let (mut challenge, mut sums) = (None, [field.zeros(height)?, field.zeros(height)?]);
        for _ in 0..ceil_log2(self.columns.len()) {
            self.weights.iter_mut().for_each(|weights| drop(weights.later.remove(0)));
            self.pass(challenge.as_ref(), &mut sums);
            challenge = Some(respond(sums.each_ref().map(|sums| total(sums.cells()))));
        }
        if challenge.is_some() {
            self.pass(challenge.as_ref(), &mut []);
        }
        Ok(())
    }

    /// Binds `challenge`, if there is one. Then writes each row's share of the next round's two
    /// coefficients to `sums`, unless that is empty.
    fn pass(&mut self, challenge: Option<&Scalar>, sums: &mut [Column]) {
        let (kernel, tables) = (self.kernel, self.columns[0].len());
        let columns_in_pair = if challenge.is_some() { 4 } else { 2 };
        let pairs = self.columns.len().div_ceil(columns_in_pair);
        let pair_factors = (self.weights.as_ref()).map(|weights| {
            Tensor::at_point(kernel.field(), &weights.later).column_factors(0, pairs)
        });
        for (group, columns) in self.columns.chunks_mut(COLUMN_GROUP).enumerate() {
            // A formula's terms are its inputs and then its outputs. Bound columns replace the even ones.
            let is_written = |column: usize| challenge.is_some() && column.is_multiple_of(2);
            let (count, mut inputs, mut outputs) = (columns.len(), Vec::new(), Vec::new());
            inputs.extend(self.weights.as_ref().map(|weights| Grid::column(&weights.row_factors)));
            let first_input = inputs.len();
            for (index, column) in columns.iter_mut().enumerate() {
                match is_written(index) {
                    true => {
                        outputs.extend(column.iter_mut().map(|c| GridMut::column(c.reborrow())))
                    }
                    false => inputs.extend(column.iter().map(|part| Grid::column(part.read()))),
                }
            }
            let first_sum = inputs.len() + outputs.len();
            outputs.extend(sums.iter_mut().map(GridMut::column));

            let formula = Formula::record(kernel.field(), inputs.len() + outputs.len(), &mut |t| {
                let mut read = t[first_input..inputs.len()].chunks(tables);
                let mut written = t[inputs.len()..first_sum].chunks(tables);
                let entries: Vec<_> = (0..count)
                    .filter_map(|c| if is_written(c) { written.next() } else { read.next() })
                    .collect();
                let (mut results, mut shares) = (Vec::new(), [None; 2]);
                for (pair, entries) in entries.chunks(columns_in_pair).enumerate() {
                    let entries: Vec<_> = match challenge {
                        Some(challenge) => {
                            entries.chunks(2).map(|two| bind(two, challenge)).collect()
                        }
                        None => entries.iter().map(|entry| entry.to_vec()).collect(),
                    };
                    results.extend(entries.iter().flatten().filter(|_| challenge.is_some()));
                    let factor = (pair_factors.as_ref())
                        .map(|factors| &factors[group * COLUMN_GROUP / columns_in_pair + pair]);
                    for (share, value) in shares.iter_mut().zip(coefficients(&entries)) {
                        accumulate(share, factor.map_or(value, |factor| value * factor));
                    }
                }
                for (share, &earlier) in shares.into_iter().flatten().zip(&t[first_sum..]) {
                    let share = if first_input > 0 { share * t[0] } else { share };
                    results.push(if group > 0 { share + earlier } else { share });
                }
                results
            });
            kernel.run(&kernel.compile(&formula), &inputs, &mut outputs);
        }
        if challenge.is_some() {
            self.columns = core::mem::take(&mut self.columns).into_iter().step_by(2).collect();
        }
    }
}

/// Each table's entry at `challenge`, from those at 0 and, unless they are absent, at 1.
fn bind<'a>(entries: &[&[Term<'a>]], challenge: &Scalar) -> Vec<Term<'a>> {
    let at_challenge = |(table, &low): (usize, &Term<'a>)| match entries.get(1) {
        Some(high) => low + (high[table] - low) * challenge,
        None => low * &(challenge.field().one() - challenge),
    };
    entries[0].iter().enumerate().map(at_challenge).collect()
}

/// The constant and leading coefficients of the summand, along the line through its entries at 0
/// and, unless they are absent, at 1.
fn coefficients<'a>(entries: &[Vec<Term<'a>>]) -> [Term<'a>; 2] {
    let low = &entries[0];
    let product = low[0] * low[1];
    let leading = entries.get(1).map_or(product, |high| (high[0] - low[0]) * (high[1] - low[1]));
    [low.get(2).map_or(product, |&c| product - c), leading]
}

/// The sum of a column of words.
fn total(cells: Cells) -> Scalar {
    let (field, mut sum) = (cells.field(), [0; MAX_WORDS]);
    field.with_residues(
        #[inline(always)]
        |residues| {
            for cell in cells.as_slice::<u64>().chunks_exact(residues.words()) {
                residues.apply(Operator::Add, &mut sum, cell);
            }
        },
    );
    Cells::new(field, &sum[..field.scalar_words()]).get(0)
}

/// Sends a round's coefficients, lowest first, and draws its challenge. The linear one is left
/// out, since it follows from the claim.
pub(crate) fn send_round(sender: &mut Sender, all_but_linear: &[Scalar]) -> Scalar {
    sender.send_scalars(all_but_linear);
    sender.transcript.scalar(all_but_linear[0].field())
}

/// Reads a round of this degree, replaces `claim` by its value at the challenge, and returns that
/// challenge.
pub(crate) fn receive_round(
    receiver: &mut Receiver,
    degree: usize,
    claim: &mut Scalar,
) -> Result<Scalar, ReadError> {
    let mut coefficients = receiver.receive_scalars(claim.field(), degree)?;
    // `claim = s(0) + s(1) = 2·s_0 + s_1 + s_2 + …`
    let linear = coefficients.iter().fold(&*claim - &coefficients[0], |rest, known| rest - known);
    coefficients.insert(1, linear);
    let challenge = receiver.transcript.scalar(claim.field());
    *claim = claim.field().list(&coefficients).cells().evaluate_at(&challenge);
    Ok(challenge)
}
