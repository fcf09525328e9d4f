//! Checking what an `Air` declared, and absorbing it into the transcript. The order and the bytes of
//! that are part of proof versions 1 and 2.

use super::aux_assertion::AssertedRows;
use super::{AirContext, TraceInfo};
use crate::commit::{Digest, Transcript, encode, encode_scalars};
use crate::curve::Curve;
use crate::field::{Column, Operator};
use crate::kernel::Kernel;
use crate::stark::error::require;
use crate::stark::proof::Header;
use crate::stark::statement::{
    Claim, Constraint, Graph, Input, Instance, Node, Shift, Statement, System, new_transcript,
};
use crate::stark::{ProofOptions, StarkError};

/// For fewer values than this, compiling the kernel's conversion costs more than it saves.
const MIN_VECTOR_VALUES: usize = 32;

/// A graph whose first nodes are its inputs.
pub(super) struct Recorded {
    pub graph: Graph,
    pub outputs: Vec<usize>,
}

/// The cells that an assertion of `len` values is about. The column counts within its segment.
pub(super) struct Place {
    pub column: usize,
    pub first_row: usize,
    pub rows: AssertedRows,
    pub len: usize,
}

impl Place {
    /// The column among all, the first row and the stride.
    fn locate(&self, info: &TraceInfo, is_aux: bool) -> Result<[usize; 3], StarkError> {
        let (&Self { column, first_row, .. }, rows) = (self, info.length());
        let (skipped, width) = match is_aux {
            true => (info.main_trace_width(), info.aux_segment_width()),
            false => (0, info.main_trace_width()),
        };
        let (stride, fills) = match self.rows {
            AssertedRows::Single => (rows, true),
            AssertedRows::Periodic { stride } => (stride, true),
            AssertedRows::Sequence { stride } => {
                (stride, self.len.checked_mul(stride) == Some(rows))
            }
        };
        let fits =
            column < width && first_row < stride && stride <= rows && stride.is_power_of_two();
        require(fits && fills, || {
            format!(
                "the assertion on column {column} from row {first_row} does not fit a segment of {width} columns and {rows} rows"
            )
        })?;
        Ok([skipped + column, first_row, stride])
    }
}

pub(super) struct Declared {
    pub context: AirContext,
    pub curve_bytes: Vec<u8>,
    pub periodic: Vec<Column>,
    pub public_inputs: Column,
    pub constraints: Recorded,
    pub assertions: Vec<(Place, Column)>,
    pub aux_places: Vec<Place>,
    /// From the challenges to the values of those places, one after another.
    pub aux_values: Recorded,
}

/// An `Air` that is ready for the prover or the verifier.
pub(in crate::stark) struct BoundAir {
    pub statement: Statement,
    pub instance: Instance,
    pub transcript: Transcript,
    info: TraceInfo,
    /// The column, the first row, the stride and the number of values of each auxiliary assertion.
    aux_places: Vec<[usize; 4]>,
    aux_values: Recorded,
}

impl Declared {
    pub fn bind(self, curve: &Curve, options: ProofOptions) -> Result<BoundAir, StarkError> {
        let (context, info, header) = (&self.context, &self.context.info, Header::typed(options));
        let (rows, digests) = (info.length(), self.constraints.digests());
        let system = System {
            height: rows,
            usable_rows: rows,
            fixed_width: 0,
            fixed_root: None,
            main_width: info.main_trace_width(),
            aux_width: info.aux_segment_width(),
            challenges: info.get_num_aux_segment_rand_elements(),
            shifts: vec![Shift { offset: 1, columns: (0..info.width()).collect() }],
            periodic: self.periodic,
            graph: self.constraints.graph,
            constraints: (self
                .constraints
                .outputs
                .iter()
                .map(|&node| Constraint { node, region: 0 }))
            .collect(),
            regions: core::iter::once(0..rows.saturating_sub(context.exemptions)).collect(),
            degree: context
                .main_degrees
                .iter()
                .chain(&context.aux_degrees)
                .fold(1, |a, &b| a.max(b)),
        };
        let statement = Statement::new(system, curve, header, options.spread(rows))?;
        let locate = |place: &Place| place.locate(info, true).map(|[c, f, s]| [c, f, s, place.len]);
        let aux_places: Vec<_> = self.aux_places.iter().map(locate).collect::<Result<_, _>>()?;
        let (system, kernel) = (&statement.system, statement.kernel());
        check_shape(context, system)?;
        check_degrees(context, system)?;

        let (mut transcript, mut instance) = (new_transcript(), Instance::default());
        for message in [&header.to_bytes(), &self.curve_bytes, context.name.as_bytes(), info.meta()]
        {
            transcript.absorb(message);
        }
        let System { main_width, aux_width, challenges, ref periodic, .. } = *system;
        transcript.absorb_numbers(&[
            rows,
            main_width,
            aux_width,
            challenges,
            context.exemptions,
            periodic.len(),
        ]);
        transcript.absorb_numbers(&context.main_degrees);
        transcript.absorb_numbers(&context.aux_degrees);
        for values in periodic.iter().chain([&self.public_inputs]) {
            transcript.absorb(&encoded(kernel, values));
        }
        transcript.absorb(digests.as_flattened());
        add_claims(kernel, info, false, self.assertions, &mut instance, &mut transcript)?;
        // The tag keeps what follows apart from the first commitment, which has another length.
        if !aux_places.is_empty() {
            transcript.absorb(b"auxiliary assertions");
            transcript.absorb_numbers(aux_places.as_flattened());
            transcript.absorb(self.aux_values.digests().as_flattened());
        }
        let (info, aux_values) = (self.context.info, self.aux_values);
        Ok(BoundAir { statement, instance, transcript, info, aux_places, aux_values })
    }
}

