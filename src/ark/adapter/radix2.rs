//! ark-poly's radix-2 domain, with its transforms on this crate's kernel.

use ark_ff::FftField;
use ark_poly::domain::DomainCoeff;
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use crate::ark::ntt::Ntt;
use crate::domain::ntt::{Form, Matrix, MatrixMut};
use crate::field::{same_slice, same_vector_mut};
use crate::{EcfftField, Error};

/// Below this size, finding the tables costs more than the kernel saves.
const MIN_KERNEL_SIZE: u64 = 64;

/// A drop-in for ark-poly's [`Radix2EvaluationDomain`], whose `fft` and `ifft` run on this crate's
/// kernel.
///
/// Every method gives what that type's gives, and both serialize alike. So all of ark-poly's helpers
/// are right on it. As there, **input that is longer than the domain is cut off**, which
/// `evaluate_over_domain` relies on.
///
/// The kernel serves prime fields. Extension fields, values of another type such as curve points, and
/// tiny domains take ark-poly's own code. The tables stay in the
/// [cache that all plug-ins share](crate::ntt#tables); if they do not fit in memory, ark-poly's code
/// runs too.
///
/// ```
/// use ark_bn254::Fr;
/// use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
/// use ecfft_lde::ArkRadix2Domain;
///
/// let coefficients: Vec<Fr> = (0..1000).map(Fr::from).collect();
/// let ours = ArkRadix2Domain::new_coset(1000, Fr::from(5)).unwrap();
/// let theirs = Radix2EvaluationDomain::new_coset(1000, Fr::from(5)).unwrap();
/// assert_eq!(ours.fft(&coefficients), theirs.fft(&coefficients));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArkRadix2Domain<F: FftField>(Radix2EvaluationDomain<F>);

#[derive(Clone, Copy)]
enum Direction {
    Evaluate,
    Interpolate,
}

impl<F: EcfftField + FftField> ArkRadix2Domain<F> {
    /// `None` where ark-poly's own code should run.
    fn ntt(&self) -> Option<Ntt<F>> {
        if F::IS_FOREIGN || self.0.size < MIN_KERNEL_SIZE {
            return None;
        }
        Ntt::with_root(self.0.group_gen, self.0.size.ilog2()).ok()
    }

    fn forms(&self, direction: Direction) -> (Form<F>, Form<F>) {
        let (coefficients, values) = (Form::coefficients(), Form::values(self.0.offset));
        match direction {
            Direction::Evaluate => (coefficients, values),
            Direction::Interpolate => (values, coefficients),
        }
    }

    /// Into a new vector. Values must fill the domain.
    fn run(&self, ntt: &Ntt<F>, direction: Direction, input: &[F]) -> Result<Vec<F>, Error> {
        let (mut output, (from, to)) = (ntt.zeros(self.size())?, self.forms(direction));
        let input = Matrix::by_rows(&input[..input.len().min(self.size())], 1);
        ntt.transform(input, from, MatrixMut::by_rows(&mut output, 1), to).map(|()| output)
    }

    /// Whether `len` inputs need no padding, or are so few coefficients that padding would waste work.
    fn is_better_unpadded(&self, direction: Direction, len: usize) -> bool {
        len >= self.size() || (matches!(direction, Direction::Evaluate) && 2 * len <= self.size())
    }

    fn try_transform(&self, direction: Direction, input: &[F]) -> Option<Vec<F>> {
        let ntt = self.ntt().filter(|_| self.is_better_unpadded(direction, input.len()))?;
        self.run(&ntt, direction, input).ok()
    }

    /// After `None` the values stand for the same input as before.
    fn try_in_place(&self, direction: Direction, values: &mut Vec<F>) -> Option<()> {
        let (ntt, size) = (self.ntt()?, self.size());
        if values.len() < size && self.is_better_unpadded(direction, values.len()) {
            return self.run(&ntt, direction, values).ok().map(|output| *values = output);
        }
        let (from, to) = self.forms(direction);
        values.resize(size, F::ZERO);
        ntt.transform_in_place(MatrixMut::by_rows(values, 1), size, from, to).ok()
    }

