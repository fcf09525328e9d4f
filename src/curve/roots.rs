//! Square roots by Tonelli and Shanks, singly or in batches on the kernel.
//!
//! ark's own are missing for some extensions, and rely on a field's `generator` attribute, which
//! users often have to guess.

use crate::Error;
use crate::field::{Cells, Column, Field, Grid, GridMut, Ring, Sampler, Scalar};
use crate::kernel::{Formula, Kernel, Program};

/// For a field of `2^s·t + 1` elements, with `t` odd.
pub(super) struct SquareRoots {
    /// `(t − 1) / 2`.
    exponent: Vec<u64>,
    /// `ν`, which has order `2^s` and so is no square.
    non_square: Scalar,
    /// For `i < s`, the slope and the constant of the line that takes 1 to 1, and −1 to `ν^(2^i)`.
    choices: Vec<[Scalar; 2]>,
}

impl SquareRoots {
    pub fn new(field: &Field) -> Self {
        let (units, two_adicity) = (field.order() - 1u8, field.two_adicity() as usize);
        let (odd, one, half) =
            ((&units >> two_adicity).to_u64_digits(), field.one(), field.integer(2).inverted());
        let mut sampler = Sampler(0);
        loop {
            let non_square = sampler.element(field).pow(&odd);
            let squares =
                core::iter::successors(Some(non_square.clone()), |power| Some(power.square()));
            let unity: Vec<_> = squares.take(two_adicity).collect();
            if unity[two_adicity - 1] == -&one {
                let choices =
                    unity.iter().map(|u| [(&one - u) * &half, (&one + u) * &half]).collect();
                return Self {
                    exponent: (units >> (two_adicity + 1)).to_u64_digits(),
                    non_square,
                    choices,
                };
            }
        }
    }

    pub fn non_square(&self) -> &Scalar {
        &self.non_square
    }

    pub fn sqrt(&self, value: &Scalar) -> Option<Scalar> {
        let [inverse, symbol] =
            self.finish(value.clone(), value.pow(&self.exponent), Scalar::clone);
        (symbol.is_one() || value.is_zero()).then(|| inverse * value)
    }

    /// From `v` and `v^((t−1)/2)`: `1/√v` and 1 for a square, `1/√(ν·v)` and −1 for another unit,
    /// and for 0 the symbol 0. It cancels the logarithm of `v^t` bit by bit, without a branch.
    fn finish<T: Ring>(&self, value: T, mut root: T, constant: impl Fn(&Scalar) -> T) -> [T; 2] {
        let mut error = root.clone() * root.clone() * value;
        let sign_of = |error: &T, bit: usize| {
            (bit + 1..self.choices.len()).fold(error.clone(), |power, _| power.clone() * power)
        };
        let choose = |sign: &T, bit: usize| {
            sign.clone() * constant(&self.choices[bit][0]) + constant(&self.choices[bit][1])
        };
        let symbol = sign_of(&error, 0);
        error = error * choose(&symbol, 0);
        for bit in 1..self.choices.len() {
            let sign = sign_of(&error, bit);
            (error, root) = (error * choose(&sign, bit), root * choose(&sign, bit - 1));
        }
        [root, symbol]
    }
}

/// Inverse square roots on the kernel.
pub(super) struct BatchRoots {
    pub single: SquareRoots,
    pub kernel: Kernel,
    program: Program,
}

impl BatchRoots {
    pub fn new(kernel: &Kernel) -> Self {
        let single = SquareRoots::new(kernel.field());
        let program = kernel.compile(&Formula::record(kernel.field(), 1, &mut |input| {
            single.finish(input[0], input[0].pow(&single.exponent), |c| input[0].constant(c)).into()
        }));
        Self { single, kernel: kernel.clone(), program }
    }

    /// The inverse roots and the symbols, as `finish` gives them.
    pub fn inverse_roots(&self, values: Cells) -> Result<[Column; 2], Error> {
        let field = self.kernel.field();
        let mut results = [field.zeros(values.len())?, field.zeros(values.len())?];
        let mut outputs = results.each_mut().map(GridMut::column);
        self.kernel.run(&self.program, &[Grid::column(values)], &mut outputs);
        Ok(results)
    }
}
