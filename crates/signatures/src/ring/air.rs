//! The constraints. They hold on every row, and the last row leads to the first.

use std::ops::{Add, Mul, Sub};

use ark_ff::{AdditiveGroup, Field};
use ecfft_lde::stark::{Air, AirContext, Assertion, Expression, Felt, Frame, TraceInfo};
use num_bigint::BigUint;

use super::instance::Instance;
use super::layout::*;
use super::witness::{order, signs_of};
use crate::curve::NamedCurve;

/// What a constraint is there to ensure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    PointsStay,
    RIsNotZero,
    RHasBits,
    SignsAreBits,
    RIsInRange,
    SignsAreInRange,
    AddsNonce,
    AddsSum,
    AddsKey,
    GroupHasBits,
    KeyIsListed,
}

/// A symbol of the STARK's, or a field element.
pub trait Term<F>:
    Copy + From<Felt<F>> + From<u32> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl<F, T> Term<F> for T where
    T: Copy + From<Felt<F>> + From<u32> + Add<Output = T> + Sub<Output = T> + Mul<Output = T>
{
}

/// `r` and the signs must be below these.
pub fn bounds<C: NamedCurve>() -> [BigUint; 2] {
    [order::<C>(), signs_of(&order::<C>())]
}

pub fn bit_on_row(integer: &BigUint, row: usize) -> bool {
    integer.bit((ROWS - 1 - row) as u64)
}

/// Both are 0 exactly if `slope` is that of the chord or tangent through two points that are not
/// opposite. If one point is on the curve, they put the other on it too.
fn slope_equations<C: NamedCurve, T: Term<C::BaseField>>(
    slope: T,
    [x1, y1]: [T; 2],
    [x2, y2]: [T; 2],
) -> [T; 2] {
    let a = T::from(Felt::new(C::COEFF_A));
    [slope * (x1 - x2) - (y1 - y2), slope * (y1 + y2) - (x1 * (x1 + x2) + x2 * x2 + a)]
}

pub struct RingAir<'a, C: NamedCurve>(&'a Instance<C>);

impl<'a, C: NamedCurve> RingAir<'a, C> {
    pub fn new(instance: &'a Instance<C>) -> Self {
        Self(instance)
    }

    /// Every constraint, with its rule. `periodic` is a row of the periodic columns.
    pub fn constraints<T: Term<C::BaseField>>(
        &self,
        row: &[T],
        next: &[T],
        periodic: &[T],
    ) -> Vec<(Rule, T)> {
        let (one, is_last) = (T::from(1), periodic[0]);
        let mut all = Vec::new();
        let mut require =
            |rule, values: &[T]| all.extend(values.iter().map(|&value| (rule, value)));

        require(
            Rule::PointsStay,
            &[KEY, KEY + 1, NONCE, NONCE + 1].map(|column| next[column] - row[column]),
        );
        require(Rule::RIsNotZero, &[row[NONCE] * row[INVERSE] - one]);

        // After the last row the prefix is back at 0, and R's x stands in for it.
        let r_bit = next[PREFIX] + is_last * row[NONCE] - row[PREFIX] - row[PREFIX];
        let numbers = [
            (r_bit, Rule::RHasBits, Rule::RIsInRange),
            (row[SIGN], Rule::SignsAreBits, Rule::SignsAreInRange),
        ];
        for (i, (bit, is_bit, is_in_range)) in numbers.into_iter().enumerate() {
            let (tied, bound) = (row[TIED + i], periodic[1 + i]);
            let stays_tied = tied * (one - bound + bound * bit);
            require(is_bit, &[bit * (bit - one)]);
            require(
                is_in_range,
                &[tied * bit * (one - bound), next[TIED + i] - is_last - stays_tied],
            );
        }

        // B = A ± R, and C = B + A.
        let ([xa, ya], [to_b, to_c, to_key]) =
            ([row[SUM], row[SUM + 1]], [0, 1, 2].map(|i| row[SLOPES + i]));
        let signed_nonce = [row[NONCE], (row[SIGN] + row[SIGN] - one) * row[NONCE + 1]];
        require(Rule::AddsNonce, &slope_equations::<C, T>(to_b, [xa, ya], signed_nonce));
        let xb = to_b * to_b - xa - row[NONCE];
        require(Rule::AddsSum, &[(to_b + to_c) * (xa - xb) - ya - ya]);
        let xc = to_c * to_c - xa - xb;
        let yc = to_c * (xa - xc) - ya;

        // C = D − bit·Q, where D is the next row's sum, or the finish. Seen from D the degree is lower.
        let Instance { start, finish, .. } = self.0;
        let xd = next[SUM] + is_last * Felt::new(finish.x - start.x).into();
        let yd = next[SUM + 1] + is_last * Felt::new(finish.y - start.y).into();
        require(
            Rule::AddsKey,
            &slope_equations::<C, T>(to_key, [xd, yd], [row[KEY], T::from(0) - row[KEY + 1]]),
        );
        require(
            Rule::AddsKey,
            &[
                xc - xd - r_bit * (to_key * to_key - xd - xd - row[KEY]),
                yc - yd - to_key * (xd - xc) + r_bit * (yd + yd),
            ],
        );

        // Over all rows and lanes the marks add up to 1, so one of them is not 0.
        let layout = self.0.layout();
        let (bits, marks) = (&row[layout.group_bits()], &row[layout.lane_marks()]);
        let first_mark =
            marks.iter().fold(next[PASSED] - row[PASSED] + is_last, |rest, &mark| rest - mark);
        bits.iter().for_each(|&bit| require(Rule::GroupHasBits, &[bit * (bit - one)]));
        let lanes = periodic[3..].chunks(2 * layout.groups_per_lane());
        for (&mark, lane) in [first_mark].iter().chain(marks).zip(lanes) {
            require(
                Rule::KeyIsListed,
                &[0, 1].map(|i| mark * (row[KEY + i] - choose(bits, &lane[i..]))),
            );
        }
        all
    }
}

