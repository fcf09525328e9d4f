//! The commitment on its own: the public face of the code, the prover and the verifier.

use core::fmt;
use std::sync::Arc;

use super::MultilinearError;
use super::code::Code;
use super::header::Header;
use super::plan::{Dimensions, Plan};
use super::prover::{Opening, answer_random_tensor, commit};
use super::tensor::{Tensor, Write, inner_product, write_combination, write_tensors};
use super::verifier::{Claim, check_opening};
use crate::Error;
use crate::commit::{CommittedMatrix, Receiver, Sender, Transcript, encode};
use crate::domain::{Once, ceil_log2};
use crate::dynamic::{Column, Curve, Field};
use crate::error::check_length;
use crate::field::{self, Cells, Grid, Scalar};

const COMMITMENT: Header = Header { magic: *b"ECFFTMLC", version: 1 };
const OPENING: Header = Header { magic: *b"ECFFTMLO", version: 1 };

/// Commits to vectors of one length, opens them, and verifies openings.
///
/// It keeps its tables and its working memory from one vector to the next, so make it once. Clones
/// share them.
#[derive(Clone)]
pub struct Scheme(Arc<Parameters>);

struct Parameters {
    field: Field,
    len: usize,
    code: Code,
    plan: Plan,
    /// With all of the above absorbed.
    transcript: Once<Transcript>,
}

