//! Dishonest traces. Each is honest in all but its cheat, so that one rule alone must stop it.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Affine;
use ark_ff::{AdditiveGroup, Field, PrimeField};
use ecfft_lde::stark::{self, Felt, StarkError};
use num_bigint::BigUint;
use rayon::prelude::*;
use support::ring_sample as sample;

use super::{Trace, as_digest, broken_rules, key_for, on_both_curves, point_from, public_key};
use crate::Setting;
use crate::curve::{NamedCurve, P256, Secp256k1};
use crate::ring::air::{RingAir, Rule, bit_on_row};
use crate::ring::instance::Instance;
use crate::ring::layout::*;
use crate::ring::witness::{Witness, order, signs_of};
use crate::ring::{protocol, trace};

on_both_curves! {
    s_of_zero_or_past_the_order,
    r_past_the_order_or_spelled_as_x_plus_p,
    a_nonce_off_the_curve_or_at_infinity,
    a_free_slope_between_equal_points,
    digits_that_are_not_bits,
    a_key_that_is_not_listed,
    a_blend_of_two_keys,
}

/// The rules that the trace breaks. The prover must refuse it as well.
fn refused<C: NamedCurve>(instance: &Instance<C>, trace: &Trace<C>) -> Vec<Rule> {
    let outcome = stark::prove(&RingAir::new(instance), trace, protocol::options(Setting::Fast));
    assert!(matches!(
        outcome,
        Err(StarkError::ConstraintBroken { .. } | StarkError::AssertionBroken { .. })
    ));
    broken_rules(instance, trace)
}

fn attempt<C: NamedCurve>((instance, witness): &(Instance<C>, Witness<C>)) -> Vec<Rule> {
    refused(instance, &trace::build(instance, witness))
}

fn honest<C: NamedCurve>(keys: usize) -> (Instance<C>, Witness<C>) {
    let (keys, digest, signature) = sample::case::<C>(keys);
    let instance = Instance::new(keys, digest, b"").unwrap();
    let witness = Witness::new(&instance, &signature).unwrap();
    (instance, witness)
}

/// A ring whose one key makes the sum come out right for these values.
fn tailored<C: NamedCurve>(nonce: Affine<C>, r: BigUint, t: &BigUint) -> (Instance<C>, Witness<C>) {
    let key = key_for(5, &r, t, nonce);
    let instance = Instance::new(vec![key], as_digest::<C>(5u8.into()), b"").unwrap();
    (instance, Witness { key, position: 0, nonce, r, signs: signs_of(t) })
}

/// For cheats that need a discrete logarithm: suppose that the sum ends where it should.
fn with_luck<C: NamedCurve>(change: impl FnOnce(&mut Witness<C>)) -> (Instance<C>, Witness<C>) {
    let (mut instance, mut witness) = honest::<C>(1);
    change(&mut witness);
    instance.finish = trace::partial_sums(instance.start, &witness)[2 * ROWS];
    (instance, witness)
}

fn s_of_zero_or_past_the_order<C: NamedCurve>() {
    let (nonce, r) = point_from::<C>(1u8.into());
    // The signs spell odd numbers only, so 0 must be written N or −N.
    for t in [order::<C>(), order::<C>() + 2u8] {
        assert_eq!(attempt(&tailored(nonce, r.clone(), &t)), [Rule::SignsAreInRange]);
    }
    let (instance, mut witness) = tailored(nonce, r, &order::<C>());
    witness.signs ^= (BigUint::from(1u8) << ROWS) - 1u8;
    let trace = trace::build(&instance, &witness);
    assert_eq!(broken_rules(&instance, &trace), []);
    let outcome = stark::prove(&RingAir::new(&instance), &trace, protocol::options(Setting::Fast));
    assert_eq!(outcome, Err(StarkError::AssertionBroken { column: SIGN, row: 0 }));
}

