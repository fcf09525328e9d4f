//! What the prover and the verifier both derive from the circuit and the bits: the sizes, the start
//! of the transcript, and the one linear claim that the commitment is opened at.
//!
//! Three *blinding* constraints follow the circuit's own, on three fresh wires `α`, `β` and `γ`:
//! `α·0 = 0`, `0·β = 0` and `γ·1 = γ`. Any values satisfy them.

use std::sync::Arc;

use super::R1csError;
use super::layout::Layout;
use super::sparse::SparseMatrix;
use super::system::System;
use crate::Error;
use crate::commit::{Transcript, encode, scratch_bytes};
use crate::domain::{Once, ceil_log2};
use crate::dynamic::Curve;
use crate::field::{Cells, Column, Field, Scalar};
use crate::kernel::threads::share_each;
use crate::multilinear::code::Code;
use crate::multilinear::header::Header;
use crate::multilinear::plan::{MAX_BITS, Plan, check_bits};
use crate::multilinear::tensor::{Tensor, Write, inner_product, write_tensors};

/// A byte with the proof's bits follows it.
pub(super) const PROOF: Header = Header { magic: *b"ECFFTR1C", version: 1 };

/// The number of blinding constraints, and of blinding wires.
pub(super) const BLINDING: usize = 3;

/// The coefficients of a cubic, of which the sumcheck's mask has one for each variable.
pub(super) const CUBIC: usize = 4;

/// The sumcheck takes the constraints' variables in groups of this many, highest group first.
const LOG_GROUP_COLUMNS: u32 = 4;

/// A system with its tables, which are built on first use.
pub(super) struct Prepared {
    pub system: Arc<System>,
    pub curve: Option<Curve>,
    code: Once<Code>,
    /// `A`, `B` and `C`, one [`table_len`](Self::table_len) below the other, transposed.
    transpose: Once<SparseMatrix>,
}

impl Prepared {
    pub fn new(system: Arc<System>, curve: Option<Curve>) -> Self {
        Self { system, curve, code: Once::default(), transpose: Once::default() }
    }

    /// The variables that number the constraints, with the blinding ones.
    pub fn variables(&self) -> usize {
        ceil_log2(self.system.constraints() + BLINDING) as usize
    }

    /// For each group of variables, the lowest one. It is the logarithm of the columns' height
    /// while that group picks the column.
    pub fn group_starts(&self) -> impl Iterator<Item = u32> + use<> {
        let groups = (self.variables() as u32).div_ceil(LOG_GROUP_COLUMNS);
        let variables = self.variables() as u32;
        (1..=groups).map(move |group| variables.saturating_sub(group * LOG_GROUP_COLUMNS))
    }

    /// The variables in the order in which the sumcheck binds them: within a group, lowest first.
    pub fn binding_order(&self) -> Vec<usize> {
        let ends = [self.variables() as u32].into_iter().chain(self.group_starts());
        self.group_starts()
            .zip(ends)
            .flat_map(|(start, end)| start as usize..end as usize)
            .collect()
    }

    /// The length of each of `A·z`, `B·z` and `C·z`, padded with zeros to whole columns.
    pub fn table_len(&self) -> usize {
        let log_height = self.group_starts().next().unwrap_or(0);
        (self.system.constraints() + BLINDING).next_multiple_of(1 << log_height)
    }

    pub fn private_wires(&self) -> usize {
        self.system.wires - self.system.first_private()
    }

    fn layout(&self, bits: u32, max_log_size: u32) -> Result<Layout, Error> {
        Layout::new(self.private_wires() + BLINDING + CUBIC * self.variables(), bits, max_log_size)
    }

    /// The choice between roots of unity and a curve is the same for any bits, so that all share
    /// their tables.
    fn code(&self) -> Result<&Code, Error> {
        self.code.get_or_build(|| match &self.curve {
            Some(curve) => Ok(Code::on_curve(curve)),
            None => {
                let wanted = self.layout(MAX_BITS, usize::BITS)?.matrix.log_size();
                Code::for_prime(&self.system.field, wanted)
            }
        })
    }

    fn transpose(&self) -> Result<&SparseMatrix, Error> {
        let System { matrices, wires, .. } = &*self.system;
        self.transpose
            .get_or_build(|| SparseMatrix::transpose_of(matrices, self.table_len(), *wires))
    }
}

/// A circuit at some number of proven bits.
pub(super) struct Statement<'a> {
    pub circuit: &'a Prepared,
    pub code: &'a Code,
    pub layout: Layout,
    pub plan: Plan,
}

/// The random factors that make one claim of five: the values of `A·z`, `B·z`, `C·z` and the
/// sumcheck's mask at its point, and that the square's trace is 0.
pub(super) struct Factors {
    pub sides: [Scalar; 3],
    pub mask: Scalar,
    trace: Scalar,
}

impl Factors {
    pub fn draw(field: &Field, transcript: &mut Transcript) -> Self {
        let [a, b, c, mask, trace] = core::array::from_fn(|_| transcript.scalar(field));
        Self { sides: [a, b, c], mask, trace }
    }
}

/// That claim's weights.
pub(super) struct Weights {
    /// Those of the constant 1 and the public values.
    pub public: Column,
    /// Those of the committed vector.
    pub committed: Column,
}

impl<'a> Statement<'a> {
    pub fn new(circuit: &'a Prepared, bits: u32) -> Result<Self, R1csError> {
        check_bits(bits)?;
        let code = circuit.code()?;
        let layout = circuit.layout(bits, code.max_log_size())?;
        // One for each variable of the zero test, and for its scale. Three for each round. One for
        // the factors.
        let challenges = 4 * circuit.variables() + 2;
        let plan = Plan::new(circuit.system.field.modulus(), bits, layout.matrix, challenges)?;
        assert!(plan.rounds[0].queries <= layout.padding, "the padding must hide every opened row");
        Ok(Self { circuit, code, layout, plan })
    }

