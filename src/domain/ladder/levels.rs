//! From the points of a coset to its twiddles and weights, down the chain and up again.
//!
//! Level `i` has `2h` values of `z = x_i/b_i`. Points half a level apart are *partners*: they have
//! `z·z′ = 1`, and both map to `(z + z′ − 2)·b_i/b_(i+1)` on the next level. The twiddle of a pair is
//!
//! ```text
//! t = 2/(1 − z′) − 1          1/t = 2/(1 + z′) − 1
//! ```
//!
//! Up to a constant, the weight `D` of a point is that of its image times
//!
//! ```text
//! A(z) = z^h·(1 − z′),   where  A(z)·A(z′) = 2 − z − z′
//! ```
//!
//! So a pair needs one power `z^h`, and one inverse: that of `z^h·(1 ∓ z′)` gives both the twiddle
//! and the partner's power. The way down computes these, one batch inverts them for all levels, and
//! the way up multiplies the weights together.
//!
//! An inverse network wants `1/D`. There `1/A(z)` is `A(z′)` over the image's `z`, up to a constant.
//! To spare that division, every level but level 0 computes `1/(D·z)`.

use core::ops::Range;

use crate::Error;
use crate::curve::Curve;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::{Kernel, Program, Term};

/// The compiled steps for some consecutive levels of a coset. All cells are in native form.
pub(super) struct Ladder<'a> {
    kernel: &'a Kernel,
    descents: Vec<Program>,
    ascent: Program,
    /// The ascent to level 0, where that differs.
    last_ascent: Option<Program>,
}

/// A ladder's memory, for several sub-cosets side by side. Each column is cut as a binary heap: the
/// level or layer that has `m` cells is at `m..2m`.
pub(super) struct Rungs {
    zs: Column,
    pub twiddles: Column,
    /// The exception: a level's `m` weights are at `..m`, and replace those of the level below.
    pub weights: Option<Column>,
}

impl Rungs {
    /// For `count` points, and this many twiddles: at least as many.
    pub fn new(
        kernel: &Kernel,
        count: usize,
        twiddles: usize,
        has_weights: bool,
    ) -> Result<Self, Error> {
        let field = kernel.field();
        let weights = has_weights.then(|| field.zeros(count)).transpose()?;
        Ok(Self { zs: field.zeros(2 * count)?, twiddles: field.zeros(twiddles)?, weights })
    }

    /// The two halves of the top level, and the twiddles that the ladder leaves to its caller.
    pub fn top(&mut self) -> [CellsMut<'_>; 3] {
        let count = self.zs.len() / 2;
        let [points, partners] = self.zs.range_mut(count..).split_at(count / 2);
        [points, partners, self.twiddles.range_mut(count..)]
    }
}

impl<'a> Ladder<'a> {
    /// For these levels of a coset with one level for each `1/b_i` of `inverse_chain`.
    pub fn new(
        curve: &'a Curve,
        inverse_chain: Cells,
        levels: Range<u32>,
        inverse: bool,
        has_weights: bool,
    ) -> Self {
        let log_size = inverse_chain.len() as u32;
        let (kernel, chain) = (curve.kernel(), curve.chain(log_size));
        let descent = |level: u32| {
            let half = 1 << (log_size - level - 1);
            let step = match level as usize + 1 {
                next if next < chain.len() => chain.get(next - 1) * inverse_chain.get(next),
                // Nothing reads the bottom level's point.
                _ => kernel.field().one(),
            };
            kernel.compile_native(2, &mut |t| {
                let (z, partner, one) = (t[0], t[1], t[0].one());
                let image = (z + partner - (one + one)) * &step;
                let denominator = if inverse { one + partner } else { one - partner };
                if !has_weights {
                    return vec![image, denominator];
                }
                let power = z.pow(&[half]);
                vec![image, power, power * denominator]
            })
        };
        let ascent = |is_last: bool| match (has_weights, inverse) {
            (false, _) => kernel.compile_native(1, &mut |t| vec![twiddle(t[0])]),
            (true, false) => kernel.compile_native(5, &mut ascend_forward),
            (true, true) => kernel.compile_native(5, &mut |t| ascend_inverse(t, is_last)),
        };
        let last_ascent = (has_weights && inverse && levels.start == 0).then(|| ascent(true));
        Self { kernel, descents: levels.map(descent).collect(), ascent: ascent(false), last_ascent }
    }