fn r_past_the_order_or_spelled_as_x_plus_p<C: NamedCurve>() {
    let ((large, past), (small, x)) =
        (point_from::<C>(order::<C>() + 1u8), point_from::<C>(1u8.into()));
    let p: BigUint = C::BaseField::MODULUS.into();
    for (nonce, r) in [(large, past), (small, &x + p)] {
        let (instance, witness) = tailored(nonce, r, &7u8.into());
        let mut trace = trace::build(&instance, &witness);
        assert_eq!(refused(&instance, &trace), [Rule::RIsInRange]);
        // Nor may the comparison be given up, after the first row or from it.
        for first in [1, 0] {
            trace.get_column_mut(TIED)[first..].fill(0u32.into());
            assert_eq!(refused(&instance, &trace), [Rule::RIsInRange]);
        }
    }
    // Bits that spell another number than x leave no bit for the last row.
    assert!(attempt(&tailored(small, x + 4u8, &7u8.into())).contains(&Rule::RHasBits));
}

#[test]
fn r_of_zero() {
    // P-256 has a point with x = 0, and secp256k1 has one with x = N.
    let (point, x) = point_from::<P256>(BigUint::ZERO);
    assert_eq!(x, BigUint::ZERO);
    assert_eq!(attempt(&with_luck(|own| (own.nonce, own.r) = (point, x))), [Rule::RIsNotZero]);
    let (point, x) = point_from::<Secp256k1>(order::<Secp256k1>());
    assert_eq!(x, order::<Secp256k1>());
    assert_eq!(attempt(&with_luck(|own| (own.nonce, own.r) = (point, x))), [Rule::RIsInRange]);
}

fn a_nonce_off_the_curve_or_at_infinity<C: NamedCurve>() {
    // The chords are all true, but they take the sum off the curve as well.
    let off_curve = with_luck::<C>(|own| own.nonce.y += C::BaseField::ONE);
    assert_eq!(attempt(&off_curve), [Rule::AddsNonce, Rule::AddsKey]);
    // ark writes infinity as (0, 0). With e = 0 and r = 0 the sum does come out right.
    let instance = Instance::new(sample::keys::<C>(1), [0; 32], b"").unwrap();
    let witness = Witness { nonce: Affine::identity(), r: BigUint::ZERO, ..honest::<C>(1).1 };
    assert_eq!(trace::partial_sums(instance.start, &witness)[2 * ROWS], instance.finish);
    let broken = attempt(&(instance, witness));
    assert!(broken.contains(&Rule::RIsNotZero) && broken.contains(&Rule::AddsNonce));
}

/// The chord's equation holds for any slope if `R` is the sum. A prover can choose `R` so.
fn a_free_slope_between_equal_points<C: NamedCurve>() {
    let (mut instance, witness) = honest::<C>(1);
    instance.start = witness.nonce;
    let mut trace = trace::build(&instance, &witness);
    assert!(!broken_rules(&instance, &trace).contains(&Rule::AddsNonce));
    trace.set(SLOPES, 0, 7u32.into());
    assert!(refused(&instance, &trace).contains(&Rule::AddsNonce));
}

/// The digits 0, 2 have the value of 1, 0.
fn digits_that_are_not_bits<C: NamedCurve>() {
    let (instance, witness) = honest::<C>(1);
    let find = |n| (200..).find(|&row| bit_on_row(n, row) && !bit_on_row(n, row + 1)).unwrap();
    let mut trace = trace::build(&instance, &witness);
    trace.get_column_mut(PREFIX)[find(&witness.r) + 1] -= 1u32.into();
    assert_eq!(refused(&instance, &trace), [Rule::RHasBits, Rule::AddsKey]);

    let mut trace = trace::build(&instance, &witness);
    trace.get_column_mut(SIGN)[find(&witness.signs)..][..2]
        .copy_from_slice(&[0u32, 2].map(Felt::from));
    assert_eq!(refused(&instance, &trace), [Rule::SignsAreBits, Rule::AddsNonce]);
}

/// A true signature under `outsider`'s key, offered for a ring of other keys.
fn outsider<C: NamedCurve>(
    keys: impl FnOnce(Affine<C>) -> Vec<Affine<C>>,
) -> (Instance<C>, Witness<C>) {
    let (secret, digest) = (sample::scalar::<C>("outsider"), sample::digest("message"));
    let signature = sample::sign::<C>(secret, sample::scalar::<C>("nonce"), &digest);
    let alone = Instance::new(vec![public_key(secret)], digest, b"").unwrap();
    let witness = Witness::new(&alone, &signature).unwrap();
    (Instance::new(keys(witness.key), digest, b"").unwrap(), witness)
}

