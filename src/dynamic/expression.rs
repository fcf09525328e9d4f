//! A modulus as people write it, such as `2^255 - 19` or `15 * 2**27 + 1`.

use num_bigint::{BigInt, BigUint};

use crate::ModulusDefect::{self, Malformed, NotPrime, TooWide};
use crate::field::MAX_MODULUS_BITS;

/// No step may pass this, so that none takes long.
const MAX_BITS: u64 = 4 * MAX_MODULUS_BITS;

/// Of parentheses and towers of powers. It bounds the stack.
const MAX_DEPTH: usize = 32;

pub(super) fn evaluate(text: &str) -> Result<BigUint, ModulusDefect> {
    let mut parser = Parser { rest: text };
    let value = parser.sum(0)?;
    if parser.rest.trim().is_empty() { value.to_biguint().ok_or(NotPrime) } else { Err(Malformed) }
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    /// Steps over one of `signs`, if it comes next.
    fn takes(&mut self, signs: &[&str]) -> bool {
        let rest = signs.iter().find_map(|sign| self.rest.trim_start().strip_prefix(sign));
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Result<BigInt, ModulusDefect> {
        let mut sum = self.product(depth)?;
        loop {
            if self.takes(&["+"]) {
                sum += self.product(depth)?;
            } else if self.takes(&["-", "−"]) {
                sum -= self.product(depth)?;
            } else {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<BigInt, ModulusDefect> {
        let mut product = self.power(depth)?;
        while self.takes(&["*", "·", "×"]) {
            product = bounded(product * self.power(depth)?)?;
        }
        Ok(product)
    }

    fn power(&mut self, depth: usize) -> Result<BigInt, ModulusDefect> {
        if depth > MAX_DEPTH {
            return Err(Malformed);
        }
        let base = self.atom(depth)?;
        if !self.takes(&["^", "**"]) {
            return Ok(base);
        }
        let exponent = self.power(depth + 1)?.to_biguint().ok_or(Malformed)?;
        match u16::try_from(exponent) {
            Ok(exponent) if base.bits().saturating_sub(1) * u64::from(exponent) <= MAX_BITS => {
                bounded(base.pow(exponent.into()))
            }
            _ => Err(TooWide),
        }
    }

    fn atom(&mut self, depth: usize) -> Result<BigInt, ModulusDefect> {
        if self.takes(&["("]) {
            let value = self.sum(depth + 1)?;
            return if self.takes(&[")"]) { Ok(value) } else { Err(Malformed) };
        }
        let radix = if self.takes(&["0x", "0X"]) { 16 } else { 10 };
        let text = self.rest.trim_start();
        let end = text.find(|c: char| !c.is_digit(radix) && c != '_').unwrap_or(text.len());
        self.rest = &text[end..];
        if end as u64 > MAX_BITS {
            return Err(TooWide);
        }
        bounded(BigInt::parse_bytes(&text.as_bytes()[..end], radix).ok_or(Malformed)?)
    }
}

fn bounded(value: BigInt) -> Result<BigInt, ModulusDefect> {
    if value.bits() <= MAX_BITS { Ok(value) } else { Err(TooWide) }
}