    /// Takes the top level's points and the bottom level's weights, one for each sub-coset. Leaves
    /// the top level's weights, and every twiddle but the first of each sub-coset.
    pub fn climb(&self, rungs: &mut Rungs) -> Result<(), Error> {
        let (kernel, Rungs { zs, twiddles, weights }) = (self.kernel, rungs);
        let count = zs.len() / 2;
        let width = count >> self.descents.len();
        for (level, descent) in self.descents.iter().enumerate() {
            let half = count >> (level + 1);
            let [lower, own] = zs.range_mut(..4 * half).split_at(2 * half);
            let layers = [&mut *twiddles].into_iter().chain(&mut *weights);
            let outputs = [lower].into_iter().chain(layers.map(Column::cells_mut));
            let mut outputs: Vec<_> =
                outputs.map(|cells| GridMut::column(cells.range(half..2 * half))).collect();
            kernel.run(descent, &own.read().halves().map(Grid::column), &mut outputs);
        }
        let Some(weights) = weights else {
            kernel.invert_native(twiddles.range_mut(width..count))?;
            kernel.run(&self.ascent, &[], &mut [GridMut::column(twiddles.range_mut(width..count))]);
            return Ok(());
        };
        kernel.invert_native(weights.range_mut(width..))?;
        for half in (0..self.descents.len()).map(|step| width << step) {
            let last_ascent = self.last_ascent.as_ref().filter(|_| 2 * half == count);
            let [own, partners] = weights.range_mut(..2 * half).split_at(half);
            kernel.run(
                last_ascent.unwrap_or(&self.ascent),
                &zs.range(2 * half..4 * half).halves().map(Grid::column),
                &mut [own, partners, twiddles.range_mut(half..2 * half)].map(GridMut::column),
            );
        }
        Ok(())
    }
}

/// From `1/(1 ∓ z′)`.
fn twiddle(reciprocal: Term<'_>) -> Term<'_> {
    reciprocal + reciprocal - reciprocal.one()
}

/// A pair's weights and twiddle, from `z`, `z′`, the image's weight, `1/A(z)` and `z^h`.
fn ascend_forward<'a>(terms: &[Term<'a>]) -> Vec<Term<'a>> {
    let [z, partner, lower, inverse, power] = *terms else { unreachable!("there are five inputs") };
    let (own_factor, other_factor) = (z.one() - partner, z.one() - z);
    let own = power * own_factor * lower;
    vec![own, (own_factor + other_factor) * inverse * lower, twiddle(power * inverse)]
}

/// As [`ascend_forward`] for an inverse network, with `1/(z^h·(1 + z′))` as the fourth input.
fn ascend_inverse<'a>(terms: &[Term<'a>], is_last: bool) -> Vec<Term<'a>> {
    let [z, partner, lower, inverse, power] = *terms else { unreachable!("there are five inputs") };
    let (one, inverse_power) = (z.one(), (z.one() + partner) * inverse);
    let [own, other] = if is_last { [z, partner] } else { [partner, z] }.map(|z| (one - z) * lower);
    vec![own * inverse_power, other * power, twiddle(power * inverse)]
}

/// The weight of the single point at the bottom that makes the top level's `D` exact, or `1/(n·D)`
/// for an inverse network. It has every constant that the levels leave out.
pub(super) fn bottom_weight(curve: &Curve, x: &Scalar, log_size: u32, inverse: bool) -> Scalar {
    let (field, chain) = (curve.field(), curve.chain(log_size));
    // `Π b_i^h` by Horner's rule, as `h` halves from level to level.
    let constants = chain.iter().fold(field.one(), |product, b| product.square() * b);
    if !inverse || log_size == 0 {
        return constants;
    }
    let image = curve.descend(x, log_size);
    let divisor = constants * image.numerator * field.integer(1 << log_size);
    -chain.get(0) * image.denominator * divisor.inverted()
}