    pub fn field(&self) -> &'a Field {
        self.code.field()
    }

    pub fn header(&self) -> Vec<u8> {
        [PROOF.to_bytes(), vec![self.plan.bits as u8]].concat()
    }

    /// With all that a proof is bound to.
    pub fn transcript(&self, public: Cells, context: &[u8]) -> Result<Transcript, Error> {
        let mut transcript = Transcript::new("ecfft-lde R1CS transcript");
        transcript.absorb(&self.header());
        transcript.absorb_numbers(&self.plan.numbers());
        self.code.describe(&mut transcript)?;
        transcript.absorb(&self.circuit.system.digest);
        transcript.absorb(&encode(self.code.kernel(), public));
        transcript.absorb(context);
        Ok(transcript)
    }

    /// The zero test's point `τ`, and the scale `λ` of its mask. None of them is 0.
    pub fn draw_zero_test(&self, transcript: &mut Transcript) -> (Vec<Scalar>, Scalar) {
        let mut non_zero = || loop {
            let challenge = transcript.scalar(self.field());
            if !challenge.is_zero() {
                return challenge;
            }
        };
        ((0..self.circuit.variables()).map(|_| non_zero()).collect(), non_zero())
    }

    /// `point` is the sumcheck's, by variable. `scratch` has room for three tables.
    pub fn weights(
        &self,
        point: &[Scalar],
        factors: &Factors,
        mut scratch: Column,
    ) -> Result<Weights, Error> {
        let (circuit, layout, field) = (self.circuit, &self.layout, self.field());
        let (system, transpose) = (&*circuit.system, circuit.transpose()?);
        let at_point = Tensor::at_point(field, point);
        for (table, factor) in scratch.cells_mut().chunks(circuit.table_len()).zip(&factors.sides) {
            let tensor = [at_point.clone().scaled(factor)];
            write_tensors(self.code.kernel(), &tensor, table, Write::Replace)?;
        }

        let (first_private, private) = (system.first_private(), circuit.private_wires());
        let (mut public, mut committed) =
            (field.zeros(first_private)?, self.code.spares.zeros(layout.matrix.len())?);
        transpose.multiply(
            &system.coefficients,
            0..first_private,
            scratch.cells(),
            public.cells_mut(),
        );
        let (height, data_rows) = (layout.matrix.height(), layout.data_rows());
        let columns = committed.cells_mut().chunks(height).enumerate();
        share_each(columns, system.terms() / layout.matrix.columns, |(column, mut cells)| {
            for run in layout.runs(column * data_rows..private.min((column + 1) * data_rows)) {
                let wires = first_private + run.data.start..first_private + run.data.end;
                let cells = cells.reborrow().range(run.cells.start % height..).range(..wires.len());
                transpose.multiply(&system.coefficients, wires, scratch.cells(), cells);
            }
            Ok(())
        })?;

        self.code.spares.keep(scratch);

        let [a, b, c] = &factors.sides;
        let [alpha, beta, gamma] =
            [0, 1, 2].map(|index| at_point.entry(system.constraints() + index));
        public.set(0, &(public.get(0) + b * &gamma));
        let cubics = circuit.binding_order().into_iter().flat_map(|variable| {
            let times_x = move |power: &Scalar| Some(power * &point[variable]);
            core::iter::successors(Some(factors.mask.clone()), times_x).take(CUBIC)
        });
        for (index, weight) in
            [a * alpha, b * beta, (a + c) * gamma].into_iter().chain(cubics).enumerate()
        {
            committed.set(layout.data_cell(private + index), &weight);
        }
        for index in 0..layout.matrix.columns {
            committed.set(layout.square_cell(index, index), &factors.trace);
        }
        Ok(Weights { public, committed })
    }

    pub fn max_proof_bytes(&self) -> usize {
        let element = self.field().format().size();
        // The mask's sum, three coefficients a round, and `a`, `b` and `c`.
        let elements = 1 + 3 * self.circuit.variables() + 3;
        let opening = self.plan.max_opening_bytes(element, size_of::<crate::commit::Salt>());
        self.header().len() + size_of::<crate::commit::Digest>() + elements * element + opening
    }

    /// The tables of `A·z`, `B·z` and `C·z`, which later hold the constraints' weights; the
    /// committed vector's weights; the transposed matrices.
    pub fn verifier_memory(&self) -> u128 {
        let System { wires, public, .. } = *self.circuit.system;
        let cells =
            [self.circuit.table_len(); 3].into_iter().chain([self.layout.matrix.len(), public]);
        let transpose = SparseMatrix::memory(2 * wires, self.circuit.system.terms());
        let twiddles = self.field().bytes(1 << self.layout.matrix.log_size());
        cells.map(|cells| self.field().bytes(cells)).sum::<u128>() + transpose + twiddles
    }

    /// The verifier's memory, the committed vector, all matrices, and the threads' own.
    pub fn prover_memory(&self) -> u128 {
        let first = self.verifier_memory() + self.field().bytes(self.layout.matrix.len());
        let cells = (self.layout.matrix.columns as u128) << self.layout.matrix.log_size();
        let scratch = scratch_bytes(self.field(), cells, 0);
        self.code.memory(self.layout.matrix) + first + self.code.later_memory(&self.plan) + scratch
    }
}

impl Weights {
    /// What the constant 1 and the public values contribute to the claim.
    pub fn public_part(&self, public: Cells) -> Scalar {
        let weights: Vec<_> = self.public.cells().iter().collect();
        inner_product(&weights, [public.field().one()].into_iter().chain(public.iter()))
    }
}
