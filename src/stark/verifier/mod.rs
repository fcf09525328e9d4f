//! The verifier. Every length that it uses comes from the AIR or from the validated options.

mod lagrange;

pub(crate) use lagrange::composition_at;

use crate::kernel::hash::Digest;
use crate::stark::fri::FriVerifier;
use crate::stark::proof::{Receiver, SALT_BYTES, check_opening, pair_digests};
use crate::stark::protocol::{Composition, Deep, Openings, quotient_factor};
use crate::stark::statement::Statement;
use crate::stark::{Air, Proof, ProofField, Rejection, Security, StarkError};
use crate::{Lde, Point, TraceDomain};

/// Checks that `proof` shows a trace satisfying `air`, with at least `min_security_bits` of
/// [conjectured security](crate::stark::ProofOptions::conjectured_security). The proof may be
/// hiding or not; [`verify_with`] can demand more.
///
/// The work is polylogarithmic in the trace's length, plus a logarithm for each public value. No
/// proof makes it panic, or allocate more than a small multiple of the proof's length.
///
/// # Errors
/// [`StarkError::Rejected`] or [`StarkError::InsufficientSecurity`]; or if the AIR is unusable with
/// this field or with the proof's options.
pub fn verify<A: Air>(air: &A, proof: &Proof, min_security_bits: u32) -> Result<(), StarkError> {
    verify_with(air, proof, Security::conjectured(min_security_bits))
}

/// As [`verify`], but it can demand proven bits, and a hiding proof.
///
/// # Errors
/// As for [`verify`]; or [`StarkError::InsufficientProvenSecurity`] or [`StarkError::NotHiding`].
pub fn verify_with<A: Air>(air: &A, proof: &Proof, security: Security) -> Result<(), StarkError> {
    let options = proof.options();
    let (mut statement, transcript) = Statement::new(air, options)?;
    security.check(options, statement.rows())?;

    let mut receiver = Receiver { transcript, unread: proof.messages() };
    let mut roots = vec![receiver.receive()?];
    if statement.context.info.is_multi_segment() {
        statement.draw_aux_randomness(air, &mut receiver.transcript)?;
        if security.bound_assertions && statement.has_unbound_claims {
            return Err(StarkError::UnboundAssertions);
        }
        roots.push(receiver.receive()?);
    }
    let transition_weights = receiver.transcript.elements(statement.constraint_count());
    let exempt_values = receiver.receive_elements(statement.sent_exempt_values())?;
    let claim_weights = receiver.transcript.elements(statement.claims.len());
    let composition = Composition { transition_weights, exempt_values, claim_weights };
    roots.push(receiver.receive()?);

    let z = receiver.transcript.point_outside(&statement.lde);
    let (trace_width, total_width) = (statement.width(), statement.opened_width());
    let parts = receiver.receive_elements(2 * (total_width + trace_width))?;
    let openings =
        Openings { points: [z, statement.next_point(z)], parts, trace_width, total_width };
    check_constraints(&statement, &composition, &openings)?;

    let deep = Deep::draw(&openings, &mut receiver.transcript);
    let fri = FriVerifier::receive(&statement.lde, options, &mut receiver)?;
    receiver.check_grinding(options.grinding_bits())?;
    let queries = receiver.transcript.positions(options.num_queries(), statement.lde.size() / 2);
    let rows = read_rows(&statement, &roots, &queries, &mut receiver)?;
    let points = query_points(&statement.lde, &queries);
    fri.check(&queries, &points, &deep_pairs(&deep, &points, &rows), &mut receiver)?;
    Ok(receiver.finish()?)
}

/// `C·X^(m/2)/(X − b) = Σ X^j·Q_j` at `z`, or its form for the `H_i`.
fn check_constraints<F: ProofField>(
    statement: &Statement<F>,
    composition: &Composition<F>,
    openings: &Openings<F>,
) -> Result<(), StarkError> {
    let (z, mut frame) = (openings.points[0], openings.values_at(0));
    let quotient = frame.split_off(statement.width());
    frame.extend(openings.values_at(1));
    let (factor, base) = quotient_factor(statement, z.x());
    let claimed = quotient.iter().rfold(F::ZERO, |sum, &value| sum * base + value);
    if composition_at(statement, composition, z, frame)? * factor == claimed {
        Ok(())
    } else {
        Err(Rejection::Constraints.into())
    }
}

/// For each query, the rows at its point and at that point's negative, across all segments.
fn read_rows<F: ProofField>(
    statement: &Statement<F>,
    roots: &[Digest],
    queries: &[usize],
    receiver: &mut Receiver,
) -> Result<Vec<Vec<F>>, Rejection> {
    let (backend, depth) = (statement.lde.backend(), statement.lde.log_size() - 1);
    let mut rows = vec![Vec::new(); 2 * queries.len()];
    for (root, width) in roots.iter().zip(statement.segment_widths()) {
        let (cells, digests) = receiver.take_rows::<F>(backend, rows.len(), width)?;
        let salts = match statement.options.is_hiding() {
            true => Some(receiver.take(queries.len() * SALT_BYTES)?.as_chunks().0),
            false => None,
        };
        let leaves = pair_digests(backend, digests.as_chunks().0, salts);
        check_opening(backend, root, depth, queries, leaves, receiver)?;
        rows.iter_mut()
            .zip(cells.chunks(width))
            .for_each(|(row, cells)| row.extend_from_slice(cells));
    }
    Ok(rows)
}

/// The point of row `2·query` for each query, one bit at a time so that inversions are shared.
fn query_points<F: ProofField>(lde: &TraceDomain<F>, queries: &[usize]) -> Vec<Point<F>> {
    let (mut points, bits) = (vec![lde.point(0); queries.len()], lde.log_size() - 1);
    for bit in 0..bits {
        let step = lde.curve().subgroup_generator(bits - bit).expect("its order is above 1");
        let chosen = (0..queries.len()).filter(|&index| queries[index] >> bit & 1 == 1);
        let pairs: Vec<_> = chosen.clone().map(|index| (points[index], step)).collect();
        chosen.zip(lde.curve().add_pairs(&pairs)).for_each(|(index, sum)| points[index] = sum);
    }
    points
}

fn deep_pairs<F: ProofField>(deep: &Deep<F>, points: &[Point<F>], rows: &[Vec<F>]) -> Vec<[F; 2]> {
    let mut inverses: Vec<F> = points.iter().map(|point| deep.denominator(point.x())).collect();
    ark_ff::serial_batch_inversion_and_mul(&mut inverses, &F::ONE);
    let pair = |((point, rows), inverse): ((&Point<F>, &[Vec<F>]), F)| {
        [(&rows[0], point.y()), (&rows[1], -point.y())]
            .map(|(row, y)| deep.evaluate(row, point.x(), y, inverse))
    };
    points.iter().zip(rows.chunks(2)).zip(inverses).map(pair).collect()
}
