//! Every kind of lanes against num-bigint.

use core::marker::PhantomData;

use ark_std::rand::Rng;
use num_bigint::{BigInt, BigUint};

use super::primes::{MAX_LOG_SIZE, MAX_PRIMES, PRIME_BITS, prime};
use super::steps::On;
use super::{Backend, Convolver, Shape};
use crate::kernel::simd::{Plain64, WITH_STAND_INS};

/// A modulus, with a convolver for each backend and one on stand-ins for the widest lanes.
struct Ring {
    modulus: BigUint,
    factor: BigUint,
    cell_size: usize,
    convolvers: Vec<Convolver>,
}

fn below(bits: u32, gap: u64) -> BigUint {
    (BigUint::from(1u8) << bits) - gap
}

impl Ring {
    fn new(modulus: BigUint, cell_size: usize) -> Self {
        let factor = BigUint::from(2u8).modpow(&below(20, 3), &modulus);
        let new = |limit| Convolver::new(&modulus, cell_size, &factor, limit);
        let mut convolvers =
            Vec::from([Backend::Portable, Backend::Avx2, Backend::Avx512Ifma].map(new));
        // Off x86-64, the two higher limits both select the machine's own vectors.
        convolvers.dedup_by(|a, b| core::ptr::eq(a.steps, b.steps));
        if WITH_STAND_INS {
            let steps = &On::<Plain64<8, true>>(PhantomData);
            convolvers.push(Convolver { steps, ..new(Backend::Portable) });
        }
        Self { modulus, factor, cell_size, convolvers }
    }

    fn random(&self, len: usize, rng: &mut impl Rng) -> Vec<BigUint> {
        let mut digits = || (0..self.cell_size / 4 + 1).map(|_| rng.next_u32()).collect();
        (0..len).map(|_| BigUint::new(digits()) % &self.modulus).collect()
    }

    fn largest(&self, len: usize) -> Vec<BigUint> {
        vec![&self.modulus - 1u8; len]
    }

    fn cells(&self, values: &[BigUint]) -> Vec<u8> {
        let cell = |value: &BigUint| match self.cell_size {
            4 => u32::try_from(value).unwrap().to_ne_bytes().to_vec(),
            size => {
                let words = value.iter_u64_digits().chain(core::iter::repeat(0));
                words.take(size / 8).flat_map(u64::to_ne_bytes).collect()
            }
        };
        values.iter().flat_map(cell).collect()
    }

    /// Checks that `run` gives these integers, scaled and reduced.
    fn check(&self, expected: &[BigInt], run: impl Fn(&Convolver, &mut [u8])) {
        let [modulus, factor] = [&self.modulus, &self.factor].map(|n| BigInt::from(n.clone()));
        let reduce = |n: &BigInt| ((n * &factor % &modulus + &modulus) % &modulus).into_parts().1;
        let expected = self.cells(&expected.iter().map(reduce).collect::<Vec<_>>());
        for (index, convolver) in self.convolvers.iter().enumerate() {
            let mut out = vec![0xAA; expected.len()];
            run(convolver, &mut out);
            let cells = out.len() / self.cell_size;
            assert!(out == expected, "lanes {index}, {cells} cells modulo {modulus}");
        }
    }

    fn check_product(&self, a: &[BigUint], b: &[BigUint], first: usize, count: usize) {
        let mut expected = product(a, b);
        expected.resize(first + count, BigInt::ZERO);
        let (a, b) = (self.cells(a), self.cells(b));
        self.check(&expected[first..], |c, out| c.multiply(&a, &b, first, out).unwrap());
    }
}

/// The product over the integers, by packing each factor into one number.
fn product(a: &[BigUint], b: &[BigUint]) -> Vec<BigInt> {
    let slot = a.iter().chain(b).map(|n| n.bits() as usize).max().unwrap_or(0) / 16 + 2;
    let pack = |values: &[BigUint]| {
        let padded = |n: &BigUint| n.to_u32_digits().into_iter().chain([0; 70]).take(slot);
        BigUint::new(values.iter().flat_map(padded).collect())
    };
    let mut digits = (pack(a) * pack(b)).to_u32_digits();
    digits.resize((a.len() + b.len()) * slot, 0);
    digits.chunks(slot).map(|digits| BigUint::from_slice(digits).into()).collect()
}

fn wrapped(product: Vec<BigInt>, len: usize) -> Vec<BigInt> {
    (0..len).map(|first| product.iter().skip(first).step_by(len).sum()).collect()
}

#[test]
fn the_primes_are_prime_and_have_their_roots() {
    let mut all = BigUint::from(1u8);
    for prime in (0..MAX_PRIMES).map(prime) {
        // By Proth's theorem, a root of order 2^32 proves a number below 2^64 prime.
        let (value, root) = (prime.value, prime.forward.generators[MAX_LOG_SIZE as usize - 2]);
        let root = BigUint::from((root as i64).rem_euclid(value as i64) as u64);
        let half_order = below(MAX_LOG_SIZE - 1, 0);
        assert_eq!(root.modpow(&half_order, &value.into()), (value - 1).into());
        assert_ne!(&all % value, BigUint::ZERO);
        all *= value;
    }
    assert!(all * 10u8 > below(PRIME_BITS * MAX_PRIMES as u32, 0) * 9u8);
    let widest = Convolver::new(&below(1024, 1), 128, &1u8.into(), Backend::Portable);
    assert!(widest.prime_count(MAX_LOG_SIZE + 4) <= MAX_PRIMES);
}

