//! Each operation against num-bigint, on rows at the limits of their limbs and their values.
//!
//! The kernel's other tests choose cells, and few cells lead to a lazy sum with every limb extreme.
//! These write such rows directly, and also check the bound on each result.

use num_bigint::{BigInt, BigUint};

use super::montgomery::Montgomery;
use super::*;
use crate::field::Sampler;
use crate::kernel::arithmetic::{Buffer, Factors, Form};
use crate::kernel::backend::vector::limbs::Scratch;
use crate::kernel::simd::{Backend, CheckedLimbs, Job, OneLimb, WITH_STAND_INS, offer};

/// One element's limbs, lowest first.
type Limbs = Vec<i64>;

fn value_of(limbs: &[i64], bits: u32) -> BigInt {
    limbs.iter().rev().fold(BigInt::ZERO, |sum, &limb| (sum << bits) + limb)
}

fn balanced(mut value: BigInt, bits: u32, len: usize) -> Limbs {
    let mut next = |_| {
        let rest: BigInt = (&value + (1 << (bits - 1))) >> bits;
        let limb = i64::try_from(&value - (&rest << bits)).unwrap();
        value = rest;
        limb
    };
    (0..len).map(&mut next).collect()
}

/// Balanced numbers within `±bound`: some at the bound, and some near it with extreme lower limbs.
fn extremes(bound: &BigInt, bits: u32, len: usize, sampler: &mut Sampler) -> Vec<Limbs> {
    let ends = [-1 << (bits - 1), (1 << (bits - 1)) - 1];
    let mut all = vec![vec![0; len], balanced(BigInt::from(-1), bits, len)];
    for sign in [1, -1] {
        let exact = balanced(bound * sign, bits, len);
        let top = exact.iter().rposition(|&limb| limb != 0).unwrap();
        for pattern in [0, u64::MAX, u64::MAX / 3, u64::MAX / 3 * 2, sampler.word()] {
            let mut limbs = exact.clone();
            (0..top).for_each(|i| limbs[i] = ends[(pattern >> i) as usize % 2]);
            limbs[top] -= sign;
            all.push(limbs);
        }
        all.push(exact);
    }
    all
}

fn row<V: LimbLanes>(limbs: &[i64]) -> Vec<V> {
    limbs.iter().map(|&limb| V::splat(limb as u64)).collect()
}

fn first_lane<V: LimbLanes>(row: &[V]) -> Limbs {
    // SAFETY: a register begins with its first lane, and these targets are little-endian.
    row.iter().map(|limb| unsafe { (&raw const *limb).cast::<i32>().read() }.into()).collect()
}

