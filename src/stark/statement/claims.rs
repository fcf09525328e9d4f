//! Assertions, in one form for all their kinds.

use super::{Statement, invalid};
use crate::ark::typed::Formula;
use crate::stark::air::{AssertedRows, Symbol};
use crate::stark::proof::{Transcript, encode};
use crate::stark::{Air, Assertion, Felt, ProofField, StarkError, TraceInfo};

/// An assertion that `column` has `values`, repeated, on the AIR's rows `first + stride·j`.
pub(crate) struct Claim<F> {
    pub column: usize,
    pub first: usize,
    pub stride: usize,
    pub values: Vec<F>,
}

impl<F: Copy> Claim<F> {
    /// `column` counts within the main segment, or within the auxiliary one.
    fn new(
        info: &TraceInfo,
        is_aux: bool,
        (column, first, asserted): (usize, usize, AssertedRows),
        values: Vec<F>,
    ) -> Result<Self, StarkError> {
        let (rows, main_width) = (info.length(), info.main_trace_width());
        let (skipped, width) =
            if is_aux { (main_width, info.aux_segment_width()) } else { (0, main_width) };
        let (stride, fills) = match asserted {
            AssertedRows::Single => (rows, true),
            AssertedRows::Periodic { stride } => (stride, true),
            AssertedRows::Sequence { stride } => {
                (stride, values.len().checked_mul(stride) == Some(rows))
            }
        };
        if column < width && first < stride && stride <= rows && stride.is_power_of_two() && fills {
            return Ok(Self { column: skipped + column, first, stride, values });
        }
        invalid(format!(
            "the assertion on column {column} from row {first} does not fit a segment of {width} columns and {rows} rows"
        ))
    }

    pub fn cells(&self, rows: usize) -> impl Iterator<Item = (usize, F)> {
        (self.first..rows).step_by(self.stride).zip(self.values.iter().copied().cycle())
    }
}

/// The auxiliary assertions before the randomness is drawn.
pub(super) struct PendingClaims<F> {
    pub places: Vec<Claim<()>>,
    /// From the random elements to all their values in turn.
    pub values: Formula<F>,
}

impl<F: ProofField> PendingClaims<F> {
    pub fn record<A: Air<Field = F>>(air: &A, info: &TraceInfo) -> Result<Self, StarkError> {
        let mut places = Vec::new();
        let values = Formula::record(info.get_num_aux_segment_rand_elements(), |terms| {
            let (randomness, mut values): (Vec<_>, _) =
                (terms.iter().copied().map(Symbol).collect(), Vec::new());
            if info.is_multi_segment() {
                for assertion in air.evaluate_aux_assertions(&randomness) {
                    let place = (assertion.column, assertion.first_row, assertion.rows);
                    places.push(Claim::new(info, true, place, vec![(); assertion.values.len()]));
                    values.extend(assertion.values.into_iter().map(|symbol| symbol.0));
                }
            }
            values
        });
        Ok(Self { places: places.into_iter().collect::<Result<_, _>>()?, values })
    }

    pub fn evaluate(&self, randomness: &[F]) -> Vec<Claim<F>> {
        let mut values = self.values.evaluate(randomness).into_iter();
        let claim = |place: &Claim<()>| Claim {
            column: place.column,
            first: place.first,
            stride: place.stride,
            values: values.by_ref().take(place.values.len()).collect(),
        };
        self.places.iter().map(claim).collect()
    }
}

impl<F: ProofField> Statement<F> {
    pub(super) fn add_claims(
        &mut self,
        assertions: &[Assertion<Felt<F>>],
        is_aux: bool,
        transcript: &mut Transcript,
    ) -> Result<(), StarkError> {
        transcript.absorb_numbers(&[assertions.len()]);
        for assertion in assertions {
            let (stride, values) = (assertion.stride(), Felt::as_ark_slice(assertion.values()));
            let asserted = match values.len() {
                1 if assertion.is_single() => AssertedRows::Single,
                1 => AssertedRows::Periodic { stride },
                _ => AssertedRows::Sequence { stride },
            };
            let place = (assertion.column(), assertion.first_step(), asserted);
            let claim = Claim::new(&self.context.info, is_aux, place, values.to_vec())?;
            transcript.absorb_numbers(&[claim.column, claim.first, claim.stride]);
            transcript.absorb(&encode(values));
            self.claims.push(claim);
        }
        Ok(())
    }
}