    fn transform<T: DomainCoeff<F>>(&self, direction: Direction, input: &[T]) -> Vec<T> {
        let mut output = Vec::new();
        let done = same_slice::<F, T>(input).and_then(|input| self.try_transform(direction, input));
        if let Some((output, done)) = same_vector_mut::<F, T>(&mut output).zip(done) {
            *output = done;
        } else {
            output.extend_from_slice(input);
            self.transform_in_place(direction, &mut output);
        }
        output
    }

    fn transform_in_place<T: DomainCoeff<F>>(&self, direction: Direction, values: &mut Vec<T>) {
        if same_vector_mut::<F, T>(values)
            .and_then(|own| self.try_in_place(direction, own))
            .is_none()
        {
            match direction {
                Direction::Evaluate => self.0.fft_in_place(values),
                Direction::Interpolate => self.0.ifft_in_place(values),
            }
        }
    }
}

/// The methods that only return what ark-poly's domain holds.
macro_rules! getters {
    ($($name:ident -> $result:ty),+) => {$(
        fn $name(&self) -> $result {
            self.0.$name()
        }
    )+};
}

impl<F: EcfftField + FftField> EvaluationDomain<F> for ArkRadix2Domain<F> {
    type Elements = <Radix2EvaluationDomain<F> as EvaluationDomain<F>>::Elements;

    getters!(
        size -> usize,
        log_size_of_group -> u64,
        size_inv -> F,
        group_gen -> F,
        group_gen_inv -> F,
        coset_offset -> F,
        coset_offset_inv -> F,
        coset_offset_pow_size -> F,
        elements -> Self::Elements
    );

    fn new(num_coeffs: usize) -> Option<Self> {
        Radix2EvaluationDomain::new(Self::compute_size_of_domain(num_coeffs)?).map(Self)
    }

    fn get_coset(&self, offset: F) -> Option<Self> {
        self.0.get_coset(offset).map(Self)
    }

    fn compute_size_of_domain(num_coeffs: usize) -> Option<usize> {
        Radix2EvaluationDomain::<F>::compute_size_of_domain(num_coeffs)
    }

    fn fft<T: DomainCoeff<F>>(&self, coeffs: &[T]) -> Vec<T> {
        self.transform(Direction::Evaluate, coeffs)
    }

    fn fft_in_place<T: DomainCoeff<F>>(&self, coeffs: &mut Vec<T>) {
        self.transform_in_place(Direction::Evaluate, coeffs);
    }

    fn ifft<T: DomainCoeff<F>>(&self, evals: &[T]) -> Vec<T> {
        self.transform(Direction::Interpolate, evals)
    }

    fn ifft_in_place<T: DomainCoeff<F>>(&self, evals: &mut Vec<T>) {
        self.transform_in_place(Direction::Interpolate, evals);
    }
}

impl<F: FftField> From<Radix2EvaluationDomain<F>> for ArkRadix2Domain<F> {
    fn from(domain: Radix2EvaluationDomain<F>) -> Self {
        Self(domain)
    }
}

impl<F: FftField> From<ArkRadix2Domain<F>> for Radix2EvaluationDomain<F> {
    fn from(domain: ArkRadix2Domain<F>) -> Self {
        domain.0
    }
}

impl<F: FftField> CanonicalSerialize for ArkRadix2Domain<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        writer: W,
        mode: Compress,
    ) -> Result<(), SerializationError> {
        self.0.serialize_with_mode(writer, mode)
    }

    fn serialized_size(&self, mode: Compress) -> usize {
        self.0.serialized_size(mode)
    }
}

impl<F: FftField> Valid for ArkRadix2Domain<F> {
    fn check(&self) -> Result<(), SerializationError> {
        self.0.check()
    }
}

impl<F: FftField> CanonicalDeserialize for ArkRadix2Domain<F> {
    fn deserialize_with_mode<R: Read>(
        reader: R,
        mode: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        Radix2EvaluationDomain::deserialize_with_mode(reader, mode, validate).map(Self)
    }
}
