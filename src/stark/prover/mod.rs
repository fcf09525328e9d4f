//! The prover, one method a step of the protocol.

mod quotient;
mod trace_check;

pub use trace_check::check_trace;

use self::quotient::quotient_columns;
use self::trace_check::{columns_of, find_defect, transitions_on_rows};
use crate::domain::{Input, ensure_lde_room, write_blocks};
use crate::kernel::formula::Formula;
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut, Order};
use crate::stark::fri::FriProver;
use crate::stark::proof::{MerkleTree, Sender, encode, parents};
use crate::stark::protocol::{Composition, Deep, Openings};
use crate::stark::statement::Statement;
use crate::stark::{Air, ColMatrix, Felt, Proof, ProofField, ProofOptions, StarkError};
use crate::winter::{Segment, blake3_rows};
use crate::{Error, Lde};

/// Columns' worth of the LDE that the Merkle trees and FRI take at their peak.
const OVERHEAD_COLUMNS: usize = 10;

/// Proves that `trace`, the main segment, satisfies `air`. The result does not depend on the number
/// of threads or on the backend.
///
/// # Errors
/// [`StarkError::ConstraintBroken`] or [`StarkError::AssertionBroken`] if it does not, in release
/// builds too; or if the AIR is unusable with this field, trace or options.
pub fn prove<A: Air>(
    air: &A,
    trace: &ColMatrix<Felt<A::Field>>,
    options: ProofOptions,
) -> Result<Proof, StarkError> {
    let mut prover = Prover::new(air, options)?;
    let mut columns = columns_of(&prover.statement, 0, trace)?;
    prover.commit_trace(&columns)?;
    let aux_trace;
    if prover.statement.context.info.is_multi_segment() {
        let randomness =
            prover.statement.draw_aux_randomness(air, &mut prover.sender.transcript)?;
        aux_trace = air.build_aux_trace(trace, randomness)?;
        let aux_columns = columns_of(&prover.statement, 1, &aux_trace)?;
        prover.commit_trace(&aux_columns)?;
        columns.extend(aux_columns);
    }

    let (weights, combined) = prover.combine_transitions(&columns);
    find_defect(&prover.statement, &columns, &combined)?;
    let composition = prover.compose(weights, &combined);
    prover.commit_quotient(&composition);
    let openings = prover.open_at_random_point()?;
    let word = prover.deep_word(&openings);

    let (schedule, log_remainder) = options.fri_schedule(prover.statement.domain.log_size());
    let mut fri = FriProver::new(&prover.statement.lde, word, &mut prover.sender);
    schedule.into_iter().for_each(|folds| fri.round(folds, &mut prover.sender));
    prover.sender.send_elements(&fri.remainder(log_remainder));
    let nonce = prover.sender.grind(prover.statement.domain.backend(), options.grinding_bits());
    Ok(prover.answer_queries(nonce, &fri))
}

/// The rows at `P` and `−P`, which one query opens. Pair `j` is position `j` of FRI's first word.
fn rows_of_pair(pair: usize, lde_size: usize) -> [usize; 2] {
    [2 * pair, lde_size - 1 - 2 * pair]
}

struct Committed<F> {
    segment: Segment<F>,
    coefficients: Vec<Vec<F>>,
    /// Its leaves are pairs of rows.
    tree: MerkleTree,
}

pub(crate) struct Prover<F> {
    pub statement: Statement<F>,
    pub sender: Sender,
    committed: Vec<Committed<F>>,
}

impl<F: ProofField> Prover<F> {
    pub fn new<A: Air<Field = F>>(air: &A, options: ProofOptions) -> Result<Self, StarkError> {
        let (statement, transcript) = Statement::new(air, options)?;
        let width = statement.width() + statement.quotient_width;
        let unextended = 4 * (width + statement.periodic.len());
        ensure_lde_room::<F>(
            statement.rows(),
            options.blowup(),
            width + unextended / options.blowup() + OVERHEAD_COLUMNS,
        )?;
        Ok(Self {
            statement,
            sender: Sender { transcript, messages: Vec::new() },
            committed: Vec::new(),
        })
    }

    pub fn commit_trace(&mut self, columns: &[&[F]]) -> Result<(), Error> {
        let (segment, coefficients) =
            Segment::extend(&self.statement.domain, columns, self.statement.options.blowup())?;
        self.commit(segment, coefficients);
        Ok(())
    }

    pub fn commit(&mut self, segment: Segment<F>, coefficients: Vec<Vec<F>>) {
        let kernel = self.statement.domain.kernel();
        let mut digests = blake3_rows(kernel, segment.cells(), segment.width(), None);
        // Reversing the odd rows puts each row beside its negative.
        let size = digests.len();
        (1..size / 2).step_by(2).for_each(|row| digests.swap(row, size - row));
        let tree = MerkleTree::new(kernel.backend(), parents(kernel.backend(), &digests));
        self.sender.send(&tree.root());
        self.committed.push(Committed { segment, coefficients, tree });
    }

    /// Draws the constraints' weights, and returns them with the combination's value on each row.
    pub fn combine_transitions(&mut self, trace: &[&[F]]) -> (Vec<F>, Vec<F>) {
        let weights = self.sender.transcript.elements(self.statement.constraint_count());
        let combined = transitions_on_rows(&self.statement, trace, &weights);
        (weights, combined)
    }