/// The widths stand on both sides of each limb and word, and where a prime is only just enough.
#[test]
fn every_width_at_its_largest_coefficients() {
    let rng = &mut ark_std::test_rng();
    let widths = [2u32, 19, 21, 31, 32, 44, 46, 47, 48, 52, 53, 64, 65, 95, 96, 128, 166, 168, 255];
    let widths = widths.into_iter().chain([256, 264, 312, 313, 365, 384, 521, 832, 1023, 1024]);
    let rings = widths.flat_map(|bits| {
        let cell_size = bits.div_ceil(64) as usize * 8;
        let small = (bits <= 32).then(|| Ring::new(below(bits, 1), 4));
        let least = Ring::new(below(bits - 1, 0) + 1u8, cell_size);
        [Ring::new(below(bits, 1), cell_size), least].into_iter().chain(small)
    });
    for ring in rings.chain([Ring::new(below(61, 1), 32)]) {
        ring.check_product(&ring.largest(16), &ring.largest(16), 0, 31);
        ring.check_product(&ring.random(13, rng), &ring.random(20, rng), 0, 32);

        let (largest, shape) = (ring.largest(32), Shape::cyclic(16));
        let (square, cells) = (wrapped(product(&largest, &largest), 16), ring.cells(&largest));
        ring.check(&square.iter().map(|n| n * 4).collect::<Vec<_>>(), |c, out| {
            let a = &c.transform(shape, &cells).unwrap();
            c.combine(&[[a, a]; 4], 0, out).unwrap();
        });
    }
}

#[test]
fn every_truncation_and_range() {
    let (ring, rng) = (Ring::new(below(31, 1), 4), &mut ark_std::test_rng());
    for len in (0..40).chain((64..=528).step_by(16)).chain([2049, 4096, 5000, 9000, 14_000]) {
        let short = rng.gen_range(0..=len / 2);
        let (a, b) = (ring.random(short, rng), ring.random(len - short, rng));
        ring.check_product(&a, &b, 0, len + 2);
        if len < 1000 {
            ring.check_product(&b, &a, rng.gen_range(0..=len + 1), rng.gen_range(0..=len));
            ring.check_product(&a, &b, short.saturating_sub(1), len - 2 * short + 1);
        }
    }
}

/// Constant rows make the sums of the lazy layers as large as they can be.
#[test]
fn a_long_square_of_the_largest_coefficients() {
    let (ring, len) = (Ring::new(below(64, 59), 8), 1 << 14);
    let (cells, square) = (ring.cells(&ring.largest(len)), BigInt::from(below(64, 60).pow(2)));
    let expected: Vec<_> = (1..2 * len).map(|i| &square * i.min(2 * len - i)).collect();
    ring.check(&expected, |c, out| c.multiply(&cells, &cells, 0, out).unwrap());
}

#[test]
fn kept_factors_and_sums_of_products() {
    let (ring, rng) = (Ring::new(below(256, (1 << 32) + 977), 32), &mut ark_std::test_rng());
    let shapes = [(Shape::cyclic(3), 17), (Shape::cyclic(200), 300), (Shape::linear(300), 150)];
    for (shape, len) in shapes {
        let [a, b, c] = [len, len - 5, 7].map(|len| ring.random(len, rng));
        let [ab, cb] = [&a, &c].map(|left| wrapped(product(left, &b), shape.len()));
        let [a, b, c] = [a, b, c].map(|values| ring.cells(&values));
        ring.check(&ab[5..], |convolver, out| {
            convolver.multiply_by(&a, &convolver.transform(shape, &b).unwrap(), 5, out).unwrap();
        });
        let sum: Vec<_> = ab.iter().zip(&cb).map(|(ab, cb)| ab + cb).collect();
        ring.check(&sum[1..shape.len() - 2], |convolver, out| {
            let [a, b, c, zero] =
                [&a, &b, &c, &[][..]].map(|f| convolver.transform(shape, f).unwrap());
            convolver.combine(&[[&c, &b], [&a, &b], [&a, &zero]], 1, out).unwrap();
        });
    }
}

#[test]
fn a_hopeless_size_is_an_error() {
    let convolver = Convolver::new(&below(1024, 1), 128, &1u8.into(), Backend::Portable);
    for shape in [Shape::cyclic(usize::MAX), Shape::linear(usize::MAX / 3), Shape::cyclic(1 << 31)]
    {
        assert!(matches!(convolver.transform(shape, &[]), Err(crate::Error::OutOfMemory { .. })));
        assert!(convolver.spectrum_bytes(shape) > 1 << 38);
    }
}
