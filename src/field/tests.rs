//! Scalars and primality against num-bigint and a sieve.

use num_bigint::BigUint;

use super::{Field, Sampler, is_prime};

#[test]
fn scalars_compute_like_integers() {
    let power = |bits: u32| BigUint::from(1u8) << bits;
    let primes = [
        3u8.into(),
        65537u32.into(),
        power(61) - 1u8,
        power(64) - 59u8,
        power(64) + 13u8,
        power(255) - 19u8,
        power(256) - 189u8,
        power(448) - power(224) - 1u8,
        power(521) - 1u8,
        power(1024) - 105u8,
    ];
    for p in primes {
        let (field, mut sampler) = (Field::prime(&p).unwrap(), Sampler(0));
        let mut values = vec![field.zero(), field.one(), -field.one(), field.integer(u64::MAX)];
        values.extend((0..40).map(|_| sampler.element(&field)));
        for (a, b) in values.iter().zip(values.iter().cycle().skip(3)) {
            let [x, y] = [a, b].map(|scalar| scalar.components().remove(0));
            let found = [a + b, a - b, a * b, a.pow(&[5])].map(|s| s.components().remove(0));
            assert_eq!(found, [&x + &y, &x + &p - &y, &x * &y, x.pow(5)].map(|value| value % &p));
            let inverse = a.inverse().map(|inverse| inverse.components().remove(0) * &x % &p);
            assert_eq!(inverse, (x.bits() > 0).then(|| 1u8.into()));
            assert_eq!(a.compare(b), x.cmp(&y));
            let stored = field.list(core::slice::from_ref(a)).into_vec::<u64>();
            assert!(
                stored.starts_with(&x.to_u64_digits()) && stored.len() == p.iter_u64_digits().len()
            );
        }
    }
}

#[test]
fn primality_agrees_with_a_sieve_and_refuses_pseudoprimes() {
    for n in 0..20_000u32 {
        let expected = n > 1 && (2..=n.isqrt()).all(|divisor| n % divisor != 0);
        assert_eq!(is_prime(&n.into()), expected, "{n}");
    }
    // Strong pseudoprimes to the first 4, 9 and 13 prime bases, and the square of a Wieferich prime.
    let composites = [3215031751u128, 3825123056546413051, 3317044064679887385961981, 1093 * 1093];
    assert!(composites.into_iter().all(|n| !is_prime(&n.into())));
}