fn a_key_that_is_not_listed<C: NamedCurve>() {
    assert_eq!(attempt(&outsider::<C>(|key| vec![-key])), [Rule::KeyIsListed]);
    // The later positions are padding: a row, a group, and part of a lane.
    for (count, positions) in [(3, [0, 3, 255]), (1100, [1099, 1100, 2047])] {
        let mut cheat = outsider::<C>(|_| sample::keys(count));
        for position in positions {
            cheat.1.position = position;
            assert_eq!(attempt(&cheat), [Rule::KeyIsListed]);
        }
        // No key selected: no column marks a row, or one tries to cancel the last row's flag.
        let (instance, witness) = &cheat;
        let mut trace = trace::build(instance, witness);
        (PASSED..instance.layout().width())
            .for_each(|column| trace.get_column_mut(column).fill(0u32.into()));
        assert_eq!(refused(instance, &trace), [Rule::KeyIsListed]);
        trace.set(PASSED, ROWS - 1, 1u32.into());
        assert_eq!(refused(instance, &trace), [Rule::KeyIsListed]);

        // Padding with zeros would let the key (0, 0) through.
        cheat.1.key = Affine::new_unchecked(C::BaseField::ZERO, C::BaseField::ZERO);
        assert!(attempt(&cheat).contains(&Rule::KeyIsListed));
    }
}

/// The line through two keys meets the curve again, here in the outsider's key.
fn a_blend_of_two_keys<C: NamedCurve>() {
    for second in [1, ROWS, 4 * ROWS] {
        let (instance, witness) = outsider::<C>(|key| {
            let mut keys = sample::keys::<C>(second);
            keys.push((-(key + keys[0])).into_affine());
            keys
        });
        let (layout, [first, other]) = (instance.layout(), [0, second].map(|i| instance.keys[i]));
        let weight = (witness.key.x - first.x) / (other.x - first.x);
        assert_eq!(witness.key.y, first.y + weight * (other.y - first.y));

        let mut trace = trace::build(&instance, &witness);
        let (column, row, value, rule) = match second {
            1 => (PASSED, 1, C::BaseField::ONE - weight, Rule::KeyIsListed),
            ROWS => (layout.group_bits().start, 0, weight, Rule::GroupHasBits),
            _ => (layout.lane_marks().start, 0, weight, Rule::KeyIsListed),
        };
        trace.set(column, row, Felt::new(value));
        assert_eq!(refused(&instance, &trace), [rule]);
    }
}

#[test]
fn a_key_or_nonce_that_changes_between_rows() {
    let (instance, witness) = outsider::<P256>(|_| sample::keys(2));
    let mut trace = trace::build(&instance, &witness);
    let listed = instance.keys[0];
    trace.set(KEY, 0, Felt::new(listed.x));
    trace.set(KEY + 1, 0, Felt::new(listed.y));
    assert_eq!(refused(&instance, &trace), [Rule::PointsStay, Rule::AddsKey]);

    // −R with the opposite sign adds the same point, but the signs then spell another number.
    let (instance, witness) = honest::<P256>(1);
    let mut trace = trace::build(&instance, &witness);
    trace.set(NONCE + 1, 200, -trace.get(NONCE + 1, 200));
    trace.set(SIGN, 200, Felt::from(1u32) - trace.get(SIGN, 200));
    assert_eq!(refused(&instance, &trace), [Rule::PointsStay]);
}

#[test]
fn changing_any_cell_of_the_sum_breaks_a_constraint() {
    let (instance, witness) = honest::<P256>(1);
    let (air, trace) = (RingAir::new(&instance), trace::build(&instance, &witness));
    stark::check_trace(&air, &trace).unwrap();
    let rows = [0, 1, 31, 32, 33, 128, 254, 255];
    (0..PASSED).into_par_iter().for_each(|column| {
        for row in rows {
            let (mut changed, value, one) =
                (trace.clone(), trace.get(column, row), Felt::from(1u32));
            // A bit is flipped, so that it stays a bit.
            changed.set(column, row, if column >= SIGN { one - value } else { value + one });
            assert!(stark::check_trace(&air, &changed).is_err(), "column {column}, row {row}");
        }
    });
}
