//! A built AIR without its names, and the rules that it must meet. A key from bytes is held to them
//! just as one from the builder is.

use core::ops::Range;
use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::bus::CHALLENGES;
use super::offsets::{MAX_OFFSET, Offsets};
use super::rule::MAX_RULE_DEGREE;
use crate::curve::Curve;
use crate::stark::proof::{Dimensions, Header};
use crate::stark::statement::{
    Constraint, Graph, Input, Node, Shift, Statement, System, check_field_size,
};
use crate::stark::{ProofOptions, StarkError};

pub(super) const MAX_COLUMNS: usize = 1 << 16;

const MAX_HEIGHT: usize = 1 << 30;

/// The verifier's selectors take some work for each row past the usable ones.
const MAX_TAIL: usize = 1 << 15;

/// The rows that a hiding proof needs past the usable ones. A proof depends on a column's values at
/// `offsets·(2·queries + 3) − 1` points at most, and one more random row than that makes them uniform.
pub(super) fn random_rows(offsets: usize, options: ProofOptions) -> usize {
    if options.is_hiding() { offsets * (2 * options.num_queries() + 3) } else { 0 }
}

/// The masks of the quotient's pieces have half the height, and hide as much as one offset shows.
pub(super) fn least_height(usable_rows: usize, offsets: usize, options: ProofOptions) -> usize {
    let rows = usable_rows.min(MAX_HEIGHT + 1) + random_rows(offsets, options);
    rows.max(2 * random_rows(1, options)).max(8).next_power_of_two()
}

pub(super) fn check_random_rows(random_rows: usize) -> Result<(), String> {
    if random_rows <= MAX_TAIL {
        return Ok(());
    }
    Err(format!(
        "hiding it takes {random_rows} random rows, above 2^15; use fewer offsets or queries"
    ))
}

pub(super) fn check_rows(
    usable_rows: usize,
    random_rows: usize,
    height: usize,
) -> Result<(), String> {
    check_random_rows(random_rows)?;
    if usable_rows == 0 || height > MAX_HEIGHT {
        Err(format!("it has {usable_rows} rows; use from 1 to what a height of 2^30 holds"))
    } else if height - usable_rows > MAX_TAIL {
        // The height is a power of two above `MAX_TAIL`, so half of it holds the random rows.
        let (least, most) = (height - MAX_TAIL, height / 2 - random_rows);
        Err(format!(
            "its {usable_rows} rows leave too much of a height of {height} unused; pad it to {least} or more, or cut it to {most}"
        ))
    } else {
        Ok(())
    }
}

/// How many terms all tables and buses have, and their longest tuple.
#[derive(Clone, Copy)]
pub(super) struct BusSize {
    pub terms: usize,
    pub width: usize,
}

/// What the counts of security depend on, for a trace of `width` columns that is read at so many
/// `offsets`. `docs/stark-protocol.md` derives them.
pub(super) fn dimensions(
    prime: &BigUint,
    height: usize,
    width: usize,
    offsets: usize,
    bus: BusSize,
) -> Dimensions {
    let (rows, quotient_width) = (height as u128, 2 * MAX_RULE_DEGREE);
    Dimensions {
        rows,
        field_bits: prime.bits() as u32,
        combining_challenges: (width + quotient_width + offsets) as u128
            + u128::from(height.ilog2()),
        identity_poles: 25 * rows + 18 * offsets as u128,
        bus_degree: bus.terms as u128 * rows * (bus.width as u128 + 2),
    }
}

pub(super) struct Layout {
    pub name: String,
    pub options: ProofOptions,
    pub height: usize,
    pub usable_rows: usize,
    /// Of the fixed, the main and the auxiliary segment.
    pub widths: [usize; 3],
    pub public_inputs: usize,
    pub bus: BusSize,
    pub regions: Vec<Range<usize>>,
    pub graph: Graph,
    pub constraints: Vec<Constraint>,
}

/// What a key holds beside its statement.
pub(in crate::stark) struct Summary {
    pub name: String,
    pub public_inputs: usize,
    pub(super) bus: BusSize,
}

fn ensure(holds: bool, defect: &'static str) -> Result<(), StarkError> {
    if holds { Ok(()) } else { Err(StarkError::InvalidKey(defect)) }
}

