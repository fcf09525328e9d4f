//! secp256k1's group law in projective coordinates, for the trace and for its constraints alike.
//!
//! These are the complete formulas for `y² = x³ + 7` of Renes, Costello and Batina (2016). The
//! group's order is odd, so they are right for all points: equal, opposite, or `(0 : 1 : 0)`.

use std::ops::{Add, Mul, Sub};

pub trait Coordinate:
    Copy + From<u32> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}

impl<T: Copy + From<u32> + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Coordinate for T {}

pub type Projective<T> = [T; 3];

/// Three times the curve's constant.
const B3: u32 = 21;

pub fn infinity<T: Coordinate>() -> Projective<T> {
    [0, 1, 0].map(T::from)
}

/// Of degree 2 in each point.
pub fn add<T: Coordinate>(
    [x1, y1, z1]: Projective<T>,
    [x2, y2, z2]: Projective<T>,
) -> Projective<T> {
    let (xx, yy, zz) = (x1 * x2, y1 * y2, z1 * z2 * B3.into());
    let (xy, yz, xz) = (x1 * y2 + x2 * y1, y1 * z2 + y2 * z1, (x1 * z2 + x2 * z1) * B3.into());
    let (plus, minus, triple) = (yy + zz, yy - zz, xx + xx + xx);
    [xy * minus - yz * xz, plus * minus + triple * xz, yz * plus + triple * xy]
}

/// `bits[0]·g + bits[1]·q`, given their `sum`.
pub fn select<T: Coordinate>(
    bits: [T; 2],
    g: Projective<T>,
    q: Projective<T>,
    sum: Projective<T>,
) -> Projective<T> {
    let choose = |bit: T, no: T, yes: T| no + bit * (yes - no);
    let none = infinity();
    [0, 1, 2]
        .map(|i| choose(bits[1], choose(bits[0], none[i], g[i]), choose(bits[0], q[i], sum[i])))
}
