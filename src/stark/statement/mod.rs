//! All that prover and verifier must agree on: an AIR as data, the options, and the domains.

mod graph;
mod size;
mod system;

pub(crate) use graph::{Graph, Input, Node, Operand};
pub(crate) use system::{Claim, Constraint, Instance, Shift, System};

use crate::Error;
use crate::commit::Transcript;
use crate::curve::{Curve, Point};
use crate::domain::{Blocks, TraceDomain};
use crate::field::{Column, Field};
use crate::kernel::Kernel;
use crate::stark::proof::{Header, MIN_FIELD_BITS};
use crate::stark::{ProofOptions, StarkError};

/// Of a constraint times its selector, if it has one.
pub(crate) const MAX_DEGREE: usize = 9;

pub(crate) struct Statement {
    pub system: System,
    pub header: Header,
    /// Row `i` of the system is row `spread·i` of `domain`. The rows between are random.
    pub spread: usize,
    curve: Curve,
    pub domain: TraceDomain,
    /// `m`, the number of the LDE's blocks that determine the quotient.
    pub quotient_blocks: usize,
}

/// One matrix with a Merkle tree of its own.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub width: usize,
    pub is_salted: bool,
}

pub(crate) fn check_field_size(bits: u32) -> Result<(), StarkError> {
    if bits < MIN_FIELD_BITS { Err(StarkError::FieldTooSmall { bits }) } else { Ok(()) }
}

/// The transcript of a proof that has not begun.
pub(crate) fn new_transcript() -> Transcript {
    Transcript::new("ecfft-lde STARK transcript")
}

impl Statement {
    pub fn new(
        system: System,
        curve: &Curve,
        header: Header,
        spread: usize,
    ) -> Result<Self, StarkError> {
        let (degree, options) = (system.degree, header.options);
        let rows = TraceDomain::new(curve, system.height)?;
        let domain = rows.grown(rows.check_blowup(spread)?);
        let selectors = usize::from(header.has_selectors());
        if degree > MAX_DEGREE - selectors {
            return Err(StarkError::InvalidAir(format!(
                "it declares degree {degree}; add columns to get down to {}{}",
                MAX_DEGREE - selectors,
                if options.is_hiding() { ", the most for a hiding proof" } else { "" }
            )));
        }
        let quotient_blocks = (degree.max(1) + selectors - 1).next_power_of_two().max(2);
        if quotient_blocks > options.blowup() {
            return Err(StarkError::BlowupTooSmall { degree, needed: quotient_blocks });
        }
        domain.check_blowup(options.blowup())?;
        Ok(Self { system, header, spread, curve: curve.clone(), domain, quotient_blocks })
    }

    pub fn options(&self) -> ProofOptions {
        self.header.options
    }

    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    pub fn kernel(&self) -> &Kernel {
        self.domain.kernel()
    }

    pub fn field(&self) -> &Field {
        self.kernel().field()
    }

    /// `k`, where the committed trace has `2^k` rows.
    pub fn log_size(&self) -> u32 {
        self.domain.size().ilog2()
    }

    pub fn log_blowup(&self) -> u32 {
        self.options().blowup().ilog2()
    }

    pub fn lde(&self) -> TraceDomain {
        self.domain.grown(self.log_blowup())
    }

    /// The pairs `±P` of the LDE's points. Each is a Merkle leaf, and a query names one.
    pub fn pair_count(&self) -> usize {
        self.domain.size() << (self.log_blowup() - 1)
    }

    /// The point `offset` rows of the system after `point`, which is no pole.
    pub fn shifted(&self, point: &Point, offset: isize) -> Point {
        let walk = |point: &Point| {
            self.curve().walk(point, self.system.height.ilog2(), offset.unsigned_abs())
        };
        let negated = |point: &Point| Point { x: point.x.clone(), y: -&point.y };
        if offset < 0 { negated(&walk(&negated(point))) } else { walk(point) }
    }

    /// The columns that are opened at the random point: the trace's, then the `Q_j` or the `H_i`.
    pub fn opened_width(&self) -> usize {
        let m = self.quotient_blocks;
        self.system.width() + if self.options().is_hiding() { 2 * m - 1 } else { m }
    }

    /// Those of the trace that have any columns, then the quotient's. In a hiding proof that ends
    /// with the mask `M`.
    pub fn segments(&self) -> Vec<Segment> {
        let (system, hiding) = (&self.system, self.options().is_hiding());
        let quotient = self.opened_width() - system.width() + usize::from(hiding);
        let secret = [system.main_width, system.aux_width, quotient].map(|width| (width, hiding));
        let all = [(system.fixed_width, false)].into_iter().chain(secret);
        all.filter(|&(width, _)| width > 0)
            .map(|(width, is_salted)| Segment { width, is_salted })
            .collect()
    }

    /// How many `c_r` the prover sends: one for each row after the only region, or else none.
    pub fn sent_exempt_values(&self) -> usize {
        match self.header.has_selectors() {
            true => 0,
            false => self.system.height - self.system.regions[0].end,
        }
    }

    /// Draws the challenges that the auxiliary segment is built from.
    pub fn draw_challenges(&self, instance: &mut Instance, transcript: &mut Transcript) {
        instance.parameters.extend(transcript.scalars(self.field(), self.system.challenges));
    }

    /// Draws `z`, outside the subgroup of twice the LDE's size. That keeps it, its negative and
    /// their shifts off every pole, off the rows and off the LDE. Returns it and its shifts.
    pub fn draw_points(&self, transcript: &mut Transcript) -> Vec<Point> {
        let (curve, log_order) = (self.curve(), self.log_size() + self.log_blowup() + 1);
        let z = loop {
            let point = curve.point_with_x(transcript.scalar(self.field()));
            if let Some(point) = point.filter(|point| !curve.in_subgroup(point, log_order)) {
                break point;
            }
        };
        let shifts = self.system.shifts.iter().map(|shift| self.shifted(&z, shift.offset));
        [z.clone()].into_iter().chain(shifts).collect()
    }

    /// A column of zeros as long as `columns` of the committed trace.
    pub fn zero_columns(&self, columns: usize) -> Result<Column, Error> {
        self.field().zeros(self.domain.size().saturating_mul(columns))
    }
}
