//! Naive arithmetic on big integers.

use ark_std::rand::rngs::StdRng;
use ark_std::rand::{RngCore, SeedableRng};
use ecfft_lde::dynamic::{BigUint, Column, Field};

pub fn field(text: &str) -> Field {
    text.parse().unwrap()
}

pub fn number(text: &str) -> BigUint {
    text.parse().unwrap()
}

pub fn integers(column: &Column<impl AsRef<[u64]>>) -> Vec<BigUint> {
    column.integers().collect()
}

fn random_bits(seed: u64) -> impl Iterator<Item = BigUint> {
    let mut rng = StdRng::seed_from_u64(seed);
    core::iter::repeat_with(move || BigUint::new((0..34).map(|_| rng.next_u32()).collect()))
}

/// The first element is `p − 1`.
pub fn random(field: &Field, len: usize, seed: u64) -> Column {
    let others = random_bits(seed).map(|integer| integer % field.modulus());
    Column::from_integers(field, [field.modulus() - 1u8].into_iter().chain(others).take(len))
        .unwrap()
}

/// The field of a random prime of exactly `bits` bits.
pub fn random_field(bits: u64) -> Field {
    let top = BigUint::from(1u8) << (bits - 1);
    let has_small_factor = |n: &BigUint| (3..1000u32).any(|d| (n % d).bits() == 0);
    let candidates = random_bits(bits).map(|integer| (integer % &top) | &top | BigUint::from(1u8));
    candidates.filter(|n| !has_small_factor(n)).find_map(|n| Field::new(&n).ok()).unwrap()
}

pub fn horner(coefficients: &Column, x: &BigUint) -> BigUint {
    let p = coefficients.field().modulus();
    coefficients.integers().rfold(BigUint::ZERO, |sum, coefficient| (sum * x + coefficient) % p)
}

pub fn horner_on(coefficients: &Column, points: impl IntoIterator<Item = BigUint>) -> Column {
    let values = points.into_iter().map(|x| horner(coefficients, &x));
    Column::from_integers(coefficients.field(), values).unwrap()
}

pub fn product(a: &Column, b: &Column) -> Column {
    let mut sums = vec![BigUint::ZERO; a.len() + b.len() - 1];
    for (i, a) in a.integers().enumerate() {
        b.integers().enumerate().for_each(|(j, b)| sums[i + j] += &a * b);
    }
    Column::from_integers(a.field(), sums.into_iter().map(|sum| sum % a.field().modulus())).unwrap()
}

/// `p + q` on `y² = x³ + a·x + b`. The sum must be finite.
pub fn chord(m: &BigUint, a: &BigUint, p: &[BigUint; 2], q: &[BigUint; 2]) -> [BigUint; 2] {
    let (rise, run) = match p == q {
        true => (&p[0] * &p[0] * 3u8 + a, &p[1] * 2u8),
        false => (&q[1] + m - &p[1], &q[0] + m - &p[0]),
    };
    let slope = rise * run.modpow(&(m - 2u8), m) % m;
    let x = (&slope * &slope + m * 2u8 - &p[0] - &q[0]) % m;
    let y = (slope * (&p[0] + m - &x) + m - &p[1]) % m;
    [x, y]
}
