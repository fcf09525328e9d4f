//! Asking an [`Air`] for all that it declares. Only this step needs the user's types.

use ark_ff::PrimeField;
use ark_serialize::CanonicalSerialize;

use super::aux_assertion::AssertedRows;
use super::binding::{BoundAir, Declared, Place, Recorded};
use super::expression::{Symbol, Tape};
use super::{Air, Assertion, Expression, Felt, Frame};
use crate::EcfftField;
use crate::commit::Transcript;
use crate::field::{Column, Field};
use crate::stark::statement::{Input, Instance, Node, check_field_size};
use crate::stark::{ProofOptions, StarkError};

pub(in crate::stark) fn record<A: Air>(
    air: &A,
    options: ProofOptions,
) -> Result<BoundAir, StarkError> {
    check_field_size(A::Field::MODULUS_BIT_SIZE)?;
    let (context, curve, mut curve_bytes) = (air.context(), air.curve()?, Vec::new());
    curve.serialize_compressed(&mut curve_bytes).expect("a vector takes any bytes");
    let (field, info) = (curve.inner.field(), &context.info);
    let column = |values| Column::from_vec(field, Felt::into_ark_vec(values));
    let periodic: Vec<_> = air.get_periodic_column_values().into_iter().map(column).collect();

    let (width, main_width) = (info.width(), info.main_trace_width());
    let challenges = (0..info.get_num_aux_segment_rand_elements()).map(Input::Parameter);
    let row = |offset| (0..width).map(move |column| Input::Cell { column, offset });
    let inputs = row(0).chain(row(1)).chain((0..periodic.len()).map(Input::Periodic));
    let constraints =
        on_symbols(field, inputs.chain(challenges.clone()).collect(), &mut |symbols| {
            let (current, rest) = symbols.split_at(width);
            let (next, rest) = rest.split_at(width);
            let (periodic, challenges) = rest.split_at(periodic.len());
            let main = Frame { current: &current[..main_width], next: &next[..main_width] };
            let aux = Frame { current: &current[main_width..], next: &next[main_width..] };
            let mut results =
                vec![Symbol::ZERO; context.main_degrees.len() + context.aux_degrees.len()];
            let (main_results, aux_results) = results.split_at_mut(context.main_degrees.len());
            air.evaluate_transition(&main, periodic, main_results);
            if info.is_multi_segment() {
                air.evaluate_aux_transition(&main, &aux, periodic, challenges, aux_results);
            }
            results
        });

    let mut aux_places = Vec::new();
    let aux_values = on_symbols(field, challenges.collect(), &mut |challenges| {
        let assertions = info.is_multi_segment().then(|| air.evaluate_aux_assertions(challenges));
        let mut values = Vec::new();
        for assertion in assertions.unwrap_or_default() {
            let (column, first_row, len) =
                (assertion.column, assertion.first_row, assertion.values.len());
            aux_places.push(Place { column, first_row, rows: assertion.rows, len });
            values.extend(assertion.values);
        }
        values
    });

    let (public_inputs, assertions) =
        (column(air.get_public_inputs()), cast(field, &air.get_assertions()));
    let declared = Declared {
        context,
        curve_bytes,
        periodic,
        public_inputs,
        constraints,
        assertions,
        aux_places,
        aux_values,
    };
    declared.bind(&curve.inner, options)
}

/// Adds the claims on the auxiliary segment, and returns the challenges. With `must_be_bound` it
/// refuses any claim that was not recorded before them.
pub(super) fn add_late_claims<A: Air>(
    air: &A,
    bound: &BoundAir,
    instance: &mut Instance,
    transcript: &mut Transcript,
    must_be_bound: bool,
) -> Result<Vec<Felt<A::Field>>, StarkError> {
    let challenges: Vec<_> = instance.parameters.iter().map(|value| Felt(value.to())).collect();
    #[expect(deprecated, reason = "AIRs that implement it go on working")]
    let unbound = air.get_aux_assertions(&challenges);
    if must_be_bound && !unbound.is_empty() {
        return Err(StarkError::UnboundAssertions);
    }
    bound.add_aux_claims(cast(bound.statement.field(), &unbound), instance, transcript)?;
    Ok(challenges)
}

type Body<'b, F> = &'b mut dyn for<'a> FnMut(&[Symbol<'a, F>]) -> Vec<Symbol<'a, F>>;

/// Runs `body` on a symbol for each input. Those are the graph's first nodes.
fn on_symbols<F: EcfftField>(field: &Field, inputs: Vec<Input>, body: Body<F>) -> Recorded {
    let tape = Tape { field: field.clone(), graph: Default::default() };
    let symbol = |input| Symbol::Node(&tape, tape.graph.borrow_mut().push(Node::Input(input)));
    let symbols: Vec<_> = inputs.into_iter().map(symbol).collect();
    let outputs = body(&symbols).into_iter().map(|output| output.node(&tape)).collect();
    Recorded { graph: tape.graph.into_inner(), outputs }
}

fn cast<F: EcfftField + PrimeField>(
    field: &Field,
    assertions: &[Assertion<Felt<F>>],
) -> Vec<(Place, Column)> {
    let cast = |assertion: &Assertion<Felt<F>>| {
        let (stride, values) = (assertion.stride(), Felt::as_ark_slice(assertion.values()));
        let rows = match values.len() {
            1 if assertion.is_single() => AssertedRows::Single,
            1 => AssertedRows::Periodic { stride },
            _ => AssertedRows::Sequence { stride },
        };
        let (column, first_row) = (assertion.column(), assertion.first_step());
        (
            Place { column, first_row, rows, len: values.len() },
            Column::from_vec(field, values.to_vec()),
        )
    };
    assertions.iter().map(cast).collect()
}
