//! How a field's matrices reach the library.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{BigUint, Field, Ntt, Word};
use ecfft_lde::ntt::Form;
use p3_dft::{Radix2Bowers, TwoAdicSubgroupDft};
use p3_field::TwoAdicField;
use p3_matrix::dense::RowMajorMatrix;
use p3_matrix::util::reverse_matrix_index_bits;

use crate::converted;
use crate::words::InPlace;

/// One call's work. Each side is the shift of a coset, or `None` for coefficients. Values are read in
/// natural order, and written in bit-reversed order.
#[derive(Clone, Copy)]
pub struct Transform<F> {
    pub from: Option<F>,
    /// The output has `2^added_bits` times the input's rows.
    pub added_bits: usize,
    pub to: Option<F>,
}

#[derive(Clone, Debug)]
pub enum Plan {
    /// KoalaBear or BabyBear, whose Montgomery words are transformed as they lie.
    Narrow(Ntt<u32>),
    Goldilocks(Ntt<u64>),
    /// Any other prime field, through its elements' integers.
    Converted(Ntt<u64>),
    /// Plonky3's own transform, for an extension field.
    Host,
}

impl Plan {
    pub fn of<F: TwoAdicField>() -> Self {
        let plan = if u32::is_word_of::<F>() {
            ntt::<F, _>().map(Self::Narrow)
        } else if u64::is_word_of::<F>() {
            ntt::<F, _>().map(Self::Goldilocks)
        } else {
            ntt::<F, _>().map(Self::Converted)
        };
        plan.unwrap_or(Self::Host)
    }

    pub fn run<F: TwoAdicField>(
        &self,
        matrix: RowMajorMatrix<F>,
        transform: Transform<F>,
    ) -> RowMajorMatrix<F> {
        // The library refuses a shift of 0, which Plonky3 evaluates at.
        if matches!(self, Self::Host) || transform.to == Some(F::ZERO) {
            return on_host(matrix, transform);
        }
        let RowMajorMatrix { values, width, .. } = matrix;
        let form = |shift: Option<F>| {
            let offset = shift.map(|shift| converted::integer(shift).expect("the field is prime"));
            offset.map_or(Form::coefficients(), Form::values)
        };
        let to =
            if transform.to.is_some() { form(transform.to).bit_reversed() } else { form(None) };
        let rows = values.len().checked_div(width).unwrap_or(0);
        let output_rows = rows.saturating_mul(blowup(transform.added_bits));
        let job = Job { width, output_rows, forms: [form(transform.from), to] };
        let values = match self {
            Self::Narrow(ntt) => job.run(ntt, u32::into_words(values)).map(u32::from_words),
            Self::Goldilocks(ntt) => job.run(ntt, u64::into_words(values)).map(u64::from_words),
            Self::Converted(ntt) => job
                .run(ntt, converted::to_words(&values))
                .map(|words| converted::from_words(&words)),
            Self::Host => unreachable!("it has returned above"),
        };
        RowMajorMatrix::new(values.unwrap_or_else(|error| panic!("FastDft: {error}")), width)
    }
}

/// `None` unless `F` is a prime field that the library supports.
fn ntt<F: TwoAdicField, W: Word>() -> Option<Ntt<W>> {
    let field = Field::new(&(converted::integer(F::NEG_ONE)? + 1u8)).ok()?;
    let root = converted::integer(F::two_adic_generator(F::TWO_ADICITY))?;
    Ntt::with_root(&field, &root, F::TWO_ADICITY as u32).ok().map(Ntt::assume_reduced)
}

fn blowup(added_bits: usize) -> usize {
    let blowup = u32::try_from(added_bits).ok().and_then(|bits| 1usize.checked_shl(bits));
    blowup.expect("FastDft: `added_bits` is too large")
}

/// A [`Transform`] without the field's type.
struct Job {
    width: usize,
    output_rows: usize,
    forms: [Form<BigUint>; 2],
}

impl Job {
    fn run<W: Word>(self, ntt: &Ntt<W>, mut words: Vec<W>) -> Result<Vec<W>, Error> {
        let [from, to] = self.forms;
        ntt.transform_vec(&mut words, self.width, from, self.output_rows, to).map(|()| words)
    }
}

fn on_host<F: TwoAdicField>(
    mut matrix: RowMajorMatrix<F>,
    transform: Transform<F>,
) -> RowMajorMatrix<F> {
    if let Some(shift) = transform.from {
        matrix = Radix2Bowers.coset_idft_batch(matrix, shift);
    }
    if let Some(shift) = transform.to {
        let len = matrix.values.len().saturating_mul(blowup(transform.added_bits));
        matrix.values.resize(len, F::ZERO);
        matrix = Radix2Bowers.coset_dft_batch(matrix, shift);
        reverse_matrix_index_bits(&mut matrix);
    }
    matrix
}
