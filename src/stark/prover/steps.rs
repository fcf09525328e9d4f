//! The prover, one method a step of the protocol.

use super::Masks;
use super::commitment::Commitment;
use super::masks::Mask;
use super::memory::peak_bytes;
use super::quotient::quotient_pieces;
use super::trace_check::{columns_of, find_defect, transitions_on_rows};
use crate::ark::typed::{Formula, zeros};
use crate::domain::{Input, write_blocks};
use crate::field::{Grid, GridMut, Order};
use crate::memory::ensure_room;
use crate::stark::fri::FriProver;
use crate::stark::proof::Sender;
use crate::stark::protocol::{Composition, Deep, Openings};
use crate::stark::segment::Segment;
use crate::stark::statement::Statement;
use crate::stark::{Air, ColMatrix, Felt, Proof, ProofField, ProofOptions, StarkError};
use crate::{Error, Lde};

pub(crate) struct Prover<F> {
    pub statement: Statement<F>,
    pub sender: Sender,
    /// Set before the first step of a hiding proof.
    pub masks: Option<Masks>,
    pub committed: Vec<Commitment<F>>,
    /// Those of every committed column, until they are opened.
    coefficients: Vec<Vec<F>>,
}

impl<F: ProofField> Prover<F> {
    pub fn new<A: Air<Field = F>>(air: &A, options: ProofOptions) -> Result<Self, StarkError> {
        let (statement, transcript) = Statement::new(air, options)?;
        ensure_room(peak_bytes(&statement))?;
        Ok(Self {
            statement,
            sender: Sender { transcript, messages: Vec::new() },
            masks: None,
            committed: Vec::new(),
            coefficients: Vec::new(),
        })
    }

    /// Commits to the main segment and the auxiliary one, checks them, and combines the constraints.
    pub fn commit_traces<A: Air<Field = F>>(
        &mut self,
        air: &A,
        trace: &ColMatrix<Felt<F>>,
    ) -> Result<Composition<F>, StarkError> {
        let mut columns = columns_of(&self.statement, 0, trace)?;
        self.commit_trace(&columns)?;
        let aux_trace;
        if self.statement.context.info.is_multi_segment() {
            let randomness =
                self.statement.draw_aux_randomness(air, &mut self.sender.transcript)?;
            aux_trace = air.build_aux_trace(trace, randomness)?;
            let aux_columns = columns_of(&self.statement, 1, &aux_trace)?;
            self.commit_trace(&aux_columns)?;
            columns.extend(aux_columns);
        }
        let (weights, combined) = self.combine_transitions(&columns)?;
        find_defect(&self.statement, &columns, &combined)?;
        Ok(self.compose(weights, &combined))
    }

    pub fn commit_trace(&mut self, columns: &[&[F]]) -> Result<(), Error> {
        let Statement { domain, options, spread, .. } = &self.statement;
        let (segment, coefficients) = match &self.masks {
            None => Segment::extend(&domain.inner, columns, options.blowup())?,
            Some(masks) => {
                let columns = masks.spread(columns, self.coefficients.len(), *spread)?;
                let columns: Vec<_> = columns.iter().map(Vec::as_slice).collect();
                Segment::extend(&domain.inner, &columns, options.blowup())?
            }
        };
        self.commit(segment, coefficients)
    }

    pub fn commit(&mut self, segment: Segment<F>, coefficients: Vec<Vec<F>>) -> Result<(), Error> {
        assert_eq!(self.masks.is_some(), self.statement.options.is_hiding());
        let salt_key = self.masks.as_ref().map(|masks| masks.0(Mask::Salts(self.committed.len())));
        let commitment = Commitment::new(&self.statement.domain.kernel(), segment, salt_key)?;
        self.sender.send(&commitment.root());
        self.committed.push(commitment);
        self.coefficients.extend(coefficients);
        Ok(())
    }

    /// Draws the constraints' weights, and returns them with the combination's value on each row.
    pub fn combine_transitions(&mut self, trace: &[&[F]]) -> Result<(Vec<F>, Vec<F>), Error> {
        let weights = self.sender.transcript.elements(self.statement.constraint_count());
        let combined = transitions_on_rows(&self.statement, trace, &weights)?;
        Ok((weights, combined))
    }

    pub fn compose(&mut self, transition_weights: Vec<F>, combined: &[F]) -> Composition<F> {
        let exempt_values =
            combined[combined.len() - self.statement.sent_exempt_values()..].to_vec();
        self.sender.send_elements(&exempt_values);
        let claim_weights = self.sender.transcript.elements(self.statement.claims.len());
        Composition { transition_weights, exempt_values, claim_weights }
    }