/// A question about a committed vector. Its answer is one element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LinearForm<'a> {
    /// The value at this point of the multilinear polynomial that takes the vector's entries on the
    /// cube, and 0 past its end. Coordinate `k` goes with bit `k` of an entry's index, as in ark-poly.
    Point(Column<&'a [u64]>),
    /// The inner product with these weights, one for each entry. The verifier reads them all.
    Weights(Column<&'a [u64]>),
}

/// What the prover keeps of a committed vector, to open it any number of times.
pub struct Committed {
    /// The vector, padded with zeros to whole columns, and its matrix. Only `drop` takes them.
    data: Option<(field::Column, CommittedMatrix)>,
    random_tensor: Tensor,
    commitment: Vec<u8>,
    scheme: Scheme,
    /// With the commitment absorbed.
    transcript: Transcript,
}

impl Committed {
    /// The commitment, for the verifier: 41 bytes and one element.
    pub fn commitment(&self) -> &[u8] {
        &self.commitment
    }
}

impl Drop for Committed {
    fn drop(&mut self) {
        if let Some((vector, matrix)) = self.data.take() {
            [vector, matrix.into_cells()]
                .into_iter()
                .for_each(|column| self.scheme.0.code.spares.keep(column));
        }
    }
}

/// A form that fits the scheme.
enum Checked<'a> {
    Point(Tensor),
    Weights(Cells<'a>),
}

impl Scheme {
    /// The scheme for vectors of `len` elements, with `bits` of proven security.
    ///
    /// It runs on roots of unity if the prime has enough, and otherwise on its
    /// [default curve](Curve::default_for). If that is small, rows get wider and proofs longer.
    ///
    /// # Errors
    /// [`MultilinearError::Security`] for more than 128 bits or too narrow a prime, and
    /// [`Error::DomainTooLarge`] if the default curve cannot carry so long a vector at all.
    pub fn new(field: &Field, len: usize, bits: u32) -> Result<Self, MultilinearError> {
        let wanted = Self::first_matrix(len, usize::BITS)?;
        Self::on(field, Code::for_prime(field, wanted.log_size())?, len, bits)
    }

    /// As [`new`](Self::new), on `curve`. It should carry `len / 4` points or so.
    pub fn with_curve(curve: &Curve, len: usize, bits: u32) -> Result<Self, MultilinearError> {
        Self::on(curve.field(), Code::on_curve(curve), len, bits)
    }

    fn on(field: &Field, code: Code, len: usize, bits: u32) -> Result<Self, MultilinearError> {
        let plan =
            Plan::new(field.modulus(), bits, Self::first_matrix(len, code.max_log_size())?, 0)?;
        let (field, transcript) = (field.clone(), Once::default());
        Ok(Self(Arc::new(Parameters { field, len, code, plan, transcript })))
    }

    /// A matrix that is wider than it is high would make proofs longer than the vector.
    fn first_matrix(len: usize, max_log_size: u32) -> Result<Dimensions, Error> {
        Dimensions::first(max_log_size, &|height| {
            let columns = len.div_ceil(height).max(1);
            (columns <= height && columns.checked_mul(4 * height).is_some()).then_some(columns)
        })
    }

    /// The field of the vectors.
    pub fn field(&self) -> &Field {
        &self.0.field
    }

    /// The length of the vectors.
    pub fn size(&self) -> usize {
        self.0.len
    }

    /// The coordinates of a point: the least `m` with `2^m ≥ size`.
    pub fn variables(&self) -> usize {
        ceil_log2(self.0.len) as usize
    }

    /// No opening has more bytes, however many forms it answers. Most have a few percent fewer.
    pub fn max_proof_bytes(&self) -> usize {
        Header::BYTES + self.0.plan.max_opening_bytes(self.element_bytes(), 0)
    }

    fn element_bytes(&self) -> usize {
        self.0.code.field().format().size()
    }

    fn transcript(&self) -> Result<Transcript, Error> {
        let Parameters { len, code, plan, transcript, .. } = &*self.0;
        let build = || {
            let mut transcript = Transcript::new("ecfft-lde multilinear transcript");
            transcript.absorb_numbers(&[OPENING.version.into(), *len]);
            transcript.absorb_numbers(&plan.numbers());
            code.describe(&mut transcript).map(|()| transcript)
        };
        transcript.get_or_build(build).cloned()
    }

    /// Commits to `vector`. The commitment is deterministic, and hides nothing.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`], [`Error::DifferentFields`] and [`Error::OutOfMemory`].
    pub fn commit(
        &self,
        vector: &Column<impl AsRef<[u64]>>,
    ) -> Result<Committed, MultilinearError> {
        self.commit_cells(self.field().cells(vector)?)
    }

    fn commit_cells(&self, vector: Cells) -> Result<Committed, MultilinearError> {
        let (Parameters { len, code, .. }, first) = (&*self.0, self.0.plan.first());
        check_length(*len, vector.len())?;
        code.spares.ensure_room(code.field().bytes(first.len()) + code.memory(first))?;
        let (vector, mut sender) = (self.padded_copy(vector)?, Sender::new(self.transcript()?));
        let matrix = commit(code, first, vector.cells(), None, &mut sender)?;
        let random_tensor = answer_random_tensor(code, first, vector.cells(), &mut sender)?;
        let commitment = [COMMITMENT.to_bytes(), sender.messages].concat();
        let (data, scheme) = (Some((vector, matrix)), self.clone());
        Ok(Committed { data, random_tensor, commitment, scheme, transcript: sender.transcript })
    }

    fn padded_copy(&self, vector: Cells) -> Result<field::Column, Error> {
        let mut copy = self.0.code.spares.any(self.0.plan.first().len())?;
        let [mut data, mut padding] = copy.cells_mut().split_at(vector.len());
        data.copy_from(vector);
        padding.clear();
        Ok(copy)
    }

    fn check<'a>(&'a self, form: &'a LinearForm) -> Result<Checked<'a>, MultilinearError> {
        match form {
            LinearForm::Point(point) => {
                let point: Vec<_> = self.field().cells(point)?.iter().collect();
                if point.len() != self.variables() {
                    let (expected, actual) = (self.variables(), point.len());
                    return Err(MultilinearError::PointLength { expected, actual });
                }
                Ok(Checked::Point(Tensor::at_point(self.0.code.field(), &point)))
            }
            LinearForm::Weights(weights) => {
                check_length(self.0.len, weights.len())?;
                Ok(Checked::Weights(self.field().cells(weights)?))
            }
        }
    }

    /// Absorbs the whole statement, and then draws a factor for each form and one for the
    /// commitment's own random tensor.
    fn draw_factors(
        &self,
        transcript: &mut Transcript,
        context: &[u8],
        forms: &[LinearForm],
        values: Cells,
    ) -> Result<Vec<Scalar>, Error> {
        let kernel = self.0.code.kernel();
        transcript.absorb(context);
        transcript.absorb(&encode(kernel, values));
        for form in forms {
            let (LinearForm::Point(column) | LinearForm::Weights(column)) = form;
            transcript.absorb(&[u8::from(matches!(form, LinearForm::Weights(_)))]);
            let cells = self.field().cells(column)?;
            cells.chunks(1 << 12).for_each(|cells| transcript.absorb(&encode(kernel, cells)));
        }
        Ok(transcript.scalars(kernel.field(), forms.len() + 1))
    }

    /// The sum of the forms and the random tensor, each times its factor: a dense part, if any
    /// form has one, and tensors. The tensors still have to be cut at the vector's length.
    fn combine(
        &self,
        forms: Vec<Checked>,
        random_tensor: Tensor,
        factors: &[Scalar],
    ) -> Result<(Option<field::Column>, Vec<Tensor>), Error> {
        let (mut tensors, mut columns, mut column_factors) = (Vec::new(), Vec::new(), Vec::new());
        for (form, factor) in forms.into_iter().chain([Checked::Point(random_tensor)]).zip(factors)
        {
            match form {
                Checked::Point(tensor) => tensors.push(tensor.scaled(factor)),
                Checked::Weights(weights) => {
                    columns.push(Grid::column(weights));
                    column_factors.push(factor.clone());
                }
            }
        }
        if columns.is_empty() || self.0.len == 0 {
            return Ok((None, tensors));
        }
        let mut dense = self.0.code.spares.zeros(self.0.plan.first().len())?;
        let sum = dense.range_mut(..self.0.len);
        write_combination(self.0.code.kernel(), &columns, &column_factors, sum, Write::Replace);
        Ok((Some(dense), tensors))
    }

    fn value(&self, vector: &field::Column, form: &Checked) -> Result<Scalar, Error> {
        let (kernel, first) = (self.0.code.kernel(), self.0.plan.first());
        match form {
            Checked::Point(tensor) => tensor.dot(kernel, vector.cells(), first.log_height),
            Checked::Weights(weights) => {
                let mut columns =
                    vector.cells().chunks(first.height()).zip(weights.chunks(first.height()));
                columns.try_fold(kernel.field().zero(), |sum, (column, weights)| {
                    // `dot` takes whole columns, and the weights may end within the last one.
                    let is_short = weights.len() < column.len();
                    let padded = is_short.then(|| weights.padded(column.len())).transpose()?;
                    let weights = padded.as_ref().map_or(weights, field::Column::cells);
                    Ok(sum + kernel.dot(Grid::column(column), weights)?.get(0))
                })
            }
        }
    }

    /// The value of each form on the committed vector, and one proof of them all.
    ///
    /// The proof holds for this `context` only. Inside a larger protocol, pass a hash of its transcript.
    ///
    /// # Errors
    /// [`MultilinearError::PointLength`] or [`Error::LengthMismatch`] for a form that does not fit,
    /// and [`MultilinearError::OtherScheme`].
    pub fn open(
        &self,
        committed: &Committed,
        forms: &[LinearForm],
        context: &[u8],
    ) -> Result<(Column, Vec<u8>), MultilinearError> {
        let (Parameters { len, code, plan, .. }, first) = (&*self.0, self.0.plan.first());
        let (vector, matrix) = committed.data.as_ref().expect("it has not been dropped");
        if committed.scheme.transcript()?.seed() != self.transcript()?.seed() {
            return Err(MultilinearError::OtherScheme);
        }
        let checked: Vec<_> =
            forms.iter().map(|form| self.check(form)).collect::<Result<_, _>>()?;
        code.spares.ensure_room(code.field().bytes(2 * first.len()) + code.later_memory(plan))?;
        let values: Vec<_> =
            checked.iter().map(|form| self.value(vector, form)).collect::<Result<_, _>>()?;
        let values = code.field().list(&values);

        let mut sender = Sender::new(committed.transcript.clone());
        sender.reveal(&OPENING.to_bytes());
        let factors = self.draw_factors(&mut sender.transcript, context, forms, values.cells())?;
        let (dense, tensors) = self.combine(checked, committed.random_tensor.clone(), &factors)?;
        let write = if dense.is_some() { Write::Add } else { Write::Replace };
        let mut weights = dense.map_or_else(|| code.spares.any(first.len()), Ok)?;
        write_tensors(code.kernel(), &tensors, weights.cells_mut(), write)?;
        // Nothing shows that the committed padding is 0, so it must have no weight.
        weights.range_mut(*len..).clear();

        let vector = self.padded_copy(vector.cells())?;
        Opening { code, plan, vector, weights, sender: &mut sender }.run(matrix)?;
        Ok((self.field().column(values), sender.messages))
    }

    /// Checks that the vector under `commitment` gives `values` for `forms`.
    ///
    /// # Errors
    /// [`MultilinearError::Rejected`] if the proof does not show that, and the errors of
    /// [`open`](Self::open) for forms or values that do not fit.
    pub fn verify(
        &self,
        commitment: &[u8],
        forms: &[LinearForm],
        values: &Column<impl AsRef<[u64]>>,
        proof: &[u8],
        context: &[u8],
    ) -> Result<(), MultilinearError> {
        self.verify_cells(commitment, forms, self.field().cells(values)?, proof, context)
    }

    fn verify_cells(
        &self,
        commitment: &[u8],
        forms: &[LinearForm],
        values: Cells,
        proof: &[u8],
        context: &[u8],
    ) -> Result<(), MultilinearError> {
        let Parameters { len, code, plan, .. } = &*self.0;
        check_length(forms.len(), values.len())?;
        let checked: Vec<_> =
            forms.iter().map(|form| self.check(form)).collect::<Result<_, _>>()?;

        let mut receiver = Receiver::new(self.transcript()?, COMMITMENT.strip(commitment)?);
        let root = receiver.receive()?;
        let random_tensor = code.random_tensor(plan.first(), &mut receiver.transcript);
        let answer = receiver.receive_scalars(code.field(), 1)?;
        let mut transcript = receiver.transcript.clone();
        receiver.finish()?;

        let factors = self.draw_factors(&mut transcript, context, forms, values)?;
        let (dense, tensors) = self.combine(checked, random_tensor, &factors)?;
        let tensors = tensors.iter().flat_map(|tensor| tensor.truncated(*len)).collect();
        let claim =
            Claim { dense, tensors, value: inner_product(&factors, values.iter().chain(answer)) };
        let receiver = Receiver::new(transcript, OPENING.strip(proof)?);
        Ok(check_opening(code, plan, root, false, claim, receiver)?)
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Scheme");
        fields.field("field", self.field()).field("size", &self.size());
        fields.field("bits", &self.0.plan.bits).finish_non_exhaustive()
    }
}

impl fmt::Debug for Committed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Committed").field("commitment", &self.commitment).finish_non_exhaustive()
    }
}