impl Layout {
    /// The statement has no root for its fixed columns yet.
    pub fn into_statement(self, curve: &Curve) -> Result<(Statement, Summary), StarkError> {
        check_field_size(curve.field().characteristic().bits() as u32)?;
        let Self {
            widths: [fixed_width, main_width, aux_width], height, usable_rows, options, ..
        } = self;
        let width = fixed_width.saturating_add(main_width).saturating_add(aux_width);
        ensure(main_width > 0 && width <= MAX_COLUMNS, "it has no columns, or too many")?;
        let challenges = if aux_width > 0 { CHALLENGES } else { 0 };
        let shifts = self.shifts(width, self.public_inputs.saturating_add(challenges))?;
        let fits = height.is_power_of_two()
            && height >= least_height(usable_rows, 1 + shifts.len(), options);
        ensure(
            fits,
            "its height does not hold its rows and the random ones that its queries need",
        )?;
        ensure(
            usable_rows <= height
                && check_rows(usable_rows, random_rows(1 + shifts.len(), options), height).is_ok(),
            "it has no rows, or too many",
        )?;
        let degree = self.check_constraints()?;
        let system = System {
            height,
            usable_rows,
            fixed_width,
            fixed_root: None,
            main_width,
            aux_width,
            challenges,
            shifts,
            periodic: Vec::new(),
            graph: self.graph,
            constraints: self.constraints,
            regions: self.regions,
            degree,
        };
        let summary = Summary { name: self.name, public_inputs: self.public_inputs, bus: self.bus };
        Ok((Statement::new(system, curve, Header::built(options), 1)?, summary))
    }

    /// Checks that the graph reads only what exists, and lists the columns of each offset.
    fn shifts(&self, width: usize, parameters: usize) -> Result<Vec<Shift>, StarkError> {
        let mut by_offset = BTreeMap::<isize, BTreeSet<usize>>::new();
        for (index, node) in self.graph.nodes.iter().enumerate() {
            let exists = match *node {
                Node::Input(Input::Cell { column, offset }) => {
                    by_offset.entry(offset).or_default().insert(column);
                    column < width && offset.unsigned_abs() <= MAX_OFFSET
                }
                Node::Input(Input::Parameter(parameter)) => parameter < parameters,
                Node::Input(Input::Periodic(_)) => false,
                Node::Constant(_) => true,
                Node::Apply(_, left, right) => left < index && right < index,
            };
            ensure(exists, "a constraint reads something that does not exist")?;
        }
        by_offset.remove(&0);
        Ok(by_offset
            .into_iter()
            .map(|(offset, set)| Shift { offset, columns: Vec::from_iter(set) })
            .collect())
    }

    /// Returns their highest degree.
    fn check_constraints(&self) -> Result<usize, StarkError> {
        // Each costs the verifier a pass over the tail, so a short key must not list thousands alike.
        let distinct: BTreeSet<_> =
            self.regions.iter().map(|rows| (rows.start, rows.end)).collect();
        ensure(distinct.len() == self.regions.len(), "it lists the same rows twice")?;
        for region in &self.regions {
            let is_wide = region.start <= MAX_OFFSET
                && region.end.saturating_add(MAX_OFFSET) >= self.usable_rows;
            let is_known =
                region.end <= self.usable_rows && (is_wide || region.len() <= MAX_OFFSET);
            ensure(
                is_known && !region.is_empty(),
                "a constraint's rows are none that the builder gives",
            )?;
        }
        let offsets = self.graph.replay(|node, earlier: &[Offsets]| match *node {
            Node::Input(Input::Cell { offset, .. }) => Offsets::with(offset),
            Node::Apply(_, left, right) => earlier[left] | earlier[right],
            Node::Input(_) | Node::Constant(_) => Offsets::OWN_ROW,
        });
        let (degrees, mut degree) = (self.graph.degrees(), 1);
        for &Constraint { node, region } in &self.constraints {
            ensure(
                node < offsets.len() && region < self.regions.len(),
                "a constraint does not exist",
            )?;
            let (allowed, region) =
                (offsets[node].rows_within(self.usable_rows), &self.regions[region]);
            ensure(
                allowed.start <= region.start && region.end <= allowed.end,
                "a constraint reads the tail",
            )?;
            degree = degrees[node].max(degree);
        }
        ensure(degree <= MAX_RULE_DEGREE, "a constraint's degree is above 8").map(|()| degree)
    }
}