/// Of every second entry of `table`, the one that `bits` number.
fn choose<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>>(
    bits: &[T],
    table: &[T],
) -> T {
    let Some((&top, lower)) = bits.split_last() else { return table[0] };
    let (low, high) = (choose(lower, table), choose(lower, &table[1 << bits.len()..]));
    low + top * (high - low)
}

impl<C: NamedCurve> Air for RingAir<'_, C> {
    type Field = C::BaseField;

    fn context(&self) -> AirContext {
        // The highest degree decides the cost, so every constraint declares it.
        let layout = self.0.layout();
        let zeros = vec![Felt::new(C::BaseField::ZERO); layout.width() + 2 * layout.groups()];
        let degrees = vec![4; self.constraints(&zeros, &zeros, &zeros).len()];
        AirContext::new("ecdsa-ring", TraceInfo::new(layout.width(), ROWS), degrees)
            .set_num_transition_exemptions(0)
    }

    /// A flag for the last row, the bounds' bits, and each group's `x` and `y`. The list repeats
    /// to fill its groups, so every place holds a listed key.
    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<C::BaseField>>> {
        let [r_bound, sign_bound] = bounds::<C>();
        let bits = |integer: BigUint| {
            (0..ROWS).map(|row| u32::from(bit_on_row(&integer, row)).into()).collect()
        };
        let mut columns = Vec::from([1u8.into(), r_bound, sign_bound].map(bits));
        let keys = &self.0.keys;
        let period = keys.len().next_power_of_two().clamp(2, ROWS);
        for group in 0..self.0.layout().groups() {
            let points = (0..period).map(|row| keys[(group * ROWS + row) % keys.len()]);
            let (xs, ys) = points.map(|key| (Felt::new(key.x), Felt::new(key.y))).unzip();
            columns.extend([xs, ys]);
        }
        columns
    }

    fn evaluate_transition<E: Expression<C::BaseField>>(
        &self,
        frame: &Frame<E>,
        periodic: &[E],
        result: &mut [E],
    ) {
        let constraints = self.constraints(frame.current(), frame.next(), periodic);
        result
            .copy_from_slice(&constraints.into_iter().map(|(_, value)| value).collect::<Vec<_>>());
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<C::BaseField>>> {
        let (start, zero, one) = (self.0.start, C::BaseField::ZERO, C::BaseField::ONE);
        let first_row = [
            (SUM, start.x),
            (SUM + 1, start.y),
            (PREFIX, zero),
            (SIGN, one),
            (TIED, one),
            (TIED + 1, one),
        ];
        first_row.map(|(column, value)| Assertion::single(column, 0, Felt::new(value))).into()
    }

    fn get_public_inputs(&self) -> Vec<Felt<C::BaseField>> {
        let halves = self.0.hash.as_chunks().0.iter();
        halves.map(|&half| Felt::new(u128::from_be_bytes(half).into())).collect()
    }
}
