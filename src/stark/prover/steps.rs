//! The prover, one method a step of the protocol.

use std::sync::Arc;

use super::commitment::{Commitment, extend_segment};
use super::masks::{Mask, Masks};
use super::quotient::{interpolate_block, quotient_pieces};
use super::rows::{combined_on_rows, find_defect};
use super::tables::Tables;
use crate::Error;
use crate::commit::{LdeRows, Sender, Transcript, encode};
use crate::domain::Blocks;
use crate::field::{Cells, Column, Grid, Scalar};
use crate::stark::fri::FriProver;
use crate::stark::protocol::{Composition, Deep, Openings};
use crate::stark::statement::{Instance, Statement};
use crate::stark::{Proof, StarkError};

/// Builds the auxiliary segment, and adds the claims about it, once the challenges are among the
/// parameters.
pub(crate) type AuxBuilder<'a> =
    &'a dyn Fn(&mut Instance, &mut Transcript) -> Result<Vec<Column>, StarkError>;

pub(crate) struct Prover<'a> {
    pub statement: &'a Statement,
    tables: &'a Tables,
    pub instance: Instance,
    pub sender: Sender,
    pub masks: Option<Masks>,
    pub committed: Vec<Arc<Commitment>>,
    /// Those of all committed columns in turn, until they are opened. The quotient's are in one `Column`.
    coefficients: Vec<Arc<Column>>,
}

impl<'a> Prover<'a> {
    /// `transcript` has absorbed the statement and the instance. A hiding proof has `masks`.
    pub fn new(
        statement: &'a Statement,
        tables: &'a Tables,
        instance: Instance,
        transcript: Transcript,
        masks: Option<Masks>,
    ) -> Self {
        assert_eq!(masks.is_some(), statement.options().is_hiding());
        let (committed, coefficients) = tables
            .fixed
            .clone()
            .map_or_else(Default::default, |(fixed, columns)| (vec![fixed], columns));
        let sender = Sender::new(transcript);
        Self { statement, tables, instance, sender, masks, committed, coefficients }
    }

    /// Commits to the main segment and the auxiliary one, checks them, and combines the constraints.
    /// `trace` has the fixed columns and the main ones.
    pub fn commit_traces(
        &mut self,
        trace: &[Cells],
        build_aux: AuxBuilder,
    ) -> Result<Composition, StarkError> {
        let (statement, mut aux) = (self.statement, Vec::new());
        self.commit_trace(&trace[statement.system.fixed_width..])?;
        if statement.system.aux_width > 0 {
            statement.draw_challenges(&mut self.instance, &mut self.sender.transcript);
            aux = build_aux(&mut self.instance, &mut self.sender.transcript)?;
            self.commit_trace(&aux.iter().map(Column::cells).collect::<Vec<_>>())?;
        }
        let trace: Vec<_> = trace.iter().copied().chain(aux.iter().map(Column::cells)).collect();
        let weights = self.draw_constraint_weights();
        let combined = combined_on_rows(statement, &self.instance.parameters, &weights, &trace)?;
        find_defect(statement, &self.instance, &trace, combined.cells())?;
        Ok(self.compose(weights, combined.cells()))
    }

    pub fn commit_trace(&mut self, columns: &[Cells]) -> Result<(), Error> {
        let first_column = self.committed.iter().map(|segment| segment.rows().width()).sum();
        let (rows, coefficients) = extend_segment(self.statement, columns, &|laid_out| {
            let fill =
                |masks: &Masks| masks.fill_random_rows(self.statement, first_column, laid_out);
            self.masks.as_ref().map_or(Ok(()), fill)
        })?;
        self.coefficients.extend(coefficients);
        self.commit(rows)
    }

    pub fn commit(&mut self, rows: LdeRows) -> Result<(), Error> {
        let salt_key = self.masks.as_ref().map(|masks| masks.0(Mask::Salts(self.committed.len())));
        let commitment = Commitment::new(self.statement.kernel(), rows, salt_key)?;
        self.sender.send(&commitment.root());
        self.committed.push(commitment.into());
        Ok(())
    }

    pub fn draw_constraint_weights(&mut self) -> Vec<Scalar> {
        self.sender
            .transcript
            .scalars(self.statement.field(), self.statement.system.constraints.len())
    }

