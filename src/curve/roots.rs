//! Square roots by Tonelli and Shanks, singly or in batches on the kernel.
//!
//! ark's own are missing for some extensions, and rely on a field's `generator` attribute, which
//! users often have to guess.

use super::sampler::Sampler;
use crate::field::order;
use crate::kernel::formula::Formula;
use crate::kernel::{Grid, GridMut, Kernel, Program};
use crate::{EcfftField, Error};

/// Euler's criterion on a few elements, among them a non-square. It exposes a composite modulus or
/// faulty arithmetic, with which the search for a non-square would never end.
pub(super) fn check_field<F: EcfftField>() -> Result<(), Error> {
    const MIN_SAMPLES: usize = 8;
    const MAX_SAMPLES: usize = 256;
    let (exponent, mut sampler) = ((order::<F>() >> 1u8).to_u64_digits(), Sampler(0));
    let mut seen_non_square = false;
    for count in 1..=MAX_SAMPLES {
        let element = sampler.element::<F>();
        let symbol = element.pow(&exponent);
        seen_non_square |= symbol == -F::ONE;
        if !element.is_zero() && symbol != F::ONE && symbol != -F::ONE {
            break;
        } else if seen_non_square && count >= MIN_SAMPLES {
            return Ok(());
        }
    }
    Err(Error::NotAField)
}

/// For a field of `2^s·t + 1` elements, with `t` odd.
pub(super) struct SquareRoots<F> {
    /// `(t − 1) / 2`.
    exponent: Vec<u64>,
    /// `ν^(2^i)` for `i < s`, where `ν` has order `2^s` and so is no square.
    unity: Vec<F>,
}

/// What is known of a non-zero `v`.
#[derive(Clone, Copy)]
pub(super) enum InverseRoot<F> {
    /// `1/√v`.
    Square(F),
    /// `1/√(ν·v)`.
    NonSquare(F),
}

impl<F: EcfftField> SquareRoots<F> {
    pub fn new() -> Self {
        let units = order::<F>() - 1u8;
        let two_adicity = units.trailing_zeros().expect("a field has units") as usize;
        let odd = (&units >> two_adicity).to_u64_digits();
        let mut sampler = Sampler(0);
        loop {
            let start = sampler.element::<F>().pow(&odd);
            let squares = core::iter::successors(Some(start), |power| Some(power.square()));
            let unity: Vec<F> = squares.take(two_adicity).collect();
            if unity[two_adicity - 1] == -F::ONE {
                return Self { exponent: (units >> (two_adicity + 1)).to_u64_digits(), unity };
            }
        }
    }

    /// `ν`.
    pub fn non_square(&self) -> F {
        self.unity[0]
    }

    pub fn sqrt(&self, value: F) -> Option<F> {
        if value.is_zero() {
            return Some(value);
        }
        let power = value.pow(&self.exponent);
        match self.finish(power, power.square() * value) {
            InverseRoot::Square(inverse) => Some(inverse * value),
            InverseRoot::NonSquare(_) => None,
        }
    }

    /// Takes `v^((t−1)/2)` and `v^t`, and cancels the latter's logarithm bit by bit.
    fn finish(&self, mut root: F, mut error: F) -> InverseRoot<F> {
        let mut is_square = true;
        for (bit, &unity) in self.unity.iter().enumerate() {
            if (bit + 1..self.unity.len()).fold(error, |power, _| power.square()) != F::ONE {
                error *= unity;
                match bit {
                    0 => is_square = false,
                    _ => root *= self.unity[bit - 1],
                }
            }
        }
        if is_square { InverseRoot::Square(root) } else { InverseRoot::NonSquare(root) }
    }
}

/// Inverse square roots whose exponentiation runs on the kernel.
pub(super) struct BatchRoots<F> {
    pub single: SquareRoots<F>,
    kernel: Kernel<F>,
    powers: Program<F>,
}

impl<F: EcfftField> BatchRoots<F> {
    pub fn new(kernel: Kernel<F>) -> Self {
        let single = SquareRoots::new();
        let powers = kernel.compile(&Formula::record(1, |input| {
            let power = input[0].pow(&single.exponent);
            vec![power, power * power * input[0]]
        }));
        Self { single, kernel, powers }
    }

    /// The values must be non-zero.
    pub fn inverse_roots(&self, values: &[F]) -> impl Iterator<Item = InverseRoot<F>> + use<'_, F> {
        let (mut roots, mut errors) = (values.to_vec(), values.to_vec());
        let mut outputs = [GridMut::column(&mut roots), GridMut::column(&mut errors)];
        self.kernel.run(&self.powers, &[Grid::column(values)], &mut outputs);
        roots.into_iter().zip(errors).map(|(root, error)| self.single.finish(root, error))
    }
}