    pub fn commit_quotient(&mut self, composition: &Composition<F>) -> Result<(), Error> {
        let segments: Vec<_> = self.committed.iter().map(Commitment::segment).collect();
        let mut coefficients = quotient_pieces(&self.statement, composition, &segments)?;
        if let Some(masks) = &self.masks {
            coefficients = masks.hide_quotient(coefficients)?;
        }
        let (domain, blowup) = (&self.statement.domain, self.statement.options.blowup());
        let extend = |lde: GridMut| {
            let source = Grid::of_columns(coefficients.iter().map(Vec::as_slice));
            let blocks = lde.parts(blowup, Order::Mirrored).into_iter().enumerate();
            write_blocks(&domain.inner, Input::Coefficients(source), blowup.ilog2(), blocks)
        };
        let field = domain.inner.kernel().field();
        let segment = Segment::fill(field, domain.size(), coefficients.len(), blowup, extend)?;
        self.commit(segment, coefficients)
    }

    pub fn open_at_random_point(&mut self) -> Result<Openings<F>, Error> {
        let (domain, trace_width) = (&self.statement.domain, self.statement.width());
        let z = self.sender.transcript.point_outside(&self.statement.lde);
        let points = [z, self.statement.next_point(z)];
        let mut columns = core::mem::take(&mut self.coefficients);
        columns.truncate(self.statement.opened_width());
        // The first half of a column's coefficients is its even part, and the second its odd part.
        let halves: Vec<&[F]> =
            columns.iter().flat_map(|column| column.chunks(column.len() / 2)).collect();
        let mut parts = Vec::new();
        for (point, halves) in points.into_iter().zip([&halves[..], &halves[..2 * trace_width]]) {
            let basis = domain.basis(&domain.twiddles_at(point)?[1..])?;
            parts.extend(domain.kernel().dot(Grid::of_columns(halves.iter().copied()), &basis)?);
        }
        Ok(Openings { points, parts, trace_width, total_width: halves.len() / 2 })
    }

    /// Sends the openings, and returns the DEEP function's coefficients. It is a column, so one
    /// block determines it.
    pub fn deep_coefficients(&mut self, openings: &Openings<F>) -> Result<Vec<F>, Error> {
        self.sender.send_elements(&openings.parts);
        let deep = Deep::draw(openings, &mut self.sender.transcript);
        let mut block = self.deep_on_block(&deep, 0)?;
        let log_blowup = self.statement.options.blowup().ilog2();
        self.statement.domain.interpolate_block(log_blowup, 0, &mut block)?;
        Ok(block)
    }

    pub fn deep_on_block(&self, deep: &Deep<F>, index: usize) -> Result<Vec<F>, Error> {
        let (domain, blowup) = (&self.statement.domain, self.statement.options.blowup());
        let (kernel, [xs, ys]) = (domain.kernel(), domain.block_points(blowup.ilog2(), index)?);
        let inverses = kernel.inverses(kernel.compute(&xs, |x| deep.denominator(x))?)?;
        let blocks = self.committed.iter().map(|commitment| commitment.segment().block(index));
        let columns: Vec<_> = blocks.flat_map(|[rows, _]| rows.each_column()).collect();
        let (half, mut block) = (xs.len(), zeros::<F>(domain.size())?);
        // The block's second half lies at the negatives of the first half's points.
        for (first, negated) in [(0, false), (half, true)] {
            let points = [&xs, &ys, &inverses].map(Grid::column);
            let rows = columns.iter().map(|column| column.row_range(first..first + half));
            let inputs: Vec<_> = points.into_iter().chain(rows).collect();
            let formula = Formula::record(inputs.len(), |t| {
                vec![deep.evaluate(&t[3..], t[0], if negated { -t[1] } else { t[1] }, t[2])]
            });
            let output = GridMut::column(&mut block[first..first + half]);
            kernel.run(&kernel.compile(&formula), &inputs, &mut [output]);
        }
        Ok(block)
    }

    /// Runs FRI on the DEEP function, grinds, and answers the queries.
    pub fn finish(mut self, deep: Vec<F>) -> Result<Proof, Error> {
        let Statement { domain, lde, options, .. } = &self.statement;
        let fri = FriProver::new(domain, lde, *options, deep, &mut self.sender)?;
        let nonce = self.sender.grind(domain.backend(), options.grinding_bits());
        self.answer_queries(nonce, &fri)
    }

    pub fn answer_queries(mut self, nonce: u64, fri: &FriProver<F>) -> Result<Proof, Error> {
        let (options, lde_size) = (self.statement.options, self.statement.lde.size());
        self.sender.send(&nonce.to_le_bytes());
        let queries = self.sender.transcript.positions(options.num_queries(), lde_size / 2);
        self.committed
            .iter()
            .try_for_each(|commitment| commitment.open(&queries, &mut self.sender))?;
        fri.open(&queries, &mut self.sender);
        Ok(Proof::new(options, &self.sender.messages))
    }
}