    /// `combined` has the weighted constraints on each row.
    pub fn compose(&mut self, constraint_weights: Vec<Scalar>, combined: Cells) -> Composition {
        let exempt_rows = combined.len() - self.statement.sent_exempt_values()..;
        let exempt_values: Vec<_> = combined.range(exempt_rows).iter().collect();
        self.sender.send_scalars(&exempt_values);
        let claim_weights =
            self.sender.transcript.scalars(self.statement.field(), self.instance.claims.len());
        Composition { constraint_weights, exempt_values, claim_weights }
    }

    pub fn commit_quotient(&mut self, composition: &Composition) -> Result<(), Error> {
        let (statement, domain) = (self.statement, &self.statement.domain);
        let segments: Vec<_> = self.committed.iter().map(|segment| segment.rows()).collect();
        let kept = self.tables.selector_blocks.as_deref();
        let mut coefficients =
            quotient_pieces(statement, &self.instance, composition, &segments, kept)?;
        if let Some(masks) = &self.masks {
            coefficients = masks.hide_quotient(statement, &coefficients)?;
        }
        let columns = Grid::column_major(&coefficients, domain.size());
        let rows = LdeRows::evaluate(domain, columns, statement.options().blowup())?;
        self.coefficients.push(coefficients.into());
        self.commit(rows)
    }

    pub fn open_at_random_point(&mut self) -> Result<Openings, Error> {
        let (statement, domain) = (self.statement, &self.statement.domain);
        let points = statement.draw_points(&mut self.sender.transcript);
        let coefficients = core::mem::take(&mut self.coefficients);
        let columns: Vec<_> =
            coefficients.iter().flat_map(|all| all.cells().chunks(domain.size())).collect();
        let mut parts = Vec::new();
        for (point, opened) in points.iter().zip(Openings::columns(statement)) {
            // The first half of a column's coefficients is its even part, and the second its odd part.
            let halves =
                Grid::of_columns(opened.iter().flat_map(|&column| columns[column].halves()));
            let basis = domain.basis(domain.twiddles_at(point)?.range(1..).iter())?;
            parts.extend(statement.kernel().dot(halves, basis.cells())?.cells().iter());
        }
        Ok(Openings { points, parts: statement.field().list(&parts) })
    }

    pub fn send_openings(&mut self, openings: &Openings) -> Deep {
        self.sender.send(&encode(self.statement.kernel(), openings.parts.cells()));
        Deep::draw(self.statement, openings, &mut self.sender.transcript)
    }

    /// The DEEP function is a column, so one block determines it.
    pub fn deep_coefficients(&self, deep: &Deep) -> Result<Column, Error> {
        let mut block = self.deep_on_block(deep, 0, self.tables.block_points(self.statement)?)?;
        interpolate_block(self.statement, 0, block.cells_mut())?;
        Ok(block)
    }

    /// `points` are the first half of the block's. Its second half lies at their negatives.
    pub fn deep_on_block(
        &self,
        deep: &Deep,
        index: usize,
        points: &[Column; 2],
    ) -> Result<Column, Error> {
        let half = self.statement.domain.size() / 2;
        let rows = [0..half, half..2 * half].map(|rows| {
            let blocks = self.committed.iter().map(|segment| segment.rows().block(index));
            blocks.flat_map(|[block, _]| block.row_range(rows.clone()).each_column()).collect()
        });
        deep.on_pairs(points, rows)
    }

    /// Runs FRI on the DEEP function, grinds, and answers the queries.
    pub fn finish(mut self, deep: Column) -> Result<Proof, Error> {
        let (statement, networks) = (self.statement, self.tables.fri_networks(self.statement)?);
        let fri = FriProver::new(statement, networks, deep, &mut self.sender)?;
        self.sender.grind(statement.kernel().hash_backend(), statement.options().grinding_bits());
        self.answer_queries(&fri)
    }

    pub fn answer_queries(mut self, fri: &FriProver) -> Result<Proof, Error> {
        let (statement, sender) = (self.statement, &mut self.sender);
        let queries =
            sender.transcript.positions(statement.options().num_queries(), statement.pair_count());
        self.committed.iter().try_for_each(|segment| segment.open(&queries, sender))?;
        fri.open(&queries, sender)?;
        Ok(Proof::new(statement.header, &sender.messages))
    }
}
