//! The Baillie–PSW test. It is exact below `2^64`, and no composite is known to pass it.

use num_bigint::BigUint;

const SMALL_PRIMES: [u8; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub(crate) fn is_prime(n: &BigUint) -> bool {
    match SMALL_PRIMES.into_iter().find(|&prime| (n % prime).bits() == 0) {
        Some(prime) => *n == prime.into(),
        None => n.bits() > 1 && passes_miller_rabin(n) && n.sqrt().pow(2) != *n && passes_lucas(n),
    }
}

/// `n` as an odd part and a number of doublings.
fn split_even(n: &BigUint) -> (BigUint, u64) {
    let doublings = n.trailing_zeros().expect("it is not zero");
    (n >> doublings, doublings)
}

/// To base 2.
fn passes_miller_rabin(n: &BigUint) -> bool {
    let minus_one = n - 1u8;
    let (odd, doublings) = split_even(&minus_one);
    let power = BigUint::from(2u8).modpow(&odd, n);
    power.bits() == 1
        || core::iter::successors(Some(power), |power| Some(power * power % n))
            .take(doublings as usize)
            .any(|power| power == minus_one)
}

/// The extra strong test, on `V_0 = 2`, `V_1 = P`, `V_(i+1) = P·V_i − V_(i−1)`, with the least `P`
/// whose `P² − 4` has the Jacobi symbol −1. There is one, as `n` is no square.
fn passes_lucas(n: &BigUint) -> bool {
    let p = (3u64..).find(|p| jacobi(BigUint::from(p * p - 4), n.clone()) == -1);
    let (p, two) = (BigUint::from(p.expect("the range has no end")) % n, BigUint::from(2u8));
    let product_less = |a: &BigUint, b: &BigUint, less: &BigUint| (a * b + n - less) % n;
    let (odd, doublings) = split_even(&(n + 1u8));
    let (mut v, mut next) = (two.clone(), p.clone());
    for bit in (0..odd.bits()).rev() {
        let between = product_less(&v, &next, &p);
        (v, next) = match odd.bit(bit) {
            true => (between, product_less(&next, &next, &two)),
            false => (product_less(&v, &v, &two), between),
        };
    }
    // `U = 0` exactly when `2·V_(i+1) = P·V_i`.
    ((v == two || v == n - &two) && &next * 2u8 % n == &p * &v % n)
        || core::iter::successors(Some(v), |v| Some(product_less(v, v, &two)))
            .take(doublings as usize - 1)
            .any(|v| v.bits() == 0)
}

fn jacobi(mut a: BigUint, mut n: BigUint) -> i8 {
    let mut sign = 1;
    loop {
        a %= &n;
        if a.bits() == 0 {
            return if n.bits() == 1 { sign } else { 0 };
        }
        let (odd, doublings) = split_even(&a);
        if (doublings % 2 == 1 && n.bit(1) != n.bit(2)) != (odd.bit(1) && n.bit(1)) {
            sign = -sign;
        }
        (a, n) = (n, odd);
    }
}