fn check_modulus<V: LimbLanes, W: Width>(modulus: BigUint, words: usize) {
    let prime = Prime { value: modulus, bytes: 8 * words };
    let arithmetic = Montgomery::<V, W>::new(&prime).unwrap();
    let (bits, headroom) = (Montgomery::<V, W>::BITS, i64::from(Montgomery::<V, W>::HEADROOM));
    let (p, len, sampler) = (BigInt::from(prime.value), arithmetic.width.limbs(), &mut Sampler(1));
    let (bound, radix) = (&p * Montgomery::<V, W>::BOUND, BigInt::from(1) << (bits as usize * len));

    let reduced = extremes(&bound, bits, len, sampler);
    let factors = extremes(&p, bits, len, sampler);
    let mut operands = Vec::new();
    for (a, opposite) in reduced.iter().zip(reduced.iter().cycle().skip(7)) {
        operands.push(a.iter().map(|limb| headroom * limb).collect::<Limbs>());
        operands.push(a.iter().zip(opposite).map(|(a, b)| b - (headroom - 1) * a).collect());
    }
    let check = |result: &[V], times: &BigInt, expected: BigInt, bound: &BigInt| {
        let limbs = first_lane(result);
        let value = value_of(&limbs, bits);
        assert!(value.magnitude() <= bound.magnitude(), "{value} modulo {p}");
        assert_eq!((&value * times - expected) % &p, BigInt::ZERO, "modulo {p}");
        assert_eq!(limbs, balanced(value, bits, len), "modulo {p}");
    };
    let mut result = row::<V>(&vec![0; len]);

    let pairs = factors.iter().flat_map(|factor| operands.iter().map(move |a| (a, factor)));
    for (a, b) in pairs.chain(reduced.iter().map(|a| (a, a))) {
        // SAFETY: all three are rows.
        unsafe { arithmetic.mul_rows(row(a).as_ptr(), row(b).as_ptr(), result.as_mut_ptr()) };
        check(&result, &radix, value_of(a, bits) * value_of(b, bits), &bound);
    }

    let multiples = Buffer::new(arithmetic.spec().offset(Form::Multiples, 1));
    for factor in factors.iter().filter(|_| W::IS_FIXED) {
        let (entry, factor_row) = (multiples.at(0), row::<V>(factor));
        // SAFETY: the factor is a row, and the buffer has room for its multiples.
        unsafe {
            arithmetic.fill_multiples(&Factors::constant(factor_row.as_ptr().cast()), entry, 1);
            for a in &operands {
                arithmetic.mul_by_multiples::<false>(&row(a), entry, |i, limb| result[i] = limb);
                check(&result, &radix, value_of(a, bits) * value_of(factor, bits), &bound);
                let (last_lane, expected) =
                    (entry.add(size_of::<V>() - V::WORD), first_lane(&result));
                arithmetic.mul_by_multiples::<true>(&row(a), last_lane, |i, limb| result[i] = limb);
                assert_eq!(first_lane(&result), expected, "modulo {p}");
            }
        }
    }

    // The estimate of a quotient is put to the test beside a multiple of `p`.
    for (multiple, offset) in [(-3, -1), (-3, 0), (0, -1), (1, 0), (1, -1), (4, 1), (4, -1)] {
        operands.push(balanced(&p * multiple + offset, bits, len));
    }
    for a in &operands {
        let value = value_of(a, bits);
        let (mut a, mut room) = (row::<V>(a), Scratch::new());
        // SAFETY: `a` is a row.
        let canonical = first_lane(unsafe { arithmetic.canonical(a.as_ptr(), &mut room) });
        assert_eq!(value_of(&canonical, bits), (&value % &p + &p) % &p);
        assert!(canonical.iter().all(|limb| limb >> bits == 0));
        // SAFETY: as above.
        unsafe { arithmetic.reduce_row(a.as_mut_ptr()) };
        check(&a, &BigInt::from(1), value, &(&p * 51 / 100));
    }
}

/// The arithmetic needs only an odd modulus. These are the least and the greatest for a width, and
/// for the position of their top limb in it. Others have extreme limbs of their own, or are sparse.
fn check_width<V: LimbLanes, W: Width>(words: usize) {
    let (bits, one) = (Montgomery::<V, W>::BITS as usize, BigUint::from(1u8));
    let (largest, limbs) = ((&one << (64 * words)) - 1u8, 64 * words / bits);
    let halves = (0..limbs).fold(BigUint::ZERO, |sum, _| (sum << bits) + (1u64 << (bits - 1)));
    let sparse = &largest - (&halves % (&one << (2 * bits)));
    let mut moduli = vec![&largest - &halves, (&one << 32) + 1u8, sparse, halves, largest];
    for used in [2, limbs] {
        let switch = (&one << (used * bits)) / (2 * (Montgomery::<V, W>::BOUND + 1));
        moduli.extend([&switch - 2u8, switch + 2u8]);
    }
    for modulus in moduli {
        check_modulus::<V, W>(modulus | &one, words);
    }
}

struct EveryWidth;

impl Job for EveryWidth {
    type Output = ();

    fn on_short_limbs<V: LimbLanes>(&mut self) -> Option<()> {
        check_width::<V, Fixed<2, 5>>(2);
        check_width::<V, Fixed<3, 7>>(3);
        check_width::<V, Fixed<4, 9>>(4);
        check_width::<V, Fixed<6, 14>>(6);
        for words in [5, 7, 16] {
            check_width::<V, AnyWidth<MAX_LIMBS>>(words);
        }
        Some(())
    }
}

#[test]
fn rows_at_the_limits_of_their_limbs_and_values() {
    if WITH_STAND_INS {
        EveryWidth.on_short_limbs::<CheckedLimbs>();
    }
    EveryWidth.on_short_limbs::<OneLimb>();
    for backend in Backend::ALL {
        offer(backend, &mut EveryWidth);
    }
}
