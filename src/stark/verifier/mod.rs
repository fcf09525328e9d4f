//! The verifier. Every length that it uses comes from the statement, and none from the proof.

mod lagrange;

pub(crate) use lagrange::{RowPoints, composition_at};

use crate::Error;
use crate::commit::{Digest, Receiver, Salt, Transcript, leaf_digests};
use crate::curve::sum_along;
use crate::field::{Column, Grid};
use crate::stark::fri::FriVerifier;
use crate::stark::protocol::{Composition, Deep, Openings, quotient_factor};
use crate::stark::statement::{Instance, Segment, Statement};
use crate::stark::{Proof, Rejection, StarkError};

/// Adds the claims that depend on the challenges, once those are among the parameters.
pub(crate) type LateClaims<'a> =
    &'a dyn Fn(&mut Instance, &mut Transcript) -> Result<(), StarkError>;

/// `transcript` has absorbed the statement and the instance. The caller has checked that the
/// statement's options are secure enough.
pub(crate) fn verify(
    statement: &Statement,
    row_points: &RowPoints,
    mut instance: Instance,
    transcript: Transcript,
    add_late_claims: LateClaims,
    proof: &Proof,
) -> Result<(), StarkError> {
    if proof.header() != statement.header {
        return Err(Rejection::OtherOptions.into());
    }
    let (system, options, field) = (&statement.system, statement.options(), statement.field());
    let mut receiver = Receiver::new(transcript, proof.messages());
    let mut roots = Vec::from_iter(system.fixed_root);
    roots.push(receiver.receive()?);
    if system.aux_width > 0 {
        statement.draw_challenges(&mut instance, &mut receiver.transcript);
        add_late_claims(&mut instance, &mut receiver.transcript)?;
        roots.push(receiver.receive()?);
    }
    let constraint_weights = receiver.transcript.scalars(field, system.constraints.len());
    let exempt_values = receiver.receive_scalars(field, statement.sent_exempt_values())?;
    let claim_weights = receiver.transcript.scalars(field, instance.claims.len());
    let composition = Composition { constraint_weights, exempt_values, claim_weights };
    roots.push(receiver.receive()?);

    // `C·X^(m/2)/(X − b) = Σ X^j·Q_j` at `z`, or its form for the `H_i`.
    let points = statement.draw_points(&mut receiver.transcript);
    let parts = receiver.receive_column(statement.kernel(), statement.opened_parts())?;
    let openings = Openings { points, parts };
    let (z, (frame, quotient)) = (&openings.points[0], openings.values(statement));
    let (factor, base) = quotient_factor(statement, &z.x);
    let claimed = quotient.iter().rfold(field.zero(), |sum, value| sum * &base + value);
    if composition_at(statement, row_points, &instance, &composition, z, frame)? * factor != claimed
    {
        return Err(Rejection::Constraints.into());
    }

    let deep = Deep::draw(statement, &openings, &mut receiver.transcript);
    let fri = FriVerifier::receive(statement, &mut receiver)?;
    receiver.check_grinding(options.grinding_bits())?;
    let queries = receiver.transcript.positions(options.num_queries(), statement.pair_count());
    let mut opened = Vec::new();
    for (root, segment) in roots.iter().zip(statement.segments()) {
        opened
            .push((read_pairs(statement, root, segment, &queries, &mut receiver)?, segment.width));
    }
    let rows = [0, 1].map(|sign| {
        let segments = opened.iter().map(|(cells, width)| Grid::row_major(cells, *width));
        segments.flat_map(|rows| rows.even_odd_rows()[sign].each_column()).collect()
    });
    let points = query_points(statement, &queries)?;
    fri.check(&queries, &points, &deep.on_pairs(&points, rows)?, &mut receiver)?;
    Ok(receiver.finish()?)
}

/// For each query, one segment's rows at the query's point and at its negative.
fn read_pairs(
    statement: &Statement,
    root: &Digest,
    segment: Segment,
    queries: &[usize],
    receiver: &mut Receiver,
) -> Result<Column, StarkError> {
    let (kernel, depth) = (statement.kernel(), statement.pair_count().ilog2());
    let (cells, digests) = receiver.take_rows(kernel, 2 * queries.len(), segment.width)?;
    let salts = match segment.is_salted {
        true => Some(receiver.take(queries.len() * size_of::<Salt>())?.as_chunks().0),
        false => None,
    };
    let leaves = leaf_digests(kernel.hash_backend(), digests, 2, salts);
    receiver.check_opening(kernel.hash_backend(), root, depth, queries, leaves)?;
    Ok(cells)
}

/// The coordinates of the LDE's row `2·query` for each query. They are added up one bit at a time,
/// so that all queries share each inversion.
fn query_points(statement: &Statement, queries: &[usize]) -> Result<[Column; 2], Error> {
    let (curve, field, bits) =
        (statement.curve(), statement.field(), statement.pair_count().ilog2());
    let first = statement.lde().point(0);
    let mut points = vec![[first.x, first.y]; queries.len()];
    for bit in 0..bits {
        let step = curve.subgroup_generator(bits - bit).expect("its order is above 1");
        let chosen = points.iter_mut().zip(queries).filter(|(_, query)| *query >> bit & 1 == 1);
        let chosen: Vec<_> = chosen.map(|(point, _)| point).collect();
        let runs: Vec<_> = chosen.iter().map(|[x, _]| x - &step.x).collect();
        let inverses = statement.kernel().inverses(field.list(&runs))?;
        for (point, inverse) in chosen.into_iter().zip(inverses.cells().iter()) {
            let slope = (&point[1] - &step.y) * inverse;
            *point = sum_along(slope, point.clone(), step.x.clone(), curve.a2().clone());
        }
    }
    let (xs, ys): (Vec<_>, Vec<_>) = points.into_iter().map(Into::into).unzip();
    Ok([field.list(&xs), field.list(&ys)])
}
