//! The FFT-friendly primes and their tables, which every modulus shares.

use super::residue::Modulus;
use crate::kernel::fork::RaceCell;
use crate::kernel::simd::{Doubles, Plain64, ResidueLanes};
use crate::kernel::with_standard_floats;

/// Each prime is just below `2^PRIME_BITS`: all of them together lose less than 0.16 bits.
pub(super) const PRIME_BITS: u32 = 49;

/// Each prime has roots of unity of order `2^MAX_LOG_SIZE`.
pub(super) const MAX_LOG_SIZE: u32 = 32;

/// Enough for a modulus of 1,024 bits at the largest size.
pub(super) const MAX_PRIMES: usize = 43;

/// A coefficient is reduced modulo a prime in limbs of this many bits.
pub(super) const LIMB_BITS: u32 = 52;
pub(super) const MAX_LIMBS: usize = 1024usize.div_ceil(LIMB_BITS as usize);

/// The least `k` for which `2^49 − k·2^32 + 1` is prime.
const GAPS: [u16; MAX_PRIMES] = [
    2, 4, 25, 31, 49, 67, 106, 110, 116, 124, 137, 149, 166, 170, 176, 187, 200, 214, 220, 221,
    236, 257, 277, 325, 341, 371, 392, 400, 424, 431, 436, 449, 452, 470, 512, 514, 521, 532, 536,
    551, 625, 656, 677,
];

/// How many twiddles are kept. Later ones are products, made when they are needed.
pub(super) const KEPT_TWIDDLES: usize = 1024;

/// The twiddles of one direction: number `k` is the product of `generators[b]` over its bits `b`.
pub(super) struct Roots {
    /// Entry `b` has order `2^(b+2)`, and is the square of the next. Spare entries let a vector
    /// be loaded at any of them.
    pub generators: [f64; 48],
    pub twiddles: [f64; KEPT_TWIDDLES],
}

pub(super) struct Prime {
    pub value: u64,
    rounded: [f64; 2],
    /// The powers of `2^LIMB_BITS`.
    pub limb_powers: [f64; MAX_LIMBS],
    pub forward: Roots,
    pub inverse: Roots,
}

/// Prime number `index`, with its 17 KB of tables.
pub(super) fn prime(index: usize) -> &'static Prime {
    static PRIMES: [RaceCell<Prime>; MAX_PRIMES] = [const { RaceCell::new() }; MAX_PRIMES];
    let value = (1 << PRIME_BITS) - (u64::from(GAPS[index]) << MAX_LOG_SIZE) + 1;
    PRIMES[index].get_or_init(|| with_standard_floats(|| Prime::new(value)))
}

impl Prime {
    fn new(value: u64) -> Self {
        let blank = || Roots { generators: [1.0; _], twiddles: [1.0; _] };
        let mut prime = Self {
            value,
            rounded: [value as f64, 1.0 / value as f64],
            limb_powers: [1.0; _],
            forward: blank(),
            inverse: blank(),
        };
        for limb in 1..MAX_LIMBS {
            let base = (1u64 << LIMB_BITS) as f64;
            prime.limb_powers[limb] = prime.product(base, prime.limb_powers[limb - 1]);
        }
        let is_non_residue = |&base: &f64| prime.power(base, value / 2) == -1.0;
        let base = (2u32..).map(f64::from).find(is_non_residue).expect("half of all are");
        let root = prime.power(base, value >> MAX_LOG_SIZE);
        (prime.forward, prime.inverse) = (prime.roots(root), prime.roots(prime.invert(root)));
        prime
    }

    fn roots(&self, mut root: f64) -> Roots {
        let mut roots = Roots { generators: [1.0; _], twiddles: [1.0; _] };
        for generator in roots.generators[..MAX_LOG_SIZE as usize - 1].iter_mut().rev() {
            (*generator, root) = (root, self.product(root, root));
        }
        for index in 1..KEPT_TWIDDLES {
            let bit = index.ilog2() as usize;
            roots.twiddles[index] =
                self.product(roots.twiddles[index - (1 << bit)], roots.generators[bit]);
        }
        roots
    }

    #[inline(always)]
    pub fn modulus<V: ResidueLanes>(&self) -> Modulus<V> {
        Modulus::new(self.rounded[0], self.rounded[1])
    }

    /// The residue of least magnitude.
    pub fn product(&self, a: f64, b: f64) -> f64 {
        let (modulus, mut near) = (self.modulus::<Plain64<1>>(), [0.0]);
        modulus.reduce(modulus.mul(Doubles::float(a), Doubles::float(b))).store(&mut near);
        // `reduce` may miss the least by a rounding error, which `lift` has no room for.
        let ([near], value) = (near, self.rounded[0]);
        if 2.0 * near.abs() > value { near - value.copysign(near) } else { near }
    }

    fn power(&self, base: f64, exponent: u64) -> f64 {
        (0..=exponent.ilog2()).rev().fold(1.0, |power, bit| {
            let square = self.product(power, power);
            if exponent >> bit & 1 == 1 { self.product(square, base) } else { square }
        })
    }

    pub fn invert(&self, residue: f64) -> f64 {
        self.power(residue, self.value - 2)
    }

    /// `2^−exponent`, for an exponent from 1 to `MAX_LOG_SIZE`.
    #[inline(always)]
    pub fn inverse_power_of_two(&self, exponent: u32) -> f64 {
        -((self.value >> exponent) as i64 as f64)
    }
}

/// The first so many primes. With `M` their product, each comes with the inverse of `M/q`.
pub(super) fn basis(count: usize) -> &'static [(&'static Prime, f64)] {
    type Basis = Vec<(&'static Prime, f64)>;
    static BASES: [RaceCell<Basis>; MAX_PRIMES] = [const { RaceCell::new() }; MAX_PRIMES];
    BASES[count - 1].get_or_init(|| {
        let with_inverse = |index| {
            let (own, others) = (prime(index), (0..count).filter(|&other| other != index));
            let times = |product, other| own.product(product, prime(other).value as f64);
            (own, own.invert(others.fold(1.0, times)))
        };
        with_standard_floats(|| (0..count).map(with_inverse).collect())
    })
}