impl BoundAir {
    /// Adds the recorded assertions at the challenges, and then those that are made only now.
    pub(super) fn add_aux_claims(
        &self,
        unbound: Vec<(Place, Column)>,
        instance: &mut Instance,
        transcript: &mut Transcript,
    ) -> Result<(), StarkError> {
        let (field, Recorded { graph, outputs }) = (self.statement.field(), &self.aux_values);
        let (zero, mut outputs) = (field.zero(), outputs.iter());
        let challenge = |input| match input {
            Input::Parameter(index) => instance.parameters[index].clone(),
            _ => unreachable!("the challenges are its only inputs"),
        };
        let mut nodes = graph.evaluate(&zero, &challenge);
        for &[column, first, stride, len] in &self.aux_places {
            let values: Vec<_> = outputs.by_ref().take(len).map(|&node| nodes.get(node)).collect();
            instance.claims.push(Claim {
                column,
                first,
                stride,
                values: field.list(&values).into(),
            });
        }
        add_claims(self.statement.kernel(), &self.info, true, unbound, instance, transcript)
    }
}

fn add_claims(
    kernel: &Kernel,
    info: &TraceInfo,
    is_aux: bool,
    assertions: Vec<(Place, Column)>,
    instance: &mut Instance,
    transcript: &mut Transcript,
) -> Result<(), StarkError> {
    transcript.absorb_numbers(&[assertions.len()]);
    for (place, values) in assertions {
        let [column, first, stride] = place.locate(info, is_aux)?;
        transcript.absorb_numbers(&[column, first, stride]);
        transcript.absorb(&encoded(kernel, &values));
        instance.claims.push(Claim { column, first, stride, values: values.into() });
    }
    Ok(())
}

fn encoded(kernel: &Kernel, values: &Column) -> Vec<u8> {
    match values.len() < MIN_VECTOR_VALUES {
        true => encode_scalars(&values.cells().iter().collect::<Vec<_>>()),
        false => encode(kernel, values.cells()),
    }
}

impl Recorded {
    /// Each output's expression tree, hashed from its leaves up.
    fn digests(&self) -> Vec<Digest> {
        let hash = |tag: u8, bytes: &[u8]| {
            blake3::Hasher::new().update(&[tag]).update(bytes).finalize().into()
        };
        let digests = self.graph.replay(|node, earlier: &[Digest]| match *node {
            Node::Input(_) => hash(b'x', &(earlier.len() as u64).to_le_bytes()),
            Node::Constant(ref value) => hash(b'c', &encode_scalars(core::slice::from_ref(value))),
            Node::Apply(operator, left, right) => {
                let tag = match operator {
                    Operator::Add => b'+',
                    Operator::Sub => b'-',
                    Operator::Mul => b'*',
                };
                hash(tag, [earlier[left], earlier[right]].as_flattened())
            }
        });
        self.outputs.iter().map(|&output| digests[output]).collect()
    }
}

fn check_shape(context: &AirContext, system: &System) -> Result<(), StarkError> {
    let (rows, exemptions) = (system.height, context.exemptions);
    require(exemptions <= rows / 2, || {
        format!("it exempts {exemptions} rows; exempt at most {}", rows / 2)
    })?;
    require(context.aux_degrees.is_empty() || system.aux_width > 0, || {
        "it has auxiliary constraints; declare that segment in its `TraceInfo`".into()
    })?;
    system.periodic.iter().map(Column::len).try_for_each(|len| {
        require(len.is_power_of_two() && (2..=rows).contains(&len), || {
            format!("a periodic column has {len} values; use a power of two from 2 to {rows}")
        })
    })
}

fn check_degrees(context: &AirContext, system: &System) -> Result<(), StarkError> {
    let (degrees, declared) =
        (system.graph.degrees(), context.main_degrees.iter().chain(&context.aux_degrees));
    for (constraint, (&Constraint { node, .. }, &declared)) in
        system.constraints.iter().zip(declared).enumerate()
    {
        if degrees[node] > declared {
            return Err(StarkError::DegreeTooLow { constraint, declared, actual: degrees[node] });
        }
        // A constraint that was never written would pass for any trace.
        require(!matches!(system.graph.nodes[node], Node::Constant(_)), || {
            format!("constraint {constraint} is a constant; set it, or declare fewer")
        })?;
    }
    Ok(())
}
