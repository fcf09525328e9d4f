//! The FFTs of a witness map: on the kernel where it can serve, and else ark's own.

use core::cell::RefCell;

use ark_ff::PrimeField;
use ark_poly::EvaluationDomain;
use ark_relations::gr1cs::SynthesisError;
use ecfft_lde::dynamic::{BigUint, Field, Ntt};
use ecfft_lde::ntt::{Form, MatrixMut, limbs_mut};

/// The run-time field of `F`. Making one tests the modulus for primality, so each thread keeps them.
fn field_of<F: PrimeField>() -> Option<Field> {
    thread_local!(static KNOWN: RefCell<Vec<Field>> = const { RefCell::new(Vec::new()) });
    let modulus: BigUint = F::MODULUS.into();
    KNOWN
        .with_borrow(|known| known.iter().find(|field| *field.modulus() == modulus).cloned())
        .or_else(|| {
            let field = Field::new(&modulus).ok()?;
            KNOWN.with_borrow_mut(|known| known.push(field.clone()));
            Some(field)
        })
}

/// The domain that ark takes for a circuit. Each column has one value for each of its points.
pub struct Transforms<D> {
    pub domain: D,
    ntt: Option<Ntt<u64>>,
}

impl<D> Transforms<D> {
    pub fn new<F: PrimeField>(min_size: usize) -> Result<Self, SynthesisError>
    where
        D: EvaluationDomain<F>,
    {
        let domain = D::new(min_size).ok_or(SynthesisError::PolynomialDegreeTooLarge)?;
        let is_served = domain.size().is_power_of_two() && limbs_mut::<F>(&mut []).is_some();
        let ntt = is_served.then(field_of::<F>).flatten().and_then(|field| {
            Ntt::with_root(&field, &domain.group_gen().into(), domain.size().ilog2()).ok()
        });
        Ok(Self { domain, ntt: ntt.map(Ntt::assume_reduced) })
    }

    /// Returns false, with the columns as they were, if the kernel cannot do it.
    fn on_kernel<F: PrimeField>(&self, columns: &mut [Vec<F>], from: F, to: Form<BigUint>) -> bool {
        self.ntt.as_ref().is_some_and(|ntt| {
            let rows = columns[0].len();
            let matrix =
                MatrixMut::by_columns(columns.iter_mut().filter_map(|column| limbs_mut(column)));
            ntt.transform_in_place(matrix, rows, Form::values(from.into()), to).is_ok()
        })
    }

    /// From values on the domain to values on its coset at `offset`, which is not 0.
    pub fn shift<F: PrimeField>(&self, columns: &mut [Vec<F>], offset: F)
    where
        D: EvaluationDomain<F>,
    {
        if !self.on_kernel(columns, F::ONE, Form::values(offset.into())) {
            let coset = self.domain.get_coset(offset).expect("the offset is not 0");
            for column in columns {
                self.domain.ifft_in_place(column);
                coset.fft_in_place(column);
            }
        }
    }

    /// From values on the coset at `offset`, which is not 0, to coefficients.
    pub fn interpolate<F: PrimeField>(&self, column: &mut Vec<F>, offset: F)
    where
        D: EvaluationDomain<F>,
    {
        if !self.on_kernel(core::slice::from_mut(column), offset, Form::coefficients()) {
            self.domain.get_coset(offset).expect("the offset is not 0").ifft_in_place(column);
        }
    }
}
