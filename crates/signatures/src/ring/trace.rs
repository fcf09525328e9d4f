//! The trace that a witness gives. It checks nothing: a bad witness breaks a constraint.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ff::{AdditiveGroup, Field, serial_batch_inversion_and_mul};
use ecfft_lde::stark::{ColMatrix, Felt};

use super::air::{bit_on_row, bounds};
use super::instance::Instance;
use super::layout::*;
use super::witness::Witness;
use crate::curve::NamedCurve;

fn signed_nonce<C: NamedCurve>(witness: &Witness<C>, row: usize) -> Affine<C> {
    if bit_on_row(&witness.signs, row) { witness.nonce } else { -witness.nonce }
}

/// `A` and `A ± R` of each row, and then the sum after the last row.
pub fn partial_sums<C: NamedCurve>(start: Affine<C>, witness: &Witness<C>) -> Vec<Affine<C>> {
    let mut points = vec![Projective::from(start)];
    for row in 0..ROWS {
        let a = points[2 * row];
        let b = a + signed_nonce(witness, row);
        points.extend([b, if bit_on_row(&witness.r, row) { b + a + witness.key } else { b + a }]);
    }
    Projective::normalize_batch(&points)
}

/// The slopes of chords or tangents, with one inversion.
fn slopes<C: NamedCurve>(pairs: impl Iterator<Item = [Affine<C>; 2]>) -> Vec<C::BaseField> {
    let fraction = |[p, q]: [Affine<C>; 2]| match p.x == q.x {
        true => (p.x.square().double() + p.x.square() + C::COEFF_A, p.y + q.y),
        false => (p.y - q.y, p.x - q.x),
    };
    let (rises, mut runs): (Vec<_>, Vec<_>) = pairs.map(fraction).unzip();
    serial_batch_inversion_and_mul(&mut runs, &C::BaseField::ONE);
    rises.into_iter().zip(runs).map(|(rise, inverse)| rise * inverse).collect()
}

pub fn build<C: NamedCurve>(
    instance: &Instance<C>,
    witness: &Witness<C>,
) -> ColMatrix<Felt<C::BaseField>> {
    let (layout, Witness { key, nonce, position, .. }) = (instance.layout(), witness);
    let points = partial_sums(instance.start, witness);
    let slopes = slopes((0..ROWS).flat_map(|row| {
        let [a, b, next] = [0, 1, 2].map(|i| points[2 * row + i]);
        [[a, signed_nonce(witness, row)], [b, a], [next, -*key]]
    }));
    let (key_row, group) = (position % ROWS, position / ROWS);
    let (inverse, bounds) = (nonce.x.inverse().unwrap_or_default(), bounds::<C>());
    let flag = |is_set: bool| if is_set { C::BaseField::ONE } else { C::BaseField::ZERO };

    let mut columns = vec![Vec::with_capacity(ROWS); layout.width()];
    let (mut prefix, mut tied) = (C::BaseField::ZERO, [true; 2]);
    for row in 0..ROWS {
        let (sum, bits) =
            (points[2 * row], [&witness.r, &witness.signs].map(|n| bit_on_row(n, row)));
        let mut put = |first: usize, cells: &[C::BaseField]| {
            columns[first..]
                .iter_mut()
                .zip(cells)
                .for_each(|(column, &cell)| column.push(Felt::new(cell)));
        };
        put(SUM, &[sum.x, sum.y]);
        put(KEY, &[key.x, key.y]);
        put(NONCE, &[nonce.x, nonce.y]);
        put(INVERSE, &[inverse]);
        put(SLOPES, &slopes[3 * row..][..3]);
        put(PREFIX, &[prefix]);
        put(SIGN, &[flag(bits[1])]);
        put(TIED, &tied.map(flag));
        put(PASSED, &[flag(row > key_row)]);
        for (bit, column) in layout.group_bits().enumerate() {
            put(column, &[flag(group >> bit & 1 == 1)]);
        }
        for (lane, column) in (1..).zip(layout.lane_marks()) {
            put(column, &[flag(row == key_row && lane == group / layout.groups_per_lane())]);
        }
        prefix = prefix.double() + flag(bits[0]);
        tied = [0, 1].map(|i| tied[i] && (bits[i] || !bit_on_row(&bounds[i], row)));
    }
    ColMatrix::new(columns)
}
