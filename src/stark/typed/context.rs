//! What an AIR declares about itself.

use super::TraceInfo;

/// An AIR's name, the shape of its trace, and the degrees of its transition constraints.
///
/// A degree is at most 9, and counts each periodic factor as 1. Up to degree 3 any blowup will do,
/// degrees 4 and 5 need 4, and higher ones 8. A hiding proof adds 1 to every degree.
///
/// [`checked`](crate::stark::checked) builds the [`TraceInfo`] without panicking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AirContext {
    pub(crate) name: String,
    pub(crate) info: TraceInfo,
    pub(crate) main_degrees: Vec<usize>,
    pub(crate) aux_degrees: Vec<usize>,
    pub(crate) exemptions: usize,
}

impl AirContext {
    /// A context whose last row is exempt from the transition constraints. A proof made under one
    /// `name` fails under any other.
    pub fn new(name: &str, trace_info: TraceInfo, degrees: Vec<usize>) -> Self {
        Self::new_multi_segment(name, trace_info, degrees, Vec::new())
    }

    /// As [`new`](Self::new), for a trace with an auxiliary segment.
    pub fn new_multi_segment(
        name: &str,
        trace_info: TraceInfo,
        main_degrees: Vec<usize>,
        aux_degrees: Vec<usize>,
    ) -> Self {
        Self { name: name.into(), info: trace_info, main_degrees, aux_degrees, exemptions: 1 }
    }

    /// Exempts the last `count` rows, at most half the trace. With 0, the last row must lead to the
    /// first. Each exempt row adds one field element to a proof that is not hiding.
    #[must_use]
    pub fn set_num_transition_exemptions(self, count: usize) -> Self {
        Self { exemptions: count, ..self }
    }
}