    pub fn compose(&mut self, transition_weights: Vec<F>, combined: &[F]) -> Composition<F> {
        let exempt_values = combined[self.statement.first_exempt_row()..].to_vec();
        self.sender.send_elements(&exempt_values);
        let claim_weights = self.sender.transcript.elements(self.statement.claims.len());
        Composition { transition_weights, exempt_values, claim_weights }
    }

    pub fn commit_quotient(&mut self, composition: &Composition<F>) {
        let segments: Vec<_> = self.committed.iter().map(|committed| &committed.segment).collect();
        let coefficients = quotient_columns(&self.statement, composition, &segments);
        let (rows, blowup) = (self.statement.rows(), self.statement.options.blowup());
        let segment = Segment::fill(rows, coefficients.len(), blowup, |lde| {
            let source = Grid::of_columns(coefficients.iter().map(Vec::as_slice));
            let blocks = lde.parts(blowup, Order::Mirrored).into_iter().enumerate();
            write_blocks(
                &self.statement.domain,
                Input::Coefficients(source),
                blowup.ilog2(),
                blocks,
            );
        });
        self.commit(segment, coefficients);
    }

    pub fn open_at_random_point(&mut self) -> Result<Openings<F>, Error> {
        let (domain, trace_width) = (&self.statement.domain, self.statement.width());
        let z = self.sender.transcript.point_outside(&self.statement.lde);
        let points = [z, domain.next_point(z)?];
        // The first half of a column's coefficients is its even part, and the second its odd part.
        let columns = self.committed.iter().flat_map(|committed| &committed.coefficients);
        let halves: Vec<&[F]> =
            columns.flat_map(|column| column.chunks(column.len() / 2)).collect();
        let mut parts = Vec::new();
        for (point, halves) in points.into_iter().zip([&halves[..], &halves[..2 * trace_width]]) {
            let basis = domain.basis(&domain.twiddles_at(point)?[1..]);
            parts.extend(domain.kernel().dot(Grid::of_columns(halves.iter().copied()), &basis));
        }
        Ok(Openings { points, parts, trace_width, total_width: halves.len() / 2 })
    }

    /// Sends the openings, and returns the DEEP function on the LDE, in the network's order. It is
    /// a column, so one block determines it.
    pub fn deep_word(&mut self, openings: &Openings<F>) -> Vec<F> {
        self.sender.send_elements(&openings.parts);
        let deep = Deep::draw(openings, &mut self.sender.transcript);
        let (domain, blowup) = (&self.statement.domain, self.statement.options.blowup());
        let mut block = self.deep_on_block(&deep, 0);
        domain.interpolate_block(blowup.ilog2(), 0, &mut block);
        // The word holds the even rows forwards and then the odd rows backwards. So its parts are
        // the even blocks, and then the odd blocks from the last, each of them backwards.
        let mut word = zeros(self.statement.lde.size());
        let parts = GridMut::column(&mut word).parts(blowup, Order::Natural).into_iter();
        let blocks = (0..).step_by(2).zip(parts).map(|(index, part)| match index < blowup {
            true => (index, part),
            false => (2 * blowup - 1 - index, part.reversed()),
        });
        write_blocks(domain, Input::Coefficients(Grid::column(&block)), blowup.ilog2(), blocks);
        word
    }

    pub fn deep_on_block(&self, deep: &Deep<F>, index: usize) -> Vec<F> {
        let (domain, blowup) = (&self.statement.domain, self.statement.options.blowup());
        let (kernel, [xs, ys]) = (domain.kernel(), domain.block_points(blowup.ilog2(), index));
        let inverses = kernel.inverses(kernel.compute([&xs], |[x]| deep.denominator(x))).repeat(2);
        let (xs, ys) = (xs.repeat(2), [&ys[..], &kernel.compute([&ys], |[y]| -y)].concat());
        let mut inputs = [&xs, &ys, &inverses].map(|column| Grid::column(column)).to_vec();
        for Committed { segment, .. } in &self.committed {
            let [rows, _] = segment.block(index);
            inputs.extend(rows.each_column());
        }
        let formula =
            Formula::record(inputs.len(), |t| vec![deep.evaluate(&t[3..], t[0], t[1], t[2])]);
        let mut block = zeros(domain.size());
        kernel.run(&kernel.compile(&formula), &inputs, &mut [GridMut::column(&mut block)]);
        block
    }

    pub fn answer_queries(mut self, nonce: u64, fri: &FriProver<F>) -> Proof {
        let (options, lde_size) = (self.statement.options, self.statement.lde.size());
        self.sender.send(&nonce.to_le_bytes());
        let queries = self.sender.transcript.positions(options.num_queries(), lde_size / 2);
        for Committed { segment, tree, .. } in &self.committed {
            for row in queries.iter().flat_map(|&pair| rows_of_pair(pair, lde_size)) {
                self.sender.reveal(&encode(segment.row(row)));
            }
            tree.open(&queries, &mut self.sender);
        }
        fri.open(&queries, &mut self.sender);
        Proof::new(options, &self.sender.messages)
    }
}
