//! Powers modulo a polynomial.

use ark_ff::BitIteratorBE;

use super::PolyRing;
use super::division::BlockDivisor;
use crate::Error;
use crate::field::{Cells, Column};
use crate::memory::{collected, ensure_room};

/// A long exponent is taken this many bits at a time.
const WINDOW: usize = 4;

/// A shorter one does not repay the table of odd powers.
const MIN_WINDOWED_BITS: usize = 48;

/// A monic modulus, transformed for many remainders.
struct PreparedModulus<'a> {
    ring: &'a PolyRing,
    degree: usize,
    divisor: BlockDivisor<'a>,
}

impl PolyRing {
    /// `base^exponent mod modulus`. The exponent is in little-endian words.
    pub fn power_modulo(
        &self,
        base: Cells,
        exponent: &[u64],
        modulus: Cells,
    ) -> Result<Column, Error> {
        let [_, base] = self.divide(base, modulus)?;
        let modulus = self.monic(modulus)?;
        if modulus.len() == 1 {
            return Ok(base);
        }
        self.power_modulo_monic(base.cells(), exponent, modulus.cells())
    }

    /// `modulus` must have a positive degree. `base` must have no zeros on top, and at most two
    /// coefficients unless it is reduced.
    pub(super) fn power_modulo_monic(
        &self,
        base: Cells,
        exponent: &[u64],
        modulus: Cells,
    ) -> Result<Column, Error> {
        let (bits, degree) =
            (collected(BitIteratorBE::without_leading_zeros(exponent))?, modulus.len() - 1);
        if degree <= self.limits().power_degree {
            return self.schoolbook().power(base, &bits, modulus);
        }
        ensure_room(self.block_bytes(degree, degree) + 6 * self.field().bytes(degree))?;
        let divisor = BlockDivisor::new(self, modulus, degree)?;
        PreparedModulus { ring: self, degree, divisor }.power(base, &bits)
    }
}

impl PreparedModulus<'_> {
    fn remainder(&self, mut dividend: Column) -> Result<Column, Error> {
        if dividend.len() > self.degree {
            let mut quotient = self.ring.field().zeros(dividend.len() - self.degree)?;
            self.divisor.divide(dividend.cells_mut(), quotient.cells_mut())?;
            dividend.truncate(self.degree);
        }
        Ok(dividend.trimmed())
    }

    fn product(&self, a: Cells, b: Cells) -> Result<Column, Error> {
        self.remainder(self.ring.product(a, b)?)
    }

    /// `bits` are the exponent's, highest first.
    fn power(&self, base: Cells, bits: &[bool]) -> Result<Column, Error> {
        let (ring, mut power) = (self.ring, self.ring.constant(self.ring.field().one()));
        if base.len() <= 2 {
            // Such a factor takes linear time, and needs no remainder of its own.
            for &bit in bits {
                let square = ring.product(power.cells(), power.cells())?;
                power =
                    if bit { self.product(square.cells(), base)? } else { self.remainder(square)? };
            }
            return Ok(power);
        }

        let window = if bits.len() >= MIN_WINDOWED_BITS { WINDOW } else { 1 };
        ensure_room(ring.field().bytes(self.degree) << (window - 1))?;
        let mut odd_powers = vec![base.to_column()?];
        if window > 1 {
            let square = self.product(base, base)?;
            for index in 1..1 << (window - 1) {
                odd_powers.push(self.product(odd_powers[index - 1].cells(), square.cells())?);
            }
        }
        let mut rest = bits;
        while let Some(&is_set) = rest.first() {
            // A zero on its own, or the most bits in the window that make an odd number.
            let last = rest.iter().take(window).rposition(|&bit| bit).filter(|_| is_set);
            let digits = rest.split_off(..last.map_or(1, |last| last + 1)).expect("they are there");
            for _ in digits {
                power = self.product(power.cells(), power.cells())?;
            }
            if is_set {
                let odd = digits.iter().fold(0, |number, &bit| 2 * number + usize::from(bit));
                power = self.product(power.cells(), odd_powers[odd / 2].cells())?;
            }
        }
        Ok(power)
    }
}
